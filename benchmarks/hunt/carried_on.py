"""The hunt's own problems on endless ground, with their members in a cycle of loads, and under a wheel."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from copy import deepcopy
from itertools import count, islice
from statistics import median

import numpy as np

import fela
from benchmarks.hunt.campaign import CAP, side_by_side
from benchmarks.hunt.features import drawn
from benchmarks.hunt.rewritings import rewritten
from benchmarks.hunt.shapes import Tables, has
from benchmarks.hunt.solvers import Solvers
from benchmarks.hunt.suction import Pair, tried
from benchmarks.hunt.trials import FALSE, REJECTED, TRACEBACK, UNEVEN
from benchmarks.tables import Rows, expect, percent

SEEDS = range(150)
Twins = Callable[[Tables, np.random.Generator], Pair | None]


def _drawn_out(tables: Tables, by: float) -> Tables:
    """The same endless ground with more of it drawn, which is done here without fela's help."""
    tables = deepcopy(tables)
    section, sides = tables["section"], tables["section"].get("sides") == "endless"
    (left, first), (right, last) = section["surface"][0], section["surface"][-1]
    moved = {left: left - by * (tables["analysis"].get("plane") != "axisymmetric"), right: right + by}
    if sides:
        section["surface"] = [
            *[[moved[left], first]] * (moved[left] < left),
            *section["surface"],
            [moved[right], last],
        ]
        for entry in (*_pressures(tables), *tables.get("regions", ())):
            if "between" in entry:
                entry["between"] = [moved.get(x, x) for x in entry["between"]]
            for key in entry.keys() & {"path", "polygon"}:
                entry[key] = _with_ends_moved(entry[key], moved, closed=key == "polygon")
    section["bottom"] -= by * (section.get("base") == "endless")
    return tables


def _pressures(tables: Tables) -> list[Tables]:
    """The only loads that go on. A footing keeps its width."""
    return [each for each in tables.get("loads", ()) if each["type"] == "pressure"]


def _with_ends_moved(points: list, moved: dict[float, float], closed: bool) -> list:
    found = []
    for at, (x, y) in enumerate(points):
        leaves = points[at - 1][0] == x if closed else at == 0
        found += [[x, y], [moved[x], y]][:: -1 if leaves else 1] if moved.get(x, x) != x else [[x, y]]
    return found


def _cannot_go_on(load: Tables, surface: list) -> bool:
    """Whether it is a traction or a varying pressure that reaches a side, which endless ground refuses."""
    places = load.get("between") or [x for x, _ in load.get("path", ())]
    uneven = load["type"] == "traction" or (load["type"] == "pressure" and np.ptp(load["value"]) > 0)
    return bool(uneven and {surface[0][0], surface[-1][0]} & set(places))


def _endless(plain: Tables, random: np.random.Generator) -> Pair | None:
    if "section" not in plain or has(plain, "supports") or plain["analysis"].get("type") == "shakedown":
        return None
    if any(_cannot_go_on(load, plain["section"]["surface"]) for load in plain.get("loads", ())):
        return None
    one = deepcopy(plain)
    edges = ({"sides": "endless"}, {"base": "endless"}, {"sides": "endless", "base": "endless"})
    one["section"] |= edges[min(random.integers(4), 2)]
    one["analysis"]["max_elements"] = 500
    del one["mesh"]
    other = _drawn_out(one, float(random.choice([3, 10, 30])))
    if random.random() < 0.3:
        return "drawn larger", one, other, False
    other["section"] |= {key: "fixed" for key, kind in other["section"].items() if kind == "endless"}
    return "stronger in a larger, fixed box", one, other, True


def _cyclic(plain: Tables, random: np.random.Generator) -> Pair | None:
    analysis = plain["analysis"]
    if analysis.get("type", "limit") != "limit" or analysis.get("multiply", "loads") != "loads":
        return None
    if not has(plain, "walls", "joints", "reinforcements", "seepage") or has(plain, "stages"):
        return None
    one, repeated = deepcopy(plain), random.random() < 0.5
    one["analysis"] |= {"type": "shakedown", "degree": 1}
    for soil in (each for each in one["materials"].values() if each.get("model") != "rigid"):
        soil |= {"young": 10 ** random.uniform(3, 5), "poisson": random.uniform(0.1, 0.45)}
    for table in "walls", "ties", "reinforcements":
        for member in one.get(table, ()):
            bends = table == "walls" or member.get("type") == "pile"
            member["stiffness" if bends else "axial_stiffness"] = 10 ** random.uniform(2, 8)
    for load in (each for each in one["loads"] if not each.get("fixed")):
        load["range"] = [random.uniform(0.3, 0.9) if repeated else 1, 1]
    return "stronger loaded once" if repeated else "loaded once, with any stiffness", one, plain, repeated


def _wheel(plain: Tables, random: np.random.Generator) -> Pair | None:
    if not has(plain, "rolling") or plain["analysis"]["type"] != "shakedown":
        return None
    one = deepcopy(plain)
    one["analysis"] |= {"gap": 0.03, "refine": True, "degree": 2, "max_elements": 200}
    for load in (each for each in one["loads"] if each["type"] == "rolling"):
        load["shape"] = "circle"
    # Bare sand carries no wheel at all, which would compare nothing.
    for soil in (each for each in one["materials"].values() if "friction_angle" in each):
        soil.setdefault("cohesion", 10.0)
    other, used = rewritten(one, int(random.integers(2**32)))
    return ", ".join(used), one, other, False


def pairs(twins: Twins) -> Iterator[tuple[int, Pair]]:
    """Those that aren't refused, without end."""
    for seed in count():
        if pair := twins(drawn(seed), np.random.default_rng([seed, 11])):
            try:
                fela.Problem(**pair[1]), fela.Problem(**pair[2])
            except fela.InputError:
                continue
            yield seed, pair


def _hunted(twins: Twins, seeds: Iterable[int], cores: int | None, cap: float) -> Rows:
    def task(case: tuple[int, Pair], solvers: Solvers) -> tuple:
        seed, (name, one, other, ordered) = case
        one, other = (it | {"melan": it["analysis"].get("type") == "shakedown"} for it in (one, other))
        return tried((seed, (name, one, other, ordered)), solvers)

    seeds, counts, gaps = list(seeds), Counter[str](), []
    for trial, found in side_by_side(task, list(islice(pairs(twins), seeds[0], seeds[-1] + 1)), cores, cap):
        expect(not found, f"seed {trial.seed}: {trial.features}; as {trial.rewritings[0]}: {found}")
        counts.update(found.keys())
        gaps += [] if trial.gap is None else [trial.gap]
    expect(len(gaps) >= 0.7 * len(seeds), "under 70 % of the pairs got both brackets")
    kinds = FALSE, TRACEBACK, REJECTED, UNEVEN
    yield "pairs", *kinds, "with both brackets", "median gap"
    yield len(seeds), *map(counts.__getitem__, kinds), len(gaps), percent(median(gaps or [0]))


def endless_twins(seeds: Iterable[int] = SEEDS, cores: int | None = None, cap: float = CAP) -> Rows:
    return _hunted(_endless, seeds, cores, cap)


def cyclic_twins(seeds: Iterable[int] = SEEDS, cores: int | None = None, cap: float = CAP) -> Rows:
    return _hunted(_cyclic, seeds, cores, cap)


def wheel_twins(seeds: Iterable[int] = range(40), cores: int | None = None, cap: float = 4 * CAP) -> Rows:
    return _hunted(_wheel, seeds, cores, cap)


TABLES = endless_twins, cyclic_twins, wheel_twins
