"""Points from CSV files, as people and spreadsheets save them."""

import pytest

import fela

MEANT = [(0, 10), (20.5, 10.25), (1040, -1.5)]
PROBLEM = """format = 1
analysis = {type = "safety", refine = false}
mesh = {size = 4}
materials.clay = {cohesion = 30, unit_weight = 18}
section = {surface = "survey.csv", bottom = -4, layers = [{material = "clay"}]}
"""


@pytest.fixture
def points(tmp_path):
    def read(text):
        (tmp_path / "survey.csv").write_text(text, encoding="utf-8")
        (tmp_path / "slope.toml").write_text(PROBLEM)
        return list(fela.load(tmp_path / "slope.toml").section.surface)

    return read


@pytest.mark.parametrize(
    "text",
    [
        "0,10\n20.5,10.25\n1040,-1.5",
        "x;y\r\n0;10\r\n20,5;10,25\r\n1.040,0;-1,5\r\n;\r\n",
        "Dike 12, surveyed 2024\n\nChainage (m)\tLevel (m)\n0\t10\n20,5\t10,25\n1 040\t−1,5",
        "  0   10\n# the crest\n 20.5  10.25\n 20.5  10.25\n1.04e3 -1.5",
        'no,z,code,x\n1,10,top,0\n2,10.25,"edge, left",20.5\n3,-1.5,toe,"1,040.0"\nEnd of survey',
        "Level survey,Chainage 120\nOffset,Level\n0,10\n20.5,10.25\n1040,-1.5",
        "No x (m) y (m) code\n1 0 10 7\n2 20.5 10.25 8\n3 1040 -1.5 7",
        "x,y,z\n0,7,10\n20.5,7,10.25\n1040,7,-1.5",
    ],
)
def test_every_form_gives_the_same_points(text, points):
    assert points(text) == MEANT


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0,10\n20,five\n40,0", "line 2"),
        ("0,10\n20,\n40,0", "line 2"),
        ("1,0,10\n2,20,10", "more than two numbers"),
        ("x,y\n0,5,10,2\n20,5,10,2", "decimal"),
        ("x,y,z\n0,1,10\n5,2,11", "either of"),
        ("0\t1,250\n5\t2,500", "decimals or thousands"),
        ("0;1,5\n5;2.5", "decimal mark"),
        ("x,y\n#DIV/0!,10\n20,5\n40,0", "line 2.*#DIV/0!"),
        ("0,10\n20,5\n#REF!,#N/A", "line 3.*#REF!"),
        ("Elevation,Easting\n5,0\n6,10", "don't look like"),
        ("x,depth\n0,5\n10,6", "says depth"),
        ("Distance,Ground,Water level\n0,5,1\n10,6,2", "either of 'Ground' and 'Water level'"),
        ("0,10\n10,10\n20m,0m", "line 3"),
        ("0m,10m\n10,10\n20,0", "line 1"),
        ("x;y\n0;10.250\n5,5;9.125", "decimals or thousands"),
        ("A survey", "no row"),
    ],
)
def test_what_could_be_misread_is_refused(text, cause, points):
    with pytest.raises(fela.InputError, match=cause):
        points(text)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_result_outlives_its_csv_file(tmp_path, encoding):
    (tmp_path / "survey.csv").write_text("Böschung\nx;y\n0;5\n10;5\n17,5;0\n25;0\n", encoding=encoding)
    (tmp_path / "slope.toml").write_text(PROBLEM)
    result = fela.solve(fela.load(tmp_path / "slope.toml"), parallel=False).save(
        tmp_path / "out", plots=False
    )
    (tmp_path / "survey.csv").unlink()
    assert result.problem.section.surface == ((0, 5), (10, 5), (17.5, 0), (25, 0))
    assert fela.load_result(tmp_path / "out").problem == result.problem
    assert fela.check_result(tmp_path / "out") == []


def test_a_fault_in_the_file_names_the_key_and_the_file(tmp_path):
    (tmp_path / "slope.toml").write_text(PROBLEM)
    with pytest.raises(fela.InputError, match=r"section.surface.*survey.csv"):
        fela.load(tmp_path / "slope.toml")
    (tmp_path / "survey.csv").write_text("0,5\n10,5\n8,3\n25,0")
    with pytest.raises(fela.InputError, match=r"section.surface"):
        fela.load(tmp_path / "slope.toml")
