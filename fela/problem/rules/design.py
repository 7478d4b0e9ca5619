"""A verdict needs bounds on collapse or on shakedown, and a code's factors must be the only ones."""

from collections.abc import Iterator

from fela.base.errors import Fault
from fela.problem.definition import Definition
from fela.problem.materials import PartialFactors
from fela.problem.tables.loads import Temperature


def design_faults(problem: Definition) -> Iterator[Fault]:
    analysis, design = problem.analysis, problem.design
    only = f"only 'limit' and 'safety' take this, and the analysis is '{analysis.type}'"
    if problem.stages and not analysis.kind.bounds_collapse:
        yield Fault("stages", only)
    elif design and not analysis.kind.plastic:
        yield Fault("design", only.replace(" and 'safety'", ", 'safety' and 'shakedown'"))
    elif design and analysis.kind.cyclic and (design.code or design.combinations):
        yield Fault("design.code" if design.code else "design.combinations", f"{only}; give a design.target")
    if analysis.kind.cyclic:
        factored = [f"loads.{at}.factor" for at, load in enumerate(problem.loads) if load.factor != 1]
        for key in factored + ["partial_factors.gravity"] * (problem.partial_factors.gravity != 1):
            yield Fault(key, "only 'limit' and 'safety' take this")
    if not (design and (design.code or design.combinations)):
        return
    own = [f"loads.{at}.factor" for at, load in enumerate(problem.loads) if load.factor != 1]
    for key in own + ["partial_factors"] * (problem.partial_factors != PartialFactors()):
        yield Fault(key, "the combinations of [design] give every factor, so leave this out")
    if problem.initial_stress and any(problem.initial_stress.uniform):
        yield Fault("initial_stress", "a combination has no factor for it; give it as permanent loads")
    for at, load in enumerate(problem.loads):
        if isinstance(load, Temperature) and load.action:
            yield Fault(f"loads.{at}.action", "collapse doesn't depend on temperature")
    if design.code == "ec7-da2":
        yield from _passive_force(problem)


def _passive_force(problem: Definition) -> Iterator[Fault]:
    """Approach 2 divides a wall's passive force by itself, which a collapse analysis doesn't define."""
    names = list(problem.used_materials.values())
    blocks = [
        key
        for key, at in zip(problem.parts, problem.region_materials, strict=True)
        if at is not None and key.startswith("regions") and not names[at].yields and names[at].unit_weight
    ]
    for key in [*["walls.0"] * bool(problem.walls), *blocks][:1]:
        yield Fault(
            "design.code",
            f"'ec7-da2' factors the passive force on a wall such as {key}, which a collapse analysis "
            "doesn't separate; use another approach, or your own [[design.combinations]]",
        )
