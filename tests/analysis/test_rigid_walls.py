"""Rigid blocks, the weight of walls, the roughness of rigid regions and bond by material, against statics."""

import json
from dataclasses import replace
from math import radians, tan

import numpy as np
import pytest

import fela
from fela.domain.body.build import build
from fela.proof.check.audit import audit
from fela.proof.check.bounds import carries
from fela.proof.claims import LOWER
from fela.results.report.blocks import block_table
from fela.results.text.descriptions import describe_member
from tests.problems import box, encloses, solve

CONCRETE = {"model": "rigid", "unit_weight": 20.0}
ROCK = {"model": "rigid"}


def solved(tables, **analysis):
    analysis = {"refine": False} | tables.get("analysis", {}) | analysis
    return solve(fela.Problem(**{"mesh": {"size": 1.0}} | tables | {"analysis": analysis}))


def block_on(ground, width, height, roughness=1.0, **tables):
    """A block on level ground, pushed along +x by a unit traction on its top."""
    block = {"name": "wall", "material": "concrete", "polygon": box(0, 0, width, height)}
    return {
        "materials": {"ground": ground, "concrete": CONCRETE},
        "section": {"surface": [[-4, 0], [6, 0]], "bottom": -3, "layers": [{"material": "ground"}]},
        "regions": [block | {"roughness": roughness}],
        "loads": [{"type": "traction", "path": [[0, height], [width, height]], "value": [1, 0]}],
    } | tables


def on_a_joint(width, height):
    return block_on(ROCK, width, height, joints=[{"path": [[0, 0], [width, 0]], "friction_angle": 20}])


def faults_with(result, **changes):
    """What the audit says of the body of a result, once some of it is changed."""
    body = build(result.problem, result.layout, result.claims[LOWER].mesh)
    return audit(result.problem, result.layout, replace(body, **{k: v(body) for k, v in changes.items()}))


@pytest.fixture(scope="module")
def squat():
    return solved(on_a_joint(2, 1))


def test_a_squat_block_slides_and_its_base_balances_its_weight_and_load(squat):
    (block,) = squat.blocks
    base, push = block.base, 2 * block.base.at
    assert (block.name, block.mode, block.held) == ("wall", "slides", False)
    assert base.at == pytest.approx(20 * tan(radians(20)), rel=1e-3)
    assert (base.vertical, base.horizontal, base.width) == pytest.approx((40, push, 2))
    assert (base.eccentricity, *base.point) == pytest.approx((push / 40, 1 + push / 40, 0))
    assert "Block 'wall' slides. At collapse, with a multiplier of 7.2" in str(squat)
    assert "<td>slides</td><td>40</td>" in "".join(block_table(squat))


def test_a_tall_block_tips_about_its_toe():
    (block,) = solved(on_a_joint(1, 4)).blocks
    assert block.mode == "tips"
    assert 1 / 3 < block.base.eccentricity == pytest.approx(4 * block.base.at / 80)


def test_a_heavy_block_sinks_into_soft_clay():
    (block,) = solved(block_on({"cohesion": 10.0}, 2, 1, loads=[]), type="safety").blocks
    assert block.mode == "sinks"
    assert (block.base.vertical, block.base.horizontal, block.base.eccentricity) == pytest.approx(
        (40, 0, 0), abs=1e-5
    )


def test_a_block_moves_with_a_deep_slip_or_stays_clear_of_it():
    tables = {
        "materials": {"clay": {"cohesion": 20.0, "unit_weight": 20.0}, "concrete": CONCRETE},
        "section": {
            "surface": [[-10, 0], [0, 0], [8, 4], [40, 4]],
            "bottom": -4,
            "layers": [{"material": "clay"}],
        },
        "regions": [{"material": "concrete", "polygon": box(x, 4, x + 1, 4.5)} for x in (8.5, 36)],
        "mesh": {"size": 2.5},
    }
    blocks = solved(tables, multiply="gravity").blocks
    assert [(each.name, each.mode) for each in blocks] == [("regions.0", "carried"), ("regions.1", "still")]


def test_a_base_takes_in_its_key_and_a_joint_parts_two_blocks():
    keyed = [[0, 0], [0.5, 0], [0.5, -0.5], [1, -0.5], [1, 0], [2, 0], [2, 1], [0, 1]]
    tables = block_on({"cohesion": 10.0}, 2, 1, joints=[{"path": [[0, 0.5], [2, 0.5]], "friction_angle": 10}])
    tables["regions"][0]["polygon"] = keyed
    lower, upper = solved(tables).blocks
    assert [(each.name, each.mode) for each in (lower, upper)] == [
        ("wall (1)", "still"),
        ("wall (2)", "slides"),
    ]
    assert (lower.base.vertical, upper.base.vertical) == pytest.approx((45, 20))
    assert lower.base.horizontal == pytest.approx(2 * lower.base.at)


