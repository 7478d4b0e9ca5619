"""The equations of steady seepage, on linear triangles.

Darcy's law with Galerkin's method passes water along each edge ij in proportion to a conductance T. Here

    flow from i to j = T (max(hi, z) − max(hj, z)),     where the sill z is the level of the edge's lower end.

In saturated ground that is Galerkin's flow. Above the free surface nothing passes sideways, and water that
leaves a tight zone trickles down at zero pressure, as in Alt's formulation of the dam problem. So dry ground
needs no residual permeability, and still water is exact. Each flow rises with the head that it leaves and
falls with the other, which is what makes the equations solvable at any contrast.
Confined flow has no sills, and is Galerkin's everywhere.

Flow balances at each node but where the head is given. On a face, either the pressure is zero and water
leaves, or it is below zero and none does.
"""

from functools import cached_property

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from fela.base.arrays import Array
from fela.base.errors import InputError
from fela.domain.geometry.layout import Layout
from fela.domain.mesh import Mesh
from fela.problem.model import Problem

# A pressure head under this share of the model's extent counts as zero.
_NEGLIGIBLE = 1e-11


def permeabilities(problem: Problem) -> Array:
    """[region, (kx, ky)]"""
    given = [np.broadcast_to(each.permeability or 0.0, 2) for each in problem.used_materials.values()]
    return np.array(given)[problem.region_materials]


def couplings(mesh: Mesh, permeability: Array) -> Array:
    """[side]: each triangle's part of the conductance of its edges."""
    x, y = (mesh.gradients[..., axis] for axis in (0, 1))
    products = x * x[:, [1, 2, 0]] * permeability[:, :1] + y * y[:, [1, 2, 0]] * permeability[:, 1:]
    return -(products * mesh.areas[:, None]).ravel()


def sides_along(mesh: Mesh, layout: Layout, keys: list[str], among: Array | bool = True) -> Array:
    """[side]: whether it is one of those `among` that lie on these paths."""
    found = np.full(len(mesh.twins), bool(keys)) & among
    if keys:
        segments = np.concatenate([layout.paths[key] for key in keys])
        low, high = segments.min(axis=(0, 1)) - layout.tolerance, segments.max(axis=(0, 1)) + layout.tolerance
        sides = np.flatnonzero(found)
        starts, ends = mesh.ends.take(sides, axis=0).swapaxes(0, 1)
        middles = (starts + ends) / 2
        on = ((middles >= low) & (middles <= high)).all(axis=1)
        shapely.prepare(lines := shapely.multilinestrings(segments))
        for points in (middles, starts):
            on[on] = shapely.dwithin(lines, shapely.points(points[on]), layout.tolerance)
        found[sides] = on
    return found


