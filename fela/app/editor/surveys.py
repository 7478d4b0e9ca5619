"""The points in the CSV files that a text names, read as a problem reads them even if it is faulty."""

import json
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from fela.base.errors import InputError
from fela.problem.csv.sources import CsvSources, collecting
from fela.problem.schema import schema
from fela.problem.tables.table import CsvFile, GridFile, LineFile
from fela.problem.text.formulas import is_formula
from fela.problem.text.one_folder import confined
from fela.problem.text.parameters import in_force, resolved

Data = dict[str, Any]
Key = list[str | int]
# A record has no points to draw, but is an input all the same.
_TABLES: dict[str, type[CsvFile] | None] = {
    "#/$defs/LineFile": LineFile,
    "#/$defs/GridFile": GridFile,
    "#/$defs/RecordFile": None,
}
problem_schema = cache(schema)


def lines_of(data: Data, folder: Path) -> list[Data]:
    """Each key that names a file, in the order of reading, with what is `stated` and any `points`."""
    named, parameters = list(_named(data, problem_schema(), [])), {}
    with suppress(InputError):
        parameters = resolved(data.get("parameters", {}))
    stamps = tuple(stamp_of(folder, _file(stated)) for _, stated, _ in named)
    return _read(json.dumps([named, parameters]), folder, stamps) if named else []


def inputs_of(data: Data, lines: list[Data]) -> list[str]:
    """The names of the other files that a text is read with."""
    mesh = data.get("mesh")
    return [_file(each["stated"]) for each in lines] + ([_file(mesh)] if isinstance(mesh, dict) else [])


def stamp_of(folder: Path, name: str) -> object:
    """Something that changes when a file in the folder does."""
    with suppress(OSError, ValueError, RuntimeError):
        if (path := (folder / name.replace("\\", "/")).resolve()).is_relative_to(folder) and path.is_file():
            return path.stat().st_mtime_ns, path.stat().st_size
    return None


def orphans(before: list[Data], after: list[Data]) -> list[Data]:
    """The edits that keep lines in map coordinates where they were, once the line they followed has gone.

    All are measured along the first, so without it they would start from another point.
    """
    old, new = ([each for each in lines if each.get("mapped")] for lines in (before, after))
    kept = [(line["key"], each["points"]) for line in new for each in old if each["stated"] == line["stated"]]
    gone = old and all(_file(line["stated"]) != _file(old[0]["stated"]) for line in new)
    if not (gone and kept and kept[0][0] == new[0]["key"]):
        return []
    return [{"do": "set", "key": key, "value": [list(it) for it in points]} for key, points in kept]


def _file(stated: Any) -> str:
    return str(stated.get("file", "") if isinstance(stated, dict) else stated)


def _named(value: Any, node: Data, key: Key) -> Iterator[tuple[Key, Any, str]]:
    """Follow the schema, whose order is that in which a problem reads its keys."""
    node = problem_schema()["$defs"][node["$ref"].rpartition("/")[2]] if "$ref" in node else node
    if table := next((it["$ref"] for it in node.get("anyOf", ()) if it.get("$ref") in _TABLES), None):
        if isinstance(value, str | dict) and not is_formula(value):
            yield key, value, table
    elif "oneOf" in node:
        # The first of each kind's variants has every key that holds points.
        yield from _named(value, node["oneOf"][0], key)
    elif isinstance(value, dict):
        for name in filter(value.__contains__, node.get("properties", ())):
            yield from _named(value[name], node["properties"][name], [*key, name])
    elif isinstance(value, list) and "items" in node:
        for index, each in enumerate(value):
            yield from _named(each, node["items"], [*key, index])


# Most edits change no file, and a long survey takes a while to read.
@lru_cache(maxsize=4)
def _read(asked: str, folder: Path, _stamps: object) -> list[Data]:
    (named, parameters), found = json.loads(asked), []
    with confined(folder), in_force(parameters), collecting(CsvSources(folder)) as sources:
        for key, stated, table in named:
            found.append(line := {"key": key, "stated": stated})
            if (kind := _TABLES[table]) is None:
                continue
            with suppress(ValueError):
                line["points"] = kind.listed(stated)
                line |= {"mapped": "east" in sources.fresh[-1].given, "sentence": sources.fresh[-1].sentence}
    return found
