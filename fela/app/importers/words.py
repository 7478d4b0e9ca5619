"""This module makes a foreign file's words safe to show, and keeps the notes on what an import changed."""

import re
import unicodedata
from collections.abc import Container
from dataclasses import dataclass, field
from itertools import count

# Long enough for any real label, and short enough to leave a message readable.
_LONGEST = 80


@dataclass
class Notes:
    """The notes are sentences on what the problem lacks, and on what it has in another form."""

    left_out: list[str] = field(default_factory=list)
    changed: list[str] = field(default_factory=list)

    @property
    def headed(self) -> dict[str, list[str]]:
        """The notes under their headings, with none repeated."""
        lists = {"Left out": self.left_out, "Approximated or assumed": self.changed}
        return {heading: list(dict.fromkeys(notes)) for heading, notes in lists.items() if notes}


def printable(text: str) -> str:
    """Return text as one short line, with nothing that a terminal or a TOML comment would act on."""
    line = " ".join(text.split())
    shown = "".join(each if each.isprintable() else "?" for each in line[:_LONGEST])
    return shown + "..." * (len(line) > _LONGEST)


def key_for(name: str, taken: Container[str]) -> str:
    """Return a new bare key, which needs no quotes in a file or in `--set`."""
    letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().lower()
    stem = "_".join(re.findall(r"[a-z0-9]+", letters))
    # A key of digits would be read as a place in a list.
    stem = stem if stem[:1].isalpha() else f"soil_{stem}".rstrip("_")
    keys = (f"{stem}_{number}" if number > 1 else stem for number in count(1))
    return next(key for key in keys if key not in taken)
