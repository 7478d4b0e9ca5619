"""The checker works out Ito and Matsui's force for itself, and so catches a mistake in the model's."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from problems import box, solve

import fela
from fela.domain.body.bars import ItoMatsui
from fela.proof.check.audit.piles import is_ito_matsui_force
from fela.proof.prover import prove_claims

ROW = fela.Problem(
    analysis={"type": "safety", "refine": False, "degree": 1},
    materials={"soil": {"cohesion": 10, "friction_angle": 20, "unit_weight": 18}},
    regions=[{"material": "soil", "polygon": box(0, 0, 6, 4)}],
    supports=[{"type": "fixed", "path": [[0, 0], [6, 0], [6, 4]]}],
    reinforcements=[{"type": "pile", "path": [[1, 4], [1, 1]], "diameter": 0.5, "spacing": 2}],
    mesh={"size": 2},
)
PUSH = ItoMatsui.push.fget
MISTAKES = {
    "a little too much": ("push", property(lambda ground: 1.000001 * PUSH(ground))),
    "a little too little": ("push", property(lambda ground: 0.999999 * PUSH(ground))),
    "no limit": ("push", property(lambda ground: PUSH(ground) + np.inf)),
    "friction undivided": ("reduced", lambda it, factor: replace(it, cohesion=it.cohesion / factor)),
    "cohesion undivided": ("reduced", lambda it, factor: replace(it, friction=it.friction / factor)),
}


@cache
def solved():
    return solve(ROW)


@pytest.mark.parametrize("factor", [1e-3, 0.7, 1, 1e3])
@pytest.mark.parametrize("diameter", [1e-4, 0.3, 0.9, 0.9999])
def test_the_integrated_force_is_the_closed_form_from_clay_to_jamming(diameter, factor):
    random = np.random.default_rng(0)
    tangents = np.append(np.tan(np.radians(np.arange(0, 90, 1.5))), np.inf)
    strengths = random.uniform(0, 100, (2, 2, 2, len(tangents), 2))
    ground = ItoMatsui(diameter, 1.0, np.array([tangents, np.roll(tangents, 1)]), *strengths)
    ground = replace(ground, friction=np.where(np.arange(len(tangents)) == 0, 0, ground.friction))
    push = ground.reduced(factor).push
    assert np.isfinite(push).any() and np.isinf(push).any()
    assert is_ito_matsui_force(push, ground, factor)
    assert not is_ito_matsui_force(1.000001 * push, ground, factor)


@pytest.mark.parametrize("mistake", MISTAKES)
def test_a_mistake_in_the_model_s_force_fails_both_bounds(mistake, monkeypatch):
    proof = solved().proof
    assert len(proof.claims) == 2 and all(prove_claims(ROW, proof).values())
    monkeypatch.setattr(ItoMatsui, *MISTAKES[mistake])
    for verdict in prove_claims(ROW, proof).values():
        assert "the reinforcement on its mesh isn't the problem's" in verdict.faults
