"""Seeded properties on random ground."""

from dataclasses import replace

import numpy as np
import pytest
from problems import body_of, solve

import fela
from benchmarks.random_problems import random_problem
from benchmarks.robustness import compared
from fela.domain.geometry.layout import lay_out
from fela.problem.readers import as_msh
from fela.problem.readers.source import Source


def transformed(problem, folder, mirror=1, shift=(0, 0), length=1, stress=1):
    """The same problem on the same mesh, moved, mirrored or in other units."""

    def place(points):
        return (np.array(points) * [mirror * length, length] + shift).tolist()

    mesh, tables = body_of(problem).mesh, problem.tables()
    source = Source(mesh.nodes + lay_out(problem).origin, mesh.triangles[:, ::mirror])
    areas = {str(index + 1): np.flatnonzero(mesh.region == index) for index in range(len(problem.regions))}
    path = folder / "moved.msh"
    path.write_text(as_msh(replace(source, nodes=np.array(place(source.nodes)), areas=areas)))
    tables["mesh"] = {"file": str(path)}
    tables["regions"] = [
        {"material": region.material, "group": str(index + 1)} for index, region in enumerate(problem.regions)
    ]
    for material in tables["materials"].values():
        material["cohesion"] = material.get("cohesion", 0) * stress
        material["unit_weight"] *= stress / length
    for entry in (*tables["supports"], *tables["loads"]):
        entry["path"] = place(entry["path"])
        if "force" in entry:
            entry["force"] = (np.array(entry["force"]) * [mirror, 1] * stress * length).tolist()
        if "value" in entry:
            entry["value"] *= stress
    return fela.Problem(**tables)


@pytest.mark.parametrize("seed", range(8))
def test_bounds_are_ordered_and_ignore_position_handedness_and_units(seed, tmp_path):
    problem = random_problem(seed, triangles=25, degree=1 + seed % 2)
    plain = solve(problem)
    assert 0 < plain.lower <= plain.upper
    for change in ({"shift": (512_345.0, 4_187_654.0)}, {"mirror": -1}, {"length": 1000, "stress": 1000}):
        moved = solve(transformed(problem, tmp_path, **change))
        assert moved.elements == plain.elements
        assert (moved.lower, moved.upper) == pytest.approx((plain.lower, plain.upper), rel=2e-5)


@pytest.mark.parametrize("seed", range(100, 110))
def test_cone_needs_no_fallback_and_never_contradicts_clarabel(seed):
    fell_back, contradicted, _ = compared(seed, triangles=20)
    assert not fell_back
    assert not contradicted
