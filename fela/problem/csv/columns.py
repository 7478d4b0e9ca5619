"""Headings tell which of a sheet's columns are the points. Where they leave doubt, the user must."""

import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fela.base.errors import InputError, suggestion
from fela.problem.csv import units
from fela.problem.csv.headings import Heading, Role, speaks_of_depth
from fela.problem.csv.spreadsheet import Sheet, headed

# The column, from 0, of each of x or east and north; y; and for a grid, u.
Chosen = dict[str, int]

_ACROSS, _UP, _MAP = ("x", "distance", "station"), ("y", "level"), ("east", "north")
_NO_PRESSURE = re.compile(
    r"\b(excess|effective|heads?|suction|stress|abs|absolute)\b|過剰|水頭|Δ\s*[up]|\bp['′’]", re.IGNORECASE
)
_NO_LEVEL = re.compile(r"(?i)\d|^(null|nan|n/?a|no ?data|none|-+)$")
_WHOLE_PRESSURE = (
    "the columns must be x, the level y and the whole pore pressure u, which is no head or level"
)
# A distance is that between map coordinates if they agree to this share of the line's length.
_AGREED = 0.02


@dataclass(frozen=True)
class ColumnFinder:
    """This chooses among the columns of a `file`, which holds a line, or a `grid` of pressures."""

    file: str
    sheet: Sheet
    grid: bool

    def named(self, names: Mapping[str, str | int]) -> Chosen:
        chosen = {key: self._find(key, name) for key, name in names.items()}
        if len(set(chosen.values())) < len(chosen):
            raise InputError(f"one column is named twice, among {', '.join(chosen)}")
        return chosen

    def evident(self) -> Chosen:
        """Choose the only columns that could be meant."""
        keys = "xyu" if self.grid else "xy"
        if len(self._measured) < len(keys):
            raise InputError("has no row with three numbers, for x, y and pore pressure")
        if self.sheet.headings:
            chosen = self._by_heading()
        elif len(self._measured) > len(keys):
            raise self._doubt(
                f"has more than {'three' if self.grid else 'two'} numbers in a row, and no headings"
            )
        else:
            chosen = dict(zip(keys, self._measured, strict=True))
        if doubt := next(self.doubts(chosen), None):
            raise InputError(f"{doubt}. {self.remedy(chosen)}", line=self.sheet.line)
        return chosen

    def doubts(self, chosen: Chosen) -> Iterator[str]:
        """Say why these columns may not hold what they are taken for."""
        up = self.heading(chosen["y"])
        if up.role == "depth" or up.words == ["d"]:
            yield (
                f"{self.name(chosen['y'])} says depth, and y is a level" + f": {_WHOLE_PRESSURE}" * self.grid
            )
        # A title counts where the heading says no more than a letter does.
        elif speaks_of_depth(self._titles) and (up.role != "level" or len("".join(up.words)) < 2):
            yield "a title or footnote speaks of depth, and y is a level"
        stated = self.length_units(chosen)
        if len({unit or "m" for unit in stated}) > 1 and set(stated) != {"", "ft"}:
            named = " and ".join(self.name(at) for key, at in chosen.items() if key != "u")
            yield f"{named} aren't in one unit, and fela converts nothing"
        if "u" in chosen:
            own = self.heading(chosen["u"])
            found = _NO_PRESSURE.search(str(own) or self._titles) or re.search("(?i)excess", self._titles)
            if found or own.length_unit:
                yield f"'{found[0] if found else own}' suggests something else, but {_WHOLE_PRESSURE}"
        if "x" in chosen and self.sheet.headings:
            yield from self._doubts_of_distance(chosen["x"], chosen["y"])
        if not self.sheet.headings and not self._titles_in_order():
            yield "the words above the numbers don't look like a distance and then a level"

    def length_units(self, chosen: Chosen) -> list[str]:
        """What each column but the pressure says that it is in, or else a title does."""
        said = re.findall(r"(?i)(?:\bunits?\W+|\bin )(\w+)", self._titles)
        # Above headings, a title's (km 12) is more likely a place.
        said += re.findall(r"[(\[](ft|feet)" if self.sheet.headings else r"[(\[](\w+)", self._titles)
        for at, heading in enumerate(self.sheet.headings):
            said += self.sheet.cells(at)[:1] if heading.words in (["unit"], ["units"]) else []
        titled = units.lengths(" ".join(said))
        own = [self.heading(at).length_unit for key, at in chosen.items() if key != "u"]
        return own if any(own) or not titled else titled

    def pressure_unit(self, chosen: Chosen) -> str:
        said = [str(self.heading(chosen["u"])), self._titles] if "u" in chosen else []
        return next((unit for text in said for unit in units.pressures(text)), "")

    def unknown(self, chosen: Chosen) -> list[str]:
        """Sentences on how the columns were taken whose headings say nothing that fela knows."""
        meanings = {"x": "a distance", "y": "a level, which runs up, and no depth"}
        return [
            f"{self.name(at)} was taken for {meanings[key]}."
            for key, at in chosen.items()
            if key in meanings and self.sheet.headings and self._role(at) in ("", "label")
        ]

    def had_choice(self, chosen: Chosen) -> bool:
        """Whether there were other columns, or these are in another order or not clearly headed."""
        levels = {at for at, it in enumerate(self.sheet.headings) if it.role == "level"}
        if list(chosen.values()) != self._measured or levels - {chosen["y"]}:
            return True
        return bool(self.sheet.headings) and not self._clear(chosen)

    def heading(self, column: int) -> Heading:
        return self.sheet.headings[column] if column < len(self.sheet.headings) else Heading("")

    def name(self, column: int) -> str:
        return f"'{self.heading(column)}'" if self.heading(column).name else f"column {column + 1}"

    def spare(self, chosen: Chosen) -> list[int]:
        return [at for at in self._measured if at not in chosen.values()]

    def remedy(self, chosen: Chosen) -> str:
        named = self.form(chosen)
        return f"Mend the file; or, if its numbers are right as they stand, name the columns: {named}"

    def form(self, chosen: Mapping[str, int | None], **more: float) -> str:
        """Write the columns as a problem file would name them, with dots where only the user can tell."""
        names = [it.name for it in self.sheet.headings]
        entries: dict[str, str | float] = {"file": self.file}
        for key, at in chosen.items():
            name = "..." if at is None else self.heading(at).name
            entries[key] = name if at is None or (name and names.count(name) == 1) else at + 1
        return (
            "{ "
            + ", ".join(
                f"{key} = {json.dumps(it, ensure_ascii=False)}" for key, it in (entries | more).items()
            )
            + " }"
        )

    @cached_property
    def _measured(self) -> list[int]:
        """A column of levels counts even if none of its cells can be read."""
        levels = [
            at
            for at, it in enumerate(self.sheet.headings)
            if it.role == "level" and any(map(_NO_LEVEL.search, self.sheet.cells(at)))
        ]
        return sorted({*self.sheet.measured(), *levels})

    @cached_property
    def _titles(self) -> str:
        """Their words, and those of the footnotes."""
        rows = self.sheet.titles + self.sheet.footnotes
        return " ".join(" ".join(cell for _, cells in rows for cell in cells).split())

    def _doubts_of_distance(self, x: int, y: int) -> Iterator[str]:
        if self._role(x) in ("station", "") and self._counts(x):
            yield f"{self.name(x)} counts in ones, so it may number the pegs"
        if "estaca" in self.heading(x).words:
            yield "an estaca may be 20 long, and 1+05 would be read as 105"
        if not self._role(x) and not self.grid:
            run, rise = np.diff(self.sheet.values([x], y), axis=0).T
            if abs(rise.sum()) > max(np.abs(run).sum(), 0.99 * np.abs(rise).sum()):
                yield f"the line is higher than it is wide, so {self.name(x)} may be the level"

    def _titles_in_order(self) -> bool:
        """Headings that are out of line with their columns are among the titles."""
        words = " ".join(self.sheet.titles[-1][1]) if self.sheet.titles else ""
        roles = [Heading(word).role for word in re.split(r"[\s,;|]+", words)]
        placed = [role for role in roles if role in (*_ACROSS, *_UP, *_MAP)]
        return len(placed) < 2 or (placed[0] in _ACROSS and not {*placed} & {*_MAP})

    def _find(self, key: str, name: str | int) -> int:
        if isinstance(name, int):
            if name > (count := max(len(cells) for _, cells in self.sheet.data)):
                raise InputError(
                    f"there is no column {name}, since it has {count}; a heading needs quotes", key=key
                )
            return name - 1
        names = [it.name for it in self.sheet.headings]
        if not names:
            raise InputError(f"no row of headings has '{name}'; give the column's number, from 1", key=key)
        if not (found := headed(name, names)):
            raise InputError(f"no column is headed '{name}'; {suggestion(name, names)}", key=key)
        if len(found) > 1:
            numbers = " or ".join(str(at + 1) for at in found)
            raise InputError(f"more than one column is headed '{name}'; give its number, {numbers}", key=key)
        return found[0]

    def _counts(self, column: int) -> bool:
        """Whether it goes up mostly in ones, with no unit. Some pegs may have been left out."""
        cells = self.sheet.cells(column)
        if len(cells) < 2 or self.heading(column).length_unit or not all(map(str.isdecimal, cells)):
            return False
        # Distances start from 0, but so do the rows of a table that has no heading for their numbers.
        numbered = cells[0] != "0" or not self.heading(column).name
        return numbered and bool(np.mean(np.diff([*map(float, cells)]) == 1) >= 0.5)

    def _constant(self, column: int) -> bool:
        return len(set(self.sheet.cells(column))) == 1

    def _role(self, column: int) -> Role:
        heading, cells = self.heading(column), self.sheet.cells(column)
        terse = heading.words in ([], ["n"], ["p"], ["unnamed"]) and len(self._measured) > 2 + self.grid
        if terse and cells in ([str(start + at) for at in range(len(cells))] for start in (0, 1)):
            return "label"
        if heading.role == "label" and any(re.fullmatch(r"-?\d*[.,]\d*[1-9]\d*", cell) for cell in cells):
            return ""
        return heading.role

    def _having(self, *roles: str) -> list[int]:
        return [at for at in self._measured if self._role(at) in roles]

    def _clear(self, chosen: Chosen) -> bool:
        return "x" in chosen and self._role(chosen["x"]) in _ACROSS and self._role(chosen["y"]) in _UP

    def _by_heading(self) -> Chosen:
        left, pressure = list(self._measured), {}
        if self.grid:
            found = self._having("pressure")
            if len(found) != 1 or not self.heading(found[0]).plain:
                raise self._doubt(f"no one column is headed u, and {_WHOLE_PRESSURE}")
            pressure = {"u": found[0]}
            left = [at for at in left if at != found[0] and "head" not in self.heading(at).words]
        if len(left) != 2:
            return self._among_many(left) | pressure
        first, second = map(self._role, left)
        if first in _UP and second in _ACROSS:
            left.reverse()
        elif first not in (*_ACROSS, "y", "") or second not in (*_UP, "depth", "label", ""):
            raise self._doubt(
                f"{' and '.join(map(self.name, left))} don't look like a distance and then a level"
            )
        elif first == "y" and second != "level":
            raise self._doubt(f"{self.name(left[0])} could be the distance or the level")
        return dict(zip("xy", left, strict=True)) | pressure

    def _among_many(self, columns: list[int]) -> Chosen:
        """Each of the other columns must be known to be something else."""
        if depths := self._having("depth"):
            raise self._doubt(f"{self.name(depths[0])} says depth, so the levels may have to be worked out")
        across, up = self._candidates()
        for found, what in ((up, "the level"), (across, "the distance along the section")):
            if len(found) > 1:
                raise self._doubt(f"either of {' and '.join(map(self.name, found))} could be {what}")
            if not found:
                raise self._doubt(f"no heading says which column is {what}")
        (x,), (y,), mapped = across, up, self._having(*_MAP)
        # Beside a Y, any other measure may be the level; and beside one map coordinate, X or Y is the other.
        harmless = ["label", *_ACROSS, *_UP, *["aside"] * (self._role(y) != "y")]
        harmless += _MAP if len(mapped) == 2 or not self._having("x", "y") else ()
        for at in columns:
            if at not in (x, y) and self._role(at) not in harmless:
                raise self._doubt(f"{self.name(at)} could be meant, in place of {self.name(y)}")
            if at in (x, y) and not self.heading(at).plain and len({*columns} - {*self._having("label")}) > 2:
                raise self._doubt(f"is {self.name(at)} meant?")
        if (
            mapped
            and self._role(x) == "station"
            and not (self.sheet.station(x) or self._runs_along(x, mapped))
        ):
            raise self._doubt(f"{self.name(x)} may number the pegs, and be no distance")
        return {"x": x, "y": y}

    def _candidates(self) -> tuple[list[int], list[int]]:
        """The columns that could be the distance, and those that could be the level."""
        x, y, levels = self._having("x"), self._having("y"), self._having("level")
        # A cross-section's own chainage is the same in each row, and so is a drawing's third coordinate.
        along = [at for at in self._having("distance", "station") if not self._constant(at)]
        if len(y) == len(levels) == 1:
            level = self.heading(levels[0])
            if len(x) == len(along) == 1 and self._runs_along(along[0], x + y):
                return along, levels
            if self._constant(y[0]) and not self._constant(levels[0]) and level.plain:
                y = []
            elif level.words == ["z"] and not "".join(self.sheet.cells(levels[0])).strip("-0.,"):
                levels = []
        return sorted(x + along), sorted(y + levels)

    def _runs_along(self, column: int, plan: list[int]) -> bool:
        """Whether a column is the distance that these map coordinates cover."""
        values = np.array(self.sheet.values([column, *plan[:-1]], plan[-1]))
        steps, covered = np.abs(np.diff(values[:, 0])), np.linalg.norm(np.diff(values[:, 1:], axis=0), axis=1)
        return bool(np.abs(steps - covered).sum() <= _AGREED * covered.sum())

    def _doubt(self, cause: str) -> InputError:
        """The refusal, with each way to name the columns that their headings suggest."""
        plan = self._having(*_MAP) if len(self._having(*_MAP)) == 2 else self._having("x", "y")
        plan.sort(key=lambda at: self._role(at) in ("y", "north"))
        levels = self._having("level") or self._having("", "depth")[::-1]
        stations = [at for at in self._having("station") if not self._counts(at)]
        across = self._having("distance") or self._having("x") or stations
        mapped = len(plan) == 2 and bool(levels)
        up = plan[1:] if mapped and across == plan[:1] else self._having("level") or self._having("y")
        up = up if mapped or not self._having("") else []
        pressure = {"u": _only(self._having("pressure"))} if self.grid else {}
        ways = self.form({"x": _only(across), "y": _only(up)} | pressure)
        if mapped:
            other = f"; or, only if {self.name(up[0])} is the level, {ways}" if across and up else ""
            on_map: dict[str, int | None] = {"east": plan[0], "north": plan[1], "y": _only(levels)}
            ways = f"{self.form(on_map | pressure)} for map coordinates and a level{other}"
        return InputError(
            f"{cause}{'.' * (not cause.endswith('?'))} Name the columns: {ways}. "
            f"It has numbers in {', '.join(map(self.name, self._measured))}"
            + ", and a column's number will do for its heading"
            * (not self.sheet.headings),
            line=self.sheet.line,
        )


def _only(columns: list[int]) -> int | None:
    return columns[0] if len(columns) == 1 else None
