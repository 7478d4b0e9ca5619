"""Running a study's cases: each is found on disk, or else solved and saved as soon as it ends."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self, cast

from fela.analysis.run import analyse
from fela.app.studies import folder
from fela.app.studies.cases import Case, CaseMaker
from fela.app.studies.cluster import workers_for
from fela.app.studies.options import RunOptions
from fela.app.studies.outcome import FAILED, CaseOutcome
from fela.app.studies.stored_cases import CaseFolder, StoredCases
from fela.app.studies.study import Chart, Study
from fela.app.studies.table import Row, as_csv
from fela.app.studies.verifying import assessed_alone
from fela.app.studies.workers import Failure, Workers, reason_for
from fela.base.errors import FelaError, InputError
from fela.problem.model import Problem
from fela.proof.quantities.findings import Findings
from fela.proof.quantities.verdicts import Assessment
from fela.results import store
from fela.results.figures.png import as_png
from fela.results.store import situations
from fela.results.views.export import write_fields
from fela.results.views.series import write_situations

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# A case that has ended: its index, its outcome, and whether that was on disk already.
Ended = tuple[int, CaseOutcome, bool]
# For each solve that is under way, its folder and the indices of the cases that wait for it.
Running = dict[Future[Findings | Assessment | Failure], tuple[CaseFolder, list[int]]]


class Runner:
    """One run of a study of about `total` cases, whose table and plot are called `name`."""

    def __init__(self, name: str, total: int, options: RunOptions) -> None:
        self.cases = CaseMaker(options.mesh_folder, options.allow_shell)
        self._options, self._total, self._ended = options, total, 0
        self._stored = StoredCases(options.out / folder.CASES)
        self._table, self._plot = f"{name}.csv", f"{name}.png"

    def __enter__(self) -> Self:
        names = [self._table, self._plot] if self._options.plots else [self._table]
        folder.make_way(self._options.out, names)
        return self

    def __exit__(self, *_: object) -> None:
        if "_workers" in vars(self):
            self._workers.close()

    def solve(self, problem: Problem, changes: Sequence[Mapping[str, Any]]) -> list[CaseOutcome]:
        """The outcome of the problem with each set of changes."""
        outcomes = {}
        for index, outcome, reused in self._as_they_end(problem, changes):
            outcomes[index], self._ended = outcome, self._ended + 1
            note = f": {outcome.reason}" if outcome.reason else ", already solved" if reused else ""
            self._options.say(f"{self._ended:,} of {self._total:,}: {outcome.status}{note}")
        return [outcomes[index] for index in range(len(changes))]

    def publish(self, rows: Sequence[Row], chart: Chart, warnings: Sequence[str], text: str) -> Study:
        """Write the table and the plot, and give the finished study, which prints as `text`."""
        out = self._options.out
        picture = as_png(cast("Figure", chart(None).figure)) if self._options.plots else None
        folder.publish(out, {self._table: as_csv(rows), self._plot: picture})
        plot = out / self._plot if picture else None
        return Study(tuple(rows), out / self._table, plot, tuple(warnings), text, chart)

    @cached_property
    def _workers(self) -> Workers:
        """The workers, which start only once a case needs solving. The folder is then marked as a study's."""
        folder.publish(self._options.out, {})
        return workers_for(self._options)

    def _as_they_end(self, problem: Problem, changes: Sequence[Mapping[str, Any]]) -> Iterator[Ended]:
        running: Running = {}
        for index, change in enumerate(changes):
            try:
                case = self.cases.case(problem, change)
            except InputError as error:
                yield index, CaseOutcome(FAILED, reason=reason_for(error)), False
                continue
            found = self._stored.folder_for(case)
            # A design search may have left a case here that it solved only in part.
            if found.solved and store.read_record(found.path)["stopped"] != "decided":
                yield index, CaseOutcome.read(found.path).with_warning(found.note), True
            elif equal := [indices for other, indices in running.values() if other.path == found.path]:
                # Equal cases share a folder, and are solved once.
                equal[0].append(index)
            else:
                if found.note:
                    self._options.say(found.note)
                running[self._workers.submit(_task(case))] = found, [index]
                if len(running) >= self._workers.capacity:
                    yield from self._collect(running)
        while running:
            yield from self._collect(running)

    def _collect(self, running: Running) -> Iterator[Ended]:
        """Wait until at least one solve ends, and save each that has."""
        for future in wait(running, return_when=FIRST_COMPLETED).done:
            found, indices = running.pop(future)
            outcome = _save(self._workers.collect(future), found.path).with_warning(found.note)
            yield from ((index, outcome, False) for index in indices)


def _task(case: Case) -> Callable[[], Findings | Assessment]:
    if case.problem.has_situations:
        return partial(assessed_alone, case)
    return partial(analyse, case.problem, case.source, False)


def _save(answer: Findings | Assessment | Failure, path: Path) -> CaseOutcome:
    if isinstance(answer, Failure):
        return CaseOutcome(FAILED, reason=answer.reason)
    try:
        if isinstance(answer, Assessment):
            situations.save(answer, path, write_situations)
        else:
            store.save(answer, path, write_fields)
    except FelaError:
        # The disk is full or closed, and would lose every later case too.
        raise
    except Exception as error:
        return CaseOutcome(FAILED, reason=f"it couldn't be saved: {reason_for(error)}")
    return CaseOutcome.read(path)
