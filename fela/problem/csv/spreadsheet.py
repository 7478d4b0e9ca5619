"""A CSV file, as people and spreadsheets save it, is split into titles, headings and numbers."""

import csv
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain

from fela.base.errors import InputError
from fela.problem.csv.headings import Heading, is_extreme, is_sum

Row = tuple[int, list[str]]

# Of two that split a file equally well, the earlier is meant.
SEPARATORS = "\t", ";", "|", ",", " "
NUMBER = re.compile(r"[-+]?(\d[\d.,]*|[.,]\d+)([eE][-+]?\d+)?")
_STATION = re.compile(r"(?i)(?:(?:sta|ch|pk|km|k)\.? ?)?(-?)(\d+) ?\+ ?(\d+)([.,]\d*)?")
_ERROR = re.compile(r"#([A-ZÄÖÜ/0]+[!?]|N/?[AVBD])")
# What rasters hold where they have no level.
NO_DATA = -999, -999.25, -9999, -99999, -32767, -32768
# A quotation that is still open after so many lines was never one.
_LONGEST_NOTE = 20


@dataclass(frozen=True)
class Sheet:
    """A sheet is a file's rows, sorted by what they are.

    `line` is that of the `headings`, or else of the first point, and `sums` are the lines of totals. `titles`
    are the other rows above the points, and `footnotes` those below them.
    """

    separator: str
    titles: list[Row]
    line: int
    headings: list[Heading]
    data: list[Row]
    sums: list[int]
    footnotes: list[Row]

    def cells(self, column: int) -> list[str]:
        return [cells[column] for _, cells in self.data if column < len(cells) and cells[column]]

    def measured(self) -> list[int]:
        """The columns that have numbers, even if only some, or rough, or with a unit after them."""
        return [
            at
            for at in range(max(len(cells) for _, cells in self.data))
            if any(_is_number(re.sub(r"^[<>~≈] ?| ?(m|ft) ?[A-Z]*$", "", cell)) for cell in self.cells(at))
        ]

    def station(self, column: int) -> str:
        """The last cell of a column that is written like 1+25.00, if any is."""
        return next(filter(_STATION.fullmatch, self.cells(column)[::-1]), "")

    def values(self, across: Sequence[int], up: int, others: Sequence[int] = ()) -> list[tuple[float, ...]]:
        """The numbers in these columns, in this order."""
        columns = [*across, up, *others]
        for line, cells in self.data:
            for column in columns:
                cell = cells[column] if column < len(cells) else ""
                if not (_is_number(cell) if column in across else NUMBER.fullmatch(cell)):
                    found = repr(cell[:40]) if cell else "nothing"
                    raise InputError(
                        f"expected a number in column {column + 1}, and found {found}", line=line
                    )
        texts = [_without_stations(self.cells(column)) for column in columns]
        number = number_reader([*chain(*texts)], texts[len(across)], self.separator)
        values = []
        for (line, _), *cells in zip(self.data, *texts, strict=True):
            try:
                values.append(tuple(map(number, cells)))
            except ValueError:
                raise InputError("its decimal mark isn't that of the other lines", line=line) from None
            gaps = [each for each in values[-1][len(across) :] if each in NO_DATA]
            if gaps := gaps + [each for each in values[-1] if abs(each) >= 1e30]:
                raise InputError(f"{gaps[0]:g} marks a gap in the data; remove that row", line=line)
        return values


def sheet_of(text: str, names: Sequence[str] = ()) -> Sheet:
    """Split a file's text. The row of headings is the one with these `names`, if there is one."""
    separator, rows = _rows(text)
    line, heading = _heading(rows, names, separator) or (0, [])
    body = [row for row in rows if row[0] > line and row[1] != heading and not _is_comment(row[1])]
    first = next((at for at, (_, cells) in enumerate(body) if _is_point(cells)), None)
    if first is None:
        raise InputError("has no row with two numbers, for x and y")
    columns = _numbers(body[first][1])
    while first and _nearly_a_point(body[first - 1][1], columns):
        first -= 1
    data, sums = _without_footing(body[first:], columns)
    under = [cells for _, cells in body[:first] if len(cells) > 1]
    headings = [
        Heading(" ".join(name.split()), " ".join(chain(*(cells[at : at + 1] for cells in under))).strip())
        for at, name in enumerate(heading)
    ]
    for number, cells in data if heading else ():
        if _numbers(cells[len(heading) :]):
            raise InputError(
                f"has more numbers than line {line} has headings; is a comma standing for a decimal point?",
                line=number,
            )
    titles = [row for row in rows if row[0] < data[0][0] and row[0] != line]
    if heading and (early := [at for at, it in titles if _numbers(it) == columns and not _is_comment(it)]):
        raise InputError(f"looks like a point, but is above the headings on line {line}", line=early[0])
    footnotes = [row for row in rows if row[0] > data[-1][0] and row[0] not in sums]
    return Sheet(separator, titles, line or data[0][0], headings, data, sums, footnotes)


