"""Abaqus and CalculiX input files."""

import numpy as np
import pytest
from mesh_samples import GEO, INP, SIZES, sizes, write, written_by_gmsh

from fela.base.errors import InputError
from fela.problem.readers import read_source


@pytest.fixture
def read(tmp_path):
    return lambda text: read_source(write(tmp_path, "block.inp", text))


def assembled(part=INP, instance="", assembly="", name="One"):
    return (
        f"*Part, name=Block\n{part}*End Part\n*Assembly, name=Assembly\n"
        f"*Instance, name={name}, part=Block\n{instance}*End Instance\n{assembly}*End Assembly\n"
    )


def test_abaqus_sets_surfaces_lines_and_materials(tmp_path):
    more = """*SURFACE, NAME="Top face", TYPE=ELEMENT
        CLAY, S3
        3, S2
        *ELEMENT, TYPE=T2D2, ELSET=wall
        9, 2, 5
        *ELSET, ELSET=ground
        clay, sand
        *NSET, NSET=corner
        2, 3, 6
        *SOLID SECTION, ELSET=sand, MATERIAL=dense
    """
    source = read_source(write(tmp_path, "block.INP", INP + more))
    expected = SIZES | {"Top face": 2, "wall": 1, "ground": 2, "corner": 2, "dense": 1}
    assert sizes(source) == expected


def test_abaqus_instances_are_placed_and_numbered_apart(tmp_path):
    write(tmp_path, "the part.inp", INP)
    text = """*Part, name=Block
        *Include, input="the part.inp"
        *End Part
        *Assembly, name=Assembly
        *Instance, name=One, part=Block
        *End Instance
        *Instance, name=Two, part=Block
        5., 0., 0.
        5., 0., 0., 5., 0., 1., 90.
        *End Instance
        *Nset, nset=end, instance=Two
        3, 6
        *Surface, name=left
        One.clay, S4
        *End Assembly
    """
    source = read_source(write(tmp_path, "two.inp", text))
    assert sizes(source) == pytest.approx({"clay": 2, "sand": 2, "base": 4, "end": 1, "left": 1})
    assert source.nodes[source.lines["end"]].mean(axis=1) == pytest.approx(np.array([[4.5, 2]]))


@pytest.mark.parametrize("options", [{}, {"ElementOrder": 2}, {"ElementOrder": 2, "RecombineAll": 1}])
def test_abaqus_from_gmsh(tmp_path, options):
    found = sizes(read_source(written_by_gmsh(tmp_path, "a.inp", SaveGroupsOfNodes=1, **options)))
    assert {name: found[name] for name in SIZES} == pytest.approx(SIZES)


