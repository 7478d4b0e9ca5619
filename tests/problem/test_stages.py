"""Each stage of a file is an ordinary problem, and a stage that makes no sense is refused."""

import pytest

import fela
from fela.base.errors import InputError
from fela.domain.geometry.layout import lay_out
from fela.problem.model import Problem
from fela.problem.staging import staged


def box(left, bottom, right, top):
    return [[left, bottom], [right, bottom], [right, top], [left, top]]


def works(*stages, **tables):
    site = {
        "analysis": {"type": "safety"},
        "materials": {"clay": {"model": "tresca", "cohesion": 20, "unit_weight": 20}},
        "section": {"surface": [[-10, 0], [10, 0]], "bottom": -8, "layers": [{"material": "clay"}]},
        "walls": [{"name": "sheet", "path": [[0, -5], [0, 0]]}],
        "ties": [{"name": "anchor", "wall": "sheet", "height": 4}],
        "loads": [
            {"name": name, "type": "pressure", "between": [1, 3], "value": 5} for name in ("crane", "road")
        ],
    }
    return Problem(**site | tables, stages=stages)


def test_an_entry_is_absent_until_added_and_may_come_back():
    found = staged(
        works(
            {}, {"name": "b", "add": ["Anchor"], "remove": ["crane"]}, {"add": ["crane"], "remove": ["road"]}
        )
    )
    assert {name: [it.name for it in (*each.ties, *each.loads)] for name, each in found.items()} == {
        "1": ["crane", "road"],
        "b": ["anchor", "road"],
        "3": ["anchor", "crane"],
    }
    assert not any(each.stages for each in found.values())


def test_a_setting_counts_in_the_files_own_lists_and_is_kept():
    first = {"remove": ["crane"], "set": {"loads.1.value": 7}, "solve": False}
    (last,) = staged(works(first, {"set": {"materials": {"clay": {"cohesion": 9}}}})).values()
    assert (last.loads[0].value, last.materials["clay"].cohesion, last.materials["clay"].unit_weight) == (
        7,
        9,
        20,
    )


def test_ground_is_dug_and_placed_in_the_order_of_the_works():
    regions = [
        {"name": "key", "material": "clay", "polygon": box(-6, -2, -5, 1)},
        {"name": "fill", "material": "clay", "polygon": box(-8, -1, -4, 1)},
        {"name": "pit", "polygon": box(-10, -1, 0, 0)},
    ]
    found = staged(works({}, {"add": ["fill"], "remove": ["pit"]}, {"add": ["key"]}, regions=regions))
    assert [lay_out(each).whole.area for each in found.values()] == pytest.approx([160, 158, 158])


@pytest.mark.parametrize(
    ("stages", "words"),
    [
        ([{"add": ["shet"]}], "stages.0.add: .*did you mean 'sheet'"),
        ([{"add": ["road"]}, {"add": ["road"]}], "stages.1.add: 'road' is already there"),
        ([{"remove": ["road"]}, {"remove": ["road"]}], "stages.1.remove: 'road' is already gone"),
        ([{"add": ["road"], "remove": ["road"]}], "listed twice"),
        ([{}, {"add": ["sheet"]}], "stages.0: ties.0 is on the wall 'sheet'"),
        ([{}, {}], "stages.1: changes nothing"),
        ([{"name": "2"}, {"add": ["road"]}], "'2' is used twice"),
        ([{"solve": False}], "nothing to analyse"),
        ([{"consolidation": 1}], "consolidated already"),
        ([{}, {"consolidation": 1}], "nothing consolidates"),
        ([{}, {"consolidation": {"clay": 1}}], "doesn't consolidate"),
        ([{}, {"consolidation": {"cley": 1}}], "did you mean 'clay'"),
        ([{"set": {"analysis": {"type": "limit"}}}], "'analysis.type' is the same for every stage"),
        ([{"set": {"section.surface": "dug.csv"}}], "names a file"),
        ([{"set": {"loads.0.name": "other"}}], "would change what the loads are"),
        ([{}, {"name": "wet", "set": {"materials.clay.cohesion": -1}}], "in stage 'wet', materials.clay"),
        ([{}] * 101, "over the limit"),
    ],
)
def test_a_stage_that_makes_no_sense_is_refused(stages, words):
    with pytest.raises(InputError, match=words):
        staged(works(*stages))


