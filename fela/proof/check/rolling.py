"""Checks under a rolling load. Yield is tested at the samples of depth and position, not between them."""

import numpy as np

from fela.base.arrays import Array, largest, norm
from fela.domain.body.evidence import Evidence
from fela.domain.body.scales import typical_stress
from fela.domain.body.track import Track
from fela.problem.criteria.spatial import widest_circle
from fela.proof.check.bounds import Verdict
from fela.proof.check.cycles import FURTHEST, just_beyond
from fela.proof.check.standards import STRICT, Standard
from fela.proof.claims import ALTERNATING, ELASTIC, RESIDUAL, SHAKEDOWN, Claim


def guess(track: Track) -> float:
    """A multiplier of the size of that at first yield."""
    return typical_stress(track.body) / largest(track.passing)


def overstress(track: Track, multiplier: float, residual: Array, standard: Standard = STRICT) -> float:
    """The worst relative excess over yield as the load passes, with a residual stress at each sample."""
    stress = (track.effective + residual)[:, None] + multiplier * track.passing
    applied = max(multiplier * largest(track.passing), typical_stress(track.body))
    local = (widest_circle(stress)[1] + 1e-2 * norm(stress)).max(axis=1, keepdims=True) + 1e-5 * applied
    cohesion = np.broadcast_to(track.cohesion[:, None], stress.shape[:2])
    scale = standard.strength(local if standard.local else np.array(applied), stress, cohesion)
    worst = [0.0]
    for index, criterion in enumerate(track.body.criteria):
        mine = track.material == index
        worst.append((criterion.excess(stress[mine], cohesion[mine]) / scale[mine]).max())
    return float(np.max(worst))


def elastic(track: Track, multiplier: float) -> bool:
    return overstress(track, multiplier, 0 * track.steady) <= STRICT.tolerance / 2


def prove(
    track: Track, claim: Claim, evidence: Evidence, exact: bool, standard: Standard = STRICT
) -> Verdict:
    """The evidence's last field is the residual stress, which is zero for the elastic limit."""
    value, field = evidence.value, evidence.stresses[-1].stress * (claim != ELASTIC)
    residual = track.sampled(field)
    verdict = Verdict.unless(
        value >= 0 and claim in (ELASTIC, SHAKEDOWN, RESIDUAL, ALTERNATING),
        "a rolling load has no such limit",
    )
    if claim == ELASTIC and standard.sharp:
        beyond = just_beyond(value, guess(track))
        first = beyond > FURTHEST * guess(track) or not elastic(track, beyond)
        verdict &= Verdict.unless(first, "nothing yields just beyond it")
    unbalanced = largest(field - track.spread(residual * track.horizontal)) / typical_stress(track.body)
    violations = {} if claim == ALTERNATING else {"equilibrium": unbalanced}
    if value > 0 if claim in (ELASTIC, RESIDUAL) else exact:
        violations["yield"] = overstress(track, value, residual, standard)
    return verdict & Verdict.of(violations, standard)
