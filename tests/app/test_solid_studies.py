"""Stages, codes, searches and sweeps of a solid, on a block that crushes at twice its cohesion."""

import pytest
from mesh_samples import write

import fela
from fela.base.errors import InputError

SQUARE = [[0, 0], [1, 0], [1, 1], [0, 1]]
PLATEN = {"name": "Q", "type": "footing", "between": [0, 1], "force": [0, -1, 0], "roughness": 0}
TETRAHEDRON = """*Node
1, 0, 0, 0
2, 1, 0, 0
3, 0, 1, 0
4, 0, 0, 1
*Element, type=C3D4, elset=clay
1, 1, 2, 3, 4
"""


def block(**tables):
    given = {
        "parameters": {"W": 1},
        "analysis": {"refine": False, "degree": 1},
        "mesh": {"size": 2},
        "solid": {"width": "=W", "ends": ["roller", "free"]},
        "materials": {"clay": {"cohesion": 1}},
        "regions": [{"material": "clay", "polygon": SQUARE}],
        "supports": [{"type": "roller", "path": [[1, 0], [0, 0], [0, 1]]}],
        "loads": [PLATEN],
    }
    return fela.Problem(**given | tables)


def test_each_stage_gets_its_verdict_which_checks(tmp_path):
    half = {"name": "half", "plan": [[0, 0.5], [1, 0.5], [1, 1], [0, 1]], "bottom": 0, "top": 1}
    problem = block(
        regions=[{"material": "clay", "polygon": SQUARE}, half],
        stages=[{}, {"remove": ["half"], "set": {"loads.Q.across": [0, 0.5]}}],
        design={"code": "ec7-da3"},
    )
    result = fela.solve(problem, parallel=False)
    assert [row.verdict for row in result.situations] == ["falls", "falls"]
    for row, area in zip(result.situations, (1, 0.5), strict=True):
        assert (row.lower, row.upper) == pytest.approx([2 * area / 1.4 / 1.5] * 2, rel=1e-3)
    result.save(tmp_path / "out", plots=False)
    assert fela.check_result(tmp_path / "out") == []
    assert fela.load_result(tmp_path / "out").problem.tables() == problem.tables()


def test_a_search_finds_the_width_and_checks(tmp_path):
    found = fela.design(block(), {"parameters.W": (0.47, 0.51)}, tmp_path, tolerance=0.1, jobs=1, plots=False)
    assert 0.9 * found.stands < found.falls < 0.5 <= found.stands
    assert fela.check_result(tmp_path) == []


def test_a_sweep_follows_the_width(tmp_path, solved):
    study = fela.sweep(block(), {"solid.width": [1, 2]}, tmp_path, plots=False)
    assert [row["value"] for row in study.rows] == pytest.approx([2, 4], rel=1e-3)


def test_an_interaction_diagram_has_each_load_s_own_limit(tmp_path, solved):
    loads = [
        {"type": "pressure", "between": [0, 1], "value": 1},
        {"type": "pressure", "path": [[1, 0], [1, 1]], "value": 2},
    ]
    problem = block(materials={"clay": {"cohesion": 1, "young": 1, "poisson": 0.3}}, loads=loads)
    first, second = fela.interaction(problem, tmp_path, points=2, plots=False).rows
    assert (first["shakedown_1"], second["collapse_lower_2"]) == pytest.approx((2, 1), rel=1e-3)


@pytest.mark.parametrize("key", ["solid", "mesh.file"])
def test_a_study_of_sections_refuses_a_solid(tmp_path, key):
    problem = block(random=[{"key": "materials.clay.cohesion", "cov": 0.1}])
    if key == "mesh.file":
        meshed = {"solid": None, "regions.0.polygon": None, key: write(tmp_path, "one.inp", TETRAHEDRON)}
        problem = problem.changed(meshed)
    for study, options in (fela.envelope, {"kind": "vh"}), (fela.reliability, {}):
        with pytest.raises(InputError, match=f"{key}: .* needs a plane section"):
            study(problem, tmp_path / study.__name__, **options)
