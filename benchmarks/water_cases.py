"""Problems of water in time whose pore pressures are known in closed form."""

from collections.abc import Callable
from math import log, pi, sqrt
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import brentq
from scipy.special import erfc

import fela

WATER = {"unit_weight": 10}


class KnownWater(NamedTuple):
    """The pore pressures [piezometer, situation] that a problem's piezometers should read."""

    problem: fela.Problem
    pressures: Any

    def misses(self) -> Any:
        """Each reading's error, as a share of itself."""
        result = fela.solve(self.problem, parallel=False)
        return np.abs(np.array([each.pore_pressure for each in result.piezometers]) / self.pressures - 1)


def piezometers(points: Any) -> list[dict[str, Any]]:
    return [{"name": str(at), "at": list(point)} for at, point in enumerate(points)]


def box(width: float, height: float) -> list[dict[str, Any]]:
    return [{"material": "soil", "polygon": [[0, 0], [width, 0], [width, height], [0, height]]}]


def confined_step() -> KnownWater:
    """A step of 2 in the head beside a long confined layer."""
    x, times = np.array([2.0, 5, 10]), np.array([0.5, 2])
    problem = fela.Problem(
        analysis={"type": "seepage", "times": times.tolist()},
        materials={"soil": {"permeability": 0.1, "storage": 1e-3}},
        regions=box(100, 2),
        water=WATER,
        seepage={
            "confined": True,
            "boundaries": [{"type": "head", "path": [[0, 0], [0, 2]], "value": [[0, 1], [0, 3]]}],
        },
        piezometers=piezometers([each, 1] for each in x),
    )
    return KnownWater(problem, 20 * erfc(x[:, None] / np.sqrt(400 * times)))


def exponential_column(times: tuple[float, ...] = (10.0,)) -> KnownWater:
    """Srivastava and Yeh's column, 1 high over a water table, as its rain steps from 0.1 to 0.9 of ks."""
    levels, depth, before, after = np.array([1, 0.75, 0.5, 0.25]), 10, 0.1, 0.9

    def equation(root: float) -> float:
        return np.sin(root * depth) + 2 * root * np.cos(root * depth)

    roots = np.array([brentq(equation, (at + 0.5) * pi / depth, (at + 1) * pi / depth) for at in range(200)])
    z, t = depth * levels[:, None], 0.1 * np.array(times) / 0.34
    waves = np.sin(roots * z[..., None]) * np.sin(roots * depth) * np.exp(-(roots**2) * t[:, None])
    total = (waves / (1 + depth / 2 + 2 * roots**2 * depth)).sum(axis=-1)
    conducts = (
        after - (after - 1) * np.exp(-z) - 4 * (after - before) * np.exp((depth - z) / 2 - t / 4) * total
    )
    curve = {"model": "exponential", "alpha": 10, "saturated": 0.4, "residual": 0.06}
    boundaries = [
        {"type": "head", "path": [[0, 0], [0.1, 0]], "value": 0},
        {"type": "rain", "path": [[0, 1], [0.1, 1]], "value": [[0, 0.001], [0, 0.009]]},
    ]
    problem = fela.Problem(
        analysis={"type": "seepage", "times": list(times)},
        materials={"soil": {"permeability": 0.01, "retention": curve}},
        regions=box(0.1, 1),
        water=WATER,
        seepage={"boundaries": boundaries},
        piezometers=piezometers([0.05, each] for each in levels),
    )
    return KnownWater(problem, np.log(conducts))


def _loaded(
    layers: list[tuple[float, dict[str, Any]]], times: Any, depths: Any, **tables: Any
) -> fela.Problem:
    """Weightless layers, each with its thickness, between rollers and under a wide load of 100."""
    tops = -np.cumsum([0, *(thickness for thickness, _ in layers)])
    section = {"surface": [[0, 0], [2, 0]], "bottom": float(tops[-1]), "sides": "roller"}
    section["layers"] = [
        {"material": f"m{at}"} | ({"top": float(top)} if at else {}) for at, top in enumerate(tops[:-1])
    ]
    return fela.Problem(
        analysis={"type": "safety", "refine": False, "degree": 1},
        mesh={"size": 20},
        materials={f"m{at}": {"cohesion": 100} | keys for at, (_, keys) in enumerate(layers)},
        section=section,
        loads=[{"name": "fill", "type": "pressure", "between": [0, 2], "value": 100, "fixed": True}],
        stages=[
            {"solve": False},
            {"add": ["fill"], "solve": False},
            *({"time": float(each)} for each in times),
        ],
        piezometers=piezometers([1, -each] for each in depths),
        **tables,
    )


