"""Nothing that a user has edited is replaced, no proof is lost to Ctrl-C, and the check sees each change."""

import json
import os
import signal
from dataclasses import replace
from functools import cache, partial
from xml.etree import ElementTree

import pytest
from matplotlib.image import imread
from problems import coarse, command_here, saved, solve, specimen

import fela
from fela.base.process.child import Child
from fela.results.figures.result_pictures import write_pictures
from fela.results.report.document import write_report
from fela.results.store import saving, staging


@cache
def footing(size=3.0):
    return solve(coarse("footing", size, degree=1))


@pytest.fixture
def folder(tmp_path):
    footing().save(tmp_path / "out", plots=False)
    return tmp_path / "out"


@pytest.fixture
def run(monkeypatch):
    """A command in this process, which gives its exit status and all that it printed."""
    monkeypatch.setattr("fela.base.process.partner._has_a_core", lambda: False)

    def status_and_text(*arguments):
        done = command_here(*arguments)
        return done.returncode, done.stdout + done.stderr

    return status_and_text


@pytest.fixture
def ctrl_c():
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield lambda: signal.raise_signal(signal.SIGINT)
    assert signal.signal(signal.SIGINT, before) is signal.default_int_handler


@pytest.fixture
def one_picture(monkeypatch):
    monkeypatch.setattr(
        "fela.app.result._write_all_pictures", lambda found, to: write_pictures(found, to, ["model"])
    )


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def annotate(path):
    path.write_bytes(path.read_bytes() + b"\n# mine\n")


@pytest.mark.parametrize("name", ["problem.toml", "result.json", "proof.npz", "stress.vtu", "report.html"])
def test_an_edited_file_stops_a_run_before_it_solves(folder, name, run, monkeypatch):
    monkeypatch.setattr("fela.results.report.document.pictures_of", lambda findings: ({}, []))
    write_report(folder)
    annotate(folder / name)
    before = contents(folder)
    monkeypatch.setattr(fela, "solve", None)
    status, said = run("run", folder / "problem.toml", "--out", folder, "--set", "materials.clay.cohesion=7")
    assert status == 2 and name in said
    with pytest.raises(fela.InputError, match="won't replace it"):
        footing().save(folder, plots=False)
    assert contents(folder) == before


def test_a_file_edited_during_a_run_costs_neither_it_nor_the_result(folder, run, monkeypatch):
    monkeypatch.setattr(fela, "solve", lambda *_, **__: annotate(folder / "problem.toml") or footing())
    status, said = run("run", folder / "problem.toml", "--out", folder, "--no-plots")
    assert status == 3 and "out-2" in said and "mine" in (folder / "problem.toml").read_text()
    assert fela.check_result(folder.with_name("out-2")) == []


def test_a_survey_s_copy_is_checked_and_may_be_the_next_input(tmp_path, run):
    (tmp_path / "table.csv").write_text("x,y\n0,0.5\n1,0.5\n")
    problem = specimen({"cohesion": 9}, water={"table": str(tmp_path / "table.csv"), "unit_weight": 10})
    solve(problem).save(folder := tmp_path / "out", plots=False)
    (copy := folder / "input-table.csv").write_text("x,y\n0,0.4\n1,0.4\n")
    assert fela.check_result(folder) == ["input-table.csv has changed since it was written."]
    with pytest.raises(fela.InputError, match=r"input-table\.csv"):
        solve(problem).save(folder, plots=False)
    saved(problem, tmp_path / "next.toml")
    how = "--set", f"water.table='{copy}'", "--out", folder, "--no-plots"
    assert run("run", tmp_path / "next.toml", *how)[0] == 0
    assert "0.4" in copy.read_text() and fela.check_result(folder) == []


@pytest.mark.parametrize("edit", [{"warnings": []}, {"seconds": 0}, {"seal": None}, {"files": {}}], ids=str)
def test_an_edit_that_no_field_shows_fails_the_check(folder, edit):
    replace(footing(), warnings=("Beware.",)).save(folder, plots=False)
    (folder / "result.json").write_text(json.dumps(json.loads((folder / "result.json").read_text()) | edit))
    assert "result.json" in fela.check_result(folder)[0]


def test_a_copy_through_windows_or_another_json_writer_is_no_edit(folder):
    stored = json.loads(
        (folder / "result.json").read_text(), parse_float=lambda it: json.loads(it.removesuffix(".0"))
    )
    (folder / "result.json").write_text(json.dumps(stored, sort_keys=True), encoding="utf-8-sig")
    for path in (folder / "problem.toml", folder / "stress.vtu"):
        path.write_bytes(path.read_bytes().replace(b"\r\n", b"\n").replace(b"\n", b"\r\n"))
    assert fela.check_result(folder) == []
    footing().save(folder, plots=False)


def test_a_picture_may_be_drawn_again_but_not_edited(folder, one_picture):
    footing().save(folder)
    before = (picture := folder / "model.png").read_bytes()
    footing().plot("model", save=picture)
    assert picture.read_bytes() != before and fela.check_result(folder) == []
    annotate(picture)
    assert fela.check_result(folder) == ["model.png has changed since it was written."]
    for again in (lambda: footing().plot("model", save=picture), lambda: footing().save(folder)):
        with pytest.raises(fela.InputError, match=r"model\.png: it has changed"):
            again()
    footing().save(folder, plots=False)
    assert picture.read_bytes().endswith(b"mine\n") and fela.check_result(folder) == []


