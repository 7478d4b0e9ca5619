"""The tables of the hunt among solids. Each finding is printed as it comes."""

import traceback
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import loky
import numpy as np

from benchmarks.hunt.campaign import side_by_side
from benchmarks.hunt.solids.totals import RejectedError, laid, totals
from benchmarks.hunt.solids.twins import TWINS, Pair, drawn
from benchmarks.hunt.solvers import Answer, Solvers
from benchmarks.hunt.trials import FALSE, REJECTED, TRACEBACK, UNEVEN, Trial, faults, solved
from benchmarks.tables import Rows, expect, percent
from fela import FelaError, InputError
from fela.base.process.child import ONE_THREAD

SEEDS = range(220)
# CPU seconds for one solid. Most take a few.
CAP = 60.0
UNLIKE, UNMESHED, REFUSED, MISSING = "other totals", "not meshed", "refused", "a bound missing"
# Totals may differ by this share of the largest of their kind, for the rounding of a far origin.
_SAME = 1e-7


def unlike(pair: Pair) -> Iterator[str]:
    """The name of each total of the other's body that isn't what the one's implies."""
    one, other = (laid(each)[2] for each in (pair.one, pair.other))
    if (frame := pair.frame) is None:
        return
    mine, theirs, kept = totals(one), totals(other), frame @ frame.T

    def turned(value, by):
        return by @ value @ by.T if np.ndim(value) == 2 else by @ value if np.ndim(value) else value

    for name, total in mine.items():
        scale = pair.times * pair.stress**total.stresses * pair.length**total.lengths
        miss = np.abs(scale * turned(total.value, frame) - turned(theirs[name].value, kept)).max()
        size = max(
            np.abs(each.value).max() * one.mesh.extent ** (total.lengths - each.lengths)
            for each in mine.values()
            if each.stresses == total.stresses
        )
        if not miss <= scale * (_SAME * size + total.margin) + theirs[name].margin:
            yield f"{name}, by {miss / scale / size:.1e}"


def _compared(seed: int, folder: Path) -> tuple[Pair | None, str, str]:
    """A seed's pair if both can be laid on a mesh; and a kind of fault, with the words for it if it shows."""
    try:
        pair = drawn(seed, folder)[1]
        return pair, UNLIKE, "; ".join(unlike(pair))
    except InputError as error:
        return None, REFUSED, str(error)
    except RejectedError as error:
        return None, REJECTED, str(error)
    except FelaError as error:
        return None, UNMESHED, str(error)
    except Exception:
        return None, TRACEBACK, traceback.format_exc()


def _laid(seed: int, folder: Path) -> tuple[Pair | None, str | None]:
    """The same, in a process that Gmsh may crash, with the fault reported."""
    try:
        pair, kind, words = (
            loky.get_reusable_executor(1, env=ONE_THREAD).submit(_compared, seed, folder).result()
        )
    except loky.BrokenProcessPool:
        pair, kind, words = None, TRACEBACK, "its process died"
    finding = f"seed {seed}: {TWINS[seed % len(TWINS)].__name__}\n  {kind}: {words}"
    # A random dig may well find no ground.
    if kind == REFUSED:
        print(finding, flush=True)
    else:
        expect(not words, finding)
    return pair, kind if words else None


def solid_totals(seeds: Iterable[int] = SEEDS, cores: int | None = None, cap: float = CAP) -> Rows:
    """The part of the hunt that needs no solve."""
    with TemporaryDirectory() as folder:
        counts = Counter(_laid(seed, Path(folder))[1] for seed in seeds)
    kinds = UNLIKE, TRACEBACK, REJECTED, UNMESHED, REFUSED
    yield "pairs", *kinds
    yield counts.total(), *map(counts.__getitem__, kinds)


def _tried(case: tuple[int, Pair], solvers: Solvers) -> tuple[Trial, dict[str, str]]:
    seed, pair = case
    answers = solvers.solve(pair.one), solvers.solve(pair.other)
    found = dict(faults(*answers, ordered=pair.stronger))
    return Trial(seed, "a solid", [TWINS[seed % len(TWINS)].__name__], answers, []), found


def solid_twins(seeds: Iterable[int] = SEEDS, cores: int | None = None, cap: float = CAP) -> Rows:
    counts, gaps, seconds = Counter[str | None](), [], 0.0
    with TemporaryDirectory() as folder:
        pairs = {seed: _laid(seed, Path(folder)) for seed in seeds}
        counts.update(kind for _, kind in pairs.values())
        cases = [(seed, pair) for seed, (pair, _) in pairs.items() if pair]
        for trial, found in side_by_side(_tried, cases, cores, cap):
            heading = f"seed {trial.seed}: {trial.rewritings[0]}"
            expect(not found, "\n  ".join([heading, *map(": ".join, found.items())]))
            counts.update(found.keys())
            if not found and any(map(_lacks_a_bound, trial.answers)):
                counts[MISSING] += 1
                print(heading, *(f"\n  {each} {' '.join(each.words)}" for each in trial.answers), flush=True)
            gaps += [] if trial.gap is None else [trial.gap]
            seconds += sum(each.seconds for each in trial.answers)
    print(f"{seconds:.0f} s of CPU", flush=True)
    expect(len(gaps) >= 0.7 * len(pairs), "under 70 % of the solid twins got both brackets")
    kinds = FALSE, UNLIKE, TRACEBACK, REJECTED, UNEVEN, UNMESHED, REFUSED, MISSING
    yield "pairs", *kinds, "with both brackets", "median gap"
    yield len(pairs), *map(counts.__getitem__, kinds), len(gaps), percent(median(gaps or [0]))


def _lacks_a_bound(answer: Answer) -> bool:
    return not solved(answer) or (answer.status == "gap_not_reached" and None in (answer.lower, answer.upper))


TABLES = (solid_twins,)
