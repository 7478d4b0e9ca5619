"""The ways of putting the polygon program to HiGHS, as multiples of the default's time."""

import time
from collections.abc import Callable
from functools import partial

import highspy
import numpy as np

from benchmarks.speed import BOUNDS, footing_program
from benchmarks.tables import Rows
from fela.conic.solvers.highs import Linear, linearised, run

SIDES = 24


def _cost(linear: Linear) -> np.ndarray:
    return np.append(np.zeros(linear.matrix.shape[1] - 1), 30.0)


def _dual(linear: Linear, limit: float, solver: str, rows: np.ndarray | slice = slice(None)) -> highspy.Highs:
    least = np.where(np.arange(len(linear.right)) < linear.equalities, -np.inf, 0)[rows]
    bounds, cost = (least, np.full_like(least, np.inf)), _cost(linear)
    return run(
        linear.matrix[rows].T,
        linear.right[rows],
        bounds,
        (cost, cost),
        solver=solver,
        time_limit=limit,
        ipm_optimality_tolerance=1e-7,
    )


def _primal(linear: Linear, limit: float, solver: str) -> highspy.Highs:
    free, least = np.full(linear.matrix.shape[1], np.inf), linear.right.copy()
    least[linear.equalities :] = -np.inf
    return run(
        linear.matrix.tocsc(),
        -_cost(linear),
        (-free, free),
        (least, linear.right),
        solver=solver,
        time_limit=limit,
        ipm_optimality_tolerance=1e-7,
    )


def _lazily(linear: Linear, limit: float) -> highspy.Highs:
    """Start from a hexagon's facets, and add those that the answer violates."""
    index = np.arange(len(linear.right)) - linear.equalities
    rows, deadline = (
        (index % (SIDES // 6) == 0)
        | (index < 0)
        | (np.diff(linear.normals.indptr, prepend=[0] * linear.equalities) < 3),
        time.perf_counter() + limit,
    )
    while True:
        highs = _dual(linear, max(deadline - time.perf_counter(), 1e-3), "hipo", np.flatnonzero(rows))
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return highs
        violated = linear.matrix @ np.array(highs.getSolution().row_dual) > linear.right + 1e-7
        if not (violated & ~rows).any():
            return highs
        rows |= violated


def highs_routes() -> Rows:
    routes: dict[str, Callable[[Linear, float], highspy.Highs]] = {
        f"{name}, {form.__name__[1:]} form": partial(form, solver=name.lower())
        for name in ("HiPO", "IPX", "simplex")
        for form in (_dual, _primal)
    } | {"HiPO, facets added where violated": _lazily}
    programs = [
        linearised(footing_program(bound, 150)[1].normalised()[0], SIDES, bound == "lower")
        for bound in BOUNDS
    ]
    yield "route", "lower bound", "upper bound"
    base: list[float] = []
    for name, route in routes.items():
        cells = []
        for place, linear in enumerate(programs):
            start = time.perf_counter()
            status = route(linear, 4 * base[place] if len(base) == 2 else np.inf).getModelStatus()
            base += [time.perf_counter() - start] * (len(base) < 2)
            ratio = f"{(time.perf_counter() - start) / base[place]:.1f}"
            cells.append(
                {"kOptimal": ratio, "kTimeLimit": "over 4"}.get(
                    status.name, f"{ratio}, short of its tolerance"
                )
            )
        yield name, *cells


TABLES = (highs_routes,)
