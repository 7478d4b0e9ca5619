"""What the two bounds have in common, which is all that a structure needs of either."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fela.base.arrays import Array
from fela.conic.assembly import Assembly
from fela.domain.body.body import Body
from fela.domain.body.loading import Loading
from fela.domain.elements import bernstein
from fela.proof.check.swings import Swing


@dataclass(frozen=True)
class Moving:
    """`read` gives a structure's motion from the rows' multipliers. `hinges` are its moments' columns.

    `forces` work on a member's rates, in the order of the checker's `plastic_rates`.
    """

    read: Callable[[Array], Array]
    hinges: Array | None = None
    forces: tuple["ForceColumns", ...] = ()


class ForceColumns(NamedTuple):
    """Columns of a structure's forces, and the force that a unit of each stands for."""

    columns: Array
    scale: Array | float


class Formulation(ABC):
    """A formulation has rows for a field of some degree on a body, and a right side for each loading."""

    def __init__(
        self, body: Body, degree: int, loadings: Sequence[Loading], varying: Sequence[Swing] = ()
    ) -> None:
        """Yield is to hold with λ times each of the `varying` stresses added, if there are any."""
        self.body, self.degree, self.loadings, self.varying = body, degree, loadings, varying
        # Each load vertex has the criteria's extra unknowns.
        vertices = len(varying) or 1
        self.simplex, self.stress_layout = body.mesh.simplex, body.stress_layout
        # The number of the field's controls in each element, and on each side.
        self.per_element, self.per_side = self.simplex.count(degree), self.simplex.facet.count(degree)
        self.assembly = Assembly(len(loadings), body.stress_components + vertices * body.extra_unknowns)
        # The rows [node, (x, y, spin)] of each structure that a reinforcement's head could be on.
        self.nodes: dict[str, Array] = {}
        # A stress field's axial forces, shears, moments and links' forces in each member.
        self.sections: dict[str, tuple[ForceColumns, ForceColumns, ForceColumns, ForceColumns]] = {}

    def unstressed(self, sides: Array) -> Array:
        """[side, control]: whether the traction there is known to be zero."""
        return np.zeros((len(sides), self.per_side), dtype=bool)

    def traces(self, controls: Array) -> Array:
        """[side, control, ...] from [element, control, ...]."""
        return bernstein.traces(controls, self.simplex)

    def tractions(self, stress: Array, sides: Array, roughness: float) -> Array:
        """What a contact's points hold of a stress [side, control, component]: see `constrain`."""
        layout = self.stress_layout
        operator = layout.traction_operator(self.body.mesh.frames[sides])
        return (
            stress[..., : layout.acting]
            @ operator.mT
            * layout.traction.shear_times(roughness and 1 / roughness)
        )

    @abstractmethod
    def applied(self, sides: Array) -> list[Array]:
        """[side, control, direction]: what each loading puts on the field's controls along these sides."""
