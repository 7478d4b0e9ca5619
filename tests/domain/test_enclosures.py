"""A field is enclosed on any mesh, exactly where that follows it, and each bound takes its safe side."""

from dataclasses import replace

import numpy as np
import pytest
from problems import body_of, box, encloses, pressure, solve

import fela
from fela.analysis.refinement.job import Job
from fela.analysis.searches.limit import lower_bound, upper_bound
from fela.domain.body.build import build
from fela.domain.enclosures.depths import Gradient, hydrostatic, overburden
from fela.domain.geometry.layout import lay_out
from fela.proof.check import bounds
from fela.proof.claims import LOWER, UPPER


def slope(surface, **tables):
    (left, _), (right, _) = surface[0], surface[-1]
    usual = {
        "analysis": {"type": "safety"},
        "materials": {"soil": {"cohesion": 10, "friction_angle": 25, "unit_weight": 19}},
        "regions": [{"material": "soil", "polygon": [*surface, [right, -5], [left, -5]]}],
        "supports": [{"type": "fixed", "path": [surface[0], [left, -5], [right, -5], surface[-1]]}],
    }
    return fela.Problem(**usual | tables)


def ragged(seed, levels, roughness, count=40):
    x = np.linspace(0, 40, count)
    noise = np.random.default_rng(seed).normal(size=count)
    return np.column_stack([x, np.interp(x, [0, 12, 26, 40], levels) + roughness * noise]).tolist()


PLAIN = [[0, 8], [12, 8], [26, 0], [40, 0]]


@pytest.mark.parametrize("seed", range(4))
def test_every_point_of_a_triangle_is_within_the_margin(seed):
    wet = slope(
        ragged(seed, [8, 8, 0, 0], 0.1, 25),
        water={"table": ragged(seed, [6, 5, 1, 1], 0.6), "unit_weight": 10},
    )
    layout, mesh = lay_out(wet), body_of(wet.changed({"water": None})).mesh
    places = np.random.default_rng(seed).dirichlet([0.4] * 3, 400)
    for field in (
        hydrostatic(layout, 10),
        overburden(layout, layout.regions, [19]),
        Gradient(layout, 0, 2, 0.3 * seed),
    ):
        found = field.on(mesh, np.arange(len(mesh)), mesh.side_nodes[mesh.twins < 0])
        misses = np.abs(field.at(places @ mesh.corners, mesh.centres) - found.middle @ places.T)
        margins = found.margin @ places.T
        assert (misses <= margins + 1e-9).all()
        assert (misses / (margins + 1e-9)).max() > 0.95


def test_marked_kinks_are_followed_exactly_and_slight_ones_cost_no_lines():
    marked, slight = (
        slope(PLAIN, water={"table": table, "unit_weight": 10})
        for table in ([[0, 6], [12, 5], [26, -1], [40, -1]], ragged(0, [6, 5, -1, -1], 0.01))
    )
    assert not body_of(marked).fixed.pore_margin.any()
    assert body_of(slight).fixed.pore_margin.any()
    assert len(lay_out(slight).edges) < len(lay_out(marked).edges) + 50


@pytest.mark.parametrize("cohesion", [0, 10])
def test_a_ragged_table_gives_the_bracket_of_the_smooth_one(cohesion):
    ends = []
    for roughness in 0, 1e-3:
        wet = slope(PLAIN, water={"table": ragged(1, [6, 5, 2, 2], roughness, 21), "unit_weight": 10})
        result = solve(
            wet, {"materials.soil.cohesion": cohesion, "analysis.gap": 0.03, "analysis.max_elements": 2000}
        )
        assert result.status == "converged"
        ends.append((result.lower, result.upper))
    assert max(low for low, _ in ends) < 1.002 * min(high for _, high in ends)


@pytest.mark.parametrize("kinked", ["cohesion", "pore pressure"])
def test_bounds_on_a_mesh_that_ignores_the_field_enclose_those_on_one_that_follows_it(kinked):
    plain = fela.Problem(
        analysis={"refine": False},
        materials={"soil": {"cohesion": 25, "friction_angle": 20, "unit_weight": 20}},
        regions=[{"material": "soil", "polygon": box(0, 0, 2, 4)}],
        supports=[{"type": "roller", "path": [[0, 4], [0, 0], [2, 0]]}],
        loads=[pressure([[0, 4], [2, 4]])],
        initial_stress={"pressure_x": 30},
        mesh={"size": 2},
    )
    changes = {
        "cohesion": {"materials.soil.cohesion_gradient": 40, "materials.soil.cohesion_datum": 3.3},
        "pore pressure": {"water": {"table": [[0, -1], [1.1, 3.3], [2, -1]], "unit_weight": 10}},
    }
    problem = plain.changed(changes[kinked])
    layout = replace(lay_out(problem), paths=lay_out(plain).paths)
    body, plan = build(problem, layout, body_of(plain).mesh), Job(problem, layout).plan(0, timed=False)
    lower, upper = lower_bound(body, plan).claims[LOWER], upper_bound(body, plan).claims[UPPER]
    followed = solve(problem, {"mesh.size": 0.4})
    assert lower.value < followed.lower < followed.upper < upper.value
    assert encloses(followed, followed.lower, 0.1)
    # Each field uses all that its own side allows, so it fails on a body with a wider margin.
    fixed = replace(body.fixed, pore_margin=2 * body.fixed.pore_margin)
    wider = replace(body, cohesion_margin=2 * body.cohesion_margin, fixed=fixed)
    assert not bounds.carries(wider, lower.value, *lower.stresses)
    assert bounds.collapse_multiplier(wider, upper.mechanism)[0] > upper.value
