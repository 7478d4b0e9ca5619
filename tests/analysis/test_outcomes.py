"""Outcomes that aren't numbers, warnings, and where refinement stops."""

from functools import partial

import pytest
from problems import ELASTIC, RIGHT, TOP, coarse, encloses, example, pressure, solve, specimen

import fela
from fela.base.process.partner import PARTNER
from fela.mechanisms import prandtl

SOLVERS = ["cone", "clarabel", "highs"]
BOXED = [{"type": "fixed", "path": [[0, 1], [0, 0], [1, 0], [1, 1]]}]


def warned(result, words):
    return any(words in warning for warning in result.warnings)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(
    "path", [[[0, 1], [0.5, 1]], [[-1, 0], [-0.8, 0]]], ids=["on the slip", "away from it"]
)
def test_it_falls_under_its_fixed_loads(solver, path):
    changes = {"analysis.multiply": "loads", "materials.clay.unit_weight": 12, "loads": [pressure(path)]}
    result = solve(coarse("vertical-cut", 0.8, solver=solver, degree=1), changes)
    assert (result.status, result.lower, result.upper, result.value) == ("unstable", None, None, None)
    assert "falls under its fixed loads" in str(result)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("friction", [0, 30])
def test_confined_ground_never_collapses(solver, friction):
    soil = {"cohesion": 1, "friction_angle": friction, "unit_weight": 1}
    result = solve(specimen(soil, supports=BOXED, analysis={"solver": solver, "degree": 1}))
    assert (result.status, result.upper) == ("never_collapses", None)
    assert "never collapses" in str(result)


def test_a_pressure_on_bare_sand_gets_no_lower_bound_above_its_exact_zero():
    sand = {"friction_angle": 30, "unit_weight": 18}
    result = solve(example("footing", {"materials.clay": sand, "analysis.max_elements": 400}))
    assert result.lower <= 0 < result.upper
    assert warned(result, "A load ends at (1, 0)")


def test_weightless_sand_has_no_capacity():
    result = solve(coarse("footing-sand", 2.0, refine=True), {"materials.sand.unit_weight": 0})
    assert result.status == "unstable"
    assert "no capacity" in str(result)


@pytest.mark.parametrize("supports", [[], [{"type": "roller", "path": [[0, 1], [0, 0]]}]])
def test_it_is_not_supported(supports):
    result = solve(specimen({"cohesion": 1}, supports=supports))
    assert (result.status, result.lower, result.upper) == ("unsupported", None, None)
    assert "isn't supported" in str(result)


@pytest.mark.parametrize("kind", ["limit", "shakedown"])
def test_loads_that_balance_need_no_support(kind):
    loads = [pressure(path, range=[1, 1]) for path in (TOP, [[0, 0], [1, 0]])]
    result = solve(specimen({"cohesion": 1} | ELASTIC, supports=[], loads=loads, analysis={"type": kind}))
    assert result.value == pytest.approx(2, rel=1e-4)


def test_a_load_that_also_holds_it_up_is_warned_of():
    result = solve(specimen({"cohesion": 1}, loads=[pressure(TOP), pressure(RIGHT, 5, fixed=True)]))
    assert encloses(result, 7, 1e-4)
    assert warned(result, "needs some of the multiplied load")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"seismic.kh": 0.1}, "Try kh = -0.1"),
        ({"seismic.kh": -0.1}, None),
        ({"water.table": [[-20, 1], [2, 4], [45, 6]]}, "slopes above the ground"),
        ({"water.table": [[-20, 0], [0, 0], [18, 8], [45, 8]]}, None),
        (
            {"water.table": [[0, -9], [1, -9]], "materials.clay": {"cohesion": 40, "ru": 0.2}},
            "clay.ru has no effect",
        ),
    ],
)
def test_what_was_probably_not_meant_is_warned_of(changes, words):
    warnings = solve(coarse("slope-wet", 8.0, degree=1), changes).warnings
    assert [words in each for each in warnings if "domain" not in each] == [True] * bool(words)


def test_a_small_domain_is_warned_of():
    shallow = {
        "regions.0.polygon": [[0, 0], [0, -0.2], [8, -0.2], [8, 0]],
        "supports.0.path": [[0, -0.2], [8, -0.2], [8, 0]],
        "supports.1.path": [[0, 0], [0, -0.2]],
    }
    assert warned(solve(coarse("footing", 0.5, degree=1), shallow), "domain may be too small")
    assert not solve(coarse("footing", 1.0)).warnings


def test_refinement_reaches_the_gap_and_gains_every_round():
    result = solve(example("footing", {"analysis.gap": 0.002}))
    assert (result.status, result.stopped) == ("converged", "gap")
    assert encloses(result, prandtl(0).nc, 0.002)
    gaps = [row.upper - row.lower for row in result.history]
    assert len(gaps) > 1
    assert gaps == sorted(set(gaps), reverse=True)


@pytest.mark.parametrize(("key", "value"), [("max_elements", 260), ("time_limit", 1e-3)])
def test_refinement_says_what_stopped_it(key, value):
    result = solve(example("footing", {"analysis.gap": 1e-6, f"analysis.{key}": value}))
    assert (result.status, result.stopped) == ("gap_not_reached", key)
    assert result.elements <= 260
    assert encloses(result, prandtl(0).nc, 0.05)
    assert key in str(result)


def test_an_interruption_keeps_the_bounds_so_far():
    def interrupt(row):
        raise KeyboardInterrupt

    with pytest.raises(fela.Interrupted) as caught:
        fela.solve(example("footing"), progress=interrupt)
    assert caught.value.result.stopped == "interrupted"
    assert encloses(caught.value.result, prandtl(0).nc, 0.05)


def test_two_processes_give_what_one_does():
    problem = coarse("footing", 1.5)
    alone = solve(problem)
    if not PARTNER.prepare() and PARTNER._ready:
        PARTNER._ready.result()
    shared = fela.solve(problem)
    assert (shared.lower, shared.upper) == pytest.approx((alone.lower, alone.upper), rel=1e-6)


def test_the_other_process_gets_its_task_as_it_was_when_shared():
    if not PARTNER.prepare():
        if PARTNER._ready is None:
            pytest.skip("there is only one core")
        PARTNER._ready.result()
    cache = {}
    assert PARTNER.share(partial(len, cache), partial(cache.setdefault, "filled", 1)) == (0, 1)


@pytest.mark.parametrize("gap", [0.0012, 0.00099, 0.0008])
def test_a_gap_just_past_one_round_s_doesn_t_stall_refinement(gap):
    result = solve(example("footing", {"analysis.gap": gap, "analysis.max_elements": 1500}))
    assert result.status == "converged"
