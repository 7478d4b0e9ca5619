"""MSH files, and what every kind of mesh goes through after it is read."""

import subprocess
import sys

import numpy as np
import pytest
from mesh_samples import ELEMENTS, GEO, INP, NAMES, POINTS, SIZES, areas, msh, sizes, write, written_by_gmsh

from fela.base import limits
from fela.base.errors import InputError
from fela.problem.readers import as_msh, read_source

FLAVOURS = [(2.2, 0), (2.2, 1), (4.0, 0), (4.1, 0), (4.1, 1)]


@pytest.fixture
def read(tmp_path):
    return lambda content, name="block.msh": read_source(write(tmp_path, name, content))


@pytest.mark.parametrize(("version", "binary"), FLAVOURS)
@pytest.mark.parametrize("options", [{}, {"ElementOrder": 2, "RecombineAll": 1}, {"ElementOrder": 3}])
def test_each_version_keeps_overlapping_unnamed_and_same_named_groups(tmp_path, version, binary, options):
    script = GEO + 'Physical Surface(9) = {1, 2}; Physical Curve("clay", 1) = {6};\n'
    path = written_by_gmsh(tmp_path, "a.msh", script, MshFileVersion=version, Binary=binary, **options)
    source = read_source(path)
    assert sizes(source) == pytest.approx(SIZES | {"9": 2})
    assert areas(source).sum() == pytest.approx(2)
    assert source.numbers[1, 1] == source.numbers[2, 1] == "clay"
    assert np.array_equal(np.unique(source.triangles), np.arange(len(source.nodes)))
    assert not source.warnings


def test_all_elements_saved(tmp_path):
    path = written_by_gmsh(tmp_path, "a.msh", MshFileVersion=4.1, SaveAll=1)
    assert sizes(read_source(path)) == pytest.approx(SIZES)


@pytest.mark.parametrize(("version", "binary"), FLAVOURS)
def test_parametric_nodes(tmp_path, version, binary):
    path = written_by_gmsh(tmp_path, "a.msh", MshFileVersion=version, Binary=binary, SaveParametric=1)
    assert sizes(read_source(path)) == pytest.approx(SIZES)


@pytest.mark.parametrize(("version", "binary"), FLAVOURS)
def test_partitions(tmp_path, version, binary):
    options = {"MshFileVersion": version, "Binary": binary, "PartitionCreateGhostCells": 1}
    # A seam between partitions bears its surface's group number, which here is also a line's.
    script = GEO.replace('"base", 7', '"base", 1')
    source = read_source(written_by_gmsh(tmp_path, "a.msh", script, partitions=3, **options))
    assert (sizes(source), source.warnings) == (pytest.approx(SIZES), ())
    written_by_gmsh(tmp_path, "b.msh", partitions=3, PartitionSplitMeshFiles=1, **options)
    assert "partition" in read_source(tmp_path / "b_1.msh").warnings[0]


def test_a_surface_that_gmsh_left_out_is_named(tmp_path):
    script = GEO.replace('Physical Surface("sand", 2) = {2};', "")
    assert "surface 2" in read_source(written_by_gmsh(tmp_path, "a.msh", script)).warnings[0]


def test_a_name_that_is_another_groups_number(read):
    source = read(msh(names=[(2, 1, "2")]))
    assert [len(source.group(2, group, "")) for group in ("2", 2)] == [2, 2]
    assert not np.intersect1d(source.group(2, "2", ""), source.group(2, 2, "")).size


@pytest.mark.parametrize(("order", "plane"), [((0, 2, 1), "xz"), ((2, 0, 1), "yz")])
def test_other_planes(read, order, plane):
    source = read(msh(np.array(POINTS)[:, order] + 0.5))
    assert source.nodes.tolist() == [[x + 0.5, y + 0.5] for x, y, _ in POINTS]
    assert plane in source.warnings[0]


def test_winding_repeats_and_unused_nodes_change_nothing(read):
    reversed_ = [(kind, group, *nodes[::-1]) for kind, group, *nodes in ELEMENTS]
    source = read(msh([*POINTS, (5, 5, 5)], reversed_ + ELEMENTS), "BLOCK.MSH")
    assert sizes(source) == SIZES
    assert areas(source).tolist() == [0.5] * 4
    assert len(source.nodes) == 6


@pytest.mark.parametrize("start", range(4))
def test_a_quadrilateral_that_is_not_convex_is_cut_inside(read, start):
    points = [(0, 0, 0), (4, 0, 0), (1, 1, 0), (0, 4, 0)]
    assert areas(read(msh(points, [(3, 1, *np.roll([1, 2, 3, 4], start))]))).sum() == 4


def test_a_collapsed_quadrilateral_is_a_triangle(read):
    assert areas(read(msh(elements=[(3, 1, 1, 2, 2, 4)]))).tolist() == [0.5]


def test_curved_sides_are_straightened_with_a_warning(read):
    points = [(0, 0, 0), (2, 0, 0), (0, 2, 0), (1, 0, 0), (1.2, 1.2, 0), (0, 1, 0)]
    source = read(msh(points, [(9, 1, 1, 2, 3, 4, 5, 6)]))
    assert areas(source).tolist() == [2]
    assert "curved" in source.warnings[0]


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("béton armé", "latin-1"), ("粘土", "cp932"), ("粘土", "utf-16"), ("é", "utf-8-sig")],
)
def test_names_in_any_encoding(read, name, encoding):
    assert name in read(msh().replace("clay", name).replace("\n", "\r\n").encode(encoding)).areas


