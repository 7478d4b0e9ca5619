"""The files of points that a problem names. They are read as it is made, so it holds only their points."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from fela.base import limits
from fela.base.arrays import Array
from fela.base.errors import InputError
from fela.problem.model import traverse
from fela.problem.model.columns import Chosen, Columns
from fela.problem.model.decoding import decode_names, read_bytes
from fela.problem.model.headings import known_words
from fela.problem.model.spreadsheet import sheet_of

Points = tuple[tuple[float, ...], ...]
# No ground is higher than this, in metres or in feet.
_HIGHEST = 30_000
# No section is so many times as high as it is wide.
_TALLEST = 20
# Besides the Western and Japanese ones, spreadsheets save in these.
_CODE_PAGES = "cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "gbk", "cp950", "cp949"


@dataclass(frozen=True)
class Reading:
    """What was made of a file. `given` is the table that named it, and `sentence` follows its key.

    It is `notable` if it might have been read another way. `remedy` is for units that aren't the problem's,
    and is empty if the columns were named.
    """

    given: dict[str, Any]
    points: Points
    sentence: str
    notable: bool = False
    cautions: tuple[str, ...] = ()
    lengths: tuple[str, ...] = ()
    pressure: str = ""
    remedy: str = ""


@dataclass
class Attached:
    """Where names are looked up, and what was read. None of it makes one problem differ from another.

    `readings` are by key, and `fresh` ones have yet to find theirs. Files named in `kept` aren't opened
    again. All map coordinates are measured along one `line`, which is that of the first file to have any.
    """

    folder: Path = field(default=Path(), compare=False)
    contents: dict[Path, bytes] = field(default_factory=dict, compare=False)
    readings: dict[str, Reading] = field(default_factory=dict, compare=False)
    fresh: list[Reading] = field(default_factory=list, compare=False)
    kept: frozenset[str] = field(default=frozenset(), compare=False)
    line: Array | None = field(default=None, compare=False)


_CURRENT: ContextVar[Attached | None] = ContextVar("attached", default=None)


@contextmanager
def attaching(start: Attached | None = None) -> Iterator[Attached]:
    """Files read within are added to a copy of `start`, or else of whatever is being added to already."""
    start = start or _CURRENT.get() or Attached()
    token = _CURRENT.set(attached := replace(start, contents=dict(start.contents), fresh=[]))
    try:
        yield attached
    finally:
        _CURRENT.reset(token)


def read_points(given: Mapping[str, Any], grid: bool = False) -> Points:
    """The points of a `file`, from the columns that are named with it, or else the only ones possible."""
    attached, name = _CURRENT.get() or Attached(), given["file"]
    path = attached.folder / name.replace("\\", "/")
    try:
        if name not in attached.kept or path not in attached.contents:
            attached.contents[path] = read_bytes(path, limits.PROBLEM_BYTES)
        if attached.contents[path].startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
            raise InputError("this is a workbook; save its sheet as CSV")
        attached.fresh.append(_reading(_text(attached.contents[path]), given, grid, attached))
    except InputError as error:
        hint = (
            "" if path.suffix or path.is_file() else "; expected a list of points, or the name of a CSV file"
        )
        raise InputError(f"'{name}': {error}{hint}") from None
    return attached.fresh[-1].points


def _text(content: bytes) -> str:
    """If it isn't Unicode, in the code page that makes the most known words of its first rows."""
    texts = [decode_names(content)]
    if not texts[0].isascii() and b"\0" not in content and texts[0].encode() not in content:
        for page in _CODE_PAGES:
            with suppress(UnicodeError):
                texts.append(content.decode(page))
    return max(texts, key=lambda text: known_words(text[:1000]))


