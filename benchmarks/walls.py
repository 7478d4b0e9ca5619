"""Finite-element bounds on walls, against earth-pressure theory and the published mechanisms."""

from itertools import product
from math import inf, radians, tan

import numpy as np

import fela
from benchmarks.accuracy import VERTICAL_CUT
from benchmarks.tables import Rows, bracket, each, example, expect, percent
from fela.mechanisms import rankine, rough_wall, slope_pile, tied_wall
from fela.mechanisms.experiments import EXPERIMENTS, MEAN_COHESION, UNIT_WEIGHT


def retaining(passive: bool, rough: bool, held: float, gap: float = 0.005) -> fela.Problem:
    """A rigid wall of unit height, pinned at its toe, on sand with φ = 30°. λ is the pressure coefficient.

    The smooth wall has heavy sand, and the rough one weightless sand under a unit surcharge. In the active
    case a fixed push of coefficient `held` props the wall, and λ takes from it.
    """
    height, thrust = (1 / 2, 1.0) if rough else (1 / 3, 1 / 2)
    push = {"type": "point", "wall": "wall", "height": height}
    loads = [push | {"force": [thrust if passive else -thrust, 0]}]
    loads += [] if passive else [push | {"force": [held * thrust, 0], "fixed": True}]
    loads += [{"type": "pressure", "path": [[0, 1], [5, 1]], "value": 1, "fixed": True}] if rough else []
    return fela.Problem(
        analysis={"gap": gap},
        materials={"sand": {"friction_angle": 30, "unit_weight": 0 if rough else 1}},
        regions=[{"material": "sand", "polygon": [[0, -1], [5, -1], [5, 1], [0, 1]]}],
        supports=[{"type": "fixed", "path": [[0, 0], [0, -1], [5, -1], [5, 1]]}],
        walls=[{"name": "wall", "path": [[0, 0], [0, 1]], "toe": "pinned", "roughness": int(rough)}],
        loads=loads,
    )


def earth_pressure() -> Rows:
    yield "wall", "exact", "bounds", "gap"
    for rough, side in product((False, True), ("active", "passive")):
        exact = getattr(rough_wall(30, 30) if rough else rankine(30), side)
        # Propped at twice the active thrust, the wall can give up exactly that thrust.
        result = fela.solve(retaining(side == "passive", rough, held=2 * exact))
        name = f"{'rough' if rough else 'smooth'}, {side}"
        expect(
            result.lower <= exact <= result.upper and result.gap <= 0.005, f"{name} isn't enclosed to 0.5 %"
        )
        yield name, f"{exact:.6g}", bracket(result), percent(result.gap)
    bare = {"walls.0.plastic_moment": 0, "walls.0.axial_capacity": 0, "ties": [], "analysis.gap": 0.005}
    result = fela.solve(example("tied-wall", bare))
    expect(result.lower <= VERTICAL_CUT <= result.upper, "a wall of no strength isn't the vertical cut")
    yield "no strength: the vertical cut", VERTICAL_CUT, bracket(result), percent(result.gap)


def tied(moment: float, tie: float, position: float, height: float, gap: float) -> fela.Result:
    """Bounds on γH/c for the wall and tie that m and n make of a wall whose γH/c is `height`."""
    changes = {"walls.0.plastic_moment": moment / height**2, "ties.0.height": position, "analysis.gap": gap}
    return fela.solve(
        example("tied-wall", changes | ({"ties.0.capacity": tie / height} if tie < inf else {}))
    )


def _against_mechanism(case: tuple[float, float, float]) -> tuple[float, fela.Result]:
    height = tied_wall(*case).height
    return height, tied(*case, height, 0.02)


