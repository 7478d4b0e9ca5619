"""The quantities that are shown of a stress field."""

from dataclasses import dataclass

import numpy as np

from fela.base.arrays import Array, turned
from fela.domain.body.body import Body
from fela.domain.body.evidence import Stresses
from fela.domain.body.loading import Loading
from fela.domain.body.measure import Planar
from fela.domain.elements.tensors import unit_tension
from fela.problem.criteria import Criterion
from fela.problem.criteria.mohr_coulomb import mohr_circle
from fela.results.views.field import Values, evaluate

PARTS = "xx", "yy", "xy", "zz"


def components(name: str, stress: Array) -> Values:
    return {f"{name}_{part}": stress[..., index] for index, part in enumerate(PARTS[: stress.shape[-1]])}


def principal(name: str, stress: Array) -> Values:
    """The in-plane principal values and their unit vectors. `max` is the more tensile."""
    centre, radius = mohr_circle(stress)
    angle = np.arctan2(2 * stress[..., 2], stress[..., 0] - stress[..., 1]) / 2
    direction = np.stack([np.cos(angle), np.sin(angle)], axis=-1)
    return {
        f"{name}_max": centre + radius,
        f"{name}_min": centre - radius,
        f"{name}_max_direction": direction,
        f"{name}_min_direction": turned(direction),
    }


@dataclass(frozen=True, eq=False)
class State:
    """A total stress, with the strength that it is judged by. `cohesion` and `pore` are [element, corner]."""

    stresses: Stresses
    criteria: tuple[Criterion, ...]
    material: Array
    cohesion: Array
    pore: Array
    measure: Planar | None = None

    @classmethod
    def of(cls, body: Body, loading: Loading, stresses: Stresses) -> "State":
        return cls(stresses, body.criteria, body.material, body.cohesion, loading.pore, body.measure)

    def sample(self, elements: Array, places: Array) -> Values:
        stress = evaluate(self.stresses.stress, elements, places, self.measure)
        pore, cohesion = ((each[elements] * places).sum(axis=-1) for each in (self.pore, self.cohesion))
        effective, utilisation = (
            stress + pore[..., None] * unit_tension(stress.shape[-1]),
            np.zeros_like(pore),
        )
        for index, criterion in enumerate(self.criteria):
            mine = np.broadcast_to(self.material[elements] == index, pore.shape)
            utilisation[mine] = criterion.utilisation(effective[mine], cohesion[mine])
        return (
            components("stress", stress)
            | principal("stress", stress)
            | {"utilisation": utilisation, "pore_pressure": pore}
        )

    def severity(self) -> float:
        """A mean of the utilisation in which ground near yield counts most."""
        mesh = self.stresses.mesh
        found = self.sample(np.arange(len(mesh)), np.full((1, 3), 1 / 3))["utilisation"]
        return float(np.average(found**16, weights=mesh.areas))
