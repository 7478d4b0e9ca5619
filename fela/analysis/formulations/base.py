"""What the two bounds have in common, which is all that a structure needs of either."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from fela.base.arrays import Array
from fela.conic.assembly import Assembly
from fela.domain.body.body import Body
from fela.domain.body.loading import Loading


@dataclass(frozen=True)
class Moving:
    """`read` gives a structure's motion from the rows' multipliers. `hinges` are its moments' columns."""

    read: Callable[[Array], Array]
    hinges: Array | None = None


class Formulation(ABC):
    """Rows for a field of some degree on a body, with a right side for each of the `loadings`."""

    def __init__(self, body: Body, degree: int, loadings: Sequence[Loading]) -> None:
        self.body, self.degree, self.loadings = body, degree, loadings
        self.assembly = Assembly(len(loadings), body.stress_components)
        # The rows [joint, (x, y, spin)] of each structure that a reinforcement's head could be on.
        self.nodes: dict[str, Array] = {}

    def unstressed(self, sides: Array) -> Array:
        """[side, control]: whether the traction there is known to be zero."""
        return np.zeros((len(sides), self.degree + 1), dtype=bool)

    @abstractmethod
    def applied(self, sides: Array) -> list[Array]:
        """[side, control, direction]: what each loading puts on the field's controls along these sides."""
