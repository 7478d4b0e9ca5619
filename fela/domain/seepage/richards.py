"""Richards' equation on a network: seepage that stores water, and that goes on under suction.

    (W(h) − start) / τ + Σ T k (h − h′) = supply     at each node,

where W is the water that the node holds, and τ is one step in time, or infinite in steady flow. This mixed
form loses no water. The relative permeability k of an edge is that of the node which the water leaves, so no
node is drawn on once it is dry, and Newton's method is safe. That alone would smear a wetting front. So k is
moved towards the mean of the edge's two ends, by a factor that is held while one step is solved.

Ground with no retention curve stays saturated. Faces are as in steady flow, and so is a surface under rain.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csc_array

from fela.base.arrays import Array, largest
from fela.base.process.deadline import heed_deadline
from fela.domain.seepage.network import Network, couplings
from fela.domain.seepage.newton import factorised, sparse_order
from fela.problem.materials.retention import Wetness

# A step is solved once its errors sum to the first share of the water that moves, and each node's would move
# its head by under the second share of the model's height.
_LEAKED, _MISFIT = 2e-5, 2e-5
# In one iteration a node's saturation may rise by the first. Its suction may grow by the second ratio, and
# by the third over α. Newton's method would otherwise leap past the steep part of a curve.
_WETTING, _DRYING, _NUDGE = 0.25, 6.0, 0.002


class Conditions(NamedTuple):
    """At each node: the head that is `given`, or NaN; whether it is on a face; and its inflow."""

    given: Array
    faces: Array
    supply: Array


@dataclass(frozen=True, eq=False)
class Solved:
    """Each node's `head` and the `water` that it holds, and the rate at which the boundary feeds it."""

    head: Array
    water: Array
    inflow: Array


class _Trial(NamedTuple):
    head: Array
    wetness: Wetness
    water: Array
    residual: Array
    held: Array
    # [end, link]: the rise in a link's flow with the head at each of its ends.
    slopes: Array
    diagonal: Array


