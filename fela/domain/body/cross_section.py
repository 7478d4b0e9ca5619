"""The ground to one side of a wheel's track, on a mesh across it.

The mesh's coordinates are (z, y), and stresses are (σx, σy, τxy, σz, τyz, τxz), with x along the track.
At each position of the wheel, the computed elastic stress is the polynomial in each triangle that passes
through the Hankel transform's values. Both theorems are for that one field, so their bounds can't cross.

A *skin* is a layer of no thickness that may flow, just inside a triangle's side. There is one along the
surface, along a bottom that is held, and on each side of an interface.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fela.base.arrays import Array
from fela.domain.body.sites import Sites
from fela.domain.body.track import Track, Wheel
from fela.domain.elements import bernstein
from fela.domain.elements.tensors import SOLID, widened
from fela.domain.mesh import Mesh
from fela.domain.simplex import LINE, TRIANGLE

# The wheel's positions on each side of a site: up to the contact's edge, and then beyond it.
_WITHIN = np.sin(np.linspace(0, np.pi / 2, 17)[:-1])
_BEYOND = np.array([1e-6, 0.02, 0.05, 0.1, 0.17, 0.27, 0.4, 0.6, 0.9, 1.4, 2.2, 4])


def in_space(vectors: Array) -> Array:
    """(x, y, z) from a vector (z, y) of the cross-section."""
    return np.stack([0 * vectors[..., 0], vectors[..., 1], vectors[..., 0]], axis=-1)


def positions(radius: float, depth: Array, z: Array) -> Array:
    """[..., position]: each x at which a point is tested. They follow the contact's edge, and widen."""
    near, far = np.hypot(z - radius, depth)[..., None], np.hypot(z + radius, depth)[..., None]
    edge = np.sqrt(near * far)
    half = np.concatenate([edge * _WITHIN, edge + (radius + near) * _BEYOND], axis=-1)
    return np.concatenate([-half[..., :0:-1], half], axis=-1)


def numbered(mesh: Mesh, degree: int, group: Array) -> Array:
    """[element, control]: a number for each lattice point, shared by the triangles of a group that meet."""
    corners = np.array([np.repeat(np.arange(3), powers) for powers in TRIANGLE.exponents(degree)])
    keys = np.sort(mesh.triangles[:, corners], axis=-1)
    keys = np.concatenate([keys, np.broadcast_to(group[:, None, None], (*keys.shape[:2], 1))], axis=-1)
    return np.unique(keys.reshape(-1, degree + 1), axis=0, return_inverse=True)[1].reshape(keys.shape[:2])


