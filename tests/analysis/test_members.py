"""Members where they cross a joint, meet each other or end at the model's edge; and strips."""

from dataclasses import replace

import numpy as np
import pytest
from problems import body_of, box, encloses, example, layout_of, solve

import fela
from benchmarks.reinforced import BOLTED, bolted_wedge, two_blocks
from fela.analysis.warnings.members import member_warnings
from fela.domain.body.patch import Patch
from fela.proof.check.audit import audit
from fela.proof.claims import LOWER, UPPER
from fela.proof.prover import prove_claims

RIGID, ROCK = {"model": "rigid"}, {"cohesion": 1e4, "friction_angle": 40}
STRIP = {"type": "strip", "capacity": 100, "width": 0.5, "friction": 0.8}


def said(problem):
    return " ".join(member_warnings(problem, layout_of(problem)))


def audited(problem, place, **change):
    body = body_of(problem)
    assert not audit(problem, layout_of(problem), body)
    structures = [replace(it, **change) if at == place else it for at, it in enumerate(body.structures)]
    return audit(problem, layout_of(problem), replace(body, structures=tuple(structures)))


@pytest.mark.parametrize(("rock", "member"), [(RIGID, "nail"), (ROCK, "nail"), (RIGID, "geogrid")])
def test_a_bolt_steps_across_itself_at_a_joint(rock, member):
    result = solve(bolted_wedge(rock, member))
    assert encloses(result, BOLTED, 2e-3) and result.reinforcements[0].mode == "rupture"


def test_so_does_a_wall_with_no_moment_and_the_checker_lets_no_other():
    wall = {"path": [[15, 5], [0, 5]], "axial_capacity": 300, "plastic_moment": 0}
    result = solve(bolted_wedge(RIGID), {"reinforcements": [], "walls": [wall]})
    assert encloses(result, BOLTED, 2e-3)
    stiff = result.problem.changed({"walls.0.plastic_moment": 1e-9})
    assert "flow rule" in str(prove_claims(stiff, result.proof)[UPPER])


def test_a_pile_with_no_moment_lets_rigid_blocks_shear_past_it():
    pile = {"type": "pile", "diameter": 0.5, "plastic_moment": 0}
    assert encloses(solve(two_blocks(pile, (0, 1)), {"joints.0.cohesion": 1}), 2, 1e-3)


def mirrored(**member):
    """Half of three blocks in a row. The outer ones are pulled apart, and a member ties them together."""
    problem = two_blocks({"type": "nail", "capacity": 30, "bond": 10, "path": [[2, 1], [-3, 1]]} | member)
    roller = {"type": "roller", "path": [[-3, 0], [-3, 2]]}
    return problem.changed({"supports": [*(each.model_dump() for each in problem.supports), roller]})


PLATE = {"head_capacity": 30, "plate_width": 1}


@pytest.mark.parametrize(
    ("member", "exact"),
    [
        (PLATE | {"bond": 1}, 15),
        (PLATE | {"bond": 0}, 15),
        (PLATE | {"bond": 1, "type": "anchor"}, 1.5),
        ({"path": [[-3, 1], [2, 1]], "bond": 1}, 1),
    ],
)
def test_a_line_of_symmetry_holds_all_but_an_anchor(member, exact):
    result = solve(mirrored(**member))
    assert encloses(result, exact, 1e-3)
    assert ("taken as a line of symmetry" in said(result.problem)) == ("type" not in member)


def embankment(*members, half=True):
    right = [[4, 3], [10, 0], [30, 0]]
    clay = {"cohesion": 10, "cohesion_gradient": 1.2, "cohesion_datum": 0, "unit_weight": 16}
    return fela.Problem(
        analysis={"type": "safety", "gap": 0.06},
        materials={"fill": {"friction_angle": 34, "cohesion": 3, "unit_weight": 20}, "clay": clay},
        section={
            "surface": ([[0, 3]] if half else [[-x, y] for x, y in right[::-1]]) + right,
            "bottom": -9,
            "sides": "roller",
            "layers": [{"material": "fill"}, {"material": "clay", "top": 0}],
        },
        reinforcements=[{"type": "geogrid", "capacity": 150, "roughness": 0.8} | each for each in members],
    )


def test_half_an_embankment_is_as_safe_as_the_whole():
    whole = solve(embankment({"path": [[-10, 0], [10, 0]]}, half=False))
    for sheet in {"path": [[10, 0], [0, 0]]}, {"path": [[0, 0], [10, 0]], "head_capacity": 150}:
        # A coarser mechanism may spread to the base, and be warned of for that.
        half = solve(embankment(sheet), {"analysis.gap": 0.03})
        assert half.status == "converged" and half.lower <= whole.upper and whole.lower <= half.upper
        assert half.warnings and all("line of symmetry" in each for each in half.warnings)