class Network:
    """A network is the nodes of a mesh, and the `edges` between them, each with its `conductance` and `sill`.

    `labels` [element, corner] numbers the nodes, of which each face of a wall has its own.
    `given` is the head at each node, or NaN. `faces` marks where water may leave, `supply` is the inflow,
    and `open` marks the sides that have a head or a face. Those are at the problem's own time.
    `stretches` marks each boundary's sides, and `drains` those of all drains.
    Flows are for a whole ring, in axisymmetry.
    """

    def __init__(self, problem: Problem, layout: Layout, mesh: Mesh) -> None:
        self.problem, self.layout, self.mesh = problem, layout, mesh
        self.permeability, self.negligible = permeabilities(problem)[mesh.region], _NEGLIGIBLE * layout.extent
        self.walls = sides_along(mesh, layout, [f"walls.{index}" for index in range(len(problem.walls))])
        pervious = np.repeat(self.permeability[:, 0] > 0, 3)
        self.passable = (mesh.twins >= 0) & pervious & pervious[mesh.twins] & ~self.walls
        self.labels = self._labels()
        self.ends, self.count = mesh.at_side_corners(self.labels), int(self.labels.max()) + 1
        self.points = np.zeros((self.count, 2))
        self.points[self.labels] = mesh.corners
        self.level = self.points[:, 1]

        shares = couplings(mesh, self.permeability) * np.repeat(self.girth(mesh.centres), 3)
        shares = shares + shares[mesh.twins] * self.passable
        self.sides = np.flatnonzero(pervious & ~(self.passable & (mesh.twins < np.arange(len(shares)))))
        self.edges, self.conductance = self.ends[self.sides], shares[self.sides]
        # An obtuse edge conducts backwards, which is sound only where both its ends are saturated.
        first, second = self.level[self.edges].T
        self.sill = np.where(self.conductance > 0, np.minimum(first, second), np.maximum(first, second))
        if problem.confined:
            self.sill[:] = -np.inf

        outer = (mesh.twins < 0) & pervious & ~self.walls
        self.stretches = {key: sides_along(mesh, layout, [key], outer) for key in problem.boundaries}
        self.drains = sides_along(mesh, layout, list(problem.line_drains), pervious)
        self.open, self._shares = np.zeros(len(shares), dtype=bool), {}
        for key, boundary in problem.boundaries.items():
            self.open |= self.stretches[key] & (boundary.type != "flux")
            if boundary.type in ("flux", "rain"):
                self._shares[key] = self._catchment(key, on_plan=boundary.type == "rain")
        self._dry = np.zeros(self.count, dtype=bool)
        # Ground that no water reaches at the start is dry, and takes no part. The rest stays wet, though its
        # rain may stop or its pool empty.
        fed = np.isin(self.pieces, self.pieces[~np.isnan(self.held(0.0)[0]) | (self.supplied(0.0) != 0)])
        (self.given, self.faces), self.supply = self.held(problem.time), self.supplied(problem.time)
        self.unreached = pervious[::3] & ~fed[self.labels[:, 0]]
        self.permeability[self.unreached], self.conductance[~fed[self.edges[:, 0]]] = 0, 0
        self.given[~fed], self.faces[~fed], self._dry = self.level[~fed], False, ~fed
        self.total_conductance = np.bincount(
            self.edges.ravel(), np.repeat(np.abs(self.conductance), 2), self.count
        )

    def girth(self, points: Array) -> Array:
        """Give the width out of the plane at each point: 1, or in axisymmetry that of a whole ring."""
        radii = points[..., 0] + self.layout.origin[0]
        return 2 * np.pi * radii.clip(0) if self.problem.analysis.axisymmetric else np.ones_like(radii)

    def _labels(self) -> Array:
        """Number the corners, giving one number to those that water can pass between round a node."""
        mesh, count = self.mesh, self.mesh.side_count
        ends = mesh.at_side_corners(np.arange(count).reshape(-1, 3))
        pairs = ends[self.passable, 0], ends[mesh.twins[self.passable], 1]
        links = coo_array((np.ones(len(pairs[0])), pairs), (count, count))
        return connected_components(links, directed=False)[1].reshape(-1, 3)

    @cached_property
    def _outlets(self) -> tuple[Array, Array, dict[str, Array]]:
        """The ends of the sides by which water may leave, a mask of those nodes, and each head's nodes."""
        ends, faces = self.ends[self.open | self.drains], np.zeros(self.count, dtype=bool)
        faces[ends] = True
        heads = (key for key, each in self.problem.boundaries.items() if each.type == "head")
        return ends, faces, {key: np.unique(self.ends[self.stretches[key]]) for key in heads}

    def held(self, time: float) -> tuple[Array, Array]:
        """`given` and `faces`, at any time."""
        layout, boundaries, (_, faces, heads) = self.layout, self.problem.boundaries, self._outlets
        given, owners = np.where(self._dry, self.level, np.nan), np.full(self.count, "", dtype=object)
        for key, nodes in heads.items():
            head = boundaries[key].value_at(time) - layout.origin[1]
            # Above its own level a head boundary is a face, unless the flow is confined.
            drowned = nodes[
                self.level[nodes] <= (np.inf if self.problem.confined else head + layout.tolerance)
            ]
            for node in drowned[np.abs(given[drowned] - head) > layout.tolerance][:1]:
                raise InputError(
                    f"meets {owners[node]} at {layout.where(self.points[node])} with another head, "
                    "which would pass unlimited flow; part them by a wall or a sealed stretch",
                    key=key,
                )
            given[drowned], owners[drowned] = head, key
        self._refuse_drowned_faces(given, faces := faces & np.isnan(given), owners)
        return given, faces

    def supplied(self, time: float) -> Array:
        """`supply`, at any time."""
        boundaries = self.problem.boundaries
        return sum(
            (boundaries[key].value_at(time) * it for key, it in self._shares.items()), np.zeros(self.count)
        )

    @property
    def rained(self) -> Array:
        """[node]: whether rain falls on it."""
        rains = (it for key, it in self._shares.items() if self.problem.boundaries[key].type == "rain")
        return sum(rains, np.zeros(self.count)) > 0

    def _catchment(self, key: str, on_plan: bool) -> Array:
        """[node]: its share of a boundary's area. Rain falls only on what faces up."""
        mesh, sides = self.mesh, self.stretches[key]
        girths, widths = self.girth(mesh.ends[sides]), mesh.lengths[sides]
        if not girths.max(initial=0) > self.layout.tolerance * self.problem.analysis.axisymmetric:
            raise InputError(
                "is all on the axis, a wall or sealed ground, where nothing can flow in", key=key
            )
        if on_plan and (widths := widths * mesh.normals[sides, 1].clip(0)).sum() <= self.layout.tolerance:
            raise InputError("has no ground that faces up, so no rain falls on it", key=key)
        shares = widths[:, None] * girths @ (np.eye(2) + 1) / 6
        return np.bincount(self.ends[sides].ravel(), shares.ravel(), self.count)

    def _refuse_drowned_faces(self, given: Array, faces: Array, owners: Array) -> None:
        """A face can't begin under water. `owners` has the key of the head at each node."""
        layout, ends = self.layout, self._outlets[0]
        deep = (given - self.level > 20 * layout.tolerance)[ends] & faces[ends[:, ::-1]]
        for key in self._outlets[2]:
            # A level that moves has its shore between two nodes of its own path.
            deep &= ~self.stretches[key][self.open | self.drains, None]
        for node in ends[deep & self.drains[self.open | self.drains, None]][:1]:
            raise InputError(
                f"one meets the water of {owners[node]} at {layout.where(self.points[node])}, which would "
                "pour down it; end it inside the ground, or above the water",
                key="drains",
            )
        for node in ends[deep][:1]:
            cure = (
                "to the water's level" if self.problem.confined else "since above the water it is a face too"
            )
            raise InputError(
                f"ends under its own water at {layout.where(self.points[node])}, where a "
                f"face begins; carry its path on up, {cure}",
                key=owners[node],
            )

    @cached_property
    def pieces(self) -> Array:
        """[node]: a label, shared by those that water can pass between."""
        links = coo_array((np.ones(len(self.edges)), self.edges.T), (self.count, self.count))
        return connected_components(links, directed=False)[1]

    def flows(self, head: Array) -> Array:
        """[edge]: from its first end to its second."""
        first, second = (np.maximum(head[ends], self.sill) for ends in self.edges.T)
        return self.conductance * (first - second)

    def surplus(self, head: Array) -> Array:
        """[node]: what it passes on beyond its supply, and so must take in through the boundary."""
        flows = self.flows(head)
        return (
            np.bincount(self.edges.ravel(), np.column_stack([flows, -flows]).ravel(), self.count)
            - self.supply
        )

    @property
    def highest(self) -> float:
        """The highest head that is given, or else the top of the ground."""
        given = self.given[~np.isnan(self.given)]
        return float(given.max() if len(given) else self.level.max())

    def saturation(self, head: Array) -> Array:
        """[element, corner]: 1 in saturated ground, 0 on the free surface, and -1 in dry ground."""
        pressure = (head - self.level)[self.labels]
        signs = np.sign(pressure) * (np.abs(pressure) > self.negligible)
        return np.ones_like(signs) if self.problem.confined else signs

    def seeping(self, head: Array) -> Array:
        """[node]: whether it is on a face, and wet."""
        return self.faces & (head >= self.level - self.negligible)

    def unbalanced(self, head: Array) -> Array:
        """[node]: the surplus that the boundary can't account for."""
        return self._unaccounted(head, self.surplus(head))

    def _unaccounted(self, head: Array, surplus: Array) -> Array:
        return np.where(self.seeping(head), surplus.clip(0), surplus) * np.isnan(self.given)

    def error(self, head: Array) -> float:
        """Give the greater of the imbalance and the misfit.

        The misfit sums the changes in head that would balance each node, as a share of the model's height.
        It sees errors in tight ground, which are nothing beside the whole flow.
        """
        unbalanced = self._unaccounted(head, surplus := self.surplus(head))
        misfit = np.abs(unbalanced / (self.total_conductance + 1e-300)).sum() / np.ptp(self.level)
        return float(np.maximum(self._balance(surplus, unbalanced)[1], misfit))

    def balance(self, head: Array) -> tuple[float, float]:
        """Give the flow through the model, and the nodes' summed imbalance as a share of it."""
        return self._balance(self.surplus(head), self.unbalanced(head))

    def _balance(self, surplus: Array, unbalanced: Array) -> tuple[float, float]:
        flow, errors = (surplus - unbalanced + self.supply).clip(0).sum(), np.abs(unbalanced).sum()
        # Rounding in the heads passes this much, even in still water.
        rounding = 1e-15 * self.layout.extent * np.abs(self.conductance).sum()
        if max(flow, errors) <= rounding:
            return 0.0, 0.0
        return float(flow), float(errors / max(flow, rounding))

    def gradients(self, head: Array) -> Array:
        """[element, direction]"""
        corners = head[self.labels]
        return np.einsum("ec,ecd->ed", corners - corners[:, :1], self.mesh.gradients)
