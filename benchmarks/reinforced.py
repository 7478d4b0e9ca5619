"""Reinforcement and the strength models, against exact values and published problems."""

from collections.abc import Iterator
from math import radians, sqrt, tan
from typing import Any

import numpy as np
from scipy.special import ellipe

import fela
from benchmarks.release import TODAY, yardstick
from benchmarks.slopes import FOLDER, published_rows
from benchmarks.tables import Rows, bracket, each, example, expect, percent

# The face's angle, and the kt / γH that Michalowski's log-spiral needs at φ = 30°.
MICHALOWSKI = {45: 0.0427, 60: 0.0847, 70: 0.1118, 90: 0.1818}
# GSI, mi, and the pressure under a strip as a share of the intact strength, from the characteristics.
ROCKS = (50, 10, 1.03487), (30, 10, 0.39643), (70, 20, 4.00002)
# The factor of safety of `bolted_wedge`, from the forces along and across its joint.
BOLTED = (200 + 1300 * tan(radians(30))) / 700
Case = tuple[str, fela.Problem, float, str | None]


def _box(left: float, right: float) -> list[list[float]]:
    return [[left, 0], [right, 0], [right, 2], [left, 2]]


def two_blocks(
    member: dict[str, Any], force: tuple[float, float] = (1, 0), weight: float = 0
) -> fela.Problem:
    """A crack parts two rigid blocks, 3 and 2 long, and the member crosses it. The right one is pushed."""
    far = [[2, 0], [2, 2]] if force[1] else [[0, 0], [2, 0]]
    return fela.Problem(
        analysis={"gap": 5e-4},
        materials={"rock": {"model": "rigid", "unit_weight": weight}},
        regions=[{"material": "rock", "polygon": _box(-3, 2)}],
        supports=[{"type": "fixed", "path": [[-3, 0], [0, 0]]}, {"type": "roller", "path": far}],
        joints=[{"path": [[0, 0], [0, 2]]}],
        loads=[{"type": "traction", "path": [[0.5, 2], [1.5, 2]], "value": force}],
        reinforcements=[{"path": [[2, 1], [-2.5, 1]], "spacing": 2} | member],
    )


def pulled_sheet(**sheet: Any) -> fela.Problem:
    """A sheet 2 long in clay of unit strength, pulled by a smooth plate that parts from the clay."""
    return fela.Problem(
        analysis={"gap": 5e-4},
        materials={"clay": {"cohesion": 1}},
        regions=[{"material": "clay", "polygon": _box(-3, 0)}],
        supports=[{"type": "fixed", "path": [[0, 0], [-3, 0], [-3, 2], [0, 2]]}],
        walls=[{"name": "plate", "path": [[0, 0.5], [0, 1.5]], "roughness": 0}],
        loads=[{"type": "point", "wall": "plate", "height": 0.5, "force": [1, 0]}],
        reinforcements=[
            {"type": "geogrid", "path": [[0, 1], [-2, 1]], "wall": "plate", "roughness": 0.2} | sheet
        ],
    )


def bolted_wedge(rock: dict[str, Any], member: str = "nail") -> fela.Problem:
    """A wedge that weighs 1,000 slides on a joint at 45°, and a level member of 300 crosses that."""
    bolt = {"type": member, "path": [[0, 5], [15, 5]], "capacity": 300}
    return fela.Problem(
        analysis={"type": "safety", "gap": 1e-3},
        materials={"rock": rock | {"unit_weight": 20}},
        regions=[{"material": "rock", "polygon": [[-5, -5], [25, -5], [25, 10], [0, 10], [0, 0], [-5, 0]]}],
        supports=[{"type": "fixed", "path": [[-5, 0], [-5, -5], [25, -5], [25, 10]]}],
        joints=[{"path": [[0, 0], [10, 10]], "cohesion": 10, "friction_angle": 30}],
        reinforcements=[bolt],
    )


def member_tests() -> Iterator[Case]:
    """Each has its exact multiplier, and how the member gives way."""
    nail, plate = {"type": "nail", "capacity": 100, "bond": 10}, {"plate_width": 1}
    yield "nail, rupture", two_blocks(nail | {"capacity": 12}), 6, "rupture"
    yield "nail, pulled from behind its head", two_blocks(nail), 10, "pull-out"
    yield "nail, head and bond together", two_blocks(nail | plate | {"head_capacity": 3}), 11.5, "head"
    yield (
        "nail on a plate, pulled from its tail",
        two_blocks(nail | plate | {"head_capacity": 50}),
        12.5,
        "pull-out",
    )
    yield (
        "anchor, with a free length",
        two_blocks(nail | plate | {"type": "anchor", "free_length": 3}),
        7.5,
        "pull-out",
    )
    strips = two_blocks({"type": "strip", "capacity": 100, "width": 0.5, "friction": 0.8}, weight=10)
    yield "strip, pulled from behind its head", strips, 8, "pull-out"
    yield "geogrid, pull-out", pulled_sheet(capacity=5), 0.8, "pull-out"
    yield "geogrid, head", pulled_sheet(capacity=5, head_capacity=0.5), 0.5, "head"
    pile = {"type": "pile", "path": [[1.5, 1], [-1.5, 1]], "lateral_capacity": 8}
    yield "short pile", two_blocks(pile, (0, 1)), (sqrt(2) - 1) * 4 * 1.5, "flow"
    yield "pile that can't turn", two_blocks(pile | {"head": "unrotated"}, (0, 1)), 4 * 1.5, "flow"
    yield "long pile", two_blocks(pile | {"plastic_moment": 0.25}, (0, 1)), sqrt(2 * 4 * 0.125), "bending"


