"""The paper's charts are not available, so the tables here were recomputed separately from its equations."""

import math

import numpy as np
import pytest
from pytest import approx

from fela.base.errors import InputError
from fela.mechanisms import tied_wall
from fela.mechanisms.walls import best_design

# m, best r, h, mode 2's hinge level; then best r and h with a pinned toe.
UNYIELDING = [
    (0, 0.61803, 15.708, 0.00000, 0.61803, 15.708),
    (0.1, 0.61952, 15.813, 0.04010, 0.61892, 15.788),
    (0.5, 0.62038, 16.019, 0.07757, 0.61891, 15.957),
    (1, 0.62040, 16.223, 0.09950, 0.61822, 16.130),
    (2, 0.61974, 16.573, 0.12396, 0.61649, 16.433),
    (5, 0.61698, 17.424, 0.15710, 0.61156, 17.181),
    (10, 0.61304, 18.524, 0.17995, 0.60532, 18.161),
    (20, 0.60768, 20.176, 0.19918, 0.59714, 19.648),
    (50, 0.59944, 23.460, 0.21847, 0.58475, 22.630),
    (100, 0.59320, 26.987, 0.22904, 0.57536, 25.853),
    (1000, 0.57701, 48.245, 0.24848, 0.55080, 45.431),
]

# m, n, r; h of modes 1, 2, 3, 4a, 4b; the hinge levels of modes 2, 4a, 4b; the governing mode.
MODES = [
    (1, 1, 0.5, (12.316, 25.260, 6.5931, 5.6353, 6.0782), (0.0294, 0.2104, 0.5000), "4a"),
    (1, 5, 0.2, (7.6978, None, 6.9824, 6.7328, 6.4495), (None, 0.1472, 0.3798), "4b"),
    (1, 100, 0.3, (8.7974, None, 16.761, 16.809, 16.704), (None, 0.0313, 0.7605), "1"),
    (1, 200, 0.8, (30.791, 10.782, 34.132, 22.544, 34.119), (0.4852, 0.0197, 0.8828), "2"),
    (10, 10, 0.2, (8.9598, None, 8.3121, 9.6307, 8.5897), (None, 0.2000, 0.5343), "3"),
    (10, 10, 0.6, (17.920, 19.236, 10.136, 9.5305, 10.316), (0.1647, 0.2761, 0.6123), "4a"),
    (10, 50, 0.6, (17.920, 19.236, 16.876, 14.119, 16.935), (0.1647, 0.1361, 0.7638), "4a"),
    (100, 10, 0.6, (27.446, 26.524, 12.620, 14.273, 14.264), (0.2365, 0.5166, 0.7196), "3"),
    (100, 100, 0.6, (27.446, 26.524, 22.880, 21.290, 23.464), (0.2365, 0.2352, 0.8295), "4a"),
]

# m, n, h, the ends of the best r, the governing modes.
BEST = [
    (0.1, 1, 4.8432, 0.1261, 1.0000, "4a"),
    (0.1, 5, 6.0640, 0.1822, 1.0000, "4a"),
    (0.1, 10, 7.1820, 0.2130, 0.95831, "4a"),
    (0.1, 20, 8.8773, 0.3223, 0.87423, "4a"),
    (0.1, 50, 12.395, 0.5146, 0.72472, "4a"),
    (0.1, 100, 15.813, 0.61952, 0.61952, "1+2"),
    (0.1, 200, 15.813, 0.61952, 0.61952, "1+2"),
    (1, 1, 5.6353, 0.2490, 1.0000, "4a"),
    (1, 5, 6.7328, 0.2635, 1.0000, "4a"),
    (1, 10, 7.7767, 0.2732, 0.98053, "4a"),
    (1, 20, 9.3953, 0.3445, 0.86822, "4a"),
    (1, 50, 12.818, 0.5196, 0.71782, "4a"),
    (1, 100, 16.223, 0.62040, 0.62040, "1+2"),
    (1, 200, 16.223, 0.62040, 0.62040, "1+2"),
    (10, 1, 7.7671, 1.0000, 1.0000, "3"),
    (10, 5, 8.6550, 0.5349, 1.0000, "4a"),
    (10, 10, 9.5305, 0.4559, 1.0000, "4a"),
    (10, 20, 10.957, 0.4070, 0.90694, "4a"),
    (10, 50, 14.119, 0.4923, 0.73051, "4a"),
    (10, 100, 17.925, 0.6001, 0.62496, "4a"),
    (10, 200, 18.524, 0.61304, 0.61304, "1+2"),
    (100, 1, 11.263, 1.0000, 1.0000, "3"),
    (100, 5, 12.357, 1.0000, 1.0000, "3"),
    (100, 10, 13.631, 1.0000, 1.0000, "3"),
    (100, 20, 15.348, 0.8698, 1.0000, "4a"),
    (100, 50, 17.944, 0.6030, 0.87417, "4a"),
    (100, 100, 21.290, 0.4956, 0.71402, "4a"),
    (100, 200, 26.409, 0.5843, 0.60174, "4a"),
]

