"""Each number, status and input of a stored result is edited in turn, and the check must notice."""

import json
import shutil
from dataclasses import replace
from functools import cache, reduce
from operator import getitem

import numpy as np
import pytest
from problems import ELASTIC, FORMAT_1, RIGHT, SQUARE, TOP, coarse, command, pressure, solve, specimen, water

import fela
from fela.problem import files
from fela.proof.claims import ERROR, KOITER, RATCHET, RESIDUAL, STANDS, UNLIMITED, UPPER
from fela.proof.prover import prove_claims
from fela.results import store
from fela.results.store import record

SAND = {"cohesion": 2, "friction_angle": 20, "unit_weight": 12}
PROBLEMS = {
    "limit": lambda: specimen(SAND, loads=[pressure(TOP), pressure(RIGHT, 3, fixed=True)], water=water(0.5)),
    "deep water": lambda: specimen(
        {"cohesion": 2, "unit_weight": 10}, analysis={"type": "safety"}, water=water(5000)
    ),
    "wall": lambda: coarse("anchored-wall", 9, degree=1, gap=0.3),
    "refined": lambda: coarse("footing", 3, degree=1, gap=0.08, refine=True),
    "shakedown": lambda: coarse("initial-stress", 3, degree=1),
    "elastic": lambda: specimen(SAND | ELASTIC | {"cohesion": 9}, analysis={"type": "elastic"}),
    "rolling": lambda: fela.Problem(
        analysis={"type": "shakedown"},
        materials={"soil": SAND | ELASTIC},
        regions=[{"material": "soil", "polygon": SQUARE}],
        loads=[{"type": "rolling", "path": TOP, "value": 1, "half_width": 0.5}],
    ),
    "unstable": lambda: specimen({"cohesion": 1}, loads=[pressure(TOP), pressure(TOP, 3, fixed=True)]),
    "never_collapses": lambda: specimen(SAND | {"cohesion": 9}, loads=[pressure(TOP), pressure(RIGHT)]),
    "unsupported": lambda: specimen(SAND, supports=[{"type": "roller", "path": [[0, 0], [0, 1]]}]),
}
STATUSES = "converged", "gap_not_reached", "unstable", "never_collapses", "unsupported", "not_proved"
MODES = "alternating", "ratcheting", "collapse"
# These claim nothing about the ground. The history has a test of its own.
RECORDS = "seconds", "version", "warnings", "files", "history", "seal"


@cache
def solved(name):
    return solve(PROBLEMS[name]())


def saved_record(name, folder):
    solved(name).save(folder, plots=False)
    assert fela.check_result(folder) == []
    return json.loads((folder / "result.json").read_text())


def leaves(tree, path=()):
    if isinstance(tree, dict | list):
        for key, branch in tree.items() if isinstance(tree, dict) else enumerate(tree):
            yield from leaves(branch, (*path, key))
    else:
        yield path, tree


def edited(tree, path, value):
    tree = json.loads(json.dumps(tree))
    reduce(getitem, path[:-1], tree)[path[-1]] = value
    return tree


def rejects(folder, stored):
    """The seal is forged to match, so that only the fields can tell."""
    (folder / "result.json").write_text(json.dumps(record.with_seal(stored)))
    try:
        return bool(fela.check_result(folder))
    except fela.InputError:
        return True


def others(path, value):
    if path[-1] in ("status", "mode"):
        return set(STATUSES if path[-1] == "status" else MODES) - {value}
    if path[0] == "checks":
        return [1e-9]
    if isinstance(value, str):
        return ["other"]
    if isinstance(value, int):
        return [value + 1]
    return [value * (1 - 1e-6), value * (1 + 1e-6), None] if value else [1.0]


@pytest.mark.parametrize("name", PROBLEMS)
def test_every_edited_number_or_status_is_rejected(name, tmp_path):
    stored = saved_record(name, tmp_path)
    assert name not in STATUSES or stored["status"] == name
    edits = [
        (path, other)
        for path, value in leaves(stored)
        if path[0] not in RECORDS
        for other in others(path, value)
    ]
    assert [edit for edit in edits if not rejects(tmp_path, edited(stored, *edit))] == []


def test_no_round_of_the_history_may_claim_more_than_is_proved(tmp_path):
    stored = saved_record("refined", tmp_path)
    assert len(stored["history"]) > 1
    for row in range(len(stored["history"])):
        assert rejects(tmp_path, edited(stored, ("history", row, "lower"), stored["lower"] * 1.001))
        assert rejects(tmp_path, edited(stored, ("history", row, "upper"), stored["upper"] * 0.999))


@pytest.mark.parametrize("name", ["limit", "unstable", "never_collapses"])
def test_a_result_can_t_be_passed_off_as_unsupported(name, tmp_path):
    result = solved(name)
    blank = dict.fromkeys(("lower", "upper", "gap", "value"))
    forged = replace(result, status="unsupported", stopped="unsupported", history=(), elements=0, **blank)
    replace(forged, checks=dict.fromkeys(result.checks, 0.0), proof=replace(result.proof, claims={})).save(
        tmp_path, plots=False
    )
    assert any("stopped = unsupported" in fault for fault in fela.check_result(tmp_path))


