"""Making sure that what a caller gives to draw on is Matplotlib's axes."""

import numpy as np
from matplotlib.axes import Axes

from fela.base.errors import InputError


def require_axes(given: object, key: str) -> Axes:
    """One set of plain axes, given as the argument `key`."""
    if not isinstance(given, Axes):
        found = type(given).__name__
        raise InputError(f"expected Matplotlib axes, as from plt.subplots(), and not a {found}", key=key)
    if given.name != "rectilinear":
        raise InputError(f"expected plain x–y axes, and not {given.name} ones", key=key)
    return given


def each_axes(given: object) -> list[Axes]:
    """One set of axes, or each of a list or array of them."""
    listed = [require_axes(each, "ax") for each in np.ravel(np.array(given, dtype=object))]
    if not listed:
        raise InputError("the list of axes is empty", key="ax")
    return listed
