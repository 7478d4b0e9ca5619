"""The Newton equations of the interior-point method, reduced to one Cholesky factorisation.

With x, λ and the multipliers y (rows) and z (cones), and hats for scaled quantities, a step solves

    (C + δ) dx − Aᵀ dy + Ĝᵀ dẑ = −r_x        A dx − p dλ = −r_y
              pᵀ dy + ĝᵀ dẑ = −r_λ        dẑ = u + Ĝ dx + ĝ dλ

Each point's Ĝ, stacked on √(C + δ), is factored as Q R. That eliminates dx and dẑ without squaring
the condition number, and leaves A R⁻¹ R⁻ᵀ Aᵀ bordered by λ. The small δ gives a finite compliance to
directions that no cone bounds, such as the mean stress of a frictionless soil.
"""

from dataclasses import dataclass

import numpy as np

from fela.base.arrays import Array, largest
from fela.conic.cones.algebra import Scaling, dot
from fela.conic.program import Program
from fela.conic.solvers.normal import NormalMatrix

# A step that these do not mend is past mending, and the next iteration does better.
REFINEMENTS = 4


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
    """A program's Newton equations. Here x is [value, point], and cone vectors are [component, cone]."""

    def __init__(self, program: Program) -> None:
        cones, self.points, self.per_point = program.cones, program.points, program.stress_components
        self.normal = NormalMatrix(program.equilibrium, self.per_point)
        by_component = np.arange(self.per_point * self.points).reshape(-1, self.per_point).T.ravel()
        self._transpose = program.equilibrium.T.tocsr()[by_component]
        self._equilibrium = self._transpose.T.tocsr()
        self.load, self.fixed, self.cones, self.algebra = program.load, program.fixed, cones, cones.algebra
        self.matrix = cones.matrix.transpose(2, 1, 0).copy()
        self.strength, self.cone_load = cones.strength.T.copy(), cones.load.T.copy()
        self._point = None if np.array_equal(cones.point, np.arange(self.points)) else cones.point
        self._root = None if program.energy is None else _roots(program.energy[0])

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

    def spread(self, values: Array) -> Array:
        """The values at each cone's point."""
        return values if self._point is None else values.take(self._point, axis=-1)

    def gather(self, values: Array) -> Array:
        """The sum over each point's cones."""
        if self._point is None:
            return values
        if values.ndim == 1:
            return np.bincount(self._point, values, self.points)
        return np.array([self.gather(row) for row in values])

    def apply(self, matrix: Array, values: Array) -> Array:
        """G x, for a matrix [value, component, cone]."""
        return np.einsum("dmc,dc->mc", matrix, self.spread(values))

    def adjoint(self, matrix: Array, vector: Array) -> Array:
        """Gᵀ z, for a matrix [value, component, cone]."""
        return self.gather(dot(matrix, vector))

    def factor(self, scaling: Scaling, proximal: float, energy: bool = True) -> None:
        """Factor the equations for one scaling, with δ = `proximal`, and with C if `energy` counts."""
        self._orthogonalise(scaling.of_slack(self.matrix), proximal, energy)
        self.normal.factor(self._inverse)
        scaled = scaling.of_slack(self.cone_load)
        self._within = self.adjoint(self._basis, scaled)
        self._beyond = scaled - self.apply(self._basis, self._within)
        self._border = self.normal.forward(self.load + self.forces(self._lift(self._within)))
        hidden = np.einsum("dmp,dp->mp", self._hidden, self._within)
        self._pivot = (
            self._border @ self._border + np.vdot(self._beyond, self._beyond) + np.vdot(hidden, hidden)
        )

    def _orthogonalise(self, basis: Array, proximal: float, energy: bool) -> None:
        """Modified Gram–Schmidt at every point at once."""
        hidden, inverse = np.zeros((2, self.per_point, self.per_point, self.points))
        hidden[np.diag_indices(self.per_point)] = np.sqrt(proximal)
        if energy and self._root is not None:
            hidden = np.concatenate([hidden, self._root], axis=1)
        for column in range(self.per_point):
            inverse[column, column] = 1
            for earlier in range(column):
                share = self.gather(dot(basis[earlier], basis[column])) + dot(hidden[earlier], hidden[column])
                basis[column] -= self.spread(share) * basis[earlier]
                hidden[column] -= share * hidden[earlier]
                inverse[: earlier + 1, column] -= share * inverse[: earlier + 1, earlier]
            scale = (
                self.gather(dot(basis[column], basis[column])) + dot(hidden[column], hidden[column])
            ) ** -0.5
            basis[column] *= self.spread(scale)
            hidden[column] *= scale
            inverse[: column + 1, column] *= scale
        self._basis, self._hidden, self._inverse = basis, hidden, inverse

    def _lift(self, vector: Array) -> Array:
        """R⁻¹ vector"""
        return np.einsum("ijp,jp->ip", self._inverse, vector)

    def _lower(self, vector: Array) -> Array:
        """R⁻ᵀ vector"""
        return np.einsum("ijp,ip->jp", self._inverse, vector)

    def solve(self, strain: Array, force: Array, power: float, target: Array) -> NewtonStep:
        """The step for the residuals r_x, r_y and r_λ, and for u."""
        projected = self.adjoint(self._basis, target)
        free = -self._lower(strain) - projected
        half = self.normal.forward(-force - self.forces(self._lift(free)))
        direct = np.vdot(self._beyond, target) + np.vdot(self._within, free + projected)
        multiplier = -(power + direct + self._border @ half) / self._pivot
        velocities = self.normal.backward(half + multiplier * self._border)
        moved = free + self._lower(self.strains(velocities))
        flow = target + self.apply(self._basis, moved) + multiplier * self._beyond
        return NewtonStep(self._lift(moved - multiplier * self._within), multiplier, velocities, flow)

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
