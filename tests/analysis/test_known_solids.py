"""Solids from mesh files, whose collapse loads are known."""

import pytest

import fela
from benchmarks.solid_meshes import sphere_eighth, turned_block, twisted_prism

QUICK = {"analysis.refine": False, "analysis.degree": 1}


@pytest.mark.parametrize("middle", [0, 0.5, 1])
def test_a_turned_block_fails_whatever_its_middle_stress(tmp_path, middle):
    known = turned_block(tmp_path, middle)
    result = fela.solve(known.problem.changed(QUICK))
    assert result.lower <= known.least <= result.upper
    assert result.upper == pytest.approx(result.lower, rel=2e-3)


def test_a_twisted_prism_carries_the_sand_heap(tmp_path):
    known = twisted_prism(tmp_path)
    result = fela.solve(known.problem.changed(QUICK))
    assert 0.998 * known.least < result.lower <= known.least <= result.upper


def test_a_hollow_sphere_is_bracketed_and_stored(tmp_path):
    known = sphere_eighth(tmp_path, segments=3)
    result = fela.solve(known.problem.changed({"analysis.refine": False}))
    assert 0.7 * known.least < result.lower <= result.upper
    assert known.least <= result.upper < known.most
    result.save(tmp_path / "result", plots=False)
    assert (tmp_path / "result" / "input.msh").read_text() == known.problem.mesh.file.read_text()
    assert fela.load_result(tmp_path / "result").lower == result.lower
