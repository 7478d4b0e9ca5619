"""A level is the height at which its wall crosses it, and a row is its members written out."""

import re
import tomllib

import pytest

import fela
from docs.key_tables import DOCS
from fela.app.reliability.mean_problem import _shares_meshes
from fela.base.errors import InputError
from fela.problem.model import Problem

CUT = tomllib.loads(re.findall("```toml(.*?)```", (DOCS / "parameters.md").read_text("utf-8"), re.DOTALL)[0])
SLOPING = [[-0.75, -1], [0.75, 1]]


def walled(path, tie, load, **tables):
    return Problem(
        analysis={"gap": 0.5, "refine": False},
        mesh={"size": 1},
        materials={"clay": {"cohesion": 1}},
        section={"surface": [[-4, 0], [4, 0]], "bottom": -3, "layers": [{"material": "clay"}]},
        walls=[{"name": "sheet", "path": path}],
        ties=[{"wall": "sheet", "angle": 180, "capacity": 1} | tie],
        loads=[{"type": "point", "wall": "sheet", "force": [1, 0]} | load],
        **tables,
    )


@pytest.mark.parametrize(("path", "tie", "load"), [(SLOPING, 1.875, 2.5), (SLOPING[::-1], 0.625, 0)])
def test_a_level_gives_the_bounds_of_its_height(path, tie, load):
    by_level = fela.solve(walled(path, {"level": 0.5}, {"level": 1}), parallel=False)
    by_height = fela.solve(walled(path, {"height": tie}, {"height": load}), parallel=False)
    assert by_level.lower > 0
    assert (by_level.lower, by_level.upper) == pytest.approx((by_height.lower, by_height.upper))


def test_a_level_stays_when_the_toe_moves():
    problem = walled([[0, "=toe"], [0, 0], [0, 1]], {"level": 0}, {"height": 2}, parameters={"toe": -1})
    deeper = Problem(**problem.tables()).changed({"parameters.toe": -2})
    assert (problem.ties[0].height, deeper.ties[0].height, deeper.loads[0].height) == (1, 2, 2)
    assert "height" not in deeper.model_dump()["ties"][0]
    assert deeper.changed({"ties.0.level": None, "ties.0.height": 0}).tables()["ties"][0]["height"] == 0


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"ties.0.level": 1.01}, "ties.0.level: .* doesn't reach 1.01"),
        ({"walls.0.path": [[0, 1], [1, -1], [2, 1]]}, "ties.0.level: .* more than once"),
        ({"walls.0.path": [[0, -1], [0, 0], [1, 0]]}, "ties.0.level: .* runs level"),
        ({"walls.0": {"name": "sheet", "group": 1}}, "ties.0.level: .* 'group'"),
        ({"ties.0.height": 1}, "ties.0: needs either"),
        ({"loads.0.height": None}, "loads.0: needs either"),
        ({"ties.0.wall": "shet"}, "ties.0.wall: .* did you mean 'sheet'"),
        ({"ties.0": {"wall": "sheet", "levle": 0}}, "ties.0.levle: .* did you mean 'level'"),
    ],
)
def test_a_level_must_be_one_point_of_its_wall(changes, message):
    with pytest.raises(InputError, match=message):
        walled(SLOPING, {"level": 0}, {"height": 1}).changed(changes)


def test_a_row_lists_its_members_and_is_stated_once():
    problem = Problem(**CUT).changed({"parameters.crest": 4, "reinforcements.nails.repeat.count": 2})
    assert [(it.name, it.row, it.path[0]) for it in problem.reinforcements] == [
        ("nails 1", "nails", (1, 1.5)),
        ("nails 2", "nails", (2, 3)),
    ]
    (entry,) = problem.tables()["reinforcements"]
    assert entry["repeat"] == {"count": 2, "step": ["=crest/4", "=height/4"]}
    assert Problem(**problem.tables()) == problem


def test_faults_and_random_keys_count_entries_as_they_are_stated():
    pile = {"type": "pile", "path": [[-2, 0], [-2, -3]], "lateral_capacity": 50}
    random = [{"key": "reinforcements.1.lateral_capacity", "cov": 0.1}]
    problem = Problem(**CUT | {"reinforcements": [*CUT["reinforcements"], pile], "random": random})
    assert problem.sample(0).reinforcements[3].lateral_capacity != 50
    with pytest.raises(InputError) as caught:
        problem.changed({"reinforcements.0.wall": "none", "reinforcements.1.name": "nails"})
    assert [it.key for it in caught.value.faults] == ["reinforcements.1.name", "reinforcements.0.wall"]


@pytest.mark.parametrize(
    ("key", "value"), [("count", 0), ("count", 10**9), ("count", "=5/2"), ("step", [0, 0])]
)
def test_a_senseless_row_is_refused(key, value):
    with pytest.raises(InputError, match=r"reinforcements\.0\.repeat"):
        Problem(**CUT).changed({f"reinforcements.nails.repeat.{key}": value})


@pytest.mark.parametrize(
    ("key", "shared"),
    [
        ("parameters.angle", False),
        ("reinforcements.nails.repeat.step.1", False),
        ("reinforcements.nails.bond", True),
    ],
)
def test_samples_share_meshes_only_if_nothing_can_move(key, shared):
    assert _shares_meshes(Problem(**CUT, random=[{"key": key, "cov": 0.01}])) == shared


def test_a_random_parameter_must_be_used():
    problem = Problem(**CUT, random=[{"key": "parameters.angle", "cov": 0.01}])
    with pytest.raises(InputError, match=r"random\.0\.key: no formula uses"):
        problem.changed({"parameters.crest": 2}).sample(0)


def test_a_table_of_units_refuses_a_csv_file_in_others(tmp_path):
    (grid := tmp_path / "u.csv").write_text("x (m),y (m),u (kPa)\n-20,0,0\n30,0,0\n0,-6,60\n")
    problem = Problem(**CUT, water={"unit_weight": 9.81, "grid": grid})
    assert problem.changed({"units.length": "m", "units.force": "kN"}).units.force == "kN"
    for units, own in (({"length": "in"}, "in"), ({"length": "m", "force": "MN"}, "MPa")):
        with pytest.raises(InputError, match=f"weights say {own},"):
            problem.changed({"units": units})
