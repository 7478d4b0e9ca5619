"""Confined seepage, in which all ground is saturated and only differences in head drive the flow."""

import math

import numpy as np
import pytest
from problems import RIGHT, TOP, encloses, pressure, solve, specimen

import fela
from benchmarks import water
from benchmarks.slopes import FOLDER
from benchmarks.tables import example

BASE = [[0, 0], [1, 0]]


def cylinder(left, right, confined=True):
    changes = {"seepage.boundaries.0.value": left, "seepage.boundaries.1.value": right}
    return solve(fela.load(FOLDER / "seepage" / "cylinder.toml"), changes | {"seepage.confined": confined})


@pytest.mark.parametrize("datum", [0, -50])
def test_it_is_the_flow_under_heads_that_drown_the_ground(datum):
    low, high = cylinder(datum + 1, datum), cylinder(11, 10, confined=False)
    assert low.seepage.flow == pytest.approx(4.53e-6, rel=5e-3) and not low.warnings
    # The two are refined to slightly different meshes.
    assert low.seepage.flow == pytest.approx(high.seepage.flow, rel=1e-4)
    assert low.seepage.exit_gradient == pytest.approx(high.seepage.exit_gradient, rel=1e-2)
    one, other = (each.profile([0, 3], [8, 2], "seepage")["head"] for each in (low, high))
    assert one - datum == pytest.approx(other - 10, abs=1e-3)


@pytest.mark.parametrize(("left", "right"), [(1, 0), (0.8, 0.4)])
def test_heads_that_pass_nothing_without_it_point_to_it(left, right):
    assert "set seepage.confined" in " ".join(cylinder(left, right, confined=False).warnings)


def test_a_face_lets_no_water_in_where_there_is_suction():
    result = solve(
        fela.load(FOLDER / "seepage" / "rulon-freeze-perched-water.toml"), {"seepage.confined": True}
    )
    assert result.seepage.flow == pytest.approx(1.68e-4)
    heads = result.profile([1.6, 0.7], [1.6, 0.6], "seepage", points=2)["head"]
    assert heads == pytest.approx([0.832, 0.628], abs=0.005)


def sand(level, **material):
    """Still water in a specimen, whose head is given under its base."""
    soil = {"cohesion": 1, "friction_angle": 30, "permeability": 1} | material
    seepage = {"confined": True, "boundaries": [{"type": "head", "value": level, "path": BASE}]}
    return specimen(soil, water=water.WATER, seepage=seepage)


def test_suction_adds_no_strength():
    assert encloses(solve(sand(-5)), 2 * math.sqrt(3), 1e-4)


def test_ground_above_the_head_has_its_saturated_weight(tmp_path):
    loads = {"loads": [pressure(TOP), pressure(RIGHT, 0.1, fixed=True)]}
    wet = solve(sand(-5, unit_weight=0.5, saturated_weight=2), loads)
    heavy = solve(sand(-5, unit_weight=2), loads | {"seepage": None, "water": None})
    light = solve(sand(-5, unit_weight=0.5), loads | {"seepage": None, "water": None})
    assert (wet.lower, wet.upper) == pytest.approx((heavy.lower, heavy.upper), rel=1e-3)
    assert wet.upper < light.lower
    wet.save(tmp_path, plots=False)
    assert not fela.check_result(tmp_path)


def test_still_confined_water_is_a_table_in_ground_that_is_saturated_above_it():
    still = {"seepage.boundaries": [{"type": "head", "value": 0, "path": [[36, -5], [36, 5]]}]}
    table = {"seepage": None, "water.table": [[0, 0], [36, 0]], "materials.silt.unit_weight": 20}
    one, other = (solve(example("confined-slope", {"analysis.gap": 0.03}), each) for each in (still, table))
    assert one.status == "converged" and one.lower <= other.upper and other.lower <= one.upper
    found = one.profile([15, -4], [15, 2], "stress", points=4)["pore_pressure"]
    assert found == pytest.approx(9.81 * np.array([4, 2, 0, 0]), abs=1e-6)
