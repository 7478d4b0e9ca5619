"""Running a study's cases: each is found on disk, or else solved and saved as soon as it ends."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from functools import cached_property, partial
from io import BytesIO
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from fela.analysis.run import analyse
from fela.app.studies import folder
from fela.app.studies.cases import FAILED, Outcome, Reader
from fela.app.studies.cluster import workers_for
from fela.app.studies.options import Options
from fela.app.studies.shelf import Place, Shelf
from fela.app.studies.table import Row, as_csv
from fela.app.studies.workers import Workers, reason
from fela.base.errors import FelaError, InputError
from fela.problem.model.problem import Problem
from fela.proof.quantities.findings import Findings
from fela.results import store
from fela.results.views.export import write_fields

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Runner:
    """One run of a study of about `total` cases, whose table and plot are called `name`."""

    def __init__(self, name: str, total: int, options: Options) -> None:
        self.reader = Reader(options.home, options.allow_shell)
        self._options, self._total, self._ended = options, total, 0
        self._shelf = Shelf(options.out / folder.CASES)
        self._table, self._plot = f"{name}.csv", f"{name}.png"

    def __enter__(self) -> Self:
        folder.claim(self._options.out, [self._table, self._plot] if self._options.plots else [self._table])
        return self

    def __exit__(self, *_: object) -> None:
        if "_workers" in vars(self):
            self._workers.close()

    @cached_property
    def _workers(self) -> Workers:
        """Started for the first case that needs solving, when the folder is also marked with its format."""
        folder.publish(self._options.out, {})
        return workers_for(self._options)

    def solve(self, problem: Problem, changes: Sequence[Mapping[str, Any]]) -> list[Outcome]:
        """The outcome of the problem with each set of changes."""
        outcomes: dict[int, Outcome] = {}
        running: dict[Future[Findings | str], Place] = {}
        # Equal cases share a folder, and are solved once.
        waiting: dict[Path, list[int]] = {}

        def end(index: int, outcome: Outcome, note: str = "") -> None:
            outcomes[index], self._ended = outcome, self._ended + 1
            note = f": {outcome.reason}" if outcome.reason else note
            self._options.say(f"{self._ended:,} of {self._total:,}: {outcome.status}{note}")

        def collect() -> None:
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                place = running.pop(future)
                outcome = _kept(self._workers.collect(future), place.folder).noting(place.note)
                for index in waiting.pop(place.folder):
                    end(index, outcome)

        for index, change in enumerate(changes):
            try:
                case = self.reader.case(problem, change)
            except InputError as error:
                end(index, Outcome(FAILED, reason=reason(error)))
                continue
            place = self._shelf.place(case)
            if place.solved:
                end(index, Outcome.stored(place.folder).noting(place.note), ", already solved")
            elif place.folder in waiting:
                waiting[place.folder].append(index)
            else:
                if place.note:
                    self._options.say(place.note)
                task = partial(analyse, case.problem, case.source, False)
                running[self._workers.submit(task)], waiting[place.folder] = place, [index]
                if len(running) >= self._workers.room:
                    collect()
        while running:
            collect()
        return [outcomes[index] for index in range(len(changes))]

    def publish(self, rows: Sequence[Row], draw: Callable[[], "Figure"]) -> tuple[Path, Path | None]:
        """Write the table and the plot, and give their paths."""
        out, picture = self._options.out, png(draw) if self._options.plots else None
        folder.publish(out, {self._table: as_csv(rows), self._plot: picture})
        return out / self._table, out / self._plot if picture else None


def _kept(answer: Findings | str, place: Path) -> Outcome:
    if isinstance(answer, str):
        return Outcome(FAILED, reason=answer)
    try:
        store.save(answer, place, write_fields)
    except FelaError:
        # The disk is full or closed, and would lose every later case too.
        raise
    except Exception as error:
        return Outcome(FAILED, reason=f"it couldn't be saved: {reason(error)}")
    return Outcome.stored(place)


def png(draw: Callable[[], "Figure"]) -> bytes:
    picture = BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        draw().savefig(picture, format="png")
    return picture.getvalue()