def test_huge_node_labels_cost_nothing(read):
    label = str(10**15)
    text = msh().replace("\n6 2 1 0", f"\n{label} 2 1 0").replace("3 6\n", f"3 {label}\n")
    assert sizes(read(text.replace("2 6 5", f"2 {label} 5"))) == SIZES


SQUARE = [(0, 0, 0), (4, 0, 0), (4, 4, 0), (0, 4, 0)]


@pytest.mark.parametrize(
    ("points", "cells", "message"),
    [
        ([(5, 0, 0), (4, 0, 0), (4, 4, 0)], [(5, 7, 6)], r"coincide at \(4, 0\).*cracked"),
        ([(5, 2, 0), (4.0000001, 0, 0)], [(5, 3, 6)], r"coincide at \(4.*, 0\)"),
        ([(5, 2, 0), (4, 2, 0)], [(2, 5, 6), (6, 5, 3)], r"node at \(4, 2\) hangs.*cracked"),
        ([(8, 0, 0)], [(1, 2, 5)], "has no area"),
        ([(2, 1, 0)], [(1, 2, 5)], r"folds over at \(2, 0\)"),
        ([(2, -1, 0), (2, -2, 0)], [(1, 2, 5), (1, 2, 6)], "more than two share"),
        ([(3, 1, 0), (5, 1, 0), (5, 2, 0)], [(5, 6, 7)], r"edges cross at \(4, 1"),
        ([(1, 1, 0), (3, 1, 0), (1, 2, 0)], [(5, 6, 7)], "lies on another"),
        ([(2, 1, 0), (1, 2, 0)], [(1, 5, 6)], "lies on another"),
        ([(5, 2, 1)], [(2, 5, 3)], "3D mesh.*z from 0 to 1"),
        ([(5, "nan", 0)], [(2, 5, 3)], "isn't a number"),
        ([], [(2, 0, 3)], "node 0 is used but never defined"),
    ],
)
def test_a_faulty_neighbour_is_named(read, points, cells, message):
    with pytest.raises(InputError, match=f"block.msh: .*{message}"):
        read(msh(SQUARE + points, [(3, 1, 1, 2, 3, 4), *((2, 1, *nodes) for nodes in cells)]))


def test_holes_islands_and_corner_contacts_are_sound(read):
    rows = ["#######", "#.....#", "#.#.#.#", "#..#..#", "#.....#", "#######", "#.#.#.#", ".#####."]
    points = [(x, y, 0) for y in range(9) for x in range(8)]
    firsts = [1 + x + 8 * y for y, row in enumerate(rows) for x, mark in enumerate(row) if mark == "#"]
    source = read(msh(points, [(3, 1, node, node + 1, node + 9, node + 8) for node in firsts]))
    assert areas(source).sum() == len(firsts)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (msh(elements=[(4, 1, 1, 2, 4, 5)]), "has no volume"),
        (msh(elements=ELEMENTS[:2]), "Physical Surface"),
        (msh().replace("$Nodes\n6", "$Nodes\n1000000000"), "over the limit"),
        (msh().replace("$Nodes\n6", "$Nodes\n7"), "less than it declares"),
        (msh().replace("$Elements\n5", "$Elements\n4"), "more than it declares"),
        (msh().replace("2 1 0 0", "2 1,0 0 0"), "decimal point"),
        (msh().replace("2.2 0", "3.0 0"), "version 3"),
        ("\n?" + msh(), r"line 2, byte 2: expected \$MeshFormat, not '\?"),
        (msh().replace("$Nodes", "?$Nodes"), r"line 10, .*after \$EndPhysicalNames, not '\?"),
        ("", "empty"),
        ("Point(1);", "isn't a Gmsh mesh"),
    ],
)
def test_a_faulty_file_is_explained(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_missing_unknown_and_oversized_files(tmp_path, read, monkeypatch):
    with pytest.raises(InputError, match="no such file"):
        read_source(tmp_path / "absent.msh")
    with pytest.raises(InputError, match="must end in"):
        read("solid", "block.stl")
    monkeypatch.setattr(limits, "MESH_ELEMENTS", 3)
    with pytest.raises(InputError, match="over the limit of 3"):
        read(msh())
    monkeypatch.setattr(limits, "MESH_BYTES", 10)
    with pytest.raises(InputError, match="bytes is over the limit"):
        read(msh())


def test_reading_needs_no_gmsh(tmp_path):
    code = (
        "import sys; sys.modules['gmsh'] = None; from fela.problem.readers import read_source;"
        "print(len(read_source(sys.argv[1]).triangles), end='')"
    )
    path = write(tmp_path, "block.msh", msh())
    assert subprocess.check_output([sys.executable, "-c", code, path]) == b"4"


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("sets.inp", INP),
        (
            "overlapping.msh",
            msh(
                np.array(POINTS)[:, [0, 2, 1]] / 3,
                [(2, 0, 2, 3, 6), *ELEMENTS[:3], ELEMENTS[4], (2, 5, 2, 6, 5), (1, 1, 1, 6)],
                [*NAMES, (2, 5, 'the "weak" 層')],
            ),
        ),
    ],
)
def test_a_written_source_reads_back_the_same(read, name, content):
    source = read(content, name)
    again = read(as_msh(source))
    assert np.array_equal(again.nodes, source.nodes)
    assert np.array_equal(again.triangles, source.triangles)
    assert (again.numbers, again.warnings) == (source.numbers, source.warnings)
    for first, second in ((again.areas, source.areas), (again.lines, source.lines)):
        assert first.keys() == second.keys()
        assert all(np.array_equal(first[group], second[group]) for group in first)
