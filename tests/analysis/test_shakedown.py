from math import log, pi

import numpy as np
import pytest
from problems import ELASTIC, RIGHT, TOP, body_of, coarse, example, pressure, solve, specimen

import fela
from benchmarks.shakedown import ELEMENT_TESTS, ROLLING, cylinder, element_test, exact_rise, half_space
from fela.proof import claims
from fela.proof.check.elasticity import energies

SHAKEDOWN = {"type": "shakedown", "degree": 1}


@pytest.mark.parametrize(
    "constants",
    [
        ELASTIC,
        {"young": 10, "poisson": 0.49999},
        {"orthotropic": {"young_x": 1000, "young_y": 3333, "poisson_xy": 0.1, "shear_modulus": 375}},
    ],
)
def test_a_monotonic_load_gives_the_lower_bound_whatever_the_constants(constants):
    problem = coarse("elastic-constants", 0.9).changed({"materials.clay": {"cohesion": 10} | constants})
    result = solve(problem)
    assert result.value == pytest.approx(solve(problem, {"analysis.type": "limit"}).lower, rel=1e-4)
    assert (result.mode, result.lower) == ("collapse", None)
    assert result.elastic_error < 0.15


def test_a_monotonic_load_on_a_rigid_footing_gives_the_lower_bound():
    problem = coarse("footing-gradient", 1.2).changed(
        {"materials.clay.young": 100, "materials.clay.poisson": 0.4, "loads.0.range": [1, 1]}
    )
    assert solve(problem, {"analysis.type": "shakedown"}).value == pytest.approx(
        solve(problem).lower, rel=1e-4
    )


@pytest.mark.parametrize("row", ELEMENT_TESTS)
def test_the_published_element_tests(row):
    *case, published = row
    assert solve(element_test(*case, "highs")).value == pytest.approx(published, abs=1e-3)
    assert solve(element_test(*case, "cone")).value == pytest.approx(exact_rise(*case), abs=1e-3)


@pytest.mark.parametrize("solver", ["cone", "clarabel", "highs"])
def test_ranges_and_vertices_describe_the_same_domain(solver):
    steel = {"model": "von-mises", "yield_stress": 3} | ELASTIC
    loads = [pressure(TOP, name="down"), pressure(RIGHT, name="across", range=[-1, 0])]
    problem = specimen(steel, loads=loads, analysis=SHAKEDOWN | {"plane": "stress", "solver": solver})
    corners = [{}, {"down": 1}, {"across": -1}, {"down": 1, "across": -1}]
    for result in (solve(problem), solve(problem, {"load_domain.vertices": corners})):
        assert result.value == pytest.approx(3**0.5, rel=0.02 if solver == "highs" else 1e-4)
        assert result.elastic_limit == pytest.approx(3**0.5, rel=1e-4)
        assert result.collapse.lower <= 3**0.5 <= result.collapse.upper
    assert solve(problem, {"load_domain.vertices": corners[:3]}).value == pytest.approx(3, rel=0.02)


@pytest.mark.parametrize(("radius", "mode"), [(1.6, "collapse"), (3, "alternating")])
def test_the_thick_cylinder_on_both_sides_of_its_change_of_mode(radius, mode):
    result = solve(cylinder(radius), {"analysis.gap": 0.01})
    assert result.value == pytest.approx(2 * min(log(radius), 1 - radius**-2), rel=0.01)
    assert result.elastic_limit == pytest.approx(1 - radius**-2, rel=0.01)
    assert result.mode == mode


def test_a_coarse_polygon_stands_for_a_round_hole():
    hole = {"centre": [0, 0], "radius": 1, "angles": [90, 0], "segments": 16}
    changes = {
        "analysis.type": "elastic",
        "regions.0.polygon": [[5, 0], [5, 5], [0, 5], hole],
        "loads": [pressure([[5, 0], [5, 5]], -1)],
    }
    # Its alternating limit, 0.595, is twice its elastic limit.
    assert solve(example("holed-plate", changes)).value == pytest.approx(0.595 / 2, rel=0.01)


def test_a_strip_load_first_yields_at_pi_c():
    result = solve(example("reversing-footing", {"analysis.type": "elastic"}))
    assert (result.status, result.warnings) == ("converged", ())
    assert result.value == pytest.approx(pi, rel=0.01)


def test_the_limits_are_in_order_and_the_residual_on_show_has_less_energy():
    result = solve(coarse("footing", 1.5, type="shakedown"), {"loads.0.range": [-0.5, 1]})
    assert (
        result.elastic_limit < result.value <= min(result.alternating_limit * 1.0001, result.collapse.upper)
    )
    shown, any_one = (result.claims[claim].stresses[-1] for claim in (claims.RESIDUAL, claims.SHAKEDOWN))
    compliance = result.problem.materials["clay"].elasticity.spatial_compliance()
    least, other = (energies(body_of(result.problem), it.stress, compliance).sum() for it in (shown, any_one))
    assert 0 < least < other / 2


