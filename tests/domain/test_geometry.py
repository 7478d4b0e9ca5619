"""Geometry as people draw it, and meshes that people bring."""

import numpy as np
import pytest
from problems import SQUARE, TOP, body_of, encloses, example, pressure, solve, specimen

import fela
from fela.base.errors import MissingLibraryError
from fela.base.process import gmsh_session
from fela.domain.body.build import build
from fela.domain.geometry.layout import lay_out
from fela.mechanisms import prandtl
from fela.problem.readers import as_msh
from fela.problem.readers.source import Source
from fela.proof import claims


def layered(*polygons, **tables):
    return specimen(
        {"cohesion": 1}, regions=[{"material": "soil", "polygon": polygon} for polygon in polygons], **tables
    )


LOWER = [[0, 0], [1, 0], [1, 2 / 3], [0, 1 / 3]]
DRAWINGS = {
    "clockwise and closed": [[*SQUARE[::-1], SQUARE[-1]]],
    "a repeated point": [[[0, 0], [1, 0], [1, 1e-12], [1, 1], [0, 1]]],
    "unshared vertices": [
        LOWER,
        [[0, 1 / 3], [0.3, 1.3 / 3], [0.3, 1], [0, 1]],
        [[0.3, 1.3 / 3], [1, 2 / 3], [1, 1], [0.3, 1]],
    ],
    "rounded the other way": [LOWER, [[0, 0.33333], [0.4, 0.46667], [1, 0.66667], [1, 1], [0, 1]]],
    "a thin seam": [
        [[0, 0], [1, 0], [1, 0.5], [0, 0.5]],
        [[0, 0.5], [1, 0.5], [1, 0.5001], [0, 0.5001]],
        [[0, 0.5001], [1, 0.5001], [1, 1], [0, 1]],
    ],
    "a pinch-out": [
        [[0, 0], [1, 0], [1, 0.5], [0, 0.5]],
        [[0.2, 0.5], [1, 0.5], [1, 0.502]],
        [[0, 0.5], [0.2, 0.5], [1, 0.502], [1, 1], [0, 1]],
    ],
}


@pytest.mark.parametrize("name", DRAWINGS)
def test_however_a_square_is_drawn_it_has_the_square_s_strength(name):
    assert encloses(solve(layered(*DRAWINGS[name])), 2, 1e-4)


FAULTS = {
    "overlaps regions.0 at \\(0.5, 0.55\\)": [
        [[0, 0], [1, 0], [1, 0.6], [0, 0.6]],
        [[0, 0.5], [1, 0.5], [1, 1], [0, 1]],
    ],
    "separate pieces, from \\([01], 0.5\\) to \\([01], 0.51\\)": [
        [[0, 0], [1, 0], [1, 0.5], [0, 0.5]],
        [[0, 0.51], [1, 0.51], [1, 1], [0, 1]],
    ],
    "gap between regions.. and regions.. at \\(0.5, 0.5": [
        [[0, 0], [1, 0], [1, 0.5], [0, 0.5]],
        [[0, 0.5], [0.2, 0.5], [0.5, 0.52], [0.8, 0.5], [1, 0.5], [1, 1], [0, 1]],
    ],
    "gap between regions.. and regions.. at \\(0.[5-9]": [
        [[0, 0], [1, 0], [1, 0.5], [0, 0.5]],
        [[0, 0.5], [0.2, 0.5], [1, 0.502], [1, 1], [0, 1]],
    ],
    "regions.0.polygon: crosses or touches itself at \\(0.5, 0.5\\)": [[[0, 0], [1, 1], [1, 0], [0, 1]]],
    "regions.0.polygon: has no area": [[[0, 0], [1, 1], [0.5, 0.5]]],
}


@pytest.mark.parametrize("message", FAULTS)
def test_real_faults_are_refused_with_their_place(message):
    with pytest.raises(fela.InputError, match=message):
        solve(layered(*FAULTS[message]))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"loads.0.path": [[0, 1], [2, 1]]},
            r"loads.0.path: from \(1, 1\) to \(2, 1\) it isn't on the boundary",
        ),
        ({"supports.0.path": [[0, 0.5], [1, 0.5]]}, "supports.0.path: .* isn't on the boundary"),
        ({"loads.0.path": [[0, 0], [1, 0]]}, "loads.0.path: lies on a support"),
        ({"loads.0.value": 0}, "loads: the multiplied loads are all zero"),
        ({"regions.0.holes": [[[2, 2], [3, 2], [3, 3]]]}, "regions.0.holes"),
        ({"mesh.size": 4e-5}, "mesh.size: 4e-05 implies about 1.4e.09 triangles"),
        ({"materials.soil.cohesoin": 1}, "materials.soil.cohesoin: unknown key; did you mean 'cohesion'"),
        ({"analysis.plane": "stress"}, "materials.soil.model: .* needs 'von-mises'"),
        ({"analysis.type": "shakedown"}, "materials.soil.young"),
        ({"materials.soil.poisson": 0.5}, "materials.soil.poisson: .* positive definite"),
    ],
)
def test_bad_input_names_its_key(changes, message):
    with pytest.raises(fela.InputError, match=message):
        solve(specimen({"cohesion": 1}), changes)


