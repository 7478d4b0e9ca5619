"""Geogrids, nails, anchors and piles."""

import json
from dataclasses import replace
from itertools import pairwise
from math import exp, log, pi, radians, sqrt, tan

import numpy as np
import pytest
from problems import body_of, encloses, layout_of, solve

import fela
from benchmarks.reinforced import member_tests, two_blocks
from fela.analysis.refinement.job import Job
from fela.domain.body.bars import ItoMatsui
from fela.proof.check.audit import audit

NAIL = {"type": "nail", "path": [[1, 3], [7, 1]], "capacity": 60, "bond": 20}


def cut(*members, gap=0.02, **tables):
    return fela.Problem(
        analysis={"type": "safety", "gap": gap},
        materials={"soil": {"cohesion": 10, "friction_angle": 25, "unit_weight": 18}},
        section={
            "surface": [[-5, 0], [0, 0], [2, 6], [14, 6]],
            "bottom": -4,
            "layers": [{"material": "soil"}],
        },
        reinforcements=members,
        **tables,
    )


@pytest.mark.parametrize("case", list(member_tests()), ids=lambda case: case[0])
def test_exact_answers_and_modes(case):
    _, problem, exact, mode = case
    result = solve(problem)
    assert encloses(result, exact, 1e-3)
    (member,) = result.reinforcements
    assert member.mode == mode
    given = problem.reinforcements[0]
    assert 0.998 * exact * given.spacing <= member.largest_force <= getattr(given, "capacity", np.inf) + 1e-9


@pytest.mark.parametrize("solver", ["highs", "clarabel"])
def test_the_other_solvers_take_members(solver):
    problem = two_blocks({"type": "nail", "capacity": 100, "bond": 10})
    assert encloses(solve(problem, {"analysis.solver": solver}), 10, 1e-3)


@pytest.mark.parametrize("factored", [False, True])
def test_only_a_factored_member_is_divided_by_the_factor(factored):
    """The joint's cohesion holds 2 / F, and the pile 2 or 2 / F, of a load of 3."""
    pile = {"type": "pile", "path": [[1, 1], [-1, 1]], "lateral_capacity": 4, "head": "unrotated"}
    changes = {"analysis.type": "safety", "joints.0.cohesion": 1, "reinforcements.0.factored": factored}
    assert encloses(solve(two_blocks(pile, (0, 3)), changes), 4 / 3 if factored else 2, 1e-3)


@pytest.fixture(scope="module")
def plain():
    return solve(cut(gap=0.01))


@pytest.mark.parametrize(
    "member",
    [
        NAIL | {"capacity": 0},
        NAIL | {"bond": 0, "head_capacity": 0},
        {"type": "anchor", "path": NAIL["path"], "capacity": 0, "plate_width": 2},
        {"type": "geogrid", "path": [[1, 3], [8, 3]], "capacity": 0},
        {"type": "pile", "path": [[1, 3], [1, -3]], "lateral_capacity": 0},
        {"type": "pile", "path": [[1, 3], [1, -3]], "diameter": 0.5, "spacing": 2, "plastic_moment": 0},
    ],
)
def test_a_member_with_no_capacity_changes_nothing(member, plain):
    result = solve(cut(member))
    assert result.status == "converged" and result.lower <= plain.upper and plain.lower <= result.upper


def test_more_capacity_never_lowers_a_bound():
    fixed = {"analysis.refine": False, "mesh.size": 2}
    results = [solve(cut(NAIL | {"capacity": each}), fixed) for each in (0, 10, 30, 90)]
    for less, more in pairwise(results):
        assert more.lower >= less.lower * (1 - 1e-4) and more.upper >= less.upper * (1 - 1e-4)
    assert results[-1].lower > results[0].upper


def test_members_cross_each_other_the_water_and_a_joint(tmp_path):
    members = [
        NAIL | {"head_capacity": 30, "plate_width": 1},
        {"type": "geogrid", "path": [[0.5, 1.5], [8, 1.5]], "capacity": 20, "factored": True},
        {"type": "pile", "path": [[3, 6], [3, -3]], "diameter": 0.4, "spacing": 2, "plastic_moment": 50},
    ]
    water = {"table": [[0, -0.5], [8, 3]], "unit_weight": 10}
    result = solve(cut(*members, gap=0.05, water=water, joints=[{"path": [[5, 6], [5, 1]]}])).save(tmp_path)
    assert result.status == "converged" and (tmp_path / "reinforcements.png").exists()
    assert not fela.check_result(tmp_path)
    record = json.loads((tmp_path / "result.json").read_text())
    record["reinforcements"][0]["largest_force"] *= 0.9
    (tmp_path / "result.json").write_text(json.dumps(record))
    assert fela.check_result(tmp_path)


@pytest.mark.parametrize(
    "change", [{"tension": 70.0}, {"factored": True}, {"roughness": 0.5}, {"head": ()}, {"moment": 1.0}]
)
def test_the_audit_catches_a_member_that_is_laid_wrongly(change):
    problem = cut(NAIL | {"head_capacity": 30, "plate_width": 1})
    job = Job(problem, layout_of(problem))
    body, (plate, nail) = job.first_body, job.first_body.structures
    assert not audit(problem, job.layout, body)
    assert audit(problem, job.layout, replace(body, structures=(plate, replace(nail, **change))))