def test_k0_moves_first_yield_but_not_collapse():
    low, high = (solve(coarse("initial-stress", 3, degree=1), {"initial_stress.k0": k0}) for k0 in (0.5, 1))
    assert low.value == pytest.approx(high.value, rel=1e-4)
    assert low.collapse.lower == pytest.approx(high.collapse.lower, rel=1e-4)
    assert high.elastic_limit > 1.02 * low.elastic_limit
    fixed = high.claims[claims.ELASTIC].stresses[0]
    depth = -(fixed.mesh.corners[..., 1] + high.layout.origin[1])
    assert fixed.stress == pytest.approx(-18 * depth[..., None] * [1, 1, 0, 1], abs=1e-3)


@pytest.mark.slow
def test_a_rigid_footing_s_singular_edge_is_warned_of_with_the_ratcheting_limit():
    changes = {
        "analysis.type": "shakedown",
        "analysis.gap": 0.05,
        "analysis.degree": 1,
        "materials.clay.young": 100,
        "materials.clay.poisson": 0.3,
        "loads.0.separation": False,
    }
    result = solve(example("footing-gradient", changes))
    assert result.status == "gap_not_reached"
    assert any("unbounded at (1, 0)" in warning for warning in result.warnings)
    assert result.value < result.ratcheting_limit <= result.collapse.upper


def test_constants_that_are_not_positive_definite_are_refused():
    with pytest.raises(fela.InputError, match=r"orthotropic: .* positive definite.* under √"):
        specimen({"orthotropic": {"young_x": 1, "young_y": 4, "poisson_xy": 0.6, "shear_modulus": 1}})
    with pytest.raises(fela.InputError, match="positive definite in plane strain"):
        specimen(
            {"orthotropic": {"young_x": 1, "young_y": 1, "poisson_xy": 0.6, "shear_modulus": 1}},
            analysis=SHAKEDOWN,
        )


@pytest.mark.parametrize(
    ("friction", "angle", "solver"),
    [(0, 0, "cone"), (0.3, 20, "cone"), (0, 30, "highs"), (0, 10, "clarabel")],
)
def test_rolling_on_a_half_space(friction, angle, solver):
    polygons = {"analysis.polygon.sides": 96, "analysis.out_of_plane": False} if solver == "highs" else {}
    result = solve(half_space(angle, friction), {"analysis.solver": solver} | polygons)
    assert result.value == pytest.approx(ROLLING[friction][angle], rel=3e-3)
    residual = result.claims[claims.RESIDUAL].stresses[-1].stress
    assert np.abs(residual[..., 1:3]).max() < 1e-9 < np.abs(residual[..., 0]).max()


def test_rolling_needs_level_layers():
    with pytest.raises(fela.InputError, match="full-width rectangular layers"):
        solve(half_space(0, 0), {"regions.0.polygon": [[-5, 0], [5, 0], [5, -5], [-5, -4]]})


@pytest.mark.slow
def test_a_rigid_footing_s_edge_yields_back_and_forth():
    footing = {"type": "footing", "path": [[0, 0], [1, 0]], "force": [0, -1]}
    result = solve(
        example("footing", {"analysis.type": "shakedown", "analysis.gap": 0.05, "loads": [footing]})
    )
    assert result.mode == "alternating"
    assert result.alternating_limit == pytest.approx(2 * result.elastic_limit, rel=1e-3)


@pytest.mark.parametrize(("depth", "warned"), [(0.2, True), (4, False)])
def test_rolling_on_ground_that_is_drawn_too_shallow_is_warned_of(depth, warned):
    problem = fela.Problem(
        analysis={"type": "shakedown"},
        materials={"clay": {"cohesion": 1} | ELASTIC},
        regions=[{"material": "clay", "polygon": [[-3, -depth], [3, -depth], [3, 0], [-3, 0]]}],
        loads=[{"type": "rolling", "path": [[-3, 0], [3, 0]], "value": 1, "half_width": 1}],
    )
    assert any("deeper" in warning for warning in solve(problem).warnings) == warned


@pytest.mark.parametrize(
    "changes",
    [
        {"loads.0.path": [[-1, 0], [1, 0]]},
        {"loads.0.path": None, "loads.0.between": [3, 1]},
        {"supports.0.path": [[-3, -4], [1, -4], [3, -4]]},
    ],
)
def test_a_rolling_load_goes_on_past_its_path_and_a_support_may_have_a_break(changes):
    problem = fela.Problem(
        analysis={"type": "elastic"},
        materials={"clay": {"cohesion": 1} | ELASTIC},
        regions=[{"material": "clay", "polygon": [[-3, -4], [3, -4], [3, 0], [-3, 0]]}],
        supports=[{"type": "fixed", "path": [[-3, -4], [3, -4]]}],
        loads=[{"type": "rolling", "path": [[-3, 0], [3, 0]], "value": 1, "half_width": 1}],
    )
    assert solve(problem, changes).value == pytest.approx(solve(problem).value, rel=1e-6)


def test_the_factor_on_fixed_loads_scales_the_initial_stress_under_a_wheel():
    def limit(share, factor):
        initial = {"pressure_x": 2 * share, "pressure_y": 1.5 * share, "pressure_z": share}
        changes = {
            "analysis.type": "elastic",
            "initial_stress": initial,
            "partial_factors.fixed_loads": factor,
        }
        return solve(half_space(20, 0), changes).value

    assert limit(1, 0.9) == pytest.approx(limit(0.9, 1), rel=1e-6) != limit(1, 1)
