"""The solvers on programs with exact answers, and against each other."""

from dataclasses import replace

import numpy as np
import pytest
from programs import imbalance, in_one_cone, incompatibility, mohr_coulomb, overstress, scattered
from scipy.spatial.transform import Rotation

from fela import FelaError
from fela.conic.program import Accuracy
from fela.conic.solvers import Solver

EXACT = "cone", "clarabel"


@pytest.mark.parametrize("seed", range(4))
def test_second_order_and_semidefinite_blocks_agree_with_clarabel(seed):
    program = scattered(seed)
    ours, theirs = (Solver(name).solve(program, Accuracy(1e-7)) for name in EXACT)
    assert ours.status == theirs.status == "optimal"
    assert ours.multiplier == pytest.approx(theirs.multiplier, rel=1e-6)
    assert imbalance(program, ours) < 1e-13 and overstress(program, ours) <= 0
    # Both kinds bind, so neither could be wrong unseen.
    assert all(ours.flows[program.cones.kind == kind, 0].sum() > 1e-3 for kind in (0, 1))


@pytest.mark.parametrize("name", EXACT)
def test_the_multipliers_bound_the_optimum_from_above(name):
    program = scattered(4)
    below, above = (Solver(name).solve(program, Accuracy(proof=half)) for half in ("values", "velocities"))
    assert incompatibility(program, above) < 1e-13 and program.cones.outside(above.flows).max() <= 0
    dissipated = np.vdot(program.cones.strength, above.flows) - program.fixed @ above.velocities
    assert 0 < dissipated / (program.load @ above.velocities) - below.multiplier < 1e-5 * below.multiplier


@pytest.mark.parametrize("name", EXACT)
@pytest.mark.parametrize("principal", [(0, 0, -1), (0, -1, -1), (1, 0.3, -2), (1, 1, 1)])
def test_two_semidefinite_cones_are_mohr_coulomb_s_criterion(name, principal):
    turn, sine = Rotation.from_rotvec([0.3, -1.1, 0.7]).as_matrix(), 0.5
    found = Solver(name).solve(mohr_coulomb(turn * principal @ turn.T, 10, 30), Accuracy())
    exact = 10 * 3**0.5 / ((1 + sine) * max(principal) - (1 - sine) * min(principal))
    assert exact * (1 - 1e-5) < found.multiplier <= exact


def test_highs_refuses_semidefinite_cones_by_name():
    with pytest.raises(FelaError, match="semidefinite cone has no polygon"):
        Solver("highs").solve(scattered(0), Accuracy())


@pytest.mark.parametrize("name", [*EXACT, "highs"])
@pytest.mark.parametrize(
    ("equations", "status"),
    [
        ([([1, 0, 0], 0, 0), ([0, 1, 0], 0, 1)], "optimal"),
        ([([1, 0, 0], 0, 0), ([0, 1, 0], 0, 1), ([0, 0, 1], 2, 0)], "infeasible"),
        ([([1, 0, 0], 0, -2), ([0, 1, 0], 0, 1)], "unbounded"),
    ],
)
def test_each_outcome_is_named(name, equations, status):
    assert Solver(name).solve(in_one_cone(equations), Accuracy()).status == status


def test_a_solve_with_no_time_fails():
    assert Solver().solve(scattered(0), Accuracy(seconds=0)).status == "failed"


def test_where_nothing_can_move_a_rough_mechanism_takes_few_steps():
    """Friction carries any shear here, so λ stops at its cap while the pressure drifts for ever."""
    program = in_one_cone([([0.0, 1, 0], 0.0, 1.0)], np.diag([0.5, 1, 1])).capped(2.0)
    found = Solver().solve(program, Accuracy(5e-4, 1.0, proof="velocities", wanted=(-np.inf, 0.0)))
    assert found.multiplier == pytest.approx(2, rel=1e-3)
    assert found.iterations < 12


@pytest.mark.parametrize("proof", ["values", "velocities"])
def test_the_count_of_steps_does_not_hang_on_rounding(proof):
    program, random = scattered(0, 0, 200), np.random.default_rng(0)
    counts = [
        Solver().solve(replace(program, load=program.load * shaken), Accuracy(proof=proof)).iterations
        for shaken in 1 + 1e-13 * random.normal(size=(6, len(program.load)))
    ]
    assert 0 < max(counts) <= min(counts) + 1
