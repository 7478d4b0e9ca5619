"""Rows that are pasted from a spreadsheet are read as those of a CSV file are."""

import re

from fela.base import limits
from fela.base.errors import InputError
from fela.problem.csv.columns import Chosen, ColumnFinder
from fela.problem.csv.spreadsheet import Sheet, sheet_of
from fela.problem.text.formulas import is_formula

_MARKED = re.compile(r"\d[,+]\d")
_REMEDY = "If the numbers are right, paste them alone and in order"
_TABS = "with formulas, every row needs its cells parted by tabs"


class _PastedColumns(ColumnFinder):
    """A problem file can name a file's columns to settle a doubt, but nothing names pasted ones."""

    def remedy(self, chosen: Chosen) -> str:
        return _REMEDY

    def _doubt(self, cause: str) -> InputError:
        return InputError(f"{cause}{'.' * (not cause.endswith('?'))} {_REMEDY}", line=self.sheet.line)


def pasted(text: str, columns: int) -> list[list[float | str]]:
    """Read rows of x and y, or with three `columns` of x, y and u. Between tabs, a cell may be a formula."""
    if type(columns) is not int or columns not in (2, 3):
        raise InputError("rows of 2 or 3 numbers can be pasted")
    if len(text) > limits.PROBLEM_BYTES:
        raise InputError(f"{len(text):,} characters is over the limit of {limits.PROBLEM_BYTES:,}")
    rows = [line.split("\t") for line in text.lstrip("\N{BYTE ORDER MARK}").splitlines()]
    formulas = {
        (line, at): cell.strip()
        for line, cells in enumerate(rows, 1)
        for at, cell in enumerate(cells)
        if len(cells) > 1 and is_formula(cell.strip())
    }
    for line, at in formulas:
        rows[line - 1][at] = "0"
    marked = None
    try:
        sheet = sheet_of("\n".join(map("\t".join, rows)))
        # A doubt over commas or stations is about the whole sheet, and the first row with one shows it.
        marked = next(
            (line for line, cells in sheet.data if any(map(_MARKED.search, cells))), sheet.data[0][0]
        )
        _check_rows(sheet, columns, {line for line, _ in formulas})
        x, y, *others = order = list(_PastedColumns("", sheet, grid=columns == 3).evident().values())
        values = sheet.values([x], y, others)
    except InputError as error:
        # An error's own line would be taken for one of the problem file.
        row = error.faults[0].line or marked
        place = f"row {row} of what was pasted" if row else "what was pasted"
        raise InputError(f"{place}: {error.faults[0].cause}") from None
    return [
        [formulas.get((line, at), number) for at, number in zip(order, numbers, strict=True)]
        for (line, _), numbers in zip(sheet.data, values, strict=True)
    ]


def _check_rows(sheet: Sheet, columns: int, with_formulas: set[int]) -> None:
    """A file may have columns and rows to spare, since the report says how it was read. These may not."""
    headings = [(sheet.line, [each.name for each in sheet.headings])] if sheet.headings else []
    for line, cells in sheet.titles + headings + sheet.footnotes:
        if line in with_formulas or any(is_formula(cell) and cell.strip("= ") for cell in cells):
            raise InputError(_TABS, line=line)
    if with_formulas and sheet.separator != "\t":
        raise InputError(_TABS, line=min(with_formulas))
    measured = sheet.measured()
    if len(measured) != columns:
        spare = measured[columns:] or measured
        line = next(line for line, cells in sheet.data if any("".join(cells[at : at + 1]) for at in spare))
        raise InputError(f"expected {columns} columns of numbers, and found {len(measured)}", line=line)
