"""Koiter's theorem: a cycle of plastic flow on which the loads do more work than it dissipates.

The flow at each load vertex need not be compatible, but their sum is that of a velocity field. No residual
stress does work on that, so none can keep the elastic stress within yield beyond this multiplier.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fela.base.arrays import Array
from fela.domain.body.body import Body
from fela.domain.body.elastic import Response
from fela.domain.body.evidence import Mechanism, Stresses
from fela.domain.body.scales import intensity
from fela.proof.check.bounds import NO_WORK, Verdict
from fela.proof.check.mechanisms import Balance
from fela.proof.check.standards import STRICT
from fela.proof.check.stresses import tractions
from fela.proof.check.structures.cycles import cycle_of, plastic_rates
from fela.proof.check.swings import Swing, swings


def _cyclic_work(balance: Balance, varying: Sequence[Stresses]) -> float:
    """The work of each vertex's elastic stress beyond the mean, on that vertex's flow."""
    work, measure, simplex = 0.0, balance.body.measure, balance.body.mesh.simplex
    for zone in balance.zones:
        for flows, stresses in zip(zone.flows, varying, strict=True):
            count = flows.shape[1]
            if zone.sides is None:
                means = measure.means(simplex.degree_of(count), stresses.degree) @ stresses.stress
            else:
                local = (tractions(stresses) @ stresses.mesh.frames.mT)[zone.sides]
                local[..., 1:] *= 1 / zone.roughness if zone.roughness else 0
                means = measure.means(simplex.facet.degree_of(count), stresses.degree, zone.sides) @ local
            work += float(np.vdot(means, flows))
    return work


def allowance(
    body: Body, response: Response, errors: Response, vertices: Array, mechanism: Mechanism
) -> float:
    """The share by which Koiter's multiplier would move, if the elastic stress changed by its `errors`.

    The true error is in equilibrium with no load, so it does no work on the cycle's sum. Each vertex's error
    may therefore be measured from any one's, and the least work is the nearest to its own.
    """
    balance = Balance(replace(body, multiplied=body.combined(vertices.mean(axis=0))), mechanism)
    flows, changes = balance.interior.flows, [errors.combined(factors) for factors in vertices]
    means = body.measure.means(body.mesh.simplex.degree_of(flows.shape[2]), changes[0].degree)
    stresses = np.array([means @ each.stress for each in changes])
    # [stress's vertex, flow's vertex]
    works = np.einsum("ieck,jeck->ij", stresses, flows[..., : stresses.shape[-1]])
    moved = np.abs(np.trace(works) - works.sum(axis=1)).min()
    return float(moved / _work(balance, swings(body, response, vertices))[0])


def _work(balance: Balance, varying: Sequence[Swing]) -> tuple[float, float]:
    """The work of the multiplied loads in a cycle, and what it dissipates."""
    body, mechanism = balance.body, balance.mechanism
    work, dissipation = balance.power(body.multiplied) + _cyclic_work(balance, varying), balance.dissipation
    for member, reversals in zip(body.members, mechanism.parts[2:], strict=True):
        values = mechanism.motions[body.place_of(member.key)]
        rates = plastic_rates(member, values, mechanism.degree, balance.motions)
        forces = [each.members[member.key].on_rates(mechanism.degree) for each in varying]
        done, spent = cycle_of(member, mechanism.degree, rates, reversals, forces)
        work, dissipation = work + done, dissipation + spent
    return work, dissipation


def koiter_multiplier(
    body: Body, response: Response, vertices: Array, mechanism: Mechanism
) -> tuple[float, Verdict]:
    """The mean elastic stress is in equilibrium with the mean load, so the load's work stands for its own."""
    mean = vertices.mean(axis=0)
    body = replace(body, multiplied=body.combined(mean))
    varying, balance = swings(body, response, vertices), Balance(body, mechanism)
    verdict = Verdict.of(STRICT.flow(balance), STRICT)
    size = max(intensity(body, body.multiplied), *(each.size for each in varying))
    work, dissipation = _work(balance, varying)
    if not work > NO_WORK * size * balance.activity:
        return np.inf, verdict & Verdict(faults=("the loads do no work on it",))
    spare = dissipation - balance.power(body.fixed)
    stress = intensity(body, body.fixed) + abs(spare / work) * size
    return (spare + STRICT.charge * balance.violation * stress) / work, verdict
