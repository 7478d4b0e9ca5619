"""The hunt's own problems, with suction added, so that it meets every other feature."""

from collections import Counter
from collections.abc import Iterable, Iterator
from copy import deepcopy
from itertools import count, islice
from math import radians, tan
from statistics import median

import numpy as np

import fela
from benchmarks.hunt.campaign import CAP, side_by_side
from benchmarks.hunt.features import drawn
from benchmarks.hunt.rewritings.water import table_as_another_source, table_as_seepage
from benchmarks.hunt.shapes import Tables, ground_of, has, is_level, level
from benchmarks.hunt.solvers import Solvers
from benchmarks.hunt.trials import FALSE, REJECTED, TRACEBACK, UNEVEN, Trial, faults
from benchmarks.tables import Rows, expect, percent

SEEDS = range(150)
# A twin's name, the problem and its twin, and whether the twin may also be the stronger.
Pair = tuple[str, Tables, Tables, bool]


def _sucking(tables: Tables, random: np.random.Generator) -> Tables:
    tables = deepcopy(tables)
    curves = {"n": random.uniform(1.1, 3)}, {"model": "exponential"}
    for soil in tables["materials"].values():
        curve = {"alpha": 10 ** random.uniform(-1, 0.5), "saturated": 0.4} | curves[random.integers(2)]
        soil["retention"] = curve
        if soil.get("friction_angle") and soil.get("model", "mohr-coulomb") == "mohr-coulomb":
            angle = soil["friction_angle"] * random.uniform(0.4, 1)
            soil |= {
                "suction": angle if random.random() < 0.6 else "saturation",
                "suction_cap": random.uniform(5, 30),
            }
    return tables


def _as_cohesion(tables: Tables) -> Tables | None:
    """All the suction that can count, as a cohesion, unless a factor or a stage would tell them apart."""
    if has(tables, "partial_factors", "stages"):
        return None
    tables = deepcopy(tables)
    for soil in (each for each in tables["materials"].values() if "suction" in each):
        angle = soil["friction_angle"] if (given := soil.pop("suction")) == "saturation" else given
        soil["cohesion"] = soil.get("cohesion", 0) + soil.pop("suction_cap") * tan(radians(angle))
    return tables


def _twins(plain: Tables, random: np.random.Generator) -> Iterator[Pair]:
    if "water" not in plain:
        # So far over its table, all of the ground has the cap.
        deep = _sucking(plain, random) | {
            "water": {"unit_weight": 10, "table": level(ground_of(plain).bounds[1] - 4)}
        }
        for soil in deep["materials"].values():
            soil |= {"suction": soil["friction_angle"]} if soil.get("suction") == "saturation" else {}
        if twin := _as_cohesion(deep):
            yield "the cap as a cohesion", deep, twin, False
        return
    wet = _sucking(plain, random)
    if "seepage" in plain:
        dry = deepcopy(wet)
        for soil in dry["materials"].values():
            soil.pop("suction", None), soil.pop("suction_cap", None)
        yield "seepage, stronger with suction", dry, wet, True
    elif "stages" not in plain:
        if is_level(plain["water"].get("table", [[0, 0], [0, 1]])) and (
            twin := table_as_seepage(deepcopy(wet), random)
        ):
            twin["analysis"]["time"] = 1e5
            yield "a table as still seepage in time", wet, twin, False
        if (twin := table_as_another_source(deepcopy(wet), random)) and not any(
            "along" in it for it in twin["water"].get("heads", ())
        ):
            yield "a table as another source", wet, twin, False
    if twin := _as_cohesion(wet):
        yield "stronger with the cap as a cohesion", wet, twin, True


def pairs() -> Iterator[tuple[int, Pair]]:
    """Those that have suction and aren't refused, without end."""
    for seed in count():
        found = []
        for pair in _twins(drawn(seed), random := np.random.default_rng([seed, 7])):
            try:
                problems = [fela.Problem(**each) for each in pair[1:3]]
            except fela.InputError:
                continue
            found += [pair] * any(it.has_suction for each in problems for it in each.used_materials.values())
        if found:
            yield seed, found[min(random.integers(3), random.integers(3)) % len(found)]


def tried(case: tuple[int, Pair], solvers: Solvers) -> tuple[Trial, dict[str, str]]:
    seed, (name, one, other, ordered) = case
    answers = solvers.solve(one), solvers.solve(other)
    return Trial(seed, one["title"], [name], answers, []), dict(faults(*answers, ordered=ordered))


def suction_twins(seeds: Iterable[int] = SEEDS, cores: int | None = None, cap: float = CAP) -> Rows:
    seeds, counts, gaps = list(seeds), Counter[str](), []
    for trial, found in side_by_side(tried, list(islice(pairs(), seeds[0], seeds[-1] + 1)), cores, cap):
        expect(not found, f"seed {trial.seed}: {trial.features}; as {trial.rewritings[0]}: {found}")
        counts.update(found.keys())
        gaps += [] if trial.gap is None else [trial.gap]
    expect(len(gaps) >= 0.8 * len(seeds), "under 80 % of the twins with suction got both brackets")
    kinds = FALSE, TRACEBACK, REJECTED, UNEVEN
    yield "pairs", *kinds, "with both brackets", "median gap"
    yield len(seeds), *map(counts.__getitem__, kinds), len(gaps), percent(median(gaps or [0]))


TABLES = (suction_twins,)
