"""The factor of safety: with its strength divided by a bound, the ground stands or falls."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from fela.proof.check.audit import audit_reduced
from fela.proof.check.bare_slips import bare_slips
from fela.proof.check.bounds import MARGIN, Verdict
from fela.proof.claims import BARE, LARGEST_FACTOR, LOWER, SMALLEST_FACTOR, UPPER, Claim
from fela.proof.kinds.limit import bracketed, falls, stands
from fela.proof.kinds.rules import Check, LaidClaim, Rules
from fela.proof.numbers import Quantities, Values, bracket

_OUT_OF_RANGE = Verdict(faults=("its factor is outside the range that is searched",))


def _when_reduced(check: Check, laid: LaidClaim) -> Verdict:
    """A check of the body with its strength divided by the claim's factor."""
    if not SMALLEST_FACTOR <= (factor := laid.evidence.value) <= LARGEST_FACTOR:
        return _OUT_OF_RANGE
    reduced = laid.body.reduced(factor)
    audited = Verdict(faults=tuple(audit_reduced(laid.body, reduced, factor)))
    return audited & check(replace(laid, body=reduced))


def _slips_bare(laid: LaidClaim) -> Verdict:
    if not SMALLEST_FACTOR <= (factor := laid.evidence.value) <= LARGEST_FACTOR:
        return _OUT_OF_RANGE
    least = bare_slips(laid.body).factors.min(initial=np.inf)
    return Verdict.unless(least <= factor * (1 + MARGIN / 10), "no bare ground is that weak")


class SafetyRules(Rules):
    """Its number is the factor on c and tan φ at collapse. At an end of the range, that is an outcome."""

    def checks(self) -> Mapping[Claim, Check]:
        return {
            LOWER: partial(_when_reduced, stands),
            UPPER: partial(_when_reduced, falls),
            BARE: _slips_bare,
        }

    def quantities(self, values: Values, stopped: str) -> Quantities:
        if values.get(LOWER) == LARGEST_FACTOR:
            return Quantities(status="never_collapses", lower=bracket(values).lower)
        if SMALLEST_FACTOR in (values.get(UPPER), values.get(BARE)):
            return Quantities(status="unstable", upper=bracket(values).upper)
        return bracketed(self.problem, values, stopped)
