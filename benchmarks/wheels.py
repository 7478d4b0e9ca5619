"""Shakedown under rolling loads: Melan's bound against Koiter's, and both against closed forms."""

from math import inf, radians, tan

import numpy as np

import fela
from benchmarks.shakedown import half_space
from benchmarks.tables import Rows, bracket, example, expect, percent
from fela.domain.elements.hankel import RoundHertz
from fela.domain.elements.layered import Layers
from fela.problem.materials.elasticity import isotropic
from fela.proof.numbers import relative_gap

POISSON = 0.3
# Peak pressure over c at which a level plane under the track slips, if no residual stress acts on it.
LEVEL_PLANE = {0: 4.675, 10: 6.526, 20: 9.249, 30: 13.465}


def wheel_on_half_space(angle: float, friction: float = 0.0) -> fela.Problem:
    return half_space(angle, friction).changed({"loads.0.shape": "circle"})


def level_plane(angle: float) -> float:
    """The least c / (|τxy| + σy tan φ) under the track, from fela's elastic stress."""
    layers = Layers(np.array([0.0, 9.0]), isotropic(1, POISSON).spatial_compliance()[None], "half-space")
    x, depth = np.meshgrid(np.linspace(0.7, 1.1, 201), np.linspace(0.1, 0.5, 201))
    stress = RoundHertz(layers, 1.0, 0.0, 9.0).stress(0, x, depth, np.zeros(1))
    return float(1 / (np.abs(stress[..., 2]) + tan(radians(angle)) * stress[..., 1]).max())


def contact_edge(angle: float) -> float:
    """An upper bound from the surface. The contact's edge passes z = a/√2 with τxz = ±(1 − 2ν) p / 3.

    There σy = 0, so the best residual stress leaves a simple compression of twice that shear.
    """
    return 3 * tan(radians(45 + angle / 2)) / (1 - 2 * POISSON)


def wheels() -> Rows:
    yield "problem", "level plane", "contact's edge", "Melan and Koiter", "gap", "mode", "seconds"
    cases = [(f"circle, φ = {angle}°", wheel_on_half_space(angle), angle) for angle in LEVEL_PLANE]
    cases += [
        ("circle, φ = 0°, friction 0.3", wheel_on_half_space(0, 0.3), None),
        ("`wheel`", example("wheel"), None),
        ("`wheel`, as a line", example("wheel", {"loads.0.shape": "line"}), None),
        ("`pavement`", example("pavement"), None),
        ("`pavement`, as a circle", example("pavement", {"loads.0.shape": "circle"}), None),
    ]
    for name, problem, angle in cases:
        result = fela.solve(problem, parallel=False)
        gap = relative_gap(result.shakedown.lower, result.shakedown.upper)
        expect(gap <= 0.01, f"{name}: Melan and Koiter are over 1 % apart")
        forms = "", ""
        if angle is not None:
            plane, edge = level_plane(angle), contact_edge(angle)
            expect(abs(plane / LEVEL_PLANE[angle] - 1) < 1e-3, f"{name}: the elastic stress is out")
            expect(result.value < 1.002 * min(edge, inf if angle else plane), f"{name} is over its bound")
            reached = {0: plane, 20: edge, 30: edge}.get(angle, result.value)
            expect(abs(result.value / reached - 1) < 0.01, f"{name} is more than 1 % out")
            forms = f"{plane:.3f}", f"{edge:.3f}"
        yield name, *forms, bracket(result.shakedown), percent(gap), result.mode, f"{result.seconds:.0f}"


TABLES = (wheels,)
