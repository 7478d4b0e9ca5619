"""The colour scales, each as equal steps from its low end to its high end."""

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import ListedColormap, to_hex


def _part_of(name: str, start: float, end: float) -> list[str]:
    """Part of one of Matplotlib's colour maps, in enough steps to look smooth."""
    return [to_hex(colour) for colour in colormaps[name](np.linspace(start, end, 200))]


# The darkest colours are left out, so that arrows and crosses show on top.
SIGNED = _part_of("RdBu", 0.86, 0.14)
COMPRESSION = _part_of("Blues", 0.8, 0.03)
POSITIVE = _part_of("GnBu", 0.04, 0.85)
STRAIN_RATE = ["#f7f2e8", *_part_of("magma", 1.0, 0.15)]
# A flow net's bands of head, and its one colour for saturated ground in which nothing flows.
HEAD, SATURATED = ListedColormap(_part_of("GnBu", 0.2, 0.8)), POSITIVE[60]

# Much of a body is near yield at collapse, so the bands narrow towards it. Widths are in hundredths.
_UTILISATION_BANDS = {
    "#e3eef6": 20,
    "#c2dbe8": 20,
    "#cfe6c4": 20,
    "#f6f0b0": 20,
    "#fbd58a": 10,
    "#f7a862": 5,
    "#e8703f": 3,
    "#b5222a": 2,
}
UTILISATION = [colour for colour, width in _UTILISATION_BANDS.items() for _ in range(width)]
UTILISATION_LEVELS = np.cumsum([0, *_UTILISATION_BANDS.values()]) / 100
