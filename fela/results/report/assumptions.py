"""The report's account of what the analysis takes for granted."""

from collections.abc import Iterator

from fela.problem.materials.shared_keys import WithCohesion
from fela.problem.model import Problem
from fela.problem.tables.loads import Footing

_ENDS = {"fixed": "bonded to ground that can't move", "roller": "on rollers", "free": "free"}


def assumptions(problem: Problem, solid: bool = False) -> Iterator[str]:
    """A sentence or two for each assumption that bears on this problem."""
    analysis = problem.analysis
    plane = f"Plane {analysis.plane}"
    if analysis.axisymmetric:
        plane = "Axisymmetric about x = 0, where σz is the hoop stress and a footing's force is its whole"
    if problem.rolling and problem.rolling.is_round:
        plane = "Three dimensions, where z is across the track"
    axes = "x, y and z are right-handed" if solid else "x is to the right"
    yield (
        f"{'Three dimensions' if solid else plane}, with small displacements. Units are those of the input, "
        f"{axes}, y is up, and stress is positive in tension."
    )
    yield from _about_the_solid(problem) if solid else ()
    sucks = any(each.has_suction for each in problem.used_materials.values())
    if problem.seepage:
        where = "in ground that is all saturated" if problem.confined else "under a sharp free surface"
        where = "by Richards' equation" if problem.holds_water and not problem.confined else where
        yield (
            f"The pore pressure is computed, from {'' if problem.is_transient else 'steady '}Darcy flow "
            f"{where}. "
            + "The flow is steady until time 0, and no change in total stress moves the water. "
            * problem.is_transient
            + "Suction adds no strength. " * (not sucks)
            + "Walls, and boundaries that aren't listed, are sealed."
        )
    if sucks:
        yield "Suction adds a cohesion to the materials that say so. It is divided as tan φ is."
    if analysis.kind.mechanical:
        yield from _about_plasticity(problem)
        yield from _about_varying_loads(problem, solid)
        yield from _about_water(problem)
        yield from _about_reinforcement(problem)
        yield from _about_joints(problem)
        if problem.seismic:
            yield "The earthquake is a steady body force, in proportion to the weight."
        yield from _about_walls(problem)


def _about_the_solid(problem: Problem) -> Iterator[str]:
    if solid := problem.solid:
        near, far = (_ENDS[each] for each in solid.ends)
        yield f"The section is drawn out along z. At z = 0 it is {near}, and at z = {solid.width:g} {far}."
    yield "A roller is a plane of symmetry: it is smooth, and it pulls as well as pushes."
    if any(isinstance(load, Footing) for load in problem.loads):
        yield (
            "A footing's force and moment are totals for the part of it that is modelled. One that touches a "
            "roller is symmetric about it, unless guided is false."
        )
    if problem.water:
        yield "The water table is the same at every z."


def _about_plasticity(problem: Problem) -> Iterator[str]:
    yield "Materials are perfectly plastic with associated flow: they neither harden nor soften."
    if any(material.drained for _, material in problem.zones):
        yield "Real frictional ground dilates less than associated flow has it, and can then be weaker."
    yield "The result is for the domain and supports as drawn. It gives no settlement or deflection."
    if edges := problem.endless:
        names = ", ".join(edges)
        yield f"The ground goes on, level and without end, past these edges of the section: {names}."
    yield from _about_factors(problem)
    if problem.analysis.focus:
        yield "Ground outside the focus keeps its weight, and can't fail."


def _about_factors(problem: Problem) -> Iterator[str]:
    without_c = [each for _, each in problem.zones if each.yields and not isinstance(each, WithCohesion)]
    if problem.analysis.kind.divides_strength:
        divided = "the shear strength at every normal stress" if without_c else "c and tan φ"
        *others, last = ["Loads", *(name for name in ("walls", "ties") if getattr(problem, name))]
        kept = f"{', '.join(others)} and {last}" if others else last
        yield f"The factor of safety divides {divided}. {kept} keep their stated values."
    factors = problem.partial_factors
    if factors.cohesion != factors.friction and any(each.drained for each in without_c):
        yield (
            f"A curved strength is divided by {factors.on_curves:g}, the greater of the partial factors on "
            "cohesion and friction."
        )


def _about_varying_loads(problem: Problem, solid: bool) -> Iterator[str]:
    analysis = problem.analysis
    if analysis.kind.cyclic:
        yield "The elastic stress is approximate, so the multiplier is an estimate and no bound."
        if problem.walls or problem.reinforcements or problem.joints or problem.footings:
            yield (
                "Contacts are bonded in the elastic stress. Slip and parting are yield, with associated flow."
            )
        if analysis.plane == "strain" and not (solid or analysis.out_of_plane):
            yield "The stress out of the plane is taken to be the middle one, which may be unsafe."
    if problem.heated.any():
        yield "Temperature changes no strength, stiffness or pore pressure."
    if problem.rolling:
        yield "The layers go on without end along the track. Yield is checked at sample points only."
        if problem.rolling.is_round:
            yield "They go on across it too, and every wheel follows the same track."


def _about_water(problem: Problem) -> Iterator[str]:
    if staged := bool(problem.stages or problem.history):
        yield (
            "Each stage is a collapse problem of its own. After the first, SHANSEP materials and those with "
            "b_bar take changes of weight and permanent load undrained. "
        ) + (
            "Their excess pore pressure spreads and drains with time, uncoupled from strain. No load "
            "spreads sideways."
            if problem.consolidates_in_time
            else "They consolidate in one dimension, by the shares that are given: no load spreads "
            "sideways, and no time is computed."
        )
    if problem.water or any(material.ru for material in problem.used_materials.values()):
        prescribed = (
            f"Pore pressure is prescribed, with no seepage{'' if staged else ' or consolidation'}. It"
        )
        yield (
            f"{'Pore pressure' if problem.seepage else prescribed} acts in materials with friction; the "
            "others are analysed in total stress."
        )


def _about_reinforcement(problem: Problem) -> Iterator[str]:
    if problem.reinforcements:
        yield (
            "Reinforcement is spread evenly along the slope, and is rigid-plastic. Sheets and bars only "
            "pull, and piles only bend. A safety analysis divides the strengths of those that are factored."
        )
    if any(member.type == "strip" for member in problem.reinforcements):
        yield "A strip's bond follows from the weight of the ground and water above it. No load adds to it."


def _about_joints(problem: Problem) -> Iterator[str]:
    if problem.joints:
        yield (
            "Joints carry no tension, and dilate as they slip. A safety analysis divides their strength too."
        )


def _about_walls(problem: Problem) -> Iterator[str]:
    if problem.walls:
        ties = " A tie only pulls, and its far end is fixed." if problem.ties else ""
        weightless = "" if any(wall.weight for wall in problem.walls) else "weightless and "
        yield (
            f"Walls are {weightless}rigid-plastic, with unlimited shear strength. Their moment and axial "
            f"capacities don't interact.{ties}"
        )
    if len(problem.walls) > 1:
        yield "Walls are joined only where one is fixed to another."
