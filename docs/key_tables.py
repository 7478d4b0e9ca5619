"""This writes problem.schema.json, and from it the key tables of reference.md. Run `make reference`.

The tables go between `<!-- keys: NAMES -->` and `<!-- end -->`. The names are tables of a problem file, such
as `loads`, or else definitions of the schema, such as `Arc`. With none, they are the file's own plain keys.
"""

import json
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from fela.problem.schema import schema

DOCS = Path(__file__).parent
_BLOCK = re.compile(r"(<!-- keys:([\w ]*)-->).*?(<!-- end -->)", re.DOTALL)

Node = dict[str, Any]


class Row(NamedTuple):
    key: str
    default: str
    meaning: str


def pages(root: Node) -> dict[Path, str]:
    """Give the text that each file should have for this schema."""

    def filled(block: re.Match[str]) -> str:
        return "\n\n".join([block[1], *filter(None, _block(root, block[2].split())), block[3]])

    reference = DOCS / "reference.md"
    return {
        DOCS / "problem.schema.json": json.dumps(root, indent=2) + "\n",
        reference: _BLOCK.sub(filled, reference.read_text(encoding="utf-8")),
    }


def _block(root: Node, names: list[str]) -> Iterator[str]:
    keys = root["properties"]
    if not names:
        yield _table(row for row in _rows(root) if not _holds_tables(keys[row.key.strip("`")]))
    elif names[0] in root["$defs"]:
        yield _table(dict.fromkeys(row for name in names for row in _rows(root["$defs"][name])))
    else:
        for name in names:
            yield from _section(root, name, keys[name])


def _section(root: Node, path: str, entry: Node) -> Iterator[str]:
    """Give the paragraphs and tables for the table at a dotted path, and then for those within it."""
    path += ".NAME" * ("additionalProperties" in entry)
    heading = f"**`[[{path}]]`**" if "items" in entry else f"**`[{path}]`**"
    inner = _each(entry)
    if "discriminator" in inner:
        tables = [_definition(root, choice["$ref"]) for choice in inner["oneOf"]]
        yield from _union(heading, inner, tables)
    else:
        tables = [_definition(root, inner["$ref"])]
        yield f"{heading} {_description(tables[0])}"
        yield _table(_rows(tables[0]))
    nested = {key: it for table in tables for key, it in table["properties"].items() if _holds_tables(it)}
    for key, each in nested.items():
        yield from _section(root, f"{path}.{key}", each)


def _union(heading: str, union: Node, tables: list[Node]) -> Iterator[str]:
    """Give one table of the keys that variants share, and then each variant with its own."""
    tag = union["discriminator"]["propertyName"]
    names = [f"`{table['properties'][tag]['const']}`" for table in tables]
    takers: dict[Row, list[str]] = {}
    for name, table in zip(names, tables, strict=True):
        for row in _rows(table):
            takers.setdefault(row, []).append(name)
    shared = sorted((row for row in takers if len(takers[row]) > 1), key=lambda row: -len(takers[row]))
    yield f"{heading} Each has a `{tag}`, one of {_listed(names, 'or')}{_untagged(union, names, tables)}."
    yield _table(
        (
            (row.key, "all" if takers[row] == names else ", ".join(takers[row]), row.default, row.meaning)
            for row in shared
        ),
        ("key", "for", "default", "meaning"),
    )
    for name, table in zip(names, tables, strict=True):
        others = [row.key for row in _rows(table) if 1 < len(takers[row]) < len(names)]
        also = f" From the first table it takes {_listed(others, 'and')} too." if others else ""
        yield f'**`{tag} = "{name.strip("`")}"`** {_description(table)}{also}'
        yield _table(row for row in _rows(table) if takers[row] == [name])


def _untagged(union: Node, names: list[str], tables: list[Node]) -> str:
    """Give a clause that names the variant that is meant when the tag is left out, if there is one."""
    tag = union["discriminator"]["propertyName"]
    for name, choice, table in zip(names, union["oneOf"], tables, strict=True):
        if not any(tag in node.get("required", ()) for node in (union, choice, table)):
            return f", and by default {name}"
    return ""


def _rows(table: Node) -> Iterator[Row]:
    """Give a row for each key but a tag."""
    for key, entry in table["properties"].items():
        if "const" in entry:
            continue
        meaning, _, stated = _description(entry).partition(" Default: ")
        choices = [f"`{choice}`" for choice in entry.get("enum", ())]
        if not all(choice in meaning for choice in choices):
            meaning += f" One of {_listed(choices, 'or')}."
        default = stated.removesuffix(".") or _literal(entry.get("default"))
        yield Row(f"`{key}`", "required" if key in table.get("required", ()) else default, meaning)


def _literal(value: Any) -> str:
    if value in (None, "", []):
        return ""
    return "`" + re.sub(r'\.0\b|"', "", json.dumps(value)) + "`"


def _table(rows: Iterable[tuple[str, ...]], heading: tuple[str, ...] = Row._fields) -> str:
    lines = ["| " + " | ".join(cell.replace("|", r"\|") for cell in row) + " |" for row in (heading, *rows)]
    return "\n".join([lines[0], "|" + "---|" * len(heading), *lines[1:]]) if lines[1:] else ""


def _listed(words: list[str], conjunction: str) -> str:
    return f" {conjunction} ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def _each(entry: Node) -> Node:
    """Give the schema of each of a list's or a dictionary's entries, or else of the value itself."""
    inner = entry.get("items") or entry.get("additionalProperties")
    return inner if isinstance(inner, dict) else entry


def _holds_tables(entry: Node) -> bool:
    return "$ref" in _each(entry) or "discriminator" in _each(entry)


def _definition(root: Node, reference: str) -> Node:
    return root["$defs"][reference.rpartition("/")[2]]


def _description(node: Node) -> str:
    return node.get("markdownDescription") or node.get("description", "")


if __name__ == "__main__":
    for path, text in pages(schema()).items():
        path.write_text(text, encoding="utf-8", newline="\n")