def headed(name: str, headings: Sequence[str]) -> list[int]:
    """The columns that best answer to a name: as spelt, in any case and spacing, or without their unit."""

    def loose(text: str) -> str:
        return "".join(unicodedata.normalize("NFKC", text).casefold().split())

    exact = [at for at, it in enumerate(headings) if it == name]
    alike = [at for at, it in enumerate(headings) if loose(it) == loose(name)]
    bare = [at for at, it in enumerate(headings) if loose(re.sub(r"[(\[].*", "", it)) == loose(name)]
    return exact or alike or bare


def _rows(text: str) -> tuple[str, list[Row]]:
    """Give the separator that splits the text best, and the rows that it makes."""
    lines = re.sub("[−‐‒–]", "-", unicodedata.normalize("NFKC", text)).replace("\x1a", "").splitlines()
    separator, rows = max(((it, list(split(lines, it))) for it in SEPARATORS), key=lambda it: _fit(it[1]))
    for line, cells in rows:
        if len(_numbers(cells)) < 2 and (error := next(filter(_ERROR.fullmatch, cells), None)):
            raise InputError(f"has the spreadsheet's error {error} in place of a number", line=line)
        if hidden := [it for cell in cells for it in cell.split("\n")[1:] if _is_point(it.split(separator))]:
            raise InputError(f"its quotation mark takes in the next row, {hidden[0][:40]!r}", line=line)
    return separator, rows


def split(lines: list[str], separator: str) -> Iterator[Row]:
    if separator == " ":
        # A unit in brackets belongs to the word before it.
        unit = re.compile(r"\s+([(\[][^()[\]]*[)\]])")
        lines = [
            unit.sub(lambda it: "\xa0" + "\xa0".join(it[1].split()), " ".join(it.split())) for it in lines
        ]
    at = 0
    while at < len(lines):
        try:
            cells, count = _record(lines[at : at + _LONGEST_NOTE], separator)
        except csv.Error as error:
            raise InputError(f"isn't CSV text ({error})", line=at + 1) from None
        # Spaces and apostrophes group thousands, and a leading apostrophe marks a number kept as text.
        cells = [re.sub(r"(?<=\d)[ '’](?=\d{3}\b)|^'", "", it if "\n" in it else it.strip()) for it in cells]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield at + 1, cells
        at += count


def _record(lines: list[str], separator: str) -> tuple[list[str], int]:
    """The cells of the first row, and how many lines it takes: a quoted cell may have line breaks."""
    with suppress(csv.Error):
        reader = csv.reader(
            (f"{it}\n" for it in lines), delimiter=separator, skipinitialspace=True, strict=True
        )
        return next(reader), reader.line_num
    return next(csv.reader(lines[:1], delimiter=separator, skipinitialspace=True), []), 1


def _is_number(cell: str) -> bool:
    return bool(NUMBER.fullmatch(cell) or _STATION.fullmatch(cell))


def _numbers(cells: list[str]) -> list[int]:
    return [column for column, cell in enumerate(cells) if _is_number(cell)]


def _is_comment(cells: list[str]) -> bool:
    return cells[0].startswith("#") and not _ERROR.fullmatch(cells[0])


def _is_point(cells: list[str]) -> bool:
    return len(_numbers(cells)) > 1 and not _is_comment(cells)


def _fit(rows: list[Row]) -> tuple[int, int]:
    """Score a split by its rows with numbers in the same two columns, and then by its few mixed cells."""
    data = [cells for _, cells in rows if _is_point(cells)]
    alike = Counter(tuple(_numbers(cells)[:2]) for cells in data)
    return max(alike.values(), default=0), -sum(
        bool(re.search(r"\d[ ;|\t]+[-\d]|\d,$", cell)) for cells in data for cell in cells
    )


def _nearly_a_point(cells: list[str], columns: Sequence[int]) -> bool:
    """Such a row is a faulty point, and no title or footnote."""
    found = [
        cell for at, cell in enumerate(cells) if at in columns and re.match(r"[-+(~≈<>]* ?[.,]?\d", cell)
    ]
    return len(found) > 1 or any(map(_is_number, found))


