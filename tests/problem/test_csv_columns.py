"""Which columns of a CSV file are read, how they are named, and what a result says of them."""

import re
import tomllib

import numpy as np
import pytest
from typer.testing import CliRunner

import fela
from fela.app.cli import app
from fela.problem.csv_notes import file_warnings, files_read

BANK = [(0, 12), (12, 12), (15, 15), (18, 18.5), (32, 18.5)]
X, Y = np.transpose(BANK)
# The columns of a survey of the bank, on a line that bears 3 east to 4 north.
COLUMNS = {
    "x": X,
    "y": Y,
    "e": 2_600_000 + 0.6 * X,
    "n": 1_200_000 + 0.8 * X,
    "i": np.arange(1, 6),
    "o": np.array([1.5, 2.25, 0.5, 3, 1]),
    "c": np.full(5, 120),
    "0": np.zeros(5),
    "t": ["GND"] * 5,
}
PROBLEM = """format = 1
analysis = {type = "safety", refine = false, gap = 0.5, min_depth = 0}
mesh = {size = 8}
materials.till = {cohesion = 3, friction_angle = 28, unit_weight = 20}
section = {surface = "survey.csv", bottom = 6, layers = [{material = "till"}]}
"""


def table(headings, columns):
    separator = next(each for each in ";\t, " if each in headings.splitlines()[-1])
    rows = zip(*(COLUMNS[each] for each in columns), strict=True)
    return "\n".join([headings, *(separator.join(map(str, row)) for row in rows)])


@pytest.fixture
def load(tmp_path):
    def loaded(text, changes=None, **files):
        for name, content in ({"survey": text} | files).items():
            (tmp_path / f"{name}.csv").write_text(content, encoding="utf-8")
        (tmp_path / "bank.toml").write_text(PROBLEM)
        return fela.load(tmp_path / "bank.toml", changes)

    return loaded


def named(**columns):
    return {"section.surface": {"file": "survey.csv"} | columns}


def warned(problem):
    return " ".join(file_warnings(problem))


@pytest.mark.parametrize(
    ("headings", "columns", "choice"),
    [
        ("x,y", "xy", False),
        ("Chainage (m),Ground level (mAOD),Note", "xyt", False),
        ("Offset,Level\nm,m", "xy", False),
        ("Offset (m) Level (m AOD)", "xy", False),
        ("Afstand [m];Hoogte [m NAP]", "xy", False),
        ("Stationierung;Geländehöhe [m ü. NN]", "xy", False),
        ("Distancia;Cota", "xy", False),
        ("Расстояние, м;Отметка, м", "xy", False),
        ("追加距離,地盤高", "xy", False),
        ("Section under the bridge\n# x y", "xy", False),
        ("Ditch of 2 m depth\nOffset,Level", "xy", False),
        ("s,t", "xy", True),
        ("Y;Z", "xy", True),
        ("Elevation,Station", "yx", True),
        ('"Distance";"Altitude";"Easting";"Northing"', "xyen", True),
        ("Point,Station,Easting,Northing,Elevation,Code", "ixenyc", True),
        ("distance,x,y,z", "xeny", True),
        ("OBJECTID,FIRST_DIST,FIRST_Z", "ixy", True),
        ("Chainage,Offset,RL", "cxy", True),
        (",x,y", "ixy", True),
        ("#,x,y", "ixy", True),
        ("X,Y,Z", "xy0", True),
        ("Distance (m),Elevation (m),Slope (%)", "xyo", True),
        ("Nr;Abstand;Höhe;Bemerkung", "ixyt", True),
    ],
)
def test_headings_that_leave_no_doubt_are_read(headings, columns, choice, load):
    problem = load(table(headings, columns))
    assert list(problem.section.surface) == BANK
    assert list(file_warnings(problem)) == files_read(problem) * choice


