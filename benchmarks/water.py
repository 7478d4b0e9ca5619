"""Seepage against exact values, random dams, and published problems with water."""

import time
from pathlib import Path
from typing import Any

import numpy as np
from scipy.special import ellipk

import fela
from benchmarks.slopes import FOLDER, published, published_rows
from benchmarks.tables import Rows, each, example, expect, percent

# Length, the two depths of water, and the exit point's height from Polubarinova-Kochina's integrals.
DAMS = (0.5, 1.0, 0.5, 0.662382), (10.0, 10.0, 2.0, 3.939593)
WATER = {"unit_weight": 10}
RANDOM_DAMS = 200


def rectangular_dam(length: float, high: float, low: float, permeability: Any = 1.0) -> fela.Problem:
    top = 1.1 * high
    boundaries = [
        {"type": "head", "value": high, "path": [[0, 0], [0, top]]},
        {"type": "head", "value": low, "path": [[length, 0], [length, top]]},
    ]
    return fela.Problem(
        analysis={"type": "seepage"},
        materials={"fill": {"permeability": permeability}},
        regions=[{"material": "fill", "polygon": [[0, 0], [length, 0], [length, top], [0, top]]}],
        water=WATER,
        seepage={"boundaries": boundaries},
    )


def sheet_pile(depth: float) -> fela.Problem:
    """In a layer of unit depth, whose ends are far enough off to change the flow by under 1e-7."""
    heads = [{"type": "head", "value": value, "path": [[x, 1], [0, 1]]} for x, value in ((-6, 2), (6, 1))]
    return fela.Problem(
        analysis={"type": "seepage"},
        materials={"sand": {"permeability": 1}},
        regions=[{"material": "sand", "polygon": [[-6, 0], [6, 0], [6, 1], [-6, 1]]}],
        walls=[{"path": [[0, 1 - depth], [0, 2.5]]}],
        water=WATER,
        seepage={"boundaries": heads},
    )


def sheet_pile_flow(depth: float) -> float:
    parameter = np.sin(np.pi * depth / 2) ** 2
    return float(ellipk(1 - parameter) / ellipk(parameter) / 2)


def seepage_values() -> Rows:
    yield "problem", "exact flow", "difference", "exact exit point", "found", "triangles"
    cases = [
        (
            f"dam {length:g} long, water {high:g} and {low:g} deep",
            rectangular_dam(length, high, low),
            (high**2 - low**2) / 2 / length,
            top,
        )
        for length, high, low, top in DAMS
    ]
    cases += [
        (f"sheet pile, {depth:g} of the layer", sheet_pile(depth), sheet_pile_flow(depth), None)
        for depth in (0.25, 0.5, 0.75)
    ]
    for name, problem, flow, top in cases:
        result = fela.solve(problem)
        expect(abs(result.seepage.flow / flow - 1) <= 0.005, f"{name}: the flow is over 0.5 % out")
        found = result.seepage.exit_points[0][1] if top else None
        if top:
            expect(abs(found - top) <= 0.01 * problem.seepage.boundaries[0].value, f"{name}: the exit is out")
        exits = (f"{top:.4g}", f"{found:.4g}") if top else ("", "")
        yield name, f"{flow:.6g}", percent(result.seepage.flow / flow - 1), *exits, f"{result.elements:,}"


def _heads(result: fela.Result, *points: tuple[float, float]) -> str:
    heads = [result.profile(point, np.add(point, 1e-6), "seepage", points=2)["head"][0] for point in points]
    return "heads " + ", ".join(f"{head:.3f}" for head in heads)


def _table(result: fela.Result, x: float, top: float) -> str:
    found = result.profile((x, 0), (x, top), "seepage", points=1001)
    return f"water table {found['distance'][found['pore_pressure'] > 0].max():.3f}"


def seepage_cases() -> Rows:
    """Where the source carries water under suction, it is solved both with a free surface and confined."""
    yield "problem", "flow", "found", "published"
    cases = {
        "cylinder": ([True], lambda result: _heads(result, (4.5, 0.867), (5, 0), (6, 0))),
        "vedernikov-canal": ([False], lambda result: ""),
        "rulon-freeze-perched-water": ([False, True], lambda result: _heads(result, (1.6, 0.7), (1.6, 0.6))),
        "gureghian-ditch": ([False, True], lambda result: _table(result, 0.98, 0.5)),
    }
    for name, (ways, found) in cases.items():
        path = FOLDER / "seepage" / f"{name}.toml"
        for confined in ways:
            result = fela.solve(fela.load(path, {"seepage.confined": confined}))
            expect(result.status == "converged", f"{path.name} didn't converge")
            title = result.problem.title + ", `confined`" * (confined and len(ways) > 1)
            yield title, f"{result.seepage.flow:.4g}", found(result), published(path)


