"""Folders that earlier releases stored. Never regenerate them. The larger ones' VTU files were deleted."""

import csv
import json
import shutil
from pathlib import Path

import pytest
from matplotlib.image import imsave

import fela
from fela.results.store import digest, record
from fela.results.store.recheck import notes

RELEASE = Path(__file__).parent / "release-0.2"
RESULTS = "overall", "members", "seepage", "sweep/cases/a7e9dfda0ab9"


def copied(name, tmp_path):
    return shutil.copytree(RELEASE / name, tmp_path / name)


def within(stored, today):
    """Whether all that was stored is still given. Keys may have been added."""
    if isinstance(stored, dict):
        return all(within(value, today[key]) for key, value in stored.items())
    if isinstance(stored, list):
        return len(stored) == len(today) and all(map(within, stored, today))
    return today == (pytest.approx(stored, rel=1e-9, abs=1e-9) if isinstance(stored, float) else stored)


@pytest.mark.parametrize("name", RESULTS)
def test_results_open_whole_and_hold(name, tmp_path):
    folder = copied(name, tmp_path)
    stored, today = json.loads((folder / "result.json").read_text()), fela.load_result(folder).to_dict()
    assert fela.check_result(folder) == []
    assert [key for key in stored.keys() - {"files"} if not within(stored[key], today[key])] == []


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        ({"overall": None}, "gives no overall"),
        ({"overall": None, "files": {}}, "gives no overall"),
        ({"warnings": []}, "lacks a warning"),
    ],
)
def test_a_removed_overall_or_warning_fails_the_check(edit, words, tmp_path):
    path = copied("overall", tmp_path) / "result.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | edit))
    assert words in " ".join(fela.check_result(path.parent))


def test_an_overall_result_can_t_pass_for_one_of_0_1_and_its_loose_standard(tmp_path):
    path = copied("overall", tmp_path) / "result.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | {"version": "0.1.0", "tolerance": 1e-6}))
    assert fela.load_result(path.parent).tolerance == 1e-11
    assert "a tolerance that fela 0.1.0 doesn't use" in fela.check_result(path.parent)[0]


def test_a_changed_copy_of_the_survey_fails_the_check(tmp_path):
    folder = copied("overall", tmp_path)
    (folder / "input-surface.csv").write_text("x,y\n0,0\n66,0\n")
    assert fela.check_result(folder) == ["input-surface.csv has changed since it was written."]


def test_the_check_says_what_is_gone_and_what_that_release_left_out(tmp_path):
    said = " ".join(notes(folder := copied("overall", tmp_path), fela.load_result(folder)))
    assert "removed: mechanism.vtu" in said and "didn't look for a deep slip" in said


def test_a_result_is_replaced_unless_it_was_edited(tmp_path):
    folder = copied(RESULTS[-1], tmp_path)
    result, text = fela.load_result(folder), (folder / "result.json").read_text()
    (folder / "result.json").write_text(text.replace("{\n", '{\n  "note": "mine",\n', 1))
    with pytest.raises(fela.InputError, match=r"result\.json: it has changed"):
        result.save(folder, plots=False)
    (folder / "result.json").write_text(text)
    # Nothing says whether its report was edited.
    (folder / "report.html").write_bytes(report := (RELEASE / "reliability" / "report.html").read_bytes())
    result.save(folder, plots=False)
    assert fela.check_result(folder) == []
    assert (folder / "report-earlier.html").read_bytes() == report and not (folder / "report.html").exists()


@pytest.mark.parametrize("then", ["plot", "save"])
def test_a_picture_that_its_release_drew_again_is_no_fault_and_is_kept(then, tmp_path):
    folder = copied(RESULTS[-1], tmp_path)
    result, stored = fela.load_result(folder), json.loads((folder / "result.json").read_text())
    imsave(picture := folder / "model.png", [[0, 1]])
    stored["files"]["model.png"] = digest(picture)
    (folder / "result.json").write_text(record.as_json(stored))
    picture.write_bytes(picture.read_bytes() + b"mine")
    assert fela.check_result(folder) == ["model.png has changed since it was written."]
    imsave(picture, [[1, 0]])
    again = picture.read_bytes()
    assert fela.check_result(folder) == [] and "drawn again" in " ".join(notes(folder, result))
    if then == "plot":
        result.plot("model", save=picture)
    else:
        result.save(folder, plots=False)
    assert fela.check_result(folder) == [] and (folder / "model-earlier.png").read_bytes() == again


def test_samples_are_drawn_as_they_were_and_reused(tmp_path):
    folder, lines = copied("reliability", tmp_path), []
    problem, table = fela.load(folder / "problem.toml"), (folder / "samples.csv").read_bytes()
    for row in csv.DictReader(table.decode().splitlines()):
        sample = problem.sample(int(row["sample"]), seed=1)
        drawn = sample.materials["clay"].cohesion, sample.loads[0].value
        assert drawn == pytest.approx([float(row[each.key]) for each in problem.random], rel=1e-14)
    fela.reliability(problem, folder, samples=6, seed=1, plots=False, progress=lines.append)
    assert lines == ["6 samples are decided already"] and (folder / "samples.csv").read_bytes() == table


def test_a_false_bound_of_0_1_opens_and_fails_with_its_cause():
    """That release put water on the dry face above the waterline."""
    folder = RELEASE.with_name("release-0.1") / "kinked-table"
    assert fela.load_result(folder).lower > 0
    field, cause = fela.check_result(folder)
    assert "equilibrium is out" in field and "kink or step in its table" in cause