def test_a_sheet_may_run_from_one_roller_to_another():
    half = solve(embankment({"path": [[0, -1], [30, -1]], "factored": True}))
    whole = solve(embankment({"path": [[-30, -1], [30, -1]], "factored": True}, half=False))
    assert half.status == "converged" and half.lower <= whole.upper and whole.lower <= half.upper


def test_a_stored_field_that_left_the_end_free_proves_only_its_lower_bound():
    cut = solve(embankment({"path": [[0, 0], [10, 0]], "head_capacity": 0}))
    verdicts = prove_claims(embankment({"path": [[0, 0], [10, 0]]}), cut.proof)
    assert verdicts[LOWER] and "reinforcements.0 held at a line of symmetry" in str(verdicts[UPPER])


@pytest.mark.parametrize(
    ("path", "sides"),
    [([[10, 0], [0, -1]], "roller"), ([[10, 0], [0.1, 0]], "roller"), ([[10, 0], [0, 0]], "fixed")],
)
def test_any_other_end_at_the_edge_is_free_and_says_so(path, sides):
    problem = embankment({"path": path}).changed({"section.sides": sides})
    assert not body_of(problem).structures[0].links
    assert "reinforcements.0 ends at the edge of the model" in said(problem) and "pull out" in said(problem)


def test_a_slab_that_a_roller_cuts_says_so():
    assert "model both halves" in said(embankment().changed({"walls": [{"path": [[0, -1], [5, -1]]}]}))
    assert not said(embankment({"path": [[1, 0], [10, 0]]}))


def test_the_audit_knows_which_ends_are_held():
    held, free = mirrored(), mirrored(path=[[2, 1], [-2, 1]])
    assert audited(held, 0, fixings=()) and audited(free, 0, fixings=body_of(held).structures[0].fixings)


@pytest.mark.parametrize(("width", "warned"), [(14, True), (60, False)])
def test_a_roller_is_watched_without_a_section(width, warned):
    problem = fela.Problem(
        analysis={"type": "safety", "gap": 0.2},
        materials={"clay": {"cohesion": 30, "unit_weight": 20}},
        regions=[{"material": "clay", "polygon": [[0, 0], [width, 0], [width, 10], [10, 10]]}],
        supports=[
            {"type": "fixed", "path": [[0, 0], [width, 0]]},
            {"type": "roller", "path": [[width, 0], [width, 10]]},
        ],
    )
    assert any("reaches the right side" in each for each in solve(problem).warnings) == warned


def frame(*walls, at, force=(1, 0)):
    """Walls that stand in rigid rock, whose top is at y = 0, with a force at the head of one."""
    path = np.array(next(wall["path"] for wall in walls if wall["name"] == at))
    height = np.linalg.norm(np.diff(path, axis=0), axis=1).sum()
    return fela.Problem(
        analysis={"refine": False},
        mesh={"size": 2},
        materials={"rock": RIGID},
        regions=[{"material": "rock", "polygon": box(-3, -2, 7, 0)}],
        supports=[{"type": "fixed", "path": [[-3, -2], [7, -2]]}],
        walls=[{"plastic_moment": 6} | wall for wall in walls],
        loads=[{"type": "point", "wall": at, "height": height, "force": force}],
    )


FOOT = {"name": "foot", "path": [[0, -1], [0, 1]], "plastic_moment": None}
MAST = {"name": "mast", "path": [[0, 1], [0, 3]]}
PORTAL = (
    {"name": "left", "path": [[0, 0], [0, 3]], "fixed_to": "beam"},
    {"name": "beam", "path": [[4, 3], [0, 3]], "fixed_to": "right"},
    {"name": "right", "path": [[4, 3], [4, 0]], "fixed_to": "slab"},
    {
        "name": "slab",
        "path": [[-1, 0], [5, 0]],
        "fixed_to": "left",
        "separation": False,
        "plastic_moment": None,
    },
)


@pytest.mark.parametrize(
    ("walls", "at", "exact"),
    [
        ((FOOT, MAST | {"fixed_to": "foot"}), "mast", 6 / 2),
        ((MAST, FOOT | {"fixed_to": "mast"}), "mast", 6 / 2),
        ((MAST | {"fixed_to": "foot"}, FOOT | {"fixed_to": "mast"}), "mast", 6 / 2),
        # It sways on four hinges.
        (PORTAL, "left", 4 * 6 / 3),
    ],
)
def test_fixed_walls_are_one_frame(walls, at, exact):
    result = solve(frame(*walls, at=at))
    assert encloses(result, exact, 1e-3) and not result.warnings
    assert all(wall.tie_forces == () for wall in result.walls)