@pytest.mark.parametrize(("moment", "mode"), [(None, "slides"), (2.0, "bends")])
def test_a_stem_on_a_slab_is_a_block_too(moment, mode):
    stem = {"name": "stem", "path": [[0.5, 0], [0.5, 1]], "weight": 10.0, "plastic_moment": moment}
    slab = {"name": "slab", "path": [[0, 0], [2, 0]], "weight": 15.0, "roughness": 0.1, "fixed_to": "stem"}
    push = {"type": "point", "wall": "stem", "height": 1.0, "force": [1, 0]}
    (block,) = solved(block_on({"cohesion": 50.0}, 1, 1, regions=[], walls=[stem, slab], loads=[push])).blocks
    base = block.base
    assert (block.name, block.mode) == ("stem", mode)
    assert base.at == pytest.approx(moment or 0.1 * 50 * 2, rel=1e-3)
    assert (base.vertical, base.horizontal, base.width) == pytest.approx((40, base.at, 2))
    assert base.eccentricity == pytest.approx((base.at - 10 * 0.5) / 40)


def test_the_check_proves_the_blocks(squat, tmp_path):
    squat.save(tmp_path, plots=False)
    assert fela.check_result(tmp_path) == []
    record = json.loads((tmp_path / "result.json").read_text())
    record["blocks"][0]["base"]["eccentricity"] /= 2
    (tmp_path / "result.json").write_text(json.dumps(record))
    assert "The blocks in result.json aren't those of the stored fields." in fela.check_result(tmp_path)


def cantilever(path, **tables):
    """A wall of weight 3 and moment 12, which is held in rock for its first unit of length."""
    return {
        "materials": {"rock": CONCRETE},
        "section": {"surface": [[-2, 0], [0, 0]], "bottom": -2, "layers": [{"material": "rock"}]},
        "walls": [{"path": path, "plastic_moment": 12.0, "weight": 3.0, "separation": False}],
    } | tables


def test_a_slab_breaks_under_its_own_factored_weight():
    tables = cantilever([[-1, -1], [2, -1]], partial_factors={"unit_weight": 1.25, "gravity": 1.6})
    del tables["section"]
    tables["regions"] = [{"material": "rock", "polygon": box(-2, -2, 0, 0)}]
    tables["supports"] = [{"type": "fixed", "path": [[-2, -2], [0, -2]]}]
    result = solved(tables, multiply="gravity", refine=True, gap=0.02)
    assert encloses(result, 12 / (1.25 * 1.6 * 3 * 2**2 / 2), 0.02, 1e-6)
    assert faults_with(result, multiplied=lambda it: replace(it.multiplied, spread=0 * it.multiplied.spread))


def test_an_earthquake_bends_a_heavy_post_that_stands_in_water():
    tables = cantilever([[-1, -1], [-1, 2]], seismic={"kh": 1.0})
    tables["water"] = {"unit_weight": 10.0, "table": [[-2, 1], [0, 1]]}
    assert encloses(
        solved(tables, multiply="seismic", refine=True, gap=0.02), 12 / (3 * 2**2 / 2), 0.02, 1e-6
    )


def test_a_wall_sinks_on_its_shaft_friction():
    tables = {
        "materials": {"clay": {"cohesion": 10.0, "unit_weight": 1.0}},
        "section": {"surface": [[-3, 0], [3, 0]], "bottom": -4, "layers": [{"material": "clay"}]},
        "walls": [{"path": [[0, -2], [0, 1]], "weight": 4.0, "roughness": 0.3}],
    }
    assert encloses(solved(tables, multiply="gravity"), 2 * 2 * 0.3 * 10 / (4 * 3), 0.02, 1e-6)


@pytest.mark.parametrize(
    ("ground", "exact"),
    [
        ({"cohesion": 50.0}, 0.2 * 50),
        ({"cohesion": 50.0, "friction_angle": 30.0}, 0.2 * (50 + 20 * tan(radians(30)))),
    ],
)
def test_a_block_slides_on_a_share_of_the_grounds_strength(ground, exact):
    result = solved(block_on(ground, 2, 1, 0.2))
    assert encloses(result, exact, 0.01, 1e-6)
    assert result.blocks[0].mode == "slides"
    assert faults_with(result, roughness=lambda _: ()) == [
        "the roughness of a rigid region on its mesh isn't the problem's"
    ]
    lower = result.claims[LOWER]
    body = build(result.problem, result.layout, lower.mesh)
    assert carries(body, lower.value, lower.stresses[0])
    assert not carries(replace(body, roughness=(1.0, 0.19)), lower.value, lower.stresses[0])


def test_a_joint_on_a_face_takes_the_place_of_its_roughness():
    joints = [{"path": [[0, 0], [1, 0]], "cohesion": 15.0}]
    assert encloses(solved(block_on({"cohesion": 50.0}, 2, 1, 0.1, joints=joints)), (15 + 5) / 2, 0.01, 1e-6)


