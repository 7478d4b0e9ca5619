"""Naming a local slip, holding it, and going on to the slope."""

import json

import numpy as np
import pytest
from problems import body_of, command, layout_of, solve

import fela
from benchmarks.surveys import outcome
from fela.analysis.refinement.job import Job
from fela.analysis.searches.spare_strength import falling
from fela.domain.body.patch import Patch
from fela.proof.check.bare_slips import bare_slips
from fela.proof.check.bounds import falls
from fela.proof.claims import FALLS

PLAIN = [[0, 6], [12, 6], [21, 0], [36, 0]]
SCARP = [*PLAIN[:3], [30, 0], [30.1, -0.15], [36, -0.15]]
SAND = {"friction_angle": 35, "unit_weight": 18}


def slope(surface, **tables):
    """Clay over sand, which is bare beyond the toe."""
    usual = {
        "analysis": {"type": "safety", "gap": 0.03},
        "materials": {"clay": {"cohesion": 25, "unit_weight": 18}, "sand": SAND},
        "section": {
            "surface": surface,
            "bottom": -4,
            "layers": [{"material": "clay"}, {"material": "sand", "top": 0}],
        },
    }
    return fela.Problem(**usual | tables)


@pytest.fixture(scope="module")
def plain():
    return solve(slope(PLAIN))


@pytest.fixture(scope="module")
def scarred():
    return solve(slope(SCARP, project="Weir 4", author="Design office", date="2026-03-01", units="m, kN"))


def overlap(one, other):
    return max(one.lower, other.lower) <= min(one.upper, other.upper)


def test_a_slope_with_no_local_slip_has_no_overall(plain):
    left, _, right, top = plain.mechanism.box
    assert plain.overall is None and plain.status == "converged"
    assert left < 12 and 18 < right < 30 and top == pytest.approx(6) and plain.mechanism.depth > 3


def test_a_scarp_is_set_aside_and_the_slope_is_found(plain, scarred):
    own, (slip,) = np.tan(np.radians(35)) / 1.5, scarred.overall.set_aside
    assert (scarred.lower or 0) <= own <= scarred.upper < 1
    assert slip.upper == pytest.approx(own, rel=1e-5) and slip.box[0] < 30 < slip.box[2] < 32
    assert overlap(scarred.overall, plain) and scarred.overall.gap <= 0.03
    assert scarred.overall.held_share < 1e-3 < 3 < scarred.overall.mechanism.depth
    assert scarred.upper <= slip.upper and plain.lower <= scarred.overall.deep.upper <= 1.02 * plain.upper
    first, second, third, *_ = str(scarred).splitlines()
    assert "lowest deep slip" in first and "local slip" in second and "overall" not in first + second
    assert "overall" in third


def test_min_depth_of_zero_holds_nothing():
    result = solve(slope(SCARP), {"analysis.min_depth": 0, "analysis.max_elements": 400})
    assert result.overall is None and result.upper < 1


def test_a_focus_leaves_the_scarp_out(plain):
    result = solve(slope(SCARP), {"analysis.focus": [[-1, -5], [28, -5], [28, 9], [-1, 9]]})
    assert result.overall is None and overlap(result, plain) and "focus" in str(result)
    with pytest.raises(fela.InputError, match="focus: has no ground"):
        solve(slope(SCARP), {"analysis.focus": [[0, 20], [5, 20], [5, 25]]})


def test_a_load_on_bare_sand_is_held_at_its_edges(plain):
    result = solve(slope(PLAIN, loads=[{"type": "pressure", "between": [30, 34], "value": 10}]))
    assert result.lower is None and [each.upper for each in result.overall.set_aside] == [0.001, 0.001]
    assert overlap(result.overall, plain)


@pytest.mark.parametrize("kh", [0, 0.1])
def test_a_bare_face_has_the_infinite_slopes_factor(kh):
    materials = {"clay": SAND, "sand": SAND}
    seismic = {"seismic": {"kh": kh}} if kh else {}
    factors = bare_slips(body_of(slope(PLAIN, materials=materials, **seismic))).factors
    exact = np.tan(np.radians(35)) / np.tan(np.arctan(6 / 9) + np.arctan(kh))
    assert exact <= factors.min() <= exact * (1 + 2e-6)


def test_a_mechanism_of_a_patch_is_one_of_the_whole():
    body = body_of(problem := slope(PLAIN)).reduced(3)
    patch = Patch(body, (np.abs(body.mesh.centres[:, 0]) < 11) & (body.mesh.centres[:, 1] > -3))
    found = falling(patch.body, Job(problem, layout_of(problem)).plan(1, False).wanting(-np.inf, 0))
    whole = patch.in_whole(found.claims[FALLS].mechanism)
    assert len(patch.body.interfaces) and falls(body, whole) and not falls(body.reduced(0.3), whole)


def test_the_folder_keeps_and_shows_both(scarred, tmp_path):
    scarred.save(tmp_path)
    assert fela.load_result(tmp_path).overall == scarred.overall and fela.check_result(tmp_path) == []
    written = {each.name for each in tmp_path.iterdir()}
    assert {"overall.png", "overall.vtu", "set_aside.png", "deep.png", "deep.vtu"} <= written
    assert command("report", tmp_path).returncode == 0
    text = (tmp_path / "report.html").read_text(encoding="utf-8")
    expected = ("The proof was checked.", "The ground as given fails", "the real one, stands", "Weir 4")
    assert all(words in text for words in expected)
    assert "The result holds" not in text and " tie" not in text


@pytest.mark.parametrize(
    "edit",
    [
        lambda record: record["overall"].update(lower=record["overall"]["lower"] * 1.001),
        lambda record: record["overall"].update(held_share=0.5),
        lambda record: record["overall"]["set_aside"][0].update(upper=0.1),
        lambda record: record["overall"].update(set_aside=[]),
        lambda record: record["overall"]["deep"].update(upper=record["overall"]["deep"]["upper"] * 1.01),
        lambda record: record["overall"].pop("deep"),
        lambda record: record["mechanism"].update(depth=5.0),
        lambda record: record.update(lower=record["overall"]["lower"]),
    ],
)
def test_an_edited_overall_is_rejected(scarred, tmp_path, edit):
    scarred.save(tmp_path, plots=False)
    edit(record := json.loads((tmp_path / "result.json").read_text()))
    (tmp_path / "result.json").write_text(json.dumps(record))
    assert fela.check_result(tmp_path)


def test_the_stage_is_told_before_the_first_mesh_and_can_be_interrupted():
    told = []

    def stage(now):
        told.append(now.doing)
        if now.doing.startswith("Solving"):
            raise KeyboardInterrupt

    with pytest.raises(fela.Interrupted) as caught:
        fela.solve(slope(SCARP), stage=stage, parallel=False)
    assert told[0] == "Meshing" and caught.value.result.status == "not_proved"


def test_time_limit_cuts_the_first_mesh_short(monkeypatch):
    monkeypatch.setattr("fela.analysis.refinement.job._GRACE", 0)
    result = solve(slope(PLAIN), {"analysis.time_limit": 1e-6})
    assert (result.status, result.stopped) == ("not_proved", "time_limit")


@pytest.mark.parametrize("seed", [1, 4, 10, 11, 20])
def test_random_surveys_get_a_bracket(seed):
    assert outcome(seed) in ("as given", "overall")
