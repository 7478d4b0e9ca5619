"""Regions of no material dig ground away."""

import pytest
import shapely
from problems import body_of, box, encloses, layout_of, solve

import fela
from fela.proof.check.audit import audit

CLAY = {"cohesion": 50, "unit_weight": 20}
LEVEL, SLOPE = [[0, 0], [30, 0]], [[0, 1.7], [30, -0.3]]


def dig(polygon, **more):
    return {"material": "none", "polygon": polygon, **more}


def fill(polygon, **more):
    return {"material": "fill", "polygon": polygon, **more}


def site(*regions, surface=LEVEL, **tables):
    layers = [{"material": "clay"}, {"material": "stiff", "top": -4}]
    usual = {
        "analysis": {"multiply": "gravity", "refine": False, "degree": 1},
        "mesh": {"size": 4},
        "materials": dict.fromkeys(["clay", "stiff", "fill"], CLAY),
        "section": {"surface": surface, "bottom": -10, "layers": layers},
        "regions": regions,
    }
    return fela.Problem(**usual | tables)


def faults(problem, laid_as=None):
    other = laid_as or problem
    return list(audit(problem, layout_of(other), body_of(other)))


PIT = box(10, -5, 20, 3)
CASES = {
    "through two layers": ([dig(PIT)], [80, 170]),
    "a layer wholly": ([dig(box(-5, -4, 35, 5))], [0, 180]),
    "an overhang": ([dig([[10, 1], [10, -3], [16, -3], [16, -2], [12, -2], [12, 1]])], [110, 180]),
    "to the base": ([dig(box(10, -11, 20, 1))], [80, 120]),
    "under the side": ([dig(box(-1, -6, 2, -3))], [118, 176]),
    "over the base": ([dig(box(10, -11, 12, -8))], [120, 176]),
    "an earlier region": ([fill(box(5, -1, 15, 1)), dig(PIT)], [75, 170, 10]),
    "a region wholly": ([fill(box(5, -1, 15, 1)), dig(box(5, -1, 15, 1))], [110, 180, 0]),
    "backfilled": ([dig(PIT), fill(box(10, -5, 20, -2))], [80, 170, 30]),
    "dug again": ([dig(PIT), fill(box(10, -5, 20, 0)), dig(box(12, -1, 22, 1))], [78, 170, 42]),
    "replaced by more": (
        [fill(box(12, -2, 14, 0)), dig(PIT), fill(box(10, -5, 20, 0))],
        [80, 170, 0, 50],
    ),
    "into a hole": (
        [fill(box(5, -3, 15, 0), holes=[box(6, -2, 7, -1), box(9, -2, 11, -1)]), dig(PIT)],
        [65, 170, 13],
    ),
    "round an island": ([dig(box(-1, -12, 31, 1), holes=[box(5, -10, 25, -1)])], [60, 120]),
}


@pytest.mark.parametrize(("regions", "areas"), CASES.values(), ids=CASES)
def test_a_dig_cuts_the_layers_and_the_regions_before_it(regions, areas):
    problem = site(*regions)
    assert shapely.area(layout_of(problem).regions) == pytest.approx(areas)
    assert not faults(problem)


def test_parts_keep_their_keys_and_a_material_may_be_called_none():
    assert list(site(dig(PIT), fill(box(10, -5, 20, 0))).parts)[2:] == ["regions.1"]
    named = site(dig(PIT), materials=dict.fromkeys(["clay", "stiff", "None"], CLAY))
    assert shapely.area(layout_of(named).regions) == pytest.approx([80, 170, 80])


@pytest.mark.parametrize("cavity", [box(10, -3, 12, -1), [[10, -5.1], [13, -4.7], [11.3, -2]]])
def test_a_cavity_is_dry(cavity):
    problem = site(dig(cavity), water={"table": [[0, 0], [30, 0]], "unit_weight": 10})
    assert layout_of(problem).holes.area == pytest.approx(shapely.Polygon(cavity).area)
    assert not faults(problem)


@pytest.mark.parametrize("miss", [0, 0.004, -0.004])
def test_near_misses_are_tidied(miss):
    """The dig's top follows a sloping surface, its floor a layer's top, and its side a wall."""
    wall = {"path": [[10, -8], [10, 2]], "plastic_moment": 500}
    polygon = [[-3, -4 + miss], [10 + miss, -4 + miss], [10 + miss, 1.7 - 2 / 3 - miss], [-3, 1.9 - miss]]
    layout = layout_of(site(dig(polygon), surface=SLOPE, walls=[wall]))
    assert shapely.area(layout.regions) == pytest.approx([20 * (4 + (1.4 - 2 / 3) / 2), 180])
    assert len(shapely.get_coordinates(layout.whole.simplify(1e-9))) == 7
    assert any("were joined" in each for each in layout.warnings) == bool(miss)


