"""A mesh is made to suit a metric by splitting, collapsing and flipping edges, and moving nodes.

Each pass changes at once as many places as share no triangle. No change turns a triangle over, or takes
an edge off a line of the layout.
"""

import numpy as np

from fela.base.arrays import Array
from fela.base.process.deadline import heed_deadline
from fela.domain.mesh import Mesh, tidy
from fela.domain.meshing.metric import EQUILATERAL, Metric, forms, squared

FREE, ON_A_LINE, FROZEN = range(3)
# Splitting an edge that is just too long must not leave two that are too short.
LONGEST, SHORTEST = 1.4, 0.68
# A sweep can double the triangles. Once under this share of the edges is too long, a few more even them out.
_SWEEPS, _UNFINISHED, _SETTLING = 60, 0.15, 3
# The count of triangles may then miss by this share, and by as much again after each further sweep.
_MISS = 0.05
# Triangles that suit a metric as well as these changes can make them have about this share of the ideal area.
_FILL = 0.9
# The most that the size wanted may fall from an edge to the node that faces it.
_ABRUPT = 2.5
# An edge on a line is split before any that is less than so many times as long.
_LINES_FIRST = 2
# A change must gain this much in quality, so that rounding can't undo and redo it.
_GAIN = 1.02
# A collapse or a move may cost quality, or few could be made. Each must leave the first of its shares of the
# quality that there was, counting that only up to the second.
_COLLAPSE_KEEPS, _COLLAPSE_ENOUGH = 0.7, 0.6
_MOVE_KEEPS, _MOVE_ENOUGH = 0.9, 0.7
# A node goes only this share of the way to where it is drawn, since its neighbours move at the same time.
_RELAXATION = 0.8


def remesh(mesh: Mesh, held: Array, fixed: Array, metric: Metric, elements: float) -> Mesh:
    """Remake the mesh with about so many triangles, scaling the metric to suit.

    `held` says of each side whether it is FREE, ON_A_LINE or FROZEN. The `fixed` nodes never move.
    """
    work, settling = _Remesher(mesh, held, fixed, metric), 0
    for _ in range(_SWEEPS):
        heed_deadline()
        unfinished = work.split()
        work.flip()
        if unfinished < _UNFINISHED or settling:
            work.collapse()
            work.flip()
            work.smooth()
            settling, miss = settling + 1, abs(len(work.mesh) / elements - 1)
            if settling >= _SETTLING and miss < _MISS * (settling - _SETTLING + 1):
                break
            work.aim(elements)
    work.flip()
    work.smooth()
    return tidy(work.mesh.nodes, work.mesh.triangles, work.mesh.region)


def _next(sides: Array, steps: int = 1) -> Array:
    """Go some steps anticlockwise round each side's triangle. Side k starts at corner k."""
    return sides - sides % 3 + (sides + steps) % 3


def _unrivalled(priority: Array, candidates: Array, touched: Array) -> Array:
    """[candidate]: whether it comes first at all the triangles that it is listed as touching."""
    rank = np.argsort(np.argsort(priority))
    best = np.full(touched.max(initial=0) + 1, -1)
    np.maximum.at(best, touched, rank[candidates])
    return np.bincount(candidates, best[touched] > rank[candidates], len(priority)) == 0


