"""Solids from mesh files, whose collapse loads are known."""

from functools import partial

import pytest

import fela
from benchmarks.solid_meshes import sphere_eighth, turned_block, twisted_prism

QUICK = {"analysis.refine": False}


@pytest.mark.parametrize("make", [*(partial(turned_block, middle=it) for it in (0, 0.5, 1)), twisted_prism])
def test_uniform_stresses_are_found_exactly(tmp_path, make):
    known = make(tmp_path)
    result = fela.solve(known.problem.changed(QUICK | {"analysis.degree": 1}))
    assert result.lower <= known.least <= result.upper
    assert (result.lower, result.upper) == pytest.approx((known.least, known.most), rel=2e-3)


def test_a_hollow_sphere_is_bracketed_and_stored(tmp_path):
    known = sphere_eighth(tmp_path, angle=20, segments=3, layers=1)
    result = fela.solve(known.problem.changed(QUICK))
    assert 0.9 * known.least < result.lower <= known.most
    assert known.least <= result.upper < 1.1 * known.most
    result.save(tmp_path / "result", plots=False)
    assert (tmp_path / "result" / "input.msh").read_text() == known.problem.mesh.file.read_text()
    assert fela.load_result(tmp_path / "result").lower == result.lower
