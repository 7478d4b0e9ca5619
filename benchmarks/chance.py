"""The probability of failure: against a closed form, published values and the clock."""

import time
import tracemalloc
from collections import Counter
from math import log, sqrt
from pathlib import Path
from statistics import NormalDist
from tempfile import TemporaryDirectory

import fela
from benchmarks.release import yardstick
from benchmarks.slopes import FOLDER
from benchmarks.tables import Rows, each, expect, percent
from fela.app.reliability.deciding import decide
from fela.app.reliability.probability import Probability
from fela.app.reliability.random_problem import RandomProblem

# γH / c of a vertical cut, which is known to five figures.
CUT = 3.7765
SEEDS, SAMPLES = 100, 100


def random_cut(factor: float = 1.3, cov: float = 0.25) -> tuple[fela.Problem, float]:
    """A cut in clay with this mean factor of safety, and its exact probability of failure."""
    problem = fela.Problem(
        analysis={"type": "safety"},
        materials={"clay": {"cohesion": factor / CUT, "unit_weight": 1}},
        regions=[{"material": "clay", "polygon": [[0, 0], [3, 0], [3, 1], [0, 1]]}],
        supports=[{"type": "fixed", "path": [[0, 0], [3, 0], [3, 1]]}],
        random=[{"key": "materials.clay.cohesion", "cov": cov}],
    )
    spread = sqrt(log(1 + cov**2))
    return problem, NormalDist(log(factor) - spread**2 / 2, spread).cdf(0)


def _counts(seed: int) -> Counter[str]:
    sampled = RandomProblem(str(seed), seed, random_cut()[0], None)
    return Counter(decide(sampled, number).outcome for number in range(SAMPLES))


def coverage() -> Rows:
    exact, counts = random_cut()[1], list(each(_counts, range(SEEDS)))
    covered = sum(low <= exact <= high for low, high in (Probability.of(it).interval for it in counts))
    pooled = Probability.of(sum(counts, Counter()))
    expect(covered >= 0.9 * SEEDS, "the interval covers the exact probability under 90 times")
    expect(
        pooled.interval[0] <= exact <= pooled.interval[1], "the pooled interval misses the exact probability"
    )
    yield "exact", "seeds", "samples each", "intervals that cover it", "interval of them all"
    yield f"{100 * exact:.2f} %", SEEDS, SAMPLES, covered, pooled


def timed_study(problem: fela.Problem, samples: int) -> tuple[fela.Reliability, float]:
    with TemporaryDirectory() as folder:
        start = time.perf_counter()
        return fela.reliability(
            problem, Path(folder), samples=samples, plots=False
        ), time.perf_counter() - start


def random_cases() -> Rows:
    yield "problem", "fell", "undecided", "95 % interval", "solves", "seconds"
    for name in ("cho-undrained", "li-lumb", "submerged-slope"):
        problem = fela.load(FOLDER / "random" / f"{name}.toml")
        with yardstick() as release:
            ordinary = release.usual_seconds(problem)
        found, seconds = timed_study(problem, 1000)
        expect(found.undecided <= 20, f"{name} leaves over 2 % undecided")
        expect(seconds <= 60 * ordinary or name != "cho-undrained", f"{name} takes over 60 ordinary runs")
        print(f"{name}: {seconds / ordinary:.0f} ordinary runs of 0.2")
        shares = percent(found.fell / 1000), percent(found.undecided / 1000)
        yield (
            problem.title,
            *shares,
            found.probability,
            f"{found.solves:,}",
            f"{seconds:.0f}",
        )


def study_memory() -> Rows:
    """The samples are cheap ones, far from failing."""
    yield "samples", "peak memory allocated by the client"
    problem, peaks = random_cut(3.0, 0.1)[0], []
    timed_study(problem, 5)
    for samples in (300, 3000):
        tracemalloc.start()
        timed_study(problem, samples)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
        yield f"{samples:,}", f"{peaks[-1] / 1e6:.1f} MB"
    expect(peaks[1] < 1.2 * peaks[0], "memory grows with the number of samples")


TABLES = coverage, random_cases, study_memory
