import math

import pytest
from pytest import approx

from fela.base.errors import InputError
from fela.mechanisms import inclined_load, log_spiral, plane_wedge, prandtl, rankine, rough_wall


def test_prandtl():
    nq = 3 * math.exp(math.pi / math.sqrt(3))
    assert (prandtl(30).nc, prandtl(30).nq) == approx(((nq - 1) * math.sqrt(3), nq))
    assert (prandtl(0).nc, prandtl(0).nq) == approx((2 + math.pi, 1))
    assert prandtl(1e-12).nc == approx(2 + math.pi)


def test_a_strip_at_a_crest():
    assert prandtl(0, slope=30).nc == approx(2 + 2 * math.pi / 3)
    # A vertical face leaves the unconfined strength, 2 tan(45° + φ/2).
    assert prandtl(30, slope=90).nc == approx(2 * math.sqrt(3))


def test_inclined_load():
    assert inclined_load(0) == approx(2 + math.pi)
    assert inclined_load(1) == inclined_load(-1) == approx(1 + math.pi / 2)


def test_earth_pressure():
    for smooth in (rankine(30), rough_wall(30, 0)):
        assert (smooth.active, smooth.passive) == approx((1 / 3, 3))
    assert (rough_wall(30, 30).active, rough_wall(30, 30).passive) == approx((0.2731, 5.026), rel=2e-4)
    assert rough_wall(0, 0).passive == 1


@pytest.mark.parametrize(("slope", "friction"), [(90, 0), (90, 30), (45, 10), (20, 19)])
def test_the_plane_wedge_matches_its_closed_form(slope, friction):
    face, phi = math.radians(slope), math.radians(friction)
    wedge = plane_wedge(slope, friction)
    assert wedge.stability_number == approx(4 * math.sin(face) * math.cos(phi) / (1 - math.cos(face - phi)))
    assert wedge.slip_line[0] == approx([1 / math.tan((face + phi) / 2), 1], rel=1e-5)


@pytest.mark.parametrize(
    ("slope", "friction", "recomputed"),
    [
        (90, 0, 3.831),
        (90, 10, 4.583),
        (90, 20, 5.505),
        (90, 30, 6.687),
        (45, 10, 9.310),
        (45, 20, 16.16),
        (45, 30, 35.54),
    ],
)
def test_the_log_spiral(slope, friction, recomputed):
    spiral = log_spiral(slope, friction)
    assert spiral.stability_number == approx(recomputed, rel=2e-4)
    assert spiral.stability_number < plane_wedge(slope, friction).stability_number
    assert spiral.slip_line[0, 1] == approx(1)
    assert spiral.slip_line[-1] == approx([0, 0], abs=1e-9)


@pytest.mark.parametrize("mechanism", [plane_wedge, log_spiral])
def test_a_slope_within_its_friction_angle_never_fails(mechanism):
    assert mechanism(30, 30).stability_number == math.inf


@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        (prandtl, [90]),
        (prandtl, [0, -1]),
        (rankine, [math.nan]),
        (rough_wall, [20, 30]),
        (inclined_load, [1.1]),
        (plane_wedge, [0, 0]),
        (log_spiral, [91, 0]),
    ],
)
def test_arguments_out_of_range_are_refused(function, arguments):
    with pytest.raises(InputError):
        function(*arguments)
