"""This module checks a VTU file's pieces before VTK reads them.

VTK allocates whatever a count asks for, stops at the count even if an array holds more, and pairs the
arrays of different pieces by their order.
"""

import base64
import math
import re
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np

from fela.base.errors import InputError
from fela.problem.readers.cells import refuse_above_limit

NOT_A_GRID = "expected an unstructured grid in whole, UTF-8 XML"
_APPENDED = re.compile(rb"<AppendedData\b([^>]*)>\s*_")
# The arrays that have a row for each point or each cell.
_ROWS = {"Points/*": "Points", "CellData/*": "Cells"}
_ROWS |= {f"Cells/*[@Name='{name}']": "Cells" for name in ("offsets", "types")}


def checked_pieces(content: bytes) -> list[Element]:
    file = _File(content)
    pieces = file.root.findall("UnstructuredGrid/Piece")
    if not pieces or len(file.root.findall("UnstructuredGrid")) > 1:
        raise InputError(NOT_A_GRID)
    refuse_above_limit(sum(int(piece.attrib["NumberOfCells"]) for piece in pieces), "elements", each=2)
    refuse_above_limit(sum(int(piece.attrib["NumberOfPoints"]) for piece in pieces), "nodes", each=12)
    if len({tuple(array.get("Name") for array in piece.iterfind("CellData/*")) for piece in pieces}) > 1:
        raise InputError("the pieces of the mesh have different cell arrays; merge them into one")
    for piece in pieces:
        for place, what in _ROWS.items():
            for array in piece.iterfind(place):
                declared = int(piece.attrib[f"NumberOf{what}"]) * int(array.get("NumberOfComponents") or 1)
                if (held := file.length(array)) is not None and held != declared:
                    amount = "more" if held > declared else "less"
                    raise InputError(f"the array '{array.get('Name', what)}' holds {amount} than it declares")
    return pieces


class _File:
    """A VTU file is XML, and any data that is appended to it, which needn't be text."""

    def __init__(self, content: bytes) -> None:
        self.appended, self.raw = memoryview(b""), False
        if opening := _APPENDED.search(content):
            self.appended, self.raw = memoryview(content)[opening.end() :], b"raw" in opening[1]
            content = content[: opening.start()] + b"</VTKFile>"
        try:
            self.root = ElementTree.fromstring(content)
        except ElementTree.ParseError as error:
            raise InputError(f"{NOT_A_GRID}: {error}") from None

    def length(self, array: Element) -> float | None:
        """Return how many values an array holds, if they are numbers."""
        if not (kind := re.fullmatch(r"(?:U?Int|Float)(8|16|32|64)", array.get("type", ""))):
            return None
        if array.get("format", "ascii") == "ascii":
            # ParaView may put notes of its own before or after the numbers.
            return sum(len((text or "").split()) for text in [array.text, *(note.tail for note in array)])
        if not self.root.get("compressor"):
            return 8 * self._header(array, 1)[0] / int(kind[1])
        blocks, full, last = self._header(array, 3)
        return 8 * ((blocks - 1) * full + (last or full)) / int(kind[1])

    def _header(self, array: Element, words: int) -> list[int]:
        """Return the first words of a binary array, which give its size."""
        order = ">" if self.root.get("byte_order") == "BigEndian" else "<"
        word = np.dtype(order + ("u8" if self.root.get("header_type") == "UInt64" else "u4"))
        letters = 4 * math.ceil(words * word.itemsize / 3)
        if array.get("format") == "appended":
            start = bytes(self.appended[int(array.attrib["offset"]) :][:letters])
            start = start if self.raw else base64.b64decode(start)
        else:
            start = base64.b64decode("".join(array.itertext()).lstrip()[:letters])
        return [int(value) for value in np.frombuffer(start, word, words)]
