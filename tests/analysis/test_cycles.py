"""The stress out of the plane, Koiter's bound, temperature, and singular junctions."""

from dataclasses import replace
from math import pi, sqrt

import numpy as np
import pytest
from problems import ELASTIC, RIGHT, TOP, box, coarse, encloses, example, pressure, solve, specimen
from scipy.optimize import brentq

import fela
from fela.domain.elements.wedges import least_exponent
from fela.problem.materials.elasticity import isotropic
from fela.proof.claims import KOITER
from fela.proof.prover import prove_claims
from fela.results.views.stress_path import path_at

SHAKEDOWN = {"type": "shakedown", "degree": 1}
STEEL = {"model": "von-mises", "yield_stress": 1} | ELASTIC


def biaxial(material, **tables):
    """Two nearly equal pressures that come and go together. The stress is (−1, −0.9, 0, −0.57)."""
    loads = [pressure(TOP, name="top"), pressure(RIGHT, 0.9, name="side")]
    domain = {"vertices": [{}, {"top": 1, "side": 1}]}
    return specimen(material, loads=loads, load_domain=domain, analysis=SHAKEDOWN, **tables)


@pytest.mark.parametrize("solver", ["cone", "clarabel", "highs"])
def test_mises_with_the_third_stress(solver):
    result = solve(biaxial(STEEL), {"analysis.solver": solver, "mesh.size": 2})
    # Only σz can have a residual, and it can't centre the swing in the plane too.
    squared, slack = 0.38**2 + 0.75 * 0.1**2, 0.04 if solver == "highs" else 1e-4
    assert result.elastic_limit == pytest.approx(1 / sqrt(squared), rel=1e-5)
    assert result.alternating_limit == pytest.approx(2 / sqrt(squared), rel=slack)
    assert encloses(result.shakedown, 2 * 0.38 / squared, slack)


def test_tresca_with_and_without_the_third_stress():
    problem = biaxial({"cohesion": 1} | ELASTIC)
    result = solve(problem)
    assert result.elastic_limit == pytest.approx(2 / 0.43, rel=1e-5)
    assert encloses(result.shakedown, 4 / 0.43, 1e-4)
    assert solve(problem, {"analysis.out_of_plane": False}).value == pytest.approx(20, rel=1e-4)
    pressed = {"analysis.type": "elastic", "initial_stress.pressure_z": 0.5}
    assert solve(problem, pressed).value == pytest.approx(2.5 / 0.43, rel=1e-5)


def test_the_path_at_a_point_is_past_yield_without_the_residual_stress(tmp_path):
    result = solve(biaxial(STEEL))
    path = path_at(result, (0.3, 0.6))
    with_it, without = (
        path.criterion.excess(path.elastic + share * path.residual, path.cohesion) for share in (1, 0)
    )
    assert with_it.max() <= 1e-9 < 0.4 < without.max()
    result.plot(at=(0.3, 0.6), save=tmp_path / "cycle.png")
    with pytest.raises(fela.InputError, match="point"):
        result.plot(at=(2, 2), save=tmp_path / "cycle.png")


def test_koiter_s_bound_fails_if_it_or_its_cycle_is_changed():
    result = solve(coarse("shakedown-footing", 3, degree=1))
    claims = result.claims
    found, (strains, jumps) = claims[KOITER], claims[KOITER].mechanism.parts
    assert result.shakedown.lower < result.shakedown.upper < result.collapse.upper

    def holds(**changes):
        changed = claims | {KOITER: replace(found, **changes)}
        return bool(prove_claims(result.problem, result.proof.only(changed))[KOITER])

    assert holds() and not holds(value=found.value * (1 - 1e-5))
    for parts in ((strains[::-1], jumps), (1.001 * strains, jumps), ()):
        assert not holds(mechanism=replace(found.mechanism, parts=parts))


@pytest.mark.parametrize("swing", [1, 8])
def test_both_branches_of_bree_s_diagram(swing):
    result = solve(example("bree", {"loads.1.range": [0, swing]}))
    assert (result.status, result.warnings) == ("converged", ())
    assert encloses(result.shakedown, min(2 / swing, 1 / (1 + swing / 4)), 0.005, slack=1e-4)


def test_heat_stresses_a_free_block_only_out_of_the_plane():
    heat = [{"type": "temperature", "value": 2}]
    result = solve(specimen(STEEL | {"expansion": 1e-3}, loads=heat, analysis={"type": "elastic"}))
    assert result.value == pytest.approx(0.5, rel=1e-4) and result.elastic_error < 1e-2


def test_a_body_that_expands_freely_never_yields():
    heat, analysis = [{"type": "temperature", "value": 2}], {"type": "elastic", "plane": "stress"}
    problem = specimen(STEEL | {"expansion": 1e-3}, loads=heat, analysis=analysis)
    assert solve(problem).status == "never_collapses"
    result = solve(problem, {"analysis.type": "shakedown"})
    assert (result.status, result.shakedown) == ("not_proved", None) and "no multiplier" in result.warnings[0]


def test_a_rough_stress_from_a_fixed_load_isn_t_converged():
    loads = [{"type": "temperature", "gradient": [1, 0], "fixed": True}, pressure(TOP)]
    analysis = {"type": "elastic", "plane": "stress"}
    result = solve(specimen(STEEL | {"expansion": 1e-3}, loads=loads, analysis=analysis))
    assert result.status == "gap_not_reached"


def test_a_temperature_needs_an_expansion_and_can_t_cause_collapse():
    heat = {"type": "temperature", "value": 1}
    with pytest.raises(fela.InputError, match=r"materials.soil.expansion"):
        specimen(STEEL, loads=[heat], analysis=SHAKEDOWN)
    with pytest.raises(fela.InputError, match="can't cause collapse"):
        specimen(STEEL, loads=[heat])
    assert "loads.1 has no effect" in solve(specimen(STEEL, loads=[pressure(TOP), heat])).warnings[0]


def test_williams_s_exponents():
    moduli, free = np.linalg.inv(isotropic(1, 0.3).compliance("strain")), np.empty((0, 2))

    def exponent(angle, first):
        return least_exponent(np.linspace(0, angle, 7), np.array([moduli] * 6), (first, free))

    notch = brentq(lambda root: np.sin(1.5 * pi * root) - root, 0.51, 0.7)
    assert exponent(1.5 * pi, free) == pytest.approx(notch, abs=1e-3)
    assert exponent(pi, np.eye(2)) == pytest.approx(0.5, abs=1e-3)
    assert exponent(pi / 2, np.eye(2)) == pytest.approx(0.711, abs=2e-3)
    assert exponent(pi / 2, np.eye(2)[1:]) == exponent(pi, free) == 1


@pytest.mark.parametrize(("poisson", "singular"), [(0.3, True), (0.0, False)])
def test_bonded_blocks_are_singular_unless_they_spread_alike(poisson, singular):
    materials = {
        name: {"cohesion": cohesion, "young": young, "poisson": poisson}
        for name, cohesion, young in (("soil", 1, 10), ("stiff", 5, 45))
    }
    regions = [
        {"material": name, "polygon": box(0, y, 1, y + 0.5)} for name, y in (("soil", 0), ("stiff", 0.5))
    ]
    problem = specimen(
        {}, materials=materials, regions=regions, analysis=SHAKEDOWN | {"refine": True, "gap": 0.05}
    )
    result = solve(problem)
    assert any("unbounded at (1, 0.5)" in each for each in result.warnings) == singular
    assert (result.status == "converged", result.ratcheting_limit is None) == (not singular, not singular)