class Richards:
    """The equations. A cell is one material at one node, and a link is one material's part of an edge."""

    def __init__(self, network: Network) -> None:
        self.network, problem, mesh, count = network, network.problem, network.mesh, network.count
        self.height = float(np.ptp(network.level))
        pervious = np.flatnonzero(network.permeability[:, 0] > 0)
        material, girth = problem.region_materials[mesh.region], network.girth(mesh.centres)
        keys, cells = np.unique((material[:, None] * count + network.labels)[pervious], return_inverse=True)
        cells, (hosts, self.nodes) = cells.reshape(-1, 3), np.divmod(keys, count)
        # On a ring, more of a triangle's volume is at its outer corners.
        shares = (network.girth(mesh.corners) + 3 * girth[:, None]) / 12 * mesh.areas[:, None]
        self.volumes = np.bincount(cells.ravel(), shares[pervious].ravel())
        materials, starts = (
            problem.used_materials.values(),
            np.searchsorted(hosts, np.arange(hosts.max() + 2)),
        )
        self.curves = [
            (slice(start, end), each.retention)
            for each, start, end in zip(materials, starts, starts[1:], strict=False)
            if each.retention and not problem.confined
        ]
        self.pores, self.storage = 0 * self.volumes, np.array([each.storage for each in materials])[hosts]
        self.storage *= self.volumes
        for mine, curve in self.curves:
            self.pores[mine] = (curve.saturated - curve.residual) * self.volumes[mine]

        ends = np.sort([cells.ravel(), np.roll(cells, -1, axis=1).ravel()], axis=0)
        pairs, links = np.unique(ends[0].astype(np.int64) * len(keys) + ends[1], return_inverse=True)
        own = couplings(mesh, network.permeability).reshape(-1, 3) * girth[:, None]
        self.conductance, self.links = (
            np.bincount(links, own[pervious].ravel()),
            np.array(np.divmod(pairs, len(keys))),
        )
        self.ends = self.nodes[self.links]
        if self.curves:
            # An obtuse edge conducts backwards, which may leave no solution. Meshes have few, in sharp
            # corners.
            self.conductance = self.conductance.clip(0)

        self._order = sparse_order(self.ends.ravel(), self.ends[::-1].ravel(), count)
        place, every = np.argsort(self._order), np.arange(count)
        self._rows = np.append(self.ends[::-1], every)
        entries = place[np.append(self.ends, every)].astype(np.int64) * count + place[self._rows]
        distinct, self._entries = np.unique(entries, return_inverse=True)
        self._pattern = distinct % count, np.searchsorted(distinct, count * np.arange(count + 1))
        self._factors: Any = None

    def at_nodes(self, values: Array) -> Array:
        """The sum of each node's cells."""
        return np.bincount(self.nodes, values, self.network.count)

    def pressure(self, head: Array) -> Array:
        """[cell]: the pressure head."""
        return (head - self.network.level)[self.nodes]

    def wetness(self, head: Array) -> Wetness:
        pressure, found = self.pressure(head), np.zeros((4, len(self.nodes)))
        found[0] = 1
        for mine, curve in self.curves:
            found[:, mine] = curve.wetness(pressure[mine])
        return Wetness(*found)

    def water(self, head: Array, wetness: Wetness) -> Array:
        """[node]: what it holds, beyond any that can't leave. Ground with air in it doesn't swell."""
        pressure = self.pressure(head)
        return self.at_nodes(self.pores * wetness.saturation + self.storage * pressure * self._full(pressure))

    def _full(self, pressure: Array) -> Array:
        return (pressure >= 0) | (self.pores == 0)

    def sharpening(self, head: Array) -> Array:
        """[link]: the factor on its first end's permeability, and its inverse is that on the second's.

        It makes the geometric mean of the two, and fades to 1 where they differ by so much over the edge, or
        over its height, that the mean would let a node be overdrawn.
        """
        (first, second), level = self.wetness(head).logarithm[self.links], self.network.level[self.ends]
        pressure = self.pressure(head)[self.links]
        fall, change = pressure[0] - pressure[1] + 1e-100, first - second
        unsaturated = (np.minimum(pressure[0], 0) - np.minimum(pressure[1], 0)) / fall
        peclet = np.hypot(change, change * (level[0] - level[1]) / fall)
        return np.exp(-unsaturated * change / np.sqrt(4 + 2 * peclet**2))

    def _trial(
        self, head: Array, conditions: Conditions, start: Array, span: float, sharper: Array
    ) -> _Trial:
        wetness, count = self.wetness(head), self.network.count
        fall = head[self.ends[0]] - head[self.ends[1]]
        forwards = fall > 0
        source = np.where(forwards, *self.links)
        conducts = (
            self.conductance * np.exp(wetness.logarithm)[source] * np.where(forwards, sharper, 1 / sharper)
        )
        flow, water = conducts * fall, self.water(head, wetness)
        residual = np.bincount(self.ends[0], flow, count) - np.bincount(self.ends[1], flow, count)
        residual += (water - start) / span - conditions.supply
        opening = flow * wetness.steepness[source]
        slopes = np.array([conducts + opening * forwards, opening * ~forwards - conducts])
        diagonal = self.at_nodes(
            self.pores * wetness.capacity + self.storage * self._full(self.pressure(head))
        )
        diagonal = diagonal / span + np.bincount(self.ends[0], slopes[0], count)
        diagonal -= np.bincount(self.ends[1], slopes[1], count)
        held = ~np.isnan(conditions.given) | (
            conditions.faces & (head >= self.network.level) & (residual <= 0)
        )
        return _Trial(head, wetness, water, residual, held, slopes, diagonal)

    def _factorise(self, trial: _Trial) -> None:
        values = np.concatenate([-trial.slopes[0], trial.slopes[1], trial.diagonal * (1 + 1e-13) + 1e-290])
        values *= ~trial.held[self._rows]
        values[-len(trial.held) :] += trial.held
        matrix = csc_array((np.bincount(self._entries, values), *self._pattern))
        self._factors = factorised(matrix, "NATURAL"), trial.held

    def response(self, inflow: Array) -> Array:
        """[node]: the rise in head that some inflow would have made in the last step that was solved."""
        found = np.zeros(len(inflow))
        if self._factors:
            factors, held = self._factors
            found[self._order] = factors.solve((inflow * ~held)[self._order])
        return found

    def moved(self, head: Array, change: Array, wetness: Wetness) -> Array:
        """The heads after as much of a change as each node's curves can follow."""
        pressure, rise = self.pressure(head), change[self.nodes]
        for mine, curve in self.curves:
            wanted = wetness.saturation[mine] + (wetness.capacity[mine] * rise[mine]).clip(0, _WETTING)
            most = (
                np.where(wanted < 1, -curve.suction(wanted.clip(1e-17, 1 - 1e-15)), np.inf) - pressure[mine]
            )
            least = _DRYING * np.minimum(pressure[mine], 0) - _NUDGE / curve.alpha - pressure[mine]
            # Near saturation the change in head is itself the safer.
            rise[mine] = rise[mine].clip(
                least, np.where(wetness.saturation[mine] < 0.999, most.clip(0), np.inf)
            )
        low, high = np.full((2, len(head)), [[-np.inf], [np.inf]])
        np.maximum.at(low, self.nodes, np.minimum(rise, 0))
        np.minimum.at(high, self.nodes, np.maximum(rise, 0))
        return head + change.clip(low, high)

    def solve(
        self, guess: Array, conditions: Conditions, start: Array, span: float, sharper: Array, iterations: int
    ) -> Solved | None:
        """One step that lasts a `span`, or None if it isn't solved in so many iterations."""
        level, free = self.network.level, np.isnan(conditions.given)
        head = guess
        for _ in range(iterations):
            heed_deadline()
            head = np.where(conditions.faces, np.minimum(head, level), head)
            trial = self._trial(np.where(free, head, conditions.given), conditions, start, span, sharper)
            if self._is_solved(trial, conditions.supply, start, span):
                return Solved(trial.head, trial.water, conditions.supply + trial.residual * trial.held)
            try:
                self._factorise(trial)
            except RuntimeError:
                break
            if not np.isfinite(change := self.response(-trial.residual)).all():
                break
            head = self.moved(trial.head, change, trial.wetness)
        self._factors = None
        return None

    def _is_solved(self, trial: _Trial, supply: Array, start: Array, span: float) -> bool:
        moving = np.abs(supply + trial.residual * trial.held).sum() + np.abs(trial.water - start).sum() / span
        # Rounding leaves this much, even in still water.
        rounding = 4e-15 * (
            np.abs(trial.diagonal) @ (np.abs(trial.head) + self.height) + self.pores.sum() / span
        )
        misfit = (trial.residual * ~trial.held / (np.abs(trial.diagonal) + 1e-290))[self.nodes]
        return bool(
            np.abs(trial.residual) @ ~trial.held <= _LEAKED * moving + rounding
            and largest(misfit * trial.wetness.saturation) <= _MISFIT * self.height
        )
