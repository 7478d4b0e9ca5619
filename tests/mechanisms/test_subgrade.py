import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import sparse
from scipy.optimize import brentq
from scipy.sparse.linalg import spsolve

from fela.base.errors import InputError
from fela.mechanisms import slope_pile, subgrade_curve, subgrade_response
from fela.mechanisms.experiments import EXPERIMENTS

# Recomputed separately. The springs' width in cm, the reference depth, the load height, the mechanism and
# the soil; then each test's displacement in mm and plastic depth in cm.
REGRESSION = [
    "1 fixed 0 B mean: 2.52 7.1, 2.71 7.5, 1.88 5.2, 1.69 5.8, 2.46 8.0, 1.07 4.0, 1.36 6.3",
    "1 fixed 8 B mean: 6.43 9.6, 6.60 10.1, 4.23 7.3, 4.11 8.1, 5.61 10.6, 2.15 5.7, 2.70 8.4",
    "1 fixed 19 B mean: 13.51 12.0, 13.54 12.5, 8.36 9.5, 8.43 10.3, 11.16 13.1, 3.98 7.6, 4.96 10.7",
    "1 moving 0 B mean: 0.99 0.0, 1.08 0.0, 1.07 0.0, 0.84 0.0, 1.02 0.0, 0.73 0.0, 0.78 0.0",
    "1 moving 8 B mean: 5.76 8.6, 6.71 10.2, 4.76 8.4, 2.71 4.5, 3.94 7.1, 1.32 0.5, 1.37 0.7",
    "1 moving 19 B mean: 19.38 15.8, 21.28 17.6, 15.30 16.2, 9.96 12.0, 13.61 15.4, 4.63 9.3, 4.67 9.9",
    "25 fixed 0 B mean: 13.34 3.5, 14.73 3.8, 13.94 2.6, 13.15 3.3, 18.90 5.1, 9.85 2.1, 11.67 3.6",
    "25 fixed 8 B mean: 20.11 4.7, 21.60 5.0, 19.34 3.3, 19.81 4.4, 28.85 6.8, 13.06 2.6, 15.49 4.5",
    "25 fixed 19 B mean: 30.51 6.0, 32.14 6.4, 27.34 4.3, 30.34 5.9, 45.63 8.9, 17.73 3.4, 21.22 5.7",
    "25 moving 0 B mean: 10.99 0.0, 12.07 0.0, 12.32 0.0, 10.79 0.0, 13.93 0.0, 8.99 0.0, 9.98 0.0",
    "25 moving 8 B mean: 15.54 0.0, 16.66 0.0, 16.47 0.0, 15.13 0.0, 19.15 0.0, 11.62 0.0, 12.71 0.0",
    "25 moving 19 B mean: 21.81 0.0, 22.97 0.0, 22.17 0.0, 21.10 0.0, 26.34 0.0, 15.23 0.0, 16.47 0.0",
    "1 fixed 8 A mean: 4.16 6.0, 4.25 6.2, 2.98 4.1, 2.82 4.9, 3.53 6.1, 1.70 3.3, 1.99 4.9",
    "1 fixed 8 C mean: 7.98 11.5, 7.84 11.7, 4.58 8.1, 4.78 9.4, 6.16 11.5, 2.45 7.1, 3.07 9.9",
    "1 fixed 8 B own: 5.64 7.9, 5.60 9.0, 4.29 6.4, 6.88 10.4, 7.56 12.2, 1.77 5.6, 2.01 7.7",
    "1 fixed 19 A mean: 8.67 7.9, 8.64 8.2, 5.65 5.6, 5.64 6.6, 6.90 8.0, 3.02 4.6, 3.54 6.6",
    "1 fixed 19 C mean: 16.62 14.1, 15.97 14.3, 9.08 10.3, 9.82 11.8, 12.24 14.2, 4.60 9.2, 5.66 12.3",
    "1 fixed 19 B own: 11.71 10.2, 11.62 11.3, 8.22 8.4, 13.43 13.0, 14.67 15.0, 3.39 7.4, 3.86 9.8",
]

PILE = EXPERIMENTS[0].pile()


@pytest.mark.parametrize("row", REGRESSION, ids=lambda row: row.split(":")[0])
def test_regression_values(row):
    inputs, outputs = row.split(":")
    width, reference, height, mechanism, soil = inputs.split()
    for test, expected in zip(EXPERIMENTS, outputs.split(","), strict=True):
        pile = test.pile()
        if soil == "own":
            pile = replace(pile, cohesion=test.cohesion, subgrade_modulus=test.modulus)
        pile = replace(
            pile,
            subgrade_modulus=pile.subgrade_modulus / float(width),
            reference_depth=test.plastic_depth if reference == "fixed" else None,
            load_height=float(height),
            mechanism=mechanism,
        )
        displacement, depth = map(float, expected.split())
        response = subgrade_response(pile, test.load)
        assert 10 * response.displacement == approx(displacement, abs=0.0051)
        assert response.plastic_depth == approx(depth, abs=0.051)


