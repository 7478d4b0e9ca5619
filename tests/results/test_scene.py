"""A model's picture is also plain data, and a material may choose its colour."""

import json
from importlib.resources import files
from pathlib import Path

import pytest
import shapely
from matplotlib.colors import to_hex

from fela.app.reliability.random_problem import RandomProblem
from fela.app.studies.cases import CaseMaker
from fela.base.errors import InputError
from fela.domain.geometry.layout import lay_out
from fela.problem.files import as_toml, load
from fela.problem.staging import every_stage, staged
from fela.results.figures.palette import material_colour
from fela.results.figures.pictures.model import draw_model
from fela.results.figures.pictures.scene import scene_of

EXAMPLES = Path(str(files("fela") / "examples"))


def items(problem, kind):
    return [each for each in scene_of(problem, lay_out(problem, None))["items"] if each["kind"] == kind]


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.toml")), ids=lambda path: path.stem)
def test_every_example_has_a_scene_of_all_its_ground(path):
    if (whole := load(path)).solid:
        pytest.skip("a solid's scenes are tested with its results")
    for problem in dict(every_stage(whole)).values() or [whole]:
        scene = scene_of(problem, layout := lay_out(problem, None))
        assert json.loads(json.dumps(scene, allow_nan=False)) == scene
        ground = [each for each in scene["items"] if each["kind"] == "ground"]
        assert all(problem.parts[each["key"]].material == each["material"] for each in ground)
        rings = [shapely.LinearRing(ring) for each in ground for ring in each["rings"]]
        area = sum(shapely.Polygon(ring).area * (1 if ring.is_ccw else -1) for ring in rings)
        assert area == pytest.approx(layout.whole.area)
        assert shapely.box(*scene["box"]).contains(shapely.GeometryCollection(rings))


def test_symbols_are_in_the_problems_coordinates():
    problem = load(EXAMPLES / "circular-footing.toml", {"loads.0.moment": 0})
    (axis,) = (each["lines"] for each in items(problem, "lines") if each["dash"] == "-.")
    assert [x for x, _ in axis[0]] == [0, 0]
    (arrow,) = items(problem, "arrows")
    assert arrow["heads"][0][0] == pytest.approx(0, abs=1e-3)
    assert arrow["tails"][0][1] > arrow["heads"][0][1] > problem.loads[0].path[0][1]


def test_a_colour_reaches_the_picture_and_the_scene():
    plain = load(EXAMPLES / "slope.toml")
    problem = plain.changed({"materials.soil.colour": "#A0b1C2"})
    assert [each["colour"] for each in items(problem, "ground")] == ["#a0b1c2"]
    patches = draw_model(problem, lay_out(problem, None)).axes[0].patches
    assert "#a0b1c2" in [to_hex(each.get_facecolor()) for each in patches]
    assert "colour" not in as_toml(plain)


def test_an_unused_material_keeps_its_place_in_the_palette():
    problem = load(EXAMPLES / "slope.toml")
    problem = problem.changed({"materials": {"spare": {"cohesion": 1}} | problem.tables()["materials"]})
    assert items(problem, "ground")[0]["colour"] == material_colour(1, None, rigid=False)


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        *(("colour", each, 'expected "#rrggbb"') for each in ("red", "#abc", "#aabbcc\n", 5)),
        ("color", "#aabbcc", "did you mean 'colour'"),
    ],
)
def test_any_other_colour_is_refused(key, value, words):
    with pytest.raises(InputError, match=words):
        load(EXAMPLES / "slope.toml", {f"materials.soil.{key}": value})


def test_a_stage_that_is_not_solved_can_be_drawn_with_no_load():
    stages = [{"name": "before", "solve": False}, {"name": "built", "add": ["pad"]}]
    problem = load(EXAMPLES / "footing.toml", {"loads.0.name": "pad", "stages": stages})
    every = dict(every_stage(problem))
    assert not items(every["before"], "arrows")
    assert items(every["built"], "arrows")
    assert staged(problem) == {"built": every["built"]}
    every = dict(every_stage(problem.changed({"stages.0.solve": True})))
    assert "no load to multiply" in str(every["before"])
    assert items(every["built"], "arrows")


def test_a_colour_makes_no_new_reliability_study():
    plain, maker = load(EXAMPLES / "random-slope.toml"), CaseMaker(EXAMPLES, False)
    coloured = plain.changed({f"materials.{name}.colour": "#123456" for name in plain.materials})
    assert RandomProblem.of(coloured, 1, maker) == RandomProblem.of(plain, 1, maker)