class _Remesher:
    """This holds the mesh as it changes, and the metric's `forms` at its nodes."""

    def __init__(self, mesh: Mesh, held: Array, fixed: Array, metric: Metric) -> None:
        self.mesh, self.held, self.fixed, self.metric = mesh, held.copy(), fixed, metric
        self.density = 1.0
        self.forms = self._forms(mesh.nodes)

    def _forms(self, points: Array) -> Array:
        return self.density * forms(self.metric.at(points))

    def aim(self, elements: float) -> None:
        """Scale the metric by the triangles that it calls for, which only a mesh near its own can tell."""
        mesh, frozen = self.mesh, (self.held.reshape(-1, 3) == FROZEN).any(axis=1)
        roots = np.sqrt(self.forms[:, 0] * self.forms[:, 1] - self.forms[:, 2] ** 2 / 4)
        called = mesh.areas * np.exp(np.log(roots)[mesh.triangles].mean(axis=1)) / (_FILL * EQUILATERAL)
        change = np.clip((elements - frozen.sum()) / (called[~frozen].sum() + 1e-300), 0.7, 2)
        self.density, self.forms = self.density * change, self.forms * change

    def _lengths(self, pairs: Array) -> Array:
        start, end = self.mesh.nodes.take(pairs.T, axis=0)
        return np.sqrt(squared(self.forms.take(pairs.T, axis=0), end - start)).mean(axis=0)

    def _quality(self, triangles: Array, nodes: Array | None = None) -> Array:
        """Give 1 for a triangle that is equilateral in the metric, and under 0 for one turned over."""
        corners = np.ascontiguousarray(triangles.T)
        places = (self.mesh.nodes if nodes is None else nodes).T.take(corners, axis=1)
        (x, y), (xx, yy, xy) = places[:, 1:] - places[:, :1], self.forms.T.take(corners, axis=1).sum(axis=1)
        (x1, x2), (y1, y2), (x3, y3) = x, y, (x[1] - x[0], y[1] - y[0])
        sides = xx * (x1 * x2 + x3 * x3) + yy * (y1 * y2 + y3 * y3) + xy * ((x1 * y2 + x2 * y1) / 2 + x3 * y3)
        return 0.75 / EQUILATERAL * (x1 * y2 - x2 * y1) * np.sqrt(xx * yy - xy**2 / 4) / (sides + 1e-300)

    def _edges(self, wanted: Array) -> Array:
        """Give one side of each edge that is wanted."""
        return np.flatnonzero(wanted & (self.mesh.twins < np.arange(len(wanted))))

    def _apart(self, sides: Array, priority: Array) -> Array:
        """Choose some of the edges, no two of them in one triangle."""
        twins = self.mesh.twins[sides]
        touched = self.mesh.owner(np.concatenate([sides, np.where(twins < 0, sides, twins)]))
        return sides[_unrivalled(priority, np.tile(np.arange(len(sides)), 2), touched)]

    def split(self) -> float:
        """Halve edges that are too long, and give their share of all the edges."""
        mesh = self.mesh
        sides, corners = self._edges(self.held != FROZEN), mesh.triangles.flatten()
        # An edge may pass through fine ground between coarse ends. The nodes that face it then show that.
        faced = squared(
            self.forms[np.roll(mesh.triangles, 1, axis=1).ravel()], mesh.ends[:, 1] - mesh.ends[:, 0]
        )
        faced = np.sqrt(np.maximum(faced, np.where(mesh.twins < 0, 0, faced[mesh.twins])))
        lengths = np.maximum(self._lengths(mesh.side_nodes[sides]), faced[sides] / _ABRUPT)
        # An edge on a line can't be flipped away. If it waited, slivers would pile up against it for ever.
        priority = lengths * np.where(self.held[sides] == FREE, 1, _LINES_FIRST)
        sides = self._apart(sides[lengths > LONGEST], priority[lengths > LONGEST])
        middles, added = mesh.ends[sides].mean(axis=1), len(mesh.nodes) + np.arange(len(sides))
        inner = mesh.twins[sides] >= 0
        sides, added = np.append(sides, mesh.twins[sides[inner]]), np.append(added, added[inner])
        held = self.held
        halves = np.column_stack([added, corners[_next(sides)], corners[_next(sides, 2)]])
        self.held = np.append(held, np.column_stack([held[sides], held[_next(sides)], 0 * sides + FREE]))
        corners[_next(sides)], self.held[_next(sides)] = added, FREE
        self.forms = np.vstack([self.forms, self._forms(middles)])
        self.fixed = np.append(self.fixed, np.zeros(len(middles), dtype=bool))
        self.mesh = Mesh(
            np.vstack([mesh.nodes, middles]),
            np.vstack([corners.reshape(-1, 3), halves]),
            np.append(mesh.region, mesh.region[mesh.owner(sides)]),
        )
        return float(np.mean(lengths > LONGEST)) if len(lengths) else 0.0

    def flip(self) -> None:
        """Turn each edge that is the worse diagonal of its two triangles."""
        mesh, corners = self.mesh, self.mesh.triangles.flatten()
        sides = self._edges(self.held == FREE)
        twins, quality = mesh.twins[sides], self._quality(mesh.triangles)
        apex, other = corners[_next(sides, 2)], corners[_next(twins, 2)]
        after = np.minimum(
            self._quality(np.column_stack([corners[sides], other, apex])),
            self._quality(np.column_stack([corners[twins], apex, other])),
        )
        gain = after / np.minimum(quality[mesh.owner(sides)], quality[mesh.owner(twins)])
        sides = self._apart(sides[gain > _GAIN], gain[gain > _GAIN])
        own, across = np.append(sides, mesh.twins[sides]), np.append(mesh.twins[sides], sides)
        corners[_next(own)] = corners[_next(across, 2)]
        self.held[own] = self.held[_next(across)]
        self.held[_next(own)] = FREE
        self.mesh = Mesh(mesh.nodes, corners.reshape(-1, 3), mesh.region)

    def _on_lines(self) -> Array:
        """[node]: whether it is on an edge that must stay."""
        return np.bincount(self.mesh.side_nodes[self.held != FREE].ravel(), minlength=len(self.fixed)) > 0

    def collapse(self) -> None:
        """Merge the start of each short side into its end, if that keeps the triangles round it fit."""
        mesh, pairs = self.mesh, self.mesh.side_nodes
        lengths, start = self._lengths(pairs), pairs[:, 0]
        movable = ~self.fixed[start] & (~self._on_lines()[start] | (self.held == ON_A_LINE))
        sides = np.flatnonzero(movable & (lengths < SHORTEST))
        # Each candidate is listed with every corner that is at its start.
        order, counts = np.argsort(start), np.bincount(start, minlength=len(self.fixed))
        sizes = counts[start[sides]]
        candidate = np.repeat(np.arange(len(sides)), sizes)
        firsts = (np.cumsum(counts) - counts)[start[sides]] - (np.cumsum(sizes) - sizes)
        corner, target = order[firsts[candidate] + np.arange(len(candidate))], pairs[sides[candidate], 1]
        after = np.column_stack([target, start[_next(corner)], start[_next(corner, 2)]])
        lost = (after[:, 1:] == target[:, None]).any(axis=1)
        least = np.full(len(sides), _COLLAPSE_ENOUGH)
        np.minimum.at(least, candidate, self._quality(mesh.triangles[mesh.owner(corner)]))
        spoilt = (self._quality(after) < _COLLAPSE_KEEPS * least[candidate]) | (
            self._lengths(after[:, :2]) > LONGEST
        )
        fit = np.bincount(candidate, spoilt & ~lost, len(sides)) == 0
        listed = fit[candidate]
        chosen = (fit & _unrivalled(-lengths[sides], candidate[listed], mesh.owner(corner[listed])))[
            candidate
        ]
        corners, gone = start.copy(), corner[chosen & lost]
        corners[corner[chosen]] = target[chosen]
        # The two other sides of a lost triangle become one edge, held if either was.
        kept_side = _next(gone)
        merged = np.where(start[kept_side] == target[chosen & lost], _next(gone, 2), gone)
        across = mesh.twins[merged]
        self.held[across[across >= 0]] = self.held[kept_side[across >= 0]]
        kept = ~np.isin(np.arange(len(mesh)), mesh.owner(gone))
        self.held = self.held[np.repeat(kept, 3)]
        self.mesh = Mesh(mesh.nodes, corners.reshape(-1, 3)[kept], mesh.region[kept])

    def smooth(self) -> None:
        """Draw each node towards the neighbours that are furthest in the metric, along its line if on one."""
        mesh, count = self.mesh, len(self.fixed)
        sides = self._edges(np.ones(len(self.held), dtype=bool))
        pairs = mesh.side_nodes[sides]
        pairs, weights = np.vstack([pairs, pairs[:, ::-1]]), np.tile(self._lengths(pairs), 2)
        weights *= ~self._on_lines()[pairs[:, 0]] | np.tile(self.held[sides] != FREE, 2)
        pulls = (mesh.nodes[pairs[:, 1]] - mesh.nodes[pairs[:, 0]]) * weights[:, None]
        moves = np.column_stack([np.bincount(pairs[:, 0], pull, count) for pull in pulls.T])
        moves *= (_RELAXATION * ~self.fixed / (np.bincount(pairs[:, 0], weights, count) + 1e-300))[:, None]
        least = _MOVE_KEEPS * np.minimum(self._quality(mesh.triangles), _MOVE_ENOUGH)
        watched = np.arange(len(mesh))
        while len(
            spoilt := watched[self._quality(mesh.triangles[watched], mesh.nodes + moves) < least[watched]]
        ):
            stopped = np.zeros(count, dtype=bool)
            stopped[mesh.triangles[spoilt]] = True
            moves[stopped] = 0
            watched = np.flatnonzero(stopped[mesh.triangles].any(axis=1))
        self.mesh = Mesh(mesh.nodes + moves, mesh.triangles, mesh.region)
        self.forms = self._forms(self.mesh.nodes)
