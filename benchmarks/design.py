"""Design and stages: exact thresholds, the design jobs, verdicts against every corner, and their time."""

import time
from collections import Counter
from itertools import product
from math import pi
from statistics import median
from typing import Any

import numpy as np

import fela
from benchmarks.release import TODAY
from benchmarks.slopes import FOLDER
from benchmarks.tables import Rows, bracket, each, example, expect
from benchmarks.timing import REPEATS

SEEDS = range(200)
_CUT = 3.7765
# Each load doubles the corners, so fewer problems have many.
_LOADS = 1, 2, 3, 4, 2, 1, 3, 2
_EFFORT = {"gap": 0.2, "max_elements": 400, "degree": 1}
# Each job's example, and the key that it is searched for, with its range and any settings.
JOBS: dict[str, tuple[str, tuple[float, float], dict[str, Any]]] = {
    "quay-wall": ("parameters.toe", (-16, -9), {}),
    "working-platform": ("parameters.thickness", (0.5, 2), {}),
    "l-wall": ("parameters.base", (2.2, 4.5), {}),
    "repaired-cutting": ("parameters.c", (1, 10), {"design.target": 1}),
    "staged-embankment": ("parameters.second", (3.4, 5), {}),
}


def _strip(permanent: float, variable: float) -> fela.Problem:
    footing = {"type": "footing", "between": ["=-B/2", "=B/2"]}
    return fela.Problem(
        parameters={"B": 3},
        design={"code": "ec7-da1"},
        materials={"clay": {"cohesion": 50}},
        section={"surface": [[-15, 0], [15, 0]], "bottom": -8, "layers": [{"material": "clay"}]},
        loads=[footing | {"force": [0, -permanent], "fixed": True}, footing | {"force": [0, -variable]}],
    )


def _pinned_wall() -> fela.Problem:
    return fela.Problem(
        analysis={"type": "safety", "min_depth": 0},
        materials={"sand": {"friction_angle": 30, "unit_weight": 18}},
        regions=[{"material": "sand", "polygon": [[0, 0], [12, 0], [12, 5], [0, 5]]}],
        supports=[{"type": "roller", "path": [[0, 0], [12, 0], [12, 5]]}],
        walls=[{"name": "sheet", "path": [[0, 0], [0, 5]], "roughness": 0, "toe": "pinned"}],
        ties=[{"wall": "sheet", "level": 5, "capacity": 1}],
    )


def _lifts(depths: tuple[float, ...]) -> fela.Problem:
    tops = zip((0, *depths), depths, strict=False)
    lifts = [
        {"name": f"to {low}", "polygon": [[-8, -low], [0, -low], [0, -top], [-8, -top]]} for top, low in tops
    ]
    return fela.Problem(
        analysis={"type": "safety", "gap": 0.005},
        materials={"clay": {"cohesion": 20, "unit_weight": 20}},
        section={"surface": [[-8, 0], [8, 0]], "bottom": -6, "layers": [{"material": "clay"}]},
        regions=lifts,
        stages=[{"name": lift["name"], "remove": [lift["name"]]} for lift in lifts],
    )


def _preloaded() -> fela.Problem:
    """A strip on clay of S = 0.25, under a preload of 100 that is 60 % consolidated and then taken off."""
    clay = {"model": "shansep", "strength_ratio": 0.25, "exponent": 0.8}
    return fela.Problem(
        analysis={"gap": 0.005},
        materials={"clay": clay},
        section={
            "surface": [[0, 0], [6, 0]],
            "bottom": -3,
            "sides": "roller",
            "layers": [{"material": "clay"}],
        },
        loads=[
            {"name": "preload", "type": "pressure", "between": [0, 6], "value": 100, "fixed": True},
            {"name": "strip", "type": "pressure", "between": [0, 1], "value": 1},
        ],
        stages=[
            {"name": "bare", "solve": False},
            {"name": "loaded", "add": ["preload"], "solve": False},
            {"name": "under the preload", "consolidation": 0.6},
            {"name": "with it off", "remove": ["preload"]},
        ],
    )


