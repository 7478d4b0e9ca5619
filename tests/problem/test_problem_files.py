"""Problem files as editors save them, and as people mistype them."""

import pytest

from fela.base import limits
from fela.base.errors import InputError
from fela.problem.files import as_toml, load

CLEAN = """title = "TRUE story # of a “strip”"

[analysis]
refine = false

[materials."clay"]
cohesion = 10.5  # drained

[[regions]]
material = "clay"
polygon = [
    [0, 0],
    [0, -4],
    [8, -4],
]

[[loads]]
type = "pressure"
path = [[0, 0], [1, 0]]
value = 1.0

[[loads]]
type = "traction"
path = [[1, 0], [2, 0]]
value = [1, 0]
"""


@pytest.fixture
def read(tmp_path):
    def saved_and_loaded(text, encoding="utf-8", **overrides):
        path = tmp_path / "my problem.toml"
        path.write_bytes(text.encode(encoding))
        return load(path, overrides)

    return saved_and_loaded


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encodings_and_line_ends(read, encoding, newline):
    assert read(CLEAN.replace("\n", newline), encoding) == read(CLEAN)


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        *(("cp932", name) for name in ("粘土", "砂", "表土ソ", "A層", "シルト")),
        *(("cp1252", name) for name in ("béton", "Lößlehm", "Geröll", "cœur", "argile_été")),
        ("utf-8", "глина"),
    ],
)
def test_names_in_code_pages_and_as_bare_keys(read, encoding, name):
    text = CLEAN.replace("clay", name).replace("“strip”", "strip")
    assert read(text.replace(f'."{name}"', f".{name}"), encoding) == read(text)


def test_an_unknown_code_page_matters_only_outside_comments(read):
    text = CLEAN.replace("“strip”", "strip")
    assert read(text.replace("drained", "глина"), "cp1251") == read(text)
    with pytest.raises(InputError, match=r"line 6: .*UTF-8"):
        read(text.replace("clay", "глина"), "cp1251")


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("false", "FALSE"),
        ("false", "False"),
        ('"clay"', "“clay”"),
        ('"pressure"', "‘Pressure’"),
        (" = ", "\N{NO-BREAK SPACE}=\N{IDEOGRAPHIC SPACE}"),
        ("-4", "\N{MINUS SIGN}4"),
        ("[[loads]]\ntype", "[[LOADS]]\nType"),
    ],
)
def test_slips_with_one_meaning(read, old, new):
    problem = read(CLEAN.replace(old, new))
    assert problem == read(CLEAN)
    assert problem.title == "TRUE story # of a “strip”"


@pytest.mark.parametrize("file", [r'"new\the dam.msh"', r'"new\\the dam.msh"', r"'.\new\the dam.msh'"])
def test_windows_paths(read, tmp_path, file):
    problem = read(f"{CLEAN}[mesh]\nfile = {file}\n")
    assert problem.mesh.file == tmp_path.resolve() / "new" / "the dam.msh"
    assert read(as_toml(problem)) == problem


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("10.5", "10,5", "line 7: .*decimal point"),
        ("10.5", '"10,5"', "line 7: materials.clay.cohesion: .*decimal point"),
        ("[0, -4]", "[0, -4,5]", "line 13: regions.0.polygon.1: .*decimal point"),
        ("10.5", ".5", "line 7: .*digit on each side"),
        ("10.5", "10 kPa", "line 7: .*no unit"),
        ("10.5", "１０", "line 7: .*fullwidth digit one"),
        ('"traction"', "traction", "line 23: .*quotes"),
        ("[0, -4],", "[0, -4]", "line 14: a comma or a closing bracket"),
        ("value = 1.0", "value = 1.0\nvalue = 2.0", "line 21: .*twice"),
        ("cohesion", "Cohesoin", "line 7: materials.clay.cohesoin: .*'cohesion'"),
        ("value = [1, 0]", "", "line 22: loads.1.value: is required"),
        ('material = "clay"', 'material = "cley"', "line 10: regions.0.material: "),
        ("1.0", "[" * 5000, "nested too deeply"),
    ],
    ids=lambda value: value[:20],
)
def test_a_mistake_is_told_with_its_line(read, old, new, message):
    with pytest.raises(InputError, match=f"my problem.toml: .*{message}"):
        read(CLEAN.replace(old, new))


@pytest.mark.parametrize(("first", "second"), [("10,5", "1,5"), ("-1", '"one"')])
def test_mistakes_are_told_together(read, first, second):
    with pytest.raises(InputError, match=r"line 7: .*\n.*line 20: [^\n]*$"):
        read(CLEAN.replace("10.5", first).replace("1.0", second))


def test_an_override_is_not_blamed_on_a_line(read):
    with pytest.raises(InputError, match=r"toml: materials\.clay\.cohesion"):
        read(CLEAN, **{"materials.clay.cohesion": -1})


def test_unreadable_files(read, tmp_path, monkeypatch):
    with pytest.raises(InputError, match="folder"):
        load(tmp_path)
    with pytest.raises(InputError, match="no such file"):
        load(tmp_path / "absent.toml")
    monkeypatch.setattr(limits, "PROBLEM_BYTES", 100)
    with pytest.raises(InputError, match="over the limit"):
        read(CLEAN)
