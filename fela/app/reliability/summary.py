"""What a reliability study leaves in its folder, worked out from the ledger one sample at a time."""

import csv
import json
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from fela.app.reliability import movement
from fela.app.reliability.ledger import Ledger
from fela.app.reliability.report import page
from fela.app.reliability.shared import Setting, shared
from fela.app.reliability.tally import Probability, Reliability
from fela.app.reliability.trial import FELL, STOOD, UNDECIDED, Outcome
from fela.app.studies import folder
from fela.app.studies.options import Options
from fela.app.studies.runner import png
from fela.app.studies.table import cell
from fela.base.arrays import Array
from fela.problem.model.files import as_toml
from fela.results.store.folder import REPORT

TABLE, RECORD, PROBLEM = "samples.csv", "reliability.json", "problem.toml"
PICTURES = "convergence", "realisation", "movement"
FILES = TABLE, RECORD, PROBLEM, REPORT, *(f"{name}.png" for name in PICTURES)
# The convergence is drawn through about so many points.
_POINTS = 200
# Undecided samples are worth a warning if they are over this share of all, or outnumber those that fell.
_MANY = 0.02


@dataclass
class Totals:
    """`moved` counts, for each pixel, the samples in which it moves. `shown` is the first that fell."""

    counts: Counter[str] = field(default_factory=Counter)
    solves: int = 0
    clipped: int = 0
    moved: Array = field(default_factory=partial(np.zeros, movement.SHAPE))
    history: list[tuple[int, Probability]] = field(default_factory=list)
    shown: tuple[int, Outcome] | None = None
    reason: str = ""

    def add(self, number: int, it: Outcome, last: bool) -> None:
        self.counts[it.outcome] += 1
        self.solves, self.clipped = self.solves + it.solves, self.clipped + it.clipped
        if it.moved:
            self.moved += movement.unpacked(it.moved)
        if self.shown is None or (it.outcome == FELL != self.shown[1].outcome):
            self.shown = number, it
        if it.reason and ("within the gap" in self.reason or not self.reason):
            self.reason = f"sample {number}, because {it.reason}"
        if last or not self.history or number + 1 >= self.history[-1][0] * (1 + 10 / _POINTS):
            self.history.append((number + 1, Probability.of(self.counts)))


def publish(
    setting: Setting, samples: int, book: Ledger, warnings: list[str], options: Options
) -> Reliability:
    problem, totals, out = setting.problem, Totals(), options.out
    names = [entry.name or entry.key for entry in problem.random if entry.correlation_length is None]
    with TemporaryDirectory() as scratch:
        encoding = "ascii" if as_toml(problem).isascii() else "utf-8-sig"
        with (table := Path(scratch) / TABLE).open(
            "w", encoding=encoding, errors="backslashreplace", newline=""
        ) as file:
            rows = csv.writer(file)
            rows.writerow(map(cell, ["sample", "outcome", *names, "solves", "clipped", "reason"]))
            for number, it in book.first(samples):
                totals.add(number, it, number == samples - 1)
                rows.writerow(
                    map(
                        cell,
                        [
                            number,
                            it.outcome,
                            *(it.values or [None] * len(names)),
                            it.solves,
                            it.clipped,
                            it.reason,
                        ],
                    )
                )
        found = Reliability(
            samples=samples,
            seed=setting.seed,
            fell=totals.counts[FELL],
            stood=totals.counts[STOOD],
            undecided=totals.counts[UNDECIDED],
            solves=totals.solves,
            clipped=totals.clipped,
            probability=totals.history[-1][1],
            warnings=(*warnings, *_remarks(setting, totals)),
            table=out / TABLE,
            report=out / REPORT,
        )
        pictures = _pictures(setting, totals) if options.plots else {}
        texts = {
            RECORD: json.dumps(found.to_dict(), indent=2) + "\n",
            PROBLEM: as_toml(problem),
            REPORT: page(problem, found, pictures),
        }
        contents: dict[str, bytes | Path | None] = {f"{name}.png": pictures.get(name) for name in PICTURES}
        folder.publish(
            out,
            contents | {TABLE: table} | {name: text.encode(errors="replace") for name, text in texts.items()},
        )
    return found


def _remarks(setting: Setting, totals: Totals) -> Iterator[str]:
    counts = totals.counts
    if totals.clipped:
        yield (
            f"In {totals.clipped:,} samples a draw was one that the model can't take, such as a negative "
            "strength, and was moved to the nearest that it can."
        )
    if counts[UNDECIDED] > min(_MANY * counts.total(), counts[FELL]):
        yield (
            f"{counts[UNDECIDED]:,} samples are undecided, such as {totals.reason}. They count as failing "
            "in the upper figure."
        )
    if not setting.problem.associated:
        yield (
            "With dilation under the friction angle, each sample is proved only for Davis's reduced strength."
        )
    if shared(setting).local:
        yield (
            "A sample falls by any slip, however shallow, and the mean problem's is a local one. To ask "
            "about the slope as a whole, give analysis.focus."
        )


def _pictures(setting: Setting, totals: Totals) -> dict[str, bytes]:
    from fela.app.reliability import pictures

    layout, (number, outcome) = shared(setting).job.layout, totals.shown or (0, Outcome(UNDECIDED))
    return {
        "convergence": png(partial(pictures.draw_convergence, setting.problem, totals.history)),
        "realisation": png(partial(pictures.draw_realisation, setting, layout, number, outcome)),
        "movement": png(
            partial(pictures.draw_movement, setting.problem, layout, totals.moved / totals.counts.total())
        ),
    }
