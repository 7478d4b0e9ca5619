"""No false bound, over seeded problems with exact answers and every change that leaves those alone."""

from dataclasses import dataclass

import numpy as np

import fela
from benchmarks.exact_problems import CHANGES, Tables, exact_problem
from benchmarks.tables import Rows, each, expect
from fela.base.errors import CrossedBoundsError

SEEDS = range(2004)


@dataclass(frozen=True)
class Outcome:
    """One run. It is `false` if a bound or a status contradicts the exact answer."""

    name: str
    lower: float | None
    upper: float | None
    false: bool
    violation: float
    warnings: tuple[str, ...]

    @property
    def bracketed(self) -> bool:
        return self.lower is not None and self.upper is not None


def variants(seed: int) -> tuple[float, dict[str, Tables]]:
    case, random = exact_problem(seed), np.random.default_rng([seed, 1])
    changed = {change.__name__: tables for change in CHANGES if (tables := change(case, random))}
    return case.exact, {"as drawn": case.tables} | changed


def outcome(name: str, tables: Tables, exact: float) -> Outcome:
    try:
        result = fela.solve(fela.Problem(**tables), parallel=False)
    except fela.FelaError as error:
        return Outcome(name, None, None, isinstance(error, CrossedBoundsError), 0.0, (str(error),))
    false = result.status in ("unstable", "never_collapses", "unsupported") or not (
        (result.lower is None or result.lower <= exact) and (result.upper is None or exact <= result.upper)
    )
    return Outcome(name, result.lower, result.upper, false, max(result.checks.values()), result.warnings)


def outcomes(seed: int) -> list[Outcome]:
    """Brackets that all hold the exact answer also overlap each other."""
    exact, problems = variants(seed)
    return [outcome(name, tables, exact) for name, tables in problems.items()]


def exact_answers(seeds: range = SEEDS) -> Rows:
    runs = false = both = 0
    for seed, found in zip(seeds, each(outcomes, seeds), strict=True):
        for run in found:
            runs, false, both = runs + 1, false + run.false, both + run.bracketed
            expect(not run.false, f"seed {seed}, {run.name}: a false bound")
    expect(both >= 0.99 * runs, "under 99 % of the runs got both bounds")
    yield "problems", "runs", "false bounds", "with both bounds"
    yield tuple(f"{count:,}" for count in (len(seeds), runs, false, both))


TABLES = (exact_answers,)
