"""A fan of thin triangles, its blades, lets stress and velocity turn about a singular corner."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from fela.base.arrays import Array
from fela.domain.geometry.layout import Layout
from fela.domain.meshing.corners import Corner

# A wider blade is no better than an ordinary triangle.
WIDEST_RAY = np.radians(30)
# A sector's rays are placed by summing their density over so many steps.
_STEPS = 2000


@dataclass(frozen=True, eq=False)
class Fan:
    """A fan has rays from its corner to a rim at its `radius`.

    `density` gives the rays per radian at each of the sorted `angles`, and is interpolated between.
    """

    corner: Corner
    radius: float
    angles: Array
    density: Array

    @cached_property
    def directions(self) -> list[Array]:
        """Unit vectors along the rays of each sector, its first and last included."""
        found = []
        for first, last in self.corner.sectors:
            samples = np.linspace(first, last, _STEPS + 1)
            density = np.interp(
                samples[:-1] + (last - first) / (2 * _STEPS), self.angles, self.density, period=2 * np.pi
            )
            passed = np.append(0, np.cumsum(np.maximum(density, 1 / WIDEST_RAY))) * (last - first) / _STEPS
            angles = np.interp(
                np.linspace(0, passed[-1], int(np.ceil(passed[-1] - 1e-6)) + 1), passed, samples
            )
            found.append(np.column_stack([np.cos(angles), np.sin(angles)]))
        return found


def with_fans(layout: Layout, fans: list[Fan]) -> tuple[Array, Array, Array]:
    """Give the layout's vertices and edges with a rim round each fan, and each edge's fan, or -1.

    The edges inside a rim stay, so that the faces there are closed and touch the fan's centre.
    """
    vertices, count = [layout.vertices], len(layout.vertices)
    edges = layout.edges.copy()
    added, owner = [], [np.full(len(edges), -1)]
    for index, fan in enumerate(fans):
        corner = fan.corner
        starts = count + np.arange(len(corner.spokes))
        sectors = fan.directions
        vertices.append(corner.point + fan.radius * np.array([sector[0] for sector in sectors]))
        count += len(starts)
        for place, spoke in enumerate(corner.spokes):
            edge = (layout.edges == sorted((corner.vertex, spoke))).all(axis=1)
            edges[edge[:, None] & (edges == corner.vertex)] = starts[place]
            added.append([[corner.vertex, starts[place]]])
            owner.append(np.array([-1]))
            if corner.solid[place]:
                inner = sectors[place][1:-1]
                rim = [starts[place], *range(count, count + len(inner)), starts[(place + 1) % len(starts)]]
                vertices.append(corner.point + fan.radius * inner)
                count += len(inner)
                added.append([list(pair) for pair in pairwise(rim)])
                owner.append(np.full(len(rim) - 1, index))
    return np.vstack(vertices), np.vstack([edges, *added]), np.concatenate(owner)