def still_true(stored, problem):
    """Whether what a result claims also holds for another problem, as far as solving that one can tell."""
    fresh = solve(problem)
    if stored.lower is None:
        value = stored.value and pytest.approx(stored.value, rel=1e-6)
        return (fresh.status, fresh.value) == (stored.status, value)
    return stored.lower <= fresh.upper and fresh.lower <= stored.upper


@pytest.mark.parametrize("name", ["limit", "deep water", "wall", "elastic", "unstable", "never_collapses"])
def test_every_edited_input_is_rejected_unless_the_claims_still_hold(name, tmp_path):
    """The input's hash is forged to match, so that only the fields can tell."""
    stored, result, rejected = saved_record(name, tmp_path), solved(name), 0
    tables = json.loads(json.dumps(result.problem.tables()))
    for path, value in leaves(tables):
        if isinstance(value, str) or path[0] in ("format", "analysis", "mesh"):
            continue
        for other in [not value] if isinstance(value, bool) else [0.999 * value - 1e-3, 2 * value + 0.1]:
            try:
                problem = fela.Problem(**edited(tables, path, other))
            except fela.InputError:
                continue
            (tmp_path / "problem.toml").write_text(files.as_toml(problem))
            forged = stored | {"input_hash": record.input_hash(replace(result, problem=problem))}
            forged["files"] = stored["files"] | {"problem.toml": store.digest(tmp_path / "problem.toml")}
            if rejects(tmp_path, forged):
                rejected += 1
            else:
                assert still_true(result, problem), (path, other)
                assert rejects(tmp_path, stored)
    assert rejected > 10


@pytest.mark.parametrize("name", ["limit", "deep water", "wall", "shakedown", "elastic", "rolling"])
def test_a_claim_made_bolder_fails_and_leaves_the_others_standing(name):
    result = solved(name)
    claims = result.claims
    for claim, evidence in claims.items():
        # These have no number of their own, or hold with room to spare.
        if claim.sort in (STANDS, RATCHET, RESIDUAL, UNLIMITED):
            continue
        bolder = (
            evidence.value * 0.98 - 1e-6 if claim.sort in (UPPER, KOITER, ERROR) else evidence.value * 1.02
        )
        changed = result.proof.only(claims | {claim: replace(evidence, value=bolder)})
        verdicts = prove_claims(result.problem, changed)
        assert [each for each, verdict in verdicts.items() if not verdict] == [claim]


def test_a_field_of_the_wrong_shape_fails_only_its_own_claim(tmp_path):
    saved_record("limit", tmp_path)
    arrays = dict(np.load(tmp_path / "proof.npz"))
    np.savez(tmp_path / "proof.npz", **arrays | {"upper/velocity": arrays["upper/velocity"][1:]})
    faults = " ".join(fela.check_result(tmp_path))
    assert "The upper field doesn't hold" in faults
    assert "lower field" not in faults


@pytest.mark.parametrize("name", ["bare", "upper 0", "upper 00", "nil", "mine"])
def test_a_claim_that_its_analysis_can_t_make_is_refused_under_its_stored_name(name, tmp_path):
    saved_record("limit", tmp_path)
    arrays = dict(np.load(tmp_path / "proof.npz"))
    np.savez(tmp_path / "proof.npz", **{key.replace("upper", name): each for key, each in arrays.items()})
    fault = f"The {name} field doesn't hold: a limit analysis makes no such claim."
    assert fela.check_result(tmp_path)[0] == fault


def test_a_new_result_can_t_borrow_the_earlier_tolerance(tmp_path):
    assert rejects(tmp_path, saved_record("limit", tmp_path) | {"tolerance": 1e-6})
    assert "a tolerance that fela" in fela.check_result(tmp_path)[0]


def test_the_check_says_which_tolerance_it_used(tmp_path):
    saved_record("limit", tmp_path / "new")
    old = shutil.copytree(FORMAT_1 / "limit", tmp_path / "old")
    assert "a tolerance of 1e-11." in command("check", tmp_path / "new").stdout
    assert "a tolerance of 1e-06, that of the release" in command("check", old).stdout


def test_an_earlier_result_s_doubt_is_applied_and_can_t_be_dropped(tmp_path):
    folder = shutil.copytree(FORMAT_1 / "doubted", tmp_path / "doubted")
    result = fela.load_result(folder)
    assert fela.check_result(folder) == []
    arrays = dict(np.load(folder / "proof.npz"))
    assert result.lower < arrays["lower/value"] - arrays.pop("lower/doubt")
    np.savez(folder / "proof.npz", **arrays)
    assert any("its doubt can't be worked out again" in fault for fault in fela.check_result(folder))
