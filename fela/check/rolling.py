"""Checks under a rolling load. Yield is tested at the samples of depth and position, not between them."""

import numpy as np

from fela.arrays import Array, largest, norm
from fela.body.fields import Evidence
from fela.body.track import Track
from fela.check.bounds import Verdict
from fela.check.stresses import FLOOR


def overstress(track: Track, multiplier: float, residual: Array) -> float:
    """The worst relative excess over yield as the load passes, with a residual stress at each sample."""
    stress = (track.steady + residual + track.pore[:, None] * [1, 1, 0])[:, None] + multiplier * track.passing
    floor = FLOOR * max(multiplier * largest(track.passing), track.body.typical_stress())
    worst = [0.0]
    for index, criterion in enumerate(track.body.criteria):
        mine = track.material == index
        cohesion = track.cohesion[mine, None]
        worst.append(
            (criterion.excess(stress[mine], cohesion) / (cohesion + norm(stress[mine]) + floor)).max()
        )
    return float(np.max(worst))


def prove(track: Track, name: str, evidence: Evidence, exact: bool) -> Verdict:
    """The evidence's last field is the residual stress, which is zero for the elastic limit."""
    field = evidence.stresses[-1].stress * (name != "elastic")
    residual = track.sampled(field)
    unbalanced = field - track.spread(residual * [1, 0, 0])
    violations = (
        {} if name == "alternating" else {"equilibrium": largest(unbalanced) / track.body.typical_stress()}
    )
    if evidence.value > 0 if name in ("elastic", "residual") else exact:
        violations["yield"] = overstress(track, evidence.value, residual)
    return Verdict(violations)
