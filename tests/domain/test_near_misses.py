"""Water lines and layer tops that just miss the ground, or each other."""

import numpy as np
import pytest
import shapely
from problems import specimen

import fela
from fela.base.errors import FelaError
from fela.domain.geometry.conventions import Conventions
from fela.domain.geometry.layout import lay_out
from fela.domain.geometry.plane.segments import segments_of
from fela.domain.meshing import generate as meshing
from fela.domain.meshing.fit import fits, follows

SURFACE = [[-370, 4], [0, 4], [8, 0], [14, 0], [17, -2], [19, -2], [22, 0], [30, 0]]
TABLE = [[-370, 2], [0, 2], [15.5, -1], [30, -1]]
AQUIFER = {"line": [[-370, 1], [30, -1]], "along": [[-370, -5], [30, -5]]}


def ditch(tops=(-5,), loads=(), walls=(), **water):
    soil = {"cohesion": 5, "friction_angle": 25, "unit_weight": 17, "saturated_weight": 19}
    layers = [{"material": "soil"}, *({"material": "soil", "top": top} for top in tops)]
    return fela.Problem(
        format=1,
        analysis={"type": "safety", "gap": 0.05},
        materials={"soil": soil},
        section={"surface": SURFACE, "bottom": -10, "layers": layers},
        water={"unit_weight": 10, "table": TABLE} | water,
        loads=loads,
        walls=walls,
    )


def wavering(line, miss):
    return [[x, y + miss * (-1) ** at] for at, (x, y) in enumerate(line)]


def surface_line(miss):
    table = [[x, y + miss] for x, y in TABLE]
    return ditch(table=table, heads=[{"line": table, "along": SURFACE}, AQUIFER])


CASES = {
    "a table under level ground": lambda miss: ditch(table=[[-370, 2], [0, 2], [8, miss], [30, miss]]),
    "a table under a footing": lambda miss: ditch(
        table=[[-370, miss], [30, miss]], loads=[{"type": "footing", "between": [24, 28], "force": [0, -1]}]
    ),
    "a table that steps at a wall": lambda miss: ditch(
        table=[[-370, 1], [12, 1], [12, miss], [30, miss]],
        walls=[{"path": [[12, -4], [12, 0]], "plastic_moment": 100}],
    ),
    "a table across a layer's top": lambda miss: ditch(table=wavering([[-370, -5], [30, -5]], miss)),
    "a table beside a reference line on the surface": surface_line,
    "a reference line along the surface": lambda miss: ditch(
        heads=[{"line": TABLE, "along": wavering(SURFACE, miss)}, AQUIFER]
    ),
    "a reference line along the table": lambda miss: ditch(
        heads=[{"line": TABLE, "along": wavering(TABLE, miss)}]
    ),
    "a jump in head along a layer's top": lambda miss: ditch(
        heads=[{"line": line, "along": wavering(AQUIFER["along"], miss)} for line in (TABLE, AQUIFER["line"])]
    ),
    "a layer's top under level ground": lambda miss: ditch(
        tops=[[[-370, 0], [8, miss], [14, 0], [30, miss]]]
    ),
}


def meshed(layout):
    return meshing.generate(layout, meshing.Sizing(20.0, []))


def flattest(mesh):
    return (2 * mesh.areas / mesh.lengths.reshape(-1, 3).max(axis=1) ** 2).min()


@pytest.mark.parametrize("miss", [1e-4, -1e-4])
@pytest.mark.parametrize("case", CASES)
def test_a_near_miss_leaves_no_sliver_and_moves_no_water(case, miss):
    problem = CASES[case](miss)
    layout, exact = lay_out(problem), lay_out(CASES[case](0))
    assert flattest(meshed(layout)) > 1e-3
    assert np.allclose(layout.table[1:-1] + layout.origin, problem.water.table, rtol=0, atol=1e-12)
    moved = shapely.hausdorff_distance(layout.whole, exact.whole)
    assert moved <= 2 * abs(miss) and (moved < 1e-9 or any("were joined" in it for it in layout.warnings))


def test_a_near_miss_has_the_factor_of_the_line_that_was_meant():
    missed, meant = (fela.solve(surface_line(miss), parallel=False) for miss in (1e-4, 0))
    assert missed.status == "converged" and missed.elements < 2 * meant.elements
    assert max(missed.lower, meant.lower) <= min(missed.upper, meant.upper)


def test_a_thin_seam_beside_the_surface_or_the_table_stays_open():
    for level in (-1e-4, -5):
        problem = ditch(tops=[level, level - 1e-3], table=[[-370, -5.0001], [30, -5.0001]])
        seam = lay_out(problem).regions[1]
        assert seam.area == pytest.approx(1e-3 * (392 if level > -2 else 400), rel=0.15)


def test_a_layer_that_is_only_a_film_stays():
    film = ditch(tops=[-1e-3]).changed({"section.surface": [[0, 0], [40, 0]], "section.bottom": -15})
    assert lay_out(film).regions[0].area == pytest.approx(40e-3)


@pytest.mark.parametrize(
    ("load", "kept"), [({"type": "pressure", "value": 1}, 0), ({"type": "footing", "force": [1, -1]}, 1)]
)
def test_a_film_that_a_footing_could_slide_on_stays(load, kept):
    film = ditch(tops=[[[0, -1e-3], [30, -1e-3], [30, -1], [40, -1]]]).changed(
        {"section.surface": [[0, 0], [40, 0]], "section.bottom": -15, "loads": [load | {"between": [10, 15]}]}
    )
    assert lay_out(film).regions[0].area == pytest.approx(10 + 30e-3 * kept)


def test_ground_under_a_small_load_is_not_lowered_to_the_table():
    load = {"type": "pressure", "between": [25, 25.1], "value": 10}
    layout = lay_out(ditch(loads=[load], table=[[-370, -1e-3], [30, -1e-3]]))
    assert layout.whole.area == pytest.approx(370 * 14 + 8 * 12 + 22 * 10 - 10, abs=1e-4)


def test_a_mesh_follows_lines_that_close_in_but_not_a_line_that_it_crosses():
    unsettled = Conventions(aligns_ground=False)
    layout = lay_out(CASES["a table across a layer's top"](1e-4), conventions=unsettled)
    mesh = meshed(layout)
    assert fits(mesh, layout)
    assert not follows(mesh, layout, np.array([[[-100, -7], [-50, -8]]]) - layout.origin)


def test_a_mesh_follows_a_line_that_has_more_points_than_it_has_nodes():
    """A seepage's mesh is checked against walls that its own free surface has since split."""
    wall = {"path": [[0.5, 0.25], [0.5, 0.75]]}
    layout = lay_out(specimen({"cohesion": 1}, walls=[wall]))
    mesh, points = meshed(layout), np.linspace(*wall["path"], 200) - layout.origin
    assert follows(mesh, layout, segments_of(points))
    assert not follows(mesh, layout, segments_of(points + np.array([0.01, 0])))


def test_when_gmsh_fails_the_place_is_named(monkeypatch):
    def fail(*_):
        raise RuntimeError("no luck")

    monkeypatch.setattr(meshing, "_attempt", fail)
    with pytest.raises(FelaError, match=r"no luck\. The likeliest place is \(17, -2"):
        meshed(lay_out(ditch(tops=[[[-370, -5], [16, -5], [17, -2.02], [18, -5]]])))
