"""Yield and plastic flow at the sites that a rolling load passes, whatever the shape of its contact."""

import numpy as np

from fela.base.arrays import Array, largest, norm
from fela.domain.body.sites import Sites
from fela.problem.criteria.spatial import widest_circle
from fela.proof.check.bounds import MARGIN, NO_WORK, Verdict
from fela.proof.check.cycles import FURTHEST, just_beyond
from fela.proof.check.standards import STRICT, Standard


def overstress(
    sites: Sites, typical: float, multiplier: float, residual: Array, standard: Standard = STRICT
) -> float:
    """The worst relative excess over yield as the load passes. `typical` is the ground's usual stress."""
    stress = sites.stress(multiplier, residual)
    applied, excess = max(multiplier * largest(sites.passing), typical), sites.excess(stress)
    outside = ~(excess <= 0).all(axis=1)
    stress, excess = stress[outside], excess[outside]
    local = (widest_circle(stress)[1] + 1e-2 * norm(stress)).max(axis=1, keepdims=True) + 1e-5 * applied
    cohesion = np.broadcast_to(sites.cohesion[outside, None], excess.shape)
    scale = standard.strength(local if standard.local else np.array(applied), stress, cohesion)
    return float(np.max(excess / scale, initial=0.0))


def elastic(sites: Sites, typical: float, multiplier: float) -> bool:
    return overstress(sites, typical, multiplier, 0 * sites.steady) <= STRICT.tolerance / 2


def first_yield(every: list[Sites], typical: float, value: float, standard: Standard) -> Verdict:
    """Whether the elastic stress reaches yield at this multiplier, and passes it at none of the sites."""
    guess = typical / largest(every[0].passing)
    beyond = just_beyond(value, guess)
    first = beyond > FURTHEST * guess or not all(elastic(each, typical, beyond) for each in every)
    worst = [overstress(each, typical, value, 0 * each.steady, standard) for each in every if value > 0]
    verdict = Verdict.of({"yield": float(np.max(worst, initial=0.0))}, standard)
    return verdict & Verdict.unless(first or not standard.sharp, "nothing yields just beyond it")


def summed(sites: Sites, parts: tuple[Array, ...]) -> Array:
    """[site, strain]: what a cycle leaves. Its `parts` are (site, position) pairs, and their strains."""
    pairs, strains = parts
    if pairs.min() < 0 or strains.shape != (len(pairs), sites.steady.shape[1]):
        raise ValueError("its cycle's parts have the wrong shape")
    total = np.zeros_like(sites.steady)
    np.add.at(total, pairs[:, 0], strains)
    return total


def cycle_multiplier(
    sites: Sites, typical: float, parts: tuple[Array, ...], left: Array
) -> tuple[float, Verdict]:
    """Koiter's multiplier for a cycle, of which the strains `left` [site, strain] aren't compatible.

    Those, and any breach of the flow rule, must be rounding. Even so they are charged for, at a high stress.
    """
    (places, positions), strains = parts[0].T, parts[1]
    flow, activity = sites.flow(places, strains), float(norm(strains).sum())
    work, size = float(np.vdot(sites.passing[places, positions], strains)), largest(sites.passing)
    if not work > NO_WORK * size * activity:
        return np.inf, Verdict(faults=("the loads do no work on it",))
    errors = float(flow.violation.sum() + norm(left).sum())
    spare = float(flow.dissipation.sum() - np.vdot(sites.steady[places], strains))
    stress = max(typical, largest(sites.steady)) + abs(spare / work) * size
    verdict = Verdict.of({"flow_rule": errors / activity}, STRICT)
    return (spare + STRICT.charge * errors * stress) / work, verdict


def supports(found: tuple[float, Verdict], value: float) -> Verdict:
    """Whether a cycle's multiplier is no more than the one that is claimed."""
    least, verdict = found
    beyond = least <= value + MARGIN / 10 * abs(value)
    return verdict & Verdict.unless(beyond, "the work balance doesn't support it")
