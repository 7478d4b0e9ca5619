"""The quantities that are shown of a stress field: its components, principal values and utilisation."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from fela.base.arrays import Array, turned
from fela.domain.body.body import Body
from fela.domain.body.evidence import Stresses
from fela.domain.body.loading import Loading
from fela.domain.body.measure import Measure
from fela.domain.elements import bernstein
from fela.problem.criteria import Criterion
from fela.problem.criteria.mohr_coulomb import mohr_circle
from fela.problem.criteria.solid import COMPONENT
from fela.results.views.field_view import FieldView, Values, evaluate, interpolate

COMPONENTS = "xx", "yy", "xy", "zz", "yz", "xz"
# To this power, ground at 0.75 of its strength counts a hundredth as much as ground at yield.
_SEVERITY_POWER = 16


def stress_quantities(name: str, stress: Array) -> Values:
    """A stress's components, and its principal values and directions. `max` is the most tensile.

    In a section, they are the two in its plane.
    """
    found = {
        f"{name}_{part}": each for part, each in zip(COMPONENTS, np.moveaxis(stress, -1, 0), strict=False)
    }
    if len(found) == len(COMPONENTS):
        values, directions = np.linalg.eigh(stress[..., COMPONENT])
        for index, rank in ((2, "max"), (1, "mid"), (0, "min")):
            found[f"{name}_{rank}"] = values[..., index]
            found[f"{name}_{rank}_direction"] = directions[..., index]
        return found
    centre, radius = mohr_circle(stress)
    angle = np.arctan2(2 * stress[..., 2], stress[..., 0] - stress[..., 1]) / 2
    direction = np.stack([np.cos(angle), np.sin(angle)], axis=-1)
    return found | {
        f"{name}_max": centre + radius,
        f"{name}_min": centre - radius,
        f"{name}_max_direction": direction,
        f"{name}_min_direction": turned(direction),
    }


@dataclass(frozen=True, eq=False)
class StressState:
    """A total stress, with the strength that it is judged by. `cohesion` and `pore` are [element, corner]."""

    stresses: Stresses
    criteria: tuple[Criterion, ...]
    material: Array
    cohesion: Array
    pore: Array
    measure: Measure | None = None

    @classmethod
    def of(cls, body: Body, loading: Loading, stresses: Stresses) -> Self:
        """The state of a body in which these stresses carry a loading."""
        return cls(stresses, body.criteria, body.material, body.cohesion, loading.pore, body.measure)

    def view(self, caption: str) -> FieldView:
        """This state as a field to show."""
        degree = self.stresses.degree
        divisions = 1 if degree == 1 else degree + 1
        return FieldView(caption, self.stresses.mesh, self.material, divisions, self.sample)

    def sample(self, elements: Array, barycentric: Array) -> Values:
        """The stress, the pore pressure, and the utilisation: the share of the strength that is in use."""
        stress = evaluate(self.stresses.stress, elements, barycentric, self.measure)
        pore, cohesion = (interpolate(each, elements, barycentric) for each in (self.pore, self.cohesion))
        effective = stress + pore[..., None] * self.stresses.stress_layout.unit_tension
        utilisation = np.zeros_like(pore)
        for index, criterion in enumerate(self.criteria):
            chosen = np.broadcast_to(self.material[elements] == index, pore.shape)
            utilisation[chosen] = criterion.utilisation(effective[chosen], cohesion[chosen])
        return stress_quantities("stress", stress) | {"utilisation": utilisation, "pore_pressure": pore}

    def severity(self) -> float:
        """A mean of the utilisation in which ground near yield counts most."""
        mesh = self.stresses.mesh
        utilisation = self.sample(np.arange(len(mesh)), bernstein.centroids(0, mesh.simplex))["utilisation"]
        return float(np.average(utilisation**_SEVERITY_POWER, weights=mesh.volumes))
