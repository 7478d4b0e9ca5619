"""This module finds the vertical effective stress in a stage, on upright columns through it."""

import numpy as np

from fela.app.importers.ground import StixGround, StixLayer
from fela.app.importers.lines import level
from fela.app.importers.loads import consolidation, surcharges
from fela.app.importers.records import Record
from fela.app.importers.water import StixWater
from fela.app.importers.words import Notes
from fela.base import limits
from fela.base.arrays import Array
from fela.base.errors import InputError
from fela.domain.geometry.plane.areas import rings_of
from fela.domain.geometry.plane.segments import segments_of
from fela.domain.geometry.plane.vertical_strips import stacked


class StressColumns:
    """The columns stand at rising `x`. A point is given by its `column`, a place among those, and a level y.

    Each run of a column through a layer has its `column`, `layer`, `top` and `bottom`.
    """

    def __init__(self, x: Array, ground: StixGround, water: StixWater | None, loads: Record) -> None:
        self.x, self.ground, self.water = x, ground, water
        self.surface = level(ground.surface, x)
        self._table = np.full(len(x), -np.inf) if not water or water.table is None else level(water.table, x)
        self._surcharges = surcharges(loads, ground, Notes())
        self._fills = {each.link("LayerId"): consolidation(each) for each in loads.each("LayerLoads")}
        self._weights = np.array([layer.weights for layer in ground.layers]).T

        outlines = [np.concatenate(list(map(segments_of, rings_of(each.area)))) for each in ground.layers]
        spans = np.searchsorted(x, np.concatenate(outlines)[..., 0])
        if np.ptp(spans, axis=1).sum() > 2 * limits.STAGE_ENTRIES * len(x):
            raise InputError(f"the ground is more than the limit of {limits.STAGE_ENTRIES:,} layers deep")
        # A column lies just to the right of its x, so that one through a vertex meets only one of its sides.
        runs, strips = [], np.column_stack([x, np.nextafter(x, np.inf)])
        for at, outline in enumerate(outlines):
            column, levels = stacked(outline, strips)
            runs.append([column[::2], np.full(len(column) // 2, at), levels[::2, 0], levels[1::2, 0]])
        found = np.hstack(runs)
        found = found[:, np.lexsort((-found[2] - found[3], found[0]))]
        (self.column, self.layer), (self.top, self.bottom) = found[:2].astype(int), found[2:]
        self._knots = np.maximum.accumulate(self._along(self.column, found[2:]).T.ravel())

    def _along(self, column: Array, y: Array) -> Array:
        """Return a distance down all the columns laid end to end, so that one search serves them all."""
        _, low, _, high = self.ground.whole.bounds
        return column * (high - low + 3) + high + 1 - np.clip(y, low - 1, high + 1)

    def layer_at(self, column: Array, y: Array) -> Array:
        """Return the index of the layer at each point, or −1 outside the ground."""
        passed = np.searchsorted(self._knots, self._along(column, y))
        return np.where(passed % 2, np.append(self.layer, -1)[passed // 2], -1)

    def _above(self, weights: Array, column: Array, y: Array) -> Array:
        """Return the weight of the ground above each point, for a unit weight in each layer."""
        totals = np.repeat(np.append(0, np.cumsum(weights[self.layer] * (self.top - self.bottom))), 2)[1:-1]
        here, start = np.interp(self._along(column, np.stack([y, y + np.inf])), self._knots, totals)
        return here - start

    def pressure(self, column: Array, y: Array) -> Array:
        return self.water.pressure(self.x[column], y, self.surface[column]) if self.water else 0 * y

    def wet(self, column: Array, y: Array) -> Array:
        if self.water and self.water.table is None:
            return self.pressure(column, y) > 0
        return y < self._table[column]

    def _effective(self, shares: Array | float, column: Array, y: Array) -> Array:
        """Return σ′v from the ground and the water, counting only a share of each layer's weight."""
        (dry, wet), table = shares * self._weights, self._table[column]
        crown = np.maximum(y, table)
        weight = self._above(wet, column, y) + self._above(dry - wet, column, crown)
        pond = np.maximum(table - self.surface[column], 0) * (self.water.unit_weight if self.water else 0)
        return weight + pond - self.pressure(column, y)

    def unloaded(self, column: Array, y: Array) -> Array:
        """Return σ′v as fela's SHANSEP takes it: from the weight of the ground and the water alone."""
        return np.maximum(self._effective(1.0, column, y), 0)

    def loaded(self, layer: StixLayer, column: Array, y: Array) -> Array:
        """Return σ′v as D-Stability takes it: with the loads, less what wet ground has yet to take up."""
        wet, depth = self.wet(column, y), np.maximum(self.surface[column] - y, 0)
        shares = [self._fills.get(each.link, {}).get(layer.link, 1.0) for each in self.ground.layers]
        stress = np.where(wet, self._effective(np.array(shares), column, y), self._effective(1.0, column, y))
        for load in self._surcharges:
            stress += np.where(wet, load.degrees.get(layer.link, 1.0), 1) * load.stress(self.x[column], depth)
        return np.maximum(stress, 0)
