"""The cohesion that suction adds, which is a curve of a suction that is linear between its creases.

On each triangle the suction is enclosed between two planes, and the curve between two straight lines over
that range of suction. A line of a plane is a plane, so the two together enclose the cohesion.
"""

from dataclasses import dataclass

import numpy as np

from fela.base.arrays import Array
from fela.domain.enclosures.enclosure import Enclosed, Enclosure
from fela.domain.enclosures.piecewise import GivenInPieces
from fela.domain.geometry.layout import Layout
from fela.domain.geometry.water.pore_pressure import PorePressure, under_line
from fela.domain.mesh import Mesh
from fela.problem.materials import Material
from fela.problem.model import Problem

# A retention curve is tabulated at these multiples of 1 / α, which leaves under 0.3 % between two chords.
_KNOTS = np.geomspace(1e-3, 1e7, 800)
# It strays from a chord by under so many times the most that it does at these shares of the way along.
_SAFELY, _PROBES = 2.0, np.array([[0.25], [0.5], [0.75]])
# Triangles are taken so many at a time against every knot, to bound the memory.
_BATCH = 2000


def signed_pressure(problem: Problem, layout: Layout, host: int) -> PorePressure:
    """A used material's pore pressure with its suction, which over a table is hydrostatic."""
    if layout.pores[host] or not len(layout.table):
        return layout.pores[host]
    return (under_line(problem, layout.table, layout.whole, layout.extent),)


def counted(problem: Problem, material: Material, suction: Array) -> Array:
    """The part of each suction that adds to a material's strength."""
    curve = material.retention if material.suction == "saturation" and not problem.confined else None
    share = curve.saturation(suction / problem.water_weight) if curve else 1.0
    return share * np.minimum(suction, material.suction_cap or np.inf)


@dataclass(frozen=True, eq=False)
class WithSuction(Enclosed):
    """A `cohesion`, plus so much `gain` for each unit that counts of a material's `suction`."""

    cohesion: Enclosed
    gain: float
    suction: GivenInPieces
    problem: Problem
    material: Material

    @classmethod
    def of(cls, problem: Problem, layout: Layout, host: int, cohesion: Enclosed, gain: float) -> Enclosed:
        if not (gain and (pressure := signed_pressure(problem, layout, host))):
            return cohesion
        suction = GivenInPieces(*(each.negated for each in pressure))
        return cls(cohesion, gain, suction, problem, problem.zones[host][1])

    def on(self, mesh: Mesh, elements: Array, surface: Array) -> Enclosure:
        own, suction = self.cohesion.on(mesh, elements, surface), self.suction.on(mesh, elements, surface)
        least, most = own.low, own.high
        unsaturated = np.flatnonzero(suction.high.max(axis=1) > 0)
        knots, under, over = self._table(suction.high.max(initial=0))
        for batch in np.array_split(unsaturated, 1 + len(unsaturated) // _BATCH):
            low, high = suction.low[batch], suction.high[batch]
            sloping, level = (self.gain * each for each in _under(knots, under, low, high))
            # A plane that dips under zero is of no use to ground with no other cohesion.
            usable = ((least[batch] + sloping).min(axis=1) >= 0) & (sloping.mean(axis=1) >= level[:, 0])
            least[batch] += np.where(usable[:, None], sloping, level.clip(0))
            most[batch] -= self.gain * _under(knots, -over, low, high)[0]
        return Enclosure.between(least, np.maximum(most, least))

    def _table(self, greatest: float) -> tuple[Array, Array, Array]:
        """Some suctions, and the values there of two broken lines that lie under and over the curve."""
        problem, material = self.problem, self.material
        curve = material.retention if material.suction == "saturation" else None
        inner = np.append(
            _KNOTS * problem.water_weight / curve.alpha if curve else [], material.suction_cap or 0
        )
        knots = np.unique([0, *inner[inner < 2 * greatest], 2 * greatest + 1e-300])
        values = counted(problem, material, knots)
        between = knots[:-1] + _PROBES * np.diff(knots)
        strays = (counted(problem, material, between) - np.interp(between, knots, values)) * bool(curve)

        def moved(way: int) -> Array:
            room = np.pad((way * strays).max(axis=0).clip(0), 1)
            return values + way * _SAFELY * np.maximum(room[:-1], room[1:])

        return knots, moved(-1), moved(1)


def _under(knots: Array, values: Array, low: Array, high: Array) -> tuple[Array, Array]:
    """A sloping and a level plane under a broken line of a suction, which is between `low` and `high`."""
    start, end = low.min(axis=1, keepdims=True).clip(0), high.max(axis=1, keepdims=True)
    within = knots.clip(start, end)
    line = np.interp(within, knots, values)
    slope = (line[:, -1:] - line[:, :1]) / (end - start + 1e-300)
    offset = (line - slope * within).min(axis=1, keepdims=True)
    return offset + slope * np.where(slope >= 0, low, high), line.min(axis=1, keepdims=True)