def design_values() -> Rows:
    yield "problem", "reference", "proved"
    searches = {
        f"Width of a strip in DA1, G = {g} and Q = {q}": (
            _strip(g, q),
            {"parameters.B": (1, 8)},
            max(1.35 * g + 1.5 * q, 1.4 * (g + 1.3 * q)) / ((2 + pi) * 50),
        )
        for g, q in ((400, 150), (50, 400))
    }
    searches["Tie of a smooth, pinned wall: Ka γH²/6"] = _pinned_wall(), {"ties.0.capacity": (10, 60)}, 25
    for name, (problem, find, exact) in searches.items():
        found = fela.design(problem, find)
        expect(found.falls <= exact <= found.stands <= 1.0101 * found.falls, f"{name} isn't enclosed to 1 %")
        yield name, f"{exact:.5g}", f"falls at {found.falls:g}, stands at {found.stands:g}"
    for depth, row in zip(depths := (1, 2, 3), fela.solve(_lifts(depths)).situations, strict=True):
        expect(row.lower <= _CUT / depth <= row.upper, f"the cut isn't enclosed at a depth of {depth}")
        yield f"F of a cut in lifts, at γH/su = {depth}", f"{_CUT / depth:.5g}", bracket(row)
    for row in fela.solve(_preloaded()).situations:
        expect(row.lower <= (exact := (2 + pi) * 15) <= row.upper, f"the strip isn't enclosed {row.stage}")
        yield f"Strip on preloaded clay, {row.stage}: (2 + π) S U q", f"{exact:.5g}", bracket(row)
    dam = fela.solve(fela.load(FOLDER / "design" / "eurocode-earth-dam.toml")).situations[1]
    expect(dam.lower <= 1.091 and dam.upper >= 1.07, "the earth dam is outside its published values")
    yield "Smith's earth dam, DA1-2", "1.07, 1.073 and 1.091", bracket(dam)


def _random_design(seed: int) -> tuple[dict[str, Any], dict[str, Any]]:
    """A bank with up to four loads, on its crest or at its toe and leaning either way; and a combination."""
    random = np.random.default_rng([seed, 22])
    height, run = random.uniform(2, 5), random.uniform(2, 8)
    soil = {"cohesion": random.uniform(10, 30), "friction_angle": random.choice([0, random.uniform(15, 35)])}
    loads = []
    for start in random.permutation([-7, -3.5, run + 0.5, run + 4])[: _LOADS[seed % len(_LOADS)]]:
        size, lean = random.uniform(10, 60), random.uniform(-0.2, 0.2)
        kinds = (
            {"type": "traction", "value": [lean * size, -size]},
            {"type": "footing", "force": [0, -3 * size]},
        )
        action = str(random.choice(["permanent", "variable"]))
        loads.append(kinds[random.integers(2)] | {"between": [start, start + 3], "action": action})
    tables = {
        "analysis": {"type": "safety", "min_depth": 0} | _EFFORT,
        "materials": {"soil": soil | {"unit_weight": random.uniform(16, 21)}},
        "section": {
            "surface": [[-12, 0], [0, 0], [run, height], [run + 14, height]],
            "bottom": -random.uniform(3, 6),
            "layers": [{"material": "soil"}],
        },
        "loads": loads,
    }
    if random.random() < 0.5:
        tables["water"] = {"unit_weight": 10, "table": [[0, 0], [run + 14, random.uniform(0, height)]]}
    if random.random() < 0.4:
        tables["analysis"] = _EFFORT
        loads[0]["action"] = "permanent"
        for load in loads[1:]:
            load["fixed"] = bool(random.integers(2))
    permanent = random.choice([0.9, 1]), random.choice([1.1, 1.35])
    return tables, {"name": "own", "permanent": permanent, "variable": (0, 1.5), "cohesion": 1.25}


