"""A CSV file's chosen columns become points, with words on how they were read and what is in doubt."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from fela.base import limits
from fela.base.arrays import Array
from fela.base.errors import InputError
from fela.problem.csv import survey_line
from fela.problem.csv.columns import Chosen, ColumnFinder
from fela.problem.csv.headings import known_words
from fela.problem.csv.sources import CsvSources, Points, Reading, current_sources
from fela.problem.csv.spreadsheet import sheet_of
from fela.problem.text.decoding import decode_names, read_bytes
from fela.problem.text.one_folder import may_read

# No ground is higher than this, in metres or in feet.
_HIGHEST = 30_000
# No section lies so many times its own width from the origin of its distances or levels.
_FARTHEST = 100
# No section is so many times as high as it is wide.
_TALLEST = 20
# Besides the Western and Japanese ones, spreadsheets save in these.
_CODE_PAGES = "cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "gbk", "cp950", "cp949"


def read_points(given: Mapping[str, Any], grid: bool = False) -> Points:
    """Read a `file`'s points from the columns that are named with it, or else the only ones possible."""
    return read_file(given["file"], lambda text: _reading(text, given, grid, current_sources()))


def read_file(name: str, read: Callable[[str], Reading]) -> Points:
    """Read a file's text in some way, and keep both among the sources."""
    sources = current_sources()
    path = sources.folder / name.replace("\\", "/")
    try:
        if name not in sources.kept or path not in sources.contents:
            sources.contents[path] = read_bytes(path, limits.PROBLEM_BYTES)
        if sources.contents[path].startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
            raise InputError("this is a workbook; save its sheet as CSV")
        sources.fresh.append(read(_text(sources.contents[path])))
    except InputError as error:
        named = path.suffix or not may_read(path) or path.is_file()
        hint = "" if named else "; expected a list of points, or the name of a CSV file"
        raise InputError(f"'{name}': {error}{hint}") from None
    return sources.fresh[-1].points


def _text(content: bytes) -> str:
    """Decode a file, if it isn't Unicode, in the code page that makes most known words of its first rows."""
    texts = [decode_names(content)]
    if not texts[0].isascii() and b"\0" not in content and texts[0].encode() not in content:
        for page in _CODE_PAGES:
            with suppress(UnicodeError):
                texts.append(content.decode(page))
    return max(texts, key=lambda text: known_words(text[:1000]))


def _reading(text: str, given: Mapping[str, Any], grid: bool, sources: CsvSources) -> Reading:
    names = {key: given[key] for key in ("x", "east", "north", "y", "u") if key in given}
    sheet = sheet_of(text, [name for name in names.values() if isinstance(name, str)])
    columns = ColumnFinder(given["file"], sheet, grid)
    chosen = columns.named(names) if names else columns.evident()
    across = [at for key, at in chosen.items() if key not in ("y", "u")]
    points = np.array(sheet.values(across, chosen["y"], [chosen["u"]] if grid else []))
    cautions = [f"{doubt}. Its numbers were taken as they stand" for doubt in columns.doubts(chosen)]
    remarks = [f"Line {line} is a total, and was left out." for line in sheet.sums]
    remarks += [] if names else columns.unknown(chosen)
    if "east" in chosen:
        points, remark = _along_the_line(points, grid, sources)
        remarks.append(remark)
    elif station := sheet.station(chosen["x"]):
        x = points[sheet.cells(chosen["x"]).index(station), 0]
        remarks.append(f"Station {station} is x = {x:.12g}.")
    cautions += _oddities(points, columns, chosen)
    if not grid:
        points = points[np.append(True, np.diff(points, axis=0).any(axis=1))]
        if length := given.get("smooth"):
            points, moved = survey_line.evened(points, length)
            remarks.append(f"It was evened out over {length:g}, which moved it by up to {moved:.2g}.")
        elif "smooth" not in given:
            cautions += _raster_steps(points, columns, chosen)
    return Reading(
        dict(given),
        tuple(map(tuple, points.tolist())),
        " ".join([_columns_read(columns, chosen), *remarks]),
        columns.had_choice(chosen) or bool(remarks),
        tuple(cautions),
        tuple(filter(None, columns.length_units(chosen))),
        columns.pressure_unit(chosen),
        "" if names else columns.remedy(chosen),
    )


def _raster_steps(points: Array, columns: ColumnFinder, chosen: Chosen) -> Iterator[str]:
    if cell := survey_line.raster_cell(points):
        yield (
            f"it climbs in steps about {cell:.3g} long, and each may fail as a local slip. If they are a "
            f"raster's cells, even them out: {columns.form(chosen, smooth=float(f'{2 * cell:.3g}'))}"
        )


def _oddities(points: Array, columns: ColumnFinder, chosen: Chosen) -> Iterator[str]:
    """Say what the numbers themselves suggest is wrong, though they may be meant."""
    (x, y), (width, height) = np.abs(points[:, :2]).min(axis=0), np.ptp(points[:, :2], axis=0)
    far = max(_HIGHEST, _FARTHEST * width)
    if y > far:
        yield f"its levels, such as {points[0, 1]:.12g}, look like northings"
    elif "x" in chosen and columns.heading(chosen["x"]).role in ("x", "y") and x > far:
        yield f"its distances, such as {points[0, 0]:.12g}, look like map coordinates; name east and north"
    if height > _TALLEST * width > 0:
        yield f"it is {width:.3g} wide and {height:.3g} high, so its distances may be in another unit"
    sheet = columns.sheet
    # pandas heads its columns so.
    numbered = not sheet.headings and sheet.data[0][1] == ["0", "1"] and len(points) > 2
    if numbered and (points[1, 0] == 0 or all("." in cell for cell in sheet.cells(1)[1:])):
        yield f"line {sheet.line} was read as the point (0, 1); remove it if it numbers the columns"


def _columns_read(columns: ColumnFinder, chosen: Chosen) -> str:
    sources = ", ".join(f"{key} from {columns.name(at)}" for key, at in chosen.items())
    spare = ", ".join(map(columns.name, columns.spare(chosen)))
    return f"was read from '{columns.file}': {sources}{f'; and nothing from {spare}' if spare else ''}."


def _along_the_line(points: Array, grid: bool, sources: CsvSources) -> tuple[Array, str]:
    """Put a distance in place of each pair of map coordinates, and give the words for that."""
    if sources.line is None:
        sources.line = survey_line.plan_line(points[:, :2], ordered=not grid)
    along, off = survey_line.distances(points[:, :2], sources.line)
    start, *bends, end = (f"({east:.12g}, {north:.12g})" for east, north in sources.line)
    return np.column_stack([along, points[:, 2:]]), (
        f"x is the distance along the line from {start} to {end}"
        + f", which bends at {', '.join(bends)}" * bool(bends)
        + f", and the points are up to {round(off, 3):.3g} off that line" * bool(round(off, 3))
        + "."
    )
