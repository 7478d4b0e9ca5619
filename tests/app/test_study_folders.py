"""Which cases are reused, and which files are left alone."""

import json
import shutil

import numpy as np
import pytest
from problems import FORMAT_1
from study_samples import COHESION, block, meshed_block, read_csv

import fela
from fela import check_result
from fela.app.studies import cases
from fela.results import store

pytestmark = pytest.mark.usefixtures("solved")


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


def earlier_sweep(tmp_path):
    """One by fela 0.2, of cohesions 1 and 2, and its problem."""
    folder = shutil.copytree(FORMAT_1.with_name("release-0.2") / "sweep", tmp_path / "sweep")
    return folder, fela.load(folder / "cases" / "a7e9dfda0ab9" / "problem.toml")


def test_an_earlier_release_s_cases_are_reused(tmp_path, solved):
    folder, problem = earlier_sweep(tmp_path)
    before = read_csv(folder / "sweep.csv")
    study = sweep(problem, folder, [1, 2, 3])
    assert [row["folder"] for row in study.rows[:2]] == [row["folder"] for row in before]
    assert [each.materials["clay"].cohesion for each in solved] == [3] and not study.warnings


def test_a_case_that_the_checker_rejects_is_kept_and_solved_again_with_the_reason(tmp_path, solved):
    folder, problem = earlier_sweep(tmp_path)
    case, lines = folder / read_csv(folder / "sweep.csv")[0]["folder"], []
    arrays, record = dict(np.load(case / "proof.npz")), json.loads((case / "result.json").read_text())
    np.savez(case / "proof.npz", **arrays | {"lower/value": arrays["lower/value"] * 1.1})
    record["files"]["proof.npz"] = store.digest(case / "proof.npz")
    (case / "result.json").write_text(json.dumps(record))
    study = fela.sweep(problem, {COHESION: [1, 2]}, folder, plots=False, progress=lines.append)
    for said in (lines[0], study.warnings[0]):
        assert "solved again, because today's checker rejects what fela 0.2.0 stored. The lower field" in said
    assert study.rows[0]["value"] == pytest.approx(2, rel=1e-5)
    assert json.loads((case / "result.json").read_text()) == record
    assert not sweep(problem, folder, [1, 2]).warnings and len(solved) == 1


def test_an_edited_case_is_kept_and_solved_elsewhere(tmp_path, solved):
    path = tmp_path / sweep(block(), tmp_path).rows[0]["folder"] / "problem.toml"
    path.write_text(text := path.read_text() + "# mine")
    first, second = sweep(block(), tmp_path, [1, 1.0]), sweep(block(), tmp_path)
    assert "problem.toml has changed" in first.warnings[0] and path.read_text() == text
    assert first.rows[0]["folder"] == second.rows[0]["folder"] and len(solved) == 2


def test_an_edited_table_is_refused_before_anything_is_solved(tmp_path, solved):
    table = sweep(block(), tmp_path).table
    table.write_bytes(content := table.read_bytes() + b"mine")
    with pytest.raises(fela.InputError, match=r"sweep\.csv: it has changed"):
        sweep(block(), tmp_path, [2])
    assert table.read_bytes() == content and len(solved) == 1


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
