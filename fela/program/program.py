"""The one program that every analysis poses, and what a solver answers."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from scipy.sparse import csr_array, diags_array, hstack

from fela.arrays import Array, Sparse, norm

Status = Literal["optimal", "infeasible", "unbounded", "failed"]


@dataclass(frozen=True, eq=False)
class Cones:
    """strength − matrix · x[point] − λ load ∈ second-order cone, for each cone.

    Arrays are padded with zeros to the widest cone; `size` is the true width, 1 being an inequality.
    Cones with the same `surface` differ only in `load`: they are one condition at several load vertices.
    """

    point: Array
    size: Array
    surface: Array
    matrix: Array
    strength: Array
    load: Array

    def __len__(self) -> int:
        return len(self.point)

    def slack(self, values: Array, multiplier: float) -> Array:
        return np.asarray(
            self.strength - np.einsum("cmd,cd->cm", self.matrix, values[self.point]) - multiplier * self.load
        )

    def sparse(self, points: int) -> Sparse:
        """The matrices as one, with a row for each padded component of each cone."""
        columns = np.broadcast_to(3 * self.point[:, None, None] + np.arange(3), self.matrix.shape)
        starts = np.arange(0, self.matrix.size + 1, 3)
        matrix = csr_array(
            (self.matrix.flatten(), columns.flatten(), starts), (self.strength.size, 3 * points)
        )
        matrix.eliminate_zeros()
        return matrix


@dataclass(frozen=True, eq=False)
class Program:
    """maximise λ  subject to  equilibrium · x = λ load + fixed,  and the cones.

    x has three values at each point, all in units of stress; a point that needs fewer leaves the rest
    unused. `stress` and `multiplier` are the expected sizes of x and λ, and `applied` is the
    size of the fixed loads as a share of `stress`. With `energy` = (C, centre),
    the objective is instead λ − ½ Σ (x − centre)ᵀ C (x − centre), which only the cone solver takes.
    """

    equilibrium: Sparse
    load: Array
    fixed: Array
    cones: Cones
    stress: float = 1.0
    multiplier: float = 1.0
    applied: float = 1.0
    energy: tuple[Array, Array] | None = None

    @property
    def points(self) -> int:
        return int(self.equilibrium.shape[1] // 3)

    def capped(self, cap: float) -> "Program":
        """With λ ≤ cap, as a cone on one more point."""
        axis = np.eye(self.cones.strength.shape[1])[:1]
        added = Cones(
            point=np.array([self.points]),
            size=np.array([1]),
            surface=np.array([len(self.cones)]),
            matrix=np.zeros((*axis.shape, 3)),
            strength=axis * self.stress,
            load=axis * self.stress / cap,
        )
        cones = Cones(*map(np.concatenate, zip(vars(self.cones).values(), vars(added).values(), strict=True)))
        equilibrium = hstack([self.equilibrium, csr_array((len(self.load), 3))], format="csr")
        return replace(self, equilibrium=equilibrium, cones=cones)

    def frozen(self, multiplier: float) -> "Program":
        """With the loads held at a multiplier, and λ left only a cap of 1 to reach."""
        strength = self.cones.strength - multiplier * self.cones.load
        cones = replace(self.cones, strength=strength, load=np.zeros_like(strength))
        fixed = self.fixed + multiplier * self.load
        return replace(self, load=np.zeros_like(fixed), fixed=fixed, cones=cones, multiplier=1.0).capped(1.0)

    def unearned(self, solution: "Solution") -> float:
        """How much of λ the solution owes to its violations, to first order: each at its price."""
        unbalanced = self.equilibrium @ solution.values.ravel() - solution.multiplier * self.load - self.fixed
        slack = self.cones.slack(solution.values, solution.multiplier)
        excess = np.maximum(norm(slack[:, 1:]) - slack[:, 0], 0)
        return float(np.abs(solution.velocities) @ np.abs(unbalanced) + np.abs(solution.flows[:, 0]) @ excess)

    def normalised(self) -> tuple["Program", Array]:
        """The same program with unit rows and unknowns of about 1, and the factor on each row."""
        norms = np.sqrt(self.equilibrium.power(2).sum(axis=1))
        share = self.multiplier / self.stress
        # A row with no unknown in it speaks of λ alone, or of nothing.
        norms = np.where(norms > 0, norms, np.abs(self.load) * share + np.abs(self.fixed) / self.stress)
        rows = 1 / np.where(norms > 0, norms, 1)
        cones = replace(self.cones, strength=self.cones.strength / self.stress, load=self.cones.load * share)
        energy = self.energy and (self.energy[0] * self.stress / share, self.energy[1] / self.stress)
        equilibrium = (diags_array(rows) @ self.equilibrium).tocsr()
        return Program(
            equilibrium,
            rows * self.load * share,
            rows * self.fixed / self.stress,
            cones,
            applied=self.applied,
            energy=energy,
        ), rows


@dataclass(frozen=True, eq=False)
class Solution:
    """`values` [point, 3] is x; `velocities` and `flows` are the multipliers of the rows and the cones.

    When the program is infeasible those multipliers are the proof of it. When it is unbounded,
    `values` and `multiplier` are a direction that can be followed without end. Without its tiny
    violations, an optimal λ might be lower by `doubt`.
    """

    status: Status
    multiplier: float
    values: Array
    velocities: Array
    flows: Array
    iterations: int = 0
    message: str = ""
    doubt: float = 0.0


@dataclass(frozen=True)
class Accuracy:
    """Stop within `gap` of the optimum, relative to the larger of |λ| and `floor` times its expected size.

    `proof` names the half of the solution that will be checked, and so must be closely feasible.
    """

    gap: float = 1e-6
    floor: float = 1e-3
    seconds: float = np.inf
    proof: Literal["values", "velocities"] = "values"