def terzaghi_share(depth: Any, factor: Any) -> Any:
    waves = pi * (np.arange(200) + 0.5)
    return (2 / waves * np.sin(waves * depth[:, None, None]) * np.exp(-(waves**2) * factor[:, None])).sum(
        axis=-1
    )


def terzaghi() -> KnownWater:
    depths, factors = np.array([0.1, 0.5, 1]), np.array([0.02, 0.2, 0.8])
    problem = _loaded([(5, {"consolidation_coefficient": 2})], 12.5 * factors, 5 * depths)
    return KnownWater(problem, 100 * terzaghi_share(depths, factors))


def two_layers() -> KnownWater:
    """Pyrah's layers: one cv, but the lower is ten times as permeable, and so as soft. Each is 1 thick."""
    depths, times, ratio = np.array([0.5, 1, 2]), np.array([0.5, 2, 8]), 10
    # Pressure and flow are continuous for the waves whose tan² is 1 / ratio.
    first = np.arctan(ratio**-0.5)
    waves = (pi * np.arange(50)[:, None] + [first, pi - first]).ravel()
    z = np.linspace(0, 2, 4001)
    shapes = np.where(
        z <= 1, np.sin(waves[:, None] * z), np.tan(waves)[:, None] * np.cos(waves[:, None] * (2 - z))
    )
    middles, softness = (shapes[:, 1:] + shapes[:, :-1]) / 2, np.where(z[1:] <= 1, 1, ratio)
    sizes = (middles @ softness / (middles**2 @ softness))[:, None] * np.exp(-np.outer(waves**2, times))
    layers = [(1.0, {"consolidation_coefficient": 1, "permeability": each}) for each in (1, ratio)]
    return KnownWater(_loaded(layers, times, depths), 100 * shapes[:, (2000 * depths).astype(int)].T @ sizes)


def vertical_drains() -> KnownWater:
    """Carrillo's product of Terzaghi's layer and Hansbo's drains."""
    depths, times, served = np.array([0.3, 1]), np.array([0.1, 0.5]), 1.05 * 1.5
    drains = [{"polygon": [[0, 0], [2, 0], [2, -5], [0, -5]], "spacing": 1.5, "diameter": 0.05}]
    problem = _loaded([(5, {"consolidation_coefficient": [3, 2]})], times, 5 * depths, drains=drains)
    radial = np.exp(-8 * 3 * times / served**2 / (log(served / 0.05) - 0.75))
    return KnownWater(problem, 100 * radial * terzaghi_share(depths, 2 * times / 25))


def long_slope(pressure_head: float) -> tuple[fela.Problem, float]:
    """A slope of 1 in 2 with a pressure head on rock 1 down, and the factor of safety of an endless one."""
    cosine, sine, cohesion, friction, weight = 2 / sqrt(5), 1 / sqrt(5), 2, np.tan(pi / 6), 20
    soil = {"cohesion": cohesion, "friction_angle": 30, "unit_weight": weight, "suction": 30}
    problem = fela.Problem(
        analysis={"type": "safety", "gap": 0.004, "min_depth": 0},
        materials={"soil": soil},
        regions=[{"material": "soil", "polygon": [[0, -1], [1600, 799], [1600, 800], [0, 0]]}],
        supports=[{"type": "fixed", "path": [[0, 0], [0, -1], [1600, 799], [1600, 800]]}],
        water=WATER | {"table": [[0, pressure_head - 1], [1600, pressure_head + 799]]},
    )
    return problem, friction * cosine / sine + (cohesion - 10 * pressure_head * friction) / (
        weight * sine * cosine
    )


KNOWN: dict[str, Callable[[], KnownWater]] = {
    "Terzaghi's layer": terzaghi,
    "Two layers, of one cv and two permeabilities": two_layers,
    "A layer with vertical drains": vertical_drains,
    "A step in head beside a confined layer": confined_step,
    "Rain on a column of exponential soil": exponential_column,
}
