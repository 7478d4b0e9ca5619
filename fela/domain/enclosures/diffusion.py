"""Consolidation in time: the excess pore pressure e spreads and drains, as

    mv ∂e/∂t = ∇ · (mv c ∇e) − mv ch (8 / D² μ) e,

where c is (ch, cv), and the last term is that of any vertical drains. mv c is the permeability over the
water's unit weight, so it is the flow that is continuous between layers. The total stress doesn't change
meanwhile: this isn't coupled to strain.

It is solved on linear triangles that divide some trapezia, so whatever is linear in those is so in these.
Stored results find it again from their problems, so this mesh and these steps must not change.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from math import ceil, sqrt

import numpy as np
import shapely
from scipy.sparse import coo_array, diags_array
from scipy.sparse.linalg import splu

from fela.base.arrays import Array
from fela.domain.geometry.layout import Phase
from fela.domain.mesh import Mesh

# Each wait takes so many steps of a two-stage implicit Runge–Kutta method, whose stages have this weight.
# That damps every wave, and errs by about 1e-4.
_STEPS, _STAGE = 24, 1 - sqrt(0.5)
# [upright side on the left or right, (top, bottom), (left, right)]: a triangle's corners, as a trapezium's.
_AS_CELL = np.array([[[0, 2], [1, 2]], [[2, 1], [2, 0]]])


@dataclass(frozen=True, eq=False)
class Strips:
    """A `mesh` in upright strips. Each triangle's first side is upright, on its `right` or its left."""

    mesh: Mesh
    right: Array

    @classmethod
    def of(cls, cells: Array, divisions: int, tolerance: float) -> "Strips":
        """Divide trapezia. Their whole thickness gets so many rows, which are thinner at each one's edges."""
        strip = np.unique(cells[:, 0, 0, 0], return_inverse=True)[1]
        thickness = np.bincount(strip, np.diff(-cells[..., 1], axis=1).mean(axis=(1, 2))).max()

        def shares(length: float, count: float) -> Array:
            # The offset keeps a round number from being decided by rounding.
            count = max(ceil(count * sqrt(min(length / thickness, 4)) - 0.123), 1)
            return (1 - np.cos(np.linspace(0, np.pi, count + 1))) / 2

        cut = []
        for cell in cells:
            along = shares(cell[0, 1, 0] - cell[0, 0, 0], divisions / 2)[:, None, None]
            uprights = cell[:, 0] * (1 - along) + cell[:, 1] * along
            cut.append(np.stack([uprights[:-1], uprights[1:]], axis=2))
        cells = np.concatenate(cut)
        places, upright = np.unique(cells[:, 0, :, 0], return_inverse=True)
        upright, nodes, ends = (
            upright.reshape(-1, 2),
            np.empty((0, 2)),
            np.zeros((len(cells), 2, 2), dtype=int),
        )
        for at, x in enumerate(places):
            cell, side = np.nonzero(upright == at)
            given = np.unique(levels := cells[cell, :, side, 1])
            given = given[np.diff(given, prepend=-np.inf) > tolerance]
            rows = [low + (high - low) * shares(high - low, divisions)[:-1] for low, high in pairwise(given)]
            y = np.concatenate([*rows, given[-1:]])
            ends[cell, :, side] = len(nodes) + np.abs(levels[..., None] - y).argmin(axis=-1)
            nodes = np.vstack([nodes, np.column_stack([np.full(len(y), x), y])])
        triangles, right = map(
            np.concatenate, zip(*(_zipped(nodes[:, 1], each) for each in ends), strict=True)
        )
        return cls(Mesh(nodes, triangles, np.zeros(len(triangles), dtype=int)), right)

    def as_cells(self, at_corners: Array) -> Array:
        """[element, (top, bottom), (left, right), …], from [element, corner, …]."""
        return at_corners[np.arange(len(self.mesh))[:, None, None], _AS_CELL[self.right.astype(int)]]

    def at_corners(self, in_cells: Array) -> Array:
        """The reverse."""
        found = np.zeros((len(self.mesh), 3))
        found[np.arange(len(found))[:, None, None], _AS_CELL[self.right.astype(int)]] = in_cells
        return found

    @cached_property
    def cells(self) -> Array:
        return self.as_cells(self.mesh.corners)

    def at(self, at_corners: Array, points: Array) -> Array:
        """The values at some points, which are zero off the mesh."""
        elements, places = self.mesh.locate(points.reshape(-1, 2))
        return ((at_corners[elements] * places).sum(axis=1) * (elements >= 0)).reshape(points.shape[:-1])


