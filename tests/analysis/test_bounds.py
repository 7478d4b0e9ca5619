"""Both bounds on fixed meshes, against exact values and each other."""

from dataclasses import replace
from math import sqrt

import numpy as np
import pytest
from problems import RIGHT, TOP, body_of, coarse, encloses, example, pressure, solve, specimen

import fela
from benchmarks.tables import ROOT
from fela.analysis.formulations.kinematic import kinematic
from fela.analysis.formulations.static import static
from fela.analysis.refinement.job import Plan
from fela.analysis.searches.limit import lower_bound
from fela.conic.program import Accuracy
from fela.conic.solvers import Solver
from fela.mechanisms import inclined_load, log_spiral, prandtl
from fela.proof.check.bounds import collapse_multiplier
from fela.proof.claims import LOWER

EXACT = {
    "footing": (1.2, prandtl(0).nc),
    "footing-friction": (2.0, prandtl(30).nc),
    "vertical-cut": (0.4, 3.7765),
    "slope-crest": (1.0, prandtl(0, 45).nc),
}
SOLVERS = ["cone", "clarabel", "highs"]


@pytest.mark.parametrize("name", EXACT)
def test_every_degree_encloses_the_exact_value_and_the_next_is_tighter(name):
    size, exact = EXACT[name]
    results = [solve(coarse(name, size, degree=degree)) for degree in (1, 2, 3)]
    assert all(encloses(result, exact, 0.4) for result in results)
    assert results[0].gap > results[1].gap > results[2].gap
    assert max(max(result.checks.values()) for result in results) <= 1e-11


@pytest.mark.parametrize("degree", [1, 2, 3])
def test_a_slope_s_lower_bound_stays_under_the_log_spiral(degree):
    result = solve(fela.load(ROOT / "meshes" / "slope.toml", {"analysis.degree": degree}))
    assert 0.8 < result.lower / log_spiral(45, 20).stability_number < 1


def test_the_shipped_script_makes_the_shipped_mesh():
    problem = fela.load(ROOT / "meshes" / "footing.toml", {"analysis.degree": 1})
    stored, scripted = solve(problem), solve(problem, {"mesh.file": str(ROOT / "meshes" / "footing.geo")})
    assert encloses(stored, prandtl(0).nc, 0.05)
    assert scripted.value == pytest.approx(stored.value, rel=0.01)


@pytest.mark.parametrize("name", ["footing", "footing-friction", "vertical-cut"])
def test_cone_and_clarabel_agree(name):
    cone, other = (solve(coarse(name, EXACT[name][0], solver=solver)) for solver in ("cone", "clarabel"))
    assert (cone.lower, cone.upper) == pytest.approx((other.lower, other.upper), rel=1e-4)


def test_polygon_bounds_close_in_from_outside():
    problem = coarse("footing-friction", 3.0, degree=1)
    results = [
        solve(problem, {"analysis.solver": "highs", "analysis.polygon.sides": sides}) for sides in (6, 12, 48)
    ]
    results.append(solve(problem))
    assert (np.diff([result.lower for result in results]) > 0).all()
    assert (np.diff([result.upper for result in results]) < 0).all()
    assert results[2].lower == pytest.approx(results[3].lower, rel=0.01)


def test_a_polygon_on_the_wrong_side_gives_a_value_and_no_bound():
    problem = specimen({"cohesion": 1}, analysis={"solver": "highs"})
    outer = solve(problem, {"analysis.polygon": {"sides": 6, "fit": "circumscribed"}})
    inner = solve(problem, {"analysis.polygon": {"sides": 6, "fit": "inscribed"}})
    assert (outer.lower, inner.upper) == (None, None)
    assert (outer.value, inner.value) == pytest.approx((4 / sqrt(3), 2), rel=1e-5)


