"""Formulas give their numbers, follow their parameters, and are refused where they have no value."""

import math
import pickle
import tomllib

import pytest

import fela
from fela.app.cli.options import overrides
from fela.app.studies.variations import parse_variations
from fela.base.errors import InputError
from fela.problem.files import as_toml
from fela.problem.model import Problem, unused_parameters
from fela.problem.text.formulas import value_of

FILE = """title = "=== Dam ==="
[parameters]
toe = "=-2*H"
h = 2
[materials.Clay]
Cohesion = "=10*h"
unit_weight = "=h - 2"
[section]
surface = [[-10, 0], [10, 0]]
bottom = "=2*toe"
layers = [{material = "clay"}, {material = "clay", top = "=toe - 1"}]
[[walls]]
name = "=sheet"
path = [[0, "=toe"], [0, "=h"]]
[[loads]]
name = "push"
type = "point"
wall = "=sheet"
level = 1
force = ["=h/2", 0]
range = [0, "=h/2"]
[analysis]
degree = "=0.3/0.1 - h"
"""


@pytest.fixture
def file(tmp_path):
    (tmp_path / "p.toml").write_text(FILE)
    return tmp_path / "p.toml"


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("=1 + 2*3 - 4/8", 6.5),
        ("=8/4/2 - 1 - 1", -1),
        ("=-2^2", -4),
        ("=2^3^2", 512),
        ("=2^-1 * -(1 − 3)", 1),
        ("=MAX(1, lambda, 2) + min(.5, 1e1)", 3.5),
        ("=abs(-4) * sqrt(LAMBDA^2)", 12),
        ("=sin(30) + cos(60) + tan(45)", 2),
        ("=cos(90) + sin(-180)", 0),
        ("=Pi", math.pi),
    ],
)
def test_arithmetic(formula, value):
    assert value_of(formula, {"lambda": 3.0}) == pytest.approx(value, rel=1e-15, abs=0)


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("=1/(h - 2)", "1 / 0 divides by zero"),
        ("=0^-1", "divides by zero"),
        ("=tan(90)", "divides by zero"),
        ("=sqrt(-h)", "no real value"),
        ("=(-8)^0.5", "no real value"),
        ("=9^9^9", "too large"),
        ("=1/(1e200*1e200)", "too large"),
        ("=1/1e999", "too large"),
        ("=tow", "did you mean 'toe'"),
        ("=exp(1)", "no function is named 'exp'"),
        ("=h.real", "not '.'"),
        ("=2**3", "^"),
        ("=2h", "not 'h'"),
        ("=1,5", "not ','"),
        ("=sqrt(1,5)", "takes one number"),
        ("=(1", "expected ')'"),
        ("=", "not the end"),
        ("=-h", "greater than or equal to 0"),
        pytest.param("=" + "(" * 400 + "1" + ")" * 400, "nested", id="deep"),
        pytest.param("=" + "1+" * 100_000 + "1", "at most 1,000 characters", id="long"),
    ],
)
def test_a_formula_with_no_value_is_refused_at_its_key_and_line(file, formula, cause):
    file.write_text(FILE.replace("=10*h", formula))
    with pytest.raises(InputError) as caught:
        fela.load(file)
    (fault,) = caught.value.faults
    assert (fault.key, fault.line) == ("materials.Clay.cohesion", 6)
    assert cause in fault.cause


@pytest.mark.parametrize(
    ("parameters", "key", "cause"),
    [
        ({"a": "=b", "b": "=c", "c": "=A"}, "parameters.a", "a -> b -> c -> a"),
        ({"PI": 3}, "parameters.PI", "already has a meaning"),
        ({"a-b": 3}, "parameters.a-b", "only letters"),
        ({"a": "2*b"}, "parameters.a", "starts with '='"),
        ({"a": math.nan}, "parameters.a", "finite"),
        ({"a": "=1e40"}, "parameters.a", "less than"),
        ({f"a{n}": f"=a{n + 1}" for n in range(10_000)}, "parameters", "limit"),
        ({"a0": 2} | {f"a{n + 1}": f"=a{n}*a{n}" for n in range(99)}, "parameters.a10", "too large"),
    ],
)
def test_bad_parameters(file, parameters, key, cause):
    with pytest.raises(InputError) as caught:
        fela.load(file, {"parameters": {"h": 2, "toe": -4} | parameters})
    (fault,) = caught.value.faults
    assert fault.key == key
    assert cause in fault.cause


def test_each_parameter_is_worked_out_once(file):
    chain = {f"a{n}": f"=(a{n + 1} + a{n + 1})/2" for n in range(400)} | {"a400": 2}
    assert fela.load(file, {"parameters": chain | {"h": "=a0", "toe": -4}}).parameters["h"] == 2


