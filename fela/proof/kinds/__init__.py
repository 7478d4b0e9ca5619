"""For each kind of analysis: the claims that it can make, the check of each, and the numbers that follow."""

from fela.problem.kinds import KindName
from fela.problem.model import Problem
from fela.proof.claims import FALLS, NO_CAPACITY, Claims
from fela.proof.kinds.elastic import ElasticRules
from fela.proof.kinds.limit import LimitRules
from fela.proof.kinds.rules import Rules
from fela.proof.kinds.safety import SafetyRules
from fela.proof.kinds.seepage import SeepageRules
from fela.proof.kinds.shakedown import ShakedownRules
from fela.proof.numbers import Quantities, values_of

RULES: dict[KindName, type[Rules]] = {
    "limit": LimitRules,
    "safety": SafetyRules,
    "shakedown": ShakedownRules,
    "elastic": ElasticRules,
    "seepage": SeepageRules,
}


def rules_of(problem: Problem) -> Rules:
    return RULES[problem.analysis.type](problem)


def quantities(problem: Problem, claims: Claims, stopped: str, has_heads: bool = True) -> Quantities:
    """A result's numbers. They come from its claims and why it `stopped`, so a check can repeat them."""
    if problem.seepage and not has_heads:
        return Quantities(status="not_proved")
    if stopped == "unsupported":
        return Quantities(status=stopped)
    if any(claim.sort in (FALLS, NO_CAPACITY) for claim in claims):
        return Quantities(status="unstable")
    return rules_of(problem).quantities(values_of(claims), stopped)
