"""Reading the --vary KEY=A,B,C of `fela sweep`."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from fela.base.errors import InputError
from fela.problem.text.dotted_keys import parse_value

# A string, or else a bracket or a comma. A quote within a word is only an apostrophe.
_MARKS = re.compile(r"""(?<!\w)(?:"(?:\\.|[^"\\])*"|'[^']*')|[][{}(),]""")


def parse_variations(arguments: Iterable[str]) -> dict[str, list[Any]]:
    """The values that each --vary lists for its dotted key."""
    found: dict[str, list[Any]] = {}
    for argument in arguments:
        key, equals, text = (part.strip() for part in argument.partition("="))
        pieces = list(_split(text, argument))
        if not (key and equals and all(pieces)):
            raise InputError(f"--vary {argument}: expected KEY=A,B,C, with no value left empty")
        if key in found:
            raise InputError(f"--vary {key}: is given twice; list all its values at once")
        found[key] = [parse_value(piece) for piece in pieces]
    return found


def _split(text: str, argument: str) -> Iterator[str]:
    """The pieces between the commas that lie outside every list, table, string and formula's brackets."""
    depth = start = 0
    for mark in _MARKS.finditer(text):
        # Round brackets pair up only in a formula.
        if mark[0] in "()" and not text[start:].lstrip().startswith("="):
            continue
        depth += (mark[0] in "[{(") - (mark[0] in "]})")
        if depth < 0:
            break
        if mark[0] == "," and depth == 0:
            yield text[start : mark.start()].strip()
            start = mark.end()
    if depth:
        raise InputError(f"--vary {argument}: its brackets don't match")
    yield text[start:].strip()