def test_a_hole_takes_its_area_away():
    hole = [[0.4, 0.4], [0.6, 0.4], [0.6, 0.6], [0.4, 0.6]]
    problem = specimen({"cohesion": 1}).changed({"regions.0.holes": [hole]})
    assert body_of(problem).mesh.areas.sum() == pytest.approx(0.96)
    assert solve(problem).upper < 1.9


@pytest.fixture
def imported(tmp_path):
    """The footing on a coarse grid with no line groups, whose nodes miss the load's edge."""
    x, y = np.meshgrid(np.linspace(0, 8, 7), np.linspace(-4, 0, 4))
    corner = (7 * np.arange(3)[:, None] + np.arange(6)).ravel()
    triangles = np.vstack([corner[:, None] + [0, 1, 8], corner[:, None] + [0, 8, 7]])
    (tmp_path / "grid.msh").write_text(as_msh(Source(np.column_stack([x.ravel(), y.ravel()]), triangles)))
    return example(
        "footing",
        {"mesh.file": str(tmp_path / "grid.msh"), "regions": [{"material": "clay"}], "analysis.gap": 0.02},
    )


def test_an_imported_mesh_is_refined_and_fanned(imported):
    result = solve(imported)
    assert result.history[0].elements < 45
    assert encloses(result, prandtl(0).nc, 0.02)


def test_without_gmsh_an_imported_mesh_is_split_and_a_polygon_says_what_to_install(imported, monkeypatch):
    def missing():
        raise MissingLibraryError("sudo apt-get install")

    monkeypatch.setattr(gmsh_session, "import_gmsh", missing)
    result = solve(imported, {"analysis.gap": 0.04})
    assert encloses(result, prandtl(0).nc, 0.04)
    assert any("split rather than remeshed" in warning for warning in result.warnings)
    with pytest.raises(fela.FelaError, match="apt-get install"):
        solve(example("footing"))


def test_an_imported_mesh_is_cut_along_the_water_table(imported):
    table = [[0, -0.5], [3.1, -0.7], [8, -2.1]]
    problem = imported.changed(
        {
            "water": {"table": table, "unit_weight": 10},
            "materials.clay.friction_angle": 20,
            "materials.clay.unit_weight": 20,
        }
    )
    result = solve(problem, {"analysis.refine": False})
    layout, mesh = result.layout, result.claims[claims.LOWER].mesh
    weights = np.array([0.2, 0.5, 0.3])
    x, y = (weights @ mesh.corners + layout.origin).T
    exact = 10 * np.maximum(np.interp(x, *np.transpose(table)) - y, 0)
    assert build(problem, layout, mesh).fixed.pore @ weights == pytest.approx(exact, abs=1e-9)


def test_pore_pressure_from_ru_is_exact_in_every_triangle():
    problem = example("slope-seismic")
    body, weights = body_of(problem), np.array([0.6, 0.1, 0.3])
    x, y = (weights @ body.mesh.corners + lay_out(problem).origin).T
    assert body.fixed.pore @ weights == pytest.approx(0.2 * 19 * (np.clip(x / 2, 0, 10) - y), abs=1e-9)


def test_a_gmsh_session_of_the_caller_s_is_left_as_it_was():
    gmsh = gmsh_session.import_gmsh()
    gmsh.initialize(interruptible=False, readConfigFiles=False)
    try:
        gmsh.model.add("mine")
        gmsh.option.setNumber("Mesh.MeshSizeMax", 7)
        assert encloses(solve(specimen({"cohesion": 1}, loads=[pressure(TOP)])), 2, 1e-4)
        assert (gmsh.model.getCurrent(), gmsh.option.getNumber("Mesh.MeshSizeMax")) == ("mine", 7)
    finally:
        gmsh.finalize()


def test_the_water_line_keeps_its_step_and_ends_at_the_ground_s_sides():
    water = {"table": [[-5, 0.2], [0.5, 0.2], [0.5, 0.8], [0.7, 0.8]], "unit_weight": 10}
    layout = lay_out(specimen({"cohesion": 1}, water=water))
    expected = [[0, 0.2], [0.5, 0.2], [0.5, 0.8], [0.7, 0.8], [1, 0.8]]
    assert np.allclose(layout.water_line + layout.origin, expected)


def test_a_face_is_meshed_though_a_fans_rim_is_level_with_its_side_but_for_rounding():
    x, y = [0, 3, 10, 10, 13, 13, 14, 14, 15, 15, 17, 20], [0.5, 1.5, 1.5, 3, 2, 0.5, 2.5, 1, 0.5, 0, 1, 0]
    problem = fela.Problem(
        analysis={"type": "safety"},
        materials={"soil": {"cohesion": 10, "unit_weight": 18}},
        section={"surface": list(zip(x, y, strict=True)), "bottom": 0, "layers": [{"material": "soil"}]},
        mesh={"size": 6},
    )
    assert body_of(problem).mesh.areas.sum() == pytest.approx(np.trapezoid(y, x))