@pytest.mark.parametrize(
    ("headings", "columns", "cause"),
    [
        ("Point,X,Y,H,Code", "ienyt", "either of 'Y' and 'H'"),
        ("X;Y;NAP", "eny", "either of 'Y' and 'NAP'"),
        ("X,Y,Z", "enc", "either of 'Y' and 'Z'"),
        ("POINT_X,POINT_Y,RASTERVALU", "eny", "'RASTERVALU' could be meant"),
        ("pointid,grid_code,POINT_X,POINT_Y", "iyen", "'grid_code' could be meant"),
        ("X,Y,", "eny", "more numbers than"),
        ("X,Northing,Z", "eny", "'Northing' could be meant"),
        ("Easting,Northing,Elevation", "eny", "no heading says"),
        ("Easting,Elevation", "ey", "don't look like"),
        ("Rechtswert;Hochwert", "en", "don't look like"),
        ("UTM X,UTM Y", "en", "don't look like"),
        ("Point,Level", "iy", "don't look like"),
        ("Slope distance,Level", "xy", "don't look like"),
        ("Distance,Height difference", "xy", "don't look like"),
        ("Distance,X,Y,Z", "oeny", "either of"),
        ("Offset,Level,Clay", "xyo", "'Clay' could be meant"),
        ("Offset,Ground level,Water level", "xyc", "either of"),
        ("Offset,Level,Depth to clay", "xyo", "says depth"),
        ("Station,Easting,Elevation", "iey", "number the pegs"),
        ("Station,Elevation", "iy", "number the pegs"),
        ("Chainage (m),Depth below ground level (m)", "xo", "says depth"),
        ("Abstand;Wassertiefe", "xo", "says depth"),
        ("Etäisyys;Syvyys", "xo", "says depth"),
        ("距离,深度", "xo", "says depth"),
        ("x;z (m -mv)", "xo", "says depth"),
        ("# x,depth", "xo", "depth"),
        ("x,z\nm,m bgl", "xo", "says depth"),
        ("Depths to rock\nx,z", "xo", "speaks of depth"),
        ("Offset Depth below ground", "xo", "speaks of depth"),
        ("x (m),y (mm)", "xy", "one unit"),
        ("x,y\nkm,m", "xy", "one unit"),
        ("dist_km,elev", "xy", "one unit"),
        ("Station (ft),Elevation (ft)", "xy", "says ft, but .* say m"),
        ("All dimensions in mm\nx,y", "xy", "says mm, but .* say m"),
        ("Elevations (ft NAVD88)\nx,y", "xy", "says ft"),
        ("距離km,標高m", "xy", "one unit"),
        ("距离(米),高程(厘米)", "xy", "one unit"),
        ("dist,elevft", "xy", "says ft"),
        ("Offset,Water level (m btoc)", "xo", "says depth"),
        ("距離,地下水位(GL-m)", "xo", "says depth"),
        ("Distance;Niveau (m/TN)", "xo", "says depth"),
        ("単距離,地盤高", "xy", "don't look like"),
        ("Kõrgus;Kaugus", "yx", "'Kõrgus' may be the level"),
    ],
)
def test_doubtful_headings_are_refused(headings, columns, cause, load):
    with pytest.raises(fela.InputError, match=f"section.surface: 'survey.csv': .*{cause}"):
        load(table(headings, columns))


@pytest.mark.parametrize(
    ("headings", "columns"),
    [("Point,X,Y,H,Code", "ienyt"), ("N;E;Höhe", "ney"), ("X,Y,value", "eny"), ("x (m),y (mm)", "xy")],
)
def test_the_table_that_a_refusal_shows_reads_the_section(headings, columns, load):
    with pytest.raises(fela.InputError) as refusal:
        load(table(headings, columns))
    shown = tomllib.loads("surface = " + re.search(r"{.*?}", str(refusal.value))[0])["surface"]
    problem = load(table(headings, columns), {"section.surface": shown})
    assert np.array(problem.section.surface) == pytest.approx(np.array(BANK), abs=1e-6)
    assert warned(problem)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("x,w\n0,7\n10,8", "'w' was taken for a level, which runs up"),
        ("0,1\n0.0,7.0\n10.0,8.5", "numbers the columns"),
        ("Distance,Elevation\n0,7\n0.012,8\n0.03,12", "may be in another unit"),
        ("X,Z\n500000,7\n500012,8", "look like map coordinates"),
    ],
)
def test_what_is_odd_but_may_be_meant_gets_a_warning(text, words, load):
    assert words in warned(load(text, {"section.bottom": 0}))


