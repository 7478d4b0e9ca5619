"""The seepage equations are solved here, on one mesh.

They are piecewise linear in the heads, and Newton's method solves them once it has found the right pieces.
Each step is taken in a node's *outlet*, the sum of T (h − z) over the sills that its head is above. That
stays a good measure as a node wets or dries, where a step in its head would be far too long or too short.
Confined flow has no sills, and its steps are in the heads themselves.

That can go round in a circle, as loose ground behind a tight core fills and empties in turn. No one cure
serves every section, so several are tried. Heads that don't balance are never used.
"""

from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.linalg import splu

from fela.base.arrays import Array
from fela.base.process.deadline import heed_deadline
from fela.domain.seepage.network import Network

# The imbalance that is sought. Rounding may keep it from being reached at extreme contrasts.
_SOUGHT = 1e-9
# Under this imbalance, steps that gain nothing show that rounding has been reached.
_ROUNDING = 1e-5
# From a coarser mesh's heads it takes under ten steps, unless a front has to cross dry ground.
_MOST_STEPS = 80
# After so many steps that gain nothing a cure is applied, and after so many it is given up.
_PATIENCE, _MOST_IDLE = 4, 30
# The share of Newton's step that each takes, and whether a head stops at its next sill.
_CURES = ((0.5, False), (1.0, True), (0.5, True), (0.2, False))
# Dry ground in a sealed hollow has no outlet, and this keeps its equations regular.
_LEAK = 1e-13


def factorised(matrix: Any, ordering: str) -> Any:
    """Each column's diagonal outweighs the rest of it, so it needs no pivoting. Nor do dense panels pay."""
    options = {"SymmetricMode": True}
    return splu(matrix.tocsc(), ordering, diag_pivot_thresh=0, relax=1, panel_size=1, options=options)


def sparse_order(nodes: Array, others: Array, count: int) -> Array:
    """An order that keeps the factors sparse, for edges that are listed from both ends."""
    every = np.arange(count)
    values = np.append(-np.ones(len(nodes)), np.bincount(nodes, minlength=count) + 1)
    matrix = coo_array((values, (np.append(others, every), np.append(nodes, every))))
    return np.argsort(factorised(matrix, "MMD_AT_PLUS_A").perm_c)


class HeadSolver:
    """This solves for a network's heads. Its arrays list each edge twice, once from each of its `nodes`."""

    def __init__(self, network: Network) -> None:
        self.network, self.free = network, np.isnan(network.given)
        self.nodes, self.others = network.edges.ravel(), network.edges[:, ::-1].ravel()
        self.conductance, self.sill = np.repeat(network.conductance, 2), np.repeat(network.sill, 2)
        self.total = network.total_conductance
        # The head of a dry node rests on its lowest sill. An edge that barely conducts has none.
        self.floor = network.level.copy()
        real = self.conductance > 1e-9 * self.total[self.nodes]
        np.minimum.at(self.floor, self.nodes[real], self.sill[real])

        # Only an inflow can raise a head much over the highest that is given.
        self.ceiling = np.inf if (network.supply > 0).any() else network.highest + np.ptp(network.level) / 10

    @cached_property
    def _order(self) -> Array:
        """Finding it costs as much as a step."""
        return sparse_order(self.nodes, self.others, self.network.count)

    def _sum(self, values: Array) -> Array:
        return np.bincount(self.nodes, values, self.network.count)

    def _outlets(self, head: Array) -> tuple[Array, Array]:
        """Give each node's outlet, and the conductance of each end of each edge: none under its sill."""
        over = head[self.nodes] - self.sill
        live = self.conductance * (over >= -self.network.negligible)
        return self._sum(live * over), live

    def _allowed(self, head: Array) -> Array:
        head = np.maximum(np.minimum(head, self.ceiling), self.floor)
        head = np.where(self.network.faces, np.minimum(head, self.network.level), head)
        return np.where(self.free, head, self.network.given)

    def _change(self, head: Array, live: Array) -> tuple[Array, Array]:
        """Give Newton's step, and the nodes of a face that then seep."""
        network, surplus = self.network, self.network.surplus(head)
        leaving = network.faces & (surplus < self.total * (head - network.level))
        change, solved = np.where(leaving, network.level - head, 0.0), self.free & ~leaving
        right = np.bincount(self.others, live * change[self.nodes], network.count) - surplus
        order = self._order[solved[self._order]]
        place, kept = np.empty(len(head), dtype=int), solved[self.nodes] & solved[self.others] & (live != 0)
        place[order] = np.arange(len(order))
        rows, columns = (place[np.append(each[kept], order)] for each in (self.others, self.nodes))
        values = np.append(-live[kept], (self._sum(live) + _LEAK * self.total)[order])
        if len(order):
            change[order] = factorised(coo_array((values, (rows, columns))), "NATURAL").solve(right[order])
        return change, leaving

    def _step(self, head: Array, share: float, wary: bool) -> Array:
        """Give the heads after a `share` of Newton's step. If `wary`, none rises past its next sill."""
        if self.network.problem.confined:
            change, leaving = self._change(head, self.conductance)
            return np.where(leaving, self.network.level, self._allowed(head + share * change))
        outlets, live = self._outlets(head)
        change, leaving = self._change(head, live)
        most = np.full(len(head), np.inf)
        if wary:
            np.minimum.at(most, self.nodes[live == 0], self.sill[live == 0] + self.network.negligible)
        wanted, head = outlets + share * self._sum(live) * change, self._allowed(head + share * change)
        # The outlet is piecewise linear in the node's own head, so a few steps find the head that gives it.
        live = np.empty(0)
        for _ in range(6):
            before, (outlets, live) = live, self._outlets(head)
            if np.array_equal(before, live):
                break
            slopes = np.maximum(self._sum(live), _LEAK * self.total + 1e-300)
            head = self._allowed(head + (wanted - outlets) / slopes)
        return np.where(leaving, self.network.level, self._allowed(np.minimum(head, most)))

    def solve(self, start: Array, sought: float = _SOUGHT) -> Array:
        """Give the heads with the least error that it finds."""
        best, least = self._allowed(start), np.inf
        for cure in _CURES:
            head, idle = best, 0
            for _ in range(_MOST_STEPS):
                heed_deadline()
                head = self._step(head, *(cure if idle >= _PATIENCE else (1.0, False)))
                error, idle = self.network.error(head), idle + 1
                if error < least:
                    best, least, idle = head, error, 0 if error < 0.9 * least else idle
                if least <= sought or (idle >= 2 and least < _ROUNDING):
                    return best
                if idle >= _MOST_IDLE or not np.isfinite(error):
                    break
        return best