@pytest.mark.parametrize("name", ["two-layer-clay", "footing-sand", "slope-seismic"])
def test_the_shares_of_the_gap_are_positive_and_add_up_to_it(name):
    body = body_of(coarse(name, example(name).regions[0].polygon[2][0] / 5))
    (equilibrium, lower), (power, upper) = static(body, 2), kinematic(body, 2)
    stress, motion = (Solver().solve(program, Accuracy(1e-7)) for program in (lower, upper))
    slack = power.slack_at(upper, equilibrium.stresses(stress.values), stress.multiplier)
    shares = power.by_element(upper, (motion.flows * slack).sum(axis=1))
    assert shares.min() > -1e-6 * shares.max()
    assert shares.sum() == pytest.approx(motion.multiplier - stress.multiplier, rel=1e-3)
    assert collapse_multiplier(body, power.mechanism(motion.velocities))[0] == pytest.approx(
        motion.multiplier, rel=1e-4
    )


UNIFORM = {
    "confined": (
        specimen(
            {"cohesion": 2, "friction_angle": 30}, loads=[pressure(TOP), pressure(RIGHT, 5, fixed=True)]
        ),
        15 + 4 * sqrt(3),
    ),
    "von Mises": (specimen({"model": "von-mises", "yield_stress": 3}), 2 * sqrt(3)),
    "plane stress": (specimen({"model": "von-mises", "yield_stress": 3}, analysis={"plane": "stress"}), 3),
    "cut-off": (specimen({"cohesion": 2, "tension_cutoff": 0.5}, loads=[pressure(TOP, -1)]), 0.5),
    "traction": (specimen({"cohesion": 2}, loads=[{"type": "traction", "path": RIGHT, "value": [2, 0]}]), 2),
    "initial stress": (specimen({"cohesion": 2}, initial_stress={"pressure_x": 3, "pressure_y": 1}), 6),
    "partial factors": (
        specimen({"cohesion": 2}, partial_factors={"undrained_strength": 1.25, "variable_loads": 1.6}),
        2,
    ),
    "smooth platen": (
        specimen({"cohesion": 2}, loads=[{"type": "footing", "path": TOP, "force": [0, -1], "roughness": 0}]),
        4,
    ),
}


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("name", UNIFORM)
def test_uniform_states_are_exact(name, solver):
    problem, exact = UNIFORM[name]
    result = solve(problem, {"analysis.solver": solver, "analysis.degree": 1})
    assert encloses(result, exact, 0.03 if solver == "highs" else 1e-4)


def test_a_pressure_varies_from_the_start_of_its_path():
    problem = coarse("slope-crest", 1.5, degree=1)
    forward = solve(problem, {"loads.0.value": [1, 0]})
    backward = solve(problem, {"loads.0.value": [0, 1], "loads.0.path": [[1, 0], [0, 0]]})
    assert forward.value == pytest.approx(backward.value, rel=1e-4)
    assert forward.upper < solve(problem, {"loads.0.value": [0, 1]}).upper


def test_a_block_slides_on_an_interface_at_the_lesser_of_the_two_strengths():
    """Friction gives 0.87 of shear here and the clay 0.8. One stress held to both allows only 0.75."""
    sand, clay = {"friction_angle": 30}, {"cohesion": 0.8}
    problem = fela.Problem(
        analysis={"refine": False},
        materials={"sand": sand, "clay": clay},
        regions=[
            {"material": "clay", "polygon": [[0, 0], [1, 0], [1, -0.2], [0, -0.2]]},
            {"material": "sand", "polygon": [[0, 0], [1, 0], [1, 0.2], [0, 0.2]]},
        ],
        loads=[
            *(
                pressure(path, 1.5, fixed=True)
                for path in (
                    [[0, 0.2], [1, 0.2]],
                    [[0, -0.2], [1, -0.2]],
                    [[0, 0], [0, -0.2]],
                    [[1, 0], [1, -0.2]],
                )
            ),
            *(pressure([[x, 0], [x, 0.2]], 2.5, fixed=True) for x in (0, 1)),
            *({"type": "traction", "path": [[0, y], [1, y]], "value": [np.sign(y), 0]} for y in (0.2, -0.2)),
            *({"type": "traction", "path": [[x, -0.2], [x, 0.2]], "value": [0, 2 * x - 1]} for x in (0, 1)),
        ],
        mesh={"size": 0.2},
    )
    assert encloses(solve(problem), 0.8, 1e-3)


