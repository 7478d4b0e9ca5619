"""Endless ground: its bounds, what goes on with it, and the checker's part."""

import json
from dataclasses import replace
from math import pi

import numpy as np
import pytest
from problems import ELASTIC, box, encloses, solve

import fela
from benchmarks.endless import cramped
from fela.analysis.refinement.job import Job
from fela.analysis.searches.limit import lower_bound
from fela.domain.body.evidence import Evidence
from fela.domain.geometry.endless import Box
from fela.domain.geometry.layout import lay_out
from fela.proof.claims import LOWER
from fela.proof.proof import Proof
from fela.proof.prover import prove_claims

STRIP = {"type": "pressure", "between": [-1, 1], "value": 1}


def half_space(material, *loads, gap=0.03, section=None, **tables):
    drawn = {"surface": [[-1.5, 0], [1.5, 0]], "bottom": -0.5, "layers": [{"material": "soil"}]}
    return fela.Problem(
        analysis={"gap": gap, "max_elements": 1500} | tables.pop("analysis", {}),
        materials={"soil": material} | tables.pop("materials", {}),
        section=drawn | {"sides": "endless", "base": "endless"} | (section or {}),
        loads=loads,
        **tables,
    )


@pytest.mark.parametrize(
    ("name", "exact"),
    [
        ("footing", 2 + pi),
        ("footing-friction", 30.1396),
        ("footing-sand", 14.754),
        ("circular-footing", 6.05),
    ],
)
def test_a_box_that_is_far_too_small_grows(name, exact):
    result = solve(cramped(name, {"analysis.gap": 0.05}))
    assert encloses(result, exact, 0.05)
    assert result.layout.box.right > 3
    assert not result.warnings


def test_a_surcharge_that_reaches_the_sides_goes_on():
    beside = [
        {"type": "pressure", "between": ends, "value": 2, "fixed": True} for ends in ([-1.5, -1], [1, 1.5])
    ]
    result = solve(half_space({"friction_angle": 20}, STRIP, *beside))
    assert encloses(result, 2 * 6.3994, 0.03)
    assert sum("goes on without end" in each for each in result.warnings) == 2


def test_a_layer_under_the_drawn_base_counts():
    layers = [{"material": "soil"}, {"material": "soft", "top": -0.6}]
    problem = half_space(
        {"cohesion": 1}, STRIP, materials={"soft": {"cohesion": 0.2}}, section={"layers": layers}
    )
    assert solve(problem).upper < 2.5


def test_a_dig_that_reaches_a_side_goes_on():
    dig = {"material": "none", "polygon": box(0, -1, 9, 1)}
    problem = half_space(
        {"cohesion": 1, "unit_weight": 1},
        section={"bottom": -2},
        regions=[dig],
        analysis={"multiply": "gravity"},
    )
    assert encloses(solve(problem), 3.776, 0.03)


def test_water_leaves_sand_its_submerged_weight():
    footing = {"type": "footing", "between": [-1, 1], "force": [0, -2]}
    water = {"table": [[0, 0], [1, 0]], "unit_weight": 10}
    result = solve(half_space({"friction_angle": 30, "unit_weight": 11}, footing, water=water, gap=0.15))
    assert encloses(result, 14.754, 0.16)


def test_an_endless_layer_slides_whole_in_an_earthquake():
    """Its base takes kh γ D, where a box's sides would take the rest."""
    problem = half_space(
        {"cohesion": 1, "unit_weight": 1},
        section={"base": "fixed", "bottom": -1},
        seismic={"kh": 1},
        analysis={"multiply": "seismic"},
        gap=0.1,
    )
    result = solve(problem)
    assert result.lower == pytest.approx(1, abs=1e-3)
    assert 1 < result.upper < 1.11


