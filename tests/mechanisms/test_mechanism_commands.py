import json
from functools import partial

import pytest
from matplotlib.image import imread
from pytest import approx
from typer.testing import CliRunner

from fela.app.cli.mechanism import app
from fela.base.errors import InputError
from fela.results.figures.charts import walls

GROUND = "--slope 30 --cohesion 1.078 --unit-weight 0.0136"
SLOPE_PILE = f"slope-pile {GROUND} --depth 10"
SUBGRADE = (
    f"subgrade {GROUND} --bending-stiffness 31350 --embedment 39 --subgrade-modulus 46.7 "
    "--load-height 19 --reference-depth 10 --load 10.976 --steps 4"
)


def run(command, *more):
    result = CliRunner().invoke(app, [*command.split(), *more], catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


def answer(command):
    return json.loads(run(command, "--json"), parse_constant=pytest.fail)


def test_the_tied_wall_is_shown_beside_the_papers():
    found = answer("tied-wall --m 1 --n inf")
    assert (found["h"], found["r"]) == approx((11.504, 0.4647), rel=1e-4)
    assert found["governing"] == ["1", "5"]
    assert list(found["modes"]) == ["1", "2", "3", "4a", "4b", "5"]
    assert found["modes"]["3"] is None
    paper = found["published_modes"]
    assert (paper["h"], paper["r"]) == approx((16.223, 0.6204), rel=1e-4)
    assert "unsafe" in paper["warning"]


def test_a_given_tie_position():
    found = answer("tied-wall --m 10 --n 50 --r 0.6")
    assert (found["r"], found["mode"], found["published_modes"]["mode"]) == (0.6, "5", "4a")
    assert found["h"] == min(found["modes"].values())


def test_slope_pile():
    found = answer(SLOPE_PILE)
    assert [found[name]["resultant"] for name in "ABC"] == approx([31.437, 16.621, 12.785], rel=1e-4)
    assert found["C"]["pressure"] == approx(found["C"]["resultant"] / 5)
    assert found["design_rule"]["mechanism"] == "B"


def test_a_steep_slope_has_no_mechanism_a():
    found = answer(f"{SLOPE_PILE} --slope 75")
    assert found["A"]["pressure"] is None
    assert 0 < found["C"]["pressure"] <= found["B"]["pressure"]


def test_subgrade():
    found = answer(SUBGRADE)
    assert (found["displacement"], found["plastic_depth"]) == approx((1.3508, 12.019), rel=1e-4)
    assert len(found["curve"]) == 5
    assert found["profiles"]["depth"][0] == -19


def test_experiments():
    assert [test["test"] for test in answer("experiments")["tests"]] == [1, 2, 3, 4, 5, 6, 7]


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("tied-wall --m 1 --n 5", "unsafe for design: h = 6.7328 at any r from 0.2635 to 1.0000"),
        ("tied-wall --m 0 --n inf --r 0", "mode 1"),
        ("tied-wall-charts --published", ""),
        (SLOPE_PILE, "12.785"),
        (SUBGRADE, "1.3508"),
        ("experiments", "not a blind prediction"),
    ],
)
def test_text_and_pictures(command, words, tmp_path, monkeypatch):
    monkeypatch.setattr(walls, "draw_design_charts", partial(walls.draw_design_charts, points=5))
    picture = tmp_path / "new" / "picture.png"
    assert words in run(command, "--save", str(picture))
    assert imread(picture).std() > 0.05


@pytest.mark.parametrize(
    "command",
    [
        "tied-wall --m -1 --n 1",
        "tied-wall --m 1 --n nan",
        "tied-wall --m 1 --n 1 --r 2",
        "tied-wall-charts --toe loose --save charts.png",
        f"{SLOPE_PILE} --depth 1000",
        f"{SLOPE_PILE} --slope nan",
        f"{SLOPE_PILE} --save picture.txt",
        f"{SLOPE_PILE} --save file/picture.png",
        f"{SUBGRADE} --load 1e6",
    ],
)
def test_bad_input_is_raised_for_the_main_command_to_report(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "file").touch()
    with pytest.raises(InputError):
        run(command)
