"""A solid's result: its folder, words, fields, cuts and pictures."""

import json

import meshio
import numpy as np
import pytest
from matplotlib.image import imread
from solids import grid

import fela
from fela.app.editor.views import Views
from fela.problem.files import from_text
from fela.proof.quantities.solid_extent import _greatest_distance
from fela.results.figures.pictures.solids.camera import Camera, Exposure
from fela.results.report.document import sections
from fela.results.views.cuts import Cut, cut_named
from fela.results.views.field_view import FieldView, positions
from fela.results.views.sheets import SurfaceSheet, parted

# An eighth of a block between smooth platens. It carries twice its cohesion over its 2 × 3 top.
BLOCK = """
units = { length = "m", force = "kN" }
analysis = { type = "limit", refine = false, degree = 1 }
mesh.size = 5
solid = { width = 3, ends = ["roller", "free"] }
materials.clay = { cohesion = 5 }
regions = [{ material = "clay", polygon = [[10, 0], [12, 0], [12, 1], [10, 1]] }]
supports = [{ type = "roller", path = [[10, 1], [10, 0], [12, 0]] }]
loads = [{ type = "footing", between = [10, 12], force = [0, -1, 0], roughness = 0 }]
"""
CUBE = grid([0, 1, 2], [0, 1, 2], [0, 2])


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    return fela.solve(from_text(BLOCK, tmp_path_factory.getbasetemp()), parallel=False)


@pytest.fixture
def folder(result, tmp_path):
    result.save(tmp_path, plots=False)
    return tmp_path


def linear_field(divisions=2):
    """The velocity is the position, and the speed is x."""

    def sample(elements, places):
        points = positions(CUBE, elements, places)
        return {"velocity": points, "speed": points[..., 0]}

    return FieldView("", CUBE, CUBE.region, divisions, sample)


def test_a_stored_solid_opens_checks_and_shows_an_edit(result, folder):
    assert fela.check_result(folder) == []
    assert str(fela.load_result(folder)) == str(result)
    stored = json.loads((folder / "result.json").read_text())
    assert [stored[key] for key in ("walls", "blocks", "overall", "seepage")] == [[], [], None, None]
    assert stored["mechanism"]["box"] == pytest.approx([10, 0, 12, 1, 0, 3])
    stored["mechanism"]["box"][5] = 2
    (folder / "result.json").write_text(json.dumps(stored))
    assert any("gives mechanism" in fault for fault in fela.check_result(folder))


def test_the_summary_and_the_report_give_a_footing_as_a_total(result):
    assert (result.lower, result.upper) == pytest.approx((60, 60), rel=1e-2)
    force, pressure = str(result).splitlines()[2].split("; ")
    assert force.endswith(" kN")
    assert float(pressure.split()[4]) == pytest.approx(10, rel=1e-2)
    assert " tetrahedra, " in str(result)
    report = "".join(str(part) for parts in sections(result, True, {}, []).values() for part in parts)
    assert "Three dimensions" in report
    assert "(0, -1, 0) kN<" in report
    assert "Triangles" not in report


def test_the_files_and_a_profile_hold_the_uniaxial_stress(result, folder):
    stored = meshio.read(folder / "stress.vtu")
    assert (stored.points.min(axis=0).tolist(), stored.points.max(axis=0).tolist()) == (
        [10, 0, 0],
        [12, 1, 3],
    )
    for name, value in {"stress_min": -10, "stress_mid": 0, "stress_max": 0, "stress_yz": 0}.items():
        assert stored.point_data[name] == pytest.approx(value, abs=0.3)
    assert np.abs(stored.point_data["stress_min_direction"][:, 1]) == pytest.approx(1, abs=0.01)
    line = result.profile((11, 0.5, 1), (11, 0.5, 4), points=3)
    assert line["z"].tolist() == [1, 2.5, 4]
    assert line["utilisation"] == pytest.approx([1, 1, np.nan], abs=0.02, nan_ok=True)
    with pytest.raises(fela.InputError, match="an x, a y and a z"):
        result.profile((11, 0.5), (12, 0.5))


