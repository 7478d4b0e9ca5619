"""Whether a residual stress keeps the body elastic over a whole load domain."""

from collections.abc import Callable
from dataclasses import replace
from functools import reduce
from operator import add, and_

import numpy as np

from fela.arrays import Array
from fela.body.body import Body
from fela.body.elastic import Response
from fela.body.fields import Stresses
from fela.body.loading import Loading
from fela.check.bounds import Verdict, applied_stress, balances, holds
from fela.check.stresses import overstress, tractions


def states(
    body: Body, response: Response, vertices: Array, multiplier: float, residual: Stresses | None = None
) -> list[tuple[Loading, Stresses]]:
    """The loading and the total stress at each vertex."""
    steady = response.fixed if residual is None else response.fixed + residual
    return [
        (body.fixed + body.combined(factors), steady + response.combined(factors))
        for factors in multiplier * vertices
    ]


def within_yield(body: Body, totals: list[tuple[Loading, Stresses]]) -> Verdict:
    scale = max(applied_stress(body, loading) for loading, _ in totals)
    return reduce(and_, (holds(body, loading, stresses, scale) for loading, stresses in totals))


def in_equilibrium(
    body: Body, totals: list[tuple[Loading, Stresses]], residual: Stresses | None, curved: Array
) -> Verdict:
    """The total stress balances the load at every vertex, and the residual stress balances nothing.

    Along the `curved` sides, whose elastic stress is that of a smooth curve, only the mean over the
    vertices has to match the load.
    """
    scale, pairs = max(applied_stress(body, loading) for loading, _ in totals), []
    for loading, stresses in totals:
        traction = loading.traction.copy()
        traction[curved] = tractions(stresses)[curved][:, [0, -1]]
        pairs.append((replace(loading, traction=traction), stresses))
    if residual is not None:
        loading, stresses = (reduce(add, parts) * (1 / len(totals)) for parts in zip(*totals, strict=True))
        pairs += [(loading, stresses), (body.fixed * 0, residual)]
    return reduce(and_, (balances(body, loading, stresses, scale) for loading, stresses in pairs))


def excess(body: Body, response: Response, vertices: Array, multiplier: float) -> Array:
    """[element]: the worst relative excess of the elastic stress over yield, at any vertex."""
    totals = states(body, response, vertices, multiplier)
    scale = max(applied_stress(body, loading) for loading, _ in totals)
    return np.asarray(
        np.max([overstress(body, loading, stresses, scale) for loading, stresses in totals], axis=0)
    )


def largest_multiplier(admits: Callable[[float], bool], guess: float) -> float:
    """The end of the interval from zero on which a condition holds, by bisection."""
    low, high = 0.0, guess
    if not admits(low):
        return low
    while admits(high):
        low, high = high, 8 * high
        if low > 1e9 * guess:
            return np.inf
    while high - low > 1e-7 * max(low, 1e-3 * guess):
        middle = (low + high) / 2
        low, high = (middle, high) if admits(middle) else (low, middle)
    return low
