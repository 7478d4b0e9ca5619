"""SHANSEP: an undrained strength that follows from the vertical effective stress σ′.

It is the greatest of a minimum, S σ′ and S σ′^(1 − m) σp^m, for a preconsolidation σp that is linear in σ′.
Each of those is concave, and rises with σ′. So it lies over the plane through any one's values at the least
σ′, and under all their tangents at the greatest.
"""

from dataclasses import dataclass

import numpy as np

from fela.base.arrays import Array, largest
from fela.domain.enclosures.field import Enclosed, Enclosure, Field
from fela.domain.mesh import Mesh
from fela.problem.model.materials import Material

# The share of the minimum that every corner keeps. The rest of its triangle gives up about as large a share.
_KEPT = 0.5


@dataclass(frozen=True, eq=False)
class EffectiveStress(Enclosed):
    """σ′: the sum of the `weights` above, less the pore pressure."""

    weights: list[Field]
    pore: Field | None

    def on(self, mesh: Mesh, elements: Array, surface: Array) -> Enclosure:
        parts = [(1, each) for each in self.weights] + ([(-1, self.pore)] if self.pore else [])
        values = [sign * field.at(mesh.corners[elements], mesh.centres[elements]) for sign, field in parts]
        stress, rounding = np.sum(values, axis=0), 1e-12 * max(map(largest, values))
        # A margin in proportion to σ′ keeps it from going below zero, where there would be no strength.
        room = np.where(stress > rounding, stress, 0)
        room = np.minimum(room / (room.mean(axis=1, keepdims=True) + 1e-300), 1)
        found = [(sign, field.on(mesh, elements, surface, room)) for sign, field in parts]
        middle, margin = sum(sign * it.middle for sign, it in found), sum(it.margin for _, it in found)
        ends = np.array([middle - margin, middle + margin])
        return Enclosure.between(*np.where(np.abs(ends) > rounding, ends, 0.0))


@dataclass(frozen=True, eq=False)
class Shansep(Enclosed):
    """The strength is divided by `factor`."""

    material: Material
    factor: float
    stress: EffectiveStress

    def on(self, mesh: Mesh, elements: Array, surface: Array) -> Enclosure:
        stress = self.stress.on(mesh, elements, surface)
        low, high = stress.low, stress.high
        branches = self._branches(low.clip(0))[0] * (low.min(axis=1, keepdims=True) >= 0)
        branches[0] = self.material.minimum
        least = np.take_along_axis(branches, branches.sum(axis=2, keepdims=True).argmax(axis=0)[None], 0)[0]
        # A corner with much less than the minimum couldn't carry a load there. Any mean of branches is safe.
        minimum = self.material.minimum
        lacking = (_KEPT * minimum - least.min(axis=1, keepdims=True)).clip(0)
        least += lacking / (lacking + (1 - _KEPT) * minimum + 1e-300) * (minimum - least)
        touch = high.clip(0).mean(axis=1, keepdims=True)
        values, slopes = self._branches(touch)
        most = (values + slopes * (high - touch)).max(axis=0)
        return Enclosure.between(least / self.factor, np.maximum(most, least) / self.factor)

    def _branches(self, stress: Array) -> tuple[Array, Array]:
        """[branch, …]: the strengths, and their slopes where the stress isn't zero."""
        clay = self.material
        ratio, power = clay.strength_ratio or 0.0, clay.exponent or 0.0
        growth = 0.0 if clay.preconsolidation else clay.ocr
        past = growth * stress + (clay.preconsolidation or clay.pop or 0.0)
        over = ratio * stress ** (1 - power) * past**power
        steepness = (1 - power) / (stress + 1e-300) + power * growth / (past + 1e-300)
        values = np.array([np.full_like(stress, clay.minimum), ratio * stress, over])
        return values, np.array([0 * stress, ratio * (stress > 0), over * steepness * (stress > 0)])
