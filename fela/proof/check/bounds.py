"""What a stress field or a mechanism proves. Each function gives a verdict and never raises."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from fela.base.arrays import Array
from fela.domain.body.body import Body
from fela.domain.body.evidence import Mechanism, Stresses
from fela.domain.body.loading import Loading
from fela.domain.body.scales import intensity, net_intensity, typical_stress
from fela.proof.check.beyond import carried_on
from fela.proof.check.mechanisms import Balance
from fela.proof.check.standards import STRICT, Standard, State
from fela.proof.check.stresses import imbalance, overstress

# Each bound is moved outwards by this share of itself, which is far more than rounding can be worth.
MARGIN = 1e-6
# Loads do no work if their power is under this share of their intensity times the activity.
NO_WORK = 1e-12
_UNBALANCED = "the work balance doesn't support it"


@dataclass(frozen=True)
class Verdict:
    """A verdict holds relative violations by name, and whatever else is wrong. It is true if nothing is."""

    violations: dict[str, float] = field(default_factory=dict)
    faults: tuple[str, ...] = ()

    @classmethod
    def of(cls, violations: dict[str, float], standard: Standard) -> "Verdict":
        faults = (
            f"{name.replace('_', ' ')} is out by {value:.1e}"
            for name, value in violations.items()
            if not value <= standard.tolerance
        )
        return cls(violations, tuple(faults))

    @classmethod
    def unless(cls, holds: bool, fault: str) -> "Verdict":
        return cls(faults=() if holds else (fault,))

    def __bool__(self) -> bool:
        return not self.faults

    def __and__(self, other: "Verdict") -> "Verdict":
        names = self.violations | other.violations
        worst = {
            name: float(np.maximum(self.violations.get(name, 0), other.violations.get(name, 0)))
            for name in names
        }
        return Verdict(worst, tuple(dict.fromkeys(self.faults + other.faults)))

    def __str__(self) -> str:
        return "; ".join(self.faults) or "it holds"


def stake(body: Body, loadings: Sequence[Loading]) -> float:
    """The stress that an error must be small beside: what the loads apply besides an even pressure."""
    return max(typical_stress(body), *(net_intensity(body, each) for each in loadings))


def balances(body: Body, states: Sequence[State], scale: Array, standard: Standard) -> Verdict:
    """Whether each stress field is in equilibrium with its loading."""
    worst = np.max([imbalance(body, *state, scale, standard) for state in states])
    return Verdict.of({"equilibrium": float(worst)}, standard)


def holds(
    body: Body, states: Sequence[State], scale: Array, standard: Standard, steady: Array | None = None
) -> Verdict:
    """Whether each stress field is within yield. In the `steady` elements, only their mean need be."""
    mean = np.mean([each.stress for _, each in states], axis=0)

    def in_ground(each: Stresses) -> Stresses:
        return (
            each
            if steady is None
            else replace(each, stress=np.where(steady[:, None, None], mean, each.stress))
        )

    worst = np.max([overstress(body, *it, scale, standard, in_ground(it[1])) for it in states], initial=0)
    return Verdict.of({"yield": float(worst)}, standard)


def carries(
    body: Body, multiplier: float, stresses: Stresses, standard: Standard = STRICT, strong: bool = False
) -> Verdict:
    """The static theorem: the body doesn't collapse at this multiplier. A `strong` one never yields."""
    states = [(body.at(multiplier), stresses)]
    added = multiplier * net_intensity(body, body.multiplied)
    scale = standard.scale(body, states, added if added > 0 else stake(body, [states[0][0]]))
    verdict = balances(body, states, scale, standard)
    if body.beyond:
        unbalanced, excess = carried_on(body, *states[0], scale, standard)
        beyond = Verdict.of({"equilibrium": unbalanced, "yield": 0.0 if strong else excess}, standard)
        verdict &= replace(beyond, faults=tuple(f"beyond its box, {each}" for each in beyond.faults))
    return verdict if strong else verdict & holds(body, states, scale, standard)


def receded(body: Body) -> Body:
    """The body with no cohesion, capacity or fixed load. What that carries can be added without limit."""
    structures = tuple(each.without_capacity() for each in body.structures)
    criteria = tuple(criterion.recession() for criterion in body.criteria)
    none = 0 * body.cohesion
    return replace(
        body,
        criteria=criteria,
        cohesion=none,
        cohesion_margin=none,
        structures=structures,
        weak=tuple(replace(line, cohesion=0.0) for line in body.weak),
        fixed=body.fixed * 0,
    )


def carries_without_limit(body: Body, stresses: Stresses, standard: Standard = STRICT) -> Verdict:
    """Whether any multiple of this stress can be added, so that no multiplier makes the body collapse."""
    return carries(replace(receded(body), fixed=body.multiplied), 0.0, stresses, standard)


def _resistance(balance: Balance, loading: Loading, standard: Standard) -> float:
    """The dissipation, plus what the loading's stresses could do on the flow rule's error and on rounding."""
    return balance.dissipation + standard.charge * balance.violation * intensity(balance.body, loading)


def _unbalanced(body: Body) -> str:
    """The fault names any member that a roller holds, since a mechanism may have drawn it off that."""
    held = [each.key for each in body.structures if each.mirrored]
    return _UNBALANCED + f", with the end of {', '.join(held)} held at a line of symmetry" * bool(held)


def falls(body: Body, mechanism: Mechanism, standard: Standard = STRICT) -> Verdict:
    """The kinematic theorem: the fixed loads do more power than the mechanism dissipates."""
    balance = Balance(body, mechanism)
    noise = standard.noise * intensity(body, body.fixed) * balance.activity
    runs = balance.power(body.fixed) > _resistance(balance, body.fixed, standard) + noise
    return Verdict.of(standard.flow(balance), standard) & Verdict.unless(runs, _unbalanced(body))


def collapse_multiplier(
    body: Body, mechanism: Mechanism, standard: Standard = STRICT
) -> tuple[float, Verdict]:
    """The multiplier beyond which the mechanism runs."""
    balance = Balance(body, mechanism)
    fixed, multiplied = balance.power(body.fixed), balance.power(body.multiplied)
    verdict = Verdict.of(standard.flow(balance), standard)
    if not multiplied > NO_WORK * intensity(body, body.multiplied) * balance.activity:
        return np.inf, verdict & Verdict(faults=(_UNBALANCED,))
    loading = body.at((balance.dissipation - fixed) / multiplied)
    return (_resistance(balance, loading, standard) - fixed) / multiplied, verdict


def collapses(body: Body, multiplier: float, mechanism: Mechanism, standard: Standard) -> Verdict:
    """Whether the mechanism runs at this multiplier."""
    least, verdict = collapse_multiplier(body, mechanism, standard)
    # Another machine's rounding may differ, by much less than the margin.
    return verdict & Verdict.unless(least <= multiplier + MARGIN / 10 * abs(multiplier), _unbalanced(body))


def negligible(body: Body, multiplier: float, standard: Standard = STRICT) -> bool:
    """Whether a multiplier adds under a millionth of the least strength, and so may as well be zero."""
    strength = standard.capacity(body) or typical_stress(body)
    return multiplier * net_intensity(body, body.multiplied) <= MARGIN * strength


def outwards(value: float, direction: int) -> float:
    """A bound moved to its safe side."""
    return float(value + direction * MARGIN * abs(value))
