"""The colour scales, each as equal steps from its low end to its high end."""

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import ListedColormap, to_hex


def _part(name: str, start: float, end: float) -> list[str]:
    return [to_hex(colour) for colour in colormaps[name](np.linspace(start, end, 200))]


# The darkest colours are left out, so that arrows and crosses show on top.
SIGNED, COMPRESSION, AMOUNT = _part("RdBu", 0.86, 0.14), _part("Blues", 0.8, 0.03), _part("GnBu", 0.04, 0.85)
HEAD = ListedColormap(_part("GnBu", 0.2, 0.8))
STRAINING = ["#f7f2e8", *_part("magma", 1.0, 0.15)]

# Much of a body is near yield at collapse, so the bands narrow towards it. Widths are in hundredths.
_BANDS = {
    "#e3eef6": 20,
    "#c2dbe8": 20,
    "#cfe6c4": 20,
    "#f6f0b0": 20,
    "#fbd58a": 10,
    "#f7a862": 5,
    "#e8703f": 3,
    "#b5222a": 2,
}
UTILISATION = [colour for colour, width in _BANDS.items() for _ in range(width)]
