"""The interaction diagram of a block pressed from above and from the side, whose stress is uniform."""

import json

import pytest
from problems import command_here, saved
from study_samples import block

import fela

TOP = {"type": "pressure", "name": "top", "path": [[0, 1], [1, 1]], "value": 1.0}
SIDE = {"type": "pressure", "name": "side", "path": [[1, 0], [1, 1]], "value": 10.0, "range": [-1, 1]}


pytestmark = pytest.mark.usefixtures("solved")


def test_every_boundary_is_the_exact_line(tmp_path, solved):
    """The worst vertex presses the top and pulls the side, so all limits lie on top + 10 side = 2c."""
    problem = block(loads=[SIDE, TOP])
    arguments = saved(problem, tmp_path / "block.toml"), "--loads", "top,0", "--points", 3, "--json"
    done = command_here("interaction", *arguments, "--out", tmp_path)
    rows = json.loads(done.stdout)["rows"]
    assert done.returncode == 0 and [(row["ray_1"], row["ray_2"]) for row in rows] == [
        (1, 0),
        (1, 0.1),
        (0, 1),
    ]
    for row in rows:
        elastic, shakedown, lower, upper = (
            row[f"{name}_1"] + 10 * row[f"{name}_2"]
            for name in ("elastic", "shakedown", "collapse_lower", "collapse_upper")
        )
        assert lower <= 2 <= upper and [elastic, shakedown, lower, upper] == pytest.approx([2] * 4, rel=1e-3)

    again = fela.interaction(problem, tmp_path, loads=("top", "side"), points=3)
    assert list(again.rows) == rows and len(solved) == 3
    assert again.plot.read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("tables", "options", "message"),
    [
        ({"loads": [TOP]}, {}, "needs two loads"),
        ({"loads": [TOP, SIDE, TOP | {"name": "more"}]}, {}, "loads.2: a third"),
        ({"loads": [TOP, SIDE, TOP | {"name": "dead", "fixed": True}]}, {"loads": [0, 2]}, "is fixed"),
        ({"load_domain": {"vertices": [{"top": 1}]}}, {}, "load_domain"),
        ({"materials": {"clay": {"cohesion": 1}}}, {}, "young"),
        ({}, {"loads": ["top", "sid"]}, "did you mean 'side'"),
        ({}, {"loads": ["top", 0]}, "twice"),
        ({}, {"loads": ["top"]}, "two loads"),
        ({}, {"points": 1}, "points"),
    ],
)
def test_refusals(tmp_path, tables, options, message):
    with pytest.raises(fela.InputError, match=message):
        fela.interaction(block(**{"loads": [TOP, SIDE]} | tables), tmp_path, **options)
