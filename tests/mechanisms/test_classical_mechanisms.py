import math

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import simpson
from scipy.optimize import minimize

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
    # A fully rough wall is a slip line. Sand at φ = 30° has a mean stress of 2/3 of the surcharge when
    # active, and twice it when passive. A fan of 30° or 60° changes that by exp(∓2θ tan φ), and the normal
    # stress on a slip line is cos²φ times the mean.
    active, passive = 2 / 3 * math.exp(-math.pi / 3**1.5), 2 * math.exp(2 * math.pi / 3**1.5)
    assert (rough_wall(30, 30).active, rough_wall(30, 30).passive) == approx((0.75 * active, 0.75 * passive))
    assert rough_wall(0, 0).passive == 1


@pytest.mark.parametrize(("slope", "friction"), [(90, 0), (90, 30), (45, 10), (20, 19)])
def test_the_plane_wedge_matches_its_closed_form(slope, friction):
    face, phi = math.radians(slope), math.radians(friction)
    wedge = plane_wedge(slope, friction)
    assert wedge.stability_number == approx(4 * math.sin(face) * math.cos(phi) / (1 - math.cos(face - phi)))
    assert wedge.slip_line[0] == approx([1 / math.tan((face + phi) / 2), 1], rel=1e-5)


def spiral_by_quadrature(slope, friction):
    """Return the least γH/c of a block that turns on a spiral through the toe, with no closed form.

    The spiral is drawn point by point about a pole at the origin, from the angle `first` under the
    horizontal to `last`. Both powers are summed along it, for a unit rate of turning.
    """
    face, phi = math.radians(slope), math.radians(friction)

    def stability_number(angles):
        first, last = angles
        angle = np.linspace(first, last, 1001)
        radius = np.exp((angle - first) * math.tan(phi))
        x, y = radius * np.cos(angle), -radius * np.sin(angle)
        height = y[0] - y[-1]
        crest = x[-1] + height / math.tan(face)
        # The block's moment is summed in level strips, each from the face to the spiral.
        on_face = x[-1] + (y - y[-1]) / math.tan(face)
        descent = radius * (np.cos(angle) + math.tan(phi) * np.sin(angle))
        gravity = simpson((x**2 - on_face**2) / 2 * descent, x=angle)
        # The slip is r, at φ to an arc of length r dθ / cos φ, and dissipates c cos φ times their product.
        dissipation = simpson(radius**2, x=angle)
        possible = first < last and height > 0 and crest <= x[0] and gravity > 0
        return height * dissipation / gravity if possible else math.inf

    grid = np.radians(np.arange(10, 150, 10))
    start = min(((first, last) for first in grid for last in grid[grid > first]), key=stability_number)
    return minimize(stability_number, start, method="Nelder-Mead", options={"xatol": 1e-6, "fatol": 1e-9}).fun


@pytest.mark.parametrize(
    ("slope", "friction"), [(90, 0), (90, 10), (90, 20), (90, 30), (45, 10), (45, 20), (45, 30)]
)
def test_the_log_spiral(slope, friction):
    spiral = log_spiral(slope, friction)
    assert spiral.stability_number == approx(spiral_by_quadrature(slope, friction), rel=1e-6)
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
