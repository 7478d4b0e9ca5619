"""What every model of material keeps to: its stored form, other models' keys, and its audit."""

import pickle
import re

import pytest
from problems import solve, specimen

import fela
from fela.problem.materials import MODELS
from fela.problem.schema import schema
from fela.proof.check.audit.strengths import AUDITS

LAW = {"model": "power-law", "a": 1.1, "b": 0.86}
ROCK = {"model": "hoek-brown", "ucs": 50, "gsi": 50, "mi": 10}


def stored(material):
    return list(specimen(material).tables()["materials"]["soil"])


def test_keys_are_stored_in_the_order_that_hashes_depend_on():
    soil = {"b_bar": 1, "ru": 0.1, "unit_weight": 18, "friction_angle": 30, "cohesion": 5}
    assert stored(soil) == ["cohesion", "friction_angle", "unit_weight", "ru", "b_bar"]
    assert stored(ROCK | {"young": 9, "ru": 0.1}) == ["model", "ru", "young", "ucs", "gsi", "mi"]
    metal = specimen({"unit_weight": 1, "yield_stress": 2, "model": "Von-Mises"})
    assert '{"model":"von-mises","yield_stress":2.0,"unit_weight":1.0}' in metal.model_dump_json(
        exclude_defaults=True
    )


def test_another_models_key_reads_as_its_default():
    rock = pickle.loads(pickle.dumps(specimen(ROCK | {"cohesion": 0}))).materials["soil"]
    assert (rock.cohesion, rock.ocr, rock.points, rock.yield_stress, rock.ucs) == (0, 1, None, None, 50)
    assert not hasattr(rock, "cohesian")


def test_a_model_can_be_changed():
    clay = specimen({"cohesion": 5})
    assert clay.changed({"materials.soil.model": "tresca"}) == specimen({"model": "tresca", "cohesion": 5})
    changes = {f"materials.soil.{key}": value for key, value in (ROCK | {"cohesion": 0}).items()}
    back = dict.fromkeys(changes) | {"materials.soil.model": "mohr-coulomb", "materials.soil.cohesion": 5}
    assert clay.changed(changes) == specimen(ROCK) and specimen(ROCK).changed(back) == clay


@pytest.mark.parametrize(
    ("material", "words"),
    [
        ({"model": "tresca", "Friction_Angle": 9}, "soil: model 'tresca' would ignore 'friction_angle'"),
        ({"ucs": 5}, "materials.soil: model 'mohr-coulomb' would ignore 'ucs'"),
        (ROCK | {"mi": None}, "materials.soil: model 'hoek-brown' needs 'mi'"),
        (ROCK | {"gsi": 101}, "materials.soil.gsi: should be less than or equal to 100"),
        ({"model": "von-mises", "yeild_stress": 1}, "soil.yeild_stress: unknown key; did you mean 'yield_"),
        ({"c": 5}, "did you mean 'cohesion'"),
        ({"model": "treska"}, "materials.soil.model: 'treska' isn't known; did you mean 'tresca'"),
    ],
)
def test_a_wrong_key_is_named(material, words):
    with pytest.raises(fela.InputError, match=re.escape(words)):
        specimen(material)


@pytest.mark.parametrize(
    ("material", "words"),
    [
        ({"cohesion": 5, "c": 0}, "would ignore 'c'; did you mean 'cohesion'"),
        (LAW | {"c": 5, "cohesion": 0}, "would ignore 'cohesion'"),
        ({"model": "tresca", "cohesion": 5, "friction_angle": False}, "would ignore 'friction_angle'"),
        ({"model": "tresca", "cohesion": 5, "Friction_Angle": 30, "friction_angle": 0}, "given twice"),
    ],
)
def test_a_key_that_only_looks_harmless_is_refused(material, words):
    with pytest.raises(fela.InputError, match=words):
        specimen(material)


@pytest.mark.parametrize(("material", "key"), [({"cohesion": 5}, "c"), (LAW, "cohesion")])
def test_a_random_number_cannot_take_a_look_alike_key(material, key):
    with pytest.raises(fela.InputError, match=f"there is no '{key}'"):
        specimen(material, random=[{"key": f"materials.soil.{key}", "distribution": "normal", "std": 3}])


def test_a_change_of_model_leaves_the_old_defaults_behind():
    clay, law = specimen({"cohesion": 5}), specimen(LAW)
    there = {f"materials.soil.{key}": value for key, value in (LAW | {"cohesion": 0}).items()}
    back = dict.fromkeys(there) | {"materials.soil.model": "mohr-coulomb", "materials.soil.cohesion": 5}
    assert clay.changed(there) == law and law.changed(back) == clay


def test_a_copy_of_a_material_takes_its_new_model_and_hides_no_key():
    clay = specimen({"model": "tresca", "cohesion": 5}).materials["soil"]
    sand = clay.model_copy(update={"model": "mohr-coulomb", "friction_angle": 30})
    assert specimen(sand) == specimen({"cohesion": 5, "friction_angle": 30})
    with pytest.raises(fela.InputError, match="would ignore 'friction_angle'"):
        clay.model_copy(update={"friction_angle": 30})
    assert dict(clay)["friction_angle"] == clay.model_dump(exclude_none=True)["friction_angle"] == 0
    assert clay.model_dump(include={"ocr", "cohesion"}) == {"cohesion": 5, "ocr": 1}


def test_the_schema_takes_another_models_key_only_at_its_default():
    tresca = schema()["$defs"]["TrescaMaterial"]["properties"]
    assert tresca["friction_angle"]["const"] == 0 and "c" not in tresca


def test_every_model_has_an_audit():
    assert AUDITS.keys() == MODELS.keys()


def test_a_model_with_no_audit_gives_no_bound(monkeypatch):
    monkeypatch.delitem(AUDITS, "tresca")
    result = solve(specimen({"model": "tresca", "cohesion": 1}))
    assert (result.status, result.lower, result.upper) == ("not_proved", None, None)
    assert any("the strength on its mesh isn't the problem's" in warning for warning in result.warnings)
