"""How the borders of one mesh of tetrahedra cover those of another: its boundary, and its interfaces."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from fela.base.arrays import Array
from fela.base.boxes import BoxTree
from fela.base.space import longest_edges, over
from fela.domain.mesh import Mesh
from fela.domain.solid.tiling import has_volumes, is_sound


@dataclass(frozen=True, eq=False)
class Covering:
    """A covering lists the `areas` that sides of a mesh, its `own`, share with `theirs` of a reference.

    The two sides of a pair lie in one plane, face the same way, and are between the same regions.
    """

    mesh: Mesh
    reference: Mesh
    tolerance: float
    own: Array
    theirs: Array
    areas: Array

    def sides_on(self, patch: Array) -> Array:
        """Give the mesh's sides that lie on these sides of the reference."""
        return np.flatnonzero(self._shared(patch) > self.mesh.side_areas / 2)

    def is_exact(self, patches: Iterable[Array]) -> bool:
        """Say whether a sound mesh fills each region exactly once, and covers each patch with whole sides.

        The number of a region's elements that lie over a point changes only across its borders. If those
        are the reference's, each covered once, then that number is the reference's everywhere.
        """
        mesh, reference, own = self.mesh, self.reference, borders(self.mesh)
        return (
            self._covers(mesh, own, self.own, self.areas)
            and self._covers(reference, borders(reference), self.theirs, self.areas)
            and all(map(self._has_whole_sides, patches))
            and has_volumes(mesh, np.bincount(reference.region, reference.volumes), own, self.tolerance)
        )

    def _shared(self, patch: Array) -> Array:
        return np.bincount(self.own, self.areas * np.isin(self.theirs, patch), self.mesh.side_count)

    def _slack(self, mesh: Mesh, sides: Array) -> Array:
        """The area that each side gains or loses if its edges move by the tolerance."""
        return 3 * self.tolerance * longest_edges(mesh.side_corners[sides])

    def _covers(self, mesh: Mesh, sides: Array, paired: Array, areas: Array) -> bool:
        missed = mesh.side_areas - np.bincount(paired, areas, mesh.side_count)
        return bool((np.abs(missed[sides]) <= self._slack(mesh, sides)).all())

    def _has_whole_sides(self, patch: Array) -> bool:
        sides = np.flatnonzero(shared := self._shared(patch))
        astride = np.minimum(shared, self.mesh.side_areas - shared)
        return bool((astride[sides] <= self._slack(self.mesh, sides)).all())


def borders(mesh: Mesh) -> Array:
    """Give the sides that are on the boundary, or have another region across them."""
    inside, beyond = mesh.region[np.array(mesh.either_side(np.arange(mesh.side_count)))]
    return np.flatnonzero((mesh.twins < 0) | (inside != beyond))


def same_ground(mesh: Mesh, reference: Mesh, patches: Iterable[Array], tolerance: float) -> bool:
    """Say whether a mesh is one of the reference's polyhedra, and follows these sets of its sides."""
    regions = reference.region.max() + 1
    return is_sound(mesh, regions) and covering(mesh, reference, tolerance).is_exact(patches)


# Each bound's mesh is asked about once for every patch.
@lru_cache(maxsize=2)
def covering(mesh: Mesh, reference: Mesh, tolerance: float) -> Covering:
    sides, others = borders(mesh), borders(reference)
    found = [(sides[:0], others[:0], np.empty(0))]
    for asked, near in BoxTree(reference.side_corners[others]).near(mesh.side_corners[sides], tolerance):
        own, theirs = sides[asked], others[near]
        alike = (_between(mesh, own) == _between(reference, theirs)).all(axis=0)
        alike &= np.einsum("pd,pd->p", mesh.normals[own], reference.normals[theirs]) > 0
        own, theirs = own[alike], theirs[alike]
        heights, shares = over(reference.side_corners[theirs], mesh.side_corners[own])
        meet = (np.abs(heights) <= tolerance).all(axis=1) & (shares.max(axis=1).min(axis=1) > 0)
        found.append((own[meet], theirs[meet], _inside(shares[meet]) * reference.side_areas[theirs[meet]]))
    return Covering(mesh, reference, tolerance, *map(np.concatenate, zip(*found, strict=True)))


def _between(mesh: Mesh, sides: Array) -> Array:
    """[(inside, beyond, whether on the boundary), side]: the regions that each side parts."""
    return np.vstack([mesh.region[np.array(mesh.either_side(sides))], mesh.twins[sides] < 0])


def _inside(rings: Array) -> Array:
    """Give the share of a triangle that each polygon covers, from [polygon, corner, barycentric coordinate].

    Each side of the triangle flattens onto itself whatever is beyond it, which then encloses no area.
    """
    for axis in range(3):
        following = np.roll(rings, -1, axis=1)
        here, there = rings[..., axis, None], following[..., axis, None]
        share = np.divide(here, here - there, out=np.zeros_like(here), where=here * there < 0)
        rings = np.stack([rings, rings + share * (following - rings)], axis=2).reshape(-1, 6 << axis, 3)
        rings[..., axis - 1] += rings[..., axis].clip(max=0)
        rings[..., axis] = rings[..., axis].clip(min=0)
    u, v = rings[..., 1], rings[..., 2]
    return (u * np.roll(v, -1, axis=1) - v * np.roll(u, -1, axis=1)).sum(axis=1)
