"""`fela import`: the choice of a stage, names, and damaged files."""

import random
import tomllib
import zipfile

import pytest
from problems import command
from stix_samples import line, members, saved, soil, stage

import fela
from fela.app.importers.stix import read_stix
from fela.base import limits
from fela.base.errors import InputError

SCENARIOS = {"Daily": [stage("Start"), stage("Rain")], "Flood": [stage("Start"), stage("Peak"), stage("Ebb")]}


@pytest.mark.parametrize(
    ("choice", "number"), [(None, 2), ("4", 4), ("2.1", 3), ("peak", 4), ("Flood", 5), ("flood/start", 3)]
)
def test_a_stage_is_chosen(tmp_path, choice, number):
    assert read_stix(saved(tmp_path, members(scenarios=SCENARIOS)), choice).stage.number == number


@pytest.mark.parametrize("choice", ["0", "6", "1.3", "Start", ""])
def test_a_wrong_choice_lists_the_stages(tmp_path, choice):
    with pytest.raises(InputError, match=r"5  2\.3 +Flood / Ebb"):
        read_stix(saved(tmp_path, members(scenarios=SCENARIOS)), choice)


def test_the_command_lists_its_notes_and_never_overwrites(tmp_path):
    path, problem = saved(tmp_path, members()), tmp_path / "bank.toml"
    run = command("import", path, cwd=tmp_path)
    assert "has no state" in run.stdout and "has no state" in problem.read_text(encoding="utf-8")
    assert fela.load(problem).analysis.type == "safety"
    problem.write_text("mine")
    run = command("import", path, cwd=tmp_path)
    assert (run.returncode, problem.read_text()) == (2, "mine") and "already exists" in run.stderr


@pytest.mark.parametrize(
    "name",
    ['a"\n[seismic]\nkh = 1 #', "\x1b[2J\x7f\x9b\u202e\ud800\r", "[red]x[/] \\", "砂", "", "7", "x" * 9999],
)
def test_names_stay_text(tmp_path, name):
    soils = [soil("1", name), soil("2", name.upper(), "Su")]
    found = read_stix(saved(tmp_path, members(soils=soils, scenarios={name: [stage(name)]})))
    assert all(row.isprintable() for row in [*found.text.split("\n"), *found.notes.changed, found.stage.row])
    assert set(tomllib.loads(found.text)) == {
        "format",
        "title",
        "units",
        "analysis",
        "materials",
        "regions",
        "supports",
    }
    (tmp_path / "bank.toml").write_text(found.text, encoding="utf-8")
    assert len(fela.load(tmp_path / "bank.toml").used_materials) == 2


def test_stored_factors_are_shown_and_can_be_damaged(tmp_path):
    contents = members() | {
        "calculationsettings/a.json": {
            "Id": "s",
            "AnalysisType": "Bishop",
            "CalculationType": "Deterministic",
        },
        "results\\bishop/a.json": {"Id": "r", "FactorOfSafety": 1.2345},
    }
    contents["scenarios/scenario.json"]["Calculations"] = [{"CalculationSettingsId": "s", "ResultId": "r"}]
    assert "1.234 for calculation 1 (Bishop" in read_stix(saved(tmp_path, contents)).text
    assert "can't be read" in read_stix(saved(tmp_path, contents | {"results\\bishop/a.json": "{"})).text


def layers(*points):
    return {"geometries/0_0.json": {"Id": "0_0", "Layers": [line(*points, Id="bank")]}}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"soils.json": None}, "soils.json: is missing"),
        ({"loads/0_0.json": None}, "no member of loads/"),
        ({"scenarios/scenario.json": None, "stages/stage.json": {}}, "older format"),
        ({"soils.json": "{"}, "isn't valid JSON"),
        ({"soils.json": "[]"}, "expected a JSON object"),
        ({"soils.json": '{"Soils": [], "Soils": []}'}, "same key twice"),
        ({"soils.json": "[" * 1_000_000}, "too deeply"),
        ({"soils.json": " " * (limits.MEMBER_BYTES + 1)}, "over the limit"),
        ({"soils.json": {"Soils": 3}}, "Soils: expected a list"),
        ({"soils.json": {"Soils": [soil("1", "a"), soil("1", "b")]}}, "used twice"),
        ({"soils.json": {"Soils": [soil("1", "a", "Jelly"), soil("2", "b")]}}, "'Jelly'"),
        ({"SOILS.json": {}}, "two members"),
        (dict.fromkeys(map(str, range(limits.ARCHIVE_MEMBERS)), ""), "10,000 members"),
        (layers((0, 0), (1, "NaN"), (1, 1)), "Layers.0.Points.1.Z: expected a number"),
        (layers((0, 0), (1, float("nan")), (1, 1)), "not nan"),
        (layers((0, 0), (1, True), (1, 1)), "expected a number"),
        (layers((0, 0), (1, 1), (1, 0), (0, 1)), "crosses itself"),
        (layers((0, 0), (1, 1)), "at least three"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_faults_are_named(tmp_path, changes, words):
    contents = {name: each for name, each in (members() | changes).items() if each is not None}
    with pytest.raises(InputError, match=words):
        read_stix(saved(tmp_path, contents))


def test_what_is_unpacked_is_limited(tmp_path):
    padding = {f"loads/{at}.json": f'{{"Id": {at}}}' + " " * 9_000_000 for at in range(6)}
    with pytest.raises(InputError, match="unpacks to more"):
        read_stix(saved(tmp_path, members() | padding))
    with pytest.raises(InputError, match="compressed in a way"):
        read_stix(saved(tmp_path, members(), zipfile.ZIP_BZIP2))


def test_a_damaged_archive_is_refused_or_read_whole(tmp_path):
    path = saved(tmp_path, members())
    content, text, chance = path.read_bytes(), read_stix(path).text, random.Random(1)
    for damaged in (b"", b"plain text", content[: len(content) // 2]):
        path.write_bytes(damaged)
        with pytest.raises(InputError, match=r"zip archive|cut short"):
            read_stix(path)
    for at in chance.sample(range(len(content)), 300):
        path.write_bytes(content[:at] + bytes([chance.randrange(256)]) + content[at + 1 :])
        try:
            assert read_stix(path).text == text
        except InputError as error:
            assert str(error).startswith(str(path))
