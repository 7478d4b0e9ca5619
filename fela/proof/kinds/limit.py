"""Limit analysis: the static and kinematic theorems bound the multiplier at collapse."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from fela.problem.model import Problem
from fela.proof.check import bounds
from fela.proof.check.bounds import Verdict
from fela.proof.claims import CARRIED, FALLS, LOWER, NO_CAPACITY, OPTIMUM, STANDS, UNLIMITED, UPPER, Claim
from fela.proof.kinds.rules import Check, LaidClaim, Rules, keeps_within_yield, status_after
from fela.proof.numbers import Quantities, Values, bracket, relative_gap


def stands(laid: LaidClaim) -> Verdict:
    return bounds.carries(laid.body, 0.0, laid.stresses, laid.standard)


def falls(laid: LaidClaim) -> Verdict:
    return bounds.falls(laid.body, laid.mechanism, laid.standard)


def _carries(laid: LaidClaim) -> Verdict:
    strong = laid.claim.sort == OPTIMUM and not keeps_within_yield(laid.problem)
    return bounds.carries(laid.body, laid.evidence.value, laid.stresses, laid.standard, strong)


def _collapses(laid: LaidClaim) -> Verdict:
    return bounds.collapses(laid.body, laid.evidence.value, laid.mechanism, laid.standard)


def _has_no_capacity(laid: LaidClaim) -> Verdict:
    multiplier, verdict = bounds.collapse_multiplier(laid.body, laid.mechanism, laid.standard)
    negligible = bounds.negligible(laid.body, multiplier, laid.standard)
    return verdict & Verdict.unless(negligible, "it leaves some capacity")


def _has_no_limit(laid: LaidClaim) -> Verdict:
    return bounds.carries_without_limit(laid.body, laid.stresses, laid.standard)


# The claims about the fixed loads alone, and those about the multiplied load.
FIXED_LOADS: dict[Claim, Check] = {STANDS: stands, FALLS: falls}
MULTIPLIED_LOAD: dict[Claim, Check] = {
    LOWER: _carries,
    OPTIMUM: _carries,
    UPPER: _collapses,
    NO_CAPACITY: _has_no_capacity,
    UNLIMITED: _has_no_limit,
}


class LimitRules(Rules):
    """Its number is the multiplier at collapse."""

    def checks(self) -> Mapping[Claim, Check]:
        return FIXED_LOADS | MULTIPLIED_LOAD | {CARRIED: _carries}

    def quantities(self, values: Values, stopped: str) -> Quantities:
        if STANDS in values and UNLIMITED in values:
            return Quantities(status="never_collapses")
        return bracketed(self.problem, values, stopped)


def bracketed(problem: Problem, values: Values, stopped: str) -> Quantities:
    """The numbers of a result that is a lower and an upper bound, or whichever of them was proved."""
    if not {LOWER, UPPER, OPTIMUM} & values.keys():
        return Quantities(status="not_proved")
    ends = bracket(values)
    found = Quantities(status="gap_not_reached", lower=ends.lower, upper=ends.upper)
    if ends.lower is not None and ends.upper is not None:
        gap = relative_gap(ends.lower, ends.upper)
        status = "converged" if gap <= problem.analysis.gap else found.status
        found = replace(
            found, status=status, gap=gap if np.isfinite(gap) else None, value=(ends.lower + ends.upper) / 2
        )
    elif not problem.analysis.bounding:
        found = replace(found, status=status_after(stopped), value=values.get(OPTIMUM, values.get(LOWER)))
    if problem.associated:
        return found
    # The bounds are those of Davis's stand-in, which only estimates the real ground.
    return Quantities(status=found.status, value=found.value)
