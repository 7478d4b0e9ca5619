"""What a study gives back."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fela.app.studies.folder import FORMAT
from fela.app.studies.outcome import FAILED
from fela.app.studies.table import Row
from fela.base.version import __version__

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# It draws a study on some axes, or with None on a new figure, and gives the axes.
Chart = Callable[["Axes | None"], "Axes"]


@dataclass(frozen=True)
class Study:
    """A finished study. `rows` are those of the CSV file `table`, each a dict with None for an empty cell."""

    rows: tuple[dict[str, Any], ...] = field(repr=False)
    table: Path
    plot: Path | None
    warnings: tuple[str, ...]
    _text: str = field(repr=False)
    _chart: Chart = field(repr=False, compare=False)

    def draw(self, ax: "Axes") -> "Axes":
        """Draw the chart of the file `plot` on Matplotlib axes, and give them back."""
        from fela.results.figures.callers_axes import require_axes

        return self._chart(require_axes(ax, "ax"))

    def to_dict(self) -> dict[str, Any]:
        """The study as plain data, as `--json` prints it."""
        return {
            "format": FORMAT,
            "version": __version__,
            "table": str(self.table),
            "plot": self.plot and str(self.plot),
            "rows": list(self.rows),
            "warnings": list(self.warnings),
        }

    def __str__(self) -> str:
        return "\n".join([self._text, *(f"Warning: {warning}" for warning in self.warnings)])


def case_warnings(rows: Sequence[Row]) -> list[str]:
    """The warnings that count the failed and the warned cases, which only the CSV file tells in full."""
    failed = sum(row["status"] == FAILED for row in rows)
    warned = [row["warnings"] for row in rows if row["warnings"]]
    found = [f"{failed:,} of {len(rows):,} cases failed."] if failed else []
    if warned:
        found.append(
            f"The CSV file has warnings on {len(warned):,} of {len(rows):,} cases, first: {warned[0]}"
        )
    return found
