"""In a solid's stages, what is dug keeps its extent, and what comes later lies over it."""

import pytest

from fela.base.errors import InputError
from fela.domain.ground import ground_of
from fela.problem.model import Problem
from fela.problem.staging import staged


def box(left, bottom, right, top):
    return [[left, bottom], [right, bottom], [right, top], [left, top]]


def last_of(regions, *stages, **tables):
    problem = Problem(
        analysis={"type": "safety"},
        materials={name: {"cohesion": 1, "unit_weight": 1} for name in ("clay", "fill")},
        section={"surface": [[0, 0], [8, 0]], "bottom": -4, "layers": [{"material": "clay"}]},
        solid={"width": 4},
        regions=[entry | {"name": name} for name, entry in regions.items()],
        stages=stages,
        **tables,
    )
    return list(staged(problem).values())[-1]


def laid(problem):
    return [
        (each.material, each.across or (each.plan and (each.bottom, each.top))) for each in problem.regions
    ]


PIT = {"plan": box(1, 1, 3, 2), "top": 0, "bottom": -1}


def test_a_dig_keeps_its_extent():
    slot = {"material": "fill", "polygon": box(4, -1, 5, 0), "across": [2, 3]}
    problem = last_of({"pit": PIT, "slot": slot}, {"remove": ["pit"]}, {"remove": ["slot"]})
    assert laid(problem) == [("none", (2, 3)), ("none", (-1, 0))]


def test_a_full_width_region_lies_over_an_earlier_pit_only_if_it_meets_it():
    for left, across in ((2, (0, 4)), (3, None)):
        regions = {"pit": PIT, "fill": {"material": "fill", "polygon": box(left, -1, 5, 0)}}
        problem = last_of(regions, {"remove": ["pit"]}, {"add": ["fill"]})
        assert laid(problem) == [("none", (-1, 0)), ("fill", across)]


def test_the_tip_of_a_slanting_plan_is_noticed():
    wedge = PIT | {"plan": [[1, 0], [3.01, 0], [1, 4]]}
    regions = {"pit": wedge, "fill": {"material": "fill", "polygon": box(3, -1, 5, 0)}}
    assert laid(last_of(regions, {"remove": ["pit"]}, {"add": ["fill"]}))[1] == ("fill", (0, 4))


def test_a_block_stays_when_the_bank_that_it_was_laid_over_goes():
    block = PIT | {"material": "fill", "top": 1, "bottom": 0}
    regions = {"block": block, "bank": {"material": "clay", "polygon": box(0, 0, 4, 1)}}
    assert laid(last_of(regions, {"remove": ["bank"]})) == [("fill", (0, 1))]
    assert laid(last_of(regions, {"remove": ["block"]})) == [("clay", None), ("none", (0, 1))]


def test_a_culvert_s_bore_stays_empty_when_it_goes():
    culvert = {"material": "fill", "polygon": box(2, -3, 5, 0), "holes": [box(3, -2, 4, -1)]}
    problem = last_of({"culvert": culvert | {"across": [0, 2]}}, {"remove": ["culvert"]})
    assert ground_of(problem).volumes == pytest.approx([8 * 4 * 4 - 3 * 3 * 2])
    with pytest.raises(InputError, match="needs 'across' too"):
        last_of({"culvert": culvert, "pit": PIT}, {"remove": ["pit"]}, {"add": ["culvert"]})


def test_a_support_goes_only_with_all_the_ground_across_it():
    near, far = ({"material": "fill", "polygon": box(0, 0, 1, 1), "across": it} for it in ([0, 2], [2, 4]))
    supports = [{"type": "roller", "path": [[0, 0], [0, 1]], "across": it} for it in ([0, 2], [1, 4])]
    problem = last_of({"near": near, "far": far}, {"remove": ["near"]}, supports=supports)
    assert [each.across for each in problem.supports] == [(1, 4)]
