"""Numbers as text. A bound is rounded outwards, so that what is printed is a bound too."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, Context

from fela.proof.numbers import relative_gap
from fela.proof.quantities.extent import Box

# The significant figures of a bound. An estimate has one fewer.
FIGURES = 6
# The directions in which a lower and an upper bound are rounded.
DOWN, UP = -1, 1


def rounded(bound: float, direction: int, figures: int = FIGURES) -> str:
    """A bound, rounded `DOWN` or `UP`."""
    context = Context(figures, ROUND_FLOOR if direction < 0 else ROUND_CEILING)
    return f"{float(context.create_decimal(repr(float(bound)))):.{FIGURES}g}"


def estimated(value: float) -> str:
    """A number that is no bound, rounded to the nearest."""
    return f"{value:.{FIGURES - 1}g}"


def short_upper(upper: float) -> str:
    """An upper bound to about three figures."""
    return f"{upper:g}" if upper == round(upper, 3) else rounded(upper, UP, 3)


def percent(share: float) -> str:
    """A share as a percentage, to about two figures."""
    return f"{100 * share:.2g} %" if share < 0.1 else f"{100 * share:.0f} %"


def gap_text(lower: float | None, upper: float | None) -> str | None:
    """The gap between two bounds as a percentage, or None if one is missing or they straddle zero."""
    gap = relative_gap(lower, upper)
    return percent(gap) if gap < 2 else None


def between(lower: float | None, upper: float | None) -> str:
    """What two bounds say of a number, in words that can follow "it is"."""
    if lower is not None and upper is not None:
        return f"between {rounded(lower, DOWN)} and {rounded(upper, UP)}"
    if lower is not None:
        return f"at least {rounded(lower, DOWN)}, with no upper bound proved"
    return "not bounded" if upper is None else f"at most {rounded(upper, UP)}, with no lower bound proved"


def box_text(box: Box) -> str:
    """A box's ranges of x and y, to a hundredth of its size."""
    digits = max(1 - math.floor(math.log10(max(box[2] - box[0], box[3] - box[1]))), 0)
    left, bottom, right, top = (f"{round(value, digits) + 0.0:.{digits}f}" for value in box)
    return f"x = {left} to {right}, y = {bottom} to {top}"
