"""The report's account of what was put in, and of what the analysis takes for granted."""

from collections.abc import Iterator, Sequence
from typing import Any

from fela.problem.model.materials import Material
from fela.problem.model.overrides import LISTS
from fela.problem.model.problem import Problem
from fela.problem.model.table import Table
from fela.results.report.markup import Markup, table, tag
from fela.results.views.labels import describe_vertex

# A longer list would fill the page, and is in problem.toml.
_MOST_POINTS = 24


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.12g}"
    if isinstance(value, dict):
        return ", ".join(f"{key} = {_text(each)}" for key, each in value.items() if each is not None)
    if not isinstance(value, list):
        return str(value)
    if value and not isinstance(value[0], list | dict):
        return f"({', '.join(map(_text, value))})"
    rest = f" and {len(value) - _MOST_POINTS:,} more, in problem.toml" * (len(value) > _MOST_POINTS)
    return "; ".join(map(_text, value[:_MOST_POINTS])) + rest


def _given(entry: Table, *left_out: str) -> dict[str, str]:
    """Every value that applies, defaults included."""
    values = entry.model_dump(mode="json", exclude_none=True, exclude=set(left_out))
    return {key.replace("_", " "): _text(value) for key, value in values.items() if value != []}


def _listing(heading: str, entries: Sequence[tuple[str, dict[str, str]]]) -> Iterator[Markup]:
    def values(given: dict[str, str]) -> list[Markup]:
        return [tag("span", tag("i", key), f" {value}", kind="value") for key, value in given.items()]

    if entries:
        yield tag("h3", heading)
        yield tag(
            "div", table((), [(name, tag("div", *values(given))) for name, given in entries]), kind="inputs"
        )


def _unused(material: Material) -> list[str]:
    idle = ["cohesion_gradient"] * (not material.cohesion_gradient) + ["ocr"] * bool(
        material.pop or material.preconsolidation
    )
    return idle + material.foreign_keys


def inputs(problem: Problem) -> Iterator[Markup]:
    analysis, cyclic = problem.analysis, problem.analysis.kind.cyclic
    idle = ["polygon"] * (analysis.solver != "highs") + ["multiply"] * (len(analysis.kind.multiplies) < 2)
    idle += ["out_of_plane"] * (not cyclic or analysis.plane != "strain")
    settings = [("analysis", _given(analysis, *idle))]
    for name in ("mesh", "partial_factors", "water", "seismic", "initial_stress", "realisation"):
        if (entry := getattr(problem, name)) and (given := _given(entry)):
            settings.append((name.replace("_", " "), given))
    yield from _listing("Settings", settings)
    materials = [
        (name, each) for name, each in problem.materials.items() if any(each is it for _, it in problem.zones)
    ]
    yield from _listing(
        "Materials, before partial factors",
        [(name, _given(each, *_unused(each))) for name, each in materials],
    )
    if section := problem.section:
        layers = [(f"layers.{index}", _given(each)) for index, each in enumerate(section.layers)]
        yield from _listing("Section", [("section", _given(section, "layers")), *layers])
    idle = [] if cyclic and not problem.load_domain else ["range"]
    for name in LISTS:
        entries = enumerate(getattr(problem, name))
        yield from _listing(
            name.capitalize(), [(f"{name}.{index}", _given(each, *idle)) for index, each in entries]
        )
    yield from _listing("Seepage", [(key, _given(each)) for key, each in problem.boundaries.items()])
    if cyclic and not problem.rolling:
        vertices = range(len(problem.load_vertices()))
        yield tag("h3", "Load vertices")
        yield tag(
            "div",
            table((), [(f"vertex {each}", describe_vertex(problem, each)) for each in vertices]),
            kind="inputs",
        )


def assumptions(problem: Problem) -> Iterator[str]:
    analysis = problem.analysis
    kind = f"Plane {analysis.plane}"
    if analysis.axisymmetric:
        kind = "Axisymmetric about x = 0, where σz is the hoop stress and a footing's force is its whole"
    yield (
        f"{kind}, with small displacements. Units are those of the input, x is to the right, "
        "y is up, and stress is positive in tension."
    )
    if problem.seepage:
        where = "in ground that is all saturated" if problem.confined else "under a sharp free surface"
        yield (
            f"The pore pressure is computed, from steady Darcy flow {where}. Suction "
            "adds no strength. Walls, and boundaries that aren't listed, are sealed."
        )
    if not analysis.kind.mechanical:
        return
    yield "Materials are perfectly plastic with associated flow: they neither harden nor soften."
    if any(material.drained for _, material in problem.zones):
        yield "Real frictional ground dilates less than associated flow has it, and can then be weaker."
    yield "The result is for the domain and supports as drawn. It gives no settlement or deflection."
    if analysis.kind.divides_strength:
        kept = ["Loads", *(name for name in ("walls", "ties") if getattr(problem, name))]
        listed = " and ".join(filter(None, [", ".join(kept[:-1]), kept[-1]]))
        yield f"The factor of safety divides c and tan φ. {listed} keep their stated values."
    if analysis.focus:
        yield "Ground outside the focus keeps its weight, and can't fail."
    if analysis.kind.cyclic:
        yield "The elastic stress is approximate, so the multiplier is an estimate and no bound."
        if analysis.plane == "strain" and not analysis.out_of_plane:
            yield "The stress out of the plane is taken to be the middle one, which may be unsafe."
    if problem.heated.any():
        yield "Temperature changes no strength, stiffness or pore pressure."
    if problem.rolling:
        yield "The layers go on without end along the track. Yield is checked at sample points only."
    if problem.water or any(material.ru for material in problem.used_materials.values()):
        given = "Pore pressure is prescribed, with no seepage or consolidation. It"
        yield (
            f"{'Pore pressure' if problem.seepage else given} acts in materials with friction; the others "
            "are analysed in total stress."
        )
    if problem.reinforcements:
        yield (
            "Reinforcement is spread evenly along the slope, and is rigid-plastic. Sheets and bars only "
            "pull, and piles only bend. A safety analysis divides the strengths of those that are factored."
        )
    if any(member.type == "strip" for member in problem.reinforcements):
        yield "A strip's bond follows from the weight of the ground and water above it. No load adds to it."
    if problem.joints:
        yield (
            "Joints carry no tension, and dilate as they slip. A safety analysis divides their strength too."
        )
    if problem.seismic:
        yield "The earthquake is a steady body force, in proportion to the weight."
    if problem.walls:
        yield (
            "Walls are weightless and rigid-plastic, with unlimited shear strength. Their moment and axial "
            "capacities don't interact."
        ) + " A tie only pulls, and its far end is fixed." * bool(problem.ties)
    if len(problem.walls) > 1:
        yield "Walls are joined only where one is fixed to another."
