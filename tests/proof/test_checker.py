"""The checker rejects what is wrong by little."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from problems import coarse, solve

from fela.proof.claims import LOWER, RESIDUAL, SHAKEDOWN, UPPER
from fela.proof.prover import prove_claims

CASES = {
    "footing": 1.5,
    "footing-sand": 2.5,
    "slope-wet": 12,
    "anchored-wall": 9,
    "pile-in-slope": 5,
    "initial-stress": 3,
}


@cache
def solved(name):
    return solve(coarse(name, CASES[name], degree=1, gap=0.2))


def verdict(name, claim, **changes):
    result = solved(name)
    evidence = replace(result.claims[claim], **changes)
    return prove_claims(result.problem, result.proof.only({claim: evidence}))[claim]


def nudged(array, size):
    changed = array.copy()
    changed[len(array) // 2].flat[1] += size * np.abs(array).max()
    return changed


BOUNDED = list(CASES)[:-1]


@pytest.mark.parametrize("name", BOUNDED)
def test_what_the_solver_gave_passes_and_a_bolder_number_does_not(name):
    claims = solved(name).claims
    assert verdict(name, LOWER)
    assert verdict(name, UPPER)
    assert not verdict(name, LOWER, value=claims[LOWER].value * 1.001)
    assert not verdict(name, UPPER, value=claims[UPPER].value * 0.999)


@pytest.mark.parametrize("name", BOUNDED)
@pytest.mark.parametrize("size", [1e-9, np.nan])
def test_one_perturbed_stress_is_rejected(name, size):
    (stresses,) = solved(name).claims[LOWER].stresses
    found = verdict(name, LOWER, stresses=(replace(stresses, stress=nudged(stresses.stress, size)),))
    assert not found
    assert "equilibrium" in str(found)


def test_a_balanced_field_past_yield_is_rejected():
    evidence = solved("footing").claims[LOWER]
    found = verdict(
        "footing", LOWER, value=1.0001 * evidence.value, stresses=(evidence.stresses[0] * 1.0001,)
    )
    assert found.violations["equilibrium"] < 1e-6 < found.violations["yield"]


@pytest.mark.parametrize("name", BOUNDED)
@pytest.mark.parametrize("size", [1e-2, np.nan])
def test_one_perturbed_velocity_is_rejected(name, size):
    """With friction the flow rule has room, so a much smaller change may leave a true mechanism."""
    mechanism = solved(name).claims[UPPER].mechanism
    found = verdict(name, UPPER, mechanism=replace(mechanism, velocity=nudged(mechanism.velocity, size)))
    assert not found


def test_a_mechanism_that_sinks_through_its_supports_is_rejected():
    mechanism = solved("footing").claims[UPPER].mechanism
    found = verdict("footing", UPPER, mechanism=replace(mechanism, velocity=mechanism.velocity - [0, 0.01]))
    assert found.violations["supports"] > 1e-3


def test_a_changed_tie_force_is_rejected():
    (stresses,) = solved("anchored-wall").claims[LOWER].stresses
    assert not verdict(
        "anchored-wall", LOWER, stresses=(replace(stresses, ties=(stresses.ties[0] * 0.999,)),)
    )


def test_a_moment_past_capacity_is_rejected():
    result = solved("pile-in-slope")
    weaker = result.problem.changed({"walls.0.plastic_moment": 149.9})
    assert prove_claims(weaker, result.proof)[LOWER].violations["yield"] > 1e-5


def test_a_mesh_with_a_triangle_missing_is_rejected():
    (stresses,) = solved("footing").claims[LOWER].stresses
    mesh = replace(stresses.mesh, elements=stresses.mesh.elements[1:], region=stresses.mesh.region[1:])
    assert "mesh" in str(
        verdict("footing", LOWER, stresses=(replace(stresses, mesh=mesh, stress=stresses.stress[1:]),))
    )


@pytest.mark.parametrize("claim", [SHAKEDOWN, RESIDUAL], ids=str)
def test_a_residual_stress_must_balance_nothing_and_keep_every_vertex_within_yield(claim):
    evidence = solved("initial-stress").claims[claim]
    *elastic, residual = evidence.stresses
    assert verdict("initial-stress", claim)
    assert verdict("initial-stress", claim, stresses=(*elastic, residual * 0)).violations["yield"] > 1e-3
    assert verdict("initial-stress", claim, value=1.02 * evidence.value).violations["yield"] > 1e-4
    moved = replace(residual, stress=nudged(residual.stress, 1e-3))
    assert verdict("initial-stress", claim, stresses=(*elastic, moved)).violations["equilibrium"] > 1e-6
