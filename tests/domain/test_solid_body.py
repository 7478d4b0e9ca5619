"""A problem on tetrahedra: its footings, loads, water and strengths, against sums done by hand."""

import numpy as np
import pytest

from fela import InputError, Problem
from fela.domain.body.bare import always_bare
from fela.domain.body.build import build
from fela.domain.ground import ground_of
from fela.domain.solid.solid import Grading
from fela.proof.check.restraint import is_supported

SECTION = {"surface": [[0, 0], [4, 0]], "bottom": -2, "layers": [{"material": "soil"}], "sides": "roller"}
FOOTING = {"type": "footing", "between": [1, 2], "across": [1, 2], "force": [0, -1, 0]}
PRESSURE = {"type": "pressure", "between": [1, 2], "value": 1}
BLOCK = [[0, -2], [4, -2], [4, 0], [0, 0]]


def site(soil=(), ends="roller", **tables):
    given = {"materials": {"soil": dict(soil or {"cohesion": 1})}, "solid": {"width": 3, "ends": ends}}
    return Problem(**given | {"section": SECTION, "loads": [PRESSURE]} | tables)


def laid(problem):
    """The body on the coarsest mesh, and the corners of its elements in the problem's coordinates."""
    solid = ground_of(problem)
    body = build(problem, solid, solid.mesh(Grading(solid.extent)))
    return body, body.mesh.corners + solid.origin


def water(*table):
    return {"unit_weight": 10, "table": table}


def resultant(body, loading):
    return body.mesh.side_areas @ loading.traction.mean(axis=1) + body.mesh.volumes @ loading.weight


@pytest.mark.parametrize(
    ("keys", "free"),
    [
        ({}, [1, 1, 1, 1, 1, 1]),
        ({"rotation": False}, [1, 1, 1, 0, 0, 0]),
        ({"across": [0, 1]}, [1, 1, 0, 0, 0, 1]),
        ({"across": [0, 1], "between": [0, 1]}, [0, 1, 0, 0, 0, 0]),
        ({"across": [0, 1], "guided": False}, [1, 1, 1, 1, 1, 1]),
    ],
)
def test_a_footing_is_symmetric_about_each_roller_that_it_touches(keys, free):
    (footing,) = laid(site(loads=[FOOTING | keys, FOOTING | keys]))[0].footings
    assert footing.freedom.T @ footing.freedom == pytest.approx(np.diag(free))
    assert footing.size == pytest.approx(1)


@pytest.mark.parametrize(
    ("loads", "key"),
    [
        ([FOOTING | {"across": [0, 1], "force": [0, -1, 0.1]}], "loads.0.force"),
        ([FOOTING | {"across": [0, 1], "moment": [1, 0, 0]}], "loads.0.moment"),
        ([FOOTING | {"guided": True}], "loads.0.guided"),
        ([FOOTING, FOOTING | {"roughness": 0}], "loads.1.roughness"),
        ([FOOTING, FOOTING | {"across": [1.5, 2.5]}], "loads.1"),
        ([{"type": "pressure", "path": [[0, 0], [0, -1]], "value": 1}], "loads.0"),
    ],
)
def test_a_load_that_something_else_would_take_is_refused(loads, key):
    with pytest.raises(InputError) as error:
        laid(site(loads=loads))
    assert [each.key for each in error.value.faults] == [key]


def test_weight_water_and_earthquake_have_their_resultants():
    soil = {"friction_angle": 30, "unit_weight": 18, "saturated_weight": 20}
    tables = {"analysis": {"multiply": "seismic"}, "seismic": {"kh": 0.1, "kz": -0.2}, "loads": []}
    body, corners = laid(site(soil, water=water([0, -0.5], [4, -1.5]), **tables))
    weight = 12 * 18 + 12 * 20
    assert resultant(body, body.fixed) == pytest.approx([0, -weight, 0])
    assert resultant(body, body.multiplied) == pytest.approx([0.1 * weight, 0, -0.2 * weight])
    assert body.fixed.pore == pytest.approx(10 * (-0.5 - corners[..., 0] / 4 - corners[..., 1]).clip(0))