def test_a_dig_that_only_grazes_the_ground_is_a_near_miss():
    layout = layout_of(site(dig(box(5, -0.004, 8, 2))))
    assert layout.whole.area == pytest.approx(300) and "were joined" in layout.warnings[0]


def test_backfill_follows_its_dig_as_tidied():
    polygon = [[11.00001, -3.996], [14, -4], [13.996, 0.77], [11.004, 0.96]]
    problem = site(dig(polygon), fill(polygon), surface=SLOPE)
    assert layout_of(problem).whole.area == pytest.approx(321) and not faults(problem)


def test_a_thin_seam_under_a_dig_stays():
    layers = [{"material": "clay"}, {"material": "fill", "top": -4}, {"material": "stiff", "top": -4.01}]
    section = {"surface": LEVEL, "bottom": -10, "layers": layers}
    layout = layout_of(site(dig(box(-1, -4, 10, 1)), section=section))
    assert layout.regions[1].area == pytest.approx(0.3)


def test_loads_and_supports_follow_the_ground_that_is_left():
    load = {"type": "pressure", "between": [2, 8], "value": 1}
    supports = [{"type": "fixed", "path": [[0, 0], [0, -10], [30, -10], [30, 0]]}]
    regions = fill(box(0, -10, 30, 0)), dig(box(-1, -3, 10, 1))
    layout = layout_of(site(*regions, section=None, supports=supports, loads=[load]))
    assert layout.paths["loads.0"][..., 1] + layout.origin[1] == pytest.approx(-3)
    assert shapely.multilinestrings(layout.paths["supports.0"]).length == pytest.approx(47)


@pytest.mark.parametrize(
    ("regions", "words"),
    [
        ([dig(box(5, 0, 8, 2))], "regions.0: digs no ground away"),
        ([dig(box(5, 0, 8, 2)), fill(box(5, 0, 8, 2))], "regions.0: digs no ground away"),
        ([dig(PIT), dig(box(11, -2, 12, 0))], "regions.1: digs no ground away"),
        ([dig(box(-1, -11, 31, 1))], "regions.0: digs away all"),
        ([dig([[0, 0], [5, -5], [5, 0], [0, -5]])], "regions.0.polygon: crosses"),
        ([dig(box(-1, -6, 31, -5))], "separate pieces"),
        ([{"polygon": PIT}], "regions.0.material: is required"),
    ],
)
def test_a_dig_that_makes_no_sense_is_refused(regions, words):
    with pytest.raises(fela.InputError, match=words):
        layout_of(site(*regions))


def test_the_audit_finds_ground_that_was_not_dug_and_ground_that_is_missing():
    small, large = (site(dig(box(10, -depth, 10.5, 1))) for depth in (0.3, 0.6))
    wrong = ["the ground on its mesh isn't the problem's"]
    assert faults(small, site()) == wrong
    assert faults(small, large) == wrong
    assert faults(large, small) == wrong


def test_a_dug_vertical_cut_stands_as_high_as_a_drawn_one():
    analysis = {"multiply": "gravity", "gap": 0.04}
    result = solve(site(dig(box(-1, -4, 12, 1)), analysis=analysis, mesh={}))
    assert encloses(result, 3.7765 * 50 / (20 * 4), 0.04)


def test_a_dug_quay_is_a_drawn_quay():
    tables = {
        "walls": [{"path": [[10, -8], [10, 0]], "plastic_moment": 300}],
        "water": {"table": [[0, -1], [30, -1]], "unit_weight": 10},
        "materials": dict.fromkeys(["clay", "stiff"], CLAY | {"cohesion": 10, "friction_angle": 10}),
        "analysis": {"multiply": "gravity", "gap": 0.1},
    }
    dug = solve(site(dig(box(-1, -5, 10, 1)), **tables))
    drawn = solve(site(surface=[[0, -5], [10, -5], [10, 0], [30, 0]], **tables))
    assert max(dug.lower, drawn.lower) <= min(dug.upper, drawn.upper) < 1.1 * min(dug.lower, drawn.lower)
