"""What each error is measured against, and how large it may be."""

from collections.abc import Sequence

import numpy as np

from fela.base.arrays import Array, norm
from fela.domain.body.body import Body
from fela.domain.body.evidence import Stresses
from fela.domain.body.loading import Loading
from fela.domain.body.scales import intensity, least_strength, typical_strength, typical_stress
from fela.problem.criteria.spatial import widest_circle
from fela.proof.check.mechanisms import Balance

State = tuple[Loading, Stresses]


class Standard:
    """Fields hold to rounding, each error being measured against the stress or speed where it occurs."""

    tolerance = 1e-11
    # The stress that works on a flow-rule error, as a multiple of the largest applied: room for it to
    # concentrate at a corner.
    charge = 100.0
    # Power under this share of the applied stress times all the straining is rounding.
    noise = 1e-14
    # Violations are rounding errors, and may differ by this much between machines.
    scatter = 5e-12
    # An error is measured against the stress where it occurs, and not the largest that is applied.
    local = True
    # An elastic limit must be the first yield, and not just short of it.
    sharp = True

    def scale(self, body: Body, states: Sequence[State], stake: float) -> Array:
        """[element]: the shear stress there, in whichever state it is largest.

        A mean stress can be huge and mean nothing, as under deep water. It counts only a hundredth, which
        allows for its rounding. So does one rounding of the largest load, where there is no stress at all.
        However large a field's stresses, what is allowed stays under 1e-7 of the stress at `stake`.
        """
        local = [widest_circle(each.stress)[1] + 1e-2 * norm(each.stress) for _, each in states]
        floor = 1e-5 * max(intensity(body, loading) for loading, _ in states) or 1e-10 * typical_stress(body)
        return np.minimum(np.max(local, axis=(0, 2)) + floor, 1e4 * stake)

    def strength(self, scale: Array, stress: Array, cohesion: Array) -> Array:
        """What an excess over yield is measured against. At yield, the shear stress is the strength."""
        return np.broadcast_to(scale, cohesion.shape)

    def structure(self, scale: Array, applied: float) -> float:
        """The scale for a structure, from that of the triangles that it touches and its own loads."""
        return float(max(scale.max(), applied))

    def flow(self, balance: Balance) -> dict[str, float]:
        return balance.worst_errors()

    def capacity(self, body: Body) -> float:
        """The stress beside which a load at collapse may count as none."""
        return least_strength(body)


class LooseStandard(Standard):
    """Fields hold to a millionth of the largest stress, or of all the straining. No analysis uses this."""

    tolerance, charge, noise, scatter = 1e-6, 1.0, 1e-10, 1e-8
    local = sharp = False

    def scale(self, body: Body, states: Sequence[State], stake: float) -> Array:
        applied = max(intensity(body, loading) for loading in (body.fixed, *(each for each, _ in states)))
        return np.full(len(body.mesh), max(applied, 1e-3 * typical_stress(body)))

    def strength(self, scale: Array, stress: Array, cohesion: Array) -> Array:
        return np.abs(cohesion) + norm(stress) + 1e-2 * scale

    def structure(self, scale: Array, applied: float) -> float:
        return float(scale.max())

    def flow(self, balance: Balance) -> dict[str, float]:
        return balance.summed_errors()

    def capacity(self, body: Body) -> float:
        return typical_strength(body)


STRICT, LOOSE = Standard(), LooseStandard()
