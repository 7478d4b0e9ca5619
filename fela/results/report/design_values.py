"""The report's tables of every partial factor, and of the strengths, weights and loads that they give."""

from collections.abc import Iterator

from fela.problem.model import Problem
from fela.results.report.markup import Markup, table, tag
from fela.results.text.factors import about_gravity, design_loads, design_strengths, every_factor
from fela.results.text.units import headed, labels_of


def design_values(problem: Problem, solid: bool) -> Iterator[Markup]:
    """The factors, and then each given value beside the one that was analysed."""
    if not problem.analysis.kind.mechanical:
        return
    factors = every_factor(problem)
    yield table(
        [name.replace("_", " ").capitalize() for name in factors],
        [[f"{each:g}" for each in factors.values()]],
    )
    yield from (tag("p", sentence) for sentence in about_gravity(problem.partial_factors))
    if strengths := list(design_strengths(problem)):
        yield table(("Material or joint", "Given strength", "Design strength"), strengths)
    if weights := list(_weights(problem)):
        unit = labels_of(problem).weight
        yield table((headed("Unit weight", unit), "Given", "Factor", "Design value"), weights)
    if loads := [
        (it.name, it.stated, it.action, f"{it.factor:g}", it.design) for it in design_loads(problem, solid)
    ]:
        yield table(("Load", "Stated value", "Action", "Factor", "Design value"), loads)


def _weights(problem: Problem) -> Iterator[tuple[str, ...]]:
    factors = problem.partial_factors
    ground = factors.unit_weight * factors.gravity
    rows = []
    for name, material in problem.used_materials.items():
        rows += [
            (name, material.unit_weight, ground),
            (f"{name}, saturated", material.saturated_weight, ground),
        ]
    for name, weight, factor in [*rows, ("water", problem.water_weight, factors.gravity)]:
        if weight:
            yield name, f"{weight:g}", f"{factor:g}", f"{weight * factor:g}"
