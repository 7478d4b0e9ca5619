"""The elastic stress under a round Hertz contact, against closed forms and its own equations."""

import numpy as np
import pytest

from fela.domain.elements.hankel import RoundHertz
from fela.domain.elements.layered import Layers
from fela.problem.criteria.solid import COMPONENT
from fela.problem.materials.elasticity import isotropic

DRAG = 0.4


def hertz(depths, constants, base="half-space", friction=DRAG):
    compliances = np.array([isotropic(*each).spatial_compliance() for each in constants])
    return RoundHertz(Layers(np.array(depths, dtype=float), compliances, base), 1.0, friction, 60.0)


def test_hertz_stress_on_the_axis_and_outside_the_contact():
    """Johnson, Contact Mechanics, equations 3.44 and 3.45, as recalled."""
    wheel, depth, r = hertz([0, 9], [(1, 0.3)], friction=0), np.linspace(0.01, 5, 30), np.linspace(1, 4, 9)
    axis, surface = wheel.stress(0, 0, depth, 0), wheel.stress(0, r, 0, 0)
    radial = -1.3 * (1 - depth * np.arctan(1 / depth)) + 0.5 / (1 + depth**2)
    assert axis[:, [0, 1, 3]] == pytest.approx(np.column_stack([radial, -1 / (1 + depth**2), radial]))
    assert surface[:, [0, 3]] == pytest.approx(np.outer(0.4 / 3 / r**2, [1, -1]))


def test_hamiltons_tension_at_the_trailing_edge():
    found = hertz([0, 9], [(1, 0.3)]).stress(0, np.array([-1.0]), 0, 0)[0, 0]
    assert found == pytest.approx(0.4 / 3 + DRAG * np.pi * 4.3 / 8)


def test_vertical_stress_is_the_sum_of_boussinesq_and_cerruti_forces():
    points, weights = np.polynomial.legendre.leggauss(60)
    rise, turn = np.pi / 4 * (points + 1), np.linspace(0, 2 * np.pi, 120, endpoint=False)[:, None]
    forces = np.cos(rise) ** 2 * np.sin(rise) * weights * np.pi**2 / 240
    x, z, depth = 0.7 - np.sin(rise) * np.cos(turn), 0.5 - np.sin(rise) * np.sin(turn), 0.6
    ray = -1.5 / np.pi * forces * (depth + DRAG * x) * depth / (x**2 + z**2 + depth**2) ** 2.5
    found = hertz([0, 9], [(1, 0.2)]).stress(0, np.array([0.7]), depth, 0.5)[0, [1, 2, 4]]
    assert found == pytest.approx([(ray * each).sum() for each in (depth, -x, -z)])


@pytest.mark.parametrize("top", [0.05, 0.8, 6.0])
def test_layers_of_one_material_are_a_half_space(top):
    x, z = np.random.default_rng(0).uniform(-1, 1, (2, 200)) * np.geomspace(1, 30, 200)
    depth = top + np.geomspace(1e-3, 3, 200)[::-1]
    layered = hertz([0, top, 12], [(5, 0.35)] * 2).stress(1, x, depth, z)
    assert layered == pytest.approx(hertz([0, 12], [(1, 0.35)]).stress(0, x, depth, z), abs=2e-6)


CONSTANTS, DEPTHS = [(30, 0.25), (4, 0.35), (1, 0.4999)], [0, 0.6, 1.5, 4]
X, Z = np.random.default_rng(1).uniform(-3, 3, (2, 40))


def strain(wheel, layer, depth):
    young, poisson = CONSTANTS[layer]
    stress = wheel.stress(layer, X, depth, Z)
    return ((1 + poisson) * stress - poisson * np.outer(stress @ UNIT, UNIT)) / young


UNIT = np.array([1, 1, 0, 1, 0, 0])


@pytest.mark.parametrize("base", ["half-space", "fixed", "roller"])
def test_layers_are_in_equilibrium_and_stay_bonded(base):
    wheel, step = hertz(DEPTHS, CONSTANTS, base), 1e-4
    for layer, depth in enumerate([0.3, 1.0, 2.5]):
        slopes = [
            wheel.stress(layer, X + x, depth - y, Z + z) - wheel.stress(layer, X - x, depth + y, Z - z)
            for x, y, z in step * np.eye(3)
        ]
        divergence = sum(slope[:, COMPONENT[axis]] for axis, slope in enumerate(slopes)) / (2 * step)
        assert np.abs(divergence).max() < 1e-4
    for layer, depth in enumerate(DEPTHS[1:3]):
        above, below = (wheel.stress(each, X, depth, Z)[:, COMPONENT[1]] for each in (layer, layer + 1))
        assert above == pytest.approx(below, abs=1e-5)
        above, below = (strain(wheel, each, depth)[:, [0, 3, 5]] for each in (layer, layer + 1))
        assert above == pytest.approx(below, abs=1e-6)
    if base == "fixed":
        assert np.abs(strain(wheel, 2, 4.0)[:, [0, 3, 5]]).max() < 1e-7
    if base == "roller":
        assert np.abs(wheel.stress(2, X, 4.0, Z)[:, [2, 4]]).max() < 1e-7
