"""Dropped files are kept safely, and drawings, imports and pasted rows become what they mean."""

import os

import ezdxf
import pytest
import shapely
from app.stix_samples import members, saved, stage

from fela import Problem
from fela.app.editor.drops import drawing_of, kept, pasted, stix_choices, stix_text
from fela.app.editor.edits import data_of
from fela.base.errors import InputError
from fela.domain.geometry.layout import lay_out
from fela.problem.readers import reading


@pytest.mark.parametrize(
    ("name", "plain"),
    [
        ("../up/Süd 1.CSV", "Süd 1.CSV"),
        ("C:\\work\\.hidden.dxf", "hidden.dxf"),
        ("a:b\0\n\ud800.txt", "a_b___.txt"),
        (".csv", "file.csv"),
        ("NUL.tsv", "_NUL.tsv"),
        ("長" * 300 + ".stix", "長" * 56 + ".stix"),
        *((f"a{suffix}",) * 2 for suffix in reading._OWN_READERS | reading._ISOLATED_READERS),
    ],
    ids=lambda name: ascii(name[:12]),
)
def test_an_upload_gets_a_plain_name(tmp_path, name, plain):
    assert kept(tmp_path, name, b"1") == tmp_path / plain
    assert (tmp_path / plain).read_bytes() == b"1"


@pytest.mark.parametrize("name", ["a.toml", "a.csv.py", "csv", "a.csv/", ""])
def test_other_files_are_refused(tmp_path, name):
    with pytest.raises(InputError, match="must end in"):
        kept(tmp_path, name, b"1")


def test_an_upload_replaces_nothing(tmp_path):
    assert [kept(tmp_path, "a.csv", it).stem for it in (b"1", b"2", b"1", b"2")] == ["a", "a-2", "a", "a-2"]
    with pytest.raises(InputError, match="can't be kept"):
        kept(tmp_path / "missing", "a.csv", b"1")


@pytest.mark.skipif(os.name != "posix", reason="needs links")
def test_an_upload_follows_no_link(tmp_path):
    (tmp_path / "a.csv").symlink_to(tmp_path / "missing")
    (tmp_path / "a-2.csv").symlink_to(kept(tmp_path, "b.csv", b"1"))
    assert kept(tmp_path, "a.csv", b"1").name == "a-3.csv"
    assert not (tmp_path / "missing").exists()


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("1\t2", [[1, 2]]),
        ("1,5;2,25", [[1.5, 2.25]]),
        ("0\t1,5\r\n\t\r\n−2,5\t3\r\n", [[0, 1.5], [-2.5, 3]]),
        ("\ufeffy,x\n1,2\n3,4", [[2, 1], [4, 3]]),
        ("Level (m)\tOffset (m)\n=h\t2\n3\t=max(a, b)", [[2, "=h"], ["=max(a, b)", 3]]),
        ("toe\t0\t1\ncrest\t5\t4", [[0, 1], [5, 4]]),
        ("1 2 3", [[1, 2, 3]]),
        ("u\ty\tx\n1\t2\t3", [[3, 2, 1]]),
    ],
)
def test_pasted_rows_are_read(text, rows):
    assert pasted(text, len(rows[0])) == rows


@pytest.mark.parametrize(
    ("text", "columns", "cause"),
    [
        ("", 2, "no row with two numbers"),
        ("1\t2\n3\t4\t5", 2, "row 2 .*expected 2 columns"),
        ("1\t2", 3, "row 1 .*expected 3 columns"),
        ("1\t2\n\n3\n4\t5", 2, "row 3 .*found nothing"),
        ("1\t2\n3\tx", 2, "row 2 "),
        ("0\t1\n1,500\t2", 2, "row 2 .*1,500 could mark"),
        ("1.5\t2\n3,5\t4", 2, "row 2 .*decimal mark"),
        ("x\tdepth\n1\t2", 2, "row 1 .*depth.*paste them alone"),
        ("East\tNorth\n1\t2", 2, "row 1 .*paste them alone"),
        ("1,2\n=a,=b", 2, "row 2 .*formula"),
        ("=a,=b\n1,2", 2, "row 1 .*formula"),
        ("1\t2", 4, "2 or 3"),
    ],
)
def test_doubtful_rows_are_refused(text, columns, cause):
    with pytest.raises(InputError, match=cause):
        pasted(text, columns)


