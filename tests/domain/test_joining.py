"""Joining near points never moves a load or the water, and voids are dry however they are drawn."""

import numpy as np
import pytest
from problems import body_of, box, encloses, layout_of, pressure, solve, specimen, water

import fela
from fela.problem.readers import as_msh
from fela.problem.readers.source import Source


def ground(*polygons, supports, **tables):
    return fela.Problem(
        **{
            "analysis": {"refine": False, "degree": 1},
            "materials": {"soil": {"cohesion": 50, "unit_weight": 20}},
            "regions": [{"material": "soil", "polygon": polygon} for polygon in polygons],
            "supports": [{"type": kind, "path": path} for kind, path in supports],
            "loads": [pressure([[0, 0], [1, 0]])],
            "mesh": {"size": 2},
        }
        | tables
    )


def resultant(body, loading):
    return body.mesh.lengths @ loading.traction.mean(axis=1)


@pytest.mark.parametrize("miss", [-2e-3, 2e-3])
def test_a_load_that_ends_just_off_a_vertex_keeps_its_length(miss):
    outline = [[0, -5], [100, -5], [100, 0], [0.1, 0], [0, 0]]
    problem = ground(
        outline,
        supports=[("fixed", [[0, 0], [0, -5], [100, -5]])],
        loads=[pressure([[0, 0], [0.1 + miss, 0]])],
        mesh={"size": 10},
    )
    body = body_of(problem)
    assert resultant(body, body.multiplied) == pytest.approx([0, -0.1 - miss], abs=1e-12)
    assert any("A load is never moved" in warning for warning in layout_of(problem).warnings)


def test_joined_ground_is_reported_with_its_place():
    halves = box(0, 0, 1, 0.5), [[0, 0.5], [0.3, 0.50001], [1, 0.5], [1, 1], [0, 1]]
    result = solve(
        specimen({"cohesion": 1}, regions=[{"material": "soil", "polygon": each} for each in halves])
    )
    assert encloses(result, 2, 1e-4)
    assert any("up to 1e-05 were joined to it, the furthest at (0.3, 0.5" in each for each in result.warnings)


@pytest.mark.parametrize("level", [1 - 1e-5, 1 + 1e-5])
def test_a_table_that_just_misses_the_surface_keeps_its_level(level):
    body = body_of(specimen({"cohesion": 10, "friction_angle": 30}, water=water(level)))
    assert body.fixed.pore.max() == pytest.approx(10 * level, rel=1e-12)


def test_a_table_typed_along_a_face_to_four_figures_leaves_no_sliver():
    outline = [[0, -2], [20, -2], [20, 5], [12, 5], [5, 0], [0, 0]]
    problem = ground(
        outline,
        supports=[("fixed", [[0, 0], [0, -2], [20, -2], [20, 5]])],
        analysis={"type": "safety", "refine": False, "degree": 1, "gap": 0.1},
        materials={"soil": {"cohesion": 10, "friction_angle": 25, "unit_weight": 20}},
        water={"table": [[0, 0], [5, 0], [8, 2.143], [20, 3]], "unit_weight": 10},
        loads=[],
    )
    exact = problem.changed({"water.table.2": [8, 15 / 7]})
    rounded, typed = solve(problem), solve(exact)
    assert rounded.elements <= 1.2 * typed.elements
    assert max(rounded.lower, typed.lower) <= min(rounded.upper, typed.upper)


BASE = ("fixed", [[0, -6], [6, -6], [6, 0]])
NOTCHED = [[0, -6], [6, -6], [6, 0], [0, 0], [0, -2], [1, -2], [1, -3], [0, -3]]


def beside_the_notch(kind):
    return [BASE, (kind, [[0, 0], [0, -2]]), (kind, [[0, -3], [0, -6]])]


def push_on_void(problem):
    """The water's largest pressure on any side that is well under the surface."""
    body, layout = body_of(problem), layout_of(problem)
    deep = body.mesh.ends[..., 1].max(axis=1) + layout.origin[1] < -1
    return np.abs(body.fixed.traction[deep]).max(), " ".join(layout.warnings)


def test_a_cavity_across_two_groups_of_a_mesh_is_dry(tmp_path):
    x, y = np.meshgrid(np.arange(7.0), np.arange(-6.0, 1))
    corner = np.setdiff1d((7 * np.arange(6)[:, None] + np.arange(6)).ravel(), [16, 23])
    triangles = np.vstack([corner[:, None] + [0, 1, 8], corner[:, None] + [0, 8, 7]])
    upper = triangles[:, 0] >= 21
    groups = {"upper": np.flatnonzero(upper), "lower": np.flatnonzero(~upper)}
    (tmp_path / "two.msh").write_text(
        as_msh(Source(np.column_stack([x.ravel(), y.ravel()]), triangles, groups))
    )
    problem = ground(
        supports=[("fixed", [[0, 0], *BASE[1]])],
        regions=[{"material": "soil", "group": name} for name in groups],
        mesh={"file": str(tmp_path / "two.msh")},
        water=water(1),
    )
    assert push_on_void(problem)[0] == 0


def test_a_notch_in_a_line_of_symmetry_is_dry():
    push, warnings = push_on_void(ground(NOTCHED, supports=beside_the_notch("roller"), water=water(1)))
    assert push == 0
    assert "(0.5, -2.5) is closed by its mirror image" in warnings


def test_a_notch_between_fixed_supports_is_flooded_and_says_so():
    push, warnings = push_on_void(ground(NOTCHED, supports=beside_the_notch("fixed"), water=water(1)))
    assert push == pytest.approx(40)
    assert "(0.5, -2.5) has water in it" in warnings


def test_half_a_trench_is_open_to_the_water():
    trench = [[0, -6], [6, -6], [6, 0], [1, 0], [1, -3], [0, -3]]
    supports = [("fixed", [[0, -6], [6, -6]]), ("roller", [[0, -3], [0, -6]]), ("roller", [[6, -6], [6, 0]])]
    problem = ground(trench, supports=supports, water=water(1), loads=[pressure([[1, 0], [2, 0]])])
    assert push_on_void(problem) == (pytest.approx(40), "")


def test_a_quarter_of_a_cavity_between_two_lines_of_symmetry_is_dry():
    quarter = [[1, -6], [6, -6], [6, 0], [0, 0], [0, -5], [1, -5]]
    supports = [("roller", [[0, 0], [0, -5]]), ("roller", [[1, -6], [6, -6]]), ("fixed", [[6, -6], [6, 0]])]
    assert push_on_void(ground(quarter, supports=supports, water=water(1)))[0] == 0
