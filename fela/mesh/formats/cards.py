"""The keyword cards of an Abaqus input file."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fela import limits
from fela.arrays import Array
from fela.errors import InputError
from fela.model.decoding import decode_names, read_bytes

_MOST_FILES = 200


@dataclass(frozen=True)
class Card:
    """A keyword with its options, both in lower case and without blanks, and its data lines."""

    keyword: str
    options: dict[str, str]
    lines: list[str]

    def rows(self) -> Iterator[list[str]]:
        for line in self.lines:
            yield [field.strip().strip('"') for field in line.split(",") if field.strip()]

    def table(self, lines: list[str], kind: type) -> Array:
        """Lines of this card as numbers, as many on each."""
        try:
            return np.loadtxt(lines, dtype=kind, delimiter=",", comments=None, ndmin=2)
        except ValueError as error:
            reason = str(error).split(";")[0]
            raise InputError(f"a line under *{self.keyword.upper()} is faulty: {reason}") from None


def read_cards(path: Path) -> list[Card]:
    cards = []
    for chunk in re.split(r"(?m)^[ \t]*\*", _text(path, []))[1:]:
        head, *lines = filter(None, map(str.strip, chunk.split("\n")))
        while head.endswith(",") and lines and "=" in lines[0]:
            head += lines.pop(0)
        keyword, *options = head.split(",")
        pairs = (option.partition("=") for option in options)
        named = {_folded(key): value.strip().strip('"') for key, _, value in pairs}
        cards.append(Card(_folded(keyword), named, lines))
    return cards


def _folded(word: str) -> str:
    return "".join(word.lower().split())


def _text(path: Path, sizes: list[int]) -> str:
    """A file without its comments, and with the files that it includes. `sizes` tallies all of them."""
    content = read_bytes(path, limits.MESH_BYTES - sum(sizes))
    sizes.append(len(content))
    if len(sizes) > _MOST_FILES:
        raise InputError(f"it includes itself, or over the limit of {_MOST_FILES} files")

    def included(card: re.Match[str]) -> str:
        name = card[2].strip().strip('"').replace("\\", "/")
        if not (path.parent / name).is_file():
            raise InputError(f"the included file {name} isn't there")
        head = "" if card[1].lower() == "include" else card[0] + "\n"
        return head + _text(path.parent / name, sizes)

    text = decode_names(content).replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    text = re.sub(r"(?m)^[ \t]*\*\*.*", "", text)
    return re.sub(r"(?im)^[ \t]*\*(include|node|element) *,(?:.*,)? *input *=([^,\n]+).*", included, text)
