"""Sections, tidying, lenses, loads by their place, and the saturated weight."""

import numpy as np
import pytest
import shapely
from problems import TOP, body_of, box, encloses, layout_of, pressure, solve, specimen, water

import fela

SURFACE = [[0, 10], [20, 10], [40, 0], [60, 0]]
CLAY = {"cohesion": 50, "unit_weight": 20}


def section(*tops, surface=SURFACE, sides="fixed", **tables):
    names = [f"soil{index}" for index in range(len(tops) + 1)]
    layers = [
        {"material": name} | ({"top": top} if top else {})
        for name, top in zip(names, [None, *tops], strict=True)
    ]
    usual = {
        "analysis": {"type": "safety", "refine": False},
        "mesh": {"size": 6},
        "materials": dict.fromkeys([*names, "other"], CLAY),
        "section": {"surface": surface, "bottom": -10, "layers": layers, "sides": sides},
    }
    return fela.Problem(**usual | tables)


def areas(problem):
    return shapely.area(layout_of(problem).regions)


def typed(*polygons, **tables):
    return specimen(
        {"cohesion": 1}, regions=[{"material": "soil", "polygon": each} for each in polygons], **tables
    )


@pytest.mark.parametrize("way", [1, -1])
def test_a_point_is_in_the_last_layer_whose_top_is_above_it(way):
    crossing = [[10, -8], [50, 0.0]]
    problem = section(5, -4, crossing[::way], surface=SURFACE[::way])
    assert areas(problem) == pytest.approx([125, 335, 80, 360])


def test_a_region_replaces_what_it_covers_and_may_add_ground():
    problem = section(regions=[{"material": "other", "polygon": box(45, -2, 50, 1)}])
    assert areas(problem) == pytest.approx([890, 15])


def test_a_section_is_the_same_as_its_polygons_and_supports():
    regions = [{"material": "soil0", "polygon": [*SURFACE, [60, -10], [0, -10]]}]
    supports = [{"type": "fixed", "path": [[0, 10], [0, -10], [60, -10], [60, 0]]}]
    one, other = solve(section()), solve(section(section=None, regions=regions, supports=supports))
    assert max(one.lower, other.lower) <= min(one.upper, other.upper) <= 1.05 * one.lower
    assert one.overall is None


def test_a_lens_needs_no_hole():
    assert areas(typed(box(0, 0, 1, 1), box(0.2, 0.2, 0.4, 0.7))) == pytest.approx([0.9, 0.1])


@pytest.mark.parametrize("miss", [4e-4, -4e-4])
def test_a_rounded_gap_or_overlap_is_closed_and_reported(miss):
    upper = [[0, 0.5], [0.5, 0.5 + miss], [1, 0.5], [1, 1], [0, 1]]
    result = solve(typed(box(0, 0, 1, 0.5), upper))
    assert encloses(result, 2, 1e-4)
    assert "up to 0.0004" in result.warnings[0] and "(0.5, 0." in result.warnings[0]
    with pytest.raises(fela.InputError, match=r"overlaps|gap"):
        solve(typed(box(0, 0, 1, 0.5), upper, mesh={"tolerance": 0}))


def test_a_real_overlap_is_refused_with_its_place():
    with pytest.raises(fela.InputError, match=r"overlaps regions.0 at \(0.5, 0.55\)"):
        layout_of(typed(box(0, 0, 1, 0.6), box(0, 0.5, 1, 1)))


def test_a_seam_thinner_than_the_tolerance_stays():
    assert areas(section(-4, -4.002))[1] == pytest.approx(0.12)


def test_thinning_or_snapping_a_top_leaves_a_seam_under_it():
    def curve(count, drop):
        x = np.linspace(0, 60, count)
        return np.column_stack([x, -4 + 0.012 * np.sin(np.pi * x / 60) - drop]).tolist()

    assert areas(section(curve(61, 0), curve(31, 0.008)))[1] == pytest.approx(0.48, rel=0.01)
    assert areas(section(5.004, 4.996, surface=[[0, 10], [30, 5], [40, 0], [60, 0]]))[1] > 0.23


def test_a_top_may_dive_far_under_the_base():
    assert areas(section([[0, 10], [30, -290]]))[1] == pytest.approx(20)


