"""Design jobs and published sections, each to a gap of 1 %, with this code and 0.2 taking turns."""

from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

import fela
from benchmarks.fallbacks import fallbacks
from benchmarks.release import TODAY, Timed, WarmTree, yardstick
from benchmarks.slopes import FOLDER
from benchmarks.tables import Rows, example, expect, percent

GAP = 0.01
# Every run has this limit. Where 0.2 reaches it, the gain is more than is shown.
SECONDS = 30
# Times scatter by a third, so each is the least of so many turns. A run of over so many seconds has one.
_TURNS, _LONG = 3, 6
# These folders have no bounds on collapse, or are about their random numbers. The tiered wall has its own
# aim in `geogrid_time`, and 0.2 has no power law or codes.
_LEFT_OUT = {"time", "seepage", "random", "design", "leshchinsky-han-tiered-wall", "baker-power-law"}
SECTIONS = [
    *sorted((Path(__file__).parent / "designs").glob("*.toml")),
    *sorted(path for path in FOLDER.rglob("*.toml") if not {path.parent.name, path.stem} & _LEFT_OUT),
]


class Comparison(NamedTuple):
    """One section in 0.2, and today on two cores and on one, with the falls back to Clarabel of those two."""

    release: Timed
    today: Timed
    one_core: Timed
    fallbacks: tuple[int, int]

    @property
    def sooner(self) -> float:
        return self.release.seconds / self.today.seconds


def compare(problem: fela.Problem, release: WarmTree) -> Comparison:
    turns = [_one_turn(problem, release)]
    while len(turns) < _TURNS and turns[0].release.seconds < _LONG:
        turns.append(_one_turn(problem, release))
    *runs, counts = zip(*turns, strict=True)
    return Comparison(*(min(each, key=lambda run: run.seconds) for each in runs), max(counts))


def _one_turn(problem: fela.Problem, release: WarmTree) -> Comparison:
    before = release.timed(problem)
    TODAY.warm()
    fallbacks()
    today, on_two = TODAY.timed(problem), fallbacks()
    one_core = Timed.of(fela.solve(problem, parallel=False))
    return Comparison(before, today, one_core, (on_two, fallbacks()))


def _is_open(run: Timed) -> bool:
    """Shakedown has no bracket, so it is judged by why it stopped."""
    return run.stopped != "gap" if run.gap is None else run.gap > GAP


def _cell(run: Timed) -> str:
    why = "out of time" if run.stopped == "time_limit" or run.seconds >= SECONDS else "open"
    return f"{run.seconds:.2f}" + (f", {why} at {percent(run.gap)}" if _is_open(run) else "")


def real_work() -> Rows:
    yield "section", "seconds", "on one core", "0.2: seconds", "times sooner", "falls back: two cores, one"
    found = {}
    with yardstick() as release:
        slope = release.usual_seconds(example("slope"))
        for path in SECTIONS:
            problem, name = fela.load(path, {"analysis.gap": GAP, "analysis.time_limit": SECONDS}), path.stem
            row = found[name] = compare(problem, release)
            expect(not (_is_open(row.today) or _is_open(row.one_core)), f"{name} didn't reach its gap")
            expect(row.sooner >= 1, f"{name} is slower than in 0.2")
            expect(not any(row.fallbacks), f"{name} falls back to Clarabel")
            times = map(_cell, (row.today, row.one_core, row.release))
            yield f"`{name}`", *times, f"{row.sooner:.1f}", "{}, {}".format(*row.fallbacks)
    mean = geometric_mean(row.sooner for row in found.values())
    worst, old_slip = min(found, key=lambda name: found[name].sooner), found["old-slip"].today.seconds / slope
    expect(mean >= 2, "real sections close under 2 times sooner than in 0.2")
    expect(old_slip <= 15, "old-slip takes over 15 times the slope's time in 0.2")
    runs = zip(*((row.today, row.one_core, row.release) for row in found.values()), strict=True)
    means = (f"{geometric_mean(run.seconds for run in column):.2f}" for column in runs)
    yield "geometric mean", *means, f"{mean:.1f}", ""
    yield f"the worst: `{worst}`", "", "", "", f"{found[worst].sooner:.1f}", ""
    yield "`old-slip` ÷ the `slope` example in 0.2", f"{old_slip:.1f}", "", f"{slope:.2f}", "", ""


TABLES = (real_work,)