@pytest.mark.parametrize("divisions", [1, 2, 3])
def test_the_small_tetrahedra_fill_each_element(divisions):
    field = linear_field(divisions)
    volumes = np.linalg.det(np.diff(field.points[field.cells], axis=1)) / 6
    assert volumes == pytest.approx(np.repeat(CUBE.volumes, divisions**3) / divisions**3)


@pytest.mark.parametrize("level", [0, 0.7, 1, 2])
def test_a_cut_covers_the_solid_once_even_along_faces(level):
    cut = Cut(0, level)
    sheet = cut.through(CUBE)
    seen = sheet.seen(linear_field(), cut.axes)
    assert seen.mesh.areas.sum() == pytest.approx(4)
    assert np.linalg.norm(np.diff(sheet.edges(sheet.elements * 0), axis=1), axis=2).sum() == pytest.approx(8)
    found = seen.at(np.array([[0.3, 1.4]]))
    assert [*found["velocity"][0], *found["speed"]] == pytest.approx([0.3, 1.4, level], abs=1e-4)


def test_the_moving_body_and_the_rest_part_at_a_speed():
    assert [each.volume for each in parted(linear_field(), 0.6)] == pytest.approx([2.4, 5.6])


def test_depth_is_to_the_nearest_face_or_edge():
    top = (CUBE.twins < 0) & (CUBE.normals[:, 1] > 0.5) & (CUBE.side_corners[..., 0].max(axis=1) <= 1)
    assert _greatest_distance(np.array([[0.31, 0.5, 0.77], [0.2, 1, 1]]), CUBE, top) == pytest.approx(1.5)
    assert _greatest_distance(np.array([[1.6, 1.2, 0.77]]), CUBE, top) == pytest.approx(1)


def test_a_camera_sees_only_the_three_near_faces():
    camera, sheet = Camera.at_corner(-1, 1, 1), SurfaceSheet.boundary(CUBE)
    seen = Exposure(camera, sheet.corners, camera.frame(CUBE.nodes, 0.1), 60)
    assert ((seen.between(sheet.corners) - 1) * [-1, 1, 1]).max(axis=1) == pytest.approx(1)
    assert seen.sees(np.array([[0.0, 2, 2], [2, 0, 0]])).tolist() == [True, False]


@pytest.mark.parametrize("text", ["z", "w=1", "z=a", "z=nan", "x=1", "z=1=2", 1.5])
def test_a_cut_that_is_no_plane_or_misses_is_refused(result, text):
    with pytest.raises(fela.InputError, match="cut"):
        cut_named(text, result.solid, next(iter(result.claims.values())).mesh)


def test_every_picture_is_drawn_and_a_cut_has_the_colour_of_yield(result, tmp_path):
    assert result.save(tmp_path / "all").warnings == result.warnings
    assert {path.stem for path in tmp_path.glob("all/*.png")} == {"model", "plan", "mechanism", "stress"}
    result.plot("utilisation", cut="x = 11", save=tmp_path / "cut.png")
    pixels = (255 * imread(tmp_path / "cut.png")[..., :3]).round()
    assert (pixels == [0xB5, 0x22, 0x2A]).all(axis=-1).mean() > 0.2
    with pytest.raises(fela.InputError, match="no field to cut"):
        result.plot("plan", cut="x=11", save=tmp_path / "plan.png")


def test_the_editor_keeps_a_cut_within_the_solid(result):
    case = Views(result).case(None)
    cuts = [
        case.view("stress", "", side, level)["cut"] for side, level in (("z", ""), ("z", "9"), ("x", "11"))
    ]
    assert [(cut["level"], cut["span"]) for cut in cuts] == [(0, [0, 3]), (3, [0, 3]), (11, [10, 12])]


def test_a_solid_that_nothing_holds_is_stored_as_unsupported(result, tmp_path):
    loose = result.problem.changed({"supports": [], "solid.ends": "free"})
    assert fela.solve(loose, parallel=False).save(tmp_path, plots=False).status == "unsupported"
    assert fela.check_result(tmp_path) == []
