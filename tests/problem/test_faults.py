"""A bad problem gives a list of faults, each with its key, its place and its cause."""

import pickle

import pytest

from fela import InputError, Problem, load
from fela.base.errors import Fault

GROUND = {
    "materials": {"clay": {"cohesion": 10}},
    "regions": [{"material": "clay", "polygon": [[0, 0], [0, -4], [8, -4], [8, 0]]}],
    "loads": [{"type": "footing", "between": [0, 1], "force": [0, -1]}],
}


def refusal(call, *arguments, **keywords):
    with pytest.raises(InputError) as caught:
        call(*arguments, **keywords)
    return caught.value


@pytest.mark.parametrize(
    ("changes", "keys"),
    [
        ({"materials.clay.cohesion": -1, "analysis.gab": 1}, ["analysis.gab", "materials.clay.cohesion"]),
        ({"materials.clay.model": "granite"}, ["materials.clay.model"]),
        ({"loads.0.type": "footings"}, ["loads.0.type"]),
        ({"loads.3.force": [0, 1]}, ["loads.3.force"]),
        ({"regions.0.polygon": "absent.csv"}, ["regions.0.polygon"]),
        ({"regions.0.material": "a: b", "seismic.kh": 0.1}, ["regions.0.material", "seismic"]),
        ({"analysis.type": "elastic"}, ["materials.clay.young"]),
        ({"analysis.plane": "axisymmetric", "loads.0.force": [1, -1]}, ["loads.0.force"]),
        ({"water.unit_weight": 10}, ["water.table"]),
        ({"random": [{"key": "materials.sand.cohesion", "cov": 0.1}]}, ["random.0.key"]),
        ({"random": [{"key": "materials.clay.cohesion"}]}, ["random.0"]),
    ],
)
def test_each_fault_has_its_key(changes, keys):
    error = refusal(Problem(**GROUND).changed, changes)
    assert [fault.key for fault in error.faults] == keys
    assert str(error).splitlines() == [str(fault) for fault in error.faults]


def test_a_file_gives_every_fault_its_line_though_the_message_is_cut_short(tmp_path):
    path = tmp_path / "many.toml"
    path.write_text("".join(f'[materials."soil: {number}"]\ncohesion = -1\n' for number in range(60)))
    error = refusal(load, path)
    assert [(fault.file, fault.line, fault.key) for fault in error.faults] == [
        (path, 2 * number + 2, f"materials.soil: {number}.cohesion") for number in range(60)
    ]
    assert str(error).splitlines()[50:] == [f"{path}: and 10 more"]


@pytest.mark.parametrize(
    ("error", "text"),
    [
        (InputError("it is bad"), "it is bad"),
        (InputError("is bad", key="ties.0", file="a.toml", line=3), "a.toml: line 3: ties.0: is bad"),
        (InputError("is bad", file="b.geo", line=3).in_file("a.geo"), "a.geo: b.geo: line 3: is bad"),
        (
            InputError.of([Fault("a", "is 1", aspect="along x"), Fault("b", "is 2")]),
            "a, along x: is 1\nb: is 2",
        ),
    ],
)
def test_the_text_follows_from_the_faults_and_both_survive_pickling(error, text):
    copy = pickle.loads(pickle.dumps(error))
    assert (str(error), str(copy), copy.args, copy.faults) == (text, text, (text,), error.faults)
