"""Problems with exact answers: a slice of the seeded campaign, and each kind that once gave a false bound."""

from dataclasses import replace
from math import radians, tan

import pytest
from problems import RIGHT, TOP, body_of, box, encloses, pressure, solve, specimen, water

import fela
from benchmarks.exact_problems import FAMILIES
from benchmarks.proofs import outcomes
from fela.analysis.refinement import attempts
from fela.analysis.refinement.job import Job
from fela.analysis.searches import spare_strength
from fela.domain.geometry.layout import lay_out
from fela.proof.claims import LOWER, STANDS
from fela.proof.prover import prove_claims


@pytest.mark.parametrize("seed", range(len(FAMILIES), 2 * len(FAMILIES)))
def test_a_seeded_problem_is_enclosed_however_it_is_drawn(seed):
    for run in outcomes(seed):
        assert run.bracketed, run
        assert not run.false, run
        assert run.violation <= 1e-11, run


def sunken(depth, rock, kind="safety"):
    """Clay that weighs nothing under water, and that carries 2c = 6."""
    return fela.Problem(
        analysis={"type": kind, "refine": False, "gap": 1e-3},
        materials={"clay": {"cohesion": 3, "unit_weight": 10}, "rock": rock | {"unit_weight": 10}},
        regions=[
            {"material": "clay", "polygon": box(0, 0, 1, 1.5)},
            {"material": "rock", "polygon": box(0, -0.5, 1, 0)},
        ],
        supports=[{"type": "roller", "path": [[0, 1.5], [0, -0.5], [1, -0.5]]}],
        loads=[pressure([[0, 1.5], [1, 1.5]], 6.01)],
        water=water(depth),
        mesh={"size": 0.6},
    )


@pytest.mark.parametrize("kind", ["limit", "safety"])
@pytest.mark.parametrize("rock", [{"cohesion": 3e4}, {"cohesion": 3e8}, {"model": "rigid"}], ids=str)
@pytest.mark.parametrize("depth", [2, 60, 1e4])
def test_neither_deep_water_nor_strong_rock_hides_an_error_in_weak_clay(depth, rock, kind):
    result = solve(sunken(depth, rock, kind))
    assert encloses(result, 6 / 6.01, 1e-3)
    assert result.tolerance == 1e-11
    # A claim just past the exact answer, with a field that is in equilibrium, overstresses only the clay.
    lower, false = result.claims[LOWER], 6 / 6.01 * (1 + 1e-7)
    added = 6.01 * (false - lower.value) if kind == "limit" else 0
    stresses = replace(lower.stresses[0], stress=lower.stresses[0].stress - [0, added, 0])
    bolder = replace(lower, value=false, stresses=(stresses,))
    found = prove_claims(result.problem, result.proof.only({LOWER: bolder}))[LOWER]
    assert found.violations["equilibrium"] <= result.tolerance < found.violations["yield"]
    assert not found


@pytest.mark.parametrize("level", [1e-3, -1e-3])
def test_a_table_that_barely_reaches_a_long_slab_keeps_its_level(level):
    shear = (([[0, 0.3], [80, 0.3]], [1, 0]), ([[0, 0], [0, 0.3]], [0, -1]), ([[80, 0], [80, 0.3]], [0, 1]))
    problem = fela.Problem(
        analysis={"refine": False, "degree": 1, "gap": 1e-5},
        materials={
            "slab": {"model": "rigid", "unit_weight": 25},
            "sand": {"friction_angle": 35, "unit_weight": 19},
        },
        regions=[
            {"material": "slab", "polygon": box(0, 0, 80, 0.3)},
            {"material": "sand", "polygon": box(0, -2, 80, 0)},
        ],
        supports=[{"type": "fixed", "path": [[0, 0], [0, -2], [80, -2], [80, 0]]}],
        loads=[{"type": "traction", "path": path, "value": value} for path, value in shear],
        water=water(level),
        mesh={"size": 8},
    )
    assert encloses(solve(problem), (25 * 0.3 - 10 * max(level, 0)) * tan(radians(35)), 2e-5)


@pytest.mark.parametrize("solver", ["cone", "clarabel", "highs"])
def test_a_block_with_no_tension_carries_what_the_column_under_its_load_does(solver):
    problem = specimen(
        {"cohesion": 4, "tension_cutoff": 0},
        loads=[pressure([[0.6, 1], [1, 1]])],
        analysis={"solver": solver, "degree": 1},
    )
    result = solve(problem)
    assert 8 * (1 - 1e-4) <= result.lower <= 8 <= result.upper