def tied_grid() -> Rows:
    """The lower bound as a share of the best mechanism's height, at that mechanism's proportions."""
    positions = 0.3, 0.6, 0.9
    yield "m", "n", *(f"r = {position}" for position in positions)
    pairs = list(product((0.1, 1, 10, 100), (1, 10, inf)))
    found = each(_against_mechanism, [(*pair, position) for pair in pairs for position in positions])
    for pair in pairs:
        row = [next(found) for _ in positions]
        expect(
            all(result.lower <= height and result.gap <= 0.02 for height, result in row), f"tied wall {pair}"
        )
        yield *pair, *(f"{result.lower / height:.3f}" for height, result in row)


def critical_height(moment: float, position: float, guess: float) -> tuple[float, float]:
    """A bracket on h. A taller wall is relatively weaker, so h lies between any trial and its λ."""
    low, high, slope, before = 0.0, inf, -0.5, None
    for _ in range(6):
        result = tied(moment, inf, position, guess, 0.01)
        low, high = max(low, min(guess, result.lower)), min(high, max(guess, result.upper))
        if high < 1.0101 * low:
            break
        if before:
            slope = float(np.clip(np.log(result.value / before[1]) / np.log(guess / before[0]), -2, 0))
        before, guess = (guess, result.value), guess * (result.value / guess) ** (1 / (1 - slope))
    return low, high


def _best_tie(moment: float) -> tuple[object, ...]:
    guess = tied_wall(moment)
    height = sum(critical_height(moment, guess.position, guess.height)) / 2
    positions = np.arange(0.2, 0.75, 0.05)
    coarse = positions[np.argmax([tied(moment, inf, position, height, 0.03).value for position in positions])]
    positions = coarse + np.arange(-0.06, 0.061, 0.02)
    heights = np.array([critical_height(moment, position, height) for position in positions])
    contenders = positions[heights[:, 1] >= heights[:, 0].max()]
    paper = tied_wall(moment, published=True)
    at_paper = critical_height(moment, paper.position, height)

    def ends(low: float, high: float) -> str:
        return f"{np.floor(100 * low) / 100:.2f} – {np.ceil(100 * high) / 100:.2f}"

    best = ends(*heights.max(axis=0)), f"{contenders.min():.2f} – {contenders.max():.2f}"
    return moment, ends(*at_paper), *best


def true_tie() -> Rows:
    yield "m", "true h at the paper's r", "true h at the best r", "best r"
    yield from each(_best_tie, (0.1, 1, 10, 100))


def pushed_slope(slope: float, depth: float) -> fela.Problem:
    """The mechanisms' own problem: the top of a smooth face moves sideways into a slope, without turning."""
    reach = 3.5 * depth
    foot = [-reach, -reach * tan(radians(slope))]
    base = foot[1] - depth
    return fela.Problem(
        materials={"clay": {"cohesion": MEAN_COHESION, "unit_weight": UNIT_WEIGHT}},
        regions=[{"material": "clay", "polygon": [[0, 0], foot, [-reach, base], [0, base]]}],
        supports=[{"type": "fixed", "path": [foot, [-reach, base], [0, base], [0, -depth]]}],
        loads=[
            {
                "type": "footing",
                "path": [[0, 0], [0, -depth]],
                "force": [-1, 0],
                "roughness": 0,
                "rotation": False,
                "separation": False,
            }
        ],
    )


def slope_tests() -> Rows:
    yield "test", "slope", "A, strict", "B", "C", "bounds"
    problems = [pushed_slope(test.slope, test.plastic_depth) for test in EXPERIMENTS]
    for number, (test, result) in enumerate(zip(EXPERIMENTS, each(fela.solve, problems), strict=True), 1):
        soil = test.slope, MEAN_COHESION, UNIT_WEIGHT, test.plastic_depth
        values = [slope_pile(*soil, name, strict=True).resultant for name in "ABC"]
        expect(result.lower <= min(values) and result.gap <= 0.02, f"slope test {number}")
        yield number, f"{test.slope:g}°", *(f"{value:.3f}" for value in values), bracket(result)


TABLES = earth_pressure, tied_grid, slope_tests, true_tie
