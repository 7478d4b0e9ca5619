"""A grid whose nodes miss their planes by next to nothing has equations that a solver can't see."""

import numpy as np
import pytest
from solids import graded_footing, quarter_footing

from fela.analysis.formulations.locking import nearly_flat
from fela.analysis.refinement.job import Plan
from fela.analysis.searches.limit import lower_bound, upper_bound
from fela.conic.program import Accuracy
from fela.conic.solvers import Solver
from fela.domain.mesh import tidy
from fela.problem.criteria import SolidMises


def shaken(noise):
    mesh = graded_footing(3, SolidMises()).mesh
    inner = (mesh.nodes > mesh.nodes.min(axis=0)) & (mesh.nodes < mesh.nodes.max(axis=0)) & (mesh.nodes != 1)
    nodes = mesh.nodes + noise * inner * np.random.default_rng(0).normal(size=inner.shape)
    return quarter_footing(tidy(nodes, mesh.elements, mesh.region), SolidMises())


def test_a_stress_is_proved_as_on_a_grid_that_is_plainly_uneven():
    plan = Plan(1, Solver(), Solver(), Accuracy(1e-4))
    barely, plainly = (lower_bound(shaken(noise), plan) for noise in (1e-9, 1e-4))
    assert barely.claims and not barely.notes
    assert barely.estimate == pytest.approx(plainly.estimate, rel=3e-4)


def test_a_mechanism_keeps_its_volume_there_though_no_side_is_asked_to_slip():
    plan = Plan(1, Solver(), Solver(), Accuracy(1e-3), lambda mesh: np.zeros(mesh.side_count, dtype=bool))
    attempt = upper_bound(shaken(1e-9), plan)
    assert attempt.claims and not attempt.notes
    assert not nearly_flat(shaken(0).mesh).any()
