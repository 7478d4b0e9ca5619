"""`fela inspect`."""

import json

import pytest
import typer
from mesh_samples import msh, write
from typer.testing import CliRunner

from fela.app.cli.inspect import inspect
from fela.base.errors import InputError


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(tmp_path, "block.msh", msh().replace("sand", "砂 $x^$"))
    app = typer.Typer()
    app.command()(inspect)
    return lambda *options: CliRunner().invoke(app, ["block.msh", *options], catch_exceptions=False).stdout


def test_json_with_no_picture(run, tmp_path):
    summary = json.loads(run("--json", "--no-plots"))
    assert (summary["area"], summary["extent"]) == (2, {"x": [0, 2], "y": [0, 1]})
    assert summary["quality"]["smallest_angle"] == pytest.approx(45)
    assert summary["lines"] == [{"name": "base", "number": 7, "elements": 2, "length": 2}]
    assert not list(tmp_path.glob("*.png"))


@pytest.mark.filterwarnings("error::UserWarning")
def test_text_and_picture(run, tmp_path):
    text = run()
    assert "4 triangles" in text and "砂 $x^$" in text and "block-groups.png" in text
    assert (tmp_path / "block-groups.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("picture", ["block.msh", "absent/groups.png"])
def test_a_picture_that_cannot_go_there(run, picture):
    with pytest.raises(InputError, match=picture):
        run("--save", picture)