# m, the paper's r; mode 5's h and hinge levels there; the best r and h with mode 5 included.
BULGING = [
    (0.1, 0.61952, 7.3623, 0.0378, 0.5811, 0.42465, 10.457),
    (1, 0.62040, 9.0301, 0.0868, 0.5298, 0.46470, 11.504),
    (10, 0.61304, 13.311, 0.1504, 0.4509, 0.52114, 14.968),
    (100, 0.59320, 23.358, 0.2005, 0.3718, 0.55136, 24.470),
    (1000, 0.57701, 45.429, 0.2306, 0.3187, 0.55905, 46.280),
]


def printed(value):
    """Equal to a number rounded to five figures, or four decimals."""
    return approx(value, rel=5e-5, abs=6e-5)


def test_best_position_of_an_unyielding_tie():
    moment, position, height, hinge, pinned_position, pinned_height = np.transpose(UNYIELDING)
    clamped = best_design(moment, math.inf, published=True)
    pinned = best_design(moment, math.inf, published=True, toe="pinned")
    assert clamped.highest == printed(position)
    assert clamped.height == printed(height)
    assert pinned.highest == printed(pinned_position)
    assert pinned.height == printed(pinned_height)
    walls = [tied_wall(m, position=r) for m, r in zip(moment, clamped.highest, strict=True)]
    assert [wall.modes["2"].levels[1] for wall in walls] == printed(hinge)


def test_the_published_range_holds_only_for_weak_walls():
    weak = best_design(np.linspace(0, 15, 16), math.inf, published=True).highest
    assert np.all((weak >= 0.61) & (weak < 0.6205))
    assert weak[0] == approx((math.sqrt(5) - 1) / 2)
    landmarks = best_design(np.array([0.228, 0.75, 1.681, 15.09, 27.18, 1e12]), math.inf, published=True)
    assert landmarks.highest == printed([0.62, 0.62045, 0.62, 0.61, 0.605, 0.5602])


@pytest.mark.parametrize(("moment", "tie", "position", "heights", "hinges", "governs"), MODES)
def test_each_published_mode(moment, tie, position, heights, hinges, governs):
    wall = tied_wall(moment, tie, position, published=True)
    assert [mode.height for mode in wall.modes.values()] == printed([h or math.inf for h in heights])
    for name, hinge in zip(("2", "4a", "4b"), hinges, strict=True):
        assert wall.modes[name].levels[1:2] == printed((hinge,) if hinge else ())
    assert (wall.mode, wall.interval) == (governs, None)


def test_best_positions_over_the_published_modes():
    moment, tie, height, lowest, highest, modes = map(np.array, zip(*BEST, strict=True))
    design = best_design(moment, tie, published=True)
    assert design.height == printed(height)
    assert design.lowest == approx(lowest, abs=1e-4)
    assert design.highest == printed(highest)
    assert list(design.modes) == list(modes)


def test_bulging_undercuts_the_paper():
    for moment, position, height, lower, upper, *_ in BULGING:
        wall = tied_wall(moment, position=position)
        assert (wall.mode, wall.height) == ("5", printed(height))
        assert wall.modes["5"].levels[1:3] == printed((lower, upper))
    moment, *_, position, height = np.transpose(BULGING)
    design = best_design(moment, math.inf)
    assert design.highest == printed(position)
    assert design.height == printed(height)
    assert set(design.modes) == {"1+5"}


@pytest.mark.parametrize("toe", ["clamped", "pinned"])
def test_every_mode_balances_the_power_of_its_own_shape(toe):
    moment, tie, position = 3.0, 20.0, 0.55
    level = np.linspace(0, 1, 100_001)
    for mode in tied_wall(moment, tie, position, toe=toe).modes.values():
        velocity = np.interp(level, mode.levels, mode.velocities)
        rotations = np.diff(mode.velocities) / np.diff(mode.levels)
        turning = np.abs(np.diff(rotations)).sum() + (toe == "clamped") * abs(rotations[0])
        gravity = mode.height**3 * np.trapezoid(velocity * (1 - level), level)
        soil = 2 * mode.height**2 * np.abs(np.diff(velocity)) @ (1 - (level[1:] + level[:-1]) / 2)
        stretching = mode.height * tie * np.interp(position, mode.levels, mode.velocities)
        assert gravity == approx(soil + stretching + moment * turning, rel=1e-4)


def test_no_position_beats_the_best_interval():
    best = tied_wall(1, 20)
    lowest, highest = best.interval
    assert best.governing == ("4a",)
    assert best.position == approx((lowest + highest) / 2)
    for position in np.linspace(0, 1, 21):
        height = tied_wall(1, 20, position).height
        assert height == approx(best.height) if lowest <= position <= highest else height < best.height


@pytest.mark.parametrize("tie", [0, 3, 10])
def test_a_wall_without_strength_slides_as_a_wedge(tie):
    assert tied_wall(0, tie, 0.45).height == approx(2 + math.sqrt(4 + 2 * tie))


@pytest.mark.parametrize(
    "bad",
    [
        {"moment": -1},
        {"moment": math.nan},
        {"moment": math.inf},
        {"tie_strength": -1},
        {"tie_strength": math.nan},
        {"position": 1.01},
        {"position": math.nan},
        {"toe": "free"},
    ],
)
def test_bad_walls_are_refused(bad):
    with pytest.raises(InputError):
        tied_wall(**{"moment": 1} | bad)