@dataclass(frozen=True, eq=False)
class CrossSection:
    """A track's ground on a mesh, for stresses of a `degree` and velocities of one more."""

    track: Track
    mesh: Mesh
    degree: int

    @property
    def wheel(self) -> Wheel:
        assert self.track.wheel
        return self.track.wheel

    @cached_property
    def depths(self) -> Array:
        """[element, corner]"""
        return self.track.body.mesh.nodes[0, 1] - self.mesh.corners[..., 1]

    @cached_property
    def _samples(self) -> Array:
        """[element, corner]: the sample at the top of the track's row that each corner lies in."""
        inside = self.depths + 1e-6 * (self.depths.mean(axis=1, keepdims=True) - self.depths)
        return 2 * np.searchsorted(self.track.depths[1:-1:2], inside)

    @property
    def material(self) -> Array:
        return self.track.material[self._samples[:, 0]]

    @property
    def layer(self) -> Array:
        return self.track.layer[self._samples[:, 0]]

    def at_corners(self, samples: Array) -> Array:
        """[element, corner, ...] from the values at the track's samples."""
        first, depths = self._samples, self.track.depths
        share = (self.depths - depths[first]) / (depths[first + 1] - depths[first])
        share = share.reshape(share.shape + (1,) * (samples.ndim - 1))
        return samples[first] + share * (samples[first + 1] - samples[first])

    def boundary(self, z: int, y: int) -> Array:
        """The sides of the boundary that face one way."""
        return np.flatnonzero((self.mesh.twins < 0) & (self.mesh.normals @ [z, y] > 0.5))

    @cached_property
    def skins(self) -> Array:
        """The sides that have a skin."""
        mine, theirs = (self.layer[each] for each in self.mesh.either_side(np.arange(self.mesh.side_count)))
        bottom = [] if self.wheel.base == "roller" else [self.boundary(0, -1)]
        return np.sort(np.concatenate([np.flatnonzero(mine != theirs), self.boundary(0, 1), *bottom]))

    @cached_property
    def points(self) -> Sites:
        """The lattice points of each triangle in turn, with the Hankel transform's own values."""
        lattice, wheel = bernstein.lattice(self.degree, TRIANGLE), self.wheel
        numbers = numbered(self.mesh, self.degree, self.layer).ravel()
        first = np.unique(numbers, return_index=True)[1]
        depth, z = (
            (each @ lattice.T).ravel()[first, None] for each in (self.depths, self.mesh.corners[..., 0])
        )
        x, layers = positions(wheel.hertz.radius, depth[:, 0], z[:, 0]), self.layer[first // len(lattice)]
        passing = np.zeros((len(x), x.shape[1] + 1, SOLID.components))
        for layer in np.unique(layers):
            mine = layers == layer
            passing[mine, :-1] = wheel.peak * wheel.hertz.stress(layer, x[mine], depth[mine], z[mine])
        steady = lattice @ self.at_corners(widened(self.track.effective, SOLID.components))
        return Sites(
            wheel.criteria,
            np.repeat(self.material, len(lattice)),
            (self.at_corners(self.track.cohesion) @ lattice.T).ravel(),
            steady.reshape(-1, SOLID.components),
            passing[numbers],
        )

    @cached_property
    def controls(self) -> Sites:
        """The control values of each triangle in turn. Yield at them is yield everywhere.

        Beside the contact σy fades faster than any low polynomial, and overshoots into a tension that no
        cut-off could bear. There a control is drawn back towards the value at its lattice point.
        """
        points = self.points
        values = points.passing.reshape(len(self.mesh), TRIANGLE.count(self.degree), -1)
        change = (bernstein.through(values, TRIANGLE) - values).reshape(points.passing.shape)
        room = np.abs(points.passing[..., 1]) / 2 + 1e-9 * self.wheel.peak
        share = room / np.maximum(change[..., 1], room)
        passing = points.passing + share[..., None] * change
        return Sites(points.criteria, points.material, points.cohesion, points.steady, passing)

    def averaged(self, controls: Array) -> Array:
        """A field's mean under each basis function of plastic flow: the triangles', and then the skins'."""
        count, shape = TRIANGLE.count(self.degree), controls.shape[1:]
        own = controls.reshape(len(self.mesh), count, -1)
        inside = count * bernstein.products(self.degree, self.degree, TRIANGLE) @ own
        along = bernstein.products(self.degree + 1, self.degree, LINE) * (self.degree + 2)
        skins = along @ bernstein.traces(own, TRIANGLE)[self.skins]
        return np.concatenate([inside.reshape(-1, *shape), skins.reshape(-1, *shape)])

    @cached_property
    def owners(self) -> Array:
        """The triangle of each site of `means`."""
        inside = np.repeat(np.arange(len(self.mesh)), TRIANGLE.count(self.degree))
        return np.append(inside, np.repeat(self.mesh.owner(self.skins), self.degree + 2))

    @cached_property
    def means(self) -> Sites:
        """The sites of plastic flow, with the stress that works on each and the cohesion that resists it."""
        sites = self.controls
        averages = map(self.averaged, (sites.cohesion, sites.steady, sites.passing))
        return Sites(sites.criteria, self.material[self.owners], *averages)
