"""Water and material keys that change nothing are named."""

import pytest
from problems import box, layout_of, solve

import fela
from fela.analysis.warnings.idle import idle_on

SAND = {"friction_angle": 30, "cohesion": 5}
LEVEL = [[0, 1], [4, 1]]


def block(changes):
    """Soil on a bed, with a crust that no region is made of."""
    return fela.Problem(
        analysis={"type": "safety", "refine": False},
        mesh={"size": 2},
        materials={"soil": SAND | {"unit_weight": 18}, "bed": SAND, "crust": SAND},
        regions=[
            {"material": "soil", "polygon": box(0, 0, 4, 2)},
            {"material": "bed", "polygon": box(0, -1, 4, 0)},
        ],
        supports=[{"type": "fixed", "path": [[0, -1], [4, -1]]}],
        water={"unit_weight": 10, "table": LEVEL},
    ).changed(changes)


def warnings(changes):
    problem = block(changes)
    return list(idle_on(problem, layout_of(problem)))


def heads(*materials, line=LEVEL):
    return {"water.heads": [{"line": line, "materials": materials}]}


DRY, CLAY = {"materials.soil.dry": "crust"}, {"materials.bed.friction_angle": 0}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        *(
            (DRY | {f"materials.crust.{key}": 0.3}, f"materials.crust.{key} has no effect")
            for key in ("ru", "unit_weight", "saturated_weight", "permeability", "b_bar")
        ),
        (DRY | {"materials.crust.cohesion_datum": 1}, "crust.cohesion_datum has no effect"),
        ({"materials.soil.dry": "bed", "materials.bed.ru": 0.3}, "bed.ru, in the dry part of 'soil',"),
        (DRY | heads("crust"), "'crust' in water.heads.0.materials has no effect"),
        (heads("bed", "CRUST"), "'CRUST' in water.heads.0.materials has no effect"),
        (heads("soil", line=[[0, -0.5], [4, -0.5]]), "water.heads.0.line is under all its ground"),
        ({"water.heads": [{"line": LEVEL, "along": [[0, -9], [4, -9]]}]}, "along lies on no ground"),
        (
            {"water.heads": [{"line": LEVEL, "along": LEVEL}, {"line": LEVEL, "materials": ["soil", "bed"]}]},
            "every material has a head line of its own",
        ),
        (CLAY | heads("bed"), "water.heads.0 has no effect"),
        (CLAY | {"materials.bed.ru": 0.3}, "bed.ru has no effect"),
        (
            heads("bed") | {"water.table": None, "materials.soil.saturated_weight": 20},
            "soil.saturated_weight",
        ),
        ({"water.drawdown_from": [[0, 2], [4, 2]]}, "no ground has a b_bar"),
        ({"water.table": [[0, -3], [4, -3]]}, "water.table is under all its ground"),
        (
            {"materials.soil.cohesion_gradient": 1, "materials.soil.cohesion_datum": 0},
            "above the cohesion_datum",
        ),
    ],
)
def test_an_idle_key_is_named(changes, words):
    (warning,) = warnings(changes)
    assert words in warning


@pytest.mark.parametrize(
    "changes",
    [
        DRY | {"materials.soil.ru": 0.3},
        {"materials.soil.dry": "bed", "materials.bed.unit_weight": 18, "materials.bed.saturated_weight": 20},
        heads("bed"),
        CLAY | heads("bed") | {"joints": [{"path": [[2, -1], [2, 0]]}]},
        {"water.drawdown_from": [[0, 2], [4, 2]], "materials.soil.b_bar": 1},
        {"materials.crust.ru": 0.3},
    ],
)
def test_keys_that_act_are_not(changes):
    assert not warnings(changes)


def test_the_result_carries_them():
    found = solve(block(DRY | {"materials.crust.ru": 0.3, "water.table": [[0, -3], [4, -3]]})).warnings
    assert "crust.ru has no effect" in found[0] and "water.table is under" in found[1]
