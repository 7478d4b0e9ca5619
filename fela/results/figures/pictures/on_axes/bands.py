"""The levels and colours of filled contours: the caller's where given, and otherwise a picture's own."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import Colormap, LinearSegmentedColormap, LogNorm, Normalize
from matplotlib.ticker import MaxNLocator

from fela.base.arrays import Array
from fela.base.errors import InputError
from fela.results.figures.pictures.contours import colour_scales
from fela.results.figures.pictures.contours.coloured_mesh import ColouredMesh, Extend
from fela.results.figures.pictures.contours.panel import Panel
from fela.results.figures.pictures.on_axes.options import PlotOptions

# About so many bands, unless the caller says otherwise.
_BANDS = 20


@dataclass(frozen=True, eq=False)
class Bands:
    """The edges of the bands, their colours, and the ends past which values may lie."""

    levels: Array
    cmap: Colormap
    norm: Normalize
    extend: Extend

    @classmethod
    def of(cls, panel: Panel, options: PlotOptions) -> Self:
        """The bands for a quantity. Given ends make them the same for any values, so bars can be shared."""
        coloured = panel.coloured
        levels, logarithmic = _levels(coloured, options)
        ranged = np.array(options.levels).ndim or (options.vmin, options.vmax) != (None, None)
        extend = "both" if ranged else coloured.passes(levels[0], levels[-1])
        cmap = colormaps.get_cmap(options.cmap) if options.cmap else _own_colours(panel, levels, bool(ranged))
        return cls(levels, cmap, (LogNorm if logarithmic else Normalize)(levels[0], levels[-1]), extend)

    def held(self, values: Array) -> Array:
        """The values, with any that only rounding puts past an end brought inside, to get a colour."""
        (low, second), (last, high) = self.levels[:2], self.levels[-2:]
        slack = 1e-6 * (second - low), 1e-6 * (high - last)
        least = low / 100 if isinstance(self.norm, LogNorm) else -np.inf
        under = (self.extend in ("min", "both")) & (values < low - slack[0])
        over = (self.extend in ("max", "both")) & (values > high + slack[1])
        # A uniform value that is exactly a level would be speckled with the colours of two bands.
        within = (values - min(slack)).clip(low + slack[0], high - slack[1])
        return np.where(under | over, np.maximum(values, least), within)


def _levels(coloured: ColouredMesh, options: PlotOptions) -> tuple[Array, bool]:
    """The levels, and whether their scale is logarithmic."""
    if (given := np.array(options.levels, dtype=float)).ndim:
        return given, False
    locator = MaxNLocator(_BANDS, steps=[1, 2, 2.5, 5, 10])
    own = (
        coloured.limits if coloured.logarithmic else np.array(locator.tick_values(*coloured.limits))[[0, -1]]
    )
    low = own[0] if options.vmin is None else options.vmin
    high = own[1] if options.vmax is None else options.vmax
    if coloured.logarithmic and options.vmin is None:
        low = high * own[0] / own[1]
    if not low < high:
        key = "vmax" if options.vmin is None else "vmin"
        raise InputError(f"the colours would run from {low:g} to {high:g}; vmin must be under vmax", key=key)
    logarithmic = coloured.logarithmic and low > 0
    if options.levels is not None or logarithmic:
        count = _BANDS if options.levels is None else int(given)
        return (np.geomspace if logarithmic else np.linspace)(low, high, count + 1), logarithmic
    if coloured.colours is colour_scales.UTILISATION and (low, high) == (0, 1):
        return colour_scales.UTILISATION_LEVELS, False
    ticks = np.array(locator.tick_values(low, high))
    # A level at zero would draw the rounding errors of unstressed ground.
    clear = np.abs(ticks[:, None] - [low, 0, high]).min(axis=1) > 1e-6 * (high - low)
    return np.array([low, *ticks[clear & (low < ticks) & (ticks < high)], high]), False


def _own_colours(panel: Panel, levels: Array, ranged: bool) -> Colormap:
    colours, (low, high) = panel.coloured.colours, panel.coloured.limits
    signed = low == -high
    # A picture's own colours for these two depend on the signs of their values, and a caller's range mustn't.
    if ranged and panel.name.endswith("stress_min"):
        colours, signed = colour_scales.SIGNED, True
    if ranged and panel.name == "pore_pressure":
        signed = levels[0] < 0
        colours = colour_scales.SIGNED[::-1] if signed else colour_scales.POSITIVE
    if colours is colour_scales.UTILISATION and levels is not colour_scales.UTILISATION_LEVELS:
        colours = list(dict.fromkeys(colours))
    whole = LinearSegmentedColormap.from_list("fela", colours)
    if not signed:
        return whole
    # Zero stays white, however lopsided the range.
    shares = np.linspace(levels[0], levels[-1], whole.N) / np.abs(levels).max()
    return LinearSegmentedColormap.from_list("fela", whole((1 + shares) / 2))
