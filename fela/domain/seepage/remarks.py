"""Warnings about seepage boundaries that don't act as they were typed."""

from collections.abc import Iterator

import numpy as np

from fela.base.arrays import Array
from fela.domain.seepage.network import Network, sides_along

_CONFINED = "If the ground is saturated whatever its pressure, set seepage.confined = true."


def boundary_remarks(network: Network, head: Array) -> Iterator[str]:
    problem, layout, mesh = network.problem, network.layout, network.mesh
    reached = (mesh.twins < 0) & np.repeat(network.permeability[:, 0] > 0, 3) & ~network.walls
    held = ~np.isnan(network.given)
    for key, boundary in problem.boundaries.items():
        nodes = network.ends[sides_along(mesh, layout, [key], reached)]
        if boundary.type == "head":
            depths = (boundary.value or 0.0) - layout.origin[1] - layout.paths[key][..., 1]
            # A level stretch at the head's own level is a drain, on which it holds.
            holds = depths.max() > layout.tolerance or (depths >= -layout.tolerance).all(axis=1).any()
            if not (holds or problem.confined):
                yield f"{key} is a head that is nowhere above its path, so it is only a face. {_CONFINED}"
        elif not len(nodes):
            yield f"{key} has no effect, since no water can reach it."
        elif held[nodes].all():
            yield f"{key} has no effect, since a head holds all along it."
    wetted = np.intersect1d(network.ends[reached], np.flatnonzero(held))
    heads, pieces = network.given[wetted], network.pieces[wetted]
    differ = any(np.ptp(heads[pieces == piece]) > layout.tolerance for piece in np.unique(pieces))
    if differ and not network.balance(head)[0]:
        yield f"No water flows between the heads, since the ground that joins them is dry. {_CONFINED}"
