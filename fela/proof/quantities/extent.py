"""Where a mechanism is, and how deep it goes."""

from dataclasses import dataclass

import numpy as np
import shapely

from fela.base.arrays import Array, norm
from fela.domain.body.evidence import Mechanism
from fela.domain.elements import bernstein
from fela.domain.geometry.layout import Layout
from fela.problem.model import Problem

Box = tuple[float, float, float, float]

# Ground moves if it has this share of the speed of the bulk. The greatest speed may be at a singular point.
_MOVING = 0.1
# A mechanism is scaled to a speed of about 1. With less than this in the ground, only a structure moves.
_STILL = 1e-5
# Each side of a triangle is sampled in so many steps.
_STEPS = 6
# Depth is measured at about so many points of the rim and of the rest, which keeps a fine mesh's quick.
_RIM_PROBES, _PROBES = 2000, 500
# One probe in so many is measured first. Those that follow it are mostly in the same triangle.
_SCOUTED = 8


@dataclass(frozen=True)
class Extent:
    """The ground that moves: its box (left, bottom, right, top), depth below the surface, and area."""

    box: Box
    depth: float
    area: float


def _speeds(mechanism: Mechanism) -> Array:
    """[element, sample]: the speed all over the mesh."""
    return norm(
        bernstein.basis(mechanism.degree, bernstein.lattice(_STEPS, mechanism.mesh.simplex))
        @ mechanism.velocity
    )


def least_speed(mechanism: Mechanism) -> float:
    """The speed above which ground counts as moving."""
    return _least(_speeds(mechanism), mechanism.mesh.volumes)


def _least(speeds: Array, areas: Array) -> float:
    """The bulk's speed is the median, weighted by speed and area."""
    order = np.argsort(speeds, axis=None)
    below = np.cumsum(((speeds + 1e-300) * areas[:, None]).ravel()[order])
    return _MOVING * max(float(speeds.ravel()[order[np.searchsorted(below, below[-1] / 2)]]), _STILL)


def moving(mechanism: Mechanism) -> tuple[Array, Array]:
    """Points [element, sample, coordinate] all over the mesh, and whether the ground at each moves."""
    mesh, speeds = mechanism.mesh, _speeds(mechanism)
    return bernstein.lattice(_STEPS, mesh.simplex) @ mesh.corners, speeds > _least(speeds, mesh.volumes)


def extent_of(layout: Layout, mechanism: Mechanism) -> Extent | None:
    """The ground that moves in a mechanism, or None if only a structure does."""
    points, moves = moving(mechanism)
    if not moves.any():
        return None
    points, area = (
        points.reshape(-1, 2).compress(moves.ravel(), axis=0),
        mechanism.mesh.areas @ moves.mean(axis=1),
    )
    # The deepest point is on the rim of what moves, to within the sampling.
    rim = points.compress(np.repeat(~moves.all(axis=1), moves.sum(axis=1)), axis=0)
    probes = np.vstack([rim[:: 1 + len(rim) // _RIM_PROBES], points[:: 1 + len(points) // _PROBES]])
    x, y = points.T + layout.origin[:, None]
    box = float(x.min()), float(y.min()), float(x.max()), float(y.max())
    return Extent(box, _greatest_depth(layout, probes), float(area))


def _greatest_depth(layout: Layout, points: Array) -> float:
    """No point is deeper than another by more than they are apart, so a few rule out most of the rest."""
    tree = shapely.STRtree(
        shapely.get_parts(layout.whole.boundary if layout.surface.is_empty else layout.surface)
    )

    def depths(chosen: Array) -> Array:
        return tree.query_nearest(shapely.points(chosen), return_distance=True, all_matches=False)[1]

    scouts, nearby = depths(points[::_SCOUTED]), np.arange(len(points)) // _SCOUTED
    most = scouts[nearby] + norm(points - points[::_SCOUTED][nearby])
    return float(depths(points[most >= scouts.max()]).max())


def is_deep(layout: Layout, mechanism: Mechanism | None, depth: float) -> bool:
    """Whether a mechanism reaches a depth, and so is no local slip. That of a structure alone isn't one."""
    return mechanism is not None and (not (extent := extent_of(layout, mechanism)) or extent.depth >= depth)


def least_depth(problem: Problem, layout: Layout) -> float:
    """The depth that parts local slips from deep ones: by default, a twentieth of the ground's relief."""
    if problem.analysis.min_depth is not None:
        return problem.analysis.min_depth
    _, bottom, _, top = layout.surface.bounds
    return 0.0 if layout.surface.is_empty else float(top - bottom) / 20
