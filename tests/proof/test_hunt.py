"""A slice of the hunt for false bounds, and that the hunt can tell one when it meets it."""

from itertools import combinations

import pytest

import fela
from benchmarks.hunt.campaign import SEEDS
from benchmarks.hunt.features import FEATURES, drawn, plan
from benchmarks.hunt.rewritings import REWRITINGS, rewritten
from benchmarks.hunt.solvers import Answer, Solvers
from benchmarks.hunt.trials import FALSE, REJECTED, TRACEBACK, UNEVEN, faults, trial


@pytest.fixture(scope="module")
def solvers():
    with Solvers(cap=60) as found:
        yield found


@pytest.mark.parametrize("seed", SEEDS[:16])
def test_a_seeded_problem_and_its_twin_agree(seed, solvers):
    found = trial(seed, solvers)
    assert not found.faults, str(found)
    assert not {"refused", "capped"} & {answer.status for answer in found.answers}, found


def test_the_campaign_is_long_enough_for_every_pair_to_meet():
    assert len(plan()) <= len(SEEDS)
    met = {frozenset(pair) for chosen in plan() for pair in combinations(chosen, 2)}
    free = [each for each in FEATURES if not (each.needs or each.group)]
    assert all(frozenset(pair) in met for pair in combinations(free, 2) if pair[0].goes_with(pair[1]))
    assert set().union(*met) == set(FEATURES)


def test_every_word_in_a_feature_s_rules_names_a_feature_or_a_group():
    rules = " ".join(f"{each.needs} {each.bars} {each.likes}" for each in FEATURES)
    assert set(rules.replace("|", " ").split()) <= set().union(*(each.words for each in FEATURES))


def test_every_rewriting_is_used_and_gives_another_valid_problem():
    used = set()
    for seed in SEEDS[:400]:
        twin, names = rewritten(tables := drawn(seed), seed)
        assert fela.Problem(**twin) != fela.Problem(**tables), seed
        used.update(names)
    assert used == {each.name for each in REWRITINGS}


@pytest.mark.parametrize(
    ("twin", "kinds"),
    [
        (Answer("gap_not_reached", 1.9, 3.0), []),
        (Answer("capped"), []),
        (Answer("gap_not_reached", 2.001, None), [FALSE]),
        (Answer("gap_not_reached", None, 0.999), [FALSE]),
        (Answer("unstable"), [FALSE]),
        (Answer("never_collapses"), [FALSE]),
        (Answer("error", words=["the lower bound 3 exceeds the upper bound 2"]), [FALSE]),
        (Answer("traceback", words=["IndexError"]), [TRACEBACK]),
        (Answer("not_proved", words=["It was left out, because the checker found a fault"]), [REJECTED]),
        (Answer("refused", words=["regions: they overlap"]), [UNEVEN]),
    ],
)
def test_each_kind_of_fault_is_told_in_either_twin(twin, kinds):
    answer = Answer("converged", 1.0, 2.0)
    assert [kind for kind, _ in faults(answer, twin)] == [kind for kind, _ in faults(twin, answer)] == kinds


def test_a_problem_that_runs_out_of_time_is_said_to():
    with Solvers(cap=0.2) as hurried:
        endless = drawn(0) | {"analysis": {"type": "safety", "gap": 1e-6}}
        assert hurried.solve(endless).status == "capped"
