"""Endless ground is level and uniform past what is drawn. Whatever couldn't be is refused here."""

from collections.abc import Iterator

from fela.base.errors import Fault
from fela.problem.definition import Definition
from fela.problem.tables.section import Section
from fela.problem.text.names import match


def endless_faults(problem: Definition) -> Iterator[Fault]:
    section = problem.section
    if section is None or "endless" not in (section.sides, section.base) or problem.rolling:
        return
    own = "section.base" if section.base == "endless" else "section.sides"
    for what, given, remedy in _clashes(problem, section):
        if given:
            yield Fault(own, f"'endless' can't be combined with {what}" + f"; {remedy}" * bool(remedy))
    if problem.analysis.axisymmetric and "left" in problem.endless:
        yield Fault("section.sides", "rings can't go on inwards without end; start the surface at x = 0")
    yield from _supports(problem, section)
    if section.base == "endless":
        yield from _deep_ground(problem, section)


def _clashes(problem: Definition, section: Section) -> Iterator[tuple[str, object, str]]:
    """Each thing that may clash, whether it is given, and any remedy."""
    water, analysis, deep = problem.water, problem.analysis, section.base == "endless"
    yield "a [solid]", problem.solid, "draw it large enough, with fixed sides and base"
    yield "plane stress", analysis.plane == "stress", ""
    yield "[seepage]", problem.seepage, "use a water table or head lines"
    yield "water.grid", water and water.grid, "use a water table or head lines"
    yield "consolidation in time", problem.consolidates_in_time or problem.drains, ""
    yield "a random field", any(each.correlation_length for each in problem.random), ""
    yield "a temperature", problem.heated.any(), ""
    yield "[seismic]", deep and problem.seismic, "its force grows with depth, so give the base as 'fixed'"
    sheared = problem.initial_stress and problem.initial_stress.shear
    yield "initial_stress.shear", deep and sheared, "give the base as 'fixed'"
    for what, given in (("[seismic]", problem.seismic), ("initial_stress.shear", sheared)):
        remedy = "its shear doesn't fade, so draw the section with fixed sides"
        yield f"{what} in {analysis.type} analysis", analysis.kind.cyclic and not deep and given, remedy


def _supports(problem: Definition, section: Section) -> Iterator[Fault]:
    """A support takes the place of an endless side, but can't share one, or the base."""
    for index, support in enumerate(problem.supports):
        key, path = f"supports.{index}.path", support.path or ()
        if not path:
            continue
        (low, *_, high), places = sorted(y for _, y in path), {x for x, _ in path}
        side = next((name for name, x in section._sides_at.items() if places == {x}), None)
        if side and section.sides == "endless":
            top = min(y for x, y in section.surface if x in places)
            if low > section.bottom or high < top:
                whole = f"from {section.bottom:.12g} to {top:.12g}"
                yield Fault(key, f"to take the place of the endless {side} side, it must run {whole}")
        elif section.base == "endless" and low <= section.bottom and not side:
            yield Fault(
                key, "is on the endless base, where the ground goes on; give each side its own support"
            )
        elif section.sides == "endless" and any(
            section._sides_at.get(at) in places for at in problem.endless
        ):
            yield Fault(key, "reaches an endless side, where the ground goes on")


def _deep_ground(problem: Definition, section: Section) -> Iterator[Fault]:
    """The last layer is alone under the base, and its effective stress mustn't fall with depth."""
    for index, region in enumerate(problem.regions):
        if region.polygon and min(y for _, y in region.polygon) <= section.bottom:
            remedy = "lower section.bottom, or give it as a layer"
            yield Fault(
                f"regions.{index}", f"reaches the endless base, where only the last layer goes on; {remedy}"
            )
    names, water = list(problem.materials), problem.water
    if (at := match(section.layers[-1].material, names)) is None or not (
        water and (water.table or water.heads)
    ):
        return
    material = problem.materials[names[at]]
    weight = material.wet_weight * min(problem.partial_factors.unit_weight, 1)
    if (
        (material.drained or material.follows_overburden)
        and material.ru is None
        and weight < water.unit_weight
    ):
        yield Fault(
            f"materials.{names[at]}",
            "is lighter than water, so it would fail at any depth under an endless base; "
            "give its total weight",
        )
