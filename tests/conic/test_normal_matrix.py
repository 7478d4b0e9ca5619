"""The compiled factorisation, against dense algebra."""

import numpy as np
import pytest
from scipy.sparse import block_diag, csr_array, random_array, vstack

from fela import FelaError
from fela.conic import kernels
from fela.conic.solvers import ordering
from fela.conic.solvers.normal import NormalMatrix


def factored(matrix, per_point, seed=0, runs=(0, 1)):
    """Its factors with random blocks, and the dense matrix that they stand for."""
    shape = matrix.shape[1] // per_point, per_point, per_point
    blocks = np.triu(np.random.default_rng(seed).normal(size=shape)) / 4 + np.eye(per_point)
    normal, scaled = NormalMatrix(csr_array(matrix), per_point, runs), (matrix @ block_diag(blocks)).toarray()
    normal.factor(blocks)
    return normal, scaled @ scaled.T


@pytest.mark.parametrize("seed", range(40))
def test_it_solves_any_pattern(seed):
    """Some have empty rows and points, dependent rows, a dense row, or several parts."""
    random = np.random.default_rng(seed)
    rows, points, per_point = random.integers(1, 150), random.integers(1, 120), random.integers(1, 8)
    matrix = random_array((rows, points * per_point), density=10 ** random.uniform(-2.7, -1), rng=random)
    if seed % 3 == 0:
        matrix = vstack([matrix, matrix.tocsr()[:3], np.ones((1, matrix.shape[1]))])
    normal, dense = factored(matrix, per_point, seed, (points // 5, 4) if seed % 2 else (0, 1))
    right = dense @ random.normal(size=len(dense))
    assert dense @ normal.backward(normal.forward(right)) == pytest.approx(right, abs=1e-8)


def test_the_two_halves_are_transposes():
    normal, _ = factored(random_array((60, 300), density=0.05, rng=1), 3)
    first, second = np.random.default_rng(2).normal(size=(2, 60))
    assert normal.forward(first) @ second == pytest.approx(first @ normal.backward(second))


def test_an_ordering_that_runs_out_of_room_starts_again(monkeypatch):
    monkeypatch.setattr(ordering, "_ROOM", 1)
    normal, dense = factored(random_array((200, 400), density=0.02, rng=3), 1)
    assert dense @ normal.backward(normal.forward(dense[0])) == pytest.approx(dense[0], abs=1e-9)


def test_blocks_that_are_not_numbers_fail():
    normal, _ = factored(random_array((5, 9), density=0.5, rng=4), 3)
    with pytest.raises(ArithmeticError):
        normal.factor(np.full((3, 3, 3), np.nan))


def test_a_failure_to_compile_is_named(monkeypatch, tmp_path):
    (tmp_path / "broken.c").write_text("not C")
    monkeypatch.setattr(kernels, "_FOLDER", tmp_path)
    with pytest.raises(FelaError, match="couldn't be compiled"):
        kernels.library.__wrapped__()


def test_where_nothing_can_be_kept_it_still_compiles(monkeypatch, tmp_path):
    (tmp_path / "one.c").write_text("long long one(void) { return 1; }")
    (tmp_path / "__pycache__").write_text("")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "one.c"))
    monkeypatch.setattr(kernels, "_FOLDER", tmp_path)
    assert kernels.library.__wrapped__().one() == 1
