"""Numbers as text. A bound is rounded outwards, so that what is printed is a bound too."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, Context

from fela.proof.numbers import relative_gap
from fela.results.text.units import measured

# The most significant figures of a bound, and the fewest. An estimate has one fewer than the most.
FIGURES, _FEWEST = 6, 4
# The directions in which a lower and an upper bound are rounded.
DOWN, UP = -1, 1


def rounded(bound: float, direction: int, figures: int = FIGURES) -> str:
    """A bound, rounded `DOWN` or `UP`."""
    context = Context(figures, ROUND_FLOOR if direction < 0 else ROUND_CEILING)
    return f"{float(context.create_decimal(repr(float(bound)))):.{FIGURES}g}"


def bounds_text(lower: float | None, upper: float | None) -> tuple[str | None, str | None]:
    """Two bounds, rounded outwards to the figures that move neither by more than a tenth of the gap."""
    figures = _FEWEST
    if lower is not None and upper is not None:
        size = max(abs(lower), abs(upper))
        while (
            figures < FIGURES
            and size
            and 10.0 ** (math.floor(math.log10(size)) + 2 - figures) > upper - lower
        ):
            figures += 1
    return (
        None if lower is None else rounded(lower, DOWN, figures),
        None if upper is None else rounded(upper, UP, figures),
    )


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


def between(lower: float | None, upper: float | None, unit: str = "") -> str:
    """What two bounds say of a number, in words that can follow "it is"."""
    low, high = bounds_text(lower, upper)
    if low and high:
        return f"between {low} and {measured(high, unit)}"
    if low:
        return f"at least {measured(low, unit)}, with no upper bound proved"
    return f"at most {measured(high, unit)}, with no lower bound proved" if high else "not bounded"


def box_text(box: tuple[float, ...]) -> str:
    """A box's ranges of x and y, and of any z, to a hundredth of its size."""
    size = max(box[2] - box[0], box[3] - box[1]) or 1
    # A narrow solid's width needs a figure more.
    digits = max(1 - math.floor(math.log10(size)) + (len(box) > 4 and box[5] - box[4] < size / 2), 0)
    left, bottom, right, top, *across = (f"{round(value, digits) + 0.0:.{digits}f}" for value in box)
    return f"x = {left} to {right}, y = {bottom} to {top}" + (
        f", z = {' to '.join(across)}" if across else ""
    )
