"""Shakedown analysis: Melan's and Koiter's multipliers, between first yield and collapse at a load vertex."""

from collections.abc import Container, Mapping, Sequence
from dataclasses import replace

import numpy as np

from fela.domain.body.body import Body
from fela.domain.body.elastic import Response, cycled, solved_compliances, starts
from fela.domain.body.evidence import Stresses
from fela.domain.geometry.endless import far_share
from fela.domain.ground import Ground
from fela.problem.model import Problem
from fela.proof.check.bounds import MARGIN, Verdict
from fela.proof.check.elasticity import differences
from fela.proof.check.koiter import allowance, koiter_multiplier
from fela.proof.claims import (
    ALLOWANCE,
    ALTERNATING,
    CYCLIC,
    ELASTIC,
    ERROR,
    KOITER,
    LOWER,
    OPTIMUM,
    RATCHET,
    RATCHETING,
    SHAKEDOWN,
    STANDS,
    UNLIMITED,
    UPPER,
    Claim,
    Claims,
)
from fela.proof.kinds.elastic import ElasticRules, has_that_error, holds_in_every_cycle
from fela.proof.kinds.limit import FIXED_LOADS, MULTIPLIED_LOAD
from fela.proof.kinds.rules import Check, LaidClaim, keeps_within_yield
from fela.proof.numbers import RUNNING, Bracket, Quantities, Values, bracket

# Two limits on one mesh are taken as equal within this share, which is the loosest that they are solved to.
_EQUAL = 1e-3


def distinct_vertices(problem: Problem) -> list[int]:
    """The load vertices whose forces aren't zero, or a fraction of another's."""
    vertices = problem.load_vertices() * ~problem.heated
    sizes = np.abs(vertices).max(axis=1)
    order = np.argsort(-sizes)[: np.count_nonzero(sizes)]
    first = np.unique((vertices[order] / sizes[order, None]).round(12) + 0.0, axis=0, return_index=True)[1]
    return sorted(order[first].tolist())


def may_fail_far_away(problem: Problem, claimed: Container[Claim]) -> bool:
    """Melan's field leans on its box, so it takes a limit analysis to show that endless ground stands."""
    carried = (STANDS, *(LOWER.at(each) for each in distinct_vertices(problem)))
    return bool(problem.endless) and not any(each in claimed for each in carried)


def _holds_at_its_vertex(laid: LaidClaim) -> Verdict:
    """A limit analysis's check, with the loads at the claim's vertex as the multiplied load."""
    load = laid.body.combined(laid.problem.load_vertices()[laid.claim.vertex])
    return MULTIPLIED_LOAD[laid.claim.sort](replace(laid, body=replace(laid.body, multiplied=load)))


def _cannot_shake_down(laid: LaidClaim) -> Verdict:
    """Koiter's theorem, for the elastic stress on which Melan's multiplier rests."""
    body, value = cycled(laid.problem, laid.proof.ground, laid.body), laid.evidence.value
    fixed, *loads, _ = laid.proof.claims[SHAKEDOWN].stresses
    response = Response(fixed, tuple(loads))
    least, verdict = koiter_multiplier(body, response, laid.problem.load_vertices(), laid.mechanism)
    same_mesh = np.array_equal(fixed.mesh.corners, body.mesh.corners)
    beyond = least <= value + MARGIN / 10 * abs(value)
    return verdict & Verdict.unless(same_mesh and beyond, "the work balance doesn't support it")


def allowance_of(problem: Problem, ground: Ground, body: Body, claims: Claims) -> float:
    """The share by which the elastic stress's error may have moved the limit, on a `cycled` body.

    That error is taken as the difference between the two elastic solutions.
    """
    (fixed, *loads, _), mechanism = claims[SHAKEDOWN].stresses, claims[KOITER].mechanism
    assert mechanism
    locked, compliance = starts(problem, ground, body)[1:], solved_compliances(problem, body)
    apart = differences(body, loads, locked, claims[ERROR].displacements, compliance)
    errors = [Stresses(body.mesh, each) for each in apart]
    responses = Response(fixed, tuple(loads)), Response(errors[0] * 0, tuple(errors))
    return allowance(body, *responses, problem.load_vertices(), mechanism) + far_share(problem)


def _allows_that_much(laid: LaidClaim) -> Verdict:
    body = cycled(laid.problem, laid.proof.ground, laid.body)
    found = allowance_of(laid.problem, laid.proof.ground, body, laid.proof.claims)
    return Verdict.unless(bool(np.isclose(found, laid.evidence.value, 1e-6, 1e-9)), "the fields give another")


