"""Which cases are reused, and which files are left alone."""

import json

import pytest
from study_samples import COHESION, block, meshed_block, solve_here

import fela
from fela import check_result
from fela.studies import cases


@pytest.fixture(autouse=True)
def solved(monkeypatch):
    return solve_here(monkeypatch)


def sweep(problem, out, cohesions=(1,), plots=False):
    return fela.sweep(problem, {COHESION: cohesions}, out, plots=plots)


def test_only_new_cases_are_solved(tmp_path, solved):
    first = sweep(block(), tmp_path, [1, 1.0, 2])
    second = sweep(block(), tmp_path, [3, 2, 1])
    assert [problem.materials["clay"].cohesion for problem in solved] == [1, 2, 3]
    assert second.rows[2] == first.rows[0]


def test_a_changed_problem_is_solved_again(tmp_path):
    sweep(block(), tmp_path)
    (row,) = sweep(block().changed({"loads.0.value": 4}), tmp_path).rows
    assert row["value"] == pytest.approx(0.5, rel=1e-4)


def test_another_version_solves_again(tmp_path, monkeypatch, solved):
    sweep(block(), tmp_path)
    monkeypatch.setattr(cases, "__version__", "999")
    sweep(block(), tmp_path)
    assert len(solved) == 2


def test_a_mesh_file_is_read_once_and_known_by_its_content(tmp_path, monkeypatch, solved):
    reads, read = [], cases.read_source
    monkeypatch.setattr(cases, "read_source", lambda path, **how: reads.append(path) or read(path, **how))
    study = sweep(meshed_block(tmp_path / "a.msh"), tmp_path, [1, 2])
    assert len(reads) == 1 and check_result(tmp_path / study.rows[0]["folder"]) == []
    sweep(meshed_block(tmp_path / "moved.msh"), tmp_path)
    assert len(solved) == 2
    sweep(meshed_block(tmp_path / "a.msh", width=2), tmp_path)
    assert len(solved) == 3


@pytest.mark.parametrize("name", ["result.json", "problem.toml", "proof.npz"])
def test_a_damaged_case_is_solved_once_more(tmp_path, solved, name):
    (tmp_path / sweep(block(), tmp_path).rows[0]["folder"] / name).write_text("{")
    sweep(block(), tmp_path)
    (row,) = sweep(block(), tmp_path).rows
    assert len(solved) == 2 and check_result(tmp_path / row["folder"]) == []


@pytest.mark.parametrize("name", ["sweep.csv", "sweep.png", "study.json", "cases"])
def test_other_peoples_files_are_never_replaced(tmp_path, solved, name):
    (tmp_path / name).write_text("mine")
    with pytest.raises(fela.InputError, match=name):
        sweep(block(), tmp_path, plots=True)
    assert (tmp_path / name).read_text() == "mine" and not solved


def test_a_stale_plot_goes_only_if_it_is_felas(tmp_path):
    plot = sweep(block(), tmp_path, plots=True).plot
    sweep(block(), tmp_path)
    assert not plot.exists()
    plot.write_text("mine")
    sweep(block(), tmp_path)
    assert plot.read_text() == "mine"


def test_a_later_format_is_refused(tmp_path):
    sweep(block(), tmp_path)
    manifest = tmp_path / "study.json"
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | {"format": 2}))
    with pytest.raises(fela.InputError, match="has format 2"):
        sweep(block(), tmp_path)
