"""Bodies of revolution, against exact values."""

from dataclasses import replace
from math import log, pi, radians, tan

import numpy as np
import pytest
from problems import ELASTIC, RIGHT, TOP, body_of, box, coarse, encloses, pressure, solve, specimen, water
from scipy.integrate import dblquad

import fela
from benchmarks.rings import circular_footing, hollow_sphere
from fela.domain.elements import bernstein, rings
from fela.proof.check import bounds
from fela.proof.claims import LOWER, UPPER

RING = {"plane": "axisymmetric"}
BASE = [{"type": "roller", "path": [[0, 0], [1, 0]]}]
SOIL = {"cohesion": 2, "friction_angle": 30}


def cylinder(material, **tables):
    """A triaxial specimen of radius 1."""
    analysis = RING | tables.pop("analysis", {})
    return specimen(material, **{"supports": BASE, "analysis": analysis} | tables)


def tube(**analysis):
    """A slice of a long tube with radii of 1 and 3, pressed from inside."""
    return cylinder(
        {"cohesion": 1} | ELASTIC,
        regions=[{"material": "soil", "polygon": box(1, 0, 3, 0.1)}],
        supports=[{"type": "roller", "path": [[1, y], [3, y]]} for y in (0, 0.1)],
        loads=[pressure([[1, 0], [1, 0.1]])],
        mesh={"size": 0.1},
        analysis=analysis,
    )


@pytest.mark.parametrize("radii", [(0, 0.4, 1), (0, 0, 1), (1e-6, 1, 1), (0, 1e-3, 1), (0.7, 1, 0.8)])
def test_the_tables_on_a_ring(radii):
    corners, linear, point = np.array([radii], dtype=float), np.array([3, -1, 2]), np.array([0.2, 0.5, 0.3])
    places, weights = rings.at_controls(corners, 3)
    assert bernstein.basis(3, point) @ (weights * (places @ linear))[0] == pytest.approx(
        (point @ radii) * (point @ linear)
    )
    exact = (
        2
        * dblquad(
            lambda b, a: 6 * a * b * (1 - a - b) * a / np.dot((a, b, 1 - a - b), radii),
            0,
            1,
            0,
            lambda a: 1 - a,
            epsabs=1e-10,
        )[0]
    )
    assert rings.products(corners, 3, 1)[0, 4, 0] == pytest.approx(exact, rel=1e-8)


@pytest.mark.parametrize("solver", ["cone", "clarabel", "highs"])
def test_triaxial_compression(solver):
    problem = cylinder(SOIL, loads=[pressure(TOP), pressure(RIGHT, 5, fixed=True)], mesh={"size": 2})
    exact = 5 * 3 + 4 * tan(radians(60))
    assert encloses(solve(problem, {"analysis.solver": solver}), exact, 0.05 if solver == "highs" else 1e-4)


def test_mises_differs_from_tresca_and_a_cut_off_holds_the_hoop():
    assert encloses(solve(cylinder({"model": "von-mises", "yield_stress": 3})), 3, 1e-4)
    pulled = cylinder({"cohesion": 5, "tension_cutoff": 1}, loads=[pressure(RIGHT, -1)])
    assert encloses(solve(pulled), 1, 1e-4)


def test_a_footing_s_force_is_for_the_whole_disc_or_ring():
    def footing(inner):
        load = {"type": "footing", "path": [[inner, 1], [1, 1]], "force": [0, -1], "roughness": 0}
        ground = [{"material": "soil", "polygon": box(inner, 0, 1, 1)}]
        base = [{"type": "roller", "path": [[inner, 0], [1, 0]]}]
        return solve(cylinder({"cohesion": 1}, loads=[load], regions=ground, supports=base))

    assert encloses(footing(0), 2 * pi, 1e-4) and encloses(footing(0.5), 2 * pi * 0.75, 1e-4)


def test_weight_and_water_cancel_in_ground_that_floats():
    problem = cylinder(SOIL | {"unit_weight": 10}, water=water(3))
    assert encloses(solve(problem), 4 * tan(radians(60)), 1e-4)


def test_a_factor_of_safety():
    friction, cohesion = tan(radians(30)) / 1.5, 2 / 1.5
    load = 2 * cohesion * (friction + np.hypot(1, friction))
    result = solve(cylinder(SOIL, loads=[pressure(TOP, load)], analysis={"type": "safety"}))
    assert encloses(result, 1.5, 1e-3)


