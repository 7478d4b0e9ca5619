"""A fourth stress goes through the program, each solver and the checker."""

from dataclasses import replace

import pytest
from problems import coarse, layout_of

from fela.analysis.refinement.job import Job
from fela.analysis.searches.limit import lower_bound, upper_bound
from fela.problem.criteria import SpatialMohrCoulomb
from fela.proof.check import bounds
from fela.proof.claims import LOWER, UPPER


@pytest.mark.parametrize("solver", ["cone", "clarabel", "highs"])
def test_a_free_stress_out_of_the_plane_changes_neither_bound(solver):
    problem = coarse("footing-friction", 6, solver=solver, degree=1)
    job = Job(problem, layout_of(problem))
    body, plan = job.first_body, job.plan(0, timed=False)
    wide = replace(body, criteria=(SpatialMohrCoulomb(body.criteria[0].friction),))
    for bound, name in ((upper_bound, UPPER), (lower_bound, LOWER)):
        plane, full = bound(body, plan), bound(wide, plan)
        assert not full.notes
        assert full.claims[name].value == pytest.approx(
            plane.claims[name].value, rel=2e-2 if solver == "highs" else 1e-4
        )
    found = full.claims[LOWER]
    (stresses,) = found.stresses
    assert stresses.stress.shape[-1] == 4
    assert bounds.carries(wide, found.value, stresses)
    assert not bounds.carries(wide, found.value, replace(stresses, stress=stresses.stress * [1, 1, 1, 0]))
