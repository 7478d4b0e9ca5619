"""The hunt's tables. Each finding is printed as it comes."""

import os
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from statistics import median
from typing import Any

from benchmarks.hunt.features import drawn
from benchmarks.hunt.rewritings import rewritten
from benchmarks.hunt.shapes import has
from benchmarks.hunt.solvers import CAP, Solvers
from benchmarks.hunt.trials import FALSE, REJECTED, TRACEBACK, UNEVEN, contradict, lost, solved, trial
from benchmarks.release import RELEASES
from benchmarks.tables import Rows, expect, percent

SEEDS = range(2000)
RELEASE_SEEDS = range(150)
# The false bounds that 0.2 is known to give: the features that each needs, and the rewriting that shows it.
KNOWN = {
    "A flood wall on a quay is left dry": ("flood_wall held_back point_load", "table_as_seepage"),
    "A bent wall between two levels gets the higher": ("flume held_back point_load", "table_as_seepage"),
    "A reservoir presses inside a dry hole": ("culvert pond point_load", "table_as_seepage"),
    "Water under an overhang is missed": ("pond aquifer|drawdown", "deck_in_the_air"),
    "A factor on the weight strengthens SHANSEP": (
        "shansep drawdown crust table",
        "weight_factor_on_level_clay",
    ),
}


def side_by_side(
    task: Callable[[Any, Solvers], Any], cases: Iterable[Any], cores: int | None, cap: float
) -> Iterator:
    with Solvers(cap) as solvers:
        threads = ThreadPoolExecutor(cores or os.cpu_count())
        try:
            yield from threads.map(lambda case: task(case, solvers), cases)
        finally:
            threads.shutdown(cancel_futures=True)


def twins(seeds: Iterable[int] = SEEDS, cores: int | None = None, cap: float = CAP) -> Rows:
    trials = []
    for found in side_by_side(trial, seeds, cores, cap):
        trials.append(found)
        expect(not found.faults, str(found))
        if not found.faults and not all(map(solved, found.answers)):
            print(found, *(f"\n  {each} {' '.join(each.words)}" for each in found.answers), flush=True)
    counts = Counter(kind for each in trials for kind in each.faults)
    capped = sum(any(answer.status == "capped" for answer in each.answers) for each in trials)
    gaps = [each.gap for each in trials if each.gap is not None]
    seconds = sum(answer.seconds for each in trials for answer in each.answers)
    print(f"{seconds:.0f} s of CPU", flush=True)
    expect(len(gaps) >= 0.8 * len(trials), "under 80 % of the twins got both brackets")
    kinds = FALSE, TRACEBACK, REJECTED, UNEVEN
    yield "problems", *kinds, "second solver used", "out of time", "with both brackets", "median gap"
    yield (
        f"{len(trials):,}",
        *map(counts.__getitem__, kinds),
        sum(each.retried for each in trials),
        capped,
        f"{len(gaps):,}",
        percent(median(gaps or [0])),
    )


def _shows(seed: int, features: str, rewriting: str) -> bool:
    tables = drawn(seed)
    names = tables["title"].split()
    return all(has(names, *each.split("|")) for each in features.split()) and (
        rewriting in rewritten(tables, seed)[1]
    )


def known_false_bounds(seeds: Iterable[int] = SEEDS, cores: int | None = None, cap: float = CAP) -> Rows:
    """The hunt's own problems, on a release whose faults are known: the test of the hunt itself."""

    def caught(case: tuple[int, str], solvers: Solvers) -> tuple[bool, bool]:
        seed, rewriting = case
        return rewriting in trial(seed, solvers, "0.2").blamed, FALSE in trial(seed, solvers).faults

    yield "false bound", "twins that could show it", "show it in 0.2", "show it now"
    for name, (features, rewriting) in KNOWN.items():
        cases = [(seed, rewriting) for seed in seeds if _shows(seed, features, rewriting)]
        found = list(side_by_side(caught, cases, cores, cap))
        before, now = (sum(each[index] for each in found) for index in range(2))
        expect(before > 0, f"the hunt no longer catches this in 0.2: {name}")
        expect(not now, f"this is back: {name}")
        yield name, len(cases), before, now


def solved_before(seeds: Iterable[int] = RELEASE_SEEDS, cores: int | None = None, cap: float = CAP) -> Rows:
    """Problems with only a release's features, and their twins. A bracket may move if it was false."""

    def compared(case: tuple[int, str, bool], solvers: Solvers) -> tuple[bool, bool, bool]:
        seed, version, twin = case
        tables = drawn(seed, version)
        tables, used = rewritten(tables, seed) if twin else (tables, ["drawn"])
        if not solved(before := solvers.solve(tables, version)):
            return False, False, False
        now = solvers.solve(tables)
        words = f"seed {seed} of {version}: {tables['title']}; as {', '.join(used)}\n  {before} is now {now}"
        expect(not lost(before, now), f"{words}: {' '.join(now.words)}")
        if contradict(before, now):
            print(words, flush=True)
        return True, lost(before, now), contradict(before, now)

    yield "release", "problems and twins", "that it solved", "no longer solved", "with another answer"
    for version in RELEASES:
        cases = [(seed, version, twin) for seed in seeds for twin in (False, True)]
        yield version, len(cases), *map(sum, zip(*side_by_side(compared, cases, cores, cap), strict=True))


TABLES = twins, known_false_bounds, solved_before
