"""Each support and footing is placed here on the sides of a solid's mesh that it covers."""

import numpy as np

from fela.base.arrays import Array, largest, norm
from fela.base.errors import InputError
from fela.domain.body.body import FIXED, FREE, ROLLER
from fela.domain.body.placing import ALONG, IN_LINE, leading
from fela.domain.body.structures import RigidFooting
from fela.domain.mesh import Mesh
from fela.domain.solid.solid import Solid
from fela.problem.model import Problem
from fela.problem.tables.loads import Footing

# Rollers that are within this angle, in radians, are parallel but for the digits that were typed.
_PARALLEL = 1e-3


class SolidPlacement:
    """This has all that lies on the boundary of one mesh, where no side holds two things.

    support     [side]: FREE, ROLLER or FIXED
    surface     [side]: whether it is on the boundary, with no support
    structures  each footing by its key, with the loads on one patch sharing one
    nodes       the number of footings, which have one node each
    """

    def __init__(self, problem: Problem, solid: Solid, mesh: Mesh) -> None:
        self.problem, self.solid, self.mesh = problem, solid, mesh
        self.support = np.full(mesh.side_count, FREE)
        for key, kind in solid.supports.items():
            sides, held = self.patch(key), {"free": FREE, "roller": ROLLER, "fixed": FIXED}[kind]
            self.support[sides] = np.maximum(self.support[sides], held)
        self.surface = (mesh.twins < 0) & (self.support == FREE)
        self.structures: dict[str, RigidFooting] = {}
        self.nodes = 0
        self._add_footings()

    def patch(self, key: str) -> Array:
        """The sides under a support or a load, which must all be on the boundary."""
        sides = np.unique(self.solid.sides_on(self.mesh, key))
        for side in sides[self.mesh.twins[sides] >= 0][:1]:
            raise InputError(f"isn't on the boundary at {self.where(side)}", key=key)
        # A dig may take all the ground that a section's own support held.
        if not len(sides) and key not in self.solid.supports:
            raise InputError("lies on no ground", key=key)
        return sides

    def where(self, side: int) -> str:
        return self.solid.where(self.mesh.side_corners[side].mean(axis=0))

    def _add_footings(self) -> None:
        taken = np.where(self.support == FREE, "", "a support").astype(object)
        shared: dict[bytes, dict[str, Footing]] = {}
        for index, load in self.problem.footings.items():
            shared.setdefault(self.patch(f"loads.{index}").tobytes(), {})[f"loads.{index}"] = load
        for loads in shared.values():
            key, load = leading(loads)
            sides = self.patch(key)
            for side in sides[taken[sides] != ""][:1]:
                raise InputError(f"lies on {taken[side]} at {self.where(side)}", key=key)
            areas, taken[sides] = self.mesh.side_areas[sides], key
            centre = areas @ self.mesh.side_corners[sides].mean(axis=1) / areas.sum()
            contact, freedom = (load.roughness, load.separation), self._freedom(loads, sides)
            footing = RigidFooting(
                key, sides, *contact, centre[None], self.nodes, float(np.sqrt(areas.sum())), freedom
            )
            self.structures |= dict.fromkeys(loads, footing)
            self.nodes += 1

    def _freedom(self, loads: dict[str, Footing], sides: Array) -> Array:
        """The motions that leave a footing its own mirror image in each roller that guides it."""
        key, footing = leading(loads)
        normals = self.guides(sides)
        if footing.guided and not len(normals):
            raise InputError("the footing doesn't touch a roller", key=f"{key}.guided")
        held = _spanning(normals[:0] if footing.guided is False else normals)
        slides = _spanning(np.vstack([held, np.eye(3)]))[len(held) :]
        # It can turn only about an axis that is square to every mirror.
        spins = np.eye(3) if not len(held) else held[: len(held) == 1]
        spins = spins if footing.rotation else spins[:0]
        for other, load in loads.items():
            for name, given, free in zip(
                ("force", "moment"), np.reshape(load.wrench, (2, 3)), (slides, spins), strict=True
            ):
                if largest(lost := given - given @ free.T @ free) > ALONG * largest(given):
                    words = ", ".join(f"{each:.4g}" for each in lost.round(12) + 0.0)
                    raise InputError(
                        f"the footing touches a roller, and so is symmetric about it, which would take "
                        f"[{words}] of this; model the whole footing, or set guided = false",
                        key=f"{other}.{name}",
                    )
        return np.vstack([np.pad(slides, ((0, 0), (0, 3))), np.pad(spins, ((0, 0), (3, 0)))])

    def guides(self, sides: Array) -> Array:
        """The normals of the rollers that touch some sides, and that don't just continue their plane."""
        mesh = self.mesh
        touching = np.isin(mesh.side_nodes, mesh.side_nodes[sides]).any(axis=1)
        normals = mesh.normals[touching & (self.support == ROLLER)]
        return normals[np.abs(normals @ mesh.normals[sides].T).min(axis=1) < IN_LINE]


def _spanning(vectors: Array) -> Array:
    """Orthonormal rows that span some unit vectors, taken from them in turn, so that an axis stays one."""
    found = np.empty((0, 3))
    while len(left := np.flatnonzero(norm(vectors) > _PARALLEL)):
        row = vectors[left[0]] - vectors[left[0]] @ found.T @ found
        found = np.vstack([found, row / norm(row)])
        vectors = vectors - vectors @ found.T @ found
    return found