def _reading(text: str, given: Mapping[str, Any], grid: bool, attached: Attached) -> Reading:
    names = {key: given[key] for key in ("x", "east", "north", "y", "u") if key in given}
    sheet = sheet_of(text, [name for name in names.values() if isinstance(name, str)])
    columns = Columns(given["file"], sheet, grid)
    chosen = columns.named(names) if names else columns.evident()
    across = [at for key, at in chosen.items() if key not in ("y", "u")]
    points = np.array(sheet.values(across, chosen["y"], [chosen["u"]] if grid else []))
    cautions = [f"{doubt}. Its numbers were taken as they stand" for doubt in columns.doubts(chosen)]
    remarks = [f"Line {line} is a total, and was left out." for line in sheet.sums]
    remarks += [] if names else columns.unknown(chosen)
    if "east" in chosen:
        points, remark = _along_the_line(points, grid, attached)
        remarks.append(remark)
    elif station := sheet.station(chosen["x"]):
        x = points[sheet.cells(chosen["x"]).index(station), 0]
        remarks.append(f"Station {station} is x = {x:.12g}.")
    cautions += _oddities(points, columns, chosen)
    if not grid:
        points = points[np.append(True, np.diff(points, axis=0).any(axis=1))]
        if length := given.get("smooth"):
            points, moved = traverse.evened(points, length)
            remarks.append(f"It was evened out over {length:g}, which moved it by up to {moved:.2g}.")
        elif "smooth" not in given and (cell := traverse.raster_cell(points)):
            cautions.append(
                f"it climbs in steps about {cell:.3g} long, and each may fail as a local slip. If they are a "
                f"raster's cells, even them out: {columns.form(chosen, smooth=float(f'{2 * cell:.3g}'))}"
            )
    return Reading(
        dict(given),
        tuple(map(tuple, points.tolist())),
        " ".join([_sources(columns, chosen), *remarks]),
        columns.had_choice(chosen) or bool(remarks),
        tuple(cautions),
        tuple(filter(None, columns.length_units(chosen))),
        columns.pressure_unit(chosen),
        "" if names else columns.remedy(chosen),
    )


def _oddities(points: Array, columns: Columns, chosen: Chosen) -> Iterator[str]:
    """What the numbers themselves suggest, though they may be meant."""
    (x, y), (width, height) = np.abs(points[:, :2]).min(axis=0), np.ptp(points[:, :2], axis=0)
    if y > max(_HIGHEST, 100 * width):
        yield f"its levels, such as {points[0, 1]:.12g}, look like northings"
    elif "x" in chosen and columns.heading(chosen["x"]).role in ("x", "y") and x > max(_HIGHEST, 100 * width):
        yield f"its distances, such as {points[0, 0]:.12g}, look like map coordinates; name east and north"
    if height > _TALLEST * width > 0:
        yield f"it is {width:.3g} wide and {height:.3g} high, so its distances may be in another unit"
    sheet = columns.sheet
    # pandas heads its columns so.
    numbered = not sheet.headings and sheet.data[0][1] == ["0", "1"] and len(points) > 2
    if numbered and (points[1, 0] == 0 or all("." in cell for cell in sheet.cells(1)[1:])):
        yield f"line {sheet.line} was read as the point (0, 1); remove it if it numbers the columns"


def _sources(columns: Columns, chosen: Chosen) -> str:
    sources = ", ".join(f"{key} from {columns.name(at)}" for key, at in chosen.items())
    spare = ", ".join(map(columns.name, columns.spare(chosen)))
    return f"was read from '{columns.file}': {sources}{f'; and nothing from {spare}' if spare else ''}."


def _along_the_line(points: Array, grid: bool, attached: Attached) -> tuple[Array, str]:
    """With a distance in place of each pair of map coordinates, and the words for that."""
    if attached.line is None:
        attached.line = traverse.plan_line(points[:, :2], ordered=not grid)
    along, off = traverse.distances(points[:, :2], attached.line)
    start, *bends, end = (f"({east:.12g}, {north:.12g})" for east, north in attached.line)
    return np.column_stack([along, points[:, 2:]]), (
        f"x is the distance along the line from {start} to {end}"
        + f", which bends at {', '.join(bends)}" * bool(bends)
        + f", and the points are up to {round(off, 3):.3g} off that line" * bool(round(off, 3))
        + "."
    )