def finite_differences(pile, load, cells=780):
    """Solve y″ = M/EI and M″ = −p on a grid, and find the plastic depth as the root of the mismatch."""
    depth, step = np.linspace(0, pile.embedment, cells + 1, retstep=True)
    spring = pile.subgrade_modulus * (70 - pile.slope) / 70
    second = sparse.diags([1.0, -2.0, 1.0], [0, 1, 2], shape=(cells - 1, cells + 1)) / step**2
    inner = sparse.eye(cells - 1, cells + 1, 1)
    # The unknowns are every deflection, then every moment.
    ends = np.zeros((4, 2, cells + 1))
    ends[0, 1, 0] = ends[2, 1, -1] = 1
    ends[1, 1, :3] = np.array([-3, 4, -1]) / (2 * step)
    if pile.toe == "hinged":
        ends[3, 0, -1] = 1
    else:
        ends[3, 1, -3:] = [1, -4, 3]

    def solve(front):
        reference = pile.reference_depth or front
        limit = slope_pile(pile.slope, pile.cohesion, pile.unit_weight, reference, pile.mechanism)
        gradient = limit.pressure / reference
        yielded = np.clip((front - depth[1:-1]) / step + 0.5, 0, 1)
        springs = sparse.diags(spring * (1 - yielded)) @ inner
        beam = sparse.bmat([[second, -inner / pile.bending_stiffness], [springs, second]])
        given = np.r_[0 * yielded, -gradient * depth[1:-1] * yielded, load * pile.load_height, load, 0, 0]
        matrix = sparse.vstack([beam, sparse.csr_matrix(ends.reshape(4, -1))], format="csc")
        deflection, moment = spsolve(matrix, given).reshape(2, -1)
        return spring * np.interp(front, depth, deflection) - gradient * front, deflection, moment

    front = brentq(lambda front: solve(front)[0], 1, 20, xtol=1e-6)
    return front, depth, *solve(front)[1:]


@pytest.mark.parametrize("number", [1, 5, 6])
@pytest.mark.parametrize("reference_depth", [None, 9.0])
def test_against_finite_differences(number, reference_depth):
    test = EXPERIMENTS[number - 1]
    pile = replace(test.pile(), reference_depth=reference_depth)
    front, depth, deflection, moment = finite_differences(pile, test.load)
    response = subgrade_response(pile, test.load)
    assert response.plastic_depth == approx(front, rel=2e-4)
    assert response.displacement == approx(deflection[0], rel=2e-4)
    for ours, theirs in ((response.deflection, deflection), (response.moment, moment)):
        assert np.interp(depth, response.depth, ours) == approx(theirs, abs=5e-4 * theirs.max())


def test_a_long_elastic_pile_matches_the_beam_on_springs():
    pile = replace(PILE, slope=0, embedment=1e5, load_height=0, reference_depth=None)
    decay = (pile.subgrade_modulus / (4 * pile.bending_stiffness)) ** 0.25
    response = subgrade_response(pile, 2.0)
    assert response.plastic_depth == 0
    assert response.displacement == approx(2 * 2.0 * decay / pile.subgrade_modulus)


def test_a_free_pile_is_in_equilibrium():
    response = subgrade_response(replace(PILE, toe="free"), 8.0)
    assert np.trapezoid(response.pressure, response.depth) == approx(8.0, rel=1e-3)
    assert response.shear[[0, -1]] == approx([8.0, 0], abs=1e-9)
    assert response.moment[[0, -1]] == approx([0, 0], abs=1e-9)


def test_the_curve_starts_at_rest_and_softens():
    curve = subgrade_curve(PILE, 10.0, steps=5)
    displacements = [response.displacement for response in curve]
    assert [response.load for response in curve] == approx([0, 2, 4, 6, 8, 10])
    assert displacements[0] == 0
    assert np.all(np.diff(displacements, 2) > 0)


@pytest.mark.parametrize(
    ("bad", "load", "message"),
    [
        ({}, 1000, "can't carry"),
        ({}, -1, "load"),
        ({"slope": 70}, 1, "slope"),
        ({"embedment": 0}, 1, "embedment"),
        ({"load_height": -1}, 1, "load height"),
        ({"subgrade_modulus": math.nan}, 1, "subgrade modulus"),
        ({"reference_depth": 0}, 1, "reference depth"),
        ({"reference_depth": 1000}, 1, "own weight"),
        ({"bending_stiffness": 1e20}, 1, "too stiff"),
        ({"toe": "hinge"}, 1, "did you mean 'hinged'"),
    ],
)
def test_bad_piles_are_refused(bad, load, message):
    with pytest.raises(InputError, match=message):
        subgrade_response(replace(PILE, **bad), load)
