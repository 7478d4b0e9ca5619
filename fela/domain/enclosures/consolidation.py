"""A cohesion that follows from the vertical effective stress σ′, as the greatest of several branches.

Each branch is concave, and rises with σ′. So the cohesion lies over the plane through any one's values at the
least σ′, and under the highest of their tangents at the greatest.
"""

from dataclasses import dataclass

import numpy as np

from fela.base.arrays import Array, largest
from fela.domain.enclosures.enclosure import Creased, Enclosed, Enclosure
from fela.domain.mesh import Mesh
from fela.problem.materials.strength import Consolidation

# The share of the minimum that every corner keeps. The rest of its triangle gives up about as large a share.
_KEPT = 0.5


@dataclass(frozen=True, eq=False)
class EffectiveStress(Enclosed):
    """σ′ is the sum of the `weights` above, less the pore pressure."""

    weights: list[Creased]
    pore: Creased | None

    def on(self, mesh: Mesh, elements: Array, surface: Array) -> Enclosure:
        parts = [(1, each) for each in self.weights] + ([(-1, self.pore)] if self.pore else [])
        known = [(sign, part, part.at_corners(mesh, elements)) for sign, part in parts]
        terms = [sign * values for sign, _, values in known]
        stress, rounding = np.sum(terms, axis=0), 1e-12 * max(map(largest, terms))
        # A margin in proportion to σ′ keeps it from going below zero, where there would be no strength.
        room = np.where(stress > rounding, stress, 0)
        room = np.minimum(room / (room.mean(axis=1, keepdims=True) + 1e-300), 1)
        found = [(sign, part.about(values, mesh, elements, surface, room)) for sign, part, values in known]
        middle, margin = sum(sign * it.middle for sign, it in found), sum(it.margin for _, it in found)
        ends = np.array([middle - margin, middle + margin])
        return Enclosure.between(*np.where(np.abs(ends) > rounding, ends, 0.0))


@dataclass(frozen=True, eq=False)
class ConsolidatedCohesion(Enclosed):
    """The cohesion that a `law` gives at an effective `stress`."""

    law: Consolidation
    stress: Enclosed

    def on(self, mesh: Mesh, elements: Array, surface: Array) -> Enclosure:
        stress = self.stress.on(mesh, elements, surface)
        low, high = stress.low, stress.high
        branches = self.law.branches(low.clip(0))[0] * (low.min(axis=1, keepdims=True) >= 0)
        least = _least(branches[1:], self.law.minimum)
        touch = high.clip(0).mean(axis=1, keepdims=True)
        values, slopes = self.law.branches(touch)
        most = (values + slopes * (high - touch)).max(axis=0)
        return Enclosure.between(least / self.law.factor, np.maximum(most, least) / self.law.factor)


@dataclass(frozen=True, eq=False)
class RememberedCohesion(Enclosed):
    """The cohesion at the last of some effective `stresses`, none of which is negative.

    Each of them, and the stated preconsolidation, gives a branch that is concave in σ′ and σp together.
    """

    law: Consolidation
    stresses: list[EffectiveStress]

    def on(self, mesh: Mesh, elements: Array, surface: Array) -> Enclosure:
        law, power = self.law, self.law.exponent
        found = [each.on(mesh, elements, surface) for each in self.stresses]
        low = np.array([law.first_peak(found[0].low), *(each.low for each in found)])
        high = np.array([law.first_peak(found[0].high), *(each.high for each in found)]).clip(0)
        # A plane that dips under zero is of no use, and zero itself is safe.
        low = low * (low.min(axis=2, keepdims=True) >= 0)
        least = _least(law.ratio * low[-1] ** (1 - power) * low**power, law.minimum)
        # By the inequality of the means, the tangent at any overconsolidation ratio is above the branch.
        means = high.mean(axis=2, keepdims=True) + 1e-100
        over = means / means[-1]
        tangents = law.ratio * ((1 - power) * over**power * high[-1] + power * over ** (power - 1) * high)
        most = np.maximum(tangents.max(axis=0).clip(law.minimum), least)
        return Enclosure.between(least / law.factor, most / law.factor)


def _least(branches: Array, minimum: float) -> Array:
    """[element, corner]: the best plane under the minimum or one of these [branch, element, corner]."""
    branches = np.concatenate([np.full_like(branches[:1], minimum), branches])
    least = np.take_along_axis(branches, branches.sum(axis=2, keepdims=True).argmax(axis=0)[None], 0)[0]
    # A corner with much less than the minimum couldn't carry a load there. Any mean of branches is safe.
    lacking = (_KEPT * minimum - least.min(axis=1, keepdims=True)).clip(0)
    return least + lacking / (lacking + (1 - _KEPT) * minimum + 1e-300) * (minimum - least)