class ShakedownRules(ElasticRules):
    """Its number is Melan's multiplier for the computed elastic stress."""

    def checks(self) -> Mapping[Claim, Check]:
        vertices = distinct_vertices(self.problem)
        return {
            **dict.fromkeys(CYCLIC, holds_in_every_cycle),
            ERROR: has_that_error,
            KOITER: _cannot_shake_down,
            ALLOWANCE: _allows_that_much,
            # No number rests on it.
            RATCHET: lambda laid: Verdict(),
            **FIXED_LOADS,
            **{claim.at(vertex): _holds_at_its_vertex for claim in MULTIPLIED_LOAD for vertex in vertices},
        }

    def quantities(self, values: Values, stopped: str) -> Quantities:
        found, limit = super().quantities(values, stopped), values.get(RATCHETING)
        # The ground at the corners bears only the mean load, which may take that limit past collapse.
        if limit and found.collapse and found.collapse.upper is not None and self.problem.analysis.bounding:
            limit = min(limit, found.collapse.upper)
        found = replace(found, ratcheting_limit=limit)
        # The mode follows from the other limits, which are found last.
        return replace(found, mode=None) if stopped == RUNNING else found

    def _limits(self, values: Values, status: str) -> Quantities:
        problem, vertices = self.problem, distinct_vertices(self.problem)
        finite = [vertex for vertex in vertices if not (STANDS in values and UNLIMITED.at(vertex) in values)]
        if SHAKEDOWN not in values:
            return Quantities(status="not_proved" if finite or not vertices else "never_collapses")
        collapse = _first_collapse(values, finite) if finite and not problem.rolling else None
        # The elastic stress is approximate, and that can put the estimates out of their true order.
        elastic, alternating = values.get(ELASTIC), values.get(ALTERNATING)
        value = max(values[SHAKEDOWN], elastic or 0)
        if collapse and collapse.upper is not None and problem.analysis.bounding:
            value, elastic = min(value, collapse.upper), elastic and min(elastic, collapse.upper)
        mode = "collapse" if self._reaches_collapse(value, values, finite) else "ratcheting"
        if alternating is not None and value >= (1 - _EQUAL) * alternating:
            mode, alternating = "alternating", max(alternating, value)
        return Quantities(
            status=status,
            value=value,
            elastic_limit=elastic,
            alternating_limit=alternating,
            collapse=collapse,
            mode=mode,
            shakedown=None if problem.rolling and KOITER not in values else self._melan_and_koiter(values),
        )

    def _reaches_collapse(self, value: float, values: Values, vertices: list[int]) -> bool:
        static = [values.get(LOWER.at(each), values.get(OPTIMUM.at(each), np.inf)) for each in vertices]
        # On different meshes, each limit is only known to within the gap.
        doubt = max(self.problem.analysis.gap, _EQUAL) if self.problem.analysis.refine else _EQUAL
        return value >= (1 - doubt) * min(static, default=np.inf)

    def _melan_and_koiter(self, values: Values) -> Bracket:
        safe = keeps_within_yield(self.problem) and not may_fail_far_away(self.problem, values)
        ends = {LOWER: SHAKEDOWN, UPPER: KOITER} if safe else {UPPER: KOITER}
        wider = 1 + values.get(ALLOWANCE, 0.0)
        return bracket({end: values[it] * wider**end.side for end, it in ends.items() if it in values})

    def _is_accurate(self, found: Quantities, estimates: Sequence[float]) -> bool:
        if len(self.problem.load_vertices()) > 1:
            return super()._is_accurate(found, estimates)
        # A load that never varies shakes down right up to collapse, whatever the elastic stress.
        analysis, collapse = self.problem.analysis, found.collapse and found.collapse.lower
        return not (collapse and analysis.bounding) or (found.value or 0) >= collapse * (1 - 2 * analysis.gap)


def _first_collapse(values: Values, vertices: list[int]) -> Bracket:
    """The bounds on collapse at the worst of these vertices. The lower one needs a bound at every one."""
    ends = [bracket(values, vertex) for vertex in vertices]
    lowers = [each.lower for each in ends if each.lower is not None]
    uppers = [each.upper for each in ends if each.upper is not None]
    return Bracket(min(lowers) if len(lowers) == len(ends) else None, min(uppers, default=None))
