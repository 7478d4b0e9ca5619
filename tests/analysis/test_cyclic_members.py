"""Shakedown with walls, ties, reinforcement, joints and pore pressure."""

from dataclasses import replace

import numpy as np
import pytest
from problems import ELASTIC, RIGHT, TOP, coarse, pressure, solve, specimen

import fela
from benchmarks.shakedown import two_spans
from benchmarks.tables import example
from fela.proof.claims import ALLOWANCE, KOITER, SHAKEDOWN
from fela.proof.claims import ELASTIC as FIRST_YIELD
from fela.proof.prover import prove_claims
from fela.proof.quantities.shown import cyclic_claim


@pytest.fixture(scope="module")
def beam():
    return solve(two_spans(), {"analysis.refine": False, "mesh.size": 0.5})


def test_a_beam_over_two_spans(beam):
    assert [beam.shakedown.lower, beam.shakedown.upper] == pytest.approx([96 / 19] * 2, rel=1e-3)
    assert [beam.collapse.lower, beam.collapse.upper] == pytest.approx([6, 6], rel=1e-2)
    assert beam.alternating_limit == pytest.approx(8, rel=1e-3)


def test_its_residual_moment_is_the_textbook_one(beam):
    """Near the limit, the least that will do is 2 (13 P / 64 - 1), over the middle support."""
    (wall,) = beam.walls
    peak = 2 * (13 / 64 * beam.claims[cyclic_claim(beam)].value - 1)
    assert np.abs(wall.residual_moment) == pytest.approx(peak * (1 - np.abs(wall.height - 1)), abs=2e-3)
    assert (wall.least_moment <= wall.most_moment).all()


def test_a_beam_bent_both_ways_yields_back_and_forth():
    result = solve(two_spans(), {"analysis.refine": False, "mesh.size": 0.5, "loads.*.range": [-1, 1]})
    assert [result.shakedown.lower, result.shakedown.upper] == pytest.approx([4, 4], rel=1e-3)


def test_a_springy_support_changes_the_elastic_moments():
    """With a spring as soft as the beam, the middle support takes half of its 11 P / 16."""
    changes = {"analysis.type": "elastic", "ties.0.axial_stiffness": 3, "ties.1.axial_stiffness": 3}
    result = solve(two_spans(), changes | {"analysis.refine": False, "mesh.size": 0.5})
    up, down = result.claims[FIRST_YIELD].stresses[1].ties[0][:2]
    assert up - down == pytest.approx(11 / 32, rel=1e-3)


@pytest.mark.parametrize("claim", [SHAKEDOWN, KOITER, ALLOWANCE])
def test_the_checker_rejects_a_number_that_is_too_good(beam, claim):
    evidence = beam.claims[claim]
    value = evidence.value + {SHAKEDOWN: 0.05, KOITER: -0.05, ALLOWANCE: 1e-3}[claim]
    forged = beam.proof.only(beam.claims | {claim: replace(evidence, value=value)})
    assert not prove_claims(beam.problem, forged)[claim]


@pytest.mark.parametrize("stiffness", [1, 1e12])
def test_a_monotonic_load_on_a_wall_gives_its_collapse_load(stiffness):
    problem = coarse("cyclic-wall", 3, degree=1)
    result = solve(problem, {"loads.0.range": [1, 1], "walls.0.stiffness": stiffness})
    once = solve(problem, {"analysis.type": "limit"})
    assert [result.shakedown.lower, result.shakedown.upper] == pytest.approx(
        [once.lower, once.upper], rel=1e-4
    )


def test_a_joint_that_is_sheared_both_ways():
    """At 45° it takes half of each load in shear, one each way. An even pressure keeps it shut."""
    joint = {"path": [[0, 0], [1, 1]], "cohesion": 1}
    loads = [pressure(side, fixed=fixed) for side in (TOP, RIGHT) for fixed in (False, True)]
    problem = specimen({"cohesion": 10} | ELASTIC, joints=[joint], loads=loads)
    result = solve(problem, {"analysis.type": "shakedown"})
    assert [result.shakedown.lower, result.shakedown.upper] == pytest.approx([2, 2], rel=1e-4)


def test_a_sheet_that_is_stretched_and_let_go():
    """Melan's and Koiter's multipliers are in order, and between first yield and collapse."""
    sheet = {"type": "geogrid", "path": [[0.1, 0.5], [0.9, 0.5]], "capacity": 0.2, "axial_stiffness": 300}
    problem = specimen({"cohesion": 1} | ELASTIC, reinforcements=[sheet], analysis={"type": "shakedown"})
    result = solve(problem)
    assert 0 < result.claims[SHAKEDOWN].value <= result.claims[KOITER].value < result.collapse.upper * 1.001
    assert result.reinforcements[0].largest_force <= 0.2 + 1e-9


def test_seepage_gives_the_limit_of_its_table():
    soil = {"cohesion": 15, "friction_angle": 20, "unit_weight": 20, "permeability": 1} | ELASTIC
    problem = specimen(soil, analysis={"type": "shakedown"})
    still = {"boundaries": [{"type": "head", "path": [[0, 0], [1, 0]], "value": 1}]}
    line = {"heads": [{"line": [[0, 1], [1, 1]], "materials": ["soil"]}]}
    seeping = solve(problem, {"water": {"unit_weight": 10}, "seepage": still})
    headed = solve(problem, {"water": {"unit_weight": 10} | line})
    assert seeping.value == pytest.approx(headed.value, rel=0.02)
    assert seeping.value < 0.95 * solve(problem).value


def test_a_wall_needs_its_stiffness():
    with pytest.raises(fela.InputError, match=r"walls\.0\.stiffness.*needs its EI"):
        example("cyclic-wall", {"walls.0.stiffness": None})


def test_a_rigid_footing_leads_with_its_ratcheting_limit():
    footing = {"type": "footing", "between": [0, 1], "force": [0, -1]}
    changes = {"loads": [footing], "section.sides": "roller", "section.base": "fixed", "supports": []}
    result = solve(
        example("shakedown-footing", changes | {"analysis.max_elements": 300, "analysis.gap": 0.1})
    )
    assert result.value < result.ratcheting_limit <= result.collapse.upper
    assert f"{result.ratcheting_limit:.3g}"[:2] in str(result).splitlines()[0]
    assert "sharp corners" in str(result).splitlines()[0]


def point(height, force):
    return {"type": "point", "wall": "beam", "height": height, "force": force}


PROP = {"wall": "beam", "height": 2, "angle": 90}


@pytest.mark.parametrize(
    ("changes", "exact"),
    [
        ({"walls.0.weight": 0.1, "loads": [point(2, [0, -1])]}, (1 - 0.1 * 2) / 2),
        ({"ties": [PROP]}, 16 / 3 / 2),
        ({"ties": [PROP], "loads": [pressure([[-1, 0], [1, 0]])]}, 8 / 2**2),
    ],
)
def test_a_clamped_beam_first_yields_as_in_a_textbook(changes, exact):
    """A heavy cantilever; and a propped one, with 3 P L / 16 or q L² / 8 at its root."""
    clamped = {
        "walls.0.toe": "clamped",
        "walls.0.separation": False,
        "ties": [],
        "loads": [point(1, [0, -1])],
    }
    elastic = {"analysis.type": "elastic", "analysis.refine": False, "mesh.size": 0.5}
    assert solve(two_spans(), clamped | elastic | changes).value == pytest.approx(exact, rel=1e-3)
