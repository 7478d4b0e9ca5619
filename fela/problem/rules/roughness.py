"""How the ground grips what is in it: a rigid region's roughness, and a bond that is given by material."""

from collections.abc import Iterator

from fela.base.errors import Fault
from fela.problem.definition import Definition
from fela.problem.rules.names import unknown_name
from fela.problem.tables.reinforcements import Tensile
from fela.problem.text.names import match


def roughness_faults(problem: Definition) -> Iterator[Fault]:
    yield from _regions(problem)
    for index, member in enumerate(problem.reinforcements):
        if isinstance(member, Tensile) and isinstance(member.pull_out, dict):
            yield from _bond(problem, f"reinforcements.{index}.bond", list(member.pull_out))


def _regions(problem: Definition) -> Iterator[Fault]:
    analysis, materials = problem.analysis, list(problem.materials.values())
    for index, region in enumerate(problem.regions):
        if region.roughness == 1:
            continue
        key, place = f"regions.{index}.roughness", match(region.material or "", list(problem.materials))
        if place is None or materials[place].yields:
            yield Fault(
                key, "is only for a region whose material has model 'rigid'; use one of the [[joints]]"
            )
        elif analysis.kind.cyclic:
            yield Fault(
                key, f"{analysis.type} analysis can't take one; use analysis.type 'limit' or 'safety'"
            )


def _bond(problem: Definition, key: str, given: list[str]) -> Iterator[Fault]:
    names = list(problem.materials)
    places = [match(name, names) for name in given]
    hosts = {match(each.dry, names): name for name, each in problem.used_materials.items() if each.dry}
    for at, (name, place) in enumerate(zip(given, places, strict=True)):
        if place is None:
            yield from unknown_name(f"{key}.{name}", "material", name, names)
        elif place in places[:at]:
            yield Fault(f"{key}.{name}", "is given twice, in different letter case")
        elif place in hosts and names[place] not in problem.used_materials:
            yield Fault(f"{key}.{name}", f"is only the dry strength of '{hosts[place]}', which has one bond")
