"""This module splits an Abaqus input file, and the files that it includes, into keyword cards."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fela.base import limits
from fela.base.arrays import Array
from fela.base.errors import InputError
from fela.problem.text.decoding import decode_names, read_bytes
from fela.problem.text.one_folder import OUTSIDE, may_read

# More includes than this are a loop.
_MOST_FILES = 200
# The options of the cards that make the mesh. Abaqus lets each be cut to its first letters.
_OPTIONS = {
    "include": ("input", "password"),
    "node": ("nset", "input", "system"),
    "element": ("type", "elset", "input"),
    "nset": ("nset", "elset", "generate", "instance", "internal", "unsorted", "input"),
    "elset": ("elset", "generate", "instance", "internal", "unsorted", "input"),
    "surface": ("name", "type", "internal", "trim", "property", "input"),
    "part": ("name",),
    "instance": ("name", "part"),
}
_FIELD = re.compile(r'(?:^|,)((?:"[^"]*"|[^,])*)')
_MORE_OPTIONS = re.compile(r"(?i)=|^(generate|internal|unsorted) *(,|$)")
# A keyword's line with stray characters before its star, which would otherwise pass for data.
_SPOILT = re.compile(rf"(?im)^[ \t]*[^*\s][^*\n]{{0,2}}\*({'|'.join(_OPTIONS)}) *(,.*)?$")


@dataclass(frozen=True)
class Card:
    """A card is a keyword, its options and its data lines.

    Options' names are in lower case, with no blanks.
    """

    title: str
    options: dict[str, str]
    lines: list[str]

    @property
    def keyword(self) -> str:
        return _folded(self.title)

    def option(self, name: str) -> str:
        if not self.options.get(name):
            raise InputError(f"*{self.title} needs {name.upper()}=")
        return self.options[name]

    def rows(self) -> Iterator[list[str]]:
        """Yield each line's entries, up to the last that isn't blank. Names keep their quotes."""
        for line in self.lines:
            if line := line.rstrip(", \t"):
                yield _fields(line)

    def table(self, lines: list[str], kind: type) -> Array:
        """Return lines of this card as a table of numbers."""
        try:
            return np.loadtxt(lines, dtype=kind, delimiter=",", comments=None, ndmin=2)
        except ValueError as error:
            reason = str(error).split(";")[0]
            raise InputError(f"a line under *{self.title} is faulty: {reason}") from None


def read_cards(path: Path, warnings: list[str]) -> list[Card]:
    deck = _Deck(path, warnings)
    deck.read(path)
    return deck.cards


def _fields(line: str) -> list[str]:
    return [field.strip() for field in (_FIELD.findall(line) if '"' in line else line.split(","))]


def _folded(word: str) -> str:
    return "".join(word.lower().split())


class _Deck:
    """A deck gathers the cards of a file and its includes.

    An included file stands where it is named, so its first lines may belong to the card before.
    """

    def __init__(self, path: Path, warnings: list[str]) -> None:
        self.folder, self.warnings = path.parent, warnings
        self.cards = [Card("HEADING", {}, [])]
        self.sizes: list[int] = []

    def read(self, path: Path) -> None:
        for index, chunk in enumerate(re.split(r"(?m)^[^\S\n]*\*", self._text(path))):
            lines = list(filter(None, map(str.strip, chunk.split("\n"))))
            if index:
                card = self._card(lines)
                if card.keyword != "include":
                    self.cards.append(card)
                if card.keyword == "include" or (card.keyword in _OPTIONS and "input" in card.options):
                    self.read(self._included(card.option("input"), path))
            self.cards[-1].lines.extend(lines)

    def _text(self, path: Path) -> str:
        """Return a file's text without its comments."""
        content = read_bytes(path, limits.MESH_BYTES - sum(self.sizes))
        self.sizes.append(len(content))
        if len(self.sizes) > _MOST_FILES:
            raise InputError(f"it includes itself, or over the limit of {_MOST_FILES} files")
        text = decode_names(content).replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
        # Files joined end to end keep their byte-order marks.
        text = re.sub(r"(?m)^[^\S\n]*\*\*.*", "", text.replace("\ufeff", ""))
        if spoilt := _SPOILT.search(text):
            raise InputError(f"something stands before the keyword in {spoilt[0].strip()[:80]!r}")
        return text

    def _card(self, lines: list[str]) -> Card:
        """Take a keyword and its options off the top of the lines."""
        head = lines.pop(0)
        while head.endswith(",") and lines and _MORE_OPTIONS.search(lines[0]):
            head += lines.pop(0)
        keyword, *fields = _fields(head)
        card, known = Card(keyword.upper()[:80], {}, []), _OPTIONS.get(_folded(keyword), ())
        if known and head.count('"') % 2:
            raise InputError(f"a quotation mark is missing in '*{head[:80]}'")
        for given, _, value in (field.partition("=") for field in fields if field):
            meant = [name for name in known if name.startswith(_folded(given))]
            card.options[meant[0] if len(meant) == 1 else _folded(given)] = value.strip().replace('"', "")
            if known and len(meant) != 1:
                self.warnings.append(f"The option {given.strip()} of *{card.title} isn't read.")
        return card

    def _included(self, name: str, holder: Path) -> Path:
        """Find an included file beside the one that names it, or else beside the main file."""
        name = name.replace("\\", "/")
        places = [folder / name for folder in (holder.parent, self.folder)]
        found = [place for place in places if may_read(place) and place.is_file()]
        if not may_read(places[0]) or not (found or may_read(places[1])):
            raise InputError(f"the included file {name}: {OUTSIDE}")
        if not found:
            raise InputError(f"the included file {name} isn't there")
        if not found[0].samefile(found[-1]):
            self.warnings.append(f"Two files answer to {name}; the one beside {holder.name} is read.")
        if not found[0].resolve().is_relative_to(self.folder.resolve()):
            self.warnings.append(f"The mesh includes {found[0].resolve()}, which is outside its folder.")
        return found[0]
