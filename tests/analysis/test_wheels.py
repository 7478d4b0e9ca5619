"""Rolling loads: Melan's and Koiter's bounds, their checks, and a pavement's design."""

import json
from dataclasses import replace
from functools import cache

import meshio
import numpy as np
import pytest

import fela
from benchmarks.shakedown import half_space
from benchmarks.tables import example
from benchmarks.wheels import LEVEL_PLANE, contact_edge, level_plane, wheel_on_half_space
from fela.analysis.searches.wheel_bounds import WheelBounds
from fela.domain.mesh import Mesh
from fela.domain.meshing.across_track import first_grid, halved
from fela.proof.claims import ELASTIC, KOITER, SHAKEDOWN
from fela.proof.prover import prove_claims

ROUGH = {"analysis.degree": 1, "analysis.refine": False}
ELASTICITY = {"young": 1000, "poisson": 0.3}
SHALLOW = [[-5, 0], [5, 0], [5, -0.6], [-5, -0.6]]
ON_ROLLERS = {"supports": [{"type": "roller", "path": [[-5, -5], [5, -5]]}]}
PROBLEMS = {
    "sand": lambda: wheel_on_half_space(30),
    "layers": lambda: example(
        "wheel",
        ROUGH
        | {"section.base": "fixed", "materials.clay.friction_angle": 10, "materials.base.tension_cutoff": 40}
        | {"water": {"table": [[-1, -0.5], [1, -0.5]], "unit_weight": 10}},
    ),
    "metal": lambda: wheel_on_half_space(0, 0.5).changed(
        ROUGH | ON_ROLLERS | {"materials.soil": {"model": "von-mises", "yield_stress": 3**0.5} | ELASTICITY}
    ),
    "line": lambda: half_space(20, 0.3).changed({"regions.0.polygon": SHALLOW}),
}


@cache
def solved(name):
    return fela.solve(PROBLEMS[name](), parallel=False)


@pytest.mark.parametrize("angle", LEVEL_PLANE)
def test_the_elastic_stress_gives_the_classical_values_for_a_level_plane(angle):
    assert level_plane(angle) == pytest.approx(LEVEL_PLANE[angle], rel=3e-4)


def test_a_wheel_on_frictional_ground_is_limited_by_the_edge_of_its_contact():
    result = solved("sand")
    assert result.status == "converged"
    assert result.shakedown.lower <= contact_edge(30) <= result.shakedown.upper <= 1.01 * result.value


def test_first_yield_under_a_wheel_is_at_hertzs_greatest_shear():
    """For ν = 0.3 that is 0.310 of the peak pressure."""
    result = fela.solve(wheel_on_half_space(0).changed({"analysis.type": "elastic"}), parallel=False)
    assert result.value == pytest.approx(1 / 0.310, rel=1e-3)


def test_drag_slides_the_surface_when_it_reaches_the_strength():
    ends = solved("metal").shakedown
    assert 0.8 * 2 < ends.lower <= 2 <= ends.upper < 1.1 * 2


def test_koiters_cycle_meets_melans_bound_under_a_line():
    """To a tenth of the gap asked. How much closer they come varies with the libraries' versions."""
    ends = solved("line").shakedown
    assert ends.lower < ends.upper < 1.001 * ends.lower


def test_ground_with_no_cohesion_at_the_surface_carries_no_wheel():
    changes = ROUGH | {"materials.soil.cohesion": 0, "materials.soil.unit_weight": 1}
    assert fela.solve(wheel_on_half_space(30).changed(changes), parallel=False).shakedown.upper < 1e-4


def test_an_optimum_that_is_a_numpy_number_is_carried_on(monkeypatch):
    solve_melan = WheelBounds.solve_melan

    def as_numpy(self, plan):
        solved = solve_melan(self, plan)
        self.optimum = np.float64(self.optimum)
        return solved

    monkeypatch.setattr(WheelBounds, "solve_melan", as_numpy)
    found = fela.solve(wheel_on_half_space(30).changed(ROUGH), parallel=False).shakedown
    assert 0 < found.lower < contact_edge(30) * 1.002


@pytest.mark.parametrize("shape", ["line", "circle"])
def test_an_endless_section_is_a_half_space(shape):
    drawn = half_space(0, 0).changed({"analysis.type": "elastic", "loads.0.shape": shape})
    section = {"surface": [[-5, 0], [5, 0]], "bottom": -5, "layers": [{"material": "soil"}]}
    values = [
        fela.solve(each, parallel=False).value
        for each in (
            drawn,
            drawn.changed({"regions": [], "section": section | {"sides": "endless", "base": "endless"}}),
            drawn.changed({"regions": [], "section": section | {"sides": "endless"}}),
        )
    ]
    assert values[1] == pytest.approx(values[0], rel=1e-6)
    assert values[2] != pytest.approx(values[0], rel=1e-4)