def test_heavy_clay_under_a_slope_is_named():
    slope = {"surface": [[-2, 0], [0, 0], [3, 1], [5, 1]]}
    result = solve(
        half_space({"cohesion": 1, "unit_weight": 1}, section=slope, analysis={"multiply": "gravity"})
    )
    assert 3.9 < result.lower <= 2 + pi <= result.upper < 5.6
    assert any(each.startswith("'soil' may fail at any depth") for each in result.warnings)


def test_ctrl_c_while_the_box_grows_keeps_the_bounds(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("fela.analysis.run.grown", interrupt)
    with pytest.raises(fela.Interrupted) as stop:
        solve(cramped("footing"))
    assert 0 < stop.value.result.lower < 2 + pi < stop.value.result.upper


def test_mesh_size_is_for_the_part_that_is_drawn():
    problem = half_space({"cohesion": 1}, STRIP, mesh={"size": 0.25})
    job = Job(problem, lay_out(problem, box=Box(-500, 500, -500)))
    inside = (np.abs(job.first_mesh.centres + job.layout.origin) < [1.5, 0.5]).all(axis=1)
    assert job.first_mesh.areas[inside].max() < 0.25**2
    assert len(job.first_mesh) < 1500


def field_in(problem, **changes):
    """The verdict on a lower bound that is found in the first box, for a body with these changes."""
    job = Job(problem, lay_out(problem), parallel=False)
    evidence = lower_bound(replace(job.first_body, **changes), job.plan(0.1, timed=False)).claims[LOWER]
    return evidence, lambda it: prove_claims(problem, Proof(None, job.layout, {LOWER: it}))[LOWER]


def test_the_checker_rejects_a_field_that_leans_on_its_box():
    evidence, verdict = field_in(half_space({"cohesion": 1}, STRIP), beyond=None)
    assert "beyond its box" in str(verdict(evidence))


def test_the_checker_rejects_a_stress_under_the_base_that_yields():
    evidence, verdict = field_in(half_space({"cohesion": 1}, STRIP))
    (stresses,) = evidence.stresses
    assert verdict(evidence)
    for change in (-0.01, 0.01):
        moved = Evidence(evidence.value, (replace(stresses, deep=stresses.deep + change),))
        assert "beyond its box, yield" in str(verdict(moved))


def test_the_checker_rejects_a_box_that_leaves_out_a_change_in_the_ground():
    layers = [{"material": "soil"}, {"material": "soft", "top": [[0, -9], [1, -9]]}]
    problem = half_space(
        {"cohesion": 1}, STRIP, materials={"soft": {"cohesion": 0}}, section={"layers": layers}
    )
    job = Job(problem, lay_out(problem, box=Box(-4, 4, -3)), parallel=False)
    claims = lower_bound(job.first_body, job.plan(0.1, timed=False)).claims
    assert "endless ground" in str(prove_claims(problem, Proof(None, job.layout, claims))[LOWER])


def test_a_stored_result_keeps_its_box(tmp_path):
    result = solve(cramped("footing", {"analysis.gap": 0.05}))
    result.save(tmp_path / "r", plots=False)
    stored = json.loads((tmp_path / "r" / "result.json").read_text())
    assert stored["box"] == vars(result.layout.box)
    assert np.array_equal(fela.load_result(tmp_path / "r").layout.vertices, result.layout.vertices)
    assert not fela.check_result(tmp_path / "r")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"seismic": {"kh": 0.1}}, "grows with depth"),
        ({"solid": {"width": 1}}, r"\[solid\]"),
        ({"supports": [{"type": "roller", "path": [[-1.5, 0], [-1.5, -0.2]]}]}, "must run from"),
        ({"supports": [{"type": "fixed", "path": [[-1, -0.5], [1, -0.5]]}]}, "endless base"),
        ({"regions": [{"material": "soil", "polygon": box(0, -0.5, 1, 0)}]}, "only the last layer"),
        ({"joints": [{"path": [[0, -0.2], [1.5, -0.2]]}]}, "can't go on"),
        ({"loads.0": {"type": "traction", "between": [0, 1.5], "value": [1, 0]}}, "only a uniform pressure"),
        ({"water": {"table": [[0, 0], [1, 0]], "unit_weight": 10}}, "lighter than water"),
        ({"regions": [{"material": "none", "polygon": box(1, -0.3, 2, -0.2)}]}, "a void goes on"),
    ],
)
def test_what_cannot_go_on_is_refused(changes, words):
    with pytest.raises(fela.InputError, match=words):
        solve(half_space({"cohesion": 1, "friction_angle": 10}, STRIP), changes)


