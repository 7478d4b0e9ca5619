"""Seeded random surveys: rough surfaces, layers that pinch out, rounded points, sand, water and loads."""

import time
from functools import cache
from itertools import compress
from typing import Any

import numpy as np
import shapely

import fela
from benchmarks.fallbacks import fallbacks_here
from benchmarks.tables import Rows, each, example, expect, percent
from fela.proof.claims import UPPER
from fela.proof.quantities.extent import is_deep, least_depth
from fela.proof.quantities.overall import Overall

SEEDS = range(300)
GAP = 0.02
# Another run may prove a deep slip under `overall.deep` by this share.
UNDER = 0.02


def random_survey(seed: int, points: int | None = None) -> dict[str, Any]:
    """A slope or a dike, perhaps with a berm, a ditch and a scarp, to the centimetre."""
    random = np.random.default_rng(seed)
    height = random.uniform(3, 15)
    shape = _shape(random, height)
    count = int(10 ** random.uniform(1.3, 2.3))
    width = shape[-1, 0]
    ripples = random.normal(size=60) * height * random.uniform(0.002, 0.012)
    x = np.linspace(0, width, points or count)
    x[1:-1] += np.random.default_rng([seed, 1]).uniform(-0.4, 0.4, len(x) - 2) * x[1]
    x = np.union1d(x.round(2), shape[:, 0].round(2))
    y = np.interp(x, *shape.T) + np.interp(x, np.linspace(0, width, len(ripples)), ripples)
    bottom = round(y.min() - height * random.uniform(0.5, 1.2), 2)
    levels = np.sort(random.uniform(bottom, height, random.integers(1, 8)))[::-1]
    tables: dict[str, Any] = {
        "analysis": {"type": "safety", "gap": GAP},
        "materials": {f"soil{index}": _soil(random, height) for index in range(len(levels) + 1)},
        "section": {
            "surface": np.column_stack([x, y]).round(2).tolist(),
            "bottom": bottom,
            "layers": [{"material": "soil0"}]
            + [
                {"material": f"soil{index}", "top": _top(random, level, width, height)}
                for index, level in enumerate(levels, 1)
            ],
        },
    }
    if random.random() < 0.6:
        low = height * random.uniform(-0.3, 0.15)
        ends = [[shape[1, 0], low + height * random.uniform(0, 0.6)], [shape[-2, 0], low]]
        tables["water"] = {"table": np.round(ends, 2).tolist(), "unit_weight": 9.81}
    if random.random() < 0.5:
        edge = shape[shape[:, 1] == height, 0].max() - random.uniform(0.1, 0.3) * height
        start, value = edge - random.uniform(0.1, 0.4) * height, random.uniform(5, 30)
        at = [round(edge, 2), round(float(np.interp(edge, x, y)), 2)]
        strip = {"type": "pressure", "between": [round(start, 2), round(edge, 2)], "value": value}
        line = {"type": "line", "at": at, "force": [0, -value], "width": 0.5}
        tables["loads"] = [strip if random.random() < 0.7 else line]
    return tables


def _shape(random: np.random.Generator, height: float) -> np.ndarray:
    """Its bends, from runs and rises in heights."""
    batter, berm = random.uniform(1.5, 3.5), random.uniform(0.3, 0.6)
    dike = random.random() < 0.4
    steps = [(1.5, 0), (random.uniform(2, 3.5), 1), (random.uniform(0.8, 1.5), 0)] if dike else [(2.5, 0)]
    if random.random() < 0.4:
        steps += [(batter * berm, -berm), (random.uniform(0.3, 0.8), 0), (batter * (1 - berm), berm - 1)]
    else:
        steps += [(batter, -1)]
    if random.random() < 0.4:
        depth = random.uniform(0.05, 0.2)
        bank = depth * random.uniform(1, 2.5)
        steps += [(0.5, 0), (bank, -depth), (depth, 0), (bank, depth)]
    if random.random() < 0.3:
        steps += [(0.7, 0), (0.02, -random.uniform(0.02, 0.06))]
    shape = np.cumsum([(0, 0 if dike else 1), *steps, (2, 0)], axis=0)
    return shape.round(9) * height


def _soil(random: np.random.Generator, height: float) -> dict[str, float]:
    weight = random.uniform(15, 20)
    kinds = [
        {"friction_angle": random.uniform(28, 40), "saturated_weight": weight + 2},
        {"cohesion": weight * height * random.uniform(0.15, 0.45)},
        {"cohesion": random.uniform(1, 15), "friction_angle": random.uniform(18, 32)},
    ]
    return kinds[random.integers(3)] | {"unit_weight": weight}


def _top(random: np.random.Generator, level: float, width: float, height: float) -> Any:
    if random.random() < 0.4:
        return round(level, 2)
    x = np.sort(random.uniform(0, width, random.integers(2, 7)))
    return np.column_stack([x, level + 0.12 * height * random.normal(size=len(x))]).round(2).tolist()


