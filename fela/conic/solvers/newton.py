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
from fela.base.limits import POINT_VALUES
from fela.base.process.deadline import heed_deadline
from fela.conic.cones.algebra import Scaling
from fela.conic.kernels import Struct, call, indices, numbers
from fela.conic.program import Program
from fela.conic.solvers.normal import NormalMatrix

# A step that these do not mend is past mending, and the next iteration does better.
REFINEMENTS = 4
# Beside the factors, a solve takes about so many times the memory of the cones' matrices.
_COPIES = 6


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

    Every long loop of the solver factors or solves these, so the deadline is heeded here.
    """

    def __init__(self, program: Program) -> None:
        cones, self.points, self.per_point = program.cones, program.points, program.stress_components
        if self.per_point > POINT_VALUES:
            raise ValueError(f"a point may have at most {POINT_VALUES} values")
        heed_deadline()
        self.normal = NormalMatrix(
            program.equilibrium, self.per_point, program.runs, _COPIES * cones.matrix.nbytes
        )
        self.load, self.fixed, self.cones, self.algebra = program.load, program.fixed, cones, cones.algebra
        self.matrix = cones.matrix.transpose(2, 1, 0).copy()
        self.strength, self.cone_load = cones.strength.T.copy(), cones.load.T.copy()
        self._root = None if program.energy is None else _roots(program.energy[0])
        self._inverse = np.empty((self.points, self.per_point, self.per_point))
        self._at_points = Struct(
            width=self.per_point,
            size=len(self.strength),
            points=self.points,
            cones=len(cones),
            cone_start=indices(np.append(0, np.bincount(cones.point, minlength=self.points).cumsum())),
            cone_list=indices(np.argsort(cones.point, kind="stable")),
            entry_start=indices(self.normal.by_point.indptr),
            entry_row=indices(self.normal.by_point.indices),
            entries=self.normal.entries,
            matrix=self.matrix,
            basis=np.empty(self.matrix.size),
            inverse=self._inverse,
            within=np.empty((self.points, self.per_point)),
            beyond=np.empty(self.strength.size),
        )

    def reduce(self, factor: float) -> None:
        """Hold the program with its strength divided by a factor. The normal matrix keeps its pattern."""
        left = self.cones.narrowing(factor)
        self.matrix[:, 0], self.strength[0] = (
            self.cones.matrix[:, 0].T * left,
            self.cones.strength[:, 0] * left,
        )

    def forces(self, values: Array) -> Array:
        """A x"""
        return self._product("forces", values, np.zeros(len(self.load)))

    def strains(self, velocities: Array) -> Array:
        """Aᵀ y"""
        return self._product("strains", velocities, self._new_values())

    def apply(self, values: Array) -> Array:
        """G x"""
        return self._product("apply", values, np.empty_like(self.strength))

    def adjoint(self, vector: Array) -> Array:
        """Gᵀ z"""
        return self._product("adjoint", vector, self._new_values())

    def _product(self, kernel: str, vector: Array, result: Array) -> Array:
        call(kernel, self._at_points, numbers(vector), result)
        return result

    def _new_values(self) -> Array:
        return np.empty((self.per_point, self.points))

    def factor(self, scaling: Scaling, proximal: float, energy: bool = True) -> None:
        """Factor the equations for one scaling, with δ = `proximal`, and with C if `energy` counts."""
        heed_deadline()
        scaled = (numbers(scaling.of_slack(each)) for each in (self.matrix, self.cone_load))
        root, border, beyond = self._root if energy else None, self.load.astype(float), np.zeros(1)
        call("factor_points", self._at_points, float(np.sqrt(proximal)), root, *scaled, border, beyond)
        self.normal.factor(self._inverse)
        self._border = self.normal.forward(border)
        self._pivot = self._border @ self._border + beyond[0]

    def solve(self, strain: Array, force: Array, power: float, target: Array) -> NewtonStep:
        """The step for the residuals r_x, r_y and r_λ, and for u."""
        heed_deadline()
        values, flow, direct = self._new_values(), np.empty_like(self.strength), np.zeros(1)
        target, unbalanced = numbers(target), force.astype(float)
        call("eliminate_points", self._at_points, numbers(strain), target, values, unbalanced, direct)
        half = self.normal.forward(unbalanced)
        multiplier = float((self._border @ half - power - direct[0]) / self._pivot)
        velocities = self.normal.backward(multiplier * self._border - half)
        call("recover_points", self._at_points, multiplier, velocities, target, values, flow)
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
