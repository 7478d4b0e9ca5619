"""The wedges of ground round a plane corner, or round an edge of a solid, and whether they are singular."""

from dataclasses import dataclass

import numpy as np

from fela.base.arrays import Array, turned
from fela.domain.body.body import Body
from fela.domain.elements.wedges import least_exponent
from fela.domain.meshing.corners import RE_ENTRANT

# A gentler bend is taken for part of a curve, unless something else changes there.
GENTLE = RE_ENTRANT - np.pi


@dataclass(frozen=True, eq=False)
class Wedges:
    """Wedge i is of `materials[i]`, and lies between `angles` i and i + 1.

    `grips` counts the directions in which the first side and the last can't move, beyond a footing's rigid
    motion. There are none if the wedges close all round.
    """

    angles: Array
    materials: Array
    grips: tuple[int, ...]

    @classmethod
    def between(cls, body: Body, sides: Array, angles: Array) -> "Wedges | None":
        """From each element's two `sides` there, and their `angles`, both [(first, last), element].

        It is None where two pieces of ground only touch.
        """
        mesh, (starts, ends) = body.mesh, angles
        if len(outer := np.flatnonzero(mesh.twins[sides[0]] < 0)) > 1:
            return None
        order = np.argsort((starts - starts[outer[0] if len(outer) else 0]) % (2 * np.pi))
        angles = starts[order[0]] + np.append(0, np.cumsum((ends - starts)[order] % (2 * np.pi)))
        rims = (sides[0, order[0]], sides[1, order[-1]]) if len(outer) else ()
        return cls(angles, body.material[mesh.owner(sides[0, order])], tuple(_grip(body, it) for it in rims))

    @property
    def shape(self) -> tuple[object, ...]:
        """All that matters of isotropic wedges, however they are turned and divided."""
        lasts = np.append(np.diff(self.materials) != 0, True)
        return *(self.angles[1:] - self.angles[0])[lasts].round(6), *self.materials[lasts], self.grips

    def are_singular(self, moduli: Array) -> bool:
        """Whether the stress is unbounded at their apex, given each material's `moduli` in the plane."""
        angles, wedges = self.angles, moduli[self.materials]
        changes = angles[:-1][~np.isclose(wedges, np.roll(wedges, 1, axis=0), atol=0).all(axis=(1, 2))]
        if not self.grips:
            smooth = len(changes) == 2 and abs(np.ptp(changes) - np.pi) < GENTLE
            return bool(len(changes) and not smooth and least_exponent(angles, wedges, None) < 1)
        # A roller mirrors the wedge.
        alike = self.grips[0] == self.grips[1]
        mirrored = not alike and 1 in self.grips
        if not len(changes) and (mirrored or alike) and abs((1 + mirrored) * np.ptp(angles) - np.pi) < GENTLE:
            return False
        along = np.column_stack([np.cos(angles[[0, -1]]), np.sin(angles[[0, -1]])])
        first, last = np.stack([turned(along), along], axis=1)
        return least_exponent(angles, wedges, (first[: self.grips[0]], last[: self.grips[1]])) < 1


def _grip(body: Body, side: int) -> int:
    grips = [1 + (each.roughness > 0) for each in body.structures if side in each.sides]
    return int(max(grips, default=body.support[side]))
