"""The ground is aligned with water lines that just miss it, which would leave long slivers to mesh.

No water level moves, and no pore pressure changes. Only the ground and the mesh's guide lines do.
"""

import numpy as np
import shapely
from scipy.spatial import KDTree

from fela.base.arrays import Array
from fela.domain.geometry.joining import Joining
from fela.domain.geometry.outlines.thin_cover import harmless_move
from fela.domain.geometry.plane.graph import distinct_edges
from fela.domain.geometry.plane.segments import lines_of
from fela.domain.geometry.plane.tolerances import LargestMove
from fela.domain.geometry.plane.vertical_strips import endless
from fela.problem.model import Problem


class Alignment:
    """This works on a `joining` that has its paths, and isn't finished."""

    def __init__(self, problem: Problem, joining: Joining, origin: Array, extent: float) -> None:
        self._joining, self._graph = joining, joining.graph
        self._reach = max(min(joining.reach, harmless_move(joining.drawn)), joining.resolution)

        def laid(*lines: object) -> list[Array]:
            return [endless(line, origin, extent) for line in lines if line]

        water = problem.water if joining.drawn.mesh is None else None
        self._table = laid(water and water.table)
        self._references = [laid(head.along, head.line) for head in water.references] if water else []
        self._others = [along for along, _ in self._references] + laid(water and water.drawdown_from)

    def move_ground(self) -> None:
        """The table has the last word, since every mesh must follow it exactly."""
        for lines in filter(None, (self._others, self._table)):
            self._onto(lines)

    def _onto(self, lines: list[Array]) -> None:
        """A vertex moves up or down onto a line, or else to its vertex, and a side bends through a vertex.

        Whatever is upright stays so. A support, a footing or a member moves only as a whole, or along itself.
        """
        graph, reach, least = self._graph, self._reach, self._joining.resolution
        vertices, edges, paths = graph.vertices, distinct_edges(graph.chains), self._joining.rigid_paths
        corners, (x, y), rigid = np.vstack(lines), vertices.T, np.vstack([edges[:0], *paths])
        upright = edges[np.ptp(x[edges], axis=1) <= graph.tolerance]
        rise = _rise_to_nearest(lines, x, y)
        # One with another side close by stays, lest a seam close.
        loose = _count(vertices[edges], vertices, 2 * reach) == np.bincount(edges.ravel(), minlength=len(x))
        for path in paths:
            lying = np.unique(path[np.ptp(x[path], axis=1) > graph.tolerance])
            if not (loose[lying].all() and _stays_straight(vertices[lying], rise[lying], reach, least)):
                loose[lying] = False
        free = loose.copy()
        free[rigid] = free[upright] = False

        moved, chosen = vertices.copy(), loose & (least < np.abs(rise)) & (np.abs(rise) <= reach)
        moved[chosen, 1] += rise[chosen]
        distance, corner = KDTree(corners).query(vertices)
        chosen = free & (least < distance) & (distance <= reach)
        moved[chosen] = corners[corner[chosen]]
        graph.record(vertices, moved)
        graph.vertices = moved

        # A side that is on one of the lines stays on it, so that two lines that are drawn apart stay apart.
        sides = moved[edges]
        kept = [*moved[rigid], *moved[upright], *sides[_count(lines, sides.mean(axis=1), least) > 0]]
        missed = (_count(sides, corners, reach) == 1) & (_count(sides, corners, least) == 0)
        graph.bend_through(corners[missed & (_count(kept, corners, reach) == 0)], reach)

    def guides(self, pieces: list[Array]) -> list[Array]:
        """Give these guide lines, with each piece of a reference line laid on whatever it still just misses.

        The head only kinks there, and its enclosure allows for that. Where it jumps, the piece stays.
        """
        if not self._references:
            return pieces
        gentle = [self._only_kinks(piece) for piece in pieces]
        graph = self._graph.coarser(self._reach, LargestMove())
        places = graph.add([piece for piece, moves in zip(pieces, gentle, strict=True) if moves])
        stay = [piece for piece, moves in zip(pieces, gentle, strict=True) if not moves]
        return stay + [graph.vertices[graph.chains[place]] for place in places]

    def _only_kinks(self, piece: Array) -> bool:
        """Say whether it is on a reference line, and all those beside it have much the same head."""
        x, y = (piece[0] + np.outer([0.01, 0.5, 0.99], piece[-1] - piece[0])).T
        pairs = self._references + [[table, table] for table in self._table]
        levels, heads = np.array([[np.interp(x, *line.T) for line in pair] for pair in pairs]).swapaxes(0, 1)
        beside = np.abs(levels - y) <= 3 * self._reach
        spread = heads.max(0, where=beside, initial=-np.inf) - heads.min(0, where=beside, initial=np.inf)
        return bool(np.ptp(x) > self._reach and beside.any(axis=0).all() and spread.max() <= 10 * self._reach)


def _rise_to_nearest(lines: list[Array], x: Array, y: Array) -> Array:
    """[point]: how far it is under the line that is nearest above or below it."""
    # At a step, a line has a level on each side.
    levels = [np.interp(np.nextafter(x, way), *line.T) for line in lines for way in (-np.inf, np.inf)]
    rises = np.array(levels) - y
    return np.take_along_axis(rises, np.abs(rises).argmin(axis=0)[None], 0)[0]


def _count(lines: list[Array] | Array, points: Array, distance: float) -> Array:
    """[point]: how many of the lines are within the distance of it."""
    tree = shapely.STRtree(lines_of(lines))
    return np.bincount(tree.query(shapely.points(points), "dwithin", distance)[0], minlength=len(points))


def _stays_straight(points: Array, rises: Array, reach: float, least: float) -> bool:
    """Say whether these points of a path are all within reach, and rise as one rigid piece would."""
    if not len(points) or np.abs(rises).max() > reach:
        return False
    x = points[:, 0] - points[:, 0].mean()
    return bool(np.abs(rises - rises.mean() - x * (x @ rises) / (x @ x)).max() <= least)
