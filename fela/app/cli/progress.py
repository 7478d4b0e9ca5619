"""What `fela run` shows on standard error while it works."""

from __future__ import annotations

import threading
import time
from typing import TYPE_CHECKING, Self

from rich.console import Console

if TYPE_CHECKING:
    from fela.analysis.refinement.job import Step
    from fela.proof.quantities.findings import Round

# The seconds with nothing shown, at the start and later on, after which a run would seem to have hung.
_FIRST_SILENCE, _LONGEST_SILENCE = 1.2, 2.0


def _bounds_text(lower: float | None, upper: float | None) -> str:
    if lower is None and upper is None:
        return "nothing proved yet"

    from fela.results.text.numbers import DOWN, UP, gap_text, rounded

    low, high = ("?" if end is None else rounded(end, side) for end, side in ((lower, DOWN), (upper, UP)))
    gap = gap_text(lower, upper)
    return f"{low:>9} to {high:<9}" + (f" gap {gap}" if gap else "")


class Progress:
    """A line for each mesh, and a spinner for the step. With no terminal, the step fills each silence."""

    def __init__(self) -> None:
        self._console = Console(stderr=True, highlight=False, soft_wrap=True, markup=False)
        self._doing = "Reading the problem"
        self._spinner, self._done = self._console.status(self._doing), threading.Event()
        self._started = time.monotonic()
        self._due = self._started + _FIRST_SILENCE
        self._watch = threading.Thread(target=self._break_silences, daemon=True)

    def __enter__(self) -> Self:
        self._spinner.start()
        if not self._console.is_terminal:
            self._watch.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._done.set()
        self._spinner.stop()
        if self._watch.is_alive():
            self._watch.join()

    def round(self, row: Round) -> None:
        """Show what is known after a mesh."""
        estimated = row.lower is None and row.upper is None and row.value is not None
        known = f"about {row.value:.5g}" if estimated else _bounds_text(row.lower, row.upper)
        self._say(f"{row.elements:7,} elements  {known}")

    def step(self, step: Step) -> None:
        """Show the step that has just begun."""
        self._doing = f"{step.doing}; {' '.join(_bounds_text(step.lower, step.upper).split())}"
        self._spinner.update(f"{self._doing}. Ctrl-C keeps the best bounds so far.")

    def _say(self, words: str) -> None:
        self._due = time.monotonic() + _LONGEST_SILENCE
        self._console.print(f"{time.monotonic() - self._started:6.1f} s {words}", style="dim")

    def _break_silences(self) -> None:
        while not self._done.wait(self._due - time.monotonic()):
            if time.monotonic() >= self._due:
                self._say(self._doing)
