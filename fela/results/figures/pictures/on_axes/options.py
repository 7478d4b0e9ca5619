"""What a caller may choose about a contour plot, with each choice checked."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from numbers import Integral, Real

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import Colormap

from fela.base.arrays import Array
from fela.base.errors import InputError, suggestion
from fela.results.figures.callers_axes import require_axes

# A colour map has no more colours than this.
_MOST_BANDS = 256


@dataclass(frozen=True, kw_only=True, eq=False)
class PlotOptions:
    """The arguments of `Result.plot` that say how a field is drawn."""

    vmin: float | None = None
    vmax: float | None = None
    levels: int | Sequence[float] | Array | None = None
    cmap: str | Colormap | None = None
    colorbar: bool | Axes = True
    xlim: Sequence[float] | None = None
    ylim: Sequence[float] | None = None
    mirror: bool | str = False
    mesh: bool = False
    symbols: bool = True
    smooth: bool = True

    def __post_init__(self) -> None:
        for key in ("vmin", "vmax"):
            if (end := getattr(self, key)) is not None and not (
                isinstance(end, Real) and np.isfinite(float(end))
            ):
                raise InputError(f"expected a finite number, not {end!r}", key=key)
        for key in ("xlim", "ylim"):
            if (ends := getattr(self, key)) is not None and len(_rising(ends)) != 2:
                raise InputError(f"expected two finite numbers, the lower first, not {ends!r}", key=key)
        for key in ("mesh", "symbols", "smooth"):
            if not isinstance(flag := getattr(self, key), bool | np.bool_):
                raise InputError(f"expected True or False, not {flag!r}", key=key)
        if not isinstance(self.colorbar, bool):
            require_axes(self.colorbar, "colorbar")
        if not isinstance(self.cmap, Colormap | None) and str(self.cmap) not in colormaps:
            hint = suggestion(str(self.cmap), colormaps)
            hint = hint if hint.endswith("?") else "give a name such as 'viridis', or a Colormap"
            raise InputError(f"Matplotlib has no colour map {self.cmap!r}; {hint}", key="cmap")
        self._check_levels()

    def _check_levels(self) -> None:
        if self.levels is None:
            return
        counted = isinstance(self.levels, Integral)
        if not 1 <= (np.array(self.levels) if counted else len(_rising(self.levels)) - 1) <= _MOST_BANDS:
            expected = f"from 1 to {_MOST_BANDS} bands: their number, or their edges in rising order"
            raise InputError(f"expected {expected}; not {self.levels!r}", key="levels")
        if not counted and (self.vmin, self.vmax) != (None, None):
            raise InputError("a list of levels has its own ends, so leave out vmin and vmax", key="levels")

    @property
    def chosen(self) -> list[str]:
        """The names of those that aren't left at their defaults."""
        return [each.name for each in fields(self) if getattr(self, each.name) is not each.default]


def _rising(given: object) -> Array:
    """Some finite numbers in rising order, or none if they aren't that."""
    try:
        numbers = np.array(given, dtype=float)
    except (TypeError, ValueError):
        return np.empty(0)
    sound = numbers.ndim == 1 and np.isfinite(numbers).all() and (np.diff(numbers) > 0).all()
    return numbers if sound else np.empty(0)
