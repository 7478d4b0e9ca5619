"""Polishing a rough answer down to rounding, and pinning the cones that have no interior."""

from dataclasses import replace

import numpy as np
import pytest
from programs import imbalance, in_one_cone, incompatibility, overstress, scattered

from fela.conic.faces import on_faces
from fela.conic.program import Accuracy
from fela.conic.solvers import Solver, cone
from fela.conic.solvers.interior import strictly_inside
from fela.conic.solvers.newton import NewtonSystem
from fela.conic.solvers.polish import polished_values, polished_velocities

RAY = np.array([1, -1, 0]) / 2**0.5
# With no strength, the first row leaves −x in the cone only along that ray.
ON_A_RAY = [([1, 1, 0], 0, 0), ([0, 1, 1], 1, 0)]


@pytest.fixture(params=[0, 20], ids=["second-order", "semidefinite too"])
def rough(request):
    program = scattered(5, matrices=request.param).normalised()[0]
    found = cone.solve(program, Accuracy(1e-4), newton := NewtonSystem(program))
    random = np.random.default_rng(0)
    noise = {key: getattr(found, key) for key in ("values", "velocities")}
    noise = {key: each * (1 + 1e-8 * random.normal(size=each.shape)) for key, each in noise.items()}
    return newton, program, replace(found, **noise)


def test_values_are_polished_into_equilibrium_inside_the_cones(rough):
    _, program, before = rough
    after = polished_values(*rough)
    assert imbalance(program, after) < 1e-14 < 1e-9 < imbalance(program, before)
    assert overstress(program, after) <= 0
    assert after.multiplier == pytest.approx(before.multiplier, rel=1e-6)


def test_velocities_are_polished_to_the_flow_rule(rough):
    _, program, before = rough
    after = polished_velocities(*rough)
    assert incompatibility(program, after) < 1e-13 < 1e-9 < incompatibility(program, before)
    assert program.cones.outside(after.flows).max() <= 0


def test_values_that_cannot_be_inside_are_not_polished():
    program = in_one_cone([([1, 0, 0], 0, 0), ([0, 1, 0], 1 + 1e-9, 0)]).capped(1.0)
    just_outside = replace(program.nothing("optimal"), values=np.array([[0, 1.0, 0], [0, 0, 0]]))
    assert polished_values(NewtonSystem(program), program, just_outside) is None


def test_a_known_face_holds_exactly_whatever_the_unknowns():
    program = in_one_cone([([0, 1, 0], 0, 1)], strength=(1, 0, 0), face=RAY)
    reduction = on_faces(program)
    anywhere = replace(program.nothing("optimal"), values=np.array([[0.3, -2, 5]]), multiplier=0.7)
    (slack,) = program.cones.slack(reduction.expanded(anywhere).values, 0.7)
    assert slack == pytest.approx(slack @ RAY * RAY, abs=1e-15) and slack @ RAY != 0


def test_an_apex_holds_the_multiplier_or_contradicts_the_rows():
    assert on_faces(in_one_cone([([1, 0, 0], 0.25, 1.5)], face=0.0)).held == pytest.approx(0.5)
    assert on_faces(in_one_cone([([1, 0, 0], 0.25, 0)], face=0.0)) is None


def test_a_cone_with_no_strength_is_pinned_at_its_apex():
    fluid = in_one_cone([([1, 0, 0], 0, 1)], cone=np.diag([0, 1, 1]), strength=(1e-9, 0, 0))
    reduction = on_faces(fluid)
    assert reduction.pinned.all() and np.linalg.matrix_rank(reduction.basis[0]) == 1


def test_a_face_that_nobody_named_is_found():
    program = replace(in_one_cone(ON_A_RAY, strength=(0, 0, 0)).capped(1.0), rays=np.array([[-1.0, 0]]))
    reduction, _, found = strictly_inside(program)
    assert reduction.pinned.tolist() == [True, False]
    assert reduction.expanded(found).values[0] == pytest.approx([-1, 1, 0], abs=1e-14)


def test_a_program_with_no_interior_gains_no_load_from_the_solver_s_tolerance():
    # The rows leave x₂ = λ no room at all, but an error of ε across the ray would buy √ε of it.
    program = in_one_cone([([1, 1, 0], 0, 0), ([0, 1, 0], 1, 0), ([0, 0, 1], 0, 1)], strength=(0, 0, 0))
    found = Solver().solve(replace(program, rays=np.array([[-1.0, 0]])), Accuracy())
    assert found.status == "optimal" and abs(found.multiplier) < 1e-14
