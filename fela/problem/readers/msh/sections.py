"""This module splits an MSH file into its sections, and reads those that every version shares."""

import json
import re
from pathlib import Path

from fela.base import limits
from fela.base.errors import InputError
from fela.problem.readers.cells import Cells
from fela.problem.readers.msh.version_2 import read_version_2
from fela.problem.readers.msh.version_4 import Version4
from fela.problem.text.decoding import decode_names, read_bytes, without_mark

_OPENING = re.compile(rb"\s*\$(\w+)[ \t]*(?:\r\n?|\n)")
_NAME = re.compile(r'\s*(\d)\s+(-?\d+)\s+"?(.*?)"?\s*')
_MESH_SECTIONS = (
    "MeshFormat",
    "PhysicalNames",
    "Entities",
    "PartitionedEntities",
    "Nodes",
    "ParametricNodes",
    "Elements",
)


def read_msh(path: Path) -> Cells:
    sections = _sections(without_mark(read_bytes(path, limits.MESH_BYTES)))
    header, _, marker = sections["MeshFormat"].lstrip().partition(b"\n")
    version, binary, size = header.split()[:3]
    if float(version) not in (2, 2.1, 2.2, 4, 4.1):
        raise InputError(f"MSH version {float(version):g} isn't read; save the mesh as version 2.2 or 4.1")
    byte_order = {b"\1\0\0\0": "<", b"\0\0\0\1": ">"}[marker[:4]] if int(binary) else ""
    cells = Cells(numbers=_names(sections.get("PhysicalNames", b"0")))
    if float(version) < 4:
        read_version_2(cells, sections, byte_order)
    else:
        Version4(float(version) == 4, {4: "u4", 8: "u8"}[int(size)], byte_order).read(cells, sections)
    if "Fela" in sections:
        notes = json.loads(sections["Fela"])
        cells.drawn, cells.warnings = bool(notes["drawn"]), list(map(str, notes["warnings"]))
        for dimension, number in notes["unnumbered"]:
            del cells.numbers[dimension, number]
    return cells


def _sections(content: bytes) -> dict[str, bytes]:
    """Return the content between each $Name and its $EndName."""
    sections: dict[str, bytes] = {}
    position = 0
    while opening := _OPENING.match(content, position):
        name, closing = opening[1].decode(), b"$End" + opening[1]
        end = content.find(closing, opening.end())
        if end < 0 and sections:
            raise InputError(f"${name} has no {closing.decode()}; the file may be cut short")
        if end < 0:
            break
        if name in sections and name in _MESH_SECTIONS:
            raise InputError(f"${name} is given twice")
        sections[name], position = content[opening.end() : end], end + len(closing)
    stray = content[position:].lstrip(b" \t\r\n\x1a")
    if "MeshFormat" not in sections and b"$MeshFormat" not in stray[1:]:
        raise InputError("this isn't a Gmsh mesh of version 2 or 4, which starts with $MeshFormat")
    if stray:
        start = len(content) - len(stray)
        line = 1 + content.count(b"\n", 0, start)
        expected = f"a section after $End{name}" if sections else "$MeshFormat"
        found = stray[:20].splitlines()[0].decode("latin-1")
        raise InputError(f"line {line}, byte {start + 1}: expected {expected}, not {found!r}")
    if sections.keys() >= {"Nodes", "ParametricNodes"}:
        raise InputError("there are both $Nodes and $ParametricNodes")
    for name in ("ParametricNodes" if "ParametricNodes" in sections else "Nodes", "Elements"):
        if name not in sections:
            raise InputError(f"there is no ${name} section; the file may be cut short, or not yet meshed")
    return sections


def _names(content: bytes) -> dict[tuple[int, int], str]:
    """Return the name of each physical group, by its dimension and number."""
    count, *lines = filter(str.strip, re.split("[\r\n]", decode_names(content)))
    found = [match for line in lines if (match := _NAME.fullmatch(line))]
    if not int(count) == len(lines) == len(found):
        raise InputError("$PhysicalNames doesn't hold the names that it declares")
    return {(int(match[1]), abs(int(match[2]))): match[3] for match in found if match[3]}
