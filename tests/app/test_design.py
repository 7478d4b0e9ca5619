"""The design search, against exact thresholds."""

import json

import pytest
from problems import command_here
from test_situations import NC, cut, strip

import fela
from fela.problem.files import as_toml


def encloses(found, exact, tolerance=0.01):
    low, high = sorted((found.stands, found.falls))
    return low <= exact <= high and high - low <= tolerance * abs(high + low) / 2


def test_a_strip_gets_the_width_of_the_worse_combination():
    found = fela.design(strip(), {"parameters.B": (1, 8)})
    exact = max(1.35 * 400 + 1.5 * 150, 1.4 * (400 + 1.3 * 150)) / (NC * 50)
    assert encloses(found, exact)
    assert found.stands > found.falls
    assert found.governing["combination"] == "DA1-2"
    assert (found.standing.verdict, found.falling.verdict) == ("stands", "falls")


def test_a_case_that_falls_only_at_the_end_takes_over():
    """The second combination seems the milder in the middle of the range, and governs at the threshold."""
    own = [{"name": "a", "variable": [1, 1]}, {"name": "b", "permanent": [0.4, 0.4], "variable": [2, 2]}]
    found = fela.design(strip(design={"combinations": own}), {"loads.Q.force.1": (-400, 0)}, tolerance=0.03)
    assert encloses(found, -(NC * 150 - 0.4 * 400) / 2, 0.03)
    assert found.governing["combination"] == "b"


def test_it_is_the_back_analysis_of_a_problem_with_no_design():
    found = fela.design(cut(2).changed({"design": None}), {"materials.clay.cohesion": (1, 0.05)})
    assert encloses(found, 1 / 3.7765)


def test_a_smooth_wall_on_a_pin_needs_rankine_s_tie():
    problem = fela.Problem(
        analysis={"type": "safety", "min_depth": 0},
        materials={"sand": {"friction_angle": 30, "unit_weight": 18}},
        regions=[{"material": "sand", "polygon": [[0, 0], [12, 0], [12, 5], [0, 5]]}],
        supports=[{"type": "roller", "path": [[0, 0], [12, 0], [12, 5]]}],
        walls=[{"name": "sheet", "path": [[0, 0], [0, 5]], "roughness": 0, "toe": "pinned"}],
        ties=[{"name": "head", "wall": "sheet", "level": 5, "capacity": 1}],
    )
    assert encloses(fela.design(problem, {"ties.head.capacity": (10, 60)}), 18 * 5**2 / 3 / 6)


@pytest.mark.parametrize(
    ("span", "ends", "words"),
    [((1, 2), (None, 2), "was found to stand"), ((5, 8), (5, None), "was found to fall")],
)
def test_a_range_with_no_answer_says_so(span, ends, words):
    found = fela.design(strip(), {"parameters.B": span})
    assert (found.stands, found.falls) == ends
    assert words in str(found)


def test_an_end_that_a_later_search_lacks_is_set_aside(tmp_path):
    for span in (0.1, 1), (0.8, 1):
        found = fela.design(cut(1), {"materials.clay.cohesion": span}, tmp_path, tolerance=0.2)
    assert found.falls is None
    assert not (tmp_path / "falls").exists()
    assert fela.load_result(tmp_path / "falls-earlier").verdict == "falls"
    assert fela.check_result(tmp_path) == []


def test_a_key_that_the_first_stage_sets_is_warned_of():
    stages = [{"name": "first", "set": {"materials.clay.cohesion": 2}}]
    result = fela.solve(cut(1).changed({"stages": stages, "analysis.gap": 0.2}))
    assert any("first stage sets materials.clay.cohesion" in each for each in result.warnings)


def test_ends_that_a_fixed_mesh_keeps_apart_are_proved_and_warned_of():
    problem = cut(1).changed({"analysis.refine": False, "mesh.size": 0.5})
    found = fela.design(problem, {"materials.clay.cohesion": (0.1, 1)}, tolerance=0.005)
    assert found.falls < 1 / 3.7765 < found.stands < 1.2 * found.falls
    assert "couldn't be decided" in found.warnings[0]


@pytest.mark.parametrize(
    ("find", "words"),
    [
        ({"parameters.width": (1, 2)}, "width"),
        ({"parameters.B": (2, 2)}, "two different numbers"),
        ({"parameters.B": (1, 80)}, r"at parameters.B = 40.5: "),
        ({"title": (1, 2)}, "one number"),
        ({"analysis.gap": (0.1, 0.2)}, "one number"),
        ({}, "one key"),
    ],
)
def test_a_bad_search_is_refused(find, words):
    with pytest.raises(fela.InputError, match=words):
        fela.design(strip(), find)


def test_two_keys_give_the_pairs_that_just_stand(tmp_path):
    find = {"materials.clay.unit_weight": (1, 2), "materials.clay.cohesion": (0.1, 1)}
    found = fela.design(cut(1), find, tmp_path, tolerance=0.03, points=2)
    for point, weight in zip(found.curve, (1, 2), strict=True):
        assert point["at"] == weight
        assert point["falls"] < weight / 3.7765 < point["stands"]
    assert fela.check_result(tmp_path) == []
    assert (tmp_path / "design.png").is_file()


def test_the_command_saves_checks_reports_and_resumes(tmp_path):
    (file := tmp_path / "strip.toml").write_text(as_toml(strip()))
    line = ["design", str(file), "--find", "parameters.B=2:5", "--tolerance", "0.04", "--json", "--no-plots"]
    first, again = (json.loads(command_here(*line, *more).stdout) for more in (["--jobs", "2"], []))
    assert (again["stands"], again["falls"], again["solves"]) == (first["stands"], first["falls"], 0)
    assert first["solves"] > 0
    folder = tmp_path / "strip.design"
    assert command_here("report", folder).returncode == 0
    assert "Design search" in (folder / "report.html").read_text(encoding="utf-8")
    (folder / "design.json").write_text(json.dumps(again | {"stands": 3.0}))
    assert "isn't the search's problem" in " ".join(fela.check_result(folder))