@pytest.mark.parametrize("way", [1, -1])
def test_a_step_at_the_end_of_the_surface_is_a_free_face(way):
    result = solve(section(surface=[[0, 10], [30, 10], [30, 0]][::way]))
    assert encloses(result, 3.7765 * 50 / 200, 0.15)


def test_a_region_is_set_on_a_side_that_it_just_misses_and_refused_beyond_it():
    def supported(*corners):
        body = body_of(section(regions=[{"material": "other", "polygon": box(*corners)}]))
        return body.mesh.lengths @ (body.support > 0)

    assert supported(-0.01, 2, 8, 10) == supported(5, -10.01, 25, -2) == pytest.approx(90)
    with pytest.raises(fela.InputError, match=r"regions.0: \(5, -11\) is beyond the section's base"):
        supported(5, -11, 25, -2)


def test_a_lens_may_cut_its_host_in_two():
    regions = [{"material": "other", "polygon": each} for each in (box(2, 0, 8, 6), box(2, 2, 8, 3))]
    assert areas(section(regions=regions)) == pytest.approx([864, 30, 6])


@pytest.mark.parametrize(
    "polygons",
    [
        (box(0, 0, 1, 0.5004), box(0, 0.5, 1, 1)),
        (box(0, 0, 1, 0.4996), box(0, 0.5, 1, 1)),
        ([[0, 0], [0.5, 0], [0.5, 0.5], [0.4996, 1], [0, 1]], box(0.5, 0, 1, 1)),
    ],
)
def test_faults_that_reach_the_boundary_are_closed(polygons):
    assert layout_of(typed(*polygons)).whole.area == pytest.approx(1)


def test_a_layer_that_is_pinched_by_joining_is_two_pieces():
    problem = section(4.999, surface=[[0, 10], [20, 10], [30, 5], [40, 10], [60, 10]])
    assert len(shapely.get_parts(layout_of(problem).regions[0])) == 2
    assert solve(problem).gap < 0.2


def test_a_dense_survey_moves_no_further_than_it_says():
    x = np.linspace(0, 60, 2500)
    surveyed = np.column_stack([x, np.interp(x, *np.transpose(SURFACE)).round(2)])
    layout = layout_of(section(surface=surveyed.tolist()))
    moved = shapely.distance(layout.surface, shapely.points(surveyed - layout.origin)).max()
    assert len(layout.vertices) < 20 and moved <= 0.015
    assert f"up to {moved:.2g}" in layout.warnings[0]


def resultant(body):
    return body.mesh.lengths @ body.loads[0].traction.mean(axis=1)


def test_between_is_that_stretch_of_the_surface():
    body = body_of(section(loads=[{"type": "pressure", "between": [15, 30], "value": 2}]))
    assert resultant(body) == pytest.approx([-10, -30])


def test_a_line_load_keeps_its_force_round_a_bend():
    body = body_of(section(loads=[{"type": "line", "at": [20, 10], "force": [3, -40], "width": 1.5}]))
    assert resultant(body) == pytest.approx([3, -40])
    whole = {"type": "line", "at": [0.5, 1], "force": [0, -4], "width": 1}
    assert encloses(solve(specimen({"cohesion": 1}, loads=[whole])), 0.5, 1e-4)


@pytest.mark.parametrize(
    ("load", "cause"),
    [
        ({"type": "line", "at": [10, 11], "force": [0, -1], "width": 1}, r"loads.0.at.*\(10, 10\)"),
        ({"type": "pressure", "between": [50, 70], "value": 1}, "loads.0.between"),
        (pressure([[0, 10], [5, 10]], between=[0, 5]), "between"),
    ],
)
def test_a_load_that_is_off_the_ground_is_refused(load, cause):
    with pytest.raises(fela.InputError, match=cause):
        layout_of(section(loads=[load]))


def test_the_saturated_weight_acts_below_the_table():
    soil = {"cohesion": 1, "unit_weight": 3, "saturated_weight": 7}
    body = body_of(specimen(soil, water=water(0.25)))
    assert body.mesh.areas @ body.fixed.weight == pytest.approx([0, -4])
    assert "saturated_weight has no effect" in solve(specimen(soil | {"cohesion": 9})).warnings[0]


