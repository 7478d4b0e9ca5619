"""Water in time: closed forms, a published drawdown, random storms, and what they cost."""

import json
import time
from collections.abc import Iterable
from datetime import datetime, timedelta
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

import fela
from benchmarks.slopes import FOLDER
from benchmarks.tables import ROOT, Rows, bracket, each, example, expect, percent
from benchmarks.timing import run_python
from benchmarks.water_cases import KNOWN, long_slope, piezometers
from fela.analysis.refinement.job import Job
from fela.analysis.searches.seepage import course_of
from fela.domain.geometry.layout import lay_out
from fela.domain.seepage.course import Course
from fela.problem.files import as_toml

DAM = FOLDER / "time" / "drawdown-in-five-days.toml"
# Spencer's factor on each day, by SLOPE/W and by xslope.
_PUBLISHED = {
    0: (1.672, 1.669),
    0.63: (1.480, 1.476),
    2.06: (1.236, 1.236),
    5.35: (1.078, 1.085),
    12.85: (1.151, 1.156),
    30: (1.231, 1.233),
}
# The standard textures' residual and saturated water contents, α, n and permeability, in metres and days.
SOILS = {
    "sand": (0.045, 0.43, 14.5, 2.68, 7.128),
    "loam": (0.078, 0.43, 3.6, 1.56, 0.2496),
    "clay": (0.068, 0.38, 0.8, 1.09, 0.048),
}
_PEAK = """
import json, sys, fela
from benchmarks.in_time import followed
from benchmarks.speed import peak_memory
course = followed(fela.load(sys.argv[1]))
print(json.dumps([course.steps, course.states[max(course.states)].imbalance, peak_memory(), course.failed]))
"""


def followed(problem: fela.Problem) -> Course:
    return course_of(Job(problem, lay_out(problem)))


def time_values() -> Rows:
    yield "problem", "readings", "largest error"
    for name, known in KNOWN.items():
        misses = known().misses()
        expect(misses.max() <= 0.01, f"{name} is out by {percent(misses.max())}")
        yield name, misses.size, percent(misses.max())
    for head in (-2, 0.5):
        problem, exact = long_slope(head)
        result = fela.solve(problem)
        miss = max(abs(end / exact - 1) for end in (result.lower, result.upper))
        expect(miss <= 0.01, f"the long slope at a pressure head of {head} is out by {percent(miss)}")
        yield f"A long slope's factor of safety, with a pressure head of {head:g}", 2, percent(miss)
    points = {"piezometers": piezometers([[10, 2], [20, 3], [24, 8], [32, 1]]), "analysis.type": "seepage"}
    late = fela.solve(
        example(
            "drawdown", points | {"analysis.times": [1e5], "seepage.boundaries.0.value": [[0, 8], [10, 6]]}
        )
    )
    steady = fela.solve(
        example("drawdown", points | {"analysis.times": None, "seepage.boundaries.0.value": 6})
    )
    miss = max(
        abs(one.head[0] / other.head[0] - 1)
        for one, other in zip(late.piezometers, steady.piezometers, strict=True)
    )
    expect(miss <= 0.01, f"a long run ends {percent(miss)} from the steady heads")
    yield "A dam's heads, long after its pool falls, beside the steady ones", 4, percent(miss)


def five_days() -> Rows:
    yield "day", "fela", "SLOPE/W", "xslope", "head at (20, 5)"
    result = fela.solve(fela.load(DAM))
    for row, head in zip(result.situations, result.piezometers[0].head, strict=True):
        published = _PUBLISHED.get(row.time, ())
        expect(
            all(0.99 * row.lower <= it <= 1.01 * row.upper for it in published),
            f"the drawdown differs on day {row.time:g}",
        )
        yield f"{row.time:g}", bracket(row), *([f"{it:.3f}" for it in published] or ["", ""]), f"{head:.3f}"


def soil(name: str) -> dict[str, Any]:
    residual, saturated, alpha, n, permeability = SOILS[name]
    curve = {"alpha": alpha, "n": n, "saturated": saturated, "residual": residual}
    return {"permeability": permeability, "retention": curve}