def test_a_drawing_gives_the_ground_that_its_groups_do(tmp_path):
    def far(points):
        return [[x + 500_000, y + 100] for x, y in points]

    def box(*bounds):
        return shapely.box(*bounds).exterior.coords[:-1]

    drawing = ezdxf.new()
    for layer, points in [
        ("all", box(0, 0, 20, 10)),
        ("clay", [(0, 0), (7, 0), (20, 0), (20, 6), (0, 4)]),
        ("sand", [(0, 4), (10, 5), (20, 6), (20, 10), (0, 10)]),
        ("sand", box(12, 1, 14, 2)),
        ("peat", box(2, 0, 5, 2)),
        ("copy", box(2, 0, 5, 2)),
        ("sand", box(3, 7, 5, 9)),
        ("wall", [(8, 10), (8, 7), (8, 3)]),
    ]:
        drawing.modelspace().add_lwpolyline(far(points), close=layer != "wall", dxfattribs={"layer": layer})
    drawing.saveas(path := tmp_path / "a.dxf")
    found = drawing_of(path)
    assert found["lines"] == [{"layer": "wall", "path": far([(8, 3), (8, 10)])}]
    assert {each.split("'")[1] for each in found["warnings"][-2:]} == {"all", "copy"}
    sizes = [(it["layer"], len(it["polygon"]), len(it["holes"])) for it in found["regions"]]
    assert sorted(sizes) == [("clay", 8, 1), ("peat", 4, 0), ("sand", 4, 0), ("sand", 4, 1)]

    materials = {name: {"cohesion": 1} for name in ("clay", "sand", "peat")}
    shared = {
        "materials": materials,
        "supports": [{"type": "fixed", "path": far([(0, 0), (20, 0)])}],
        "loads": [{"type": "pressure", "value": 1, "path": far([(0, 10), (2, 10)])}],
    }
    typed = [{"material": it.pop("layer"), **it} for it in found["regions"]]
    grouped = [{"material": name, "group": name} for name in materials]
    one = lay_out(Problem(regions=typed, **shared))
    other = lay_out(Problem(regions=grouped, mesh={"file": path}, **shared), reading.read_source(path))
    assert one.origin.tolist() == other.origin.tolist()
    for name, area in zip(materials, other.regions, strict=True):
        pieces = [piece for piece, it in zip(one.regions, typed, strict=True) if it["material"] == name]
        assert (shapely.union_all(pieces) ^ area).area < 1e-9


def test_each_choice_of_a_stix_file_is_imported(tmp_path):
    path = saved(tmp_path, members(scenarios={"Dry": [stage("Only")], "Wet": [stage("A"), stage("B")]}))
    choices = stix_choices(path)
    labels = ["1.1 Dry / Only", "2 Wet (all 2 stages)", "2.1 Wet / A", "2.2 Wet / B"]
    assert [each["label"] for each in choices] == labels
    titles = [data_of(stix_text(path, each))["title"] for each in choices]
    assert titles == ["bank: Dry / Only", "bank: Wet", "bank: Wet / A", "bank: Wet / B"]
    for choice in {}, None, {"stage": 1}, {"stage": "1", "scenario": "1"}:
        with pytest.raises(InputError, match="either a stage or a scenario"):
            stix_text(path, choice)


@pytest.mark.parametrize(
    ("read", "name"), [(stix_choices, "a.stix"), (drawing_of, "a.dxf"), (drawing_of, "a.geo")]
)
def test_a_file_of_another_kind_is_refused_by_name(tmp_path, read, name):
    with pytest.raises(InputError, match=name):
        read(kept(tmp_path, name, b"words"))
