"""Edits change what they are asked to in a problem file's text, and nothing else."""

import copy
import json
import random
import re
import tomllib
from pathlib import Path

import pytest

import fela
from fela.app.editor import splicing
from fela.app.editor.edits import data_of, edited
from fela.base.errors import InputError

EXAMPLES = {
    path.stem: path.read_text("utf-8") for path in sorted(Path(fela.__file__).parent.glob("examples/*.toml"))
}
SLOPE = EXAMPLES["slope"]
SPLIT = """\
# The file.
title = "x"

[[loads]]
value = 1 # one
# range = [0, 1]

# The wall.
[[walls]]
name = "w"
# The second load.
[[loads]]
value = 2
"""
ODD = """\
Title = “A # slope”  # curly
water.Unit_Weight = 10 # dotted
water.table = [ # opens
  [0, −1], # left
  # middle
  [5, 1]
  , [9, 1] # right
]
note = '''
[not.a.table]
# nor a comment'''
[Materials.粘土]
  Cohesion = 5 # kPa
[ Analysis ]
Refine = TRUE # loud
polygon = {a.b = 1, a.c = 2, d = []}
[materials_2 . "a b"]
[Materials.Sand]
[[Stages]]
Set = { materials = { Sand = { cohesion = 1, ru = 0.1 } }, "water.unit_weight" = 9 }
[[walls]]
[[Stages]]
[seismic]
[Stages.set]
materials.Sand.cohesion = 2 # later
[Stages.set.analysis]
gap = 0.1 # last"""
NAMED = """\
title = "=e5"
parameters = { e5 = 1, h = "=2e5 * E5 + e55" }
[materials]
Clay = { cohesion = "=e5", dry = "sand" }
sand = { dry = "clay" }
[section]
layers = [{ material = "CLAY" }]
[water]
heads = [{ materials = ["sand", "clay"] }]
[load_domain]
vertices = [{ Q = 1 }]
[[loads]]
name = "q"
wall = "w"
[[loads]]
value = 3
[[walls]]
name = "w"
[[walls]]
fixed_to = "W"
[[reinforcements]]
bond = { clay = 1, sand = 2 }
[[random]]
key = "materials.clay.cohesion"
[[random]]
name = "r"
key = "loads.1.value"
[[correlations]]
between = ["materials.clay.cohesion", "r"]
[[stages]]
add = ["q", "w"]
consolidation = { clay = 0.5 }
[stages.set]
"loads.q.value" = "=e5"
"loads.0.factor" = 1
"loads.1.factor" = 2
parameters.e5 = 2
"section.layers.0.material" = "clay"
[stages.set.materials.clay] # nested
cohesion = 1
ru = 0
"""


def do(text, verb, *key, **rest):
    return edited(text, [{"do": verb, "key": list(key), **rest}])


def test_data_has_one_spelling_and_is_safe_for_json():
    data = data_of(ODD)
    assert data["materials"] == {"粘土": {"cohesion": 5}, "Sand": {}}
    assert data["stages"][1] == {"set": {"materials.Sand.cohesion": 2, "analysis.gap": 0.1}}
    assert data_of(NAMED)["load_domain"] == {"vertices": [{"Q": 1}]}
    odd = data_of("Date = 2020-01-02\na = [inf, nan, 9007199254740993]")
    assert odd == {"date": "2020-01-02", "a": ["inf", "nan", "9007199254740993"]}


@pytest.mark.parametrize("text", ["a = 1\nb = = 2", "b = 1\nA = 1\na = 2"])
def test_bad_text_is_refused_with_its_line(text):
    with pytest.raises(InputError, match="line 2"):
        data_of(text)


