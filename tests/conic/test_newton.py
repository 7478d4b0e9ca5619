"""A Newton step against the equations that define it."""

from dataclasses import replace

import numpy as np
import pytest
from programs import scattered

from fela.base.errors import OutOfTime
from fela.base.process.deadline import deadline
from fela.conic.solvers.newton import NewtonSystem


@pytest.mark.parametrize("energy", [False, True])
@pytest.mark.parametrize("matrices", [0, 5])
def test_a_step_meets_all_four_equations(matrices, energy):
    random, program, proximal = np.random.default_rng(0), scattered(1, matrices).capped(3.0), 0.01
    roots = random.normal(size=(program.points, 6, 6)) * energy
    blocks = roots.mT @ roots
    newton = NewtonSystem(replace(program, energy=(blocks, 0) if energy else None))
    real = np.arange(len(newton.strength))[:, None] < program.cones.size
    slack, flow, target = random.normal(size=(3, *real.shape)) * real
    slack[0] = flow[0] = 10
    strain, force = (
        random.normal(size=(6, program.points)),
        newton.forces(random.normal(size=6 * program.points)),
    )

    newton.factor(scaling := newton.algebra.scaling(slack, flow), proximal)
    step = newton.solve(strain, force, 0.7, target)

    change, used = (
        scaling.to_flow(step.scaled_flow),
        newton.apply(step.values) + step.multiplier * newton.cone_load,
    )
    elastic = np.einsum("pij,jp->ip", blocks, step.values) + proximal * step.values
    assert elastic - newton.strains(step.velocities) + newton.adjoint(change) == pytest.approx(-strain)
    assert newton.forces(step.values) - step.multiplier * newton.load == pytest.approx(-force)
    assert newton.load @ step.velocities + np.vdot(newton.cone_load, change) == pytest.approx(-0.7)
    assert step.scaled_flow == pytest.approx(target + scaling.of_slack(used), abs=1e-10)


def test_nothing_is_factored_or_solved_after_the_deadline():
    newton = NewtonSystem(scattered(1))
    with deadline(-1), pytest.raises(OutOfTime):
        newton.factor(None, 1.0)
    with deadline(-1), pytest.raises(OutOfTime):
        newton.solve(None, None, 0.0, None)