def test_a_cliff_in_the_table_loads_no_dry_face_above_it():
    cliff = {"table": [[0, 0.1], [0.41, 0.1], [0.411, 0.6], [1, 0.6]], "unit_weight": 10}
    body = body_of(specimen({"cohesion": 20}, water=cliff))
    top = body.mesh.normals[:, 1] > 0.99
    assert not body.fixed.traction[top].any()
    assert body.mesh.lengths @ body.fixed.traction[..., 0].mean(axis=1) == pytest.approx(-10 * 0.6**2 / 2)


@pytest.mark.parametrize(("multiplier", "stands"), [(1e-12, True), (-1e-12, False)])
def test_a_safety_trial_accepts_no_field_with_a_negative_multiplier(multiplier, stands, monkeypatch):
    problem = specimen(
        {"cohesion": 1}, loads=[pressure(TOP), pressure(RIGHT, 0.5)], analysis={"type": "safety"}
    )
    job = Job(problem, lay_out(problem))

    def relabelled(body, plan, judge):
        return attempts.try_static(
            body, plan, lambda solution, stresses: judge(replace(solution, multiplier=multiplier), stresses)
        )

    monkeypatch.setattr(spare_strength, "try_static", relabelled)
    assert (STANDS in spare_strength.standing(job.first_body, job.plan(0.01, False)).claims) == stands


@pytest.mark.parametrize("cohesion", [1e4, 1e8])
def test_a_capacity_that_is_tiny_beside_the_ground_s_strength_is_still_a_capacity(cohesion):
    material = {"cohesion": cohesion, "friction_angle": 40, "tension_cutoff": 0.5}
    assert encloses(solve(specimen(material, loads=[pressure(TOP, -1)])), 0.5, 1e-4)


def test_a_weak_wall_in_rock_isn_t_called_unstable():
    wall = {"name": "post", "path": [[0.5, 0.5], [0.5, 2]], "plastic_moment": 1}
    load = {"type": "point", "wall": "post", "height": 1.5, "force": [1, 0]}
    result = solve(specimen({"cohesion": 1e8}, walls=[wall], loads=[load]))
    assert result.status != "unstable"
    assert (result.lower or 0) <= 1 <= result.upper


def test_a_smooth_footing_that_is_pushed_sideways_falls_at_any_factor():
    footing = {"type": "footing", "path": [[0.3, 1], [0.7, 1]], "force": [0.1, -1], "roughness": 0}
    wall = {"path": [[0.3, 0.5], [0.3, 1]]}
    problem = specimen({"cohesion": 9}, loads=[footing], walls=[wall], analysis={"type": "safety"})
    assert solve(problem).status in ("unstable", "unsupported")


def dam_wall(step, head=0.0):
    """A clamped wall holds back water 3 deep, whose moment of 45 is half of what it can take."""
    return fela.Problem(
        analysis={"refine": False, "multiply": "gravity", "degree": 1},
        materials={"rock": {"cohesion": 1e4, "unit_weight": 20}},
        regions=[{"material": "rock", "polygon": box(-10, -4, 10, 0)}],
        supports=[{"type": "fixed", "path": [[-10, 0], [-10, -4], [10, -4], [10, 0]]}],
        walls=[{"path": [[0, -2], [head, 4]], "plastic_moment": 90, "toe": "clamped"}],
        water={"table": [[-10, 0], [-step, 0], [step, 3], [10, 3]], "unit_weight": 10},
        mesh={"size": 4},
    )


@pytest.mark.parametrize(("step", "head"), [(0, 0), (1e-6, 0), (1e-4, 0), (0, 1e-5), (1e-4, -1e-4)])
def test_a_step_or_a_wall_that_leans_by_rounding_still_holds_water_back(step, head):
    result = solve(dam_wall(step, head))
    assert encloses(result, 2, 0.3)
    assert any("joined" in warning for warning in result.warnings) == bool(step or head)


@pytest.mark.parametrize(("step", "head"), [(0.01, 0), (0, 0.01)])
def test_a_step_that_misses_its_wall_is_warned_of(step, head):
    assert any("beside walls.0 and not along it" in each for each in solve(dam_wall(step, head)).warnings)
