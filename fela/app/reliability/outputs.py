"""The files that a reliability study leaves in its folder, and its warnings."""

import csv
import json
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from fela.app.reliability.database import SampleDatabase
from fela.app.reliability.mean_problem import mean_problem
from fela.app.reliability.outcome import FELL, STOOD, UNDECIDED
from fela.app.reliability.probability import Reliability
from fela.app.reliability.random_problem import RandomProblem
from fela.app.reliability.report import report_html
from fela.app.reliability.totals import Totals
from fela.app.studies import folder
from fela.app.studies.options import RunOptions
from fela.app.studies.table import csv_cell, csv_encoding
from fela.problem.files import as_toml
from fela.problem.model import Problem
from fela.results.figures.png import as_png
from fela.results.store.folder import PROBLEM, REPORT

TABLE, RECORD = "samples.csv", "reliability.json"
PICTURES = "convergence", "realisation", "movement"
FILES = TABLE, RECORD, PROBLEM, REPORT, *(f"{name}.png" for name in PICTURES)
# Undecided samples are worth a warning if they are over this share of all, or outnumber those that fell.
_MANY_UNDECIDED = 0.02


def publish(
    sampled: RandomProblem, samples: int, database: SampleDatabase, warnings: list[str], options: RunOptions
) -> Reliability:
    """Write the table, the record, the pictures and the report of the first so many samples."""
    problem, out = sampled.problem, options.out
    with TemporaryDirectory() as scratch:
        totals = _write_table(problem, database, samples, table := Path(scratch) / TABLE)
        found = Reliability(
            samples=samples,
            seed=sampled.seed,
            fell=totals.counts[FELL],
            stood=totals.counts[STOOD],
            undecided=totals.counts[UNDECIDED],
            solves=totals.solves,
            clipped=totals.clipped,
            probability=totals.history[-1][1],
            warnings=(*warnings, *_sample_warnings(sampled, totals)),
            table=out / TABLE,
            report=out / REPORT,
        )
        pictures = _pictures(sampled, totals) if options.plots else {}
        texts = {
            RECORD: json.dumps(found.to_dict(), indent=2) + "\n",
            PROBLEM: as_toml(problem),
            REPORT: report_html(problem, found, pictures),
        }
        files: dict[str, bytes | Path | None] = {f"{name}.png": pictures.get(name) for name in PICTURES}
        files |= {TABLE: table} | {name: text.encode(errors="replace") for name, text in texts.items()}
        folder.publish(out, files)
    return found


def _write_table(problem: Problem, database: SampleDatabase, samples: int, path: Path) -> Totals:
    """Write a row for each sample, and give their totals."""
    names = [entry.name or entry.key for entry in problem.random if entry.correlation_length is None]
    totals = Totals(samples)
    with path.open(
        "w", encoding=csv_encoding(as_toml(problem)), errors="backslashreplace", newline=""
    ) as file:
        table = csv.writer(file)
        table.writerow(map(csv_cell, ["sample", "outcome", *names, "solves", "clipped", "reason"]))
        for number, sample in database.first(samples):
            totals.add(number, sample)
            values = sample.values or [None] * len(names)
            row = number, sample.outcome, *values, sample.solves, sample.clipped, sample.reason
            table.writerow(map(csv_cell, row))
    return totals


def _sample_warnings(sampled: RandomProblem, totals: Totals) -> Iterator[str]:
    counts = totals.counts
    if totals.clipped:
        yield (
            f"In {totals.clipped:,} samples a draw was one that the model can't take, such as a negative "
            "strength, and was moved to the nearest that it can."
        )
    if counts[UNDECIDED] > min(_MANY_UNDECIDED * counts.total(), counts[FELL]):
        example = f"sample {totals.quoted[0]}, because {totals.quoted[1].reason}" if totals.quoted else ""
        yield (
            f"{counts[UNDECIDED]:,} samples are undecided, such as {example}. They count as failing "
            "in the upper figure."
        )
    if not sampled.problem.associated:
        yield (
            "With dilation under the friction angle, each sample is proved only for Davis's reduced strength."
        )
    if mean_problem(sampled).has_local_slip():
        yield (
            "A sample falls by any slip, however shallow, and the mean problem's is a local one. To ask "
            "about the slope as a whole, give analysis.focus."
        )


def _pictures(sampled: RandomProblem, totals: Totals) -> dict[str, bytes]:
    from fela.app.reliability.pictures import draw_movement, draw_probability, draw_realisation

    assert totals.pictured is not None
    layout = mean_problem(sampled).job.layout
    return {
        "convergence": as_png(draw_probability(sampled.problem, totals.history)),
        "realisation": as_png(draw_realisation(sampled, layout, *totals.pictured)),
        "movement": as_png(draw_movement(sampled.problem, layout, totals.moved / totals.counts.total())),
    }
