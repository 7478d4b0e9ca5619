"""A material's strength as it is analysed, and the partial factors that make it a design value."""

from collections.abc import Callable
from dataclasses import dataclass

from fela.base.arrays import Array
from fela.problem.criteria import Criterion
from fela.problem.tables.table import Positive, Table


class PartialFactors(Table):
    """Strengths are divided by their factors, and weights and loads are multiplied."""

    cohesion: Positive = 1.0
    """It divides the cohesion of drained ground."""
    friction: Positive = 1.0
    """It divides tan φ."""
    undrained_strength: Positive | None = None
    """It divides the strength of ground with no friction. Default: `cohesion`."""
    unit_weight: Positive = 1.0
    """It multiplies the ground's weight."""
    fixed_loads: Positive = 1.0
    """It multiplies the fixed loads."""
    variable_loads: Positive = 1.0
    """It multiplies the other loads."""
    gravity: Positive = 1.0
    """It multiplies the weight of ground and water together, with their pore pressure and seismic forces, as
    `analysis.multiply = "gravity"` does. No strength or bond follows it.
    """

    @property
    def on_undrained(self) -> float:
        return self.undrained_strength or self.cohesion

    @property
    def on_curves(self) -> float:
        """A curve has no cohesion and friction to tell apart, so the greater factor divides all of it."""
        return max(self.cohesion, self.friction)


@dataclass(frozen=True)
class Consolidation:
    """A cohesion that follows the vertical effective stress: the greatest of some branches, over `factor`.

    `branches` gives [branch, …] their values and slopes at each stress. Each is concave and never falls,
    and the first is the constant `minimum`. Ground that has had a greater stress σp has the branch
    `ratio` σ′^(1 − `exponent`) σp^`exponent`, and `first_peak` gives σp from the first stage's stress.
    """

    branches: Callable[[Array], tuple[Array, Array]]
    minimum: float
    factor: float
    ratio: float
    exponent: float
    first_peak: Callable[[Array], Array]


@dataclass(frozen=True)
class Strength:
    """A criterion with its cohesion, c(y) = cohesion + gradient × max(datum − y, 0) or a `consolidation`.

    Each unit of suction that counts adds `suction` to it.
    """

    criterion: Criterion
    cohesion: float = 0.0
    gradient: float = 0.0
    datum: float = 0.0
    consolidation: Consolidation | None = None
    suction: float = 0.0