def strip_on(material: dict[str, Any]) -> fela.Problem:
    return fela.Problem(
        materials={"ground": material},
        regions=[{"material": "ground", "polygon": [[0, 0], [0, -12], [25, -12], [25, 0]]}],
        supports=[
            {"type": "fixed", "path": [[0, -12], [25, -12], [25, 0]]},
            {"type": "roller", "path": [[0, 0], [0, -12]]},
        ],
        loads=[{"type": "pressure", "path": [[0, 0], [1, 0]], "value": 1}],
    )


def footings() -> Iterator[Case]:
    for gsi, mi, exact in ROCKS:
        rock = {"model": "hoek-brown", "ucs": 1, "gsi": gsi, "mi": mi}
        yield f"strip on Hoek–Brown rock, GSI {gsi}, mi {mi}", strip_on(rock), exact, None
    clay = {"model": "anisotropic-tresca", "active": 1.6, "passive": 0.6, "shear": 1}
    yield "strip on anisotropic clay", strip_on(clay), 2.2 + 2.2 * float(ellipe(1 - 1 / 1.1**2)), None


def member_and_strength_values() -> Rows:
    yield "problem", "exact", "bounds", "gap"
    wedge = "bolt across a joint, factor of safety", bolted_wedge({"model": "rigid"}), BOLTED, "rupture"
    cases = [*member_tests(), wedge, *footings()]
    for (name, problem, exact, _), result in zip(
        cases, each(fela.solve, [it[1] for it in cases]), strict=True
    ):
        allowed = 0.001 if problem.reinforcements else 0.01
        expect(result.lower <= exact <= result.upper and result.gap <= allowed, f"{name} isn't enclosed")
        yield name, f"{exact:.6g}", bracket(result), percent(result.gap)


def sheeted_slope(angle: float, sheets: int) -> fela.Problem:
    """Of unit height and weight, on rock. The face is in steps, or each sheet's plate would slide up it."""
    run, lift = round(1 / tan(radians(angle)), 12), 1 / sheets
    levels = (np.arange(sheets) + 0.5) * lift
    face = list(dict.fromkeys((run * y, y + side * lift / 2) for y in levels for side in (-1, 1)))
    strength = {"capacity": lift, "head_capacity": lift, "plate_width": lift}
    return fela.Problem(
        analysis={"multiply": "gravity", "time_limit": 120},
        materials={"sand": {"friction_angle": 30, "unit_weight": 1}},
        regions=[{"material": "sand", "polygon": [*face, [run + 3, 1], [run + 3, 0]]}],
        supports=[{"type": "fixed", "path": [face[0], [run + 3, 0], [run + 3, 1]]}],
        reinforcements=[
            {"type": "geogrid", "path": [[run * y, y], [run + 2.5, y]]} | strength for y in levels
        ],
    )


def many_sheets() -> Rows:
    counts = 4, 8, 16
    yield "face", "Michalowski", *(f"{count} sheets" for count in counts)
    for angle, least in MICHALOWSKI.items():
        results = list(each(fela.solve, [sheeted_slope(angle, count) for count in counts]))
        needed = np.array([(1 / it.upper, 1 / it.lower if it.lower else np.inf) for it in results])
        expect(
            bool(needed[-1, 1] >= least)
            and abs(needed[-1].mean() - least) <= abs(needed[0].mean() - least) + 0.01 * least,
            f"sheets at {angle}°",
        )
        yield f"{angle}°", least, *(f"{low:.4f} – {high:.4f}" for low, high in needed)


def reinforced_cases() -> Rows:
    yield from published_rows(FOLDER / "reinforced", 0.02)
    yield from list(published_rows(FOLDER / "strength", 0.01))[1:]


def geogrid_time() -> Rows:
    yield "problem", "triangles", "seconds"
    with yardstick() as release:
        slope = release.usual_seconds(example("slope"))
    tiered = FOLDER / "reinforced" / "leshchinsky-han-tiered-wall.toml"
    for wall in (
        example("geogrid-wall"),
        fela.load(tiered, {"analysis.gap": 0.02, "analysis.time_limit": 600}),
    ):
        TODAY.warm()
        result = fela.solve(wall)
        expect(result.seconds <= 15 * slope, f"{wall.title} takes over 15 times the slope's time in 0.2")
        print(f"{wall.title}: {result.seconds / slope:.1f} times the slope in 0.2")
        yield wall.title, f"{result.elements:,}", f"{result.seconds:.1f}"


TABLES = member_and_strength_values, many_sheets, reinforced_cases, geogrid_time
