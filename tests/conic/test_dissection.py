"""The order and the factorisation that large fronts get."""

import numpy as np
import pytest
from scipy.sparse import block_diag, csr_array, diags_array, kron, random_array, vstack
from solids import graded_footing

from fela.analysis.refinement.job import Plan
from fela.analysis.searches.limit import lower_bound, upper_bound
from fela.base.errors import OutOfTime
from fela.base.process.deadline import deadline
from fela.conic.program import Accuracy
from fela.conic.solvers import Solver, dissection, normal, ordering
from fela.conic.solvers.normal import NormalMatrix
from fela.problem.criteria import SolidMohrCoulomb


def lattice(*cells):
    """[node, cell]: the corners of each cell of a grid."""
    first, *others = (diags_array([1.0, 1.0], offsets=[0, -1], shape=(count + 1, count)) for count in cells)
    for other in others:
        first = kron(first, other, format="csr")
    return csr_array(first)


def test_a_bar_is_first_cut_square_across_its_middle():
    stages = dissection.stages(lattice(40, 5, 5)).reshape(41, 6, 6)
    assert np.array_equal(
        stages == stages.max(), np.broadcast_to(np.arange(41)[:, None, None] == 20, stages.shape)
    )


def test_dissection_saves_work_on_a_cube(monkeypatch):
    cube, work = lattice(18, 18, 18), []
    for heavy in np.inf, 0:
        monkeypatch.setattr(ordering, "_HEAVY", heavy)
        monkeypatch.setattr(ordering, "_SOLID", heavy)
        work.append(ordering.best_fronts(cube, cube.tocsc(), (0, 1)).work)
    assert work[1] < 0.8 * work[0]


@pytest.mark.parametrize("seed", range(6))
def test_any_pattern_is_dissected_and_solved_in_spells(monkeypatch, seed):
    """They have empty rows and points, several parts, a dense row, or fronts of several panels."""
    monkeypatch.setattr(dissection, "_SMALL", 20)
    monkeypatch.setattr(normal, "_SPELL", 1000)
    monkeypatch.setattr(
        normal, "best_fronts", lambda *both: ordering._fronts(*both[:2], dissection.stages(both[0]))
    )
    matrix = block_diag([random_array((rows, 600), density=2.0**seed / 2000, rng=seed) for rows in (40, 500)])
    matrix = csr_array(vstack([matrix, np.ones((seed % 2, 1200))]))
    factors = NormalMatrix(matrix, 1)
    factors.factor(np.ones((1200, 1, 1)))
    right = matrix @ np.random.default_rng(seed).normal(size=1200)
    assert matrix @ (matrix.T @ factors.backward(factors.forward(right))) == pytest.approx(right, abs=1e-7)


def test_a_long_factorisation_heeds_the_deadline(monkeypatch):
    monkeypatch.setattr(normal, "_SPELL", 1000)
    factors = NormalMatrix(lattice(4, 4, 4), 1)
    with deadline(0), pytest.raises(OutOfTime):
        factors.factor(np.ones((64, 1, 1)))


def test_a_plane_is_never_heavy(monkeypatch):
    monkeypatch.setattr(ordering, "_HEAVY", 0)
    square = lattice(150, 150)
    assert not ordering.best_fronts(square, square.tocsc(), (0, 1)).heavy


@pytest.mark.parametrize("bound", [lower_bound, upper_bound])
def test_a_heavy_program_proves_the_same_bound(monkeypatch, bound):
    body, plan = graded_footing(3, SolidMohrCoulomb(0.4)), Plan(1, Solver(), Solver(), Accuracy(1e-5))
    light = bound(body, plan)
    monkeypatch.setattr(ordering, "_HEAVY", 0)
    monkeypatch.setattr(ordering, "_SOLID", 0)
    heavy = bound(body, plan)
    assert heavy.claims and not heavy.notes
    assert heavy.estimate == pytest.approx(light.estimate, rel=2e-5)
