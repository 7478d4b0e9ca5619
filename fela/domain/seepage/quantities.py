"""A seepage's numbers come from its heads alone, as does the check that those solve the problem."""

from dataclasses import dataclass, field, replace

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
MOST_IMBALANCE = 1e-3
# The exit gradient is a mean over about this share of the ground's height, since at a corner it has no limit.
# Wet stretches of a face that are no further apart are one.
_REACH = 0.02
# The water table is given at so many even distances.
_STATIONS = 101


@dataclass(frozen=True)
class Flow:
    """A seepage's numbers, under the names that they have in result.json."""

    flow: float
    imbalance: float
    exit_points: tuple[tuple[float, float], ...]
    exit_gradient: float
    table: tuple[tuple[float, float], ...] = field(default=(), repr=False)
    error: float | None = None
    volumes: dict[str, float] | None = None


def is_balanced(network: Network, head: Array) -> bool:
    return network.error(head) < MOST_IMBALANCE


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
    account = layout.heads.account
    flow, imbalance = account[:2] if account else network.balance(head)
    found = Flow(
        flow, imbalance, (), 0.0, tuple((x, y) for x, y in (_table(network, head) + layout.origin).tolist())
    )
    if account:
        volumes = {name: getattr(account, name) for name in ("inflow", "outflow", "runoff")}
        error = None if np.isnan(account.error) else problem.water_weight * account.error
        found = replace(found, error=error, volumes=volumes if problem.is_transient else None)
    if not flow:
        return found
    leaving, reach = network.surplus(head) < -1e-9 * flow, _REACH * np.ptp(network.level)
    if account:
        # Only the saturated flows are known here, which may be inwards where the true ones aren't.
        leaving |= network.faces & ~network.rained & (head >= network.level)
    points = tuple((x, y) for x, y in (_exits(network, head, leaving, reach) + layout.origin).tolist())
    return replace(found, exit_points=points, exit_gradient=_exit_gradient(network, head, leaving, reach))


def _table(network: Network, head: Array) -> Array:
    """The top of the lowest saturated ground at each station, or the head there if that is the surface."""
    edges = network.edges[network.conductance != 0]
    x, y, pressure = np.moveaxis(np.column_stack([network.points, head - network.level])[edges], -1, 0)
    inset, found = 10 * network.layout.tolerance, []
    left, right = x.min(axis=1), x.max(axis=1)
    for station in np.linspace(left.min() + inset, right.max() - inset, _STATIONS):
        met = np.flatnonzero((left <= station) & (station < right))
        shares = (station - x[met, 0]) / (x[met, 1] - x[met, 0])
        levels, heads = (each[met, 0] + shares * (each[met, 1] - each[met, 0]) for each in (y, pressure))
        levels, heads = levels[order := levels.argsort()], heads[order]
        if (wet := heads > network.layout.tolerance).any():
            dry = np.flatnonzero(~wet & np.logical_or.accumulate(wet))[:1]
            pair = np.append(dry, dry - 1)
            found.append(
                (station, np.interp(0, heads[pair], levels[pair]) if len(dry) else levels[-1] + heads[-1])
            )
    return np.reshape(found, (-1, 2))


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
    mesh, walls = (
        layout.heads.mesh,
        [path for key, path in layout.paths.items() if key.startswith(("walls", "drains"))],
    )
    if not (fills(mesh, layout) and all(follows(mesh, layout, path) for path in walls)):
        return ["its seepage mesh isn't one of the problem's ground"]
    network, head = solved(problem, layout)
    account = layout.heads.account
    misses = np.nan_to_num(np.abs(head - network.given)) + network.faces * (head - network.level).clip(0)
    holds = {
        "its head isn't continuous": np.array_equal(head[network.labels], layout.heads.head),
        "its heads aren't those of the seepage boundaries": largest(misses) <= layout.tolerance,
        "its seepage is out of balance": account.imbalance < MOST_IMBALANCE
        if account
        else is_balanced(network, head),
        "its heads are of another kind of seepage": bool(account) == problem.holds_water,
    }
    return [fault for fault, sound in holds.items() if not sound]
