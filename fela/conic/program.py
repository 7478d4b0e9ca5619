"""The one program that every analysis poses, and what a solver answers."""

from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np
from scipy.sparse import csr_array, diags_array, hstack

from fela.base.arrays import Array, Sparse
from fela.conic.cones.blocks import ConeKind
from fela.conic.cones.table import Cones

Status = Literal["optimal", "infeasible", "unbounded", "failed"]


def _cancelled(difference: Array, terms: Array) -> Array:
    """Exactly zero where only the terms' rounding is left, which dependent rows would take for a load."""
    return np.where(np.abs(difference) <= 4e-15 * terms, 0.0, difference)


@dataclass(frozen=True, eq=False)
class Program:
    """maximise λ  subject to  equilibrium · x = λ load + fixed,  and the cones.

    x has `stress_components` values at each point, all in units of stress; a point that needs fewer leaves
    the rest unused. `stress` and `multiplier` are the expected sizes of x and λ, and `applied` is the
    size of the fixed loads as a share of `stress`. With `energy` = (C, centre),
    the objective is instead λ − ½ Σ (x − centre)ᵀ C (x − centre), which only the cone solver takes.
    x is solved for as its difference from `origin` · (1, λ), which holds any large, even pressure.
    `rays` are the directions, across its axis, along which a circular cone is most likely to be pinned.
    `runs` says that the first points come in so many runs of so many, each best eliminated as a whole.
    """

    equilibrium: Sparse
    load: Array
    fixed: Array
    cones: Cones
    origin: Array
    stress: float = 1.0
    multiplier: float = 1.0
    applied: float = 1.0
    energy: tuple[Array, Array] | None = None
    rays: Array = field(default_factory=lambda: np.empty((0, 2)))
    runs: tuple[int, int] = 0, 1

    @property
    def points(self) -> int:
        return len(self.origin)

    @property
    def stress_components(self) -> int:
        return int(self.origin.shape[1])

    def capped(self, cap: float) -> "Program":
        """This program with λ ≤ cap, as a cone on one more point."""
        axis = self.cones.axis[None]
        added = Cones(
            point=np.array([self.points]),
            kind=np.array([ConeKind.SECOND_ORDER]),
            size=np.array([1]),
            surface=np.array([len(self.cones)]),
            matrix=np.zeros((*axis.shape, self.stress_components)),
            strength=axis * self.stress,
            load=axis * self.stress / cap,
            face=axis * np.nan,
            friction=np.array([np.nan]),
        )
        cones = Cones(*map(np.concatenate, zip(vars(self.cones).values(), vars(added).values(), strict=True)))
        equilibrium = hstack(
            [self.equilibrium, csr_array((len(self.load), self.stress_components))], format="csr"
        )
        return replace(
            self, equilibrium=equilibrium, cones=cones, origin=np.pad(self.origin, ((0, 1), (0, 0), (0, 0)))
        )

    def reduced(self, factor: float) -> "Program":
        """This program with the strength divided by a factor."""
        return self if factor == 1 else replace(self, cones=self.cones.reduced(factor))

    def frozen(self, multiplier: float) -> "Program":
        """This program with the loads held at a multiplier, and λ left only a cap of 1 to reach."""
        strength = self.cones.strength - multiplier * self.cones.load
        cones = replace(self.cones, strength=strength, load=np.zeros_like(strength))
        fixed = self.fixed + multiplier * self.load
        origin = self.origin @ [[1, 0], [multiplier, 0]]
        return replace(self, load=0 * fixed, fixed=fixed, cones=cones, origin=origin, multiplier=1.0).capped(
            1.0
        )

    def nothing(self, status: Status) -> "Solution":
        """A solution that is all zeros."""
        return Solution(
            status,
            0.0,
            np.zeros((self.points, self.stress_components)),
            0 * self.load,
            0 * self.cones.strength,
        )

    def phase_one(self) -> "Program":
        """The program whose λ is the strength that every cone could spare under the fixed loads.

        Its optimum is negative if they can't be carried.
        """
        axis = np.tile(self.cones.axis, (len(self.cones), 1))
        return replace(self, load=0 * self.load, cones=replace(self.cones, load=axis))

    def recession(self) -> "Program":
        """The program with no strength and no fixed load. Its solutions can be added without limit."""
        cones = replace(self.cones, strength=0 * self.cones.strength)
        return replace(self, fixed=0 * self.fixed, cones=cones)

    def centred(self) -> "Program":
        """The program in x's difference from its origin."""
        if not self.origin.any():
            return self
        start, slope = np.moveaxis(self.origin, -1, 0)
        sizes, stretch = abs(self.equilibrium), np.abs(self.cones.matrix).sum(axis=-1)

        def rows(side: Array, values: Array) -> Array:
            terms = sizes @ np.repeat(np.abs(values).max(axis=1), self.stress_components)
            return _cancelled(side - self.equilibrium @ values.ravel(), terms)

        def cones(side: Array, values: Array) -> Array:
            at_cones = values[self.cones.point]
            terms = stretch * np.abs(at_cones).max(axis=1, keepdims=True)
            return _cancelled(side - np.einsum("cmd,cd->cm", self.cones.matrix, at_cones), terms)

        return replace(
            self,
            load=rows(self.load, slope),
            fixed=rows(self.fixed, start),
            cones=replace(
                self.cones, strength=cones(self.cones.strength, start), load=cones(self.cones.load, -slope)
            ),
            origin=0 * self.origin,
            energy=self.energy and (self.energy[0], self.energy[1] - start),
        )

    def normalised(self) -> tuple["Program", Array, Array]:
        """The same program with rows, cones and unknowns of about 1, and the factors on the first two."""
        norms = np.sqrt(self.equilibrium.power(2).sum(axis=1))
        share = self.multiplier / self.stress
        # A row with no unknown in it speaks of λ alone, or of nothing.
        norms = np.where(norms > 0, norms, np.abs(self.load) * share + np.abs(self.fixed) / self.stress)
        rows = 1 / np.where(norms > 0, norms, 1)
        sizes = 1 / np.maximum(self.cones.strength[:, :1] / self.stress, 1)
        cones = replace(
            self.cones,
            matrix=self.cones.matrix * sizes[..., None],
            strength=self.cones.strength * sizes / self.stress,
            load=self.cones.load * sizes * share,
        )
        normalised = replace(
            self,
            equilibrium=(diags_array(rows) @ self.equilibrium).tocsr(),
            load=rows * self.load * share,
            fixed=rows * self.fixed / self.stress,
            cones=cones,
            stress=1.0,
            multiplier=1.0,
            energy=self.energy and (self.energy[0] * self.stress / share, self.energy[1] / self.stress),
        )
        return normalised, rows, sizes


@dataclass(frozen=True, eq=False)
class Solution:
    """`values` [point, value] is x; `velocities` and `flows` are the multipliers of the rows and the cones.

    When the program is infeasible those multipliers are the proof of it. When it is unbounded,
    `values` and `multiplier` are a direction that can be followed without end. It is the solution
    of the program as `reduced` by the factor `reduction`. `message` is only for the user.
    """

    status: Status
    multiplier: float
    values: Array
    velocities: Array
    flows: Array
    iterations: int = 0
    message: str = ""
    reduction: float = 1.0


@dataclass(frozen=True)
class Accuracy:
    """Stop within `gap` of the optimum, relative to the larger of |λ| and `floor` times its expected size.

    `proof` names the half of the solution that will be checked, and so must hold to rounding. That
    is only worth the work if λ is within the range that is `wanted`. With a `reserve`, the solver may divide
    the strength as it goes, until dividing it by that share more would bring λ to zero. If only λ's `sign`
    is asked for, it may stop as soon as that is sure.
    """

    gap: float = 1e-6
    floor: float = 1e-3
    seconds: float = np.inf
    proof: Literal["values", "velocities"] = "values"
    wanted: tuple[float, float] = -np.inf, np.inf
    reserve: float = 0.0
    sign: bool = False