def test_a_grid_that_may_hold_another_pressure_is_refused(load):
    rows, water = "\n0,6,60\n32,6,70\n0,12,0\n32,13,0", {"water": {"grid": "grid.csv", "unit_weight": 10}}
    for heading in ("過剰間隙水圧", "Pressure (abs)"):
        with pytest.raises(fela.InputError, match="suggests something else"):
            load(table("x,y", "xy"), water, grid=f"x,y,{heading}{rows}")


def test_a_dash_is_a_minus_sign(load):
    problem = load("Station (m),Level\n–10,–2\n1,7\n2,7\n3,9", {"section.bottom": -5})
    assert problem.section.surface == ((-10, -2), (1, 7), (2, 7), (3, 9))


@pytest.mark.parametrize(
    ("headings", "page"),
    [("Расстояние;Глубина", "cp1251"), ("Odległość;Głębokość", "cp1250"), ("距离;深度", "gbk")],
)
def test_a_depth_is_known_in_a_spreadsheet_s_own_code_page(headings, page, load, tmp_path):
    (tmp_path / "saved.csv").write_bytes(table(headings, "xy").encode(page))
    with pytest.raises(fela.InputError, match=f"'{headings.partition(';')[2]}' says depth"):
        load(table("x,y", "xy"), {"section.surface": "saved.csv"})


def test_feet_are_read_in_a_problem_in_feet(load):
    text = table("Station (ft),Elevation (ft)", "xy")
    for changes in ({"materials.till.unit_weight": 120}, {"units": "ft, tsf"}):
        assert not warned(load(text, changes))


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        (table("Offset (m),2019,2024", "xoy"), {"x": "offset", "y": "2024"}),
        (table("1,0,12", "ixy"), {"x": 2, "y": 3}),
        (table("a;a;b", "oxy"), {"X": 2, "Y": "b"}),
    ],
)
def test_a_column_is_named_by_its_heading_or_its_number(text, columns, load):
    assert list(load(text, named(**columns)).section.surface) == BANK


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"x": "Ofset", "y": "Level"}, "did you mean 'Offset'"),
        ({"x": "Offset", "y": "z"}, "give its number, 3 or 4"),
        ({"x": "Offset", "y": 9}, "no column 9"),
        ({"x": 1, "y": "Offset"}, "named twice"),
        ({"y": "Level"}, "name the columns x, y; or else east, north, y"),
        ({"x": 0, "y": 1}, r"section.surface.x: .*number from 1"),
        ({"smoth": 1}, "section.surface.smoth: unknown key; did you mean 'smooth'"),
        ({"x": 1, "y": 2, "smooth": 20}, "over half"),
    ],
)
def test_columns_that_are_named_wrongly_are_refused(columns, cause, load):
    with pytest.raises(fela.InputError, match=cause):
        load(table("Offset,Level,z,z", "xyoo"), named(**columns))


