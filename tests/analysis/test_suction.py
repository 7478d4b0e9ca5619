"""Suction as strength: its enclosure, its audit, and a slope whose answer is known."""

from dataclasses import replace
from itertools import islice

import numpy as np
import pytest

import fela
from benchmarks.hunt.solvers import Solvers
from benchmarks.hunt.suction import pairs, tried
from benchmarks.water_cases import long_slope
from fela.analysis.discretisation import Discretisation
from fela.domain.geometry.layout import lay_out
from fela.proof.check.audit import audit

TABLE = np.array([[-5, -1], [3, 0.5], [4, 2], [15, 2.5]])
CURVE = {"alpha": 1.5, "n": 2.5, "saturated": 0.4}
KINDS = [
    ({"suction": 20}, lambda s: s * np.tan(np.radians(20))),
    ({"suction": 20, "suction_cap": 12}, lambda s: s.clip(max=12) * np.tan(np.radians(20))),
    (
        {"suction": "saturation", "retention": CURVE},
        lambda s: s * (1 + (0.15 * s) ** 2.5) ** -0.6 / np.sqrt(3),
    ),
    (
        {
            "suction": "saturation",
            "suction_cap": 8,
            "retention": {"model": "exponential", "alpha": 1, "saturated": 0.4},
        },
        lambda s: s.clip(max=8) * np.exp(-s / 10) / np.sqrt(3),
    ),
]


def laid(keys, **tables):
    problem = fela.Problem(
        analysis={"type": "safety"},
        materials={"soil": {"friction_angle": 30, "unit_weight": 19} | keys},
        section={
            "surface": [[-5, 0], [0, 0], [8, 5], [15, 5]],
            "bottom": -3,
            "layers": [{"material": "soil"}],
        },
        water={"unit_weight": 10, "table": TABLE.tolist()},
        **tables,
    )
    return problem, (layout := lay_out(problem)), Discretisation(problem, layout).first_body


@pytest.mark.parametrize(("keys", "exact"), KINDS)
def test_the_two_planes_enclose_the_curve_everywhere(keys, exact):
    problem, layout, body = laid(keys, partial_factors={"friction": 1.25, "cohesion": 2, "gravity": 1.35})
    places = np.random.default_rng(0).dirichlet([0.4] * 3, 400)
    x, y = np.moveaxis(places @ body.mesh.corners + layout.origin, -1, 0)
    true = exact(10 * (y - np.interp(x, *TABLE.T)).clip(0)) / 1.25
    middle, margin = body.cohesion @ places.T, body.cohesion_margin @ places.T
    assert (np.abs(true - middle) <= margin + 1e-9).all()
    assert (middle - margin).min() >= -1e-12
    assert (middle - margin).mean() > 0.5 * true.mean()
    assert audit(problem, layout, body) == []


@pytest.mark.parametrize("times", [0.5, 1.5])
def test_the_audit_tells_a_wrong_suction(times):
    problem, layout, body = laid(KINDS[2][0])
    assert audit(problem, layout, replace(body, cohesion=times * body.cohesion))


def test_a_long_slope_has_the_endless_one_s_factor():
    problem, exact = long_slope(-2)
    result = fela.solve(problem.changed({"analysis.gap": 0.02}), parallel=False)
    assert 0.97 * exact < result.lower < 1.005 * exact < 1.01 * result.upper < 1.04 * exact


def test_a_slice_of_the_hunt_with_suction_finds_no_fault():
    with Solvers(cap=60) as solvers:
        assert [tried(case, solvers)[1] for case in islice(pairs(), 3)] == [{}] * 3
