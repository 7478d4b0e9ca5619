"""Blocks and external references in DXF drawings."""

import ezdxf
import pytest
from ezdxf import xref
from ezdxf.xclip import XClip
from mesh_samples import read_here, sizes, write
from test_dxf_drawings import DISC, square

from fela.base.errors import InputError
from fela.problem.readers.dxf import read_dxf


class TestBlocks:
    @pytest.fixture
    def unit(self, space):
        """Ground of area 100, and a block that holds a unit square on layer 0."""
        square(space, "soil", -5, 5)
        square(block := space.doc.blocks.new("unit"), "0", 0, 1)
        return block

    @pytest.mark.parametrize("extrusion", [1, -1])
    def test_arcs_under_any_scaling(self, space, read, extrusion):
        inner, outer = space.doc.blocks.new("inner", base_point=(1, 0)), space.doc.blocks.new("outer")
        inner.add_lwpolyline([(1, 0, 1), (3, 0, 1)], format="xyb", close=True)
        outer.add_blockref("inner", (0, 0), dxfattribs={"xscale": 2, "rotation": 45})
        space.add_blockref("outer", (10, 0), dxfattribs={"yscale": -3, "extrusion": (0, 0, extrusion)})
        source = read()
        assert sizes(source) == pytest.approx({"0": 6 * DISC})
        assert source.nodes.mean(axis=0) == pytest.approx([extrusion * (10 + 2**0.5), -3 * 2**0.5])

    def test_arrays_turn_but_keep_their_spacing(self, space, read, unit):
        insert = space.add_blockref("unit", (0, 0), dxfattribs={"layer": "a", "rotation": 90, "xscale": 0.5})
        insert.grid(size=(2, 3), spacing=(2, 1))
        source = read()
        corners = source.nodes[source.triangles[source.areas["a"]]]
        assert sizes(source) == pytest.approx({"soil": 97, "a": 3})
        assert [*corners.min(axis=(0, 1)), *corners.max(axis=(0, 1))] == pytest.approx([-3, 0, 0, 2.5])
        insert.grid(size=(30000, 30000), spacing=(2, 1))
        with pytest.raises(InputError, match="limit"):
            read()

    @pytest.mark.parametrize(
        ("layer", "state", "area"),
        [("old", "freeze", 100), ("old", "off", 96), ("0", "freeze", 95), ("soil2", "off", 99)],
    )
    def test_hidden_layers(self, space, read, unit, layer, state, area):
        square(unit, "soil2", 2, 4)
        space.doc.blocks.new("outer").add_blockref("unit", (0, 0))
        space.add_blockref("outer", (0, 0), dxfattribs={"layer": "old"})
        layers = space.doc.layers
        getattr(layers.get(layer) if layer in layers else layers.add(layer), state)()
        source = read()
        assert sizes(source)["soil"] == area and len(source.warnings) == (area > 95)

    def test_invisible_entities_and_references(self, space, read, unit):
        space.add_blockref("unit", (0, 0), dxfattribs={"invisible": 1})
        space.add_circle((3, 3), 1, dxfattribs={"invisible": 1})
        source = read()
        assert (
            sizes(source) == {"soil": 100} and "invisible CIRCLE, each invisible INSERT" in source.warnings[0]
        )

    def test_what_a_block_holds_besides_curves_is_named(self, space, tmp_path, unit):
        unit.add_solid([(0, 0), (1, 0), (0, 1)])
        unit.add_3dface([(0, 0), (1, 0), (0, 1)])
        unit.add_polyface().append_face([(0, 0), (1, 0), (0, 1)])
        unit.add_point((0, 0))
        unit.add_ray((0, 0), (1, 0))
        space.add_blockref("unit", (0, 0), dxfattribs={"xscale": 2})
        space.doc.saveas(tmp_path / "a.dxf")
        text = (tmp_path / "a.dxf").read_text().replace("\nPOINT\n", "\nAECC_TUNNEL\n")
        text = text.replace("\nRAY\n", "\nACAD_PROXY_ENTITY\n")
        (warning,) = read_dxf(write(tmp_path, "b.dxf", text)).warnings
        assert all(kind in warning for kind in ("SOLID", "3DFACE", "mesh", "AECC_TUNNEL", "PROXY"))

    def test_a_block_inside_itself(self, space, read, unit):
        for holder in (unit, space):
            holder.add_blockref("unit", (0, 0))
        with pytest.raises(InputError, match="'unit' contains itself"):
            read()

    @pytest.mark.parametrize(("reach", "area"), [(1.5, 98), (3, 96), (9, 90)])
    def test_clips(self, space, read, unit, reach, area):
        square(unit, "0", 2, 4)
        unit.add_line((0, -0.5), (4, -0.5), dxfattribs={"layer": "line"})
        clip = XClip(space.add_blockref("unit", (-4, 0), dxfattribs={"layer": "soil", "xscale": 2}))
        clip.set_block_clipping_path([(-1, -1), (reach, reach)])
        source = read()
        assert sizes(source) == {"soil": area, "line": 2 * min(reach, 4)} and "XCLIP" in source.warnings[0]
        clip.disable_clipping()
        assert sizes(read())["soil"] == 90


class TestReferences:
    @pytest.fixture(autouse=True)
    def void(self, space, tmp_path):
        square(space, "soil", -5, 5)
        void = ezdxf.new()
        void.header["$INSBASE"] = (20, 20, 0)
        square(void.modelspace(), "soil", 20, 21)
        void.saveas(tmp_path / "void.dxf")
        return void

    @pytest.mark.parametrize("name", ["void.dxf", r".\void.dxf", r"C:\jobs\void.dxf"])
    @pytest.mark.parametrize("overlay", [False, True])
    def test_a_drawing_beside_it_is_read(self, space, read, name, overlay):
        xref.attach(space.doc, block_name="void", filename=name, scale=2, overlay=overlay)
        source = read()
        assert sizes(source) == {"soil": 96} and "read from void.dxf" in source.warnings[0]
        space.doc.layers.add("hidden").freeze()
        space.doc.layers.get("hidden").dxf.unprotected_set("name", "void|soil")
        assert sizes(read()) == {"soil": 100}

    @pytest.mark.parametrize("name", ["../void.dxf", "absent.dxf", "void.dwg", "a.dxf", "damaged.dxf"])
    def test_any_other_is_named(self, space, tmp_path, name):
        (tmp_path / "job").mkdir()
        write(tmp_path, "job/damaged.dxf", "0\nSECTION\n")
        xref.attach(space.doc, block_name="void", filename=name)
        space.doc.saveas(tmp_path / "job/a.dxf")
        source = read_here(read_dxf, tmp_path / "job/a.dxf")
        assert sizes(source) == {"soil": 100} and f"'{name}' is left out" in source.warnings[0]

    @pytest.mark.parametrize(("overlay", "area"), [(False, 99), (True, 100)])
    def test_an_overlay_is_not_passed_on(self, space, read, tmp_path, overlay, area):
        between = ezdxf.new(units=4)
        xref.attach(between, block_name="void", filename="void.dxf", overlay=overlay)
        between.saveas(tmp_path / "between.dxf")
        xref.attach(space.doc, block_name="between", filename="between.dxf")
        source = read()
        assert sizes(source) == {"soil": area} and "millimetres" in source.warnings[0]
