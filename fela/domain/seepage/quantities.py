"""A seepage's numbers come from its heads alone, as does the check that those solve the problem."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from fela.base.arrays import Array, largest, norm
from fela.domain.geometry.layout import Layout
from fela.domain.meshing.fit import fills, follows
from fela.domain.seepage.network import Network
from fela.problem.model import Problem

# Heads with a greater imbalance or misfit aren't a solution, and no bound is given for them.
_MOST_IMBALANCE = 1e-3
# The exit gradient is a mean over about this share of the ground's height, since at a corner it has no limit.
# Wet stretches of a face that are no further apart are one.
_REACH = 0.02


@dataclass(frozen=True)
class Flow:
    """A seepage's numbers, under the names that they have in result.json."""

    flow: float
    imbalance: float
    exit_points: tuple[tuple[float, float], ...]
    exit_gradient: float


def is_balanced(network: Network, head: Array) -> bool:
    return network.error(head) < _MOST_IMBALANCE


def solved(problem: Problem, layout: Layout) -> tuple[Network, Array]:
    """Give the network of a layout's heads, and the head at each of its nodes."""
    assert layout.heads is not None
    network = Network(problem, layout, layout.heads.mesh)
    head = np.zeros(network.count)
    head[network.labels] = layout.heads.head
    return network, head


def flow_of(problem: Problem, layout: Layout) -> Flow | None:
    if layout.heads is None:
        return None
    network, head = solved(problem, layout)
    flow, imbalance = network.balance(head)
    if not flow:
        return Flow(flow, imbalance, (), 0.0)
    leaving, reach = network.surplus(head) < -1e-9 * flow, _REACH * np.ptp(network.level)
    points = tuple((x, y) for x, y in (_exits(network, head, leaving, reach) + layout.origin).tolist())
    return Flow(flow, imbalance, points, _exit_gradient(network, head, leaving, reach))


def _exits(network: Network, head: Array, leaving: Array, reach: float) -> Array:
    """Find the top of each wet stretch of a face. If that is level, it is the end at which it dries."""
    ends, level = network.ends[network.open], network.level
    ends = ends[network.faces[ends].any(axis=1)]
    wet = leaving & (head >= level - network.layout.tolerance)
    nodes = np.unique(ends[wet[ends]])
    if not len(nodes):
        return np.empty((0, 2))
    near = nodes[KDTree(network.points[nodes]).query_pairs(reach, output_type="ndarray")]
    links = np.vstack([ends[wet[ends].all(axis=1)], near])
    graph = coo_array((np.ones(len(links)), links.T), (network.count,) * 2)
    runs = connected_components(graph, directed=False)[1][nodes]
    drying = np.isin(nodes, ends[~wet[ends].all(axis=1)])
    order = np.lexsort(
        (-network.points[nodes, 0], ~drying, -np.round(level[nodes] / network.layout.tolerance), runs)
    )
    tops = network.points[nodes[order][np.diff(runs[order], prepend=-1) > 0]]
    return tops[np.lexsort(tops.T[::-1])]


def _exit_gradient(network: Network, head: Array, leaving: Array, reach: float) -> float:
    """Give the greatest mean gradient, over a stretch of length `reach`, where water leaves."""
    mesh, wet = network.mesh, (head >= network.level - network.layout.tolerance) | network.problem.confined
    sides = np.flatnonzero(network.open & (leaving & wet)[network.ends].all(axis=1))
    if not len(sides):
        return 0.0
    tree, gradients = KDTree(mesh.ends[sides].mean(axis=1)), norm(network.gradients(head)[mesh.owner(sides)])
    pairs = tree.sparse_distance_matrix(tree, reach / 2, output_type="ndarray")
    weights = mesh.lengths[sides[pairs["j"]]]
    return largest(
        np.bincount(pairs["i"], weights * gradients[pairs["j"]]) / np.bincount(pairs["i"], weights)
    )


def faults_of(problem: Problem, layout: Layout) -> list[str]:
    """Give a clause for each way in which a layout's heads aren't the problem's seepage."""
    if layout.heads is None or problem.seepage is None:
        return ["it isn't the problem's seepage"] * ((layout.heads is None) != (problem.seepage is None))
    mesh, walls = layout.heads.mesh, [path for key, path in layout.paths.items() if key.startswith("walls")]
    if not (fills(mesh, layout) and all(follows(mesh, layout, path) for path in walls)):
        return ["its seepage mesh isn't one of the problem's ground"]
    network, head = solved(problem, layout)
    misses = np.nan_to_num(np.abs(head - network.given)) + network.faces * (head - network.level).clip(0)
    holds = {
        "its head isn't continuous": np.array_equal(head[network.labels], layout.heads.head),
        "its heads aren't those of the seepage boundaries": largest(misses) <= layout.tolerance,
        "its seepage is out of balance": is_balanced(network, head),
    }
    return [fault for fault, sound in holds.items() if not sound]
