"""Elastic analysis: the multiplier at which the computed elastic stress first reaches yield."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from fela.domain.body.curves import curves
from fela.domain.body.elastic import compliances, cycled, solved_compliances, starts
from fela.domain.body.evidence import Stresses
from fela.domain.body.singular import near_unbounded_points
from fela.proof.check.bounds import Verdict
from fela.proof.check.cycles import Domain
from fela.proof.check.elasticity import prove_error, prove_plane_strain
from fela.proof.claims import CYCLIC, ELASTIC, ERROR, STEADIED, UNYIELDING, Claim
from fela.proof.kinds.rules import Check, LaidClaim, Rules, keeps_within_yield, status_after
from fela.proof.numbers import Quantities, Values

# An estimate may be taken from one mesh alone only if its elastic error is under this.
NEARLY_EXACT = 1e-2


def holds_in_every_cycle(laid: LaidClaim) -> Verdict:
    """Whether the elastic stress, with any residual stress, is admissible over the whole load domain."""
    problem, ground, evidence = laid.problem, laid.proof.ground, laid.evidence
    body = cycled(problem, ground, laid.body)
    curved, exact = curves(ground, body).sides, keeps_within_yield(problem)
    domain = Domain(body, problem.load_vertices(), curved, exact, laid.standard)
    steady = near_unbounded_points(problem, ground, body) if laid.claim in STEADIED else None
    verdict = domain.prove(laid.claim, evidence, steady)
    if body.stress_components > body.measure.stress_layout.components:
        loads, locked = list(evidence.stresses[1:][: len(body.loads)]), starts(problem, ground, body)[1:]
        verdict &= prove_plane_strain(loads, locked, compliances(problem, 4)[body.material])
    return verdict


def has_that_error(laid: LaidClaim) -> Verdict:
    """Whether the elastic error is as stated, and is that of the stress on which another claim rests."""
    problem, ground, claims = laid.problem, laid.proof.ground, laid.proof.claims
    body = cycled(problem, ground, laid.body)
    others = (claims[other].stresses[1 : len(problem.loads) + 1] for other in CYCLIC if other in claims)
    used = any(_are_equal(laid.evidence.stresses, loads) for loads in others)
    locked, compliance = starts(problem, ground, body)[1:], solved_compliances(problem, body)
    verdict = prove_error(body, laid.evidence, locked, compliance, problem.load_vertices())
    return verdict & Verdict.unless(used, "it isn't that of the elastic stress that was used")


def _are_equal(these: Sequence[Stresses], those: Sequence[Stresses]) -> bool:
    return all(np.array_equal(one.stress, other.stress) for one, other in zip(these, those, strict=True))


class ElasticRules(Rules):
    """Its number is the multiplier at first yield. That is no bound, as the elastic stress is approximate."""

    def checks(self) -> Mapping[Claim, Check]:
        return {ELASTIC: holds_in_every_cycle, UNYIELDING: holds_in_every_cycle, ERROR: has_that_error}

    def quantities(self, values: Values, stopped: str) -> Quantities:
        return replace(self._limits(values, status_after(stopped)), elastic_error=values.get(ERROR))

    def _limits(self, values: Values, status: str) -> Quantities:
        if ELASTIC not in values:
            return Quantities(status="never_collapses" if UNYIELDING in values else "not_proved")
        return Quantities(status=status, value=values[ELASTIC], elastic_limit=values[ELASTIC])

    def has_converged(self, found: Quantities, estimates: Sequence[float]) -> bool:
        # A rolling load has no mesh to refine, and a limit of zero is exact.
        if self.problem.rolling or not found.value:
            return True
        return found.elastic_error is not None and self._is_accurate(found, estimates)

    def _is_accurate(self, found: Quantities, estimates: Sequence[float]) -> bool:
        """Whether the last two estimates are within the gap, or the elastic stress is as good as exact."""
        last = estimates[-2:]
        steady = len(last) == 2 and abs(last[1] - last[0]) <= self.problem.analysis.gap * max(last)
        return steady or (found.elastic_error or 0) < NEARLY_EXACT