def random_dam(seed: int) -> fela.Problem:
    """A shell on a foundation, with perhaps a core, a drain, a cut-off wall, anisotropy and tailwater."""
    random = np.random.default_rng(seed)
    height, depth = random.uniform(5, 40), random.uniform(0.2, 1.0)
    crest = np.cumsum([random.uniform(1.5, 4), random.uniform(0.15, 0.6)])
    toe = crest[1] + random.uniform(1.5, 3.5)
    surface = np.array([[-1, 0], [0, 0], [crest[0], 1], [crest[1], 1], [toe, 0], [toe + 1.5, 0]])
    zones, middle = {}, crest.mean()
    if random.random() < 0.75:
        foot, top, lean = (
            random.uniform(0.1, 0.9),
            random.uniform(0.2, 0.9) * np.ptp(crest) / 2,
            random.uniform(-0.4, 0),
        )
        zones["core"] = [
            [middle + lean - foot, 0],
            [middle + lean + foot, 0],
            [middle + top, 1],
            [middle - top, 1],
        ]
    if random.random() < 0.5:
        start = random.uniform(0.3, 0.55)
        zones["drain"] = [[toe - start, 0], [toe, 0], [toe - start / 2, start / 2 / (toe - crest[1])]]
    # In each dam, the tightest and the loosest ground differ by up to a million.
    logs = dict(zip(("shell", "base", *zones), random.random(2 + len(zones)), strict=True))
    logs |= {name: {"core": 0.0, "drain": 1.0}[name] for name in zones if random.random() < 0.8}
    low, span, decades = min(logs.values()), np.ptp(list(logs.values())), min(random.uniform(0, 8), 6)
    materials = {
        name: {
            "permeability": 10 ** (decades * (log - low) / span - 9)
            * np.array([random.choice([1, 1, 4, 10]), 1])
        }
        for name, log in logs.items()
    }
    levels = random.uniform(0.4, 0.95), random.choice([0, random.uniform(0, 0.25)])
    stretches = (-1, crest[0]), (crest[1], toe + 1.5)
    wall = [{"path": [[middle * height, -depth * height * random.uniform(0.3, 0.9)], [middle * height, 0]]}]
    return fela.Problem(
        analysis={"type": "seepage"},
        materials={name: {"permeability": it["permeability"].tolist()} for name, it in materials.items()},
        section={
            "surface": height * surface,
            "bottom": -depth * height,
            "layers": [{"material": "shell"}, {"material": "base", "top": 0}],
        },
        regions=[{"material": name, "polygon": height * np.array(zone)} for name, zone in zones.items()],
        walls=wall * (random.random() < 0.3),
        water=WATER,
        seepage={
            "boundaries": [
                {"type": "head", "value": height * level, "between": [height * x for x in ends]}
                for level, ends in zip(levels, stretches, strict=True)
            ]
        },
    )


def _dam_outcome(seed: int) -> tuple[float, bool, int, float]:
    result = fela.solve(random_dam(seed), parallel=False)
    imbalance = result.seepage.imbalance if result.seepage else np.inf
    return imbalance, result.status == "converged", result.elements, result.seconds


def random_dams() -> Rows:
    imbalances, accurate, elements, seconds = np.transpose(list(each(_dam_outcome, range(RANDOM_DAMS))))
    good = imbalances < 1e-3
    expect(good.mean() >= 0.99, f"random dams {np.flatnonzero(~good).tolist()} didn't converge")
    yield (
        "dams",
        "converged",
        "worst imbalance",
        "mesh as fine as wanted",
        "median triangles",
        "median seconds",
        "most seconds",
    )
    yield (
        len(good),
        good.sum(),
        f"{imbalances[good].max():.0e}",
        int(accurate.sum()),
        f"{np.median(elements):,.0f}",
        f"{np.median(seconds):.1f}",
        f"{seconds.max():.1f}",
    )


def water_cases() -> Rows:
    yield from published_rows(FOLDER / "water", 0.01)


def seepage_share() -> Rows:
    yield "problem", "seepage, s", "whole analysis, s", "share"
    problems = [example(name) for name in ("zoned-dam", "dike-on-aquifer", "cofferdam")]
    problems += [it for it in map(fela.load, sorted(Path(FOLDER / "water").glob("*.toml"))) if it.seepage]
    fela.solve(problems[0])
    for problem in problems:
        stages, start = [], time.monotonic()
        seconds = fela.solve(
            problem, stage=lambda it, seen=stages: seen.append((it.doing, time.monotonic()))
        ).seconds
        seepage = next(at for doing, at in stages if "seepage" not in doing) - start
        expect(seepage <= seconds / 3, f"{problem.title}: the seepage takes over a third of the run")
        yield problem.title, f"{seepage:.2f}", f"{seconds:.2f}", f"{seepage / seconds:.2f}"


TABLES = seepage_values, seepage_cases, random_dams, water_cases, seepage_share
