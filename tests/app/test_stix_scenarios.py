"""Each stage of an imported scenario is what the import of that stage alone gives."""

import tomllib

import pytest
from problems import command_here, layout_of
from stix_samples import BASE, line, members, point, saved, soil, stage, table

import fela
from fela.app.importers.stix import read_scenario, read_stix
from fela.problem.staging import staged

LOAD = {"Start": 2, "End": 6, "Magnitude": 13, "Spread": 30}
QUAKE = {"IsEnabled": True, "HorizontalFactor": 0.1, "VerticalFactor": 0, "FreeWaterFactor": 0}
SHEET = {"Start": point(1, 1), "End": point(15, 1), "TensileStrength": 40, "ReductionArea": 0}
AQUIFER = table(-1) | {"ReferenceLines": [line((0, -9), (40, -9), TopHeadLineId="q", BottomHeadLineId="q")]}
AQUIFER["HeadLines"] = [*AQUIFER["HeadLines"], line(*((x, 1 - x / 41) for x in range(41)), Id="q")]
WORKS = [
    stage("Bare", Geometry={"Layers": [line(*BASE, Id="base")]}),
    stage("Bank", Waternet=table(-1), Reinforcements={"Geotextiles": [SHEET]}),
    stage("Traffic", Waternet=AQUIFER, Loads={"UniformLoads": [LOAD, LOAD], "Earthquake": QUAKE}),
    stage(
        "Ditch",
        Waternet={key: value for key, value in AQUIFER.items() if key != "PhreaticLineId"},
        Decorations={"Excavations": [line((24, 0), (26, -2), (41, -2))]},
    ),
    stage("Dry", Loads={"UniformLoads": [LOAD]}),
]
DRAINED = [soil("1", "Fill"), soil("2", "Sand")]


def essence(problem):
    """All that a stage is, but for names, order, and water that is under all the ground."""

    def material(name):
        own = problem.materials[name]
        return own.model_dump(exclude={"dry", "b_bar"}), own.dry and material(own.dry)

    entries = [*problem.loads, *problem.reinforcements, *problem.supports]
    water = problem.water
    return (
        sorted(repr((each.polygon, each.holes, material(each.material))) for each in problem.regions),
        sorted(repr(each.model_dump(exclude={"name"})) for each in entries),
        None if water and water.table and water.table[0][1] < -10 else water,
        problem.seismic.kh if problem.seismic else 0,
        problem.history,
    )


@pytest.mark.parametrize("soils", [DRAINED, None], ids=["drained", "undrained"])
def test_each_stage_is_as_it_is_when_imported_alone(tmp_path, soils):
    path = saved(tmp_path, members(*WORKS, soils=soils))
    problems = staged(fela.Problem(**tomllib.loads(read_scenario(path, "1").text)))
    assert list(problems) == ["1.1 Bare", "1.2 Bank", "1.3 Traffic", "1.4 Ditch", "1.5 Dry"]
    for number, problem in enumerate(problems.values(), 1):
        alone = fela.Problem(**tomllib.loads(read_stix(path, str(number)).text))
        assert essence(problem) == essence(alone)
        assert layout_of(problem).whole.equals(layout_of(alone).whole)


def test_a_stage_that_changes_nothing_is_left_out_with_a_note(tmp_path):
    found = read_scenario(saved(tmp_path, members(stage(), stage(), WORKS[2], soils=DRAINED)), "scenario")
    assert [each["name"] for each in tomllib.loads(found.text)["stages"]] == ["1.1 Stage", "1.3 Traffic"]
    assert "Stage 1.2, which is the same as the one before it." in found.notes.left_out
    assert any(note.startswith("In 1.3: The earthquake") for note in found.notes.changed)


def test_the_command_takes_a_scenario_by_its_label(tmp_path):
    path = saved(tmp_path, members(soils=DRAINED, scenarios={"Old": [stage()], "New": WORKS[:2]}))
    command_here("import", path, tmp_path / "new.toml", "--scenario", "new")
    assert [each.name for each in fela.load(tmp_path / "new.toml").stages] == ["2.1 Bare", "2.2 Bank"]
    with pytest.raises(fela.InputError, match="there is no scenario '3'"):
        read_scenario(path, "3")
