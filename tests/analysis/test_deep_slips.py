"""The deep slips that a hold would hide, and what survives a local slip elsewhere."""

import json

import numpy as np
import pytest
import shapely
from problems import body_of, layout_of, solve

import fela
from benchmarks.surveys import lowest_deep
from benchmarks.tables import example
from fela.analysis.refinement.job import Job
from fela.analysis.searches.neighbourhood import Neighbourhood
from fela.analysis.searches.spare_strength import falling
from fela.domain.body.evidence import Evidence, Mechanism
from fela.domain.body.patch import Patch
from fela.proof.check.bounds import falls
from fela.proof.claims import BARE, FALLS, UPPER
from fela.proof.proof import Proof
from fela.proof.prover import prove_claims
from fela.results.figures.pictures.plot_set import PlotSet


def section(surface, bottom, materials, gap=0.02, tops=(), **tables):
    first, *others = materials
    layers = [
        {"material": first},
        *({"material": it, "top": top} for it, top in zip(others, tops, strict=False)),
    ]
    return fela.Problem(
        analysis={"type": "safety", "gap": gap},
        materials=materials,
        section={"surface": surface, "bottom": bottom, "layers": layers},
        **tables,
    )


def tan(degrees):
    return np.tan(np.radians(degrees))


BANK = section(
    [[0, 0], [6, 0], [12, 4], [35, 4], [45, 14], [70, 14]],
    -2,
    {"clay": {"cohesion": 36, "unit_weight": 18}, "sand": {"friction_angle": 25, "unit_weight": 18}},
    regions=[{"material": "sand", "polygon": [[0, -2], [18, -2], [18, 4], [12, 4], [6, 0], [0, 0]]}],
).changed({"analysis.min_depth": 1})
QUAY = section(
    [[-12, -5], [0, -5], [0, 0], [30, 0]],
    -14,
    {"sand": {"friction_angle": 30, "unit_weight": 18}},
    gap=0.05,
    walls=[{"name": "sheet", "path": [[0, -7], [0, 0]], "roughness": 0.6}],
    ties=[{"wall": "sheet", "height": 6}],
    loads=[{"type": "pressure", "between": [0, 22], "value": 5}],
).changed({"analysis.min_depth": 0.6})


@pytest.fixture(scope="module")
def bank():
    return solve(BANK)


def test_a_held_bank_shows_its_own_deep_slip(bank):
    """A log spiral from (12.5, 4) to the toe is 1.02 deep and has 0.814. The clay slope has 1.1."""
    deep = bank.overall.deep
    assert tan(25) * 1.5 < deep.upper <= 0.814 and deep.mechanism.depth >= 1 and deep.mechanism.box[2] < 15
    assert bank.overall.upper < 1.05 and bank.overall.mechanism.box[2] < 15
    assert f"{deep.upper:.4f}"[:4] in str(bank).splitlines()[0] and PlotSet(bank).choose(None) == "deep"


@pytest.mark.parametrize(
    "change", [{"analysis.min_depth": 0.8}, {"analysis.focus": [[3, -3], [16, -3], [16, 6], [3, 6]]}]
)
def test_another_run_finds_no_lower_deep_slip(bank, change):
    assert 0.98 * bank.overall.deep.upper <= lowest_deep(solve(BANK, change), 1) < np.inf


def test_firm_holds_that_will_be_eased_are_not_refined():
    told = []
    result = fela.solve(BANK, stage=lambda step: told.append(step.doing), parallel=False)
    assert sum(each.startswith("Local slips held: solving") for each in told) == 1
    assert result.overall.status == "converged" and result.overall.mechanism.box[2] < 15


def test_a_neighbourhood_for_a_proof_has_no_sharp_corner():
    """Frictional ground can't move in one."""
    body = body_of(BANK)
    inner = np.setdiff1d(np.arange(len(body.mesh.nodes)), body.mesh.side_nodes[body.mesh.twins < 0])
    spike = np.isin(body.mesh.elements, inner).all(axis=1) & (body.mesh.centres[:, 0] > 10)
    area = shapely.box(-40, -20, -10, 20) | shapely.Point(body.mesh.centres[spike][0])
    ragged, trimmed = (Neighbourhood(body, area, (), (), proving=it).patch.chosen for it in (False, True))
    assert (ragged & spike).any() and not (trimmed & spike).any() and trimmed.sum() > ragged.sum() / 2


def test_the_deep_slip_is_checked_on_the_ground_as_given(bank, tmp_path):
    bank.save(tmp_path, plots=False)
    assert fela.check_result(tmp_path) == [] and fela.load_result(tmp_path).overall.deep == bank.overall.deep
    slip, proof = bank.proof.slips[-1], bank.proof
    assert prove_claims(BANK, proof.only({UPPER: slip}))[UPPER]
    assert not prove_claims(BANK, proof.held.only({UPPER: slip}))[UPPER]


def test_a_bare_slip_is_claimed_only_at_its_closed_form():
    mesh = body_of(BANK).mesh
    still = Mechanism(mesh, np.zeros((len(mesh), 1, 2)), np.zeros((0, 1, 2)))
    for ratio, holds in ((1.00001, True), (0.99999, False)):
        claim = Evidence(ratio * tan(25) * 1.5, mechanism=still)
        assert bool(prove_claims(BANK, Proof(None, layout_of(BANK), {BARE: claim}))[BARE]) == holds


