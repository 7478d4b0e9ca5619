"""Result folders: what they prove, and that nothing in them is lost."""

import csv
import json
import shutil
from dataclasses import replace

import numpy as np
import pytest
from problems import FORMAT_1, coarse, solve

import fela
from fela.app.gallery import examples
from fela.domain.ground import ground_of
from fela.problem.staging import staged
from fela.proof.claims import LOWER, UPPER
from fela.proof.prover import prove_claims
from fela.results import store
from fela.results.store import record, staging


@pytest.fixture(scope="module")
def result():
    return solve(coarse("footing", 2.0, degree=1))


@pytest.fixture
def folder(result, tmp_path):
    result.save(tmp_path / "out", plots=False)
    return tmp_path / "out"


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("name", examples())
def test_every_example_solves_saves_opens_and_checks(name, tmp_path):
    # At degree 1, rounding decides whether a mesh of the wall's sand has a lower bound.
    problem = coarse(name, 1, degree=2 if name == "l-wall" else 1, gap=0.3)
    size = ground_of([*staged(problem).values()][-1]).extent / (1 if problem.solid else 4)
    problem = problem.changed({"design": None}) if problem.solid else problem
    # Where water nearly lifts the ground, or a wall stands on sand, so coarse a mesh proves no lower bound.
    problem = problem.changed({"analysis.refine": name in ("dike-on-aquifer", "soft-clay-dike", "l-wall")})
    result = solve(problem, {"mesh.size": float(size)})
    result.save(tmp_path, plots=False)
    assert (result.overall or result).value > 0
    assert not any("cone solver failed" in warning or "left out" in warning for warning in result.warnings)
    assert fela.check_result(tmp_path) == []
    assert fela.load_result(tmp_path).to_dict() == result.to_dict()


@pytest.mark.parametrize(
    "edit",
    [
        {"lower": 5.14},
        {"upper": 5.15},
        {"gap": 0.001},
        {"value": 5.0},
        {"status": "converged"},
        {"upper": None},
        {"elements": 7},
        {"solver": "highs"},
        {"checks": {}},
        {"history": []},
    ],
    ids=str,
)
def test_an_edited_number_fails_the_check(folder, edit):
    forged = record.with_seal(json.loads((folder / "result.json").read_text()) | edit)
    (folder / "result.json").write_text(json.dumps(forged))
    assert fela.check_result(folder)


def test_an_edited_problem_fails_the_check(folder):
    text = (folder / "problem.toml").read_text()
    (folder / "problem.toml").write_text(text.replace("cohesion = 1.0", "cohesion = 0.99"))
    assert any("lower field" in fault and "yield" in fault for fault in fela.check_result(folder))


@pytest.mark.parametrize("key", ["lower/stress/0", "upper/velocity", "lower/nodes", "upper/triangles"])
def test_an_edited_field_fails_the_check(folder, key):
    arrays = dict(np.load(folder / "proof.npz"))
    arrays[key][3] += 1
    np.savez(folder / "proof.npz", **arrays)
    assert any("has changed" not in fault for fault in fela.check_result(folder))


@pytest.mark.parametrize(("claim", "doubt"), [(LOWER, -0.5), (UPPER, 0.5)], ids=str)
def test_a_doubt_can_only_lower_a_lower_bound(result, claim, doubt):
    proof = result.proof
    claims = proof.claims | {claim: replace(proof.claims[claim], doubt=doubt)}
    assert all(prove_claims(result.problem, proof).values())
    assert not prove_claims(result.problem, proof.only(claims))[claim]


@pytest.mark.parametrize("name", ["proof.npz", "stress.vtu", "problem.toml"])
def test_a_cut_off_file_fails_the_check(folder, name):
    (folder / name).write_bytes((folder / name).read_bytes()[:200])
    assert fela.check_result(folder)


def test_other_people_s_files_are_kept_and_never_replaced(result, folder, tmp_path):
    (folder / "notes.txt").write_text("mine")
    result.save(folder, plots=False)
    assert (folder / "notes.txt").read_text() == "mine"
    (tmp_path / "problem.toml").write_text("mine")
    with pytest.raises(fela.InputError, match="fela didn't write this file"):
        result.save(tmp_path, plots=False)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["out", "problem.toml"]
    assert (tmp_path / "problem.toml").read_text() == "mine"


def test_a_full_disk_leaves_the_earlier_result(result, folder, monkeypatch):
    def full(claims, path):
        path.write_bytes(b"half")
        raise OSError(28, "No space left on device")

    before = contents(folder)
    monkeypatch.setattr(store.saving, "write_claims", full)
    with pytest.raises(fela.FelaError, match="No space left"):
        result.save(folder, plots=False)
    assert contents(folder) == before


def test_a_save_killed_while_moving_its_files_is_finished_by_the_next_reader(folder, tmp_path):
    other = solve(coarse("slope-crest", 2.0, degree=1))
    other.save(folder / staging._COMPLETE, plots=False)
    (folder / staging._COMPLETE / "proof.npz").replace(folder / "proof.npz")
    assert fela.check_result(folder) == []
    assert fela.load_result(folder).lower == other.lower


@pytest.mark.parametrize("name", ["limit", "safety", "shakedown"])
def test_results_of_format_1_open_and_hold(name, tmp_path):
    folder = shutil.copytree(FORMAT_1 / name, tmp_path / name)
    stored, result = json.loads((folder / "result.json").read_text()), fela.load_result(folder)
    assert fela.check_result(folder) == []
    assert all(result.to_dict()[key] == value for key, value in stored.items() if key != "files")


def test_a_problem_file_of_format_1_gives_what_it_gave():
    stored, result = fela.load_result(FORMAT_1 / "safety"), solve(fela.load(FORMAT_1 / "safety.toml"))
    assert result.problem == stored.problem
    assert max(result.lower, stored.lower) <= min(result.upper, stored.upper)


def test_a_sweep_of_format_1_opens_and_goes_on(tmp_path):
    folder = shutil.copytree(FORMAT_1 / "sweep", tmp_path / "sweep")
    with (folder / "sweep.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    problem = fela.load_result(folder / rows[0]["folder"]).problem
    study = fela.sweep(problem, {"materials.soil.cohesion": [1, 2, 3]}, folder, plots=False)
    assert [row["folder"] for row in study.rows[:2]] == [row["folder"] for row in rows]
    assert [row["value"] for row in study.rows] == pytest.approx([2, 4, 6], rel=1e-5)
    for row in rows:
        assert fela.check_result(folder / row["folder"]) == []
        assert fela.load_result(folder / row["folder"]).lower == float(row["lower"])


def test_a_bound_that_is_no_number_is_refused_by_name(folder):
    edited = json.loads((folder / "result.json").read_text()) | {"lower": "n/a"}
    (folder / "result.json").write_text(json.dumps(edited))
    with pytest.raises(fela.InputError, match="its lower is 'n/a'"):
        fela.load_result(folder)


def test_a_later_format_is_refused_by_name(folder):
    (folder / "result.json").write_text('{"format": 2}')
    with pytest.raises(fela.InputError, match="has format 2"):
        fela.load_result(folder)
