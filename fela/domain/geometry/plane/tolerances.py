"""These say how near two points must be to count as one, and how far any point has been moved."""

from dataclasses import dataclass, field

import numpy as np

from fela.base.arrays import Array

# Points this close, as a share of the model's extent, are taken to differ by rounding alone.
ROUNDING = 3e-5
# Points this close can't be told apart by a mesh, whatever they belong to.
RESOLUTION = 1e-7


@dataclass
class LargestMove:
    """The `furthest` that tidying and joining have moved any point, and the `place` of that point."""

    furthest: float = 0.0
    place: Array = field(default_factory=lambda: np.zeros(2))

    def record(self, points: Array, distances: Array) -> None:
        if distances.max(initial=0) > self.furthest:
            self.furthest, self.place = float(distances.max()), points[distances.argmax()]
