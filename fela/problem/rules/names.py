"""Each name must be given once, and must name something that exists."""

from collections.abc import Iterator, Sequence

from fela.base.errors import Fault, suggestion
from fela.problem.definition import Definition
from fela.problem.text.names import match


def name_faults(problem: Definition) -> Iterator[Fault]:
    walls = [wall.name for wall in problem.walls]
    loads = [load.name for load in problem.loads]
    for table, names in (
        ("walls", walls),
        ("loads", loads),
        ("reinforcements", [it.name for it in problem.reinforcements]),
        ("regions", [it.name for it in problem.regions]),
        ("ties", [it.name for it in problem.ties]),
        ("drains", [it.name for it in problem.drains]),
        ("piezometers", [it.name for it in problem.piezometers]),
    ):
        for index, name in enumerate(names):
            if name is not None and name in names[:index]:
                yield Fault(f"{table}.{index}.name", f"'{name}' is used twice")
    rows = {it.row for it in problem.reinforcements if it.row}
    for index, member in enumerate(problem.reinforcements):
        if member.name in rows:
            yield Fault(f"reinforcements.{index}.name", f"'{member.name}' is also the name of a row")
    yield from _materials(problem)
    yield from _walls(problem, walls)
    varying = [None if load.fixed else load.name for load in problem.loads]
    for index, vertex in enumerate(problem.load_domain.vertices if problem.load_domain else ()):
        for name in vertex:
            yield from unknown_name(f"load_domain.vertices.{index}", "multiplied load", name, varying)


def _materials(problem: Definition) -> Iterator[Fault]:
    for key, part in problem.parts.items():
        # A region with no material only names ground, and one of `none` digs it away.
        if part.material is not None and not (key.startswith("regions") and part.material.lower() == "none"):
            yield from unknown_name(f"{key}.material", "material", part.material, list(problem.materials))
    for name, material in problem.materials.items():
        if material.dry is not None:
            yield from unknown_name(
                f"materials.{name}.dry", "material", material.dry, list(problem.materials)
            )
            other = match(material.dry, list(problem.materials))
            if other is not None and list(problem.materials.values())[other].dry:
                yield Fault(
                    f"materials.{name}.dry",
                    f"'{material.dry}' has a 'dry' of its own; name the last one directly",
                )


def _walls(problem: Definition, walls: Sequence[str | None]) -> Iterator[Fault]:
    for table in ("ties", "loads", "reinforcements"):
        for index, entry in enumerate(getattr(problem, table)):
            if (wall := getattr(entry, "wall", None)) is not None:
                yield from unknown_name(f"{table}.{index}.wall", "wall", wall, walls)
    for index, each in enumerate(problem.walls):
        if each.fixed_to is not None:
            yield from unknown_name(f"walls.{index}.fixed_to", "wall", each.fixed_to, walls)
            if problem.wall_index(each.fixed_to) == index:
                yield Fault(
                    f"walls.{index}.fixed_to", "names the wall itself, and must name another that it meets"
                )


def unknown_name(key: str, kind: str, name: str, names: Sequence[str | None]) -> Iterator[Fault]:
    if match(name, names) is None:
        yield Fault(key, f"no {kind} is named '{name}'; {suggestion(name, filter(None, names))}")
