"""Drawn solids, from their keys to their bounds."""

import numpy as np
import pytest

import fela

QUICK = {"refine": False, "degree": 1}


def column(soil, kind="limit", load=1, width=0.7):
    """A quarter of a free-standing column on a smooth base."""
    return fela.Problem(
        analysis=QUICK | {"type": kind, "gap": 0.002},
        mesh={"size": 2},
        solid={"width": width, "ends": ["roller", "free"]},
        materials={"soil": soil},
        regions=[{"material": "soil", "polygon": [[0, 0], [1, 0], [1, 2], [0, 2]]}],
        supports=[{"type": "roller", "path": [[1, 0], [0, 0], [0, 2]]}],
        loads=[{"type": "pressure", "path": [[0, 2], [1, 2]], "value": load}],
    )


@pytest.mark.parametrize(
    ("problem", "exact"),
    [
        (column({"model": "tresca", "cohesion": 1}), 2),
        (column({"model": "von-mises", "yield_stress": 1.5}), 1.5),
        (column({"cohesion": 1, "friction_angle": 30}), 2 * np.sqrt(3)),
        (column({"cohesion": 1, "friction_angle": 30}, load=-1), 2 / np.sqrt(3)),
        (column({"cohesion": 1, "friction_angle": 30, "tension_cutoff": 0.4}, load=-1), 0.4),
        # Its free faces leave the stress no room.
        pytest.param(
            column({"cohesion": 1, "friction_angle": 30, "tension_cutoff": 0}),
            2 * np.sqrt(3),
            marks=pytest.mark.xfail(strict=True, reason="a semidefinite cone is pinned only at its apex"),
        ),
        # With tan φ = 2 / √3 and c = 2, halving both leaves the third column.
        (column({"cohesion": 2, "friction_angle": 49.106605351}, "safety", 2 * np.sqrt(3)), 2),
    ],
)
def test_a_column_carries_its_unconfined_strength(problem, exact):
    result = fela.solve(problem, parallel=False)
    assert 0.997 * exact < result.lower <= exact <= result.upper < 1.003 * exact


def test_refining_a_cut_between_rollers_closes_in_on_its_plane_value():
    problem = fela.Problem(
        analysis={"multiply": "gravity", "gap": 0.001, "max_elements": 400, "degree": 1},
        solid={"width": 1, "ends": "roller"},
        materials={"soil": {"cohesion": 1, "unit_weight": 1}},
        section={
            "surface": [[-1, 0], [0, 0], [0, 1], [2, 1]],
            "bottom": -1,
            "layers": [{"material": "soil"}],
        },
    )
    result = fela.solve(problem, parallel=False)
    assert 3.3 < result.lower < 3.7765 < result.upper < 4.2
    assert result.lower > result.history[0].lower


def test_a_crest_with_no_tension_has_both_bounds_from_the_first_solver():
    problem = fela.Problem(
        analysis={"multiply": "gravity", "refine": False},
        solid={"width": 7.5, "ends": ["roller", "fixed"]},
        materials={"soil": {"cohesion": 20, "friction_angle": 20, "unit_weight": 20, "tension_cutoff": 0}},
        section={
            "surface": [[-6, 0], [0, 0], [10, 10], [20, 10]],
            "bottom": -4,
            "layers": [{"material": "soil"}],
        },
    )
    result = fela.solve(problem, parallel=False)
    assert 1 < result.lower < result.upper
    assert not any("failed" in each for each in result.warnings)


def test_a_shear_that_reaches_a_square_edge_is_carried():
    shear = {"type": "traction", "path": [[0, 2], [1, 2]], "value": [1, 0, 0]}
    changes = {"loads": [shear], "supports.0": {"type": "fixed", "path": [[0, 0], [1, 0]]}}
    result = fela.solve(column({"cohesion": 1}).changed(changes), parallel=False)
    # A plastic hinge at the base takes 2 c b² / 4 = 0.5 of moment, over a height of 2.
    assert 0.15 < result.lower < result.upper < 0.4
