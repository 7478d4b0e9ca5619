from dataclasses import replace

import pytest
from problems import body_of, coarse, encloses, pressure, solve

import fela
from benchmarks.walls import pushed_slope, retaining
from fela.analysis.refinement.job import Job
from fela.analysis.searches.limit import lower_bound, upper_bound
from fela.domain.geometry.layout import lay_out
from fela.mechanisms import rankine, rough_wall, slope_pile, tied_wall
from fela.mechanisms.experiments import MEAN_COHESION, UNIT_WEIGHT
from fela.proof.claims import LOWER, UPPER


@pytest.mark.parametrize("rough", [False, True])
@pytest.mark.parametrize("side", ["active", "passive"])
def test_earth_pressure_is_enclosed(rough, side):
    exact = getattr(rough_wall(30, 30) if rough else rankine(30), side)
    assert encloses(solve(retaining(side == "passive", rough, 2 * exact, gap=0.02)), exact, 0.02)


def test_a_wall_of_no_strength_leaves_the_vertical_cut():
    bare = {"walls.0.plastic_moment": 0, "ties": []}
    assert encloses(solve(coarse("tied-wall", 0.3), bare), 3.7765, 0.15)


def post(wall, loads, **more):
    """A wall clamped at (0, 0), beside ground too weak to count."""
    return fela.Problem(
        analysis={"refine": False, "degree": 1},
        mesh={"size": 1},
        materials={"mud": {"cohesion": 1e-5}},
        regions=[{"material": "mud", "polygon": [[0, 0], [1, 0], [1, 0.5], [0, 0.5]]}],
        supports=[{"type": "fixed", "path": [[0, 0], [1, 0]]}],
        walls=[{"name": "post", "path": [[0, 0], [0, 2]], "plastic_moment": 6, "toe": "clamped"} | wall],
        loads=[{"type": "point", "wall": "post"} | load for load in loads],
        **more,
    )


SIDEWAYS = {"height": 2, "force": [1, 0]}
BEAMS = {
    "cantilever": (post({}, [SIDEWAYS]), 3),
    "head moment against the force": (post({}, [SIDEWAYS | {"moment": 0.5}]), 4),
    "axial capacity": (post({"axial_capacity": 5}, [{"height": 2, "force": [0, -2]}]), 2.5),
    "propped": (post({}, [SIDEWAYS | {"height": 1}], ties=[{"wall": "post", "height": 2, "angle": 180}]), 18),
    "yielding tie": (
        post({}, [SIDEWAYS], ties=[{"wall": "post", "height": 2, "angle": 240, "capacity": 4}]),
        5,
    ),
    "slack tie": (post({}, [SIDEWAYS], ties=[{"wall": "post", "height": 2}]), 3),
    "cranked": (post({"path": [[0, 0], [0, 2], [1.5, 2]]}, [{"height": 3.5, "force": [0, -1]}]), 4),
    "pulled out": (
        post(
            {"axial_capacity": 0.5},
            [{"height": 2, "force": [0, 1]}, {"height": 2, "force": [0, -0.4], "fixed": True}],
        ),
        0.9,
    ),
}


@pytest.mark.parametrize("solver", ["cone", "clarabel", "highs"])
@pytest.mark.parametrize("name", BEAMS)
def test_beam_statics_are_exact(name, solver):
    problem, exact = BEAMS[name]
    assert encloses(solve(problem, {"analysis.solver": solver}), exact, 1e-4, slack=1e-4)


@pytest.mark.parametrize(("toe", "exact"), [("pinned", 8), ("clamped", 6 + 4 * 2**0.5)])
def test_a_hinge_forms_between_nodes_under_a_spread_load(toe, exact):
    """The pressure acts on the wall, and the weightless, strengthless ground behind it gives no help."""
    problem = fela.Problem(
        analysis={"refine": False},
        mesh={"size": 0.22},
        materials={"mud": {"cohesion": 1e-6}},
        regions=[{"material": "mud", "polygon": [[0, 0], [0.5, 0], [0.5, 1], [0, 1]]}],
        walls=[{"name": "beam", "path": [[0, 0], [0, 1]], "plastic_moment": 1, "toe": toe}],
        ties=[{"wall": "beam", "height": 1, "angle": 180}],
        loads=[pressure([[0, 0], [0, 1]])],
    )
    assert encloses(solve(problem), exact, 0.03)


@pytest.mark.parametrize(("moment", "tie", "position"), [(1, 1, 0.5), (10, 50, 0.6), (100, 10, 0.3)])
def test_no_lower_bound_exceeds_the_tied_wall_s_mechanisms(moment, tie, position):
    height = tied_wall(moment, tie, position).height
    changes = {
        "walls.0.plastic_moment": moment / height**2,
        "ties.0.capacity": tie / height,
        "ties.0.height": position,
    }
    assert 0.5 * height < solve(coarse("tied-wall", 0.3), changes).lower <= height


def test_no_lower_bound_exceeds_the_slope_pile_s_wedge():
    wedge = slope_pile(40, MEAN_COHESION, UNIT_WEIGHT, 10).resultant
    assert 0.95 * wedge < solve(pushed_slope(40, 10), {"analysis.gap": 0.03}).lower <= wedge


@pytest.mark.parametrize(("pull", "exact"), [(1, 5), (-1, 2)])
def test_a_member_may_be_stronger_in_tension_than_in_compression(pull, exact):
    problem = post({}, [{"height": 2, "force": [0, pull]}])
    body, plan = body_of(problem), Job(problem, lay_out(problem)).plan(0, timed=False)
    body = replace(body, structures=(replace(body.structures[0], tension=5, compression=2, moment=0),))
    lower, upper = lower_bound(body, plan).claims[LOWER], upper_bound(body, plan).claims[UPPER]
    assert exact * (1 - 1e-4) < lower.value <= upper.value < exact * (1 + 1e-4)


def test_shakedown_with_a_wall_needs_its_stiffness():
    with pytest.raises(fela.InputError, match="stiffness: shakedown analysis needs its EI"):
        coarse("pile-in-slope", 3, type="shakedown")


def test_water_presses_on_one_side_of_a_wall_that_stands_clear():
    """Water 1.5 deep gives a moment of γ h³ / 6 at the clamp."""
    flood = {"table": [[-1, 1.5], [0, 1.5], [0, -1], [1, -1]], "unit_weight": 8}
    assert encloses(solve(post({}, [SIDEWAYS], water=flood)), (6 - 4.5) / 2, 1e-4, slack=1e-4)


def test_refinement_finds_a_hinge_just_below_the_ground():
    problem = fela.Problem(
        analysis={"gap": 0.02, "max_elements": 1500},
        materials={"clay": {"cohesion": 100}},
        regions=[{"material": "clay", "polygon": [[-6, -4], [6, -4], [6, 0], [-6, 0]]}],
        supports=[{"type": "fixed", "path": [[-6, 0], [-6, -4], [6, -4], [6, 0]]}],
        walls=[{"name": "sheet", "path": [[0, -3], [0, 3]], "plastic_moment": 50}],
        loads=[{"type": "point", "wall": "sheet", "height": 6, "force": [1, 0]}],
    )
    result = solve(problem)
    assert result.status == "converged"
    assert result.upper <= 50 / 3 * (1 + 1e-5)
