"""The course of a seepage on one mesh: the few states that are kept, and where that mesh is too coarse."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from fela.base.arrays import Array
from fela.domain.geometry.water.pore_pressure import Account, Heads
from fela.domain.meshing.subdivide import split_sides
from fela.domain.seepage.march import State
from fela.domain.seepage.network import Network
from fela.domain.seepage.richards import Richards

# Of a span of time, so many states are kept, however long it is.
_MOST_KEPT = 96
# In sand a wetting front has next to no pressure, so it counts as a head of this share of the height.
_FRONT = 0.01


class Course:
    """It has the `states` by their times. `failed` is the time past which it couldn't be followed."""

    def __init__(self, equations: Richards) -> None:
        self.equations, self.network = equations, equations.network
        self.states: dict[float, State] = {}
        self.failed: float | None = None
        self.steps = 0
        # Whether it agrees with a coarser run as well as the gap calls for.
        self.is_close = False
        # [element]: the greatest error that it has shown.
        self.roughness = np.zeros(len(self.network.mesh))
        # The estimated error in each state's pressure head.
        self.errors: dict[float, float] = {}
        self.warnings: list[str] = []
        self._felt: dict[float, Array] = {}

    @cached_property
    def weights(self) -> Array:
        """[node]: its share of the ground."""
        return self.equations.at_nodes(self.equations.volumes) / self.equations.volumes.sum()

    def felt(self, head: Array) -> Array:
        """[node]: the pressure head times the saturation, since suction in dry ground does little."""
        return (head - self.network.level) * self._saturation(head)

    def _saturation(self, head: Array) -> Array:
        equations = self.equations
        wet = equations.at_nodes(equations.wetness(head).saturation * equations.volumes)
        return wet / (self.weights * equations.volumes.sum() + 1e-300)

    def watch(self, head: Array) -> None:
        """Note the jumps in gradient between triangles of one region."""
        network, mesh = self.network, self.network.mesh
        values = self.felt(head) + _FRONT * self.equations.height * self._saturation(head)
        out = (np.repeat(network.gradients(values), 3, axis=0) * mesh.normals).sum(axis=1) * mesh.lengths
        regions = np.repeat(mesh.region, 3)
        jumps = (out + out[mesh.twins]) * (
            network.passable & ~network.drains & (regions == regions[mesh.twins])
        )
        self.roughness = np.maximum(self.roughness, mesh.areas * (jumps**2).reshape(-1, 3).sum(axis=1))

    def keep(self, state: State, thinned: bool = False) -> None:
        """If `thinned`, those that their neighbours best stand for make room, but never the wettest."""
        self.states[state.time] = state
        if not thinned:
            return
        self._felt[state.time] = self.felt(state.head) * np.sqrt(self.weights)
        if len(self.states) >= 2 * _MOST_KEPT:
            self.thin()

    def thin(self) -> None:
        times, felt = list(self._felt), list(self._felt.values())
        wettest = times[np.argmax(np.array(felt) @ np.sqrt(self.weights))]

        def loss(at: int) -> float:
            if at in (0, len(times) - 1) or times[at] == wettest:
                return np.inf
            share = (times[at] - times[at - 1]) / (times[at + 1] - times[at - 1])
            return float(np.linalg.norm(felt[at] - felt[at - 1] - share * (felt[at + 1] - felt[at - 1])))

        losses = list(map(loss, range(len(times))))
        while len(times) > _MOST_KEPT:
            time = times[at := int(np.argmin(losses))]
            del self.states[time], self._felt[time], times[at], felt[at], losses[at]
            losses[at - 1 : at + 1] = loss(at - 1), loss(at)

    def pressures(self, points: Array) -> Array:
        """[state, point]: the pressure heads."""
        elements, places = self.network.mesh.locate(points)
        nodes, level = self.network.labels[elements], self.network.level
        return np.array([((it.head - level)[nodes] * places).sum(axis=1) for it in self.states.values()])

    def heads(self, time: float) -> Heads | None:
        """The heads at a time, with a node at each shore, so that they meet the free water's pressure."""
        if (state := self.states.get(time)) is None:
            return None
        account = Account(
            state.flow,
            state.imbalance,
            self.errors.get(time, np.nan),
            state.inflow,
            state.outflow,
            state.runoff,
        )
        return replace(_with_shores(self.network, state), account=account)


def _with_shores(network: Network, state: State) -> Heads:
    mesh, head, tolerance = network.mesh, state.head[network.labels], network.layout.tolerance
    sides, points = np.empty(0, dtype=int), np.empty((0, 2))
    for key, boundary in network.problem.boundaries.items():
        if boundary.type == "head" and not network.problem.confined:
            own = np.setdiff1d(np.flatnonzero(network.stretches[key]), sides)
            depths = boundary.value_at(state.time) - network.layout.origin[1] - mesh.ends[own, :, 1]
            crossed = (depths.max(axis=1) > tolerance) & (depths.min(axis=1) < -tolerance)
            (start, end), (first, last) = mesh.ends[own[crossed]].swapaxes(0, 1), depths[crossed].T
            sides = np.append(sides, own[crossed])
            points = np.vstack([points, start + (end - start) * (first / (first - last))[:, None]])
    if not len(sides):
        return Heads(mesh, head)
    finer = split_sides(mesh, sides, points)
    parents = mesh.locate(finer.centres)[0]
    same = finer.triangles[:, :, None] == mesh.triangles[parents, None]
    return Heads(
        finer, np.where(same.any(axis=2), (same * head[parents, None]).sum(axis=2), finer.corners[..., 1])
    )
