from math import atan, degrees, radians, tan

import pytest
from problems import TOP, body_of, coarse, encloses, example, pressure, solve, specimen

import fela
from benchmarks.slopes import FOLDER


@pytest.mark.parametrize("solver", ["cone", "clarabel", "highs"])
@pytest.mark.parametrize("factor", [0.04, 1.3, 60])
def test_a_specimen_s_factor_is_its_strength_over_its_load(factor, solver):
    result = solve(
        specimen(
            {"cohesion": 1},
            loads=[pressure(TOP, 2 / factor)],
            analysis={"type": "safety", "solver": solver, "degree": 1},
        )
    )
    assert encloses(result, factor, 0.02)


def test_a_tension_cut_off_doesn_t_draw_refinement_to_the_surface():
    result = solve(example("slope-wet", {"analysis.max_elements": 1500}))
    assert result.status == "converged"


@pytest.mark.parametrize(
    ("cohesion", "value", "bare"), [(0, 20.0, True), (2, 20.0, False), (0, [0.0, 20.0], False)]
)
def test_a_pressure_that_steps_up_on_bare_sand_has_no_lower_bound_and_says_why(cohesion, value, bare):
    soil = {"cohesion": cohesion, "friction_angle": 35, "unit_weight": 20}
    problem = fela.Problem(
        analysis={"type": "safety", "refine": False, "degree": 1},
        mesh={"size": 2.0},
        materials={"soil": soil},
        regions=[{"material": "soil", "polygon": [[0, 0], [20, 0], [20, 5], [10, 5]]}],
        supports=[{"type": "fixed", "path": [[0, 0], [20, 0], [20, 5]]}],
        loads=[pressure([[12, 5], [20, 5]], value)],
    )
    result = solve(problem)
    assert (result.lower is None) == bare
    assert any("A load ends at (12, 5)" in warning for warning in result.warnings) == bare


def test_at_its_factor_of_safety_the_reduced_slope_is_at_collapse():
    problem = coarse("slope", 6, degree=1)
    bracket = solve(problem)
    for end in ("lower", "upper"):
        factor = getattr(bracket, end)
        reduced = {
            "materials.soil.cohesion": 20 / factor,
            "materials.soil.friction_angle": degrees(atan(tan(radians(20)) / factor)),
        }
        assert getattr(solve(problem, reduced | {"analysis.type": "limit"}), end) == pytest.approx(
            1, abs=1e-3
        )


@pytest.mark.parametrize("angle", [25, 50])
def test_a_dry_sand_slope_brackets_the_infinite_slope(angle):
    result = solve(
        example(
            "slope",
            {"materials.soil.cohesion": 0, "materials.soil.friction_angle": angle, "analysis.gap": 0.02},
        )
    )
    assert encloses(result, tan(radians(angle)), 0.02)


def test_a_submerged_slope_equals_the_dry_one_at_buoyant_weight():
    problem = coarse("slope", 6, degree=1)
    wet = solve(problem, {"water": {"table": [[0, 14], [1, 14]], "unit_weight": 9.81}})
    dry = solve(problem, {"materials.soil.unit_weight": 10.19})
    assert (wet.lower, wet.upper) == pytest.approx((dry.lower, dry.upper), rel=2e-4)


def test_a_seismic_force_is_gravity_turned():
    shaken = solve(coarse("vertical-cut", 0.6, degree=1), {"seismic": {"kv": -0.25}})
    assert 1.25 * shaken.upper == pytest.approx(solve(coarse("vertical-cut", 0.6, degree=1)).upper, rel=1e-4)


def test_a_block_slides_at_the_critical_seismic_coefficient_of_its_base():
    problem = fela.Problem(
        analysis={"multiply": "seismic", "refine": False},
        materials={"block": {"model": "rigid", "unit_weight": 20}},
        regions=[{"material": "block", "polygon": [[0, 0], [4, 0], [4, 1], [0, 1]]}],
        supports=[{"type": "roller", "path": [[0, 0], [4, 0]]}],
        walls=[{"name": "face", "path": [[0, 0], [0, 1]], "separation": False}],
        ties=[{"wall": "face", "height": 0.5, "capacity": 24, "angle": 180}],
        seismic={"kh": 0.1},
        mesh={"size": 1},
    )
    result = solve(problem)
    assert encloses(result, 3, 1e-4)
    assert "critical seismic coefficient |kh| is between 0.29999" in str(result)


def test_chen_and_shao_s_bracket_contains_one():
    assert encloses(solve(fela.load(FOLDER / "chen-shao-prandtl-footing-on-slope.toml")), 1, 0.01)


def test_a_dilation_angle_gives_davis_s_estimate_and_no_bounds():
    result = solve(specimen({"cohesion": 1, "friction_angle": 30, "dilation_angle": 0}))
    reduced = atan(0.5)
    assert (result.lower, result.upper, result.history[-1].lower) == (None, None, None)
    assert result.value == pytest.approx(3**0.5 * tan(radians(45) + reduced / 2), rel=1e-4)


def test_level_ground_stands_at_any_factor():
    boxed = [{"type": "fixed", "path": [[0, 1], [0, 0], [1, 0], [1, 1]]}]
    result = solve(
        specimen({"cohesion": 1, "unit_weight": 1}, loads=[], supports=boxed, analysis={"type": "safety"})
    )
    assert (result.status, result.upper) == ("never_collapses", None)


def test_partial_factors_are_echoed_and_divide_the_factor():
    problem = coarse("slope", 6, degree=1)
    factored = solve(problem, {"partial_factors": {"cohesion": 1.25, "friction": 1.25}})
    assert 1.25 * factored.lower == pytest.approx(solve(problem).lower, rel=2e-4)
    assert factored.to_dict()["partial_factors"]["friction"] == 1.25
    assert "Partial factors: cohesion 1.25, friction 1.25" in str(factored)


def test_a_table_that_steps_at_a_face_leaves_the_excavation_dry():
    problem = coarse("vertical-cut", 0.6, degree=1, type="safety")
    step = {"table": [[-1, 0], [0, 0], [0, 1], [2, 1]], "unit_weight": 0.5}
    assert encloses(solve(problem, {"water": step}), 3.7765, 0.4)
    assert not body_of(problem.changed({"water": step})).fixed.traction.any()


def test_a_hole_under_the_table_is_dry():
    problem = coarse("tunnel", 2, degree=1)
    body = body_of(problem.changed({"water": {"table": [[0, 2], [1, 2]], "unit_weight": 1}}))
    assert body.mesh.lengths @ abs(body.fixed.traction).mean(axis=1) == pytest.approx([0, 2 * 7])


def test_a_strong_block_on_sand_is_no_cause_of_failure():
    cap = {"material": "cap", "polygon": [[0, 1], [1, 1], [1, 1.2], [0, 1.2]]}
    problem = specimen({"friction_angle": 30}, initial_stress={"pressure_x": 10, "pressure_y": 10})
    changes = {
        "materials": {"soil": {"friction_angle": 30}, "cap": {"cohesion": 1e7}},
        "regions": [*problem.tables()["regions"], cap],
        "loads.0.path": [[0, 1.2], [1, 1.2]],
    }
    assert encloses(solve(problem, changes), 20, 0.2)
