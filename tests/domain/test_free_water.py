"""Where free water stands, and what the column above a point weighs."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from problems import body_of, box, encloses, layout_of, pressure, solve, specimen

import fela
from fela.domain.enclosures import materials
from fela.domain.enclosures.materials import effective_stresses, water_pressures
from fela.domain.geometry import drafting
from fela.domain.geometry.plane.columns import Columns
from fela.domain.geometry.water.reservoirs import Reservoirs
from fela.proof.check.audit import audit, hydrostatics, loads

ROCK = {"model": "rigid", "unit_weight": 20, "permeability": 1e-6}
QUAY = [[0, 0], [10, 0], [10, 2], [20, 2]]
LEVEL = [[0, 0], [20, 0]]


def head(value, *path):
    return {"type": "head", "value": value, "path": list(path)}


def rock(surface, heads, wall=None, at=0, **tables):
    """Rigid ground, so that only the wall can fail. It is pushed along x, `at` a height up it."""
    if wall:
        tables = {
            "walls": [{"name": "wall", "path": wall, "plastic_moment": 20, "toe": "clamped"}],
            "loads": [{"type": "point", "wall": "wall", "height": at, "force": [1, 0]}],
        } | tables
    return fela.Problem(
        analysis={"type": "limit" if wall else "safety", "gap": 0.02},
        materials={"rock": ROCK if wall else ROCK | {"model": "tresca", "cohesion": 100}},
        section={"surface": surface, "bottom": -6, "layers": [{"material": "rock"}]},
        water={"unit_weight": 10},
        seepage={"boundaries": heads},
        **tables,
    )


FLOOD_WALL = rock(QUAY, [head(3.5, *QUAY[:3]), head(1, [20, -6], [20, 2])], [[10, 0.5], [10, 4]], 3.5)
FLUME = rock(
    LEVEL, [head(2.5, [0, 0], [8, 0]), head(0.5, [12, 0], [20, 0])], [[8, 3], [8, -1], [12, -1], [12, 3]], 12
).changed({"walls.0.toe": "free", "walls.0.plastic_moment": 40})
CULVERT = fela.Problem(
    analysis={"gap": 0.03},
    materials={"soil": {"cohesion": 100, "friction_angle": 20, "unit_weight": 20, "permeability": 1e-6}},
    regions=[{"material": "soil", "polygon": box(0, -8, 20, 0), "holes": [box(8, -5, 10, -3)]}],
    supports=[{"type": "fixed", "path": [[0, 0], [0, -8], [20, -8], [20, 0]]}],
    walls=[{"name": "pile", "path": [[10, -6], [10, 0]], "plastic_moment": 30}],
    loads=[pressure([[10, 0], [14, 0]])],
    water={"unit_weight": 10},
    seepage={"boundaries": [head(1, *LEVEL)]},
)
RIVER, AQUIFER = [[0, 3], [17, 3]], [{"line": [[0, 0], [17, 0]], "along": [[0, -4], [17, -4]]}]


def jetty(bed, water, deck=(3.5, 4), weight=0):
    """A bed under 3 of water, and a deck that juts out over it from a quay."""
    return fela.Problem(
        analysis={"gap": 0.03},
        materials={"bed": {"unit_weight": 20} | bed, "deck": {"model": "rigid", "unit_weight": weight}},
        regions=[
            {"material": "bed", "polygon": box(0, -5, 16, 0)},
            {"material": "deck", "polygon": box(16, -5, 17, 4)},
            {"material": "deck", "polygon": box(2, deck[0], 16, deck[1])},
        ],
        supports=[{"type": "fixed", "path": [[0, 0], [0, -5], [17, -5]]}],
        loads=[{"type": "footing", "path": [[7, 0], [9, 0]], "force": [0, -1]}],
        water=water and {"unit_weight": 10} | water,
    )


SAND, CLAY = {"cohesion": 3, "friction_angle": 25}, {"model": "shansep", "strength_ratio": 0.25, "minimum": 1}
JETTY = jetty(SAND, {"table": RIVER, "heads": AQUIFER})
CRUST = fela.Problem(
    analysis={"gap": 0.02},
    materials={
        "crust": {"cohesion": 30, "unit_weight": 14, "saturated_weight": 20},
        "clay": {"model": "shansep", "strength_ratio": 0.25, "unit_weight": 16, "b_bar": 1},
    },
    section={
        "surface": [[0, 0], [40, 0]],
        "bottom": -8,
        "layers": [{"material": "crust"}, {"material": "clay", "top": -2}],
    },
    loads=[{"type": "footing", "between": [15, 25], "force": [0, -1]}],
    water={"unit_weight": 10, "table": [[0, -2], [40, -2]], "drawdown_from": [[0, 0], [40, 0]]},
    partial_factors={"unit_weight": 1.35},
)


def water_on(problem):
    """The resultant of the water and the fixed loads, on the ground and on the walls; and the warnings."""
    layout, body = layout_of(problem), body_of(problem)
    assert audit(problem, layout, body) == []
    on_walls = [it.lengths @ body.fixed.spread[it.node_places][:-1].mean(axis=1) for it in body.structures]
    return body.mesh.lengths @ body.fixed.traction.mean(axis=1), sum(on_walls), " ".join(layout.warnings)


def at(field, layout, *points):
    points = np.array(points) - layout.origin
    return field.at(points[:, None], points)[:, 0]


def stress_at(problem, *points):
    layout = layout_of(problem)
    assert audit(problem, layout, body_of(problem)) == []
    stress = effective_stresses(problem, layout)[problem.region_materials[-1] if problem.section else 0]
    pore = at(stress.pore, layout, *points) if stress.pore else 0
    return sum(at(each, layout, *points) for each in stress.weights) - pore


@pytest.mark.parametrize(
    ("problem", "exact"),
    [(FLOOD_WALL, (20 - 10 * 1.5**3 / 6) / 2), (FLUME, (40 + 10 * 0.5**3 / 6) / 3)],
    ids=["reached along its own line", "between two levels"],
)
def test_a_wall_carries_the_water_that_stands_against_it(problem, exact):
    assert encloses(solve(problem), exact, 0.02)


@pytest.mark.parametrize(
    ("problem", "low", "high"),
    [(CULVERT, 654.9, 664.6), (JETTY, 434, 445.3), (CRUST, 665.9, 670.3)],
    ids=["a dry culvert", "a deck in the air", "a factor on level clay"],
)
def test_what_can_change_nothing_changes_nothing(problem, low, high):
    """The bounds are those with a table for the seepage, without the deck, and without the factor."""
    result = solve(problem)
    assert result.status == "converged" and result.lower <= high and result.upper >= low
    assert not any("lifts" in warning for warning in result.warnings)


def test_water_goes_on_past_its_path_as_far_as_something_holds_it():
    dam = [[0, 0], [10, 0], [12, 4], [14, 4], [14, 0], [20, 0]]
    ground, _, warnings = water_on(rock(dam, [head(3, [0, 0], [8, 0]), head(0, [14, 0], [20, 0])]))
    assert ground == pytest.approx([45, -300 - 22.5]) and "goes on past its path" in warnings
    _, wall, _ = water_on(rock(LEVEL, [head(2, [0, 0], [8, 0])], [[10, -3], [10, 3]], 6))
    assert wall == pytest.approx([20, 0])
    _, wall, _ = water_on(rock(LEVEL, [head(2, [0, 0], [10, 0])], [[10, -3], [10, 0], [13, 3]], 3))
    assert wall == pytest.approx([20, -20])


@pytest.mark.parametrize("beyond", [[], [head(1, [12, 0], [20, 0])], [{"type": "face", "between": [12, 20]}]])
def test_water_that_nothing_holds_stays_on_its_path(beyond):
    ground, _, warnings = water_on(rock(LEVEL, [head(3, [0, 0], [8, 0]), *beyond]))
    assert ground == pytest.approx([0, -240 - 80 * ("value" in str(beyond))])
    assert "seepage.boundaries.0 ends under its own water at (8, 0)" in warnings


def test_a_drowned_wall_is_a_weir():
    heads = [head(3, [0, 0], [10, 0]), head(1, [10, 0], [20, 0])]
    _, wall, warnings = water_on(rock(LEVEL, heads, [[10, -3], [10, 0], [11, 2]], 3))
    assert wall == pytest.approx([40 - 5, -20 + 2.5]) and "as at a weir" in warnings


@pytest.mark.parametrize("level", [2.9, 3, 3.1])
def test_a_wall_beyond_the_path_keeps_its_water_when_it_is_overtopped(level):
    heads, thrust = [head(level, [0, 0], [7, 0]), head(0, [12, 0], [20, 0])], 5 * level**2
    ground, wall, warnings = water_on(rock(LEVEL, heads, [[10, -3], [10, 3]], 3))
    assert ground == pytest.approx([0, -100 * level]) and ("as at a weir" in warnings) == (level > 3)
    assert wall == pytest.approx([thrust - 5 * max(level - 3, 0) ** 2, 0])


def test_the_higher_water_has_the_space_between_two_drowned_walls():
    walls = [{"name": f"at {x}", "path": [[x, -3], [x, 1]]} for x in (8, 12)]
    ground, wall, _ = water_on(rock(LEVEL, [head(2, [12, 0], [20, 0]), head(3, [0, 0], [8, 0])], walls=walls))
    assert ground == pytest.approx([0, -360 - 160]) and wall == pytest.approx([10, 0])


@pytest.mark.parametrize("over", [0, 1e-14, 1e-7])
def test_rounding_doesn_t_take_water_over_a_crest_or_through_a_wall(over):
    bank = [[0, 0], [10, 0], [10, 2], [14, 0], [20, 0]]
    assert water_on(rock(bank, [head(2 + over, *bank[:3])]))[0] == pytest.approx([20, -200])
    heads = [head(3, [0, 0], [10, 0]), head(0, [10, 0], [20, 0])]
    _, wall, warnings = water_on(rock(LEVEL, heads, [[10, -3], [10, 0], [10 + over, 2]], 3))
    assert wall == pytest.approx([40, 0], abs=1e-4) and "as at a weir" in warnings


def test_a_bare_base_carries_water_from_one_bank_to_the_next():
    banks = [[0, -6], [4, -2], [8, -6], [14, -6], [18, -2], [22, -6]]
    ground, _, warnings = water_on(rock(banks, [head(-3, *banks[1:3])]))
    assert ground == pytest.approx([0, -90], abs=1e-6) and "goes on past its path" in warnings


def test_water_ends_at_the_low_arm_of_a_wall_that_goes_round_a_pit():
    heads = [head(2, [0, 0], [8, 0]), head(0, [8, 0], [12, 0])]
    _, wall, _ = water_on(rock(LEVEL, heads, [[8, 1], [8, -1], [12, -1], [12, 3]], 3))
    assert wall == pytest.approx([15, 0])


@pytest.mark.parametrize("half", [{"section.sides": "roller"}, {"analysis.plane": "axisymmetric"}])
def test_water_doesn_t_run_off_through_a_line_of_symmetry(half):
    lined = rock([[0, -3], [5, -3], [8, 0], [20, 0]], [head(-1, [5, -3], [8, 0])])
    assert water_on(lined)[0] == pytest.approx([20, -20])
    assert water_on(lined.changed(half))[0] == pytest.approx([20, -120])


@pytest.mark.parametrize("top", [0, 1])
def test_a_pit_that_is_drawn_as_a_hole_has_no_lid_on_its_water(top):
    pit = {"regions.0.holes": [box(6, -3, 10, top)], "walls.0.path": [[10, -6], [10, 3]]}
    _, wall, _ = water_on(
        CULVERT.changed(pit | {"seepage.boundaries": [head(2, [0, 0], [6, 0], [6, -3], [10, -3])]})
    )
    assert wall == pytest.approx([20, 0])


def test_a_load_that_is_the_waters_own_pressure_isn_t_doubled():
    dam = rock([[0, 0], [10, 0], [10, 4], [20, 4]], [head(3, [0, 0], [10, 0])])
    typed = dam.changed({"loads": [pressure([[10, 0], [10, 3]], [30, 0])]})
    assert water_on(dam)[0] == pytest.approx([45, -300]) == water_on(typed)[0]
    assert "isn't added to it again" in water_on(typed)[2]
    ground, _, warnings = water_on(typed.changed({"loads.0.value": 5}))
    assert ground == pytest.approx([60, -300]) and "loads.0 is added to the water" in warnings


def test_a_head_fills_the_hole_that_it_is_on_and_no_other():
    filled = CULVERT.changed({"seepage.boundaries": [head(-4, [8, -5], [10, -5])]})
    assert water_on(filled)[0] == pytest.approx([0, -20])
    assert water_on(CULVERT)[0] == pytest.approx([0, -200])


def test_a_head_on_a_support_is_no_free_water():
    assert water_on(rock(LEVEL, [head(5, [0, -6], [0, 0]), head(4, [20, -6], [20, 0])]))[0] == pytest.approx(
        0
    )


def test_two_levels_in_one_pool_press_on_their_paths_but_can_t_share_a_wall():
    heads = [head(-2, [8, -5], [10, -5]), head(-1, [8, -3], [10, -3])]
    shared = CULVERT.changed({"seepage.boundaries": heads, "walls": []})
    assert water_on(shared)[0] == pytest.approx([0, -60 + 40])
    assert "presses only on its own path" in water_on(shared)[2]
    with pytest.raises(fela.InputError, match="has no one level"):
        layout_of(shared.changed({"walls": [{"name": "prop", "path": [[9, -6], [9, -4]]}]}))


@pytest.mark.parametrize("deck", [(3.5, 4), (2, 4), (1, 2)], ids=["in the air", "awash", "drowned"])
@pytest.mark.parametrize("weight", [0, 25])
def test_a_deck_doesn_t_bear_on_the_bed_under_it(deck, weight):
    points = [1, -1], [8, -1], [8, -4.5]
    assert stress_at(jetty(CLAY, {"table": RIVER}, deck, weight), *points) == pytest.approx([10, 10, 45])
    pumped = jetty(CLAY, {"table": RIVER, "heads": AQUIFER}, deck, weight)
    assert stress_at(pumped, *points) == pytest.approx([17.5, 17.5, 75])
    drawn = jetty(CLAY | {"b_bar": 0.5}, {"table": [[0, 1], [17, 1]], "drawdown_from": RIVER}, deck, weight)
    assert stress_at(drawn, *points) == pytest.approx([0, 0, 35])
    dry = jetty(SAND | {"ru": 0.5}, None, deck, weight)
    assert at(water_pressures(dry, layout_of(dry))[0], layout_of(dry), *points) == pytest.approx([10, 10, 45])


def test_a_column_passes_through_a_hole_which_holds_no_water():
    tunnel = CULVERT.changed({"seepage": None, "walls": [], "water.table": [[0, -1], [20, -1]]})
    assert stress_at(tunnel, [5, -6], [9, -6]) == pytest.approx([70, 30])
    pit = tunnel.changed({"regions.0.holes": [box(8, -3, 10, 1)]})
    assert stress_at(pit, [9, -6]) == pytest.approx([60 - 50])
    # No water stands over it, so it may have an ru.
    assert stress_at(tunnel.changed({"materials.soil.ru": 0.2}), [9, -6]) == pytest.approx([64])


def test_the_weight_above_steps_where_a_wall_holds_back_saturated_ground():
    heads = [head(0, [0, 0], [14.3, 0]), head(-3, [40, -8], [40, 0])]
    walled = CRUST.changed(
        {
            "analysis": {"refine": False, "gap": 0.1},
            "mesh.size": 5,
            "materials.crust.permeability": 10,
            "materials.clay": CLAY | {"unit_weight": 16, "permeability": 0.1},
            "walls": [{"name": "cut-off", "path": [[14.3, -5], [14.3, 0]]}],
            "water": {"unit_weight": 10},
            "seepage": {"boundaries": heads},
        }
    )
    result = solve(walled)
    assert 0 < result.lower < result.upper < 1.5 * result.lower


def test_no_factor_on_the_weight_reaches_the_effective_stress():
    assert stress_at(CRUST, [5, -2.001], [5, -6]) == pytest.approx([20.006, 44])


def test_a_factor_on_fixed_loads_multiplies_the_initial_stress():
    tables = {"initial_stress": {"pressure_x": 20, "pressure_y": 20}, "partial_factors": {"fixed_loads": 0.9}}
    soil = {"cohesion": 10, "friction_angle": 30, "young": 1000, "poisson": 0.3}
    assert encloses(solve(specimen(soil, **tables)), 20 * 3**0.5 + 36, 1e-4)
    typed = specimen(soil, initial_stress={"pressure_x": 18, "pressure_y": 18})
    first_yield = [
        solve(each, {"analysis.type": "elastic"}).value for each in (specimen(soil, **tables), typed)
    ]
    assert first_yield[0] == pytest.approx(first_yield[1])


def flooding(change):
    class Wrong(Reservoirs):
        def __init__(self, *arguments):
            super().__init__(*arguments)
            self.pools = tuple(replace(each, basin=change(each.basin)) for each in self.pools)

    return drafting, "Reservoirs", Wrong


def skyline(ground, holes, of=Columns.of):
    return of(ground, ground.convex_hull)


MISTAKES = {
    "a wall left dry": (
        FLOOD_WALL,
        flooding(lambda basin: basin & shapely.box(-99, -99, 99, 4)),
        "water or weight on a wall",
    ),
    "two heads on one wall": (FLUME, flooding(lambda basin: basin.buffer(5)), "water or weight on a wall"),
    "a dry hole filled": (CULVERT, flooding(lambda basin: basin.buffer(4)), "load on the boundary"),
    "a deck for the ground": (JETTY, (Columns, "of", skyline), "pore pressure under the free water"),
    "a factor in SHANSEP": (
        CRUST,
        (
            materials,
            "water_pressures",
            lambda problem, layout, factored=True: water_pressures(problem, layout),
        ),
        "strength",
    ),
}


@pytest.mark.parametrize("kind", MISTAKES)
def test_the_audit_catches_water_that_is_put_in_the_wrong_place(kind, monkeypatch):
    problem, mistake, words = MISTAKES[kind]
    assert audit(problem, layout_of(problem), body_of(problem)) == []
    monkeypatch.setattr(*mistake)
    assert f"the {words} on its mesh isn't the problem's" in audit(
        problem, layout_of(problem), body_of(problem)
    )


@pytest.mark.parametrize("part", ["traction", "spread"])
def test_the_balance_of_a_pool_needs_no_rule_for_where_it_presses(part):
    layout, body = layout_of(FLOOD_WALL), body_of(FLOOD_WALL)
    samples = loads.Samples(FLOOD_WALL, layout, body)
    for share, expected in ((1, []), (0.98, ["weight of the free water"])):
        water = replace(body.fixed, **{part: getattr(body.fixed, part) * share})
        water = replace(loads._sampled(water), pore=water.pore)
        assert list(hydrostatics.faults(samples, water, water.pore_margin)) == expected


def random_harbour(random):
    """Steps and slopes, a wall that may lean, and at times a deck or a culvert."""
    x = np.sort(random.choice(np.arange(1, 20), 6, replace=False)).repeat(random.integers(1, 3, 6))
    points = np.column_stack([[0, *x, 20], random.integers(0, 9, len(x) + 2) / 2])
    surface = points[np.append(True, np.diff(points, axis=0).any(axis=1))].tolist()
    regions = [{"material": "rock", "polygon": [[0, -6], [20, -6], *surface[::-1]]}]
    if random.random() < 0.5:
        regions[0]["holes"] = [box(8, -4, 11, -2)]
    if random.random() < 0.5:
        under = random.choice([4.5, 5.5])
        regions.append(
            {"material": "rock", "polygon": [[20, -6], [21, -6], [21, 7], [9, 7], [12, under], [20, under]]}
        )
    foot = random.uniform(1, 8)
    wall = [[foot, -1], [foot + random.choice([0, 0.7]), random.uniform(4.2, 6)]]
    return surface, {
        "analysis": {"type": "safety"},
        "materials": {"rock": CLAY | {"unit_weight": 20, "permeability": 1}},
        "regions": regions,
        "supports": [{"type": "fixed", "path": [surface[0], [0, -6], [19 + len(regions), -6]]}],
        "walls": [{"name": "wall", "path": wall}],
        "mesh": {"size": 4},
    }


@pytest.mark.parametrize("seed", range(12))
def test_flooding_and_rays_find_the_same_water(seed):
    random = np.random.default_rng(seed)
    surface, tables = random_harbour(random)
    cuts = np.sort(random.choice(len(surface), 4, replace=False))
    heads = [head(random.integers(2, 13) / 2, *surface[start : end + 1]) for start, end in cuts.reshape(2, 2)]
    for water in (
        {"water": {"unit_weight": 10}, "seepage": {"boundaries": heads}},
        {"water": {"unit_weight": 10, "table": [[0, heads[0]["value"]], [20, heads[1]["value"]]]}},
    ):
        problem = fela.Problem(**tables, **water)
        try:
            layout = layout_of(problem)
        except fela.InputError as error:
            assert "has no one level" in str(error)
        else:
            assert audit(problem, layout, body_of(problem)) == []
