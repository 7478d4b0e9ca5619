"""A search doesn't repeat a step that gained nothing, or close a bracket that it will throw away."""

from types import SimpleNamespace

import numpy as np
import pytest
import shapely
from problems import example, layout_of, solve

import fela
from benchmarks.real_work import SECTIONS
from benchmarks.surveys import random_survey
from fela.analysis.refinement.job import Job
from fela.analysis.refinement.loop import Search
from fela.analysis.searches.easing import governing
from fela.analysis.searches.holding import under_loads
from fela.base.process.partner import PARTNER
from fela.domain.geometry.layout import Hold
from fela.proof.check.bare_slips import bare_slips


class Scripted(Search):
    """It has these gaps in turn, and lists the steps that it takes between them."""

    gap = np.inf

    def __init__(self, gaps):
        problem = example("slope").changed({"analysis.gap": 0.02})
        super().__init__(Job(problem, layout_of(problem)))
        self.gaps, self.steps = iter(gaps), []

    def advance(self, body, plan):
        self.gap = next(self.gaps)

    def mended(self, body, plan):
        self.steps.append("mend")
        return body

    def nested_mesh(self, guide):
        self.steps.append("split")
        return guide.mesh

    def next_mesh(self, job, mesher, guide):
        self.steps.append("remesh")
        return guide.mesh


@pytest.mark.parametrize(
    ("second", "steps"), [(0.022, ["mend", "split", "split"]), (0.0249, ["mend", "split", "remesh", "mend"])]
)
def test_splitting_goes_on_only_while_it_gains(second, steps):
    search = Scripted([0.025, second, 0.01])
    search.run()
    assert search.steps == steps


def test_a_search_whose_new_meshes_go_astray_goes_back_to_its_best():
    result = solve(example("slope-crest"), {"analysis.gap": 5e-4, "analysis.max_elements": 4000})
    assert result.status == "converged"
    assert result.lower <= 2 + np.pi / 2 <= result.upper


def test_a_hold_keeps_the_cohesion_that_a_loads_edge_needs():
    """At a factor of 2 the friction angle is 30°, for which Prandtl's Nc is 30.14."""
    problem = fela.Problem(
        analysis={"type": "safety"},
        materials={"sand": {"friction_angle": np.degrees(np.arctan(2 / np.sqrt(3))), "unit_weight": 18}},
        section={"surface": [[0, 0], [10, 0]], "bottom": -4, "layers": [{"material": "sand"}]},
        loads=[{"type": "pressure", "between": [4, 6], "value": 30.14}],
    )
    job = Job(problem, layout_of(problem))
    body, slips = job.first_body, bare_slips(job.first_body)
    assert under_loads(body, slips, Hold(job.layout.whole.buffer(1), 5), 2) == pytest.approx(2, rel=1e-3)
    assert under_loads(body, slips, Hold(shapely.box(50, 50, 60, 60), 5), 2) == 0


@pytest.mark.parametrize(
    ("bounds", "governs"), [((1.1, 1.35), True), ((1.2, 1.21), False), ((None, 2), False)]
)
def test_a_holds_slip_is_compared_with_where_an_open_bracket_will_close(bounds, governs):
    firm = SimpleNamespace(bounds=bounds, job=SimpleNamespace(problem=example("slope")))
    assert bool(governing(firm, {"hold": SimpleNamespace(factor=1.1, held_factor=1.35)})) == governs


def test_every_panel_of_a_facing_is_held_at_once():
    problem = fela.load(next(it for it in SECTIONS if it.stem == "duncan-wright-geogrids"))
    result = solve(problem.changed({"analysis.gap": 0.3}))
    assert result.overall.upper > 1.5
    assert len(result.proof.slips) == 2, "one local slip, and the deep one"


@pytest.mark.slow
def test_two_processes_find_the_same_deep_slip_round_several_holds():
    problem = fela.Problem(**random_survey(25))
    alone = solve(problem).overall
    if not PARTNER.prepare() and PARTNER._ready:
        PARTNER._ready.result()
    shared = fela.solve(problem).overall
    assert len(alone.set_aside) > 1
    assert (shared.deep.upper, shared.lower) == pytest.approx((alone.deep.upper, alone.lower), rel=1e-6)
