"""A shakedown sweep's columns, studies on a caller's axes, and the manual's worked script."""

import pickle
import runpy
import sys
from pathlib import Path

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure
from problems import TOP, pressure
from study_samples import COHESION, block, read_csv

import fela

pytestmark = pytest.mark.usefixtures("solved")
CYCLIC = {"type": "shakedown", "degree": 1}


def drawn(axes, marker):
    """The y of each line that has this marker and any points."""
    return [
        list(line.get_ydata()) for line in axes.lines if line.get_marker() == marker and len(line.get_xdata())
    ]


def legend(axes):
    return [text.get_text() for text in axes.get_legend().get_texts()]


def test_a_shakedown_sweep_has_first_yield_and_both_bounds(tmp_path):
    study = fela.sweep(block(analysis=CYCLIC), {COHESION: [1, 2]}, tmp_path)
    for row, text in zip(study.rows, read_csv(study.table), strict=True):
        result = fela.load_result(tmp_path / row["folder"])
        numbers = result.elastic_limit, result.shakedown.lower, result.shakedown.upper
        columns = "elastic_limit", "shakedown_lower", "shakedown_upper"
        assert tuple(row[key] for key in columns) == tuple(float(text[key]) for key in columns) == numbers
        assert numbers == pytest.approx([2 * row[COHESION]] * 3, rel=1e-3)
    printed = dict(zip(*map(str.split, str(study).splitlines()[:2]), strict=True))
    assert float(printed["shakedown_lower"]) <= 2 <= float(printed["shakedown_upper"])
    assert "elastic_limit" in printed and "ratcheting_limit" not in printed

    axes = Figure().subplots()
    assert pickle.loads(pickle.dumps(study)).draw(axes) is axes
    assert drawn(axes, "^") == [[row["elastic_limit"] for row in study.rows]]
    assert [row["shakedown_upper"] for row in study.rows] in drawn(axes, "_")
    assert legend(axes) == ["collapse", "shakedown", "first yield"]


def test_a_singular_corner_adds_the_ratcheting_limit(tmp_path):
    dragged = {"type": "traction", "path": [[0.3, 1], [0.7, 1]], "value": [1, 0]}
    study = fela.sweep(block(analysis=CYCLIC, loads=[dragged]), {COHESION: [1]}, tmp_path, plots=False)
    limit = fela.load_result(tmp_path / study.rows[0]["folder"]).ratcheting_limit
    assert limit == study.rows[0]["ratcheting_limit"] > 0 and f"{limit:.5g}" in str(study)
    assert drawn(study.draw(Figure().subplots()), "D") == [[limit]]


def test_two_sweeps_can_share_an_axis(tmp_path):
    left, right = Figure().subplots(1, 2, sharey=True)
    for axes, values in ((left, [1, 2]), (right, [10, 20])):
        fela.sweep(block(), {COHESION: values}, tmp_path, plots=False).draw(axes)
    low, high = left.get_ylim()
    assert low < 2 and high > 40 and left.get_legend() is None


def test_an_interaction_diagram_draws_on_axes_and_on_nothing_else(tmp_path):
    loads = [pressure(TOP), pressure([[1, 0], [1, 1]])]
    study = fela.interaction(block(loads=loads), tmp_path, points=2, plots=False)
    assert "first yield" in legend(study.draw(ax=Figure().subplots()))
    with pytest.raises(fela.InputError, match="not a Figure"):
        study.draw(Figure())


def test_the_worked_script(tmp_path, monkeypatch, capsys):
    script = Path(__file__).parents[2] / "docs" / "shakedown_study.py"
    monkeypatch.setattr(sys, "argv", [str(script), str(tmp_path)])
    with matplotlib.rc_context():
        matplotlib.use("agg")
        made = runpy.run_path(str(script))
    made["plt"].close("all")
    elastic, initial = (
        {key: np.array([row[key] for row in made[name].rows]) for key in made[name].rows[0]}
        for name in ("elastic", "initial")
    )
    for study in (elastic, initial):
        # On fine meshes, shakedown is from 115.4 to 116.2.
        assert study["value"] == pytest.approx(116, rel=0.02)
        assert (study["shakedown_lower"] < 116.2).all() and (study["shakedown_upper"] > 115.4).all()
        assert (study["elastic_limit"] < 70).all() and (
            study["shakedown_upper"] < study["collapse_lower"]
        ).all()
    # A residual stress can undo any initial stress, so K0 moves first yield alone.
    assert np.ptp(initial["value"]) < 0.5 and np.ptp(initial["elastic_limit"]) > 5
    assert "shakedown_upper" in capsys.readouterr().out
    assert 10_000 < (tmp_path / "figure.pdf").stat().st_size < 500_000
