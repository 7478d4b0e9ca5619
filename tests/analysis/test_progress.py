"""A run tells what it has proved so far, and is none the different for that."""

from dataclasses import replace
from importlib.resources import files

import pytest

from fela.analysis import progress
from fela.analysis.refinement.goal import Goal
from fela.analysis.run import analyse
from fela.app.studies.corners import CaseSolver, Request
from fela.app.studies.options import RunOptions
from fela.problem.files import load
from fela.problem.situations import situations_of
from fela.proof.claims import LOWER, UPPER
from fela.proof.prover import prove_all
from fela.results.figures.pictures.plot_set import PlotSet
from fela.results.text.headlines import headline


def example(name, **analysis):
    changes = {"analysis.time_limit": None} | {f"analysis.{key}": it for key, it in analysis.items()}
    return load(str(files("fela") / "examples" / f"{name}.toml"), changes)


def run(problem):
    told = []
    return analyse(problem, None, False, on_findings=told.append), told


@pytest.mark.parametrize(
    "problem",
    [
        lambda: example("slope"),
        lambda: example("footing", gap=0.01),
        lambda: example("slope").changed({"materials.soil.dilation_angle": 0}),
        lambda: example("holed-plate", max_elements=400, gap=0.001),
        lambda: example("holed-plate", max_elements=400, gap=0.001, type="elastic"),
    ],
    ids=["safety", "limit", "non-associated", "shakedown", "elastic"],
)
def test_each_report_is_proved_and_can_be_shown_and_changes_nothing(problem, monkeypatch):
    monkeypatch.setattr(progress, "_SHARE", 1.0)
    final, told = run(problem := problem())
    plain = analyse(problem, None, False)
    assert replace(final, seconds=0, history=()) == replace(plain, seconds=0, history=())
    assert [len(each.history) for each in told] == list(range(1, len(final.history)))
    for each in told:
        assert (each.stopped, each.status, each.mode) == ("running", "gap_not_reached", None)
        assert all(checked.verdict for checked in prove_all(problem, each.proof))
        assert (each.lower is None) == (final.lower is None)
        assert ("about" in headline(each)) == (final.lower is None)
    plots = PlotSet(told[0])
    assert plots.draw([plots.choose(None)])


def test_only_the_first_report_is_made_if_they_cost_too_much(monkeypatch):
    monkeypatch.setattr(progress, "_SHARE", 0.0)
    final, told = run(example("slope", gap=0.003))
    assert len(final.history) > 2
    assert [len(each.history) for each in told] == [1]


def test_a_false_claim_is_left_out(monkeypatch):
    report = progress.InterimProver.report

    def with_a_false_bound(self):
        true = self._search.claims[LOWER]
        self._search.claims[LOWER] = replace(true, value=2 * true.value)
        report(self)
        self._search.claims[LOWER] = true

    monkeypatch.setattr(progress.InterimProver, "report", with_a_false_bound)
    first = run(example("slope"))[1][0]
    assert (set(first.claims), first.lower, first.history[0].lower) == ({UPPER}, None, None)


def test_a_local_slip_is_told_before_it_is_held(monkeypatch):
    monkeypatch.setattr(progress, "_SHARE", 0.0)
    final, told = run(example("slope", refine=False, gap=0.2).changed({"materials.soil.cohesion": 0}))
    assert final.has_local_slips
    assert [each.has_local_slips for each in told] == [False]


def test_a_rolling_load_has_only_its_final_result():
    final, told = run(example("pavement", type="elastic"))
    assert final.value
    assert not told


def test_a_case_is_told_with_its_situation(tmp_path):
    (situation,), told = situations_of(example("slope")), []
    solver = CaseSolver(RunOptions(out=tmp_path), parallel=False, on_findings=lambda *each: told.append(each))
    ((_, case),) = solver.solve([Request(situation, 0, Goal(1.0))])
    assert told[0][0] is situation
    assert told[0][1].lower <= case.findings.lower