def test_a_ditch_whose_hold_doubles_its_factor_shows_its_deep_slip():
    """A log spiral about (54.30, 0.65), from (53.775, 0) to the toe, is just deep and has 1.009."""
    deep = solve(example("dike", {"analysis.gap": 0.03})).overall.deep
    assert tan(33) / 0.9 < deep.upper < 1.009 * 1.02 and deep.mechanism.box[0] > 53


@pytest.mark.parametrize(("cohesion", "lift"), [(1, 1.02), (0.5, 1.08)])
@pytest.mark.slow
def test_raster_steps_are_passed_and_the_slope_is_found(cohesion, lift):
    """Eight steps of a slope of 1 in 2, beside the same slope drawn straight.

    Weaker steps need more of a hold, which lifts the overall factor further.
    """
    soil = {"soil": {"cohesion": cohesion, "friction_angle": 32, "unit_weight": 19}}
    steps = [[x + run, x / 2 + rise] for x in range(8) for run, rise in ((0.375, 0), (0.625, 0.5))]
    rough = solve(section([[-3, 0], *steps, [12, 4]], -2, soil, 0.03), {"analysis.min_depth": 0.5})
    smooth = solve(section([[-3, 0], [0, 0], [8, 4], [12, 4]], -2, soil), {"analysis.min_depth": 0})
    assert rough.upper < smooth.lower and rough.overall.status == "converged"
    assert 2 * tan(32) < rough.overall.deep.upper < 1.02 * smooth.upper
    assert rough.overall.lower < lift * smooth.upper


def test_a_face_that_ravels_is_local_and_leaves_the_grid_whole():
    materials = {
        "fill": {"friction_angle": 34, "unit_weight": 20},
        "clay": {"cohesion": 25, "unit_weight": 16},
    }
    grid = {"type": "geogrid", "path": [[0, 0], [22, 0]], "capacity": 150, "roughness": 0.8}
    result = solve(
        section([[0, 3], [16, 3], [22, 0], [50, 0]], -9, materials, 0.03, [0], reinforcements=[grid])
    )
    assert result.lower <= 2 * tan(34) <= result.upper and "for a local slip" in str(result)
    assert [each.mode for each in (*result.reinforcements, *result.overall.reinforcements)] == [None, None]


def test_a_rockfill_dams_bracket_closes_on_its_face():
    materials = {
        "rock": {"friction_angle": 40, "unit_weight": 21},
        "base": {"cohesion": 200, "friction_angle": 35, "unit_weight": 22},
        "core": {"cohesion": 12, "friction_angle": 24, "unit_weight": 19},
    }
    core = {"material": "core", "polygon": [[44, 0], [62, 0], [55, 20], [51, 20]]}
    surface = [[-20, 0], [0, 0], [50, 20], [56, 20], [96, 0], [125, 0]]
    result = solve(section(surface, -10, materials, 0.02, [0], regions=[core]))
    assert result.status == "converged" and result.lower <= 2 * tan(40) <= result.upper
    assert result.upper <= min(each.upper for each in result.overall.set_aside)


def test_wall_forces_survive_a_local_slip_elsewhere(tmp_path):
    result = solve(QUAY).save(tmp_path, plots=False)
    (wall,), whole = result.overall.walls, solve(QUAY, {"loads.0.between": [0, 30]})
    assert result.upper == 0.001 and whole.lower <= result.overall.deep.upper <= 1.05 * whole.upper
    assert wall.largest_moment == pytest.approx(whole.walls[0].largest_moment, rel=0.25)
    (stored,) = json.loads((tmp_path / "walls.json").read_text())
    assert stored["held"] and stored["moment"] == wall.moment.tolist() and wall.tie_forces[0] > 0
    assert result.to_dict()["overall"]["walls"][0]["largest_moment"] == wall.largest_moment
    assert f"{wall.largest_moment:.4g}" in str(result) and PlotSet(result).choose("walls")
    assert fela.check_result(tmp_path) == []


def test_a_mechanism_of_a_patch_with_a_wall_and_a_joint_is_one_of_the_whole():
    problem = QUAY.changed({"joints": [{"path": [[2, -4], [8, 0]], "friction_angle": 20}]})
    body = body_of(problem).reduced(4)
    patch = Patch.of(body, body.mesh.centres[:, 0] < 0)
    found = falling(patch.body, Job(problem, layout_of(problem)).plan(1, False))
    assert not patch.chosen.all() and falls(body, patch.in_whole(found.claims[FALLS].mechanism))


def test_ground_with_weight_and_no_strength_is_named_and_not_held():
    materials = {
        "cap": {"unit_weight": 18},
        "soil": {"cohesion": 25, "friction_angle": 14, "unit_weight": 18},
    }
    result = solve(section([[0, 0], [10, 0], [30, 10], [45, 12]], -5, materials, tops=[8]))
    assert result.status == "unstable" and result.overall is None
    assert any("'cap' has weight and no strength" in each and "as a load" in each for each in result.warnings)


def test_a_sweep_leads_with_the_deep_slip(bank, tmp_path):
    study = fela.sweep(BANK, {"materials.clay.cohesion": [36]}, out=tmp_path, jobs=1, plots=False)
    assert study.rows[0]["deep_upper"] == pytest.approx(bank.overall.deep.upper, rel=0.01)
    assert str(study).split()[1] == "deep_upper"