def _scaled(tables: dict[str, Any], gravity: float, factors: tuple[float, ...]) -> fela.Problem:
    """The problem with its factors multiplied into its numbers, which shares no code with a situation."""
    soil, water = tables["materials"]["soil"], tables.get("water")
    changes: dict[str, Any] = {"materials.soil.cohesion": soil["cohesion"] / 1.25}
    changes["materials.soil.unit_weight"] = gravity * soil["unit_weight"]
    changes |= {"water.unit_weight": gravity * water["unit_weight"]} if water else {}
    for at, (load, factor) in enumerate(zip(tables["loads"], factors, strict=True)):
        key = "force" if load["type"] == "footing" else "value"
        changes[f"loads.{at}.{key}"] = [factor * each for each in load[key]]
    return fela.Problem(**tables).changed(changes)


def _against_corners(seed: int) -> tuple[str, bool]:
    """A random problem's verdict, and whether it agrees with every corner and one point between them."""
    (tables, combination), random = _random_design(seed), np.random.default_rng([seed, 23])
    boxes = [combination["permanent"], *(combination[load["action"]] for load in tables["loads"])]
    points = [*product(*boxes), tuple(random.uniform(*box) for box in boxes)]
    results = [fela.solve(_scaled(tables, first, tuple(rest)), parallel=False) for first, *rest in points]
    low = min(np.inf if it.status == "never_collapses" else it.lower or 0 for it in results)
    high = min(0 if it.status == "unstable" else it.upper or np.inf for it in results)
    target = float(np.clip(high, 0.1, 100) * random.uniform(0.5, 1.3))
    found = fela.solve(
        fela.Problem(**tables, design={"combinations": [combination], "target": target}), parallel=False
    )
    overlaps = (found.lower or 0) <= high and (found.upper or np.inf) >= min(low, 1e9)
    # Two meshes may differ on a target that is within the gap, but never on which side of it they lie.
    sides = {
        "stands": high >= target,
        "falls": low < target,
        "undecided": (found.lower or 0) < target <= (found.upper or np.inf),
    }
    return found.verdict, overlaps and sides[found.verdict]


def random_verdicts(seeds: range = SEEDS) -> Rows:
    verdicts, agree = zip(*each(_against_corners, seeds), strict=True)
    differing = [seed for seed, same in zip(seeds, agree, strict=True) if not same]
    expect(not differing, f"verdicts that differ from solving every corner: {differing}")
    yield "problems", "stand", "fall", "undecided", "differ from solving every corner"
    yield len(seeds), *map(Counter(verdicts).__getitem__, ("stands", "falls", "undecided")), len(differing)


def _seconds(task: Any, repeats: int = 3) -> tuple[Any, float]:
    times = []
    for _ in range(repeats):
        TODAY.warm()
        start = time.perf_counter()
        found = task()
        times.append(time.perf_counter() - start)
    return found, median(times)


def design_time() -> Rows:
    """Each search is to 1 %, beside an ordinary run of its governing case to a gap of 1 %."""
    yield "example", "key", "falls", "stands", "solves", "seconds", "ordinary runs"
    for name, (key, span, changes) in JOBS.items():
        problem = example(name, changes)
        found, seconds = _seconds(lambda: fela.design(problem, {key: span}), 1)  # noqa: B023
        case = found.standing.governing.problem.changed({"analysis.gap": 0.01})
        ratio = seconds / _seconds(lambda: fela.solve(case))[1]  # noqa: B023
        expect(ratio <= 6, f"the search of {name} takes {ratio:.1f} ordinary runs")
        yield (
            f"`{name}`",
            f"`{key}`",
            f"{found.falls:g}",
            f"{found.stands:g}",
            found.solves,
            f"{seconds:.1f}",
            f"{ratio:.1f}",
        )
    both, seconds = _seconds(lambda: fela.solve(example("quay-wall")), REPEATS)
    ratio = seconds / _seconds(lambda: fela.solve(both.governing.problem), REPEATS)[1]
    expect(ratio <= 3, f"the quay's two combinations take {ratio:.1f} ordinary runs")
    yield (
        "`quay-wall`",
        "none: both of DA1",
        "",
        "",
        len(both.assessment.cases),
        f"{seconds:.1f}",
        f"{ratio:.1f}",
    )


TABLES = design_values, random_verdicts, design_time
