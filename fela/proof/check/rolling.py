"""Checks under a rolling line contact. Yield is tested at samples of depth and position, not between them."""

import numpy as np

from fela.base.arrays import largest
from fela.domain.body.evidence import Evidence, Mechanism
from fela.domain.body.track import Track
from fela.proof.check.bounds import Verdict
from fela.proof.check.passing import cycle_multiplier, first_yield, overstress, summed, supports
from fela.proof.check.standards import STRICT, Standard
from fela.proof.claims import ALTERNATING, ELASTIC, KOITER, RESIDUAL, SHAKEDOWN, Claim

# What can be claimed under a rolling load of either shape.
CLAIMS = ELASTIC, SHAKEDOWN, RESIDUAL, ALTERNATING, KOITER


def koiter_multiplier(track: Track, mechanism: Mechanism) -> tuple[float, Verdict]:
    """The cycle must leave no horizontal normal strain, and otherwise that of the slips between the rows."""
    total, velocity = summed(track.sites, mechanism.parts), mechanism.velocity.reshape(-1, 6, 2)
    # A row moves by all the slip below it. One at the surface has no ground above it to move.
    below = np.cumsum(total[::-1, [2, 1]], axis=0)[::-1][1::2, None]
    left = total * track.horizontal
    left[1::2, 1:3] = np.abs(velocity - below).max(axis=1)
    multiplier, verdict = cycle_multiplier(track.sites, track.typical, mechanism.parts, left)
    on_column = np.allclose(mechanism.mesh.corners, track.body.mesh.corners, rtol=1e-9, atol=0)
    return multiplier, verdict & Verdict.unless(on_column, "its mesh isn't the track's")


def prove(
    track: Track, claim: Claim, evidence: Evidence, exact: bool, standard: Standard = STRICT
) -> Verdict:
    """The last of the evidence's stresses is the residual one, which the elastic limit has no use for."""
    value = evidence.value
    if evidence.mechanism:
        return supports(koiter_multiplier(track, evidence.mechanism), value)
    residual = track.sampled(field := evidence.stresses[-1].stress)
    if claim == ELASTIC:
        return first_yield([track.sites], track.typical, value, standard)
    unbalanced = largest(field - track.spread(residual * track.horizontal)) / track.typical
    violations = {} if claim == ALTERNATING else {"equilibrium": unbalanced}
    if value > 0 if claim == RESIDUAL else exact:
        violations["yield"] = overstress(track.sites, track.typical, value, residual, standard)
    return Verdict.of(violations, standard)