def test_a_picture_that_was_added_by_plot_makes_way_for_the_next_run_s(folder, one_picture):
    footing().plot("model", save=folder / "model.png")
    footing().save(folder)
    assert "model.png" in saving.read_record(folder)["files"] and fela.check_result(folder) == []


def test_a_report_may_be_written_again_but_not_edited(folder, monkeypatch):
    monkeypatch.setattr("fela.results.report.document.pictures_of", lambda findings: ({}, []))
    write_report(folder)
    path, faults, _ = write_report(folder)
    assert faults == fela.check_result(folder) == [] and len(list(folder.glob("*.html"))) == 1
    path.write_bytes(edited := path.read_bytes().replace(b"None.", b"Mine."))
    assert fela.check_result(folder) == ["report.html has changed since it was written."]
    with pytest.raises(fela.InputError, match="it has changed"):
        write_report(folder)
    assert path.read_bytes() == edited


@pytest.mark.parametrize(("suffix", "read"), [("png", imread), ("svg", ElementTree.parse), ("pdf", None)])
def test_a_saved_picture_replaces_only_an_unchanged_one(tmp_path, suffix, read):
    path = tmp_path / f"picture.{suffix}"
    for size in (3.0, 1.0):
        footing(size).plot("model", save=path)
    assert list(tmp_path.iterdir()) == [path]
    with path.open("rb") as file:
        assert file.read().endswith(b"%%EOF\n") if suffix == "pdf" else read(file) is not None
    for content in (path.read_bytes() + b"\n", b"mine"):
        path.write_bytes(content)
        with pytest.raises(fela.InputError, match="won't replace it"):
            footing().plot("model", save=path)
        assert path.read_bytes() == content


def test_a_profile_sets_an_earlier_one_aside_and_replaces_no_other_table(folder, tmp_path, run):
    def profile(depth):
        return run("plot", folder, "--line", f"0,0,0,{-depth}", "--csv", tmp_path / "cut.csv")[0]

    assert profile(1) == 0
    first = (tmp_path / "cut.csv").read_bytes()
    assert profile(1) == profile(2) == 0
    assert [path.read_bytes() for path in tmp_path.glob("cut-*")] == [first]
    (tmp_path / "cut.csv").write_text("x,y\n0,1\n")
    assert profile(1) == 2 and (tmp_path / "cut.csv").read_text() == "x,y\n0,1\n"


def test_ctrl_c_among_the_pictures_keeps_the_proof(folder, tmp_path, run, monkeypatch, ctrl_c):
    monkeypatch.setattr("fela.app.result._write_all_pictures", lambda *_: ctrl_c())
    status, said = run("run", folder / "problem.toml", "--out", tmp_path / "new")
    assert status == 0 and "The proof is saved, without its pictures" in said
    assert contents(tmp_path / "new").keys() == contents(folder).keys()
    assert fela.check_result(tmp_path / "new") == []


@pytest.mark.parametrize("presses", [1, 2])
def test_the_proof_is_saved_through_one_ctrl_c_but_not_two(folder, monkeypatch, ctrl_c, presses):
    write = saving.write_claims
    monkeypatch.setattr(saving, "write_claims", lambda *it: [ctrl_c() for _ in range(presses)] and write(*it))
    with pytest.raises(KeyboardInterrupt) as caught:
        footing(1.0).save(folder)
    assert isinstance(caught.value, fela.Interrupted) == (presses == 1)
    assert fela.load_result(folder).lower == footing(1.0 if presses == 1 else 3.0).lower


def test_ctrl_c_during_the_last_check_keeps_the_bounds(ctrl_c):
    with pytest.raises(fela.Interrupted) as caught:
        fela.solve(specimen({"cohesion": 1}), stage=lambda it: it.doing == "Checking" and ctrl_c())
    assert caught.value.result.lower == pytest.approx(2, rel=1e-5)


def test_an_interrupted_run_replaces_only_a_result_that_it_betters(folder, run, monkeypatch):
    rough, fine = (replace(footing(size), stopped="interrupted") for size in (3.0, 1.0))
    assert rough.lower < fine.lower < fine.upper < rough.upper
    with pytest.raises(fela.InputError, match="doesn't improve"):
        replace(fine, problem=fine.problem.changed({"loads.0.value": 2})).save(folder, plots=False)
    fine.save(folder, plots=False)

    def interrupted(*_, **__):
        raise fela.Interrupted(rough)

    monkeypatch.setattr(fela, "solve", interrupted)
    assert run("run", folder / "problem.toml", "--out", folder, "--no-plots")[0] == 3
    assert fela.load_result(folder).lower == fine.lower
    assert fela.load_result(folder.with_name("out-2")).lower == rough.lower


def test_new_writes_over_nothing(tmp_path, run):
    (tmp_path / "mine.toml").write_text("mine")
    assert run("new", "footing", tmp_path / "mine.toml")[0] == 2
    assert (tmp_path / "mine.toml").read_text() == "mine"


def test_files_are_staged_with_the_folder_s_own_permissions(tmp_path):
    with staging.staged(tmp_path / "out", "last") as stage:
        assert stage.stat().st_mode == stage.parent.stat().st_mode


def test_a_child_has_one_thread_of_apple_s_library_too():
    with Child() as child:
        assert child.submit(partial(os.getenv, "VECLIB_MAXIMUM_THREADS")).result() == "1"
