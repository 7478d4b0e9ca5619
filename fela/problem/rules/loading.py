"""Something must be able to yield, and something must drive it."""

from collections.abc import Iterator

from fela.base.errors import Fault
from fela.problem.definition import Definition
from fela.problem.tables.loads import Rolling


def loading_faults(problem: Definition) -> Iterator[Fault]:
    analysis = problem.analysis
    heavy = any(
        material.wet_weight if problem.water else material.unit_weight
        for material in problem.materials.values()
    )
    rolling = [index for index, load in enumerate(problem.loads) if isinstance(load, Rolling)]
    rigid = problem.zones and not any(material.yields for _, material in problem.zones)
    if rigid and not (problem.walls or problem.joints or problem.reinforcements):
        yield Fault("materials", "every region is rigid, so nothing can yield")
    for index, member in enumerate(problem.reinforcements):
        yield from member.weight_faults(f"reinforcements.{index}", heavy, analysis.multiplied == "gravity")
    heavy = heavy or any(wall.weight for wall in problem.walls)
    if rolling and not analysis.kind.cyclic:
        yield Fault(f"loads.{rolling[0]}.type", "a rolling load needs analysis.type 'shakedown' or 'elastic'")
    if problem.seismic and any(problem.seismic.coefficients) and not heavy:
        yield Fault("seismic", "no material has a 'unit_weight' for it to act on")
    if analysis.kind.divides_strength:
        if not (heavy or not problem.heated.all() or problem.water or problem.initial_stress):
            yield Fault("loads", "there is no load and no 'unit_weight', so nothing can fail")
    else:
        yield from _multiplied(problem, heavy)


def _multiplied(problem: Definition, heavy: bool) -> Iterator[Fault]:
    analysis = problem.analysis
    if analysis.multiply == "loads":
        varying = {load.type for load in problem.loads if not load.fixed}
        if analysis.kind.bounds_collapse and varying == {"temperature"}:
            yield Fault("loads", "a temperature can't cause collapse, and there is no other load to multiply")
        if all(load.fixed for load in problem.loads):
            hint = '; to multiply the weight, set analysis.multiply = "gravity"' if heavy else ""
            yield Fault("loads", f"there is no load to multiply{hint}")
    elif analysis.multiply not in analysis.kind.multiplies:
        yield Fault("analysis.multiply", f"a {analysis.type} analysis multiplies only 'loads'")
    elif analysis.multiply == "gravity" and not heavy:
        yield Fault("analysis.multiply", "no material has a 'unit_weight' to multiply")
    elif analysis.multiply == "seismic" and not (problem.seismic and any(problem.seismic.coefficients)):
        yield Fault("seismic.kh", "multiplying 'seismic' needs a direction, such as kh = -1")