def test_abaqus_node_set_along_an_interface(tmp_path):
    script = GEO + 'Physical Curve("bend") = {7, 2};\n'
    path = written_by_gmsh(tmp_path, "a.inp", script, SaveGroupsOfNodes=1)
    text = path.read_text().replace("*NSET,NSET=bend", "*NSET,NSET=nodes")
    assert sizes(read_source(write(tmp_path, "b.inp", text)))["nodes"] == pytest.approx(2)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("CPE4R", "COH3D8", "COH3D8 can't be read"),
        ("CPE4R", "COH2D4", "COH2D4 can't be read"),
        ("CPE4R", "CPE8", "needs a label and 8 nodes"),
        ("2, 1., 0.", "2, 1,5, 0,5", "two or three coordinates"),
        ("2, 3, 1", "2, 3000000000, 1", "over the limit"),
        ("2, 3, 1", "2, 4, 1", "element 4 is used but never defined"),
        ("** A block", "*NGEN", "NGEN"),
        ("** A block", "*System\n1., 0., 0.", "SYSTEM"),
        ("nset=all", "nset=all, system=C", "NODE computes"),
        ("2, 3, 1", "3, 2, 1", "GENERATE needs"),
        ("2, 1., 0.", "2.5, 1., 0.", "fraction"),
        ("elset=sand", 'elset="sand', "quotation mark"),
        ("** A block", "x*Element, type=CPE3", "stands before the keyword"),
        ("** A block", "*Instance, name=A, part=B\n*End Instance", "part 'B' is used but never defined"),
        ("** A block", "*Part, name=A\n*End Part\n*Part, name=a\n*End Part", "defined twice"),
        ("** A block", "*Part, name=A", "cut short"),
        ("** A block", "*Include, input=block.inp", "includes itself"),
    ],
)
def test_abaqus_faults(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        read_source(write(tmp_path, "block.inp", INP.replace(old, new)))


@pytest.mark.parametrize(
    "outer", ["*Nset, nset=base, instance=One\n1, 2\n", "*Surface, name=base\nOne.clay, S1\n"]
)
def test_the_assembly_keeps_a_name_that_a_part_also_uses(read, outer):
    source = read(assembled(assembly=outer))
    assert sizes(source) == SIZES | {"base": 1, "One.base": 2}
    (warning,) = source.warnings
    assert "assembly's" in warning and "'One.base'" in warning


def test_an_assembly_set_that_repeats_a_part_set_is_no_rival(read):
    source = read(assembled(assembly="*Elset, elset=CLAY\nOne.clay\n"))
    assert (sizes(source), source.warnings) == (SIZES, ())


def test_two_parts_that_use_one_name(read):
    other = "*Part, name=Other\n" + INP.replace("sand", "silt").replace("base", "foot") + "*End Part\n"
    source = read(other + assembled(assembly="*Instance, name=Two, part=Other\n5.\n*End Instance\n"))
    assert sizes(source).items() >= {"clay": 2, "One.clay": 1, "Two.clay": 1, "silt": 1}.items()
    assert "'One.clay' or 'Two.clay'" in " ".join(source.warnings)
    assert "'Other' has no instance" in read(other + assembled()).warnings[0]


@pytest.mark.parametrize(
    ("more", "expected"),
    [
        ("*Solid Section, elset=sand, material=Clay", {"material:clay": 1}),
        ("*Surface, name=base\nclay, S4", {"base": 1, "nset:base": 2}),
        ("*Surface, name=base, type=node\n1\n4", {"base": 1, "nset:base": 2}),
        ("*Element, type=B21, elset=a\n9, 1, 5\n*Surface, name=a\n1, S1", {"a": 2**0.5, "surface:a": 1}),
    ],
)
def test_a_name_with_two_meanings(read, more, expected):
    source = read(INP + more)
    assert sizes(source) == pytest.approx(SIZES | expected)
    (warning,) = source.warnings
    assert "two meanings" in warning and repr([*expected][-1]) in warning


def test_sections_and_surfaces_may_come_before_their_sets(read):
    first = "*Solid Section, elset=sand, material=sand\n*Shell Section, elset=clay, material=soft\n"
    source = read(first + "*Surface, name=top\nclay, S3\n" + INP)
    assert (sizes(source), source.warnings) == (SIZES | {"soft": 1, "top": 1}, ())


@pytest.mark.parametrize(
    ("kind", "line"),
    [
        ("MASS", "9, 1"),
        ("SPRING1", "9, 1,"),
        ("DASHPOTA", "9, 1, 2"),
        ("CONN2D2", "9, , 3"),
        ("CONN3D2", "9, 1, 3"),
        ("CINPE4", "9, 3, 6,\n2, 5"),
        ("R3D3", "9, 1, 2, 4"),
    ],
)
def test_elements_that_are_not_ground_are_left_out(read, kind, line):
    source = read(f"{INP}*Element, type={kind}, elset=extra\n{line}\n*Elset, elset=both\nextra, 9, 1, 2\n")
    assert sizes(source) == SIZES | {"both": 1.5}
    assert source.warnings == (f"Elements of type {kind} are left out.",)


def test_a_connector_between_instances(read):
    assert sizes(read(assembled(assembly="*Element, type=CONN2D2\n1, One.1, One.3\n"))) == SIZES


@pytest.mark.parametrize("entry", ['"A.1 b"."soft, wet"', '"A.1 b.soft, wet"', '"a.1 B".1', '"A.1 b"."7"'])
def test_quoted_names(read, entry):
    part = INP.replace("clay", '"soft, wet"').replace("sand", '"soft, dry=1"') + '*Elset, elset="7"\n1\n'
    source = read(assembled(part, name='"A.1 b"', assembly=f"*Elset, elset=crust\n{entry},\n"))
    assert sizes(source) == {"soft, wet": 1, "soft, dry=1": 1, "7": 1, "crust": 1, "base": 2}
    assert np.array_equal(source.areas["crust"], source.areas["soft, wet"])


@pytest.mark.parametrize("head", ["*Elset, els=all, GEN", "*Elset, elset=all,\ngenerate"])
def test_options_cut_short_or_on_the_next_line(read, head):
    assert sizes(read(f"{INP}{head}\n1, 3\n"))["all"] == 2


@pytest.mark.parametrize("shift", [", 5., 0.", "0., 0.5D1"])
def test_a_shift_with_a_blank_or_a_fortran_number(read, shift):
    assert read(assembled(instance=shift + "\n")).nodes.min(axis=0).tolist() == [0, 5]


@pytest.mark.parametrize(("kind", "label"), [("CPE4", "S2"), ("S4", "E2"), ("S4", "S4")])
def test_sides_of_plane_elements_and_of_shells(read, kind, label):
    source = read(INP.replace("CPE4R", kind) + f"*Surface, name=side\nclay, {label}\n")
    assert source.nodes[source.lines["side"]].tolist() == [[[1, 0], [1, 1]]]


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ("*Step\n*Static\n*Model Change, remove\nsand\n*End Step", "without *MODEL CHANGE."),
        ("*Tie, name=a\nb, c\n*Imperfection\n1, 0.1", "*TIE, *IMPERFECTION"),
        ("*Elemnt, type=CPE3\n9, 4, 5, 7", "*ELEMNT"),
        ("*Elset, elset=sand, genrate\n2, 3", "genrate"),
        ('*Elset, elset="SAND"\n2', "'sand' and 'SAND'"),
        ("*Surface, name=plate, type=segments\nSTART, 0., 0.", "'plate'"),
        ("*Surface, name=odd\nsand, S4", "'odd'"),
    ],
)
def test_what_is_not_read_is_named(read, more, words):
    source = read(INP + "*Material, name=m\n*Elastic\n1., .3\n*Mohr Coulomb\n*Boundary\nbase, 1, 2\n" + more)
    (warning,) = source.warnings
    assert words in warning and sizes(source) == SIZES


def test_a_node_that_its_line_misses_is_named(read):
    assert "(1, 1)" in read(INP + "*Nset, nset=bend\n1, 2, 5\n").warnings[0]


def test_included_files(tmp_path):
    (tmp_path / "job/mesh").mkdir(parents=True)
    start, end = INP.index("1, 0., 0."), INP.index("*Element")
    write(tmp_path, "job/mesh/x, y.inp", INP[start:end])
    write(tmp_path, "job/mesh/all.inp", '*Node,\ninput="mesh\\x, y.inp"\n' + INP[end:])
    source = read_source(write(tmp_path, "job/a.inp", "*Include, input=mesh/all.inp"))
    assert (sizes(source), source.warnings) == (SIZES, ())
    write(tmp_path, "far.inp", INP)
    source = read_source(write(tmp_path, "job/a.inp", "*Include, input=../far.inp"))
    assert sizes(source) == SIZES and "far.inp, which is outside" in source.warnings[0]