def test_the_checker_sees_a_wall_that_is_wholly_clear_of_the_ground():
    result = solve(frame(FOOT, MAST | {"fixed_to": "foot"}, at="mast"))
    assert result.walls[1].largest_moment == pytest.approx(6, rel=1e-3)
    weaker = result.problem.changed({"walls.1.plastic_moment": 5.9})
    assert "yield" in str(prove_claims(weaker, result.proof)[LOWER])


def test_a_clear_wall_is_borne_by_the_same_ground_in_a_patch():
    whole = body_of(frame(FOOT, MAST | {"fixed_to": "foot"}, at="mast"))
    part = Patch.of(whole, np.zeros(len(whole.mesh), dtype=bool)).body
    assert np.array_equal(*(each.mesh.ends[each.structures[1].bearing] for each in (whole, part)))


def retained(*walls, **tables):
    return fela.Problem(
        analysis={"type": "safety", "gap": 0.05},
        materials={"soil": {"cohesion": 5, "friction_angle": 30, "unit_weight": 19}},
        section={
            "surface": [[-9, 0], [0, 0], [0, 4], [14, 4]],
            "bottom": -7,
            "layers": [{"material": "soil"}],
        },
        walls=[{"plastic_moment": 40} | wall for wall in walls],
        **tables,
    )


@pytest.mark.parametrize(("split", "level"), [(-0.5, None), (4, 4.8)])
def test_a_wall_in_two_parts_is_the_whole_wall(split, level):
    water = {"water": {"table": [[0, level], [1, level]], "unit_weight": 10}} if level else {}
    low = {"name": "low", "path": [[0, -3], [0, split]]}
    whole = solve(retained({"path": [[0, -3], [0, 5]]}, **water))
    parts = solve(retained({"path": [[0, 5], [0, split]], "fixed_to": "low"}, low, **water))
    assert parts.status == "converged" and parts.lower <= whole.upper and whole.lower <= parts.upper
    assert level or parts.walls[1].largest_moment == pytest.approx(40, rel=0.02)


STEM, BASE = {"name": "stem", "path": [[0, -1], [0, 4]]}, {"name": "base", "path": [[-1, -1], [2, -1]]}
KEY = {"name": "key", "path": [[0, -2], [0, -1]], "fixed_to": "base"}


def test_a_stem_stands_on_its_slab_only_if_it_is_fixed_to_it():
    problem = example("t-wall", {"analysis.gap": 0.2})
    fixed, loose = solve(problem), solve(problem, {"walls.0.fixed_to": None})
    assert 1.3 < fixed.lower < 1.5 and not fixed.warnings
    assert loose.upper < 0.6 and any("aren't joined" in each for each in loose.warnings)


def test_walls_that_meet_without_being_fixed_get_a_warning():
    assert "'stem' and 'base' meet at (0, -1) but aren't joined" in said(retained(STEM, BASE))
    assert not said(retained(STEM | {"fixed_to": "base"}, BASE, KEY))


def test_the_audit_knows_which_walls_are_fixed():
    fixed = retained(STEM | {"fixed_to": "base"}, BASE)
    fixings = body_of(fixed).structures[1].fixings
    assert audited(fixed, 1, fixings=fixings[:2]) and audited(retained(STEM, BASE), 1, fixings=fixings)


@pytest.mark.parametrize(
    ("stem", "words"),
    [
        ({"fixed_to": "slab"}, "no wall is named 'slab'"),
        ({"fixed_to": "stem"}, "the wall itself"),
        ({"fixed_to": "base", "path": [[0, -0.9], [0, 4]]}, "doesn't meet 'base', but passes 0.1 from it"),
        ({"path": [[-3, 1], [-3, 4]]}, "doesn't touch the ground"),
    ],
)
def test_bad_fixings_are_refused(stem, words):
    with pytest.raises(fela.InputError, match=words):
        solve(retained(STEM | stem, BASE))


def stripped(changes):
    return two_blocks(STRIP, weight=20).changed(changes)


@pytest.mark.parametrize(
    ("changes", "stress"),
    [
        ({"partial_factors.unit_weight": 1.3}, 20),
        ({"reinforcements.0.path": [[2, 1], [-3, 1]], "reinforcements.0.capacity": 16}, 10),
        ({"water": {"table": [[0, 1.5], [1, 1.5]], "unit_weight": 10}}, 15),
        # The cover over the 2 that pulls out thins from 1 to 0.2.
        (
            {
                "regions.0.polygon": [[-3, 0], [2, 0], [2, 1.2], [0, 2], [-3, 2]],
                "loads.0.path": [[2, 0], [2, 1]],
            },
            12,
        ),
    ],
)
def test_a_strips_bond_follows_the_effective_stress(changes, stress):
    result = solve(stripped(changes))
    assert encloses(result, 2 * 0.5 * 0.8 * stress * 2 / 2, 1e-3)


