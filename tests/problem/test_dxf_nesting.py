"""Loops in DXF drawings that nest, repeat or nearly close."""

from itertools import pairwise

import pytest
from mesh_samples import sizes
from test_dxf_drawings import DISC, square


def polyline(space, layer, *points, close=True):
    space.add_lwpolyline(points, close=close, dxfattribs={"layer": layer})


def box(left, bottom, right, top):
    return (left, bottom), (right, bottom), (right, top), (left, top)


def chain(space, layer, *points):
    for start, end in pairwise(points + points[:1]):
        space.add_line(start, end, dxfattribs={"layer": layer})


def ring(space, layer, radius, start=0):
    for angle in (start, start + 180):
        space.add_arc((0, 0), radius, angle, angle + 180, dxfattribs={"layer": layer})


@pytest.mark.parametrize("draw", [polyline, chain])
@pytest.mark.parametrize(
    "copy",
    [
        ((5, 0), (10, 0), (10, 10), (0, 10), (0, 0)),
        box(0, 0, 10, 10 + 1e-9),
        box(1e-5, 1e-5, 10 - 1e-5, 10 - 1e-5),
        box(4 - 1e-6, 4 - 1e-6, 6 + 1e-6, 6 + 1e-6),
    ],
    ids=["vertex", "rounded", "inside", "hole"],
)
def test_a_copy_counts_once(space, read, draw, copy):
    square(space, "soil", 0, 10)
    square(space, "soil", 4, 6)
    draw(space, "soil", *copy)
    source = read()
    assert sizes(source) == {"soil": 96} and not source.warnings


def test_a_copy_on_another_layer_is_the_same_area(space, read):
    square(space, "soil", 0, 10)
    square(space, "zone", 1e-5, 10)
    source = read()
    assert sizes(source) == {"soil": 100, "zone": 100} and not source.warnings


@pytest.mark.parametrize(("other", "area"), [(box(0, 0, 10, 9.99), 96), (box(2, 0, 12, 10), 116)])
def test_a_hole_in_two_outlines_that_overlap(space, read, other, area):
    square(space, "soil", 0, 10)
    polyline(space, "soil", *other)
    square(space, "soil", 4, 6)
    source = read()
    assert sizes(source) == pytest.approx({"soil": area}) and "isn't cut out" in source.warnings[0]


@pytest.mark.parametrize("thickness", [0.2, 0.01])
def test_a_thin_seam(space, read, thickness):
    polyline(space, "weak", *box(0, 0, 100, 30))
    chain(space, "rock", *box(0, thickness, 100, 30))
    source = read()
    assert sizes(source) == pytest.approx({"weak": 100 * thickness, "rock": 3000 - 100 * thickness})
    assert not source.warnings


@pytest.mark.parametrize("height", [3, -3, 0.05])
def test_a_small_berm_or_trench(space, read, height):
    polyline(space, "soil", *box(0, 0, 100, 30))
    top = 30 + height
    chain(space, "soil", (0, 0), (100, 0), (100, 30), (55, 30), (53, top), (47, top), (45, 30), (0, 30))
    source = read()
    assert sizes(source) == pytest.approx({"soil": 3000 + 8 * max(height, 0)})
    assert "isn't cut out" in source.warnings[0]


def test_a_thin_tube(space, read):
    space.add_circle((0, 0), 1)
    ring(space, "0", 0.996)
    source = read()
    assert sizes(source) == pytest.approx({"0": DISC * (1 - 0.996**2)}) and not source.warnings


def test_other_chords_of_a_circle_retrace_it(space, read):
    square(space, "soil", -5, 5)
    space.add_circle((0, 0), 1, dxfattribs={"layer": "soil"})
    ring(space, "lining", 1, start=20)
    source = read()
    (warning,) = source.warnings
    assert sizes(source)["soil"] == pytest.approx(100 - DISC) and set(source.areas) == {"soil"}
    assert "'lining'" in warning and "retrace" in warning


@pytest.mark.parametrize(
    ("layers", "expected"),
    [
        ("aba", {"a": 36 + 36, "b": 28}),
        ("abaa", {"a": 36 + 20, "b": 28}),
        ("abab", {"a": 36 + 20, "b": 28 + 16}),
        ("aaba", {"a": 36 + 16, "b": 20}),
    ],
)
def test_the_nearest_loop_decides(space, read, layers, expected):
    for depth, layer in enumerate(layers):
        square(space, layer, depth, 10 - depth)
    source = read()
    assert sizes(source) == expected and not source.warnings


def test_an_outline_that_others_fill_keeps_their_holes(space, read):
    square(space, "all", 0, 10)
    polyline(space, "clay", *box(0, 0, 10, 5))
    polyline(space, "sand", *box(0, 5, 10, 10))
    square(space, "clay", 1, 3)
    assert sizes(read()) == {"all": 96, "clay": 46, "sand": 50}


def test_an_island_that_touches_its_hole_is_named(space, read):
    for low, high in ((0, 10), (2, 8), (2, 4)):
        square(space, "soil", low, high)
    assert "isn't cut out" in read().warnings[0]


@pytest.mark.parametrize(
    ("layer", "points"),
    [
        ("soil", box(4, 4, 6, 6)),
        ("soil", box(4, 4, 6, 6)[:3]),
        ("soil", ((4, 10), (4, 7), (6, 7), (6, 10))),
        ("void", box(4, 1, 5, 9)),
        ("fill", box(10, 0, 14, 3)),
    ],
    ids=["square", "triangle", "trench", "own layer", "outside"],
)
def test_a_loop_with_a_side_missing_is_named(space, read, layer, points):
    square(space, "soil", 0, 10)
    polyline(space, layer, *points, close=False)
    source = read()
    (warning,) = source.warnings
    assert repr(layer) in warning and "ends don't meet" in warning and sizes(source)["soil"] == 100


def test_walls_and_linings_are_only_lines(space, read):
    square(space, "soil", -5, 5)
    space.add_circle((0, 0), 1, dxfattribs={"layer": "soil"})
    space.add_arc((0, 0), 1, 20, 250, dxfattribs={"layer": "lining"})
    polyline(space, "wall", (2, 5), (2, 3), (4, 3), close=False)
    polyline(space, "soil", (-5, 5), (-5, -5), (5, -5), close=False)
    assert not read().warnings


@pytest.mark.parametrize("hole", [box(4, 4, 60, 4.01), box(4, 4, 4.1, 4.1)], ids=["thin", "small"])
def test_a_slight_enclosure_is_named(space, read, hole):
    square(space, "soil", 0, 100)
    chain(space, "void", *hole)
    for line in ((hole[0], (3, 3)), (hole[2], (70, 9)), ((0, 50), (49, 50)), ((49.5, 50), (100, 50))):
        polyline(space, "void", *line, close=False)
    (warning,) = read().warnings
    assert "branch" in warning
