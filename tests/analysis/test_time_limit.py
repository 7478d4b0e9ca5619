"""Wherever the deadline falls, no more is solved, and what was proved is kept and passes the check."""

from importlib.resources import files

import pytest

import fela
from fela.analysis.discretisation import Discretisation
from fela.analysis.refinement.job import Job
from fela.analysis.searches import seepage, shakedown
from fela.analysis.searches.limit import LimitSearch
from fela.base.errors import OutOfTime
from fela.base.process import deadline
from fela.conic.solvers import Solver
from fela.domain.geometry.layout import lay_out
from fela.domain.geometry.random_cells import fewest_triangles


def example(name, changes=None):
    return fela.load(str(files("fela") / "examples" / f"{name}.toml"), changes)


@pytest.fixture
def cut_short(monkeypatch, tmp_path):
    """Solve a problem whose deadline passes as the step with these words begins for the nth time."""
    steps, late, solve = [], [], Solver.solve

    def run(problem, words, nth):
        def passed():
            return sum(words in step.doing for step in steps) >= nth

        monkeypatch.setattr(deadline, "monotonic", lambda: 1e6 * passed())
        monkeypatch.setattr(Solver, "solve", lambda *given: late.append(passed()) or solve(*given))
        changes = {"analysis.time_limit": 1e3, "analysis.gap": 1e-4}
        result = fela.solve(problem.changed(changes), stage=steps.append, parallel=False)
        assert result.stopped == "time_limit"
        assert not any(late)
        result.save(tmp_path / "out", plots=False)
        assert fela.check_result(tmp_path / "out") == []
        return result

    return run


def test_no_first_mesh_is_made_after_the_deadline(cut_short):
    result = cut_short(example("slope"), "Meshing", 1)
    assert (result.status, result.history) == ("not_proved", ())


@pytest.mark.parametrize("words", ["Meshing", "Solving"])
def test_the_first_rounds_bounds_are_kept(cut_short, words):
    result = cut_short(example("footing"), words, 2)
    assert (result.lower, result.upper) == (result.history[0].lower, result.history[0].upper)
    assert result.lower < 5.1416 < result.upper


def test_seepage_keeps_the_heads_of_its_last_mesh(cut_short):
    result = cut_short(example("zoned-dam", {"analysis.type": "seepage"}), "seepage", 2)
    assert result.layout.heads is not None


def test_seepage_alone_with_no_heads_is_not_proved(cut_short):
    assert cut_short(example("zoned-dam", {"analysis.type": "seepage"}), "seepage", 1).status == "not_proved"


def test_a_closed_gap_says_if_what_follows_it_was_cut_short(monkeypatch):
    finish = LimitSearch.finish

    def late(search):
        monkeypatch.setattr(Job, "remaining", 0.0)
        finish(search)

    monkeypatch.setattr(LimitSearch, "finish", late)
    result = fela.solve(example("footing", {"analysis.gap": 0.05}), parallel=False)
    assert result.stopped == "gap" and any("time_limit cut short" in each for each in result.warnings)


def test_nothing_is_proved_without_the_seepage(cut_short):
    result = cut_short(example("zoned-dam"), "seepage", 1)
    assert result.layout.heads is None
    assert result.lower is None


def test_shakedown_keeps_its_multiplier_and_says_that_other_limits_are_missing(cut_short):
    result = cut_short(example("shakedown-footing"), "Meshing", 2)
    assert result.value == result.history[0].value
    assert any("a further limit may be missing" in each for each in result.warnings)


def test_a_random_field_is_refused_if_its_cells_need_over_max_elements(tmp_path):
    random = [{"key": "materials.soil.cohesion", "cov": 0.3, "correlation_length": [4, 4]}]
    problem = example("slope", {"random": random, "analysis.max_elements": 100})
    with pytest.raises(fela.InputError, match=r"analysis\.max_elements: the random field's cells need"):
        fela.solve(problem.sample(0), parallel=False)
    with pytest.raises(fela.InputError, match=r"analysis\.max_elements"):
        fela.reliability(problem, tmp_path, samples=1)


def with_cells(size, most):
    field = {"key": "materials.soil.cohesion", "cov": 0.3, "correlation_length": [8, 8], "cell_size": size}
    return example("slope", {"random": [field], "analysis.max_elements": most}).sample(0)


def test_a_field_of_far_too_many_cells_is_refused_with_no_mesh(monkeypatch):
    monkeypatch.delattr(Discretisation, "mesher")
    with pytest.raises(fela.InputError, match=r"max_elements: the random field's cells need at least 6,"):
        fela.solve(with_cells([0.35, 0.36], 3000), parallel=False)


@pytest.mark.parametrize("size", [[4, 4], [3, 0.7], [1.1, 2]])
def test_the_count_of_cells_refuses_no_field_that_can_be_meshed(size):
    problem = with_cells(size, 20_000)
    layout = lay_out(problem)
    meshed = len(Discretisation(problem, layout).mesher.coarsest())
    assert 0 < fewest_triangles(problem, layout.regions, layout.cells) <= meshed


def test_laying_out_heeds_the_deadline():
    with deadline.deadline(0), pytest.raises(OutOfTime):
        lay_out(example("slope"))


def test_the_deadline_may_fall_while_the_heads_are_laid_out(monkeypatch):
    def late(*given, **named):
        with deadline.deadline(0):
            return lay_out(*given, **named)

    monkeypatch.setattr(seepage, "lay_out", late)
    result = fela.solve(example("zoned-dam"), parallel=False)
    assert (result.stopped, result.lower, result.layout.heads) == ("time_limit", None, None)


def test_an_elastic_solve_gives_the_same_in_a_process_that_can_be_killed(monkeypatch):
    problem = example("holed-plate", {"analysis.type": "elastic", "analysis.refine": False})
    here = fela.solve(problem).value
    monkeypatch.setattr("fela.analysis.searches.elastic_stress._QUICK", {2: 0})
    assert fela.solve(problem).value == pytest.approx(here, rel=1e-6)


def test_a_shakedown_bracket_outlives_a_round_that_is_cut_short_between_its_bounds(monkeypatch, tmp_path):
    koiter, calls = shakedown.koiter, []

    def late_after_the_first(*given):
        calls.append(given)
        if len(calls) > 1:
            monkeypatch.setattr(Job, "remaining", 0.0)
        with deadline.deadline(1e3 if len(calls) == 1 else -1):
            return koiter(*given)

    monkeypatch.setattr(shakedown, "koiter", late_after_the_first)
    problem = example("holed-plate", {"analysis.gap": 1e-6, "analysis.time_limit": 1e3})
    result = fela.solve(problem, parallel=False).save(tmp_path, plots=False)
    assert (len(calls), result.stopped) == (2, "time_limit")
    assert result.shakedown.lower < result.shakedown.upper
    assert fela.check_result(tmp_path) == []
