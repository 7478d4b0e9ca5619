"""This module opens a DXF file, and reads its unit and its names."""

import re
import tempfile
from pathlib import Path
from typing import Any

from fela.base.errors import InputError
from fela.problem.text.decoding import UNREADABLE, decode_names, without_mark


def load(path: Path, warnings: list[str]) -> Any:
    """Open a drawing, without the byte-order mark and trailing blanks that a text editor may have left."""
    import ezdxf

    content, encoding = path.read_bytes(), None
    if not content.startswith(b"AutoCAD Binary DXF"):
        encoding = "utf-8" if _saved_as_unicode(content) else None
        content = b"\n".join(line.rstrip() for line in without_mark(content).splitlines()) + b"\n"
        # ezdxf passes over both of these.
        if len(re.findall(rb"\nSECTION\n *2\nENTITIES\n", content)) > 1:
            raise InputError("there are two ENTITIES sections; open the drawing and save it again")
        if stray := re.search(rb"0\nENDSEC\n *0\n(?!SECTION\n|EOF)(\w+)", content):
            warnings.append(f"A {stray[1].decode()} in {path.name} is outside every section, and isn't read.")
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder) / "drawing.dxf"
        copy.write_bytes(content)
        try:
            return ezdxf.readfile(copy, encoding)
        except OSError:
            raise InputError("this isn't a DXF drawing; a DWG must first be saved as DXF") from None


def _saved_as_unicode(content: bytes) -> bool:
    """Tell whether a text editor saved the file as Unicode, which leaves its stated code page as it was.

    Only scripts other than the western can pass for UTF-8 by chance.
    """
    if (plain := without_mark(content)) != content:
        return True
    western = not re.search(rb"(?i)\$DWGCODEPAGE\s+3\s+(?!ANSI_1252)\w", plain)
    return western and UNREADABLE not in plain.decode(errors="replace")


def unit(document: Any) -> str | None:
    """Return the unit of length, if the drawing states one."""
    from ezdxf.enums import InsertUnits

    names = {each.value: re.sub("(?<=.)(?=[A-Z][a-z])", " ", each.name) for each in InsertUnits}
    code = document.header.get("$INSUNITS", 0)
    name = names.get(code, f"unit number {code}").lower().replace("meter", "metre").replace("us ", "US ")
    return name if code else None


def readable(name: str) -> str:
    """Return the name of a layer or block with its encoding and escapes undone."""
    from ezdxf.lldxf.encoding import decode_dxf_unicode

    return str(decode_dxf_unicode(decode_names(name.encode(errors="surrogateescape"))))
