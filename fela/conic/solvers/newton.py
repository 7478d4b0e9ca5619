"""The Newton equations of the interior-point method, reduced to one Cholesky factorisation.

With x, λ and the multipliers y (rows) and z (cones), and hats for scaled quantities, a step solves

    (C + δ) dx − Aᵀ dy + Ĝᵀ dẑ = −r_x        A dx − p dλ = −r_y
              pᵀ dy + ĝᵀ dẑ = −r_λ        dẑ = u + Ĝ dx + ĝ dλ

Each point's Ĝ, stacked on √(C + δ), is factored as Q R. That eliminates dx and dẑ without squaring
the condition number, and leaves A R⁻¹ R⁻ᵀ Aᵀ bordered by λ. The small δ gives a finite compliance to
directions that no cone bounds, such as the mean stress of a frictionless soil.
"""

import time
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from fela.base.arrays import Array, largest
from fela.conic.cones.algebra import Scaling, dot
from fela.conic.kernels import Struct, call, indices, numbers
from fela.conic.program import Program
from fela.conic.solvers.normal import NormalMatrix

# A step that these do not mend is past mending, and the next iteration does better.
REFINEMENTS = 4
# `kernels/points.c` has room for so many values at a point.
_MOST_VALUES = 16


@dataclass
class NewtonStep:
    """A change in x, λ, y and the scaled z."""

    values: Array
    multiplier: float
    velocities: Array
    scaled_flow: Array

    def __add__(self, other: "NewtonStep") -> "NewtonStep":
        return NewtonStep(
            *(mine + theirs for mine, theirs in zip(vars(self).values(), vars(other).values(), strict=True))
        )

    def __mul__(self, factor: float) -> "NewtonStep":
        return NewtonStep(*(factor * part for part in vars(self).values()))


class NewtonSystem:
    """A program's Newton equations. Here x is [value, point], and cone vectors are [component, cone].

    Every long loop of the solver factors or solves these, so here it raises TimeoutError after a `deadline`.
    """

    def __init__(self, program: Program, deadline: float = np.inf) -> None:
        cones, self.points, self.per_point = program.cones, program.points, program.stress_components
        if self.per_point > _MOST_VALUES:
            raise ValueError(f"a point may have at most {_MOST_VALUES} values")
        self.deadline = deadline
        self._heed_deadline()
        self.normal = NormalMatrix(rows := program.equilibrium, self.per_point)
        point, value = np.divmod(indices(rows.indices), self.per_point)
        self._equilibrium = csr_array(
            (rows.data.copy(), value * self.points + point, rows.indptr.astype(np.int32)), rows.shape
        )
        self._transpose = self._equilibrium.T.tocsr()
        self.load, self.fixed, self.cones, self.algebra = program.load, program.fixed, cones, cones.algebra
        self.matrix = cones.matrix.transpose(2, 1, 0).copy()
        self.strength, self.cone_load = cones.strength.T.copy(), cones.load.T.copy()
        self._point = None if np.array_equal(cones.point, np.arange(self.points)) else cones.point
        self._root = None if program.energy is None else _roots(program.energy[0])
        self._basis, self._inverse = (
            np.empty(self.matrix.shape),
            np.empty((self.per_point,) * 2 + (self.points,)),
        )
        self._within = np.empty((self.per_point, self.points))
        self._at_points = Struct(
            width=self.per_point,
            size=len(self.strength),
            points=self.points,
            cones=len(cones),
            cone_start=indices(np.append(0, np.bincount(cones.point, minlength=self.points).cumsum())),
            cone_list=indices(np.argsort(cones.point, kind="stable")),
            basis=self._basis,
            inverse=self._inverse,
            within=self._within,
            beyond=np.empty(self.strength.shape),
        )

    def _heed_deadline(self) -> None:
        if time.monotonic() > self.deadline:
            raise TimeoutError

    def reduce(self, factor: float) -> None:
        """Hold the program with its strength divided by a factor. The normal matrix keeps its pattern."""
        left = self.cones.narrowing(factor)
        self.matrix[:, 0], self.strength[0] = (
            self.cones.matrix[:, 0].T * left,
            self.cones.strength[:, 0] * left,
        )

    def forces(self, values: Array) -> Array:
        """A x"""
        return self._equilibrium @ values.ravel()

    def strains(self, velocities: Array) -> Array:
        """Aᵀ y"""
        return (self._transpose @ velocities).reshape(self.per_point, -1)

    def apply(self, values: Array) -> Array:
        """G x"""
        at_cones = values if self._point is None else values.take(self._point, axis=-1)
        return np.einsum("dmc,dc->mc", self.matrix, at_cones)

    def adjoint(self, vector: Array) -> Array:
        """Gᵀ z"""
        each = dot(self.matrix, vector)
        if self._point is None:
            return each
        return np.array([np.bincount(self._point, row, self.points) for row in each])

    def factor(self, scaling: Scaling, proximal: float, energy: bool = True) -> None:
        """Factor the equations for one scaling, with δ = `proximal`, and with C if `energy` counts."""
        self._heed_deadline()
        self._basis[:], beyond = scaling.of_slack(self.matrix), np.zeros(1)
        root, load = self._root if energy else None, numbers(scaling.of_slack(self.cone_load))
        call("factor_points", self._at_points, float(np.sqrt(proximal)), root, load, beyond)
        self.normal.factor(self._inverse)
        lifted = np.einsum("ijp,jp->ip", self._inverse, self._within)
        self._border = self.normal.forward(self.load + self.forces(lifted))
        self._pivot = self._border @ self._border + beyond[0]

    def solve(self, strain: Array, force: Array, power: float, target: Array) -> NewtonStep:
        """The step for the residuals r_x, r_y and r_λ, and for u."""
        self._heed_deadline()
        values, lifted = np.empty_like(self._within), np.empty_like(self._within)
        target, flow, direct = numbers(target), np.empty_like(self.strength), np.zeros(1)
        call("eliminate_points", self._at_points, numbers(strain), target, values, lifted, direct)
        half = self.normal.forward(-force - self.forces(lifted))
        multiplier = float(-(power + direct[0] + self._border @ half) / self._pivot)
        velocities = self.normal.backward(half + multiplier * self._border)
        call("recover_points", self._at_points, multiplier, self.strains(velocities), target, values, flow)
        return NewtonStep(values, multiplier, velocities, flow)

    def refined(self, step: NewtonStep, force: Array, tolerance: float) -> NewtonStep | None:
        """The step corrected for what rounding left of the equilibrium residual, if that is too much.

        Conjugate gradients on the factored operator recover what the rounded normal matrix has lost.
        """
        left = force + self.forces(step.values) - step.multiplier * self.load
        no_strain, no_target = np.zeros_like(step.values), np.zeros_like(step.scaled_flow)
        search, before, better = None, 1.0, None
        for _ in range(REFINEMENTS):
            if not largest(left) > tolerance:
                break
            correction = self.solve(no_strain, left, 0.0, no_target)
            energy = -float(correction.velocities @ left)
            search, before = correction if search is None else correction + search * (energy / before), energy
            change = self.forces(search.values) - search.multiplier * self.load
            length = energy / float(search.velocities @ change or np.inf)
            if not 0 < length < np.inf:
                break
            step, left = step + search * length, left + length * change
            better = step
        return better


def _roots(blocks: Array) -> Array:
    """[column, row, point]: a factor S with Sᵀ S = block."""
    values, vectors = np.linalg.eigh(blocks)
    return np.ascontiguousarray((vectors * np.sqrt(np.maximum(values, 0))[:, None]).transpose(1, 2, 0))