def test_a_setting_that_does_nothing_is_named():
    result = solve(specimen({"cohesion": 1}, loads=[pressure(TOP)]), {"analysis.polygon.sides": 12})
    assert result.warnings == (
        'analysis.polygon.sides has no effect, since only solver = "highs" uses polygons.',
    )


@pytest.mark.parametrize("sides", ["fixed", "roller"])
def test_a_side_is_told_from_the_base(sides):
    wide = solve(section(surface=[[-40, 10], *SURFACE[1:3], [90, 0]], sides=sides)).warnings
    narrow = solve(section(surface=[[16, 10], *SURFACE[1:3], [90, 0]], sides=sides)).warnings
    assert ["at the base" in each for each in wide] == [True]
    assert any("left side" in each for each in narrow) and not any("right side" in each for each in narrow)


def test_a_side_with_no_support_is_named():
    regions = [{"material": "soil0", "polygon": [*SURFACE, [60, -10], [0, -10]]}]
    supports = [{"type": "fixed", "path": [[0, -10], [60, -10], [60, 0]]}]
    warnings = solve(section(section=None, regions=regions, supports=supports)).warnings
    assert any("left side, at x = 0, has no support" in each for each in warnings)


BANK = [[0, -10], [10, -4], [14, -4], [24, -10]]
LOWER_BANK = [[30, -10], [38, -7], [46, -10]]


@pytest.mark.parametrize(
    "surface",
    [BANK, [[-5, -10], *BANK, *LOWER_BANK, [50, -10]], [*BANK, *LOWER_BANK[1:]][::-1]],
    ids=["alone", "apart", "touching"],
)
def test_a_bank_on_its_base_is_a_region_on_a_fixed_support(surface):
    drawn = {
        "section": None,
        "regions": [{"material": "soil0", "polygon": BANK}],
        "supports": [{"type": "fixed", "path": [BANK[0], BANK[-1]]}],
    }
    found, known = (solve(section(surface=surface, **tables)) for tables in ({}, drawn))
    assert found.lower <= known.upper and known.lower <= found.upper and found.upper < 1.3 * found.lower


def test_between_follows_each_bank_and_only_water_may_cross_a_bare_base():
    load = {"type": "pressure", "value": 1, "between": [38, 12]}
    layout = layout_of(section(surface=[*BANK, *LOWER_BANK[1:]], loads=[load]))
    assert layout.paths["loads.0"][:, 0] + layout.origin == pytest.approx(
        np.array([[38, -7], [24, -10], [14, -4]])
    )
    apart = [[-5, -10], *BANK, *LOWER_BANK]
    with pytest.raises(fela.InputError, match="no ground from x = 30 to 24"):
        layout_of(section(surface=apart, loads=[load]))
    wet = section(
        surface=apart,
        materials={"soil0": CLAY | {"permeability": 1}},
        water={"unit_weight": 10},
        seepage={"boundaries": [{"type": "head", "value": -5, "between": [-5, 38]}]},
    )
    assert np.ptp(layout_of(wet).paths["seepage.boundaries.0"][..., 0], axis=1).sum() == pytest.approx(32)


def test_a_seeping_dam_on_rock_has_its_published_factor():
    """Duncan and Wright (2005), figure 7.19, as quoted by njones61/xslope: Bishop 1.068, Spencer 1.075."""
    result = solve(
        fela.Problem(
            analysis={"type": "safety", "gap": 0.1},
            water={"unit_weight": 62.4},
            materials={
                "fill": {"cohesion": 100, "friction_angle": 30, "unit_weight": 100, "permeability": 1}
            },
            section={
                "surface": [[0, 0], [100, 40], [120, 48], [135, 48], [255, 0]],
                "bottom": 0,
                "layers": [{"material": "fill"}],
            },
            seepage={
                "boundaries": [
                    {"type": "head", "value": 40, "between": [0, 120]},
                    {"type": "face", "between": [135, 255]},
                ]
            },
        )
    )
    assert 0.95 < result.lower < 1.069 and 1.056 < result.upper < 1.2


@pytest.mark.parametrize(("low", "cause"), [(-11, "can't be above the surface"), (-10, "no ground")])
def test_a_surface_under_or_all_along_its_base_is_refused(low, cause):
    with pytest.raises(fela.InputError, match=cause):
        section(surface=[[0, -10], [10, low]])