def _zipped(levels: Array, ends: Array) -> tuple[Array, Array]:
    """Join the nodes up a trapezium's two sides, taking next whichever is the lesser share of its way up."""
    tops, bottoms = ends
    ups = [np.arange(low + 1, high + 1) for low, high in zip(bottoms, tops, strict=True)]
    shares = [
        (levels[up] - levels[low]) / (levels[up[-1:]] - levels[low])
        for up, low in zip(ups, bottoms, strict=True)
    ]
    right = np.repeat([False, True], list(map(len, ups)))[
        np.concatenate(shares).round(6).argsort(kind="stable")
    ]
    on_left, on_right = bottoms[0] + np.cumsum(~right), bottoms[1] + np.cumsum(right)
    return np.where(right, [on_right - 1, on_right, on_left], [on_left, on_left - 1, on_right]).T, right


def diffused(strips: Strips, phase: Phase, slow: Array, excess: Array, duration: float) -> Array:
    """[element, corner]: what is left after a time of the excess in a phase's `slow` triangles."""
    if not (duration and excess.any()):
        return excess
    problem, layout = phase.problem, phase.layout
    mesh = Mesh(strips.mesh.nodes - phase.shift, strips.mesh.triangles[slow], strips.mesh.region[slow])
    hosts, materials = (
        problem.region_materials[layout.region_at(mesh.centres)],
        problem.used_materials.values(),
    )
    rates = np.array([np.broadcast_to(it.consolidation_coefficient or 1.0, 2) for it in materials])[hosts]
    vertical = np.array([np.ravel(it.permeability or np.nan)[-1] for it in materials])[hosts]
    softness = np.ones(len(mesh)) if np.isnan(vertical).any() else vertical / rates[:, 1]
    radii = (
        mesh.corners[..., 0] + layout.origin[0] if problem.analysis.axisymmetric else np.ones((len(mesh), 3))
    )
    masses = (softness * mesh.areas)[:, None] * (radii + radii.sum(axis=1, keepdims=True)) / 12
    uptake = np.zeros(len(mesh))
    for drain in (each for each in problem.drains if each.polygon):
        uptake += (
            drain.uptake
            * rates[:, 0]
            * shapely.contains_xy(shapely.Polygon(drain.polygon), mesh.centres + layout.origin)
        )
    blocks = np.einsum("e,ed,eid,ejd->eij", masses.sum(axis=1), rates, mesh.gradients, mesh.gradients)
    blocks += np.eye(3) * (uptake[:, None] * masses)[:, None]
    count, corners = len(mesh.nodes), mesh.triangles
    matrix = coo_array(
        (blocks.ravel(), (corners.repeat(3), np.tile(corners, 3).ravel())), (count, count)
    ).tocsr()
    mass, held = (
        np.bincount(corners.ravel(), each.ravel(), count) for each in (masses, masses * excess[slow])
    )
    free = np.setdiff1d(corners, _drained(mesh, phase))
    mass, values, found = mass[free], held[free] / mass[free], np.zeros(count)
    solve = splu((diags_array(mass) + _STAGE * duration / _STEPS * matrix[free][:, free]).tocsc()).solve
    for _ in range(_STEPS):
        values = solve(mass * (values + (1 / _STAGE - 1) * (solve(mass * values) - values)))
    found[free] = values
    return found[strips.mesh.triangles] * slow[:, None]


def _drained(mesh: Mesh, phase: Phase) -> Array:
    """The nodes on a drain, on a boundary with no support, or against other ground that isn't sealed."""
    problem, layout, sides = phase.problem, phase.layout, np.flatnonzero(mesh.twins < 0)
    middles, reach = mesh.ends[sides].mean(axis=1), 50 * layout.tolerance
    beyond = layout.region_at(middles + reach * mesh.normals[sides])
    materials = problem.used_materials.values()
    drains = np.array([it.permeability != 0 and not it.undrained_share for it in materials])[
        problem.region_materials
    ]
    opened = np.where(
        beyond >= 0, drains[beyond], shapely.dwithin(layout.surface, shapely.points(middles), reach)
    )
    lines = shapely.MultiLineString([it for key in problem.line_drains for it in layout.paths[key].tolist()])
    on_lines = np.flatnonzero(shapely.dwithin(lines, shapely.points(mesh.nodes), reach))
    return np.union1d(mesh.side_nodes[sides[opened]], on_lines)