def test_what_conflicts_with_stages_is_refused():
    with pytest.raises(InputError, match="in both loads and joints"):
        works({"add": ["road"]}, joints=[{"name": "road", "path": [[5, 0], [5, -1]]}])
    with pytest.raises(InputError, match="unless a stage removes"):
        works({}, regions=[{"name": "pit", "polygon": box(-10, -1, 0, 0)}])
    with pytest.raises(InputError, match="history: "):
        works({}, history=[])
    with pytest.raises(InputError, match="only one stage"):
        lay_out(works({}))


def test_a_row_comes_and_goes_as_one_and_a_setting_may_be_a_formula():
    row = {
        "name": "nails",
        "type": "nail",
        "path": [[4, -2], [2, -1]],
        "capacity": 50,
        "bond": 20,
        "spacing": 1,
    }
    stages = {}, {"add": ["nails"], "set": {"loads.road.value": "=2 * q"}}, {"set": {"parameters.q": 4}}
    found = staged(
        works(*stages, parameters={"q": 3}, reinforcements=[row | {"repeat": {"count": 3, "step": [0, -1]}}])
    )
    assert [(len(it.reinforcements), it.loads[1].value) for it in found.values()] == [(0, 5), (3, 6), (3, 8)]


def test_a_cut_dug_in_lifts_has_the_stability_number_at_each():
    lifts = [{"name": f"lift {at}", "polygon": box(-10, -1.5 * at, 0, 1.5 - 1.5 * at)} for at in (1, 2)]
    bare = {"walls": [], "ties": [], "loads": [], "analysis": {"type": "safety", "gap": 0.05}}
    found = staged(works({"remove": ["lift 1"]}, {"remove": ["lift 2"]}, regions=lifts, **bare))
    for height, problem in zip((1.5, 3), found.values(), strict=True):
        result = fela.solve(problem)
        assert 0.94 * result.upper < result.lower < 3.7765 / height < result.upper


def test_supports_hold_only_the_ground_that_is_there_and_a_region_goes_alone():
    regions = [
        {"material": "clay", "polygon": box(0, -4, 10, 0)},
        {"name": "bank", "material": "clay", "polygon": box(0, 0, 6, 2)},
        {"name": "notch", "polygon": box(5, 1, 6, 2)},
        {"name": "key", "material": "clay", "polygon": box(2, -1, 3, 1)},
    ]
    supports = [{"type": "roller", "path": [[0, 2], [0, -4]]}, {"type": "fixed", "path": [[0, -4], [10, -4]]}]
    stages = {}, {"add": ["bank"]}, {"remove": ["notch"], "add": ["key"]}, {"remove": ["bank"]}
    found = staged(
        works(*stages, section=None, walls=[], ties=[], loads=[], regions=regions, supports=supports)
    )
    assert [lay_out(each).whole.area for each in found.values()] == pytest.approx([40, 52, 51, 41])
    assert [each.supports[0].path[0][1] for each in found.values()] == [0, 2, 2, 0]


def test_a_stages_fault_is_at_the_files_own_entry():
    problem = works({"solve": False}, {"name": "bare", "remove": ["crane"]})
    adrift = {"type": "pressure", "path": [[1, 5], [3, 5]], "value": 5}
    with pytest.raises(InputError) as caught:
        fela.solve(problem.changed({"loads.1": adrift}))
    (fault,) = caught.value.faults
    assert fault.key.startswith("loads.1")
    assert fault.cause.startswith("in stage 'bare', ")


def test_a_stage_knows_the_files_key_for_each_entry():
    regions = [{"name": f"lift {at}", "material": "clay", "polygon": box(at, 0, at + 1, 1)} for at in (4, 6)]
    stage = staged(works({"remove": ["crane"]}, {"add": ["lift 4"]}, regions=regions))["1"]
    assert stage._stage.in_file("loads.0.path meets regions.0") == "loads.1.path meets regions.1"