def test_a_stored_wheel_is_checked_and_shown(tmp_path):
    result = solved("layers")
    assert result.elastic_limit < result.shakedown.lower < result.shakedown.upper
    result.save(tmp_path, plots=False)
    assert fela.check_result(tmp_path) == []
    assert fela.load_result(tmp_path).shakedown == result.shakedown
    grid = meshio.read(tmp_path / "residual.vtu")
    assert np.ptp(grid.points[:, 0]) == 0
    assert grid.point_data["utilisation"].max() <= 1 + 1e-6
    result.plot("residual", save=tmp_path / "across.png")
    stored = json.loads((tmp_path / "result.json").read_text())
    stored["shakedown"]["upper"] *= 0.99
    (tmp_path / "result.json").write_text(json.dumps(stored))
    assert fela.check_result(tmp_path)


def holds(result, claim, **changes):
    proof = result.proof.only({claim: replace(result.claims[claim], **changes)})
    return bool(prove_claims(result.problem, proof)[claim])


@pytest.mark.parametrize("name", ["metal", "line"])
def test_a_bolder_number_or_a_changed_field_fails(name):
    result = solved(name)
    for claim, factor in ((SHAKEDOWN, 1.01), (ELASTIC, 1.01), (ELASTIC, 0.99), (KOITER, 0.999)):
        assert not holds(result, claim, value=factor * result.claims[claim].value)
    *others, residual = result.claims[SHAKEDOWN].stresses
    pressed = replace(residual, stress=residual.stress - 1e-6 * np.eye(residual.stress.shape[-1])[1])
    assert not holds(result, SHAKEDOWN, stresses=(*others, pressed))

    cycle = result.claims[KOITER].mechanism
    pairs, strains = cycle.parts
    stretched = strains + 1e-6 * np.abs(strains).max() * np.eye(strains.shape[1])[0]
    assert holds(result, KOITER)
    for changes in (
        {"parts": (pairs, stretched)},
        {"parts": (pairs - [0, 99], strains)},
        {"velocity": cycle.velocity + 1e-6},
    ):
        assert not holds(result, KOITER, value=99.0, mechanism=replace(cycle, **changes))


def test_a_mesh_must_cover_the_ground_across_the_track():
    result = solved("metal")
    (residual,) = result.claims[SHAKEDOWN].stresses
    mesh = residual.mesh
    narrow = Mesh(mesh.nodes * [0.5, 1], mesh.elements, mesh.region)
    holed = Mesh(mesh.nodes, mesh.elements[1:], mesh.region[1:])
    assert holds(result, SHAKEDOWN, value=0.0, stresses=(residual * 0,))
    for other in (narrow, holed):
        empty = replace(residual, mesh=other, stress=0 * residual.stress[: len(other)])
        assert not holds(result, SHAKEDOWN, value=0.0, stresses=(empty,))


def test_halving_leaves_no_hanging_node():
    mesh, rng = first_grid(1.0, 0.0, np.array([0, 0.7, 5]), 9.0), np.random.default_rng(0)
    for _ in range(4):
        finer, parents = halved(mesh, rng.choice(len(mesh), 20), 1.0)
        assert np.bincount(parents, finer.areas) == pytest.approx(mesh.areas)
        assert finer.lengths[finer.twins < 0].sum() == pytest.approx(28)
        mesh = finer


ORTHOTROPIC = {"young_x": 2, "young_y": 1, "poisson_xy": 0.2, "shear_modulus": 1}


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"materials.soil": {"cohesion": 1, "orthotropic": ORTHOTROPIC}}, "materials.soil.orthotropic"),
        ({"analysis.solver": "highs"}, "analysis.solver"),
        ({"analysis.out_of_plane": False}, "analysis.out_of_plane"),
        ({"loads.0.shape": "square"}, "loads.0.shape"),
        ({"design": {"code": "ec7-da1"}}, "design.code"),
    ],
)
def test_what_a_circle_cannot_take_is_refused_by_name(changes, key):
    with pytest.raises(fela.InputError, match=key):
        wheel_on_half_space(0).changed(changes)


def test_a_circle_refuses_a_surface_with_no_tensile_strength():
    with pytest.raises(fela.InputError, match=r"materials\.soil\.tension_cutoff"):
        fela.solve(wheel_on_half_space(20).changed({"materials.soil.tension_cutoff": 0}), parallel=False)


def test_a_design_search_brackets_the_cohesion_that_shakes_down(tmp_path):
    """Under a line on Tresca ground, the limit is a peak pressure of 4 c."""
    problem = half_space(0, 0).changed({"analysis.out_of_plane": False, "regions.0.polygon": SHALLOW})
    found = fela.design(
        problem, {"materials.soil.cohesion": (0.2, 0.4)}, tmp_path, jobs=1, plots=False, tolerance=0.05
    )
    assert found.falls < 0.25 < found.stands < 1.06 * found.falls
    assert "computed elastic stress" in str(found).partition("\n\n")[0]
    assert fela.check_result(tmp_path) == []