@pytest.mark.parametrize("place", [{"between": [1.5, 3]}, {"path": [[1, 0], [1.5, 0], [3, 0]]}])
def test_a_load_that_runs_outwards_from_a_side_keeps_its_ends(place):
    result = solve(half_space({"cohesion": 1}, {"type": "pressure", "value": 1} | place, gap=0.1))
    assert encloses(result, 2 + pi, 0.1)
    assert not result.warnings


def test_heavy_endless_ground_rests_as_in_an_oedometer():
    """With no strain sideways, K0 is ν / (1 − ν)."""
    soil = {"cohesion": 5, "friction_angle": 30, "unit_weight": 18} | ELASTIC
    problem = half_space(soil, STRIP, analysis={"type": "elastic", "refine": False})
    assert solve(problem).value == pytest.approx(solve(problem, {"initial_stress.k0": 3 / 7}).value, rel=1e-4)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"seismic": {"kh": 0.1}, "section.base": "fixed"}, "doesn't fade"),
        ({"initial_stress": {"shear": 0.1}, "section.base": "fixed"}, "doesn't fade"),
        ({"loads.0.between": [0, 1.5]}, "only a fixed load"),
    ],
)
def test_a_cycle_refuses_what_its_box_would_feel(changes, words):
    soil = {"cohesion": 1, "unit_weight": 1} | ELASTIC
    with pytest.raises(fela.InputError, match=words):
        solve(half_space(soil, STRIP, analysis={"type": "shakedown"}), changes)


def test_ground_that_fails_at_depth_has_no_lower_end_to_its_shakedown():
    """A surcharge of over (2 + π) c on one side fails it, though a stiff crust keeps its box standing."""
    problem = half_space(
        {"cohesion": 1} | ELASTIC,
        {"type": "pressure", "between": [-1, 0], "value": 1},
        {"type": "pressure", "between": [1, 1.5], "value": 5.2, "fixed": True},
        materials={"crust": {"cohesion": 100} | ELASTIC},
        section={"layers": [{"material": "crust"}, {"material": "soil", "top": -2}]},
        analysis={"type": "shakedown", "refine": False, "degree": 1},
        gap=0.2,
    )
    result = solve(problem)
    assert result.shakedown.upper
    assert result.shakedown.lower is None
    assert any("isn't proved to stand" in each for each in result.warnings)


def test_ground_that_cannot_stand_is_not_blamed_on_its_box():
    artesian = {"along": [[0, -3], [1, -3]], "line": [[0, 4], [1, 4]]}
    water = {"unit_weight": 10, "table": [[0, 0], [1, 0]], "heads": [artesian]}
    result = solve(half_space({"cohesion": 1, "friction_angle": 30, "unit_weight": 20}, STRIP, water=water))
    assert result.status == "unstable"
    assert not any("largest box" in each for each in result.warnings)


@pytest.mark.parametrize("key", ["materials.soil.cohesion", "loads.0.between.1"])
def test_samples_are_decided_in_a_box_that_has_grown(key, tmp_path):
    """Each has 4.6 c on it, and the first box proves only about 4 c."""
    random = [{"key": key, "cov": 0.005}]
    problem = half_space({"cohesion": 1}, STRIP | {"value": 4.6}, random=random, gap=0.05)
    assert fela.reliability(problem, tmp_path, samples=2, seed=1, jobs=1).stood == 2
