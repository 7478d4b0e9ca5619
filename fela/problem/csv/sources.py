"""A problem holds only a CSV file's points. Its sources remember which file filled which key, and how."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from fela.base.arrays import Array
from fela.problem.text.dotted_keys import assign, looked_up

Points = tuple[tuple[float, ...], ...]


@dataclass(frozen=True)
class Reading:
    """A reading is what was made of a file. `given` is the table that named it.

    Its `sentence` follows its key in the report. It is `notable` if it might have been read another way.
    `remedy` is for units that aren't the problem's, and is empty if the columns were named.
    """

    given: dict[str, Any]
    points: Points
    sentence: str
    notable: bool = False
    cautions: tuple[str, ...] = ()
    lengths: tuple[str, ...] = ()
    pressure: str = ""
    remedy: str = ""


@dataclass
class CsvSources:
    """Sources say where names are looked up, and what was read. They make no problem differ from another.

    `readings` are by key, and `fresh` ones have yet to find theirs. Files named in `kept` aren't opened
    again. All map coordinates are measured along one `line`, which is that of the first file to have any.
    Dates are counted in the `time_unit`.
    """

    folder: Path = field(default=Path(), compare=False)
    contents: dict[Path, bytes] = field(default_factory=dict, compare=False)
    readings: dict[str, Reading] = field(default_factory=dict, compare=False)
    fresh: list[Reading] = field(default_factory=list, compare=False)
    kept: frozenset[str] = field(default=frozenset(), compare=False)
    line: Array | None = field(default=None, compare=False)
    time_unit: str = field(default="", compare=False)


# Files are read inside pydantic's validators, to which a constructor can pass nothing.
_CURRENT: ContextVar[CsvSources | None] = ContextVar("csv_sources", default=None)


def current_sources() -> CsvSources:
    return _CURRENT.get() or CsvSources()


@contextmanager
def collecting(start: CsvSources | None = None) -> Iterator[CsvSources]:
    """Files read within are added to a copy of `start`, or else of whatever is being added to already."""
    start = start or current_sources()
    token = _CURRENT.set(sources := replace(start, contents=dict(start.contents), fresh=[]))
    try:
        yield sources
    finally:
        _CURRENT.reset(token)


def keyed(problem: BaseModel, sources: CsvSources) -> CsvSources:
    """Put each reading under the key that holds its points, and drop one whose points were changed."""
    fresh, readings = list(sources.fresh), {}
    for key, points in point_lists(problem) if fresh or sources.readings else ():
        if found := next((it for it in fresh if it.points == points), None):
            fresh.remove(found)
            readings[key] = found
        elif key in sources.readings and sources.readings[key].points == points:
            readings[key] = sources.readings[key]
    return replace(sources, readings=readings, fresh=[], kept=frozenset())


def restate_files(sources: CsvSources, data: dict[str, Any], keys: Iterable[str]) -> CsvSources:
    """Put back in `data` the table that named a file, wherever one of the `keys` changes that table."""
    steps = [key.strip().lower().split(".") for key in keys]

    def remainders(key: str) -> list[list[str]]:
        """Give the steps that go on past this key, for each changed key that meets it."""
        own = key.split(".")
        met = [it for it in steps if all(step in (mine, "*") for step, mine in zip(it, own, strict=False))]
        return [it[len(own) :] for it in met]

    # A word after a list of points is a key of the file's table, where a number would be a point's index.
    again = {key for key in sources.readings if any(it and it[0].isalpha() for it in remainders(key))}
    mapped = [key for key, reading in sources.readings.items() if "east" in reading.given]
    # The first file of map coordinates gives the line, so the others follow it.
    if moved := bool(mapped) and any(not it or it[0].isalpha() for it in remainders(mapped[0])):
        again |= {key for key in mapped if all(not it or it[0].isalpha() for it in remainders(key))}
    # A table with a formula in it is there already.
    stated = {key for key in sources.readings if isinstance(looked_up(data, key)[1], dict)}
    for key in again - stated:
        assign(data, key, dict(sources.readings[key].given))
    kept = frozenset(
        sources.readings[key].given["file"] for key in again | stated if [] not in remainders(key)
    )
    return replace(sources, kept=kept, line=None if moved else sources.line)


def point_lists(node: Any, key: str = "") -> Iterator[tuple[str, Any]]:
    """Give each list of points in a table, with its dotted key."""
    if isinstance(node, BaseModel):
        for name, value in node:
            yield from point_lists(value, f"{key}.{name}" if key else name)
    elif isinstance(node, tuple) and node:
        if isinstance(node[0], tuple) and node[0] and isinstance(node[0][0], float):
            yield key, node
        else:
            for index, value in enumerate(node):
                yield from point_lists(value, f"{key}.{index}")
