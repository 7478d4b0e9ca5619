"""First yield and shakedown in solids, against closed forms."""

import numpy as np
import pytest

import fela
from benchmarks.solid_meshes import sphere_eighth, sphere_mesh
from fela.analysis.searches.stars import starred
from fela.domain.body.build import build
from fela.domain.body.curves import curves
from fela.domain.body.singular import unbounded_places
from fela.domain.ground import ground_of
from fela.domain.solid.solid import Grading

METAL = {"model": "tresca", "cohesion": 1, "young": 1000, "poisson": 0.2}
TOP = {"type": "pressure", "between": [0, 1], "value": 1}


def cube(kind, loads, soil=METAL, **tables):
    """A unit cube in a smooth box, unless the tables open that."""
    given = {
        "analysis": {"type": kind, "refine": False, "degree": 1},
        "mesh": {"size": 2},
        "section": {
            "surface": [[0, 0], [1, 0]],
            "bottom": -1,
            "layers": [{"material": "a"}],
            "sides": "roller",
        },
        "solid": {"width": 1, "ends": "roller"},
    }
    return fela.Problem(materials={"a": soil}, loads=loads, **given | tables)


def solved(problem):
    return fela.solve(problem, parallel=False)


def test_a_confined_cube_yields_and_shakes_down_as_its_even_stress_says():
    # The sideways stress is ν / (1 − ν) of the load, and a residual stress can centre its range.
    result = solved(cube("shakedown", [TOP]))
    assert result.elastic_limit == pytest.approx(2 / 0.75, rel=1e-4)
    assert [result.shakedown.lower, result.shakedown.upper] == pytest.approx([4 / 0.75] * 2, rel=1e-3)
    assert result.mode == "alternating"
    residual = result.claims[fela.proof.claims.RESIDUAL].stresses[-1].stress
    assert residual.mean(axis=(0, 1)) == pytest.approx([-1.96, 0, 0, -1.96, 0, 0], abs=0.01)


def test_k0_and_water_set_the_stress_that_a_footing_adds_to():
    # At the top σ′v = 10 + λ and σ′h = (10 + λ) / 4, and σ′v = 3 σ′h + 2 c √3 at yield. Lower down K0 helps.
    soil = {"cohesion": 1, "friction_angle": 30, "unit_weight": 20, "young": 1000, "poisson": 0.2}
    footing = {"type": "footing", "between": [0, 1], "force": [0, -1, 0]}
    water = {"unit_weight": 10, "table": [[0, 0], [1, 0]]}
    loads = [footing, footing | {"force": [0, -10, 0], "fixed": True}]
    result = solved(cube("elastic", loads, soil, water=water, initial_stress={"k0": 0.5}))
    assert result.value == pytest.approx(8 * np.sqrt(3) - 10, rel=1e-3)


def test_too_many_load_vertices_are_refused():
    with pytest.raises(fela.InputError, match="16 load vertices are more than the 8"):
        solved(cube("shakedown", [TOP] * 4))


def test_a_hollow_sphere_yields_first_where_lame_says(tmp_path):
    # With its facets' edges left sharp, this mesh would be out by 37 %.
    changes = {"materials.soil": METAL, "analysis": {"type": "elastic", "refine": False, "degree": 1}}
    result = solved(sphere_eighth(tmp_path, segments=5, layers=2).problem.changed(changes))
    assert result.value == pytest.approx(4 / 3 * (1 - 1 / 8), rel=0.2)
    assert not result.warnings


def test_facets_are_tilted_to_the_true_sphere(tmp_path):
    problem = sphere_eighth(tmp_path, segments=5, layers=1).problem
    solid = ground_of(problem, sphere_mesh(5, 1))
    mesh = starred(solid.given)
    found = curves(solid, body := build(problem, solid, mesh))
    radii, normals = (
        mesh.side_corners[found.sides] + solid.origin,
        mesh.normals[found.sides, None] + found.tilt,
    )
    assert np.array_equal(found.sides, body.exposed)
    assert np.cross(radii, normals) == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(
    ("load", "sides", "lines"),
    [
        (TOP | {"between": [0, 0.5]}, "roller", []),
        ({"type": "traction", "between": [0, 0.5], "value": [0, 0, 1]}, "roller", [0.5]),
        ({"type": "footing", "between": [0, 0.5], "force": [0, -1, 0], "roughness": 0}, "roller", [0.5]),
        (TOP, "fixed", [0, 1]),
    ],
)
def test_the_edges_of_unbounded_stress_are_those_of_the_section(load, sides, lines):
    problem = cube("elastic", [load]).changed({"section.sides": sides, "solid.ends": "roller"})
    solid = ground_of(problem)
    places = unbounded_places(problem, solid, build(problem, solid, solid.mesh(Grading(0.5))))
    found = sorted((point + solid.origin)[:2].round(9).tolist() for point, _ in places)
    assert found == [[x, 0] for x in lines]


def test_a_footing_that_is_pulled_off_is_not_blamed_on_fixed_loads():
    problem = fela.Problem(
        analysis={"type": "elastic", "refine": False, "degree": 1},
        solid={"width": 1, "ends": "free"},
        materials={"clay": {"cohesion": 1, "young": 1000, "poisson": 0.3}},
        regions=[{"material": "clay", "polygon": [[0, 0], [1, 0], [1, 1], [0, 1]]}],
        supports=[{"type": "fixed", "path": [[0, 0], [1, 0]]}],
        loads=[{"type": "footing", "between": [0, 1], "force": [0, -1, 0], "range": [-1, 1]}],
    )
    assert any(
        "pulls on a footing's contact" in each for each in fela.solve(problem, parallel=False).warnings
    )
