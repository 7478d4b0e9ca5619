"""V–H and V–M envelopes, on coarse meshes: their bounds are wide, but must still hold."""

import json
import math

import pytest
from problems import command_here, saved
from study_samples import block, read_csv

import fela
from fela.mechanisms import inclined_load

FOOTING = {"type": "footing", "path": [[-0.5, 0], [0.5, 0]], "force": [0, -1]}
BONDED = FOOTING | {"rotation": False, "separation": False}
OTHER = FOOTING | {"name": "other", "path": [[1.5, 0], [2, 0]], "force": [0, -0.1]}
BOX = [[-2.5, 0], [-2.5, -1.2], [2.5, -1.2], [2.5, 0]]


pytestmark = pytest.mark.usefixtures("solved")


def ground(*loads, **tables):
    regions, supports = [{"material": "clay", "polygon": BOX}], [{"type": "fixed", "path": BOX}]
    return block(**{"regions": regions, "supports": supports, "loads": loads} | tables)


def outside(row, end):
    """How far a point lies beyond the exact envelope of a bonded footing, which is the same in tension."""
    v, h = abs(row[f"{end}_v"]), abs(row[f"{end}_h"])
    return max(h - 1, v - inclined_load(min(h, 1)))


def test_the_bounds_enclose_the_closed_form(tmp_path):
    factors = {"fixed_loads": 1.35, "variable_loads": 1.5}
    sideways = BONDED | {"name": "wind", "force": [0.5, 0], "fixed": True}
    file = saved(ground(BONDED, sideways, partial_factors=factors), tmp_path / "footing.toml")
    options = "--kind", "vh", "--points", 8, "--json", "--out", tmp_path
    done = command_here("envelope", file, *options)
    study = json.loads(done.stdout)
    assert done.returncode == 0 and [row["angle"] for row in study["rows"]] == list(range(0, 360, 45))
    for row in study["rows"]:
        assert -1 < outside(row, "lower") <= 0 <= outside(row, "upper") < 1
    assert study["rows"][2]["lower_h"] > 0.8 and study["rows"][6]["lower_h"] < -0.8
    assert "wind is left out" in study["warnings"][0]
    assert len(read_csv(tmp_path / "envelope-vh.csv")) == 8 and (tmp_path / "envelope-vh.png").is_file()


@pytest.mark.parametrize(("kind", "ratio"), [("vh", math.tan(math.radians(30))), ("vm", 0.5)])
def test_on_sand_the_envelope_closes_at_zero(tmp_path, kind, ratio):
    """No safe action can slide the footing, or lie outside its base."""
    sand = ground(FOOTING, materials={"clay": {"friction_angle": 30, "unit_weight": 1}})
    rows = fela.envelope(sand, tmp_path, kind=kind, points=6, plots=False).rows
    lift = next(row for row in rows if row["angle"] == 180)
    assert (lift["lower_v"], lift["upper_v"]) == pytest.approx((0, 0), abs=1e-3)
    assert all(
        0 < abs(row[f"lower_{kind[1]}"]) <= ratio * row["lower_v"] for row in rows if row["angle"] % 180
    )


def test_a_smooth_footing_has_a_flat_envelope(tmp_path):
    study = fela.envelope(ground(FOOTING | {"roughness": 0}), tmp_path, kind="vh")
    assert [row["angle"] for row in study.rows] == [0, 90, 180, 270]
    assert [row["upper_h"] for row in study.rows[1::2]] == pytest.approx([0, 0], abs=1e-5)
    assert "no width" in study.warnings[-1]


def test_ground_with_no_capacity(tmp_path):
    study = fela.envelope(ground(FOOTING, materials={"clay": {"cohesion": 0}}), tmp_path, kind="vm")
    assert [(row["status"], row["upper_v"]) for row in study.rows] == [("unstable", 0)]
    assert "no envelope" in study.warnings[-1]


def test_another_footing_is_held(tmp_path, solved):
    study = fela.envelope(ground(OTHER, FOOTING), tmp_path, kind="vh", load=1, points=4, plots=False)
    assert "other is held fixed" in study.warnings[0]
    assert [(problem.loads[0].force, problem.loads[0].fixed) for problem in solved] == [((0, -0.1), True)] * 4


@pytest.mark.parametrize(
    ("problem", "options", "message"),
    [
        (block(), {}, "type 'footing'"),
        (block(loads=[FOOTING | {"path": [[0, 1], [0.5, 1]]}]), {}, "ends on a roller"),
        (ground(BONDED, BONDED), {"kind": "vm"}, "loads.0.rotation=true --set loads.1.rotation=true"),
        (ground(FOOTING, OTHER), {}, "more than one footing"),
        (ground(FOOTING, OTHER), {"load": "othr"}, "did you mean 'other'"),
        (ground(FOOTING), {"kind": "hm"}, "kind"),
        (ground(FOOTING), {"points": 10**9}, "points"),
    ],
)
def test_refusals(tmp_path, problem, options, message):
    with pytest.raises(fela.InputError, match=message):
        fela.envelope(problem, tmp_path, **{"kind": "vh"} | options)