def random_storm(seed: int) -> fela.Problem:
    """A slope or a dam of two soils. It starts with no rain at all, and then has a cloudburst."""
    random, names = np.random.default_rng(seed), list(SOILS)
    height, run, burst = random.uniform(4, 15), random.uniform(1.2, 3), random.uniform(0.02, 1)
    first, second, pool = names[seed // 2 % 3], random.choice(names), height * random.uniform(0.1, 0.8)
    rain = [[0, 0], [0, random.uniform(0.2, 2)], [burst, random.uniform(0.2, 2)], [burst, 0]]
    toe, tables = (
        run * height,
        {"materials": {name: soil(name) | {"storage": random.choice([0, 1e-4])} for name in names}},
    )
    if seed % 2:
        crest = toe + random.uniform(2, 6)
        surface, far = [[0, 0], [toe, height], [crest, height], [crest + toe, 0]], crest + toe
        core = [[toe - 1, 0], [crest + 1, 0], [crest, 0.9 * height], [toe, 0.9 * height]]
        tables |= {"regions": [{"material": second, "polygon": core}]}
        tables["section"] = {"surface": surface, "bottom": 0, "layers": [{"material": first}]}
        levels = [[0, pool], [random.uniform(0, 3), height * random.uniform(0, 0.85)]]
        head, wet = {"between": [0, toe], "value": levels}, [0, far]
    else:
        surface, far = [[-height, 0], [0, 0], [toe, height], [toe + height, height]], toe + height
        cover, bottom = random.uniform(0.5, 2), -0.6 * height
        layers = [{"material": first}, {"material": second, "top": [[x, y - cover] for x, y in surface]}]
        tables["section"] = {"surface": surface, "bottom": bottom, "layers": layers}
        level = pool - 0.5 * height
        head, wet = {"path": [[far, bottom], [far, level]], "value": level}, [-height, far]
    return fela.Problem(
        analysis={"type": "safety", "gap": 0.02, "times": [burst, 2, 10]},
        water={"unit_weight": 9.81},
        seepage={"boundaries": [{"type": "head", **head}, {"type": "rain", "between": wet, "value": rain}]},
        **tables
        | {
            "materials": {
                name: it | {"cohesion": 10, "friction_angle": 30, "unit_weight": 19}
                for name, it in tables["materials"].items()
            }
        },
    )


def _stormed(seed: int) -> tuple[bool, float, float, bool]:
    start, course = time.process_time(), followed(random_storm(seed))
    imbalance = max((each.imbalance for each in course.states.values()), default=0)
    return course.failed is None, imbalance, time.process_time() - start, course.is_close


def random_storms(seeds: Iterable[int] = range(200)) -> Rows:
    yield (
        "slopes and dams",
        "finished",
        "worst imbalance",
        "within the gap's accuracy",
        "median seconds",
        "most",
    )
    ended, imbalances, seconds, close = zip(*each(_stormed, seeds := list(seeds)), strict=True)
    expect(all(ended), f"these didn't finish: {np.array(seeds)[~np.array(ended)]}")
    expect(max(imbalances) <= 1e-3, f"seed {seeds[np.argmax(imbalances)]} is out of balance")
    yield (
        len(seeds),
        sum(ended),
        f"{max(imbalances):.0e}",
        sum(close),
        f"{median(seconds):.1f}",
        f"{max(seconds):.0f}",
    )


def storm_or_winter() -> Rows:
    """The cutting before its repair, whose back-analysis took its rain as endless. Time is in days."""
    yield "rain", "least factor of safety", "on day"
    curve = {"alpha": 0.8, "n": 1.4, "saturated": 0.42, "residual": 0.1}
    changes: dict[str, Any] = {"reinforcements": [], "analysis.gap": 0.02, "units": "m, kPa, days"}
    for name, permeability in ("weathered", 1e-6), ("clay", 1e-8):
        changes |= {
            f"materials.{name}.permeability": 86_400 * permeability,
            f"materials.{name}.retention": curve,
        }
    cutting, found = fela.load(ROOT / "benchmarks/designs/cutting.toml", changes), []
    head = {"type": "head", "path": [[45, -8], [45, 8]], "value": 6}
    for words, rate, days in (
        ("43 mm a day, for two days", 0.043, 2),
        ("10 mm a day, for 120 days", 0.01, 120),
    ):
        rain = {
            "type": "rain",
            "between": [-12, 45],
            "value": [[0, 3e-4], [0, rate], [days, rate], [days, 3e-4]],
        }
        result = fela.solve(
            cutting.changed({"seepage.boundaries": [rain, head], "analysis.times": {"end": days + 30}})
        )
        found.append(worst := result.governing.overall or result.governing)
        yield words, bracket(worst), f"{result.governing.problem.time:g}"
    expect(found[0].lower > found[1].upper, "the cutting doesn't tell a storm from a winter")


def curve_time() -> Rows:
    yield "problem", "times solved", "seconds", "÷ one steady run"
    dam, storm = fela.load(DAM), example("storm")
    cases = [
        ("The five-day drawdown, at its seven times", dam, 8),
        ("The same, looking for the worst", dam.changed({"analysis.times": {"end": 30}}), 8),
        ("`storm`", storm, 0.001),
    ]
    for name, problem, first in cases:
        steady = problem.changed({"analysis.times": None, "seepage.boundaries.0.value": first})
        unit = median(fela.solve(steady).seconds for _ in range(3))
        result = fela.solve(problem)
        expect(result.seconds <= 10 * unit, f"{name} takes {result.seconds / unit:.1f} steady runs")
        yield name, len(result.situations), f"{result.seconds:.1f}", f"{result.seconds / unit:.1f}"


def hourly_rain(days: int) -> str:
    """A gauge's record, with showers in about an eighth of its hours."""
    random, lines, left = np.random.default_rng(0), ["date,rain (mm/h)"], 0
    for hour in range(24 * days + 1):
        left = max(left - 1, 0) or (random.integers(2, 14) if hour and random.random() < 0.018 else 0)
        when, rate = datetime(2025, 1, 1) + timedelta(hours=hour), bool(left) * random.exponential(1.0)
        lines.append(f"{when:%Y-%m-%d %H:%M},{rate:.1f}")
    return "\n".join(lines)


def long_records() -> Rows:
    yield "days of hourly rain", "steps", "imbalance", "peak memory, MB"
    peaks = []
    for days in 30, 365:
        with TemporaryDirectory() as folder:
            (record := Path(folder) / "rain.csv").write_text(hourly_rain(days), encoding="utf-8")
            changes = {
                "seepage.boundaries.0.value": {"file": str(record), "scale": 0.024},
                "analysis.times.end": days,
            }
            (path := Path(folder) / "year.toml").write_text(
                as_toml(example("storm", changes)), encoding="utf-8"
            )
            steps, imbalance, peak, failed = json.loads(run_python(ROOT, "-c", _PEAK, path))
        expect(failed is None and imbalance <= 1e-3, f"{days} days of rain didn't finish in balance")
        peaks.append(peak)
        yield days, f"{steps:,}", f"{imbalance:.0e}", f"{1000 * peak:.0f}"
    expect(peaks[1] <= 1.1 * peaks[0], "memory grows with the record")


TABLES = time_values, five_days, random_storms, storm_or_winter, curve_time, long_records