@pytest.mark.parametrize("head", [0.7, 3.0])
def test_a_pile_s_least_grip_is_safe_where_water_lifts_the_ground(head):
    pile = {"type": "pile", "path": [[4, 6], [4, -2]], "spacing": 2, "diameter": 0.6, "plastic_moment": 200}
    grid = [[x, y, 9.81 * (6 + head - y)] for x in (-6, 15) for y in (-5, 6.5)]
    problem = cut(pile, water={"grid": grid, "unit_weight": 9.81})
    layout = layout_of(problem)
    assert not list(audit(problem, layout, Job(problem, layout).first_body))


def test_the_audit_knows_whether_a_pile_s_grip_follows_from_the_ground():
    pile = {"type": "pile", "path": [[3, 6], [3, -3]], "diameter": 0.4, "spacing": 2}
    problems = cut(pile), cut(pile | {"lateral_capacity": 50})
    bodies = [body_of(each) for each in problems]
    assert [body.bars[0].narrows for body in bodies] == [False, True]
    for problem, body, other in zip(problems, bodies, bodies[::-1], strict=True):
        swapped = replace(body.bars[0], ground=other.bars[0].ground)
        assert not audit(problem, layout_of(problem), body)
        assert audit(problem, layout_of(problem), replace(body, structures=(swapped,)))


@pytest.mark.parametrize("angle", [0, 20, 35])
def test_ito_and_matsuis_force_is_as_they_print_it(angle):
    centres, gap, cohesion, stress = 2.4, 1.6, 10, 50
    slope, flow = tan(radians(angle)), tan(radians(45 + angle / 2)) ** 2
    exact = cohesion * (centres * (3 * log(centres / gap) + 0.5 * tan(pi / 8)) - 1.6) + stress * 0.8
    if angle:
        power = sqrt(flow) * slope + flow - 1
        spread, ratio = (
            centres * (centres / gap) ** power,
            (2 * slope + 2 * sqrt(flow) + 1 / sqrt(flow)) / power,
        )
        wedge = exp(0.5 * flow * slope * tan(pi / 8 + radians(angle) / 4))
        exact = cohesion * spread * ((wedge - 2 * sqrt(flow) * slope - 1) / (flow * slope) + ratio)
        exact += stress / flow * (spread * wedge - gap) - cohesion * (centres * ratio - 2 * gap / sqrt(flow))
    ones = np.ones((2, 2, 1, 2))
    assert centres * ItoMatsui(
        0.8, centres, np.full((2, 1), slope), cohesion * ones, stress * ones
    ).push == pytest.approx(exact)


@pytest.mark.parametrize(
    ("member", "words"),
    [
        (NAIL | {"path": [[0, 3], [7, 1]]}, "outside the ground"),
        (NAIL | {"length": 30}, "outside the ground"),
        (NAIL | {"head_capacity": 5}, "no plate"),
        (NAIL | {"type": "anchor"}, "no plate"),
        (NAIL | {"type": "anchor", "plate_width": 1, "free_length": 9}, "none of it bonded"),
        (NAIL | {"head_capacity": 5, "plate_width": 1, "path": [[7, 1], [1, 3]]}, "isn't on the surface"),
        (NAIL | {"path": [[1, 3], [4, 3], [7, 1]]}, "straight"),
        (NAIL | {"path": [[3, 6], [7, 6]]}, "both sides"),
        (NAIL | {"wall": "sheet"}, "no wall is named"),
        ({"type": "pile", "path": [[3, 6], [3, 0]]}, "'diameter' or"),
        ({"type": "pile", "path": [[3, 6], [3, 0]], "diameter": 1}, "'spacing' must be more"),
    ],
)
def test_bad_members_are_refused(member, words):
    with pytest.raises(fela.InputError, match=words):
        solve(cut(member))


def test_a_piles_grip_cant_follow_a_gravity_that_is_multiplied():
    pile = {"type": "pile", "path": [[3, 6], [3, 0]], "diameter": 0.5, "spacing": 2}
    with pytest.raises(fela.InputError, match="lateral_capacity"):
        cut(pile).changed({"analysis.type": "limit", "analysis.multiply": "gravity"})


def test_wrapped_geogrids_cover_the_face_between_them():
    sheets = [
        {"type": "geogrid", "path": [[y / 3, y], [9, y]], "capacity": 9, "head_capacity": 9}
        for y in (1, 3, 5)
    ]
    paths = layout_of(cut(*sheets)).paths
    assert sum(np.ptp(paths[f"plates.{index}"][..., 1]) for index in range(3)) == pytest.approx(6)


def test_a_star_stands_for_every_member():
    changed = cut(NAIL, NAIL | {"path": [[1.5, 4.5], [7, 3]]}).changed({"reinforcements.*.length": 4})
    assert [each.length for each in changed.reinforcements] == [4, 4]
