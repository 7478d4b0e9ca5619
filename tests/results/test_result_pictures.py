"""Pictures, the plot command, and what happens when they can't be drawn."""

import csv
import sys
from importlib.resources import files

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.image import imread
from problems import command_here, solve
from shown_problems import X, Y, post, squeezed_block

import fela
from fela.results.figures.pictures import plot_set
from fela.results.figures.pictures.contours.colour_scales import UTILISATION
from fela.results.figures.pictures.contours.coloured_mesh import ColouredMesh
from fela.results.store.recheck import recheck


@pytest.fixture(scope="module")
def squeezed():
    return solve(squeezed_block(title=r"Cost $\frac{ in 円 $"))


@pytest.fixture(scope="module")
def folder(squeezed, tmp_path_factory):
    folder = tmp_path_factory.mktemp("squeezed")
    squeezed.save(folder, plots=False)
    return folder


def pictures(folder):
    return {path.stem for path in folder.glob("*.png")}


def test_a_shakedown_result_has_every_picture(tmp_path):
    result = solve(squeezed_block(type="shakedown", between=(-1, 1)))
    assert result.save(tmp_path).warnings == result.warnings
    assert pictures(tmp_path) == {"model", "mechanism", "stress", "residual", "vertices", "cycle"}
    # The whole specimen is at yield.
    at_yield = (
        np.abs(imread(tmp_path / "vertices.png")[..., :3] - to_rgb(UTILISATION[-1])).max(axis=-1) < 0.02
    )
    assert at_yield.mean() > 0.2


def test_rasters_are_the_right_way_up_and_fill_their_frame():
    square, halves = np.array([[0.0, 0], [2, 0], [2, 1], [0, 1]]), np.array([[0, 1, 2], [0, 2, 3]])
    frame = np.array([[0.0, 0], [4, 1]])
    coloured = ColouredMesh(square, halves, square[:, 1], "y", ["#0000ff", "#ff0000"], (0, 1), frame)
    small, large = coloured.pixels(80), coloured.pixels(200)
    assert (small.shape, large.shape) == ((20, 80, 3), (50, 200, 3))
    assert large[[1, 48, 25], [98, 1, 101]].tolist() == [[255, 0, 0], [0, 0, 255], [255, 255, 255]]


def test_a_picture_that_fails_costs_only_a_warning(tmp_path, monkeypatch):
    monkeypatch.setattr(plot_set, "draw_contours", None)
    result = solve(post()).save(tmp_path)
    assert "The pictures couldn't be drawn" in result.warnings[-1]
    assert fela.load_result(tmp_path).warnings == result.warnings
    assert (tmp_path / "stress.vtu").exists()
    assert recheck(tmp_path) == []


def test_a_result_with_no_fields_has_its_model(tmp_path):
    result = solve(squeezed_block().changed({"supports.0.path": [[X, Y + 2], [X, Y]]})).save(tmp_path)
    assert (result.status, result.warnings) == ("unsupported", ())
    assert pictures(tmp_path) == {"model"}
    assert not list(tmp_path.glob("*.vtu"))


def test_one_quantity_can_be_saved(squeezed, tmp_path):
    squeezed.plot("Stress_YY", save=tmp_path / "new" / "one.svg")
    assert "σy, tension positive" in (tmp_path / "new" / "one.svg").read_text(encoding="utf-8")


def test_mistakes_in_plotting_are_explained(squeezed, tmp_path):
    with pytest.raises(fela.InputError, match=r"it has: model, mechanism, stress, .*stress_xx"):
        squeezed.plot("residual", save=tmp_path / "one.png")
    with pytest.raises(fela.InputError, match=r"end the name in \.png"):
        squeezed.plot(save=tmp_path / "one.txt")


def test_a_profile_as_picture_and_table(folder, tmp_path):
    line = f"{X - 1},{Y + 1},{X + 1},{Y + 1}"
    done = command_here(
        "plot", folder, "--line", line, "--save", tmp_path / "cut.png", "--csv", tmp_path / "cut.csv"
    )
    assert (done.returncode, done.stderr) == (0, "")
    rows = list(csv.DictReader((tmp_path / "cut.csv").read_text().splitlines()))
    assert rows[0]["stress_yy"] == ""
    assert float(rows[-1]["stress_yy"]) == pytest.approx(-20, abs=0.05)
    assert pictures(tmp_path) == {"cut"}


def test_a_model_is_drawn_before_solving(tmp_path):
    done = command_here("plot", files("fela") / "examples/slope-wet.toml", "--save", tmp_path / "model.png")
    assert (done.returncode, done.stderr) == (0, "")
    assert imread(tmp_path / "model.png").std() > 0.05


@pytest.mark.parametrize(
    ("options", "message"), [(["--line", "1,2,3"], "four numbers"), (["--csv", "a"], "--line")]
)
def test_bad_options_exit_with_2(folder, options, message):
    done = command_here("plot", folder, *options)
    assert done.returncode == 2
    assert message in done.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere there is always a display")
def test_no_display_suggests_saving(squeezed, monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(name, raising=False)
    with pytest.raises(fela.InputError, match=r"no display.*--save"):
        squeezed.plot()


def test_the_corners_of_a_footing_on_sand_dont_blank_its_mechanism():
    platform = fela.Problem(
        analysis={"gap": 0.03},
        materials={
            "sand": {"friction_angle": 40, "unit_weight": 20},
            "clay": {"cohesion": 25, "unit_weight": 17},
        },
        section={
            "surface": [[-8, 0.7], [8, 0.7]],
            "bottom": -5,
            "layers": [{"material": "sand"}, {"material": "clay", "top": 0}],
        },
        loads=[{"type": "footing", "between": [-0.35, 0.35], "force": [0, -133]}],
    )
    for panel in plot_set.PlotSet(solve(platform)).contours["mechanism"]().panels:
        shares = np.asarray(panel.coloured.scale(panel.coloured.values.clip(*panel.coloured.limits)))
        in_clay = panel.field.material.repeat(len(shares) // len(panel.field.mesh)) == 1
        # The mechanism takes in about a square metre of the clay.
        assert panel.field.areas[in_clay & (shares > 0.15)].sum() > 0.2