def _heading(rows: list[Row], names: Sequence[str], separator: str) -> Row | None:
    """The row that names the columns. It may be a comment, but no title, whatever words a title has."""
    points = [row for row in rows if _is_point(row[1])]
    if not points:
        return None
    widest = max(len(cells) for _, cells in points)
    texts, comments = [], set()
    for line, cells in rows:
        if line >= points[-1][0]:
            break
        if _is_comment(cells):
            comments.add(line)
            if cells[0] != "#" or len(cells) > widest:
                cells = [*filter(None, [cells[0].lstrip("# ")]), *cells[1:]]
        if names and all(headed(name, cells) for name in names):
            return line, cells
        # Words that spaces part are in line with their columns only if there are no more of them.
        aligned = separator != " " or len(cells) <= widest
        if len(cells) > 1 and aligned and not _nearly_a_point(cells, range(len(cells))):
            texts.append((line, cells))
    known = [row for row in texts if sum(Heading(it).role not in ("", "label", "aside") for it in row[1]) > 1]
    known = [row for row in known if row[0] not in comments or row[0] < points[0][0]]
    if known:
        # A title may have the same words, so it is the last such row before the points.
        start = next(line for line, _ in points if line > known[0][0])
        return max((row for row in known if row[0] < start), key=lambda it: (it[0] not in comments, it[0]))
    start, last = points[0][0], _numbers(points[0][1])[-1]
    above = [row for row in texts if row[0] < start and row[0] not in comments and len(row[1]) > last]
    worded = [row for row in above if any(Heading(cell).words for cell in row[1])]
    return (worded or above)[-1] if above else None


def _without_footing(rows: list[Row], columns: list[int]) -> tuple[list[Row], list[int]]:
    """The rows of points, and the lines of any totals under them."""
    data, sums = list(rows), []
    while data:
        line, cells = data[-1]
        if any(map(is_sum, cells)):
            sums.append(line)
        elif _numbers(cells) or _nearly_a_point(cells, columns):
            break
        data.pop()
    if not data:
        raise InputError("has only totals, and no points")
    for line, (label, *_) in data:
        if label[:1].isalpha() and (is_sum(label) or (line == data[-1][0] and is_extreme(label))):
            raise InputError(f"is {label!r} a point? Remove the row, or rename it", line=line)
    return data, sums[::-1]


def _without_stations(cells: list[str]) -> list[str]:
    """1+25 is 125, and 1+025 is 1,025: the digits after the plus show how long a station is."""
    found = [_STATION.fullmatch(cell) for cell in cells]
    widths = {len(it[3]): it[0] for it in found if it}
    if any(it and int(it[2]) for it in found) and set(widths) not in ({2}, {3}):
        raise InputError(
            f"a station, as in {' and '.join(widths.values())}, could be 100 or 1,000 long; write them all "
            "like 1+25, or all like 1+025"
        )
    return ["".join(it.groups("")) if it else cell for it, cell in zip(found, cells, strict=True)]


def number_reader(cells: list[str], up: list[str], separator: str) -> Callable[[str], float]:
    """Give the function that reads numbers, once the whole file has shown which mark is its decimal one."""

    def grouped(cell: str, mark: str) -> bool:
        return re.fullmatch(rf"[-+]?[1-9]\d{{0,2}}([{mark}]\d{{3}})+", cell) is not None

    marks = [(cell, max(".,", key=cell.rfind)) for cell in cells if "." in cell or "," in cell]
    decimal = next((mark for cell, mark in marks if not grouped(cell, mark)), None)
    if decimal is None and separator != ";" and (unsure := [cell for cell, mark in marks if mark == ","]):
        raise InputError(
            f"the comma in {unsure[0]} could mark decimals or thousands; use a point for decimals"
        )
    decimal = decimal or ("," if any(mark == "," for _, mark in marks) else ".")
    thousands = "," if decimal == "." else "."
    if (
        up
        and all(grouped(cell, thousands) or not cell.strip("-0") for cell in up)
        and thousands in "".join(up)
    ):
        raise InputError(f"the levels, such as {max(up, key=len)}, could have decimals or thousands")

    def number(cell: str) -> float:
        if thousands in cell and not grouped(cell.partition(decimal)[0], thousands):
            raise ValueError(cell)
        return float(cell.replace(thousands, "").replace(decimal, "."))

    return number
