"""This module reads numbers in turn from text or bytes, and never more than are there."""

import warnings

import numpy as np

from fela.base.arrays import Array
from fela.base.errors import InputError


def parse(text: bytes | str, where: str) -> Array:
    """Return the numbers between the blanks of a text. `where` names the text in an error."""
    if not text.strip():
        return np.empty(0)
    try:
        with warnings.catch_warnings():
            # Before version 2.3, NumPy only warns that it stopped early.
            warnings.simplefilter("error", DeprecationWarning)
            return np.fromstring(text, sep=" ")
    except (ValueError, DeprecationWarning):
        comma = "," in text if isinstance(text, str) else b"," in text
        hint = "; is a comma standing for a decimal point?" if comma else ""
        raise InputError(f"{where} holds something that isn't a number{hint}") from None


def whole_numbers(values: Array, where: str) -> Array:
    """Return numbers as integers, and refuse any that has a fraction."""
    if values.dtype.kind == "f" and not ((np.abs(values) < 2**53) & (values == np.rint(values))).all():
        raise InputError(f"{where} has a fraction where a whole number belongs")
    return values.astype(np.int64)


class NumberStream:
    """A stream reads one section of a file. That is text, unless it has a byte order ("<" or ">")."""

    def __init__(self, content: bytes, where: str, byte_order: str = "") -> None:
        self.where, self.byte_order, self.position = where, byte_order, 0
        self.content = np.frombuffer(content, np.uint8) if byte_order else parse(content, where)

    def table(self, rows: int, *columns: tuple[str, int]) -> list[Array]:
        """Read the next rows, as an array for each run of columns. A run is a type, as "f8", and a width."""
        widths = [width * (int(kind[1:]) if self.byte_order else 1) for kind, width in columns]
        end = self.position + int(rows) * sum(widths)
        if not self.position <= end <= len(self.content):
            raise InputError(f"{self.where} holds less than it declares")
        block = self.content[self.position : end].reshape(rows, sum(widths))
        self.position = end
        parts = []
        for (kind, _), part in zip(columns, np.split(block, np.cumsum(widths)[:-1], axis=1), strict=True):
            values = part.copy().view(self.byte_order + kind) if self.byte_order else part
            parts.append(values.astype(float) if kind[0] == "f" else whole_numbers(values, self.where))
        return parts

    def take(self, count: int, kind: str) -> list[int]:
        return self.table(count, (kind, 1))[0].ravel().tolist()

    def rest(self, kind: str) -> Array:
        left = len(self.content) - self.position
        return self.table(left // int(kind[1:]) if self.byte_order else left, (kind, 1))[0].ravel()

    def finish(self) -> None:
        """Refuse a section in which anything is left unread."""
        left = self.content[self.position :]
        if left.tobytes().strip() if self.byte_order else len(left):
            raise InputError(f"{self.where} holds more than it declares")
