"""What a sweep takes, and what it writes."""

import json
from itertools import count

import numpy as np
import pytest
from problems import command_here, saved
from study_samples import COHESION, block, meshed_block, read_csv

import fela
from fela import check_result
from fela.app.studies import runner
from fela.app.studies.variations import parse_variations

pytestmark = pytest.mark.usefixtures("solved")


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("1, -2.5,1e3", [1, -2.5, 1000.0]),
        ("[0,1],[-1,1]", [[0, 1], [-1, 1]]),
        ("cone,von-mises,true", ["cone", "von-mises", True]),
        (r""""a,b",'c]',"d\",e",it's,Bob's""", ["a,b", "c]", 'd",e', "it's", "Bob's"]),
        ("{a=1,b=[2,3]},{a=4}", [{"a": 1, "b": [2, 3]}, {"a": 4}]),
    ],
)
def test_values_split_only_at_outer_commas(text, values):
    assert parse_variations([f"key={text}"]) == {"key": values}


@pytest.mark.parametrize(
    "arguments", [["a"], ["=1"], ["a="], ["a=1,,2"], ["a=[1,2"], ["a=1],["], ["a=1", "a=2"]]
)
def test_malformed_variations(arguments):
    with pytest.raises(fela.InputError, match="--vary"):
        parse_variations(arguments)


def test_the_full_product_brackets_the_exact_answers(tmp_path):
    study = fela.sweep(block(), {COHESION: np.array([1, 3]), "loads.0.value": (0.5, 2)}, tmp_path)
    rows = read_csv(tmp_path / "sweep.csv")
    assert list(rows[0])[:6] == [COHESION, "loads.0.value", "status", "value", "lower", "upper"]
    for row, text, exact in zip(study.rows, rows, (4, 1, 12, 3), strict=True):
        assert row["status"] == "converged" and row["lower"] <= exact <= row["upper"]
        assert (float(text["lower"]), float(text["upper"])) == (row["lower"], row["upper"])
        assert check_result(tmp_path / row["folder"]) == []
    assert study.plot.read_bytes().startswith(b"\x89PNG")
    assert not list(tmp_path.glob("cases/*/*.png"))
    lower, upper = map(float, str(study).splitlines()[1].split()[-2:])
    assert lower <= study.rows[0]["lower"] and upper >= study.rows[0]["upper"]


def test_failed_cases_are_rows(tmp_path, monkeypatch):
    analyse = runner.analyse

    def fragile(problem, *rest):
        return 1 / 0 if problem.materials["clay"].cohesion == 7 else analyse(problem, *rest)

    monkeypatch.setattr(runner, "analyse", fragile)
    study = fela.sweep(block(), {COHESION: [-1, 7, float("nan"), 1]}, tmp_path)
    assert [row["status"] for row in study.rows] == ["failed", "failed", "failed", "converged"]
    assert COHESION in study.rows[0]["reason"] and "ZeroDivisionError" in study.rows[1]["reason"]
    assert json.loads(json.dumps(study.to_dict(), allow_nan=False))["warnings"] == ["3 of 4 cases failed."]


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"materials.clay.cohesoin": [1, 2]}, "did you mean 'cohesion'"),
        ({"loads.3.value": [1]}, "isn't an index"),
        ({"mesh.file": ["absent.msh"]}, "absent.msh"),
        ({COHESION: count()}, "limit of 100,000"),
        ({f"key{n}": range(100) for n in range(9)}, "limit of 100,000"),
        ({COHESION: []}, "no values"),
        ({"title": "word"}, "list of values"),
        ({"title": ["a"], "TITLE": ["b"]}, "twice"),
        ({}, "needs a key"),
    ],
)
def test_hopeless_sweeps_are_refused_before_anything_is_written(tmp_path, values, message):
    with pytest.raises(fela.InputError, match=message):
        fela.sweep(block(), values, tmp_path / "out")
    assert not (tmp_path / "out").exists()


@pytest.mark.filterwarnings("error::UserWarning")
def test_text_stays_text(tmp_path):
    titles = ["=1+1", " @x", '粘土, "$x^$"\nsoft']
    study = fela.sweep(block(), {"title": titles, "loads.0.value": [-1.5]}, tmp_path)
    rows = read_csv(study.table)
    assert [row["title"] for row in rows] == ["'=1+1", "' @x", titles[2]]
    assert rows[0]["loads.0.value"] == "-1.5"
    assert study.table.read_bytes().startswith(b"\xef\xbb\xbf")


def test_the_command_prints_json_and_finds_meshes_beside_the_file(tmp_path):
    file = saved(meshed_block(tmp_path / "a.msh"), tmp_path / "block.toml")
    options = "--vary", "mesh.file=a.msh,absent.msh", "--set", f"{COHESION}=2", "--json", "--no-plots"
    done = command_here("sweep", file, *options, "--out", tmp_path / "out")
    first, second = json.loads(done.stdout)["rows"]
    assert (done.returncode, first["value"], second["status"]) == (0, pytest.approx(4, rel=1e-4), "failed")
    assert "2 of 2" in done.stderr and not (tmp_path / "out/sweep.png").exists()
    assert (tmp_path / "out/sweep.csv").read_bytes().startswith(b"mesh.file,status,")


@pytest.mark.parametrize(
    ("options", "status"),
    [("titel=a,b", 2), ("title=a --jobs 0", 2), ("loads.0.path=[[5,5],[6,6]]", 3)],
)
def test_exit_status(tmp_path, options, status):
    file = saved(block(), tmp_path / "block.toml")
    arguments = "sweep", file, "--out", tmp_path / "out", "--vary", *options.split()
    assert command_here(*arguments).returncode == status