def test_a_total_is_no_point_and_a_note_may_have_a_line_break(load):
    problem = load('Name,x,y,Note\na,0,7,"peg\nby fence"\nb,10,7.5\nc,22,9\nTotal,32,23.5\n')
    assert problem.section.surface == ((0, 7), (10, 7.5), (22, 9))
    assert "Line 6 is a total" in warned(problem)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('x,y,note\n0,7,"\n10,8,"\n20,9,toe\n30,9', "line 2: its quotation mark"),
        ("X,Y,Z\n0,7,NULL\n10,8,NULL", "either of 'Y' and 'Z'"),
        ("x,y\n0,7\n10,-9999\n20,9", "line 3: -9999 marks a gap"),
        ("n,x,y\na,0,7\nb,10,8\nMax,10,9", "is 'Max' a point"),
        ("n,x,y\na,0,7\nSubtotal,5,8\nb,10,9", "is 'Subtotal' a point"),
        ("0,7\n5,7\nx,y\n10,8\n20,9", "line 1: looks like a point"),
        ("Station,Level\n0+50,7\n1+000,8", "could be 100 or 1,000 long"),
        ("Estaca;Cota\n0+10;7\n1+05;8", "may be 20 long"),
        ("Station,Level\n101,7\n102,7\n105,9", "number the pegs"),
        (",Level\n0,7\n1,7\n2,9", "number the pegs"),
        ("x,y\n(10),(2)\n0,7\n5,9", "line 2: expected a number"),
        ("x,y\n0,7\n5,9\n~10,~9", "line 4: expected a number"),
        ("x,y\n0,7\n5,9\n\nAll values in feet", "says ft"),
        ("x,y\n0,7\n5,9\ny is the depth", "footnote speaks of depth"),
        ("x,Ground level,Clay\n0,7,5.0 mAOD\n5,9,<4", r"""could be meant.*y = "\.\.\." }"""),
        ("Abstand;Druckhöhe\n0;7\n5;9", "don't look like"),
        ("s,z\n0,7\n5,1e999", "line 3: inf marks a gap"),
        ("x,y,unit\n0,7,ft\n5,9,ft", "says ft"),
    ],
)
def test_rows_that_could_be_misread_are_refused(text, cause, load):
    with pytest.raises(fela.InputError, match=cause):
        load(text)


@pytest.mark.parametrize(
    ("stations", "meant"),
    [
        (["-0+05", "0+15.00", "1+02.5"], [-5, 15, 102.5]),
        (["K0+995", "K1+000,25", "K1+020"], [995, 1000.25, 1020]),
    ],
)
def test_a_station_is_as_long_as_its_digits_show(stations, meant, load):
    problem = load("Station;Elevation\n" + "".join(f"{each};9\n" for each in stations))
    assert [x for x, _ in problem.section.surface] == meant
    assert f"{stations[-1]} is x = {meant[-1]}" in warned(problem)


def on_map(*points):
    return "E,N,Z\n" + "".join(f"{500_000 + e},{4_000_000 + n},{z}\n" for e, n, z in points)


MAPPED = {"east": "E", "north": "N", "y": "Z"}


def test_straying_from_the_line_flattens_no_slope_and_a_bend_keeps_its_length(load):
    strayed = load(on_map((0, 0, 7), (10, 0.4, 7), (10.5, -0.4, 9), (30, 0, 9)), named(**MAPPED))
    assert strayed.section.surface == ((0, 7), (10, 7), (10.5, 9), (30, 9))
    assert "up to 0.4 off that line" in warned(strayed)
    bent = load(on_map((0, 0, 7), (10, 0, 7), (13, 4, 9), (19, 12, 9)), named(**MAPPED))
    assert bent.section.surface == ((0, 7), (10, 7), (15, 9), (25, 9))
    assert "bends at (500010, 4000000)" in warned(bent)
    with pytest.raises(fela.InputError, match="turns back on the map"):
        load(on_map((0, 0, 7), (30, 0, 7), (0, 5, 9), (30, 5, 9)), named(**MAPPED))


def test_all_files_in_map_coordinates_share_the_surface_s_line(load):
    layers = [{"material": "till"}, {"material": "till", "top": {"file": "top.csv"} | MAPPED}]
    problem = load(
        on_map((0, 0, 9), (0, 30, 12)),
        named(**MAPPED) | {"section.layers": layers},
        top=on_map((1, 35, 8), (-1, 10, 7)),
        other=on_map((0, 4, 9), (0, 30, 12)),
    )
    assert problem.section.layers[1].top == ((35, 8), (10, 7))
    wet = problem.changed({"water": {"unit_weight": 9.81, "table": {"file": "other.csv"} | MAPPED}})
    assert wet.water.table == ((4, 9), (30, 12))
    assert problem.changed({"section.surface.file": "other.csv"}).section.layers[1].top == ((31, 8), (6, 7))


