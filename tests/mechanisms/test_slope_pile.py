import math

import numpy as np
import pytest
from pytest import approx

from fela.base.errors import InputError
from fela.mechanisms import slope_pile, slope_pile_rule
from fela.mechanisms.experiments import EXPERIMENTS, MEAN_COHESION, UNIT_WEIGHT

# Wu, Sasaki and Kusakabe's Table 4: the resultants of A, B and C in N/cm, for each test.
TABLE_4 = [
    (31.36, 16.56, 12.64),
    (24.40, 12.72, 10.25),
    (13.03, 6.38, 5.57),
    (23.17, 12.08, 9.73),
    (22.25, 10.94, 9.67),
    (22.05, 11.56, 8.81),
    (26.80, 13.99, 11.27),
]

# Recomputed separately from the corrected formulas: A, B, C, strict A, variable-velocity B.
RECOMPUTED = [
    (31.437, 16.621, 12.785, 30.405, 24.83),
    (24.432, 12.719, 10.293, 22.846, 19.05),
    (13.036, 6.332, 5.570, 11.481, 9.50),
    (23.218, 12.080, 9.767, 21.711, 18.10),
    (22.265, 10.855, 9.639, 19.600, 16.28),
    (22.035, 11.594, 8.879, 21.313, 17.34),
    (26.856, 13.996, 11.348, 25.112, 20.96),
]

# The same: the slope, then p/c of B and C without weight, and of B and C at γz/c = 1.
MINIMISED = [
    (0, 5.1416, 4.0000, 6.1416, 5.0000),
    (10, 4.4435, 3.3564, 5.1939, 4.1789),
    (20, 3.7453, 2.8008, 4.2454, 3.4438),
    (30, 3.0472, 2.3094, 3.3033, 2.7789),
    (40, 2.3491, 1.8652, 2.3835, 2.1771),
    (45, 2.0000, 1.6569, 2.0000, 1.8990),
    (50, 1.6782, 1.4559, 1.6782, 1.6358),
    (60, 1.1547, 1.0718, 1.1547, 1.1530),
]


def resistance(test, mechanism, **options):
    return slope_pile(test.slope, MEAN_COHESION, UNIT_WEIGHT, test.plastic_depth, mechanism, **options)


@pytest.mark.parametrize("index", range(7))
def test_the_published_and_recomputed_resultants(index):
    test = EXPERIMENTS[index]
    resultants = [resistance(test, name).resultant for name in "ABC"]
    # The paper's C has a wrong weight term, which accounts for most of this tolerance.
    assert resultants == approx(TABLE_4[index], rel=0.012)
    resultants.append(resistance(test, "A", strict=True).resultant)
    resultants.append(resistance(test, "B", variable_velocity=True).resultant)
    assert resultants == approx(RECOMPUTED[index], rel=5e-4)


@pytest.mark.parametrize("row", MINIMISED)
def test_the_weight_terms(row):
    slope, *expected = row
    pressures = [slope_pile(slope, 1, weight, 1, name).pressure for weight in (0, 1) for name in "BC"]
    assert pressures == approx(expected, abs=6e-5)


@pytest.mark.parametrize(("slope", "weight"), [(0, 5), (20, 0), (35, 3), (80, 2)])
def test_the_wedge_matches_its_closed_form(slope, weight):
    tangent = math.tan(math.radians(slope))
    cotangent = math.sqrt(1 + tangent**2 - tangent * weight / 2) - tangent
    wedge = slope_pile(slope, 2, weight / 2, 4)
    assert wedge.pressure == approx(2 * (4 * cotangent + weight))
    assert wedge.angle == approx(math.degrees(math.atan2(1, cotangent)), abs=1e-4)


@pytest.mark.parametrize("test", EXPERIMENTS, ids=lambda test: str(test.number))
@pytest.mark.parametrize("mechanism", ["basic", "D"])
@pytest.mark.parametrize("strict", [False, True])
def test_the_general_mechanisms_reduce_to_b(test, mechanism, strict):
    general, fan = resistance(test, mechanism, strict=strict), resistance(test, "B")
    assert general.pressure == approx(fan.pressure)
    assert general.slip_line == approx(fan.slip_line, abs=1e-3)


@pytest.mark.parametrize("mechanism", "ABC")
@pytest.mark.parametrize("slope", [0, 25, 60])
def test_slip_lines_run_from_the_sheet_to_the_slope(mechanism, slope):
    found = slope_pile(slope, 10, 5, 2, mechanism)
    x, y = found.slip_line.T
    clearance = -y - x * math.tan(math.radians(slope))
    assert (x[0], y[0]) == approx((0, -2))
    assert clearance[-1] == approx(0, abs=1e-9)
    assert np.all(clearance[:-1] > 0)
    assert found.pressure == approx(10 * found.nc + 5 * found.ngamma)


def test_the_design_rule():
    assert slope_pile_rule(0, 1, 1, 1).nc == approx(2 + math.pi)
    assert slope_pile_rule(0, 1, 1, 1).ngamma == approx(2)
    gentle, steep = slope_pile_rule(44.9999, 1, 0, 1), slope_pile_rule(45, 1, 0, 1)
    assert (gentle.mechanism, gentle.nc) == ("B", approx(2, abs=1e-3))
    assert (steep.mechanism, steep.nc, steep.angle) == ("C", approx(1.657, abs=2e-3), approx(68.85))
    for slope in range(0, 70, 10):
        rule = slope_pile_rule(slope, 1, 0.5, 1)
        assert 1 - 1e-12 <= rule.pressure / slope_pile(slope, 1, 0.5, 1, rule.mechanism).pressure < 1.01


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        ({"slope": -1}, "slope"),
        ({"slope": 90}, "slope"),
        ({"cohesion": 0}, "cohesion"),
        ({"unit_weight": math.nan}, "unit weight"),
        ({"depth": math.inf}, "depth"),
        ({"unit_weight": 4.7}, "own weight"),
        ({"slope": 70, "unit_weight": 6, "mechanism": "B"}, "own weight"),
        ({"slope": 67, "mechanism": "A"}, "66.2"),
        ({"mechanism": "E"}, "unknown mechanism"),
        ({"mechanism": "A", "variable_velocity": True}, "variable-velocity"),
    ],
)
def test_bad_slopes_are_refused(bad, message):
    with pytest.raises(InputError, match=message):
        slope_pile(**{"slope": 30, "cohesion": 1, "unit_weight": 1, "depth": 1} | bad)
