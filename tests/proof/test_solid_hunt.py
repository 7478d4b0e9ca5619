"""A slice of the hunt among solids, and that its totals tell twins that differ."""

from dataclasses import replace

import pytest

from benchmarks.hunt.solids.campaign import unlike
from benchmarks.hunt.solids.twins import TWINS, drawn
from benchmarks.hunt.solvers import Answer
from benchmarks.hunt.trials import contradict


@pytest.mark.parametrize("seed", range(len(TWINS)))
def test_each_kind_of_twin_passes_the_audit_with_the_same_totals(seed, tmp_path):
    assert not list(unlike(drawn(seed, tmp_path)[1]))


def test_a_twin_whose_load_is_not_mirrored_is_told(tmp_path):
    pair = drawn(1, tmp_path)[1]
    load = {"type": "traction", "between": [1, 2], "value": [1, -5, 0]}
    one, other = pair.one | {"loads": [load]}, pair.other | {"loads": [load | {"between": [-2, -1]}]}
    assert any("traction" in each for each in unlike(replace(pair, one=one, other=other)))


def test_an_ordered_twin_may_only_be_the_stronger():
    weak, strong = Answer("converged", 1.0, 2.0), Answer("converged", 3.0, 4.0)
    assert not contradict(weak, strong, ordered=True)
    assert contradict(strong, weak, ordered=True)