@pytest.mark.parametrize(
    "copy",
    [
        lambda it: it,
        lambda it: pickle.loads(pickle.dumps(it)),
        lambda it: Problem(**tomllib.loads(as_toml(it))),
    ],
)
def test_numbers_follow_their_parameters(file, copy):
    problem = copy(fela.load(file))
    assert problem == fela.load(file)
    assert (problem.title, problem.walls[0].path, problem.analysis.degree) == (
        "=== Dam ===",
        ((0, -4), (0, 2)),
        1,
    )
    for other in (
        problem.changed({"parameters.H": 2.0, "parameters.toe": -5}),
        fela.load(file, {"parameters.toe": -5}),
    ):
        assert (other.section.bottom, other.section.layers[1].top, other.loads[0].height) == (-10, -6, 6)
    # These had come to their defaults, which a dump leaves out.
    other = problem.changed({"analysis.degree": 2, "parameters.h": 4})
    assert (other.materials["Clay"].unit_weight, other.loads[0].range) == (2, (0, 2))


def test_setting_a_key_replaces_only_its_formula(file):
    problem = fela.load(file).changed({"walls.=sheet.path.0.1": -3, "analysis.degree": 1})
    assert problem.changed({"parameters.h": 3}).walls[0].path == ((0, -3), (0, 3))


def test_the_command_line_takes_formulas(file):
    assert fela.load(file, overrides(["loads.push.moment==2*h"])).loads[0].moment == 4
    assert parse_variations(["a.b==min(h, 1),2,=h"]) == {"a.b": ["=min(h, 1)", 2, "=h"]}


def test_a_mistyped_parameter_is_not_made(file):
    for change in (fela.load(file).changed, lambda values: fela.load(file, values)):
        with pytest.raises(InputError, match="did you mean 'toe'"):
            change({"parameters.tow": 1})


def test_arcs_keep_their_formulas_and_random_keys_their_places(file):
    polygon = [{"centre": [5, "=toe"], "radius": "=h", "angles": [0, 180], "segments": "=2*h"}, [5, -7]]
    random = [{"key": "regions.0.polygon.1.1", "std": 0.01}, {"key": "parameters.toe", "std": 0.01}]
    problem = fela.load(file, {"regions": [{"material": "clay", "polygon": polygon}], "random": random})
    assert problem.tables()["regions"][0]["polygon"] == polygon
    wider = problem.changed({"analysis.degree": 1, "parameters.h": 3}).regions[0].polygon
    assert (len(wider), wider[0]) == (8, (8, -6))
    sample = problem.sample(1)
    assert 0 < abs(sample.regions[0].polygon[-1][1] + 7) < 0.05
    assert sample.regions[0].polygon[0][1] == sample.walls[0].path[0][1] == sample.parameters["toe"] != -4


def test_a_csv_table_keeps_its_formula_and_its_headings(file):
    (file.parent / "=s.csv").write_text("=x,=y\n" + "".join(f"{x},{x % 2 / 10}\n" for x in range(-10, 11)))
    table = {"file": "=s.csv", "x": "=x", "y": "=y"}
    problem = fela.load(file, {"section.surface": table | {"smooth": "=-toe"}})
    wanted = fela.load(file, {"section.surface": table | {"smooth": 5}}).section.surface
    (file.parent / "=s.csv").unlink()
    assert problem.changed({"parameters.toe": -5}).section.surface == wanted != problem.section.surface
    assert Problem(**problem.tables()).section.surface == problem.section.surface


def test_unused_parameters_are_listed(file):
    problem = fela.load(file, {"parameters": {"h": 2, "toe": -4, "Dam": 1, "later": 2}})
    assert unused_parameters(problem) == ["Dam", "later"]
    stage = {"set": {"loads.push.moment": "=later"}}
    staged = problem.changed({"stages": [stage]})
    assert unused_parameters(staged) == ["Dam"]
    assert staged._stated()["stages"][0]["set"] == stage["set"]


def test_a_name_stands_for_an_index(file):
    joints = [{"name": name, "path": [[x, 0], [x, -1]]} for x, name in enumerate(["a", "a", "Crack"], 1)]
    problem = fela.load(file, {"joints": joints})
    assert [it.cohesion for it in problem.changed({"joints.crack.cohesion": 5}).joints] == [0, 0, 5]
    with pytest.raises(InputError, match="entries 0 and 1 are both named 'a'"):
        problem.changed({"joints.a.cohesion": 5})
    with pytest.raises(InputError, match="did you mean 'Crack'"):
        problem.changed({"joints.crock.cohesion": 5})
    with pytest.raises(InputError, match=r"ties\.1\.name: 't' is used twice"):
        problem.changed({"ties": [{"name": "t", "wall": "=sheet", "height": 1}] * 2})
