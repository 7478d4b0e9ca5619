"""What a stress field or a mechanism proves. Each function gives a verdict and never raises."""

from dataclasses import dataclass, field, replace

import numpy as np

from fela.body.body import Body
from fela.body.fields import Mechanism, Stresses
from fela.body.loading import Loading
from fela.body.structures import Beam
from fela.check.mechanisms import Balance
from fela.check.stresses import imbalance, overstress

TOLERANCE = 1e-6


@dataclass(frozen=True)
class Verdict:
    """Relative violations by name, and whether the work balance supports the claim."""

    violations: dict[str, float] = field(default_factory=dict)
    balanced: bool = True

    def __bool__(self) -> bool:
        return bool(self.balanced) and all(value <= TOLERANCE for value in self.violations.values())

    def __and__(self, other: "Verdict") -> "Verdict":
        names = self.violations | other.violations
        worst = {
            name: float(np.maximum(self.violations.get(name, 0), other.violations.get(name, 0)))
            for name in names
        }
        return Verdict(worst, self.balanced and other.balanced)

    def __str__(self) -> str:
        faults = [
            f"{name.replace('_', ' ')} is out by {value:.1e}"
            for name, value in self.violations.items()
            if not value <= TOLERANCE
        ]
        return "; ".join(faults + ["the work balance doesn't support it"] * (not self.balanced)) or "it holds"


def applied_stress(body: Body, loading: Loading) -> float:
    """What violations are measured against. It never depends on the field that is being checked."""
    return max(body.intensity(loading), body.intensity(body.fixed), 1e-3 * body.typical_stress())


def balances(body: Body, loading: Loading, stresses: Stresses, scale: float | None = None) -> Verdict:
    return Verdict(
        {"equilibrium": imbalance(body, loading, stresses, scale or applied_stress(body, loading))}
    )


def holds(body: Body, loading: Loading, stresses: Stresses, scale: float | None = None) -> Verdict:
    excess = overstress(body, loading, stresses, scale or applied_stress(body, loading))
    return Verdict({"yield": float(np.maximum(excess.max(), 0))})


def carries(body: Body, loading: Loading, stresses: Stresses) -> Verdict:
    """The static theorem: the body doesn't collapse under this loading."""
    return balances(body, loading, stresses) & holds(body, loading, stresses)


def carries_without_limit(body: Body, stresses: Stresses) -> Verdict:
    """The field carries the multiplied loads with no cohesion or capacity, so any multiple does too."""
    structures = tuple(
        structure.spent() if isinstance(structure, Beam) else structure for structure in body.structures
    )
    criteria = tuple(criterion.recession() for criterion in body.criteria)
    bare = replace(
        body, criteria=criteria, cohesion=0 * body.cohesion, structures=structures, fixed=body.multiplied
    )
    return carries(bare, body.multiplied, stresses)


def falls(body: Body, loading: Loading, mechanism: Mechanism) -> Verdict:
    """The kinematic theorem: the loading does more power than the mechanism dissipates."""
    balance = Balance(body, mechanism)
    # The second term keeps rounding from passing for power, where nothing dissipates.
    noise = 1e-10 * body.intensity(loading) * balance.activity
    return Verdict(balance.violations(), balance.power(loading) > balance.resistance(loading) + noise)


def collapse_multiplier(body: Body, mechanism: Mechanism) -> tuple[float, Verdict]:
    """The multiplier beyond which the mechanism runs."""
    balance = Balance(body, mechanism)
    fixed, multiplied = balance.power(body.fixed), balance.power(body.multiplied)
    if not multiplied > 1e-12 * body.intensity(body.multiplied) * balance.activity:
        return np.inf, Verdict(balance.violations(), balanced=False)
    loading = body.at((balance.dissipation - fixed) / multiplied)
    return (balance.resistance(loading) - fixed) / multiplied, Verdict(balance.violations())


def negligible(body: Body, multiplier: float) -> bool:
    """Whether a multiplier adds less than the tolerance to the stresses, and so may as well be zero."""
    return multiplier * body.intensity(body.multiplied) <= TOLERANCE * body.typical_stress()


def outwards(value: float, direction: int) -> float:
    """A bound moved to its safe side by the checker's tolerance."""
    return float(value + direction * TOLERANCE * abs(value))
