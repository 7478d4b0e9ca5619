"""DXF drawings."""

import math

import ezdxf
import pytest
from mesh_samples import read_here, sizes, write

import fela
from fela.base.errors import InputError
from fela.domain.geometry.layout import lay_out
from fela.problem.readers import as_msh, read_source
from fela.problem.readers.dxf import read_dxf

# The unit circle, as 64 chords.
DISC = 32 * math.sin(math.tau / 64)


def square(space, layer, low, high):
    corners = [(low, low), (high, low), (high, high), (low, high)]
    space.add_lwpolyline(corners, close=True, dxfattribs={"layer": layer})


def test_layers_are_groups_and_survive_being_stored(space, tmp_path):
    square(space, "粘土", 0, 4)
    space.add_polyline2d([(4, 0), (6, 0), (4, 3), (4, 0)], dxfattribs={"layer": "fill"})
    space.add_line((0, 0), (4, 0), dxfattribs={"layer": "Base"})
    space.add_lwpolyline([(4, 0), (6, 0)], dxfattribs={"layer": "BASE"})
    space.add_text("A note")
    space.doc.saveas(tmp_path / "section.DXF")
    source = read_source(tmp_path / "section.DXF")
    again = read_source(write(tmp_path, "stored.msh", as_msh(source)))
    assert sizes(source) == sizes(again) == {"粘土": 16, "fill": 3, "Base": 6}
    assert source.drawn and again.drawn and not source.warnings


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("version", ["R2000", "R2013"])
def test_a_drawing_saved_again_by_a_text_editor(tmp_path, encoding, version):
    drawing = ezdxf.new(version)
    square(drawing.modelspace(), "béton", 0, 2)
    drawing.saveas(tmp_path / "a.dxf")
    text = (tmp_path / "a.dxf").read_text(drawing.output_encoding).replace("\n", " \r\n")
    assert sizes(read_here(read_dxf, write(tmp_path, "b.dxf", text.encode(encoding)))) == {"béton": 4}


def test_nested_loops(space, read):
    for low, high in ((0, 10), (0, 10), (1, 6), (2, 3)):
        square(space, "rock", low, high)
    space.add_circle((8, 8), 1, dxfattribs={"layer": "lens"})
    assert sizes(read()) == pytest.approx({"rock": 100 - 25 + 1 - DISC, "lens": DISC})


@pytest.mark.parametrize("bulge", [1, -1])
def test_bulges_and_arcs(space, read, bulge):
    space.add_lwpolyline([(0, 0, bulge), (2, 0, 0), (2, 2, 0), (0, 2, 0)], format="xyb", close=True)
    space.add_arc((5, 0), 1, 270, 90, dxfattribs={"layer": "arc"})
    assert sizes(read()) == pytest.approx({"0": 4 + bulge * DISC / 2, "arc": math.pi}, rel=1e-3)


def test_blocks_mirrors_and_ellipses(space, read):
    square(space.doc.blocks.new("unit"), "0", 0, 1)
    space.add_blockref("unit", (-1, 0), dxfattribs={"layer": "pad", "xscale": -2})
    space.add_ellipse((5, 0), (2, 0), 0.5, dxfattribs={"layer": "oval"})
    source = read()
    assert sizes(source) == pytest.approx({"pad": 2, "oval": 2 * math.pi}, rel=2e-3)
    assert source.nodes[:, 0].min() == -3


def test_what_is_left_out_is_told(space, read):
    square(space, "soil", 0, 1)
    square(space, "frame", -5, 5)
    space.doc.layers.add("frame").off()
    space.add_hatch()
    square(space.doc.layout("Layout1"), "soil", 0.2, 0.4)
    source = read()
    assert sizes(source) == {"soil": 1}
    assert "HATCH" in source.warnings[0] and "'frame'" in source.warnings[0]
    assert "paper space of 'Layout1'" in source.warnings[0]


def test_faulty_outlines(space, read):
    space.add_line((0, 0), (1, 1))
    with pytest.raises(InputError, match="no closed polyline"):
        read()
    space.add_lwpolyline([(0, 0), (2, 2), (2, 0), (0, 2)], close=True, dxfattribs={"layer": "bow"})
    with pytest.raises(InputError, match=r"'bow' crosses.*1 1"):
        read()


def test_an_area_that_no_region_uses_is_named(space, read):
    square(space, "clay", 0, 1)
    square(space, "fill", 2, 3)
    problem = fela.Problem(
        analysis={"multiply": "gravity"},
        mesh={"file": "section.dxf"},
        materials={"clay": {"cohesion": 1, "unit_weight": 1}},
        regions=[{"material": "clay", "group": "clay"}],
    )
    (warning,) = lay_out(problem, read()).warnings
    assert "'fill'" in warning


@pytest.mark.parametrize("code", range(26))
def test_any_unit_but_the_metre_is_named(space, read, code):
    square(space, "soil", 0, 1)
    space.doc.header["$INSUNITS"] = code
    warnings = read().warnings
    assert len(warnings) == (code not in (0, 6))
    assert {2: "feet", 4: "millimetres", 21: "US survey feet", 25: "25"}.get(code, "") in "".join(warnings)


@pytest.mark.parametrize(
    ("layer", "low", "high"),
    [("soil", 0, 2), ("soil", 3, 5), ("void", 3, 5)],
    ids=["touch", "cross", "other"],
)
def test_a_loop_that_cuts_nothing_is_named(space, read, layer, low, high):
    square(space, "soil", 0, 4)
    square(space, "soil", -3, 0)
    square(space, layer, low, high)
    (warning,) = read().warnings
    assert f"'{layer}'" in warning and "isn't cut out" in warning


def test_entities_that_ezdxf_would_pass_over(space, tmp_path):
    square(space, "soil", 0, 4)
    space.doc.saveas(tmp_path / "a.dxf")
    text = (tmp_path / "a.dxf").read_text()
    with pytest.raises(InputError, match="two ENTITIES"):
        read_dxf(write(tmp_path, "b.dxf", text + text))
    stray = text.replace("SECTION\n  2\nOBJECTS", "CIRCLE\n  0\nSECTION\n  2\nOBJECTS")
    assert "CIRCLE" in read_dxf(write(tmp_path, "b.dxf", stray)).warnings[0]


def test_wide_and_smoothed_polylines(space, read):
    space.add_lwpolyline([(0, 0), (2, 0)], dxfattribs={"layer": "wall", "const_width": 0.5})
    smoothed = space.add_polyline3d([(0, 0), (9, 9), (2, 0), (2, 2)], close=True)
    smoothed.vertices[1].dxf.flags |= 16
    source = read()
    assert sizes(source) == {"0": 2, "wall": 2} and "centre lines" in source.warnings[0]
