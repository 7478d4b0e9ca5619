"""Proving each named claim of a result from its evidence alone.

    lower, upper   a bound on the multiplier or on the factor of safety
    optimum        a static optimum outside the true yield surface: equilibrium only
    stands, falls  the fixed loads alone are carried, or aren't
    nil            the multiplier at collapse is zero, to within the tolerance
    endless        any multiple of the multiplied loads can be added
    elastic        the elastic stresses are within yield at every load vertex
    shakedown      so are they with a self-equilibrated residual stress; `residual` is the one on show
    alternating    so are they with a residual stress that needn't be in equilibrium
    ratchet        a mechanism that is only drawn

In a shakedown result, a number after a name says at which load vertex it holds.
"""

from dataclasses import replace

import numpy as np

from fela.arrays import Array
from fela.body.body import Body
from fela.body.build import build
from fela.body.curves import curves
from fela.body.elastic import Response
from fela.body.fields import Evidence
from fela.body.track import track
from fela.check import bounds, cycles, rolling
from fela.check.bounds import Verdict
from fela.mesh.fit import fits
from fela.mesh.layout import Layout
from fela.model.problem import Problem

# A factor of safety outside this range is reported as standing, or falling, at any strength.
SMALLEST_FACTOR, LARGEST_FACTOR = 1e-3, 1e3


def distinct_vertices(vertices: Array) -> list[int]:
    """The load vertices that aren't zero, or a fraction of another."""
    sizes = np.abs(vertices).max(axis=1)
    order = np.argsort(-sizes)[: np.count_nonzero(sizes)]
    first = np.unique((vertices[order] / sizes[order, None]).round(12) + 0.0, axis=0, return_index=True)[1]
    return sorted(order[first].tolist())


def prove_all(problem: Problem, layout: Layout, claims: dict[str, Evidence]) -> dict[str, Verdict]:
    exact = problem.analysis.solver != "highs" or problem.analysis.polygon.fit != "circumscribed"
    if any(each.doubt and not (each.doubt > 0 and name.startswith("lower")) for name, each in claims.items()):
        return dict.fromkeys(claims, Verdict(balanced=False))
    if problem.rolling:
        samples = track(problem, layout)
        return {name: rolling.prove(samples, name, evidence, exact) for name, evidence in claims.items()}
    return {
        name: _prove(problem, layout, name, evidence, exact)
        if fits(evidence.mesh, layout)
        else Verdict({"mesh": 1.0})
        for name, evidence in claims.items()
    }


def _prove(problem: Problem, layout: Layout, name: str, evidence: Evidence, exact: bool) -> Verdict:
    body = build(problem, layout, evidence.mesh)
    name, _, vertex = name.partition(" ")
    if vertex:
        body = replace(body, multiplied=body.combined(problem.load_vertices()[int(vertex)]))
    if name in ("elastic", "shakedown", "residual", "alternating"):
        return prove_cycle(body, problem.load_vertices(), curves(layout, body).sides, name, evidence, exact)
    if problem.analysis.type == "safety":
        body, name = body.reduced(evidence.value), {"lower": "stands", "upper": "falls"}[name]
    if (mechanism := evidence.mechanism) is not None:
        if name in ("upper", "nil"):
            multiplier, verdict = bounds.collapse_multiplier(body, mechanism)
            if name == "nil":
                return verdict & Verdict(balanced=bounds.negligible(body, multiplier))
            return verdict & Verdict(balanced=multiplier <= evidence.value + 1e-10 * abs(evidence.value))
        return (
            Verdict(balanced=name == "ratchet")
            if name != "falls"
            else bounds.falls(body, body.fixed, mechanism)
        )
    (stresses,) = evidence.stresses
    if name == "endless":
        return bounds.carries_without_limit(body, stresses)
    loading = body.fixed if name == "stands" else body.at(evidence.value)
    check = {"lower": bounds.carries, "stands": bounds.carries, "optimum": bounds.balances}[name]
    return check(body, loading, stresses)


def prove_cycle(
    body: Body, vertices: Array, curved: Array, name: str, evidence: Evidence, exact: bool
) -> Verdict:
    fixed, *loads = evidence.stresses
    residual = None if name == "elastic" else loads.pop()
    totals = cycles.states(body, Response(fixed, tuple(loads)), vertices, evidence.value, residual)
    if name == "alternating":
        # Without equilibrium, the ground's stress says nothing of a contact's traction.
        verdict, body = Verdict(), replace(body, structures=())
    else:
        verdict = cycles.in_equilibrium(body, totals, residual, curved)
    # An elastic limit of zero says that the fixed loads have already passed yield.
    if (exact and name != "elastic") or (name in ("elastic", "residual") and evidence.value > 0):
        verdict &= cycles.within_yield(body, totals)
    return verdict