def _measured(seed: int) -> tuple[str, float, int]:
    """A survey's outcome, the processor's seconds, and the falls back to Clarabel."""
    _load_libraries()
    fallbacks_here()
    start = time.process_time()
    return outcome(seed), time.process_time() - start, fallbacks_here()


@cache
def _load_libraries() -> None:
    fela.solve(example("slope"), parallel=False)


def outcome(seed: int) -> str:
    """Which bracket closed, if either did."""
    try:
        result = fela.solve(fela.Problem(**random_survey(seed)), parallel=False)
    except fela.FelaError:
        return "refused"
    found = result.overall or result
    if found.gap is None or found.gap > GAP:
        return "open"
    return "overall" if result.overall else "as given"


def random_surveys(seeds: range = SEEDS) -> Rows:
    ends, seconds, fallbacks = zip(*each(_measured, seeds), strict=True)
    missed = [seed for seed, end in zip(seeds, ends, strict=True) if end in ("open", "refused")]
    usual = np.median(seconds)
    slow = [seed for seed, taken in zip(seeds, seconds, strict=True) if taken > 10 * usual]
    expect(not missed, f"surveys with no {percent(GAP)} bracket: {missed}")
    expect(not slow, f"surveys that take over 10 times the median: {slow}")
    expect(not any(fallbacks), f"surveys that fall back to Clarabel: {list(compress(seeds, fallbacks))}")
    yield (
        "surveys",
        "closed as given",
        "closed `overall`",
        "left open",
        "refused",
        "falls back",
        "median, processor s",
        "slowest ÷ median",
    )
    counts = map(ends.count, ("as given", "overall", "open", "refused"))
    yield len(seeds), *counts, sum(fallbacks), f"{usual:.1f}", f"{max(seconds) / usual:.1f}"


def rivals(problem: fela.Problem, overall: Overall, depth: float, seed: int) -> dict[str, fela.Problem]:
    """Other ways to look for a deep slip: two other least depths, and a focus round two held places."""
    random = np.random.default_rng([seed, 2])
    changes: dict[str, dict[str, Any]] = {
        f"min_depth × {share:.2f}": {"analysis.min_depth": share * depth}
        for share in (random.uniform(0.4, 0.9), random.uniform(1.1, 2))
    }
    for index in random.permutation(len(overall.set_aside))[:2]:
        room = random.uniform(1, 5) * depth * np.array([-1, -1, 1, 1])
        corners = shapely.box(*(overall.set_aside[index].box + room)).exterior.coords[:-1]
        changes[f"focus {index}"] = {"analysis.focus": corners, "analysis.min_depth": depth}
    return {name: problem.changed(change) for name, change in changes.items()}


def lowest_deep(result: fela.Result, depth: float) -> float:
    """The least upper bound in a result whose mechanism is this deep. Each holds for the ground as given."""
    proof = result.proof
    slips = [*proof.slips, *(each.claims.get(UPPER) for each in (proof, proof.held or proof))]
    deep = [each.value for each in slips if each and is_deep(proof.layout, each.mechanism, depth)]
    return min(deep, default=np.inf)


def undercut(seed: int) -> dict[str, float] | None:
    """The share by which each rival gets under `overall.deep`. With no local slip, `lower` bounds them."""
    problem = fela.Problem(**random_survey(seed))
    result = fela.solve(problem, parallel=False)
    if (overall := result.overall) is None:
        return None
    if overall.deep is None:
        return {"no deep slip": 1.0}
    depth = least_depth(problem, result.layout)
    return {
        name: 1 - lowest_deep(fela.solve(rival, parallel=False), depth) / overall.deep.upper
        for name, rival in rivals(problem, overall, depth, seed).items()
    }


def deep_slips(seeds: range = SEEDS[:100]) -> Rows:
    found = {seed: runs for seed, runs in zip(seeds, each(undercut, seeds), strict=True) if runs}
    shares = {f"{seed} ({name})": share for seed, runs in found.items() for name, share in runs.items()}
    missed = [f"{name} by {percent(share)}" for name, share in shares.items() if share > UNDER]
    expect(not missed, f"surveys with a deep slip under `overall.deep`: {', '.join(missed)}")
    yield (
        "surveys",
        "with local slips",
        "other runs",
        f"over {percent(UNDER)} under `overall.deep`",
        "most under",
    )
    yield len(seeds), len(found), len(shares), len(missed), percent(max(0, *shares.values()))


def survey_points() -> Rows:
    yield "survey", "400 points, s", "4,000 points, s", "ratio"
    for seed in range(3):
        seconds = []
        for points in (400, 4000):
            problem, start = fela.Problem(**random_survey(seed, points)), time.perf_counter()
            fela.solve(problem.changed({"analysis.gap": 0.01}))
            seconds.append(time.perf_counter() - start)
        expect(seconds[1] <= 3 * seconds[0], f"survey {seed} is too slow with ten times the points")
        yield seed, *(f"{value:.1f}" for value in (*seconds, seconds[1] / seconds[0]))


TABLES = (random_surveys, deep_slips, survey_points)
