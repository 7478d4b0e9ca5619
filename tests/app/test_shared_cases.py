"""A verdict rests only on cases that prove it, whatever goal they were first solved for."""

import json

import pytest

import fela
from fela.app.api import verified
from fela.app.studies.corners import CaseSolver
from fela.app.studies.options import RunOptions
from fela.problem.situations import situations_of
from fela.results.store.record import as_json, with_seal


def propped(*variables):
    """A block under 30, which stands only with a side pressure of 10 to 50."""
    return fela.Problem(
        analysis={"gap": 0.05},
        design={"combinations": [{"name": str(each), "variable": each} for each in variables]},
        materials={"clay": {"cohesion": 10}},
        regions=[{"material": "clay", "polygon": [[0, 0], [1, 0], [1, 1], [0, 1]]}],
        supports=[{"type": "roller", "path": [[0, 1], [0, 0], [1, 0]]}],
        loads=[
            {"type": "pressure", "path": [[0, 1], [1, 1]], "value": 30, "fixed": True},
            {"type": "pressure", "path": [[1, 0], [1, 1]], "value": 30},
        ],
    )


def test_a_case_that_fell_with_its_load_absent_isnt_used_where_the_load_stays(tmp_path):
    for variable, verdict, solves in [([0, 1], "falls", 1), ([1, 1], "stands", 1), ([1, 1], "stands", 0)]:
        solver = CaseSolver(RunOptions(tmp_path), keeps=True, parallel=False)
        result = verified(propped(variable), solver)
        assert (result.verdict, solver.solves) == (verdict, solves)
        # The earlier verdict keeps its case until this one is saved.
        assert not (tmp_path / "result.json").exists() or fela.check_result(tmp_path) == []
        result.save(tmp_path, plots=False)


def test_one_problem_with_two_goals_has_two_folders(tmp_path):
    result = fela.solve(propped([0, 1], [1, 1]))
    assert [row.verdict for row in result.situations] == ["falls", "stands"]
    result.save(tmp_path, plots=False)
    assert fela.check_result(tmp_path) == []


def test_ground_that_falls_only_when_weightless_isnt_said_to_fall():
    """The footing's factor of safety is 1.6."""
    problem = fela.Problem(
        analysis={"multiply": "gravity", "gap": 0.1},
        design={"target": 1},
        materials={"sand": {"friction_angle": 30, "cohesion": 1, "unit_weight": 20}},
        section={"surface": [[-10, 0], [10, 0]], "bottom": -5, "layers": [{"material": "sand"}]},
        loads=[{"type": "footing", "between": [-1, 1], "force": [0, -150], "fixed": True}],
    )
    result = fela.solve(problem)
    assert result.verdict != "falls"
    assert "may hold it up" in str(result)


def test_fixed_loads_that_are_too_great_still_fall():
    assert fela.solve(propped([1, 1]).changed({"loads.1.value": -1})).verdict == "falls"


def test_a_search_that_sets_local_slips_aside_doesnt_use_cases_that_counted_them(tmp_path):
    problem = fela.Problem(
        analysis={"type": "safety"},
        design={"local_slips": "count"},
        materials={
            "clay": {"cohesion": 10, "unit_weight": 20},
            "sand": {"friction_angle": 30, "unit_weight": 20},
        },
        section={
            "surface": [[-12, 0], [0, 0], [12, 4], [16, 4], [16.2, 4.3], [25, 4.3]],
            "bottom": -3,
            "layers": [{"material": "sand"}, {"material": "clay", "top": 4}],
        },
    )
    find, options = {"materials.clay.cohesion": (20, 30)}, {"tolerance": 0.2, "plots": False}
    assert fela.design(problem, find, tmp_path, **options).stands is None
    aside = problem.changed({"design.local_slips": "set-aside"})
    assert fela.design(aside, find, tmp_path, **options).falls is None


def test_ground_that_falls_under_its_design_loads_doesnt_stand_by_carrying_more():
    """With a side pressure of 8, it carries multipliers from 1.25 to 6.25."""
    problem = propped([1, 1]).changed({"design.target": 2})
    assert fela.solve(problem.changed({"loads.1.value": 8})).verdict == "undecided"
    assert fela.solve(problem.changed({"loads.1.value": 12})).verdict == "stands"


def test_a_load_named_as_another_s_place_has_its_own_factor():
    problem = propped([1, 2]).changed({"loads.0.action": "variable", "loads.1.name": "loads.0"})
    assert len({tuple(each.values()) for each in situations_of(problem)[0].corners}) == 4


def test_a_result_isnt_saved_over_a_search(tmp_path):
    fela.design(propped([1, 1]), {"loads.1.value": (20, 30)}, tmp_path, plots=False)
    with pytest.raises(fela.InputError, match="holds a design search"):
        fela.solve(propped([1, 1])).save(tmp_path, plots=False)


def test_the_check_of_a_search_covers_what_governs(tmp_path):
    fela.design(propped([1, 1], [1, 2]), {"loads.1.value": (20, 30)}, tmp_path, plots=False)
    assert fela.check_result(tmp_path) == []
    stored = json.loads((tmp_path / "design.json").read_text())
    stored["governing"]["combination"] = "[1, 1]"
    (tmp_path / "design.json").write_text(as_json(with_seal(stored)))
    assert "another situation governs" in " ".join(fela.check_result(tmp_path))