@pytest.mark.parametrize(
    ("text", "key", "value", "old", "new"),
    [
        (SLOPE, ("regions", 0, "polygon", 3, 0), 0.1 + 0.2, "[10, 10]", "[0.30000000000000004, 10]"),
        (SLOPE, ("regions", 0, "polygon", 3), [10, 1e-7], "[10, 10]", "[10, 1e-7]"),
        (SLOPE, ("analysis", "type"), "limit", 'type = "safety"', 'type = "limit"'),
        (SLOPE, ("materials", "soil", "cohesion"), 25, "cohesion = 20.0", "cohesion = 25.0"),
        (SLOPE, ("author",), "Me", 'slope"\n', 'slope"\nauthor = "Me"\n'),
        (SLOPE, ("units", "length"), "m", 'slope"\n', 'slope"\nunits = { length = "m" }\n'),
        (SLOPE, ("materials", "a b", "ru"), 0, "bounds\n", 'bounds\n\n[materials."a b"]\nru = 0\n'),
        (SPLIT, ("seismic", "kh"), 0.1, "value = 2\n", "value = 2\n\n[seismic]\nkh = 0.1\n"),
        (SPLIT, ("walls", 0, "weight"), 1, '"w"\n', '"w"\nweight = 1\n'),
        (NAMED, ("materials", "rock"), {"ru": 0}, "[section]", "rock = { ru = 0 }\n[section]"),
        (ODD, ("analysis", "refine"), False, "TRUE", "false"),
        (ODD, ("title",), "B", "“A # slope”", '"B"'),
        (ODD, ("materials", "粘土", "ru"), 0, "kPa\n", "kPa\n  ru = 0\n"),
        (ODD, ("stages", 0, "set", "materials.Sand.ru"), 0.2, "ru = 0.1", "ru = 0.2"),
        ("# Gap.\n[analysis]\n", ("title",), "x", "# Gap.", 'title = "x"\n\n# Gap.'),
        ("a = [1, 1]", ("a",), [1, True], "1]", "true]"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_setting_changes_only_that_value(text, key, value, old, new):
    assert do(text, "set", *key, value=value) == text.replace(old, new)


@pytest.mark.parametrize("text", [ODD, SLOPE, "date = 2020-01-02\r\nx = nan"], ids=["odd", "slope", "date"])
def test_setting_what_is_there_changes_no_byte(text):
    data = json.loads(json.dumps(data_of(text)).replace(".0,", ","))
    assert edited(text, [{"do": "set", "key": [name], "value": it} for name, it in data.items()]) == text


def test_comments_stay_with_their_tables_in_a_split_list():
    first, second = (
        "[[loads]]\nvalue = 1 # one\n# range = [0, 1]\n\n",
        "# The second load.\n[[loads]]\nvalue = 2\n",
    )
    assert do(SPLIT, "remove", "loads", 0) == SPLIT.replace(first, "")
    assert do(SPLIT, "remove", "walls", 0) == SPLIT.replace('# The wall.\n[[walls]]\nname = "w"\n', "")
    assert do(SPLIT, "insert", "loads", 1, value={"a": 3}) == SPLIT.replace(
        first, first + "[[loads]]\na = 3\n\n"
    )
    assert do(SPLIT, "move", "loads", 1, to=0) == SPLIT.replace(second, "").replace(
        first, f"{second}\n{first}"
    )


def test_a_list_with_a_line_for_each_item_stays_so():
    text = "a = [\n  1, # one\n  2 # two\n]\n"
    assert do(text, "insert", "a", 2, value=3) == "a = [\n  1, # one\n  2, # two\n  3,\n]\n"
    assert do(text, "move", "a", 0, to=1) == "a = [\n  2, # two\n  1 # one\n]\n"
    assert do(text, "set", "a", value=[2]) == "a = [\n  2 # two\n]\n"


def test_long_lines_are_wrapped():
    points = [[x, x / 4] for x in range(30)]
    text = do("", "set", "section", value={"surface": points, "layers": [{"material": "a"}]})
    assert text.startswith("[section]\nsurface = [\n  [0, 0.0], [1, 0.25],")
    assert text.endswith('],\n]\n\n[[section.layers]]\nmaterial = "a"\n')
    grown = edited("", [{"do": "insert", "key": ["a", at], "value": it} for at, it in enumerate(points)])
    assert tomllib.loads(grown) == {"a": points}
    assert max(map(len, (text + grown).split("\n"))) <= 110
    assert grown.count("\n") < 8


@pytest.mark.parametrize(
    ("key", "pattern"),
    [
        (("materials", "Clay"), r"(?i)clay"),
        (("parameters", "e5"), r'(?i)(?<!title = "=)\be5\b'),
        (("walls", 0), r'(?i)(?<=")w(?=")'),
        (("loads", 0), r"(?i)\bq\b"),
        (("random", 1), r"\br\b"),
        (("reinforcements", 0, "bond", "sand"), r"sand(?= = 2)"),
        (("stages", 0, "set", "parameters.e5"), r"parameters\.e5"),
    ],
)
def test_a_new_name_is_followed(key, pattern):
    assert do(NAMED, "rename", *key, name="New") == re.sub(pattern, "New", NAMED)


@pytest.mark.parametrize(
    ("key", "name", "cause"),
    [
        (("materials", "Clay"), "Sand", "taken"),
        (("materials", "Clay"), "None", "dug away"),
        (("materials", "Clay"), "a.b", "couldn't stand"),
        (("parameters", "h"), "pi", "formula"),
        (("walls", 1), "W", "taken"),
        (("walls", 1), "q", "one of the loads"),
        (("walls", 2), "x", "nothing here"),
    ],
)
def test_a_name_that_would_change_the_meaning_is_refused(key, name, cause):
    with pytest.raises(InputError, match=cause):
        do(NAMED, "rename", *key, name=name)


def test_a_setting_under_a_header_of_its_own_is_renamed():
    key = ("stages", 1, "set", "analysis.gap")
    assert do(ODD, "rename", *key, name="analysis.degree") == ODD.replace("gap", "degree")
    stage = data_of(do(ODD, "rename", *key, name="seismic.kh"))["stages"][1]
    assert stage == {"set": {"materials.Sand.cohesion": 2, "seismic.kh": 0.1}}


def test_dotted_keys_follow_an_entry_to_its_new_index():
    data = data_of(do(NAMED, "move", "loads", 0, to=1))
    assert data["random"][1]["key"] == "loads.0.value"
    assert [data["stages"][0]["set"][f"loads.{at}.factor"] for at in (0, 1)] == [2, 1]
    assert data_of(do(NAMED, "insert", "loads", 0, value={}))["random"][1]["key"] == "loads.2.value"
    with pytest.raises(InputError, match=r"loads\.1\.value"):
        do(NAMED, "remove", "loads", 1)


@pytest.mark.parametrize(
    "edit",
    [
        None,
        {"do": []},
        {"do": "set", "key": ["a"]},
        *({"do": "set", "key": key, "value": 1} for key in ([], "a", [0], ["a", -1], ["a", True], ["a", 0])),
        *({"do": "set", "key": key, "value": 1} for key in (["title", "a"], ["loads", "a"], ["loads", 0])),
        *({"do": "set", "key": ["a"], "value": it} for it in (None, [float("nan")], "\ud800", 10**400)),
        {"do": "insert", "key": ["loads", 3], "value": {}},
        {"do": "insert", "key": ["loads", 0], "value": 1},
        {"do": "insert", "key": ["title", 0], "value": 1},
        {"do": "move", "key": ["loads", 0], "to": "1"},
        {"do": "move", "key": ["loads"], "to": 0},
        {"do": "rename", "key": ["loads", 0], "name": 1},
    ],
)
def test_a_malformed_edit_is_refused(edit):
    with pytest.raises(InputError):
        edited(SPLIT, [edit])


def test_text_that_would_read_as_something_else_is_never_given(monkeypatch):
    monkeypatch.setattr(splicing, "replaced", lambda text, *_: text.replace("value = 2", "value = 3"))
    with pytest.raises(InputError, match="edit the text instead"):
        do(SPLIT, "set", "loads", 0, "value", value=3)


def places(node, key=()):
    for step, each in node.items() if isinstance(node, dict) else enumerate(node):
        yield (*key, step), node
        if isinstance(each, dict | list):
            yield from places(each, (*key, step))


def pruned(node):
    if isinstance(node, dict):
        return {name: it for name, each in node.items() if (it := pruned(each)) not in ({}, [])}
    return [pruned(each) for each in node] if isinstance(node, list) else node


def random_edit(data, chance):
    """Make an edit to the data, and give it."""
    key, parent = chance.choice(list(places(data)))
    step, listed = key[-1], isinstance(parent, list)
    value = chance.choice(
        [chance.random(), -3, True, 'a "#\\é', [[0, 1.5], [2, "=x"]], {"k": [1]}, [{"k": 1}]]
    )
    if isinstance(parent[step], dict) and listed:
        value = {"k": value}
    elif key[2:3] == ("set",) and isinstance(value, dict):
        value = 1
    verb = chance.choice(["set", "remove", *(["insert", "move"] if listed else ["add", "rename"])])
    fresh = f"k{chance.randrange(10**9)}"
    if verb == "remove":
        del parent[step]
        return {"do": verb, "key": key}
    if verb == "move":
        parent.insert(to := chance.randrange(len(parent)), parent.pop(step))
        return {"do": verb, "key": key, "to": to}
    if verb == "insert":
        parent.insert(at := chance.randint(0, len(parent)), value)
        return {"do": verb, "key": [*key[:-1], at], "value": value}
    if verb == "rename" and len(key) > 2 and not isinstance(parent[step], dict | list):
        parent[fresh] = parent.pop(step)
        return {"do": verb, "key": key, "name": fresh}
    step = step if verb == "set" else fresh
    parent[step] = copy.deepcopy(value)
    return {"do": "set", "key": [*key[:-1], step], "value": value}


def comments(text):
    return sorted(re.findall(r"(?m)(?:^| )(# [^“”\n]*)$", text.replace("# nor a comment", "")))


@pytest.mark.parametrize("name", [*EXAMPLES, *(f"odd {seed}" for seed in range(10))])
def test_random_edits_agree_with_the_data_and_keep_comments(name):
    text, chance = EXAMPLES.get(name, ODD), random.Random(name)
    # An index in a random number's key would follow its entry.
    text = text.replace("loads.0.", "loads.first.")
    for _ in range(20):
        before, data = data_of(text), data_of(text)
        if not data:
            break
        edit = random_edit(data, chance)
        new = edited(text, [edit])
        assert pruned(data_of(new)) == pruned(data), edit
        old = {key: parent[key[-1]] for key, parent in places(before)}.get(tuple(edit["key"]))
        if edit["do"] == "remove" or (edit["do"] == "set" and isinstance(old, dict | list)):
            assert set(comments(new)) <= set(comments(text))
            # Only a comment on or beside a line that went may go.
            for comment in set(comments(text)) - set(comments(new)):
                paragraph = next(each for each in text.split("\n\n") if comment in each)
                assert any(
                    new.split("\n").count(line) < text.split("\n").count(line)
                    for line in paragraph.split("\n")
                    if not line.startswith("#")
                ), edit
        else:
            assert comments(new) == comments(text), edit
        text = new