def test_a_rigid_region_acts_as_a_rough_footing():
    footing = coarse("footing-gradient", 0.8)
    block = {"material": "concrete", "polygon": [[0, 0], [1, 0], [1, 0.3], [0, 0.3]]}
    tables = footing.tables()
    tables["materials"]["concrete"] = {"model": "rigid"}
    tables["regions"].append(block)
    tables["supports"][1]["path"] = [[0, 0.3], [0, -3]]
    tables["loads"] = [pressure([[0, 0.3], [1, 0.3]])]
    assert encloses(solve(footing), 9.13, 0.15)
    assert encloses(solve(fela.Problem(**tables)), 9.13, 0.25)


def test_footings_under_inclined_and_eccentric_loads():
    problem = coarse("footing-inclined", 0.7)
    assert encloses(solve(problem), inclined_load(0.5), 0.05)
    eccentric = {"type": "footing", "path": [[-0.5, 0], [0.5, 0]], "force": [0, -1], "moment": 0.25}
    lifting, held = (
        solve(problem, {"loads": [eccentric | {"separation": parts}]}) for parts in (True, False)
    )
    # Meyerhof's half-width footing is a stress field for it.
    assert prandtl(0).nc / 2 <= lifting.upper < 1.2 * prandtl(0).nc / 2
    assert lifting.upper < held.upper


def test_a_smooth_footing_lifts_off_under_its_own_load():
    footing = {"type": "footing", "path": [[-0.5, 0], [0.5, 0]], "roughness": 0}
    loads = [footing | {"force": [0, -2], "fixed": True}, footing | {"force": [0, 1]}]
    assert encloses(solve(coarse("footing-inclined", 1.0, degree=1), {"loads": loads}), 2, 1e-4)


def test_the_cone_solver_s_failure_is_reported_and_clarabel_answers(monkeypatch):
    from fela.conic.solvers import cone

    honest = cone.solve
    monkeypatch.setattr(cone, "solve", lambda *given: replace(honest(*given), status="failed"))
    result = solve(specimen({"cohesion": 1}))
    assert encloses(result, 2, 1e-4)
    assert any("Clarabel was used" in warning for warning in result.warnings)


def test_hipo_is_what_solves():
    from scipy.sparse import csc_array

    from fela.conic.solvers.highs import run

    limits = np.zeros(2), np.full(2, np.inf)
    highs = run(
        csc_array([[1.0, 2.0], [3.0, 1.0]]), np.ones(2), limits, (np.ones(2), limits[1]), presolve="off"
    )
    assert highs.getOptionValue("solver")[1] == "hipo"
    assert highs.getInfo().ipm_iteration_count > 0 == highs.getInfo().simplex_iteration_count


def test_half_of_a_footing_is_guided_by_its_line_of_symmetry():
    problem = coarse("footing-gradient", 1.0, degree=1)
    assert solve(problem, {"loads.0.guided": False}).upper < solve(problem).upper
    with pytest.raises(fela.InputError, match=r"loads.0: .* isn't symmetric"):
        solve(problem, {"loads.0.force": [0.2, -1]})


def cut_without_tension(friction, **analysis):
    soil = {"cohesion": 5, "friction_angle": friction, "unit_weight": 1, "tension_cutoff": 0}
    return fela.Problem(
        analysis={"multiply": "gravity"} | analysis,
        materials={"soil": soil},
        regions=[{"material": "soil", "polygon": [[-10, -5], [30, -5], [30, 5], [0, 5], [0, 0], [-10, 0]]}],
        supports=[{"type": "fixed", "path": [[-10, 0], [-10, -5], [30, -5], [30, 5]]}],
    )


def test_a_cut_without_tension_closes_in_on_drucker_s_height():
    result = solve(cut_without_tension(0, gap=0.05, max_elements=1200))
    assert encloses(result, 2, 0.06)


def test_no_violation_buys_load_on_a_face_without_tension():
    body = body_of(cut_without_tension(30).changed({"mesh.size": 0.9}))
    found = lower_bound(body, Plan(3, Solver(), Solver(), Accuracy(1e-3))).claims[LOWER]
    assert 0.999 * sqrt(12) < found.value <= sqrt(12)
    # The major principal stress, found without the checker, is tensile by no more than rounding.
    x, y, shear = found.stresses[0].stress.T
    assert ((x + y) / 2 + np.hypot((x - y) / 2, shear)).max() < 1e-13 * np.abs(y).max()