@pytest.mark.parametrize(("ends", "held_water"), [("fixed", 0), (["fixed", "free"], 10 * 3)])
def test_water_fills_a_tunnel_only_through_a_free_end(ends, held_water):
    tunnel = {"material": "soil", "polygon": BLOCK, "holes": [[[1, -1.5], [2, -1.5], [2, -0.5], [1, -0.5]]]}
    held = [{"type": "fixed", "path": [[0, 0], [0, -2], [4, -2], [4, 0]]}]
    dry = site(ends=ends, section=None, regions=[tunnel], supports=held)
    solid = ground_of(dry)
    body = build(dry.changed({"water": water([0, 1], [4, 1])}), solid, solid.mesh(Grading(solid.extent)))
    assert resultant(body, body.fixed)[1] == pytest.approx(-10 * 12 - held_water)


def test_ru_is_a_share_of_the_factored_column_under_a_pit():
    pit = {"material": "none", "plan": [[3, 0], [4, 0], [4, 1], [3, 1]], "top": 0, "bottom": -1}
    soil = {"friction_angle": 30, "unit_weight": 20, "ru": 0.25}
    body, corners = laid(site(soil, regions=[pit], partial_factors={"unit_weight": 1.1}))
    x, _, z = corners.mean(axis=1).T
    depths = -corners[..., 1] - ((x > 3) & (z < 1))[:, None]
    assert body.fixed.pore == pytest.approx(0.25 * 22 * depths)


def test_shansep_is_enclosed_under_a_pond():
    soil = {"model": "shansep", "strength_ratio": 0.3, "exponent": 0.8, "pop": 15, "unit_weight": 18}
    body, corners = laid(site(soil, water=water([0, 2], [4, 2])))
    places = np.vstack([np.eye(4), np.random.default_rng(0).dirichlet(np.full(4, 0.5), 50)]).T
    stress = (-8 * corners[..., 1] @ places).clip(0)
    true = 0.3 * stress**0.2 * (stress + 15) ** 0.8
    assert (np.abs(true - body.cohesion @ places) <= body.cohesion_margin @ places + 1e-9).all()
    assert not body.fixed.pore.any()


def test_a_mesh_that_misses_the_table_is_refused():
    problem = site()
    solid = ground_of(problem)
    with pytest.raises(InputError, match="doesn't follow"):
        build(site(water=water([0, -0.7], [4, -0.7])), solid, solid.mesh(Grading(solid.extent)))


@pytest.mark.parametrize(
    ("ends", "load", "held"),
    [
        ("free", {"force": [0, -1, 0], "moment": [1, 0, 1]}, True),
        ("free", {"force": [0, -1, 1]}, False),
        ("free", {"moment": [0, 1, 0]}, False),
        ("free", {"force": [0, -1, 0], "rotation": False}, True),
        ("roller", {"moment": [0, 1, 0]}, True),
        ("roller", {"force": [1, -1, 0]}, False),
    ],
)
def test_rollers_stop_only_some_rigid_motions(ends, load, held):
    tables = {"regions": [{"material": "soil", "polygon": BLOCK}], "loads": [FOOTING | load]}
    problem = site(ends=ends, section=None, supports=[{"type": "roller", "path": BLOCK[:2]}], **tables)
    assert is_supported(problem, laid(problem)[0]) == held


@pytest.mark.parametrize(
    ("load", "edges"), [(PRESSURE, {1, 2}), (PRESSURE | {"value": [0, 1]}, {2}), (FOOTING, set())]
)
def test_a_load_is_bare_where_it_steps_up_on_sand(load, edges):
    body, corners = laid(site({"friction_angle": 30}, loads=[load]))
    assert set(corners[np.isin(body.mesh.elements, always_bare(body)), 0].round(9)) == edges