def raster(way=1):
    """A slope of 1 in 2 from x = 10 to 34, read from cells 1 wide at every quarter."""
    x = np.arange(0.125, 44, 0.25)[::way]
    return "x,y\n" + "".join(f"{at},{np.clip(5 + (at // 1 + 0.5) / 2, 10, 22)}\n" for at in x)


@pytest.mark.parametrize("way", [1, -1])
def test_raster_steps_are_noticed_and_evened_out(way, load):
    stepped = load(raster(way))
    assert 'y = "y", smooth = 2.0 }' in warned(stepped)
    assert not warned(stepped.changed({"section.surface.smooth": 0}))
    even = stepped.changed({"section.surface.smooth": 2})
    x, y = np.transpose(even.section.surface[::way])
    assert (x[0], x[-1]) == (0.125, 43.875) and "raster" not in warned(even)
    assert np.interp(np.arange(12, 32, 0.1), x, y) == pytest.approx(5 + np.arange(12, 32, 0.1) / 2, abs=0.02)
    assert np.abs(np.diff(y) / np.diff(x)).max() < 0.51


def test_a_change_keeps_the_readings_that_it_leaves_true(load, tmp_path):
    problem = load(
        table("Offset,Old,New", "xcy"), {"section.surface.x": "Offset", "section.surface.y": "Old"}
    )
    (tmp_path / "survey.csv").unlink()
    assert files_read(problem.changed({"section.bottom": 0})) == files_read(problem)
    assert files_read(problem.changed({"section.surface.0.1": 100})) == []
    new = problem.changed({"section.surface.y": "New"})
    assert list(new.section.surface) == BANK
    assert files_read(new) == [
        "section.surface was read from 'survey.csv': x from 'Offset', y from 'New'; and nothing from 'Old'."
    ]


def test_a_grid_s_columns_are_named_and_its_unit_is_the_problem_s(load):
    def grid(headings, given="u.csv", weight=9.81):
        rows = "\n0,6,50,1\n30,6,90,2\n15,12,0,3"
        changes = {"water": {"unit_weight": weight, "grid": given}}
        return load(table("x,y", "xy"), changes, u=headings + rows).water.grid

    meant = ((0, 6, 50), (30, 6, 90), (15, 12, 0))
    assert grid("x,y,u (kPa),id") == grid("x,y,u (MPa),id", weight=0.00981) == meant
    assert grid("a,b,March,April", {"file": "u.csv", "x": "a", "y": "b", "u": "March"}) == meant
    for headings, cause in (
        ("x (m),y (m),u (MPa),id", "says MPa, but .* say kPa"),
        ("x,y,u_psf,id", "says psf"),
        ("x,y,u,H", "either of 'y' and 'H'"),
        ("x,y,March,April", 'u = "..."'),
    ):
        with pytest.raises(fela.InputError, match=f"water.grid: 'u.csv': .*{cause}"):
            grid(headings)


def test_a_survey_on_a_site_grid_falls_and_its_result_says_what_was_read(load, tmp_path):
    load(table("x,y", "xy"), site=table("Point,X,Y,H,Code", "ienyt"))
    setting = 'section.surface={file = "site.csv", east = "X", north = "Y", y = "H"}'
    run = CliRunner().invoke(
        app,
        ["run", str(tmp_path / "bank.toml"), "--set", setting, "--no-plots", "--out", str(tmp_path / "out")],
    )
    said = "east from 'X', north from 'Y', y from 'H'"
    assert run.exit_code == 0 and run.stdout.count(said) == 1
    result = fela.load_result(tmp_path / "out")
    assert result.upper < 1 and said in result.warnings[0] and said in files_read(result.problem)[0]
    assert fela.check_result(tmp_path / "out") == []


def test_a_sweep_varies_a_column(load, tmp_path):
    problem = load(table("Offset,Flat,Bank", "xcy"), named(x="Offset", y="Bank"))
    study = fela.sweep(
        problem, {"section.surface.y": ["Bank", "Bnak"]}, out=tmp_path / "out", jobs=1, plots=False
    )
    assert study.rows[0]["upper"] < 1 and "did you mean 'Bank'" in study.rows[1]["reason"]