def test_a_tube_collapses_yields_and_shakes_down_where_it_should():
    result = solve(tube(type="shakedown"))
    assert encloses(result.collapse, 2 * log(3), 0.01)
    assert result.elastic_limit == pytest.approx(8 / 9, rel=0.01) and result.elastic_error < 0.01
    assert encloses(result.shakedown, 16 / 9, 0.06, slack=0.01)


def test_a_hollow_sphere():
    result = solve(hollow_sphere(0.03, segments=16), {"analysis.refine": False, "mesh.size": 0.25})
    assert encloses(result, 4 * log(2), 0.03, slack=0.005)


def test_a_hollow_sphere_first_yields_at_its_inner_face():
    result = solve(hollow_sphere(0.02, segments=16), {"analysis.type": "elastic"})
    assert result.value == pytest.approx(4 / 3 * (1 - 1 / 8), rel=0.02) and not result.warnings


def test_ground_that_is_softer_round_the_axis_is_singular_on_it():
    constants = {"young_x": 1000, "young_y": 1000, "young_z": 500, "poisson_xy": 0.2, "shear_modulus": 400}
    problem = cylinder(
        {"cohesion": 1, "orthotropic": constants}, loads=[pressure(RIGHT)], analysis={"type": "elastic"}
    )
    assert "unbounded at (0, " in solve(problem).warnings[0]


def test_a_coarse_circular_footing_and_its_fields_prove_nothing_in_the_plane(tmp_path):
    result = solve(circular_footing(0, 0, 0.1))
    assert encloses(result, 5.689, 0.1) and not result.warnings
    result.save(tmp_path, plots=False)
    assert fela.check_result(tmp_path) == []
    lower, upper = (result.claims[claim] for claim in (LOWER, UPPER))
    moved = replace(body := body_of(result.problem), axis=body.axis - 1e-3)
    assert bounds.carries(body, lower.value, *lower.stresses)
    assert not bounds.carries(moved, lower.value, *lower.stresses)
    assert not bounds.collapse_multiplier(moved, upper.mechanism)[1]


@pytest.mark.parametrize("poisson", [0.1, 0.499])
def test_a_monotonic_load_gives_the_lower_bound_whatever_the_constants(poisson):
    problem = coarse("circular-footing", 1.5).changed(
        {"materials.clay.young": 50, "materials.clay.poisson": poisson, "loads.0.range": [1, 1]}
    )
    assert solve(problem, {"analysis.type": "shakedown"}).value == pytest.approx(
        solve(problem).lower, rel=1e-4
    )


def test_a_heated_cylinder_between_walls_yields_at_its_locked_stress():
    soil = {"cohesion": 1, "expansion": 1e-4} | ELASTIC
    ends = [*BASE, {"type": "roller", "path": TOP}]
    problem = cylinder(
        soil, supports=ends, loads=[{"type": "temperature", "value": 1}], analysis={"type": "elastic"}
    )
    assert solve(problem).value == pytest.approx(2 / (1000 * 1e-4), rel=1e-4)


def test_a_ring_with_no_base_is_unsupported():
    assert (
        solve(cylinder(SOIL, supports=[{"type": "fixed", "path": [[0, 0], [0, 1]]}])).status == "unsupported"
    )


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"seismic.kh": 0.1, "materials.soil.unit_weight": 1}, "seismic.kh"),
        ({"walls": [{"path": RIGHT}]}, "walls"),
        ({"loads": [{"type": "footing", "path": TOP, "force": [1, -1]}]}, "loads.0.force"),
        ({"loads": [{"type": "rolling", "path": TOP, "value": 1, "half_width": 1}]}, "a rolling load"),
        ({"initial_stress": {"pressure_x": 1, "pressure_z": 0}}, "pressure_z"),
        ({"loads": [{"type": "line", "at": [0, 1], "force": [0, -1], "width": 0.4}]}, "along the axis"),
        ({"regions.0.polygon": box(-1, 0, 1, 1)}, "x is the radius"),
    ],
)
def test_what_has_no_meaning_on_a_ring_is_refused(changes, key):
    with pytest.raises(fela.InputError, match=key):
        solve(cylinder(SOIL), changes)
