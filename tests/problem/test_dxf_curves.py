"""Chains and splines in DXF drawings."""

import math
from itertools import pairwise

import numpy as np
import pytest
from mesh_samples import sizes
from test_dxf_drawings import DISC, square


class TestChains:
    @pytest.fixture(autouse=True)
    def ground(self, space):
        square(space, "soil", -5, 5)

    def lines(self, space, *points, layer="soil"):
        for start, end in pairwise(points):
            space.add_line(start, end, dxfattribs={"layer": layer})

    @pytest.mark.parametrize("miss", [0, 2e-5])
    def test_mixed_curves_in_any_order_cut_a_hole(self, space, read, miss):
        soil = {"layer": "soil"}
        space.add_arc((0, 0), 1, 0, 180, dxfattribs=soil)
        space.add_spline([(-1, -2), (0, -2), (1, -2)], dxfattribs=soil)
        space.add_lwpolyline([(1, miss), (1, -1), (1, -2)], dxfattribs=soil)
        self.lines(space, (-1, -2), (-1, 0), (-1, -2))
        source = read()
        assert sizes(source) == pytest.approx({"soil": 96 - DISC / 2})
        assert not source.warnings

    def test_a_chain_on_its_own_layer_is_an_area_and_a_line(self, space, read):
        self.lines(space, (0, 0), (3, 0), (0, 4), (0, 0), layer="lens")
        source = read()
        assert sizes(source) == {"soil": 94, "lens": 6} and len(source.lines["lens"]) == 3

    def test_lines_round_the_ground_stay_lines(self, space, read):
        self.lines(space, (-5, 5), (-5, -5), (5, -5), (5, 5), (-5, 5), layer="edge")
        self.lines(space, (-5, 5), (-5, -5), (5, -5), (5, 5), layer="fixed")
        self.lines(space, (-5, 5), (0, 5), (5, 5), layer="top")
        self.lines(space, (0, 5), (0, -5), layer="wall")
        source = read()
        assert (sizes(source), source.warnings) == (
            {"soil": 100, "edge": 40, "fixed": 30, "top": 10, "wall": 10},
            (),
        )

    @pytest.mark.parametrize(
        ("closing", "layer"),
        [
            ([(0, 2), (0, 0.02)], "soil"),
            ([(0, 2.5), (0, -0.5)], "soil"),
            ([(0, 2), (0, 0), (2, 2)], "soil"),
            ([(0, 2), (0, 0)], "other"),
        ],
        ids=["gap", "overshoot", "branch", "two layers"],
    )
    def test_other_enclosures_are_named(self, space, read, closing, layer):
        self.lines(space, (0, 0), (2, 0), (2, 2), (0, 2))
        self.lines(space, *closing, layer=layer)
        source = read()
        (warning,) = source.warnings
        assert "chain" in warning and repr(layer) in warning and sizes(source)["soil"] == 100


class TestSplines:
    CORNERS = ((1, 1, 0), (-1, 1, 0), (-1, -1, 0), (1, -1, 0))
    # The area inside the uniform cubic B-spline of those corners.
    ROUNDED = 122 / 45

    def spline(self, space, points, knots=(), degree=3, flags=1):
        spline = space.add_spline(degree=degree, dxfattribs={"flags": flags})
        spline.control_points, spline.knots = points, knots
        return spline

    @pytest.mark.parametrize(
        ("repeated", "knots", "flags"), [(3, 11, 3), (3, 11, 0), (3, 0, 1), (0, 0, 1), (0, 5, 2)]
    )
    def test_periodic(self, space, read, repeated, knots, flags):
        self.spline(space, self.CORNERS + self.CORNERS[:repeated], range(2, 2 + knots), flags=flags)
        source = read()
        assert sizes(source)["0"] == pytest.approx(self.ROUNDED, rel=3e-3) and not source.warnings

    def test_straight(self, space, read):
        self.spline(space, self.CORNERS + self.CORNERS[:1], [0, 0, 1, 2, 3, 4, 4], degree=1)
        source = read()
        assert sizes(source) == {"0": 4} and len(source.nodes) == 4

    def test_a_rational_circle_in_survey_coordinates(self, space, read):
        points = [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0)]
        spline = self.spline(space, np.add(points, 5e6), [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4], degree=2)
        spline.weights = [1, 0.5**0.5] * 4 + [1]
        source = read()
        assert np.hypot(*(source.nodes - 5e6).T) == pytest.approx(1)
        assert sizes(source)["0"] == pytest.approx(math.pi, rel=2e-3)

    @pytest.mark.parametrize("repeated", [0, 1])
    def test_closed_through_fit_points(self, space, read, repeated):
        # The uniform spline of the corners passes through two thirds of each.
        space.add_spline(np.multiply(self.CORNERS + self.CORNERS[:repeated], 2 / 3)).closed = True
        assert sizes(read())["0"] == pytest.approx(self.ROUNDED, rel=3e-3)

    @pytest.mark.parametrize("tangents", [{}, {"start_tangent": (0, 3, 0), "end_tangent": (1, 0, 0)}])
    def test_open_through_fit_points(self, space, read, tangents):
        square(space, "soil", -5, 5)
        spline = space.add_spline([(0, 0), (1, 2), (3, 1), (4, 4)], dxfattribs=tangents)
        fine = np.array(list(spline.construction_tool().approximate(2000)))
        assert sizes(read())["0"] == pytest.approx(
            np.linalg.norm(np.diff(fine, axis=0), axis=1).sum(), rel=1e-3
        )

    def test_marked_closed_with_ends_apart(self, space, read):
        self.spline(space, self.CORNERS, [0, 0, 1, 2, 3, 3], degree=1)
        source = read()
        assert sizes(source) == {"0": 4} and "ends don't meet" in source.warnings[0]