def test_a_face_follows_a_cohesion_that_grows_with_depth():
    """A plug is pushed down between two banks, with nothing under it."""
    clay = {"cohesion": 10.0, "cohesion_gradient": 5.0, "cohesion_datum": 2.0}
    banks = [{"material": "clay", "polygon": box(x, 0, x + 2, 2)} for x in (-2, 1)]
    tables = {
        "materials": {"clay": clay, "concrete": CONCRETE},
        "regions": [*banks, {"material": "concrete", "polygon": box(0, 0, 1, 2), "roughness": 0.25}],
        "supports": [{"type": "fixed", "path": [[x, 0], [x + 2, 0]]} for x in (-2, 1)],
    }
    result = solved(tables, multiply="gravity")
    assert encloses(result, 2 * 0.25 * 15 * 2 / 40, 0.03, 1e-6)
    assert (result.blocks[0].mode, result.blocks[0].base) == ("sinks", None)


@pytest.mark.parametrize(("direction", "coefficient"), [(1, 3), (-1, -1 / 3)])
def test_a_smooth_rigid_wall_takes_rankines_pressures(direction, coefficient):
    tables = {
        "materials": {"sand": {"friction_angle": 30.0, "unit_weight": 18.0}, "concrete": ROCK},
        "regions": [
            {"material": "sand", "polygon": box(0, 0, 6, 2)},
            {"material": "concrete", "polygon": box(-1, 0, 0, 2), "roughness": 0.0},
        ],
        "supports": [{"type": "roller", "path": [[-1, 0], [6, 0], [6, 2]]}],
        "loads": [
            {"type": "pressure", "path": [[-1, 0], [-1, 2]], "value": 18.0, "fixed": True},
            {"type": "pressure", "path": [[-1, 0], [-1, 2]], "value": 18.0 * direction},
        ],
    }
    result = solved(tables)
    assert encloses(result, coefficient - direction, 0.03, 1e-6)
    assert result.blocks == ()


def test_roughness_is_refused_on_ground_that_yields_and_under_cycles():
    tables = block_on({"cohesion": 50.0, "young": 1e3, "poisson": 0.3}, 2, 1, 0.5)
    with pytest.raises(fela.InputError, match=r"regions\.0\.roughness.*can't take one"):
        solved(tables, type="shakedown")
    tables["regions"][0]["material"] = "ground"
    with pytest.raises(fela.InputError, match=r"regions\.0\.roughness.*'rigid'"):
        solved(tables)


def anchored(bond, path=((0, 0), (0, -3)), **keys):
    """An anchor through 1 of clay into sand, whose wall is pulled straight up."""
    layers = [{"material": "clay"}, {"material": "sand", "top": -1}]
    member = {"type": "anchor", "path": path, "capacity": 500.0, "bond": bond, "spacing": 2.0, "wall": "cap"}
    return {
        "materials": {"clay": {"cohesion": 200.0}, "sand": {"cohesion": 300.0}},
        "section": {"surface": [[-3, 0], [3, 0]], "bottom": -4, "layers": layers},
        "walls": [{"name": "cap", "path": [[-1, 0], [0, 0], [1, 0]]}],
        "reinforcements": [member | keys],
        "loads": [{"type": "point", "wall": "cap", "height": 1.0, "force": [0, 1]}],
    }


def test_an_anchor_pulls_out_through_two_layers():
    result = solved(anchored({"clay": 15, "Sand": 40}))
    assert encloses(result, (15 * 1 + 40 * 2) / 2, 0.01, 1e-6)
    assert "bond in clay 15, bond in Sand 40" in describe_member(result.problem.reinforcements[0])

    def evened(body):
        *others, bar = body.structures
        return *others, replace(bar, grip=np.full_like(bar.grip, 20.0))

    assert faults_with(result, structures=evened)


def test_a_free_length_needs_no_bond_and_a_border_has_the_lesser():
    tables = anchored({"sand": 40, "silt": 10}, free_length=1.0)
    tables["materials"]["silt"] = {"cohesion": 100.0}
    tables["regions"] = [{"material": "silt", "polygon": box(0, -4, 3, -2)}]
    assert encloses(solved(tables), (40 + 10) / 2, 0.01, 1e-6)


@pytest.mark.parametrize(
    ("bond", "words"),
    [
        ({"clay": 15}, r"reinforcements\.0\.bond.*no value for 'sand'"),
        ({"clay": 15, "snad": 40}, r"reinforcements\.0\.bond\.snad.*sand"),
        ({"clay": 15, "sand": 40, "Sand": 4}, r"reinforcements\.0\.bond\.Sand.*twice"),
        ({"clay": 15, "sand": -1}, r"reinforcements\.0\.bond\.sand"),
        (-1, r"reinforcements\.0\.bond: should be greater"),
    ],
)
def test_a_bond_must_name_just_materials_and_all_that_it_is_in(bond, words):
    with pytest.raises(fela.InputError, match=words):
        solved(anchored(bond))