def test_each_bound_takes_the_safe_side_of_a_strips_bond():
    """The cover steps up at a cliff, and the water rises until it is artesian and the strip has no grip."""
    surface = [[-9, 0], [0, 0], [0, 4], [3.3, 4], [3.3, 6], [14, 6]]
    head = {"line": [[1, 0], [9, 14]], "materials": ["soil"]}
    problem = retained(
        reinforcements=[STRIP | {"path": [[0, 2], [12, 2]]}], water={"heads": [head], "unit_weight": 10}
    ).changed({"section.surface": surface})
    layout, (strip,) = layout_of(problem), body_of(problem).structures
    shares = np.linspace(0.01, 0.99, 9)
    x = strip.nodes[:-1, :1] + np.diff(strip.nodes[:, :1], axis=0) * shares + layout.origin[0]
    stress = 19 * np.where(x < 3.3, 2, 4) - 10 * (np.interp(x, [1, 9], [0, 14]) - 2).clip(0)
    low, high = strip.grip @ np.array([1 - shares, shares])
    assert (low <= 0.8 * stress.clip(0) + 1e-6).all() and (0.8 * stress.clip(0) <= high + 1e-6).all()
    assert stress.min() < 0 and low.sum() > 0.8 * high.sum()
    assert audited(problem, 0, grip=1.01 * strip.grip) and audited(problem, 0, grip=0.99 * strip.grip)


LEDGE = [[2.1, 0], [5, 0], [5, 4], [-1.3, 4], [-1.3, 3], [2.1, 3]]
OVERHANG = {"section.surface": [[-9, 0], [14, 0]], "regions": [{"material": "soil", "polygon": LEDGE}]}


@pytest.mark.parametrize("member", [STRIP, {"type": "pile", "diameter": 0.5, "spacing": 2}])
@pytest.mark.parametrize("ground", [{}, OVERHANG])
def test_a_grip_is_exact_where_the_weight_above_jumps(member, ground):
    problem = retained(reinforcements=[member | {"path": [[-3, -1], [4, -3]]}]).changed(ground)
    body = body_of(problem)
    low, high = body.structures[0].grip
    assert low == pytest.approx(high) and not audit(problem, layout_of(problem), body)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"materials.rock.unit_weight": 0}, "no 'unit_weight'"),
        ({"analysis.multiply": "gravity"}, "bond would change"),
        ({"reinforcements.0.width": 50}, "would overlap"),
        ({"reinforcements.0.friction": 30}, "looks like an angle"),
    ],
)
def test_bad_strips_are_refused(changes, words):
    with pytest.raises(fela.InputError, match=words):
        stripped(changes)


def test_a_wall_of_strips_that_meets_its_code_stands_until_its_bare_backslope_slides():
    """FHWA-NHI-10-025 example E3, as quoted by xslope (Apache-2.0), in ft and lb for each foot of wall."""
    grips = [0.125, 0.115, 0.104, 0.093, 0.082, 0.071, 0.061, 0.05, *[0.066] * 4]
    strips = [
        {"path": [[0, y], [24, y]], "capacity": 5200 if y > 10 else 7784, "width": grip, "friction": 1}
        for y, grip in zip(np.linspace(28.75, 1.25, 12), grips, strict=True)
    ]
    problem = fela.Problem(
        analysis={"type": "safety", "gap": 0.2, "min_depth": 0, "degree": 1},
        materials={
            name: {"friction_angle": angle, "unit_weight": 125}
            for name, angle in (("fill", 34), ("soil", 30))
        },
        section={
            "surface": [[-50, 2], [0, 2], [0, 30], [24, 42], [100, 42]],
            "bottom": -30,
            "layers": [{"material": "soil"}],
        },
        regions=[{"material": "fill", "polygon": box(0, 0, 24, 30)}],
        walls=[{"name": "panels", "path": [[0, 0], [0, 30]]}],
        reinforcements=[STRIP | {"wall": "panels"} | each for each in strips],
    )
    result = solve(problem)
    assert result.lower > 1 and encloses(result, np.tan(np.pi / 6) / 0.5, 0.2)


def test_a_slippery_geogrid_is_taken_for_a_strip():
    assert 'type = "strip"' in said(embankment({"path": [[1, 0], [10, 0]], "roughness": 0.15}))
