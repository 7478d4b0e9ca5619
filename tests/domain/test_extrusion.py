"""A section that is drawn out has the right ground and patches, and only a true mesh of it fits."""

import numpy as np
import pytest
from drawn_solids import SLOPE, block, box, drawn, random_tables

from fela.base.errors import InputError
from fela.domain.mesh import Mesh, tidy
from fela.domain.solid.solid import Grading
from fela.domain.solid.splitting import edges_of, split

COARSE = Grading(8)
PIT, PAD = block("none", box(14, 2, 18, 6), 1, 9), block("sand", box(2, 0, 4, 3), -1, 1)
# A diamond of area 8 on the slope, whose mean level under it is 2.
DIAMOND = [[8, 5], [10, 3], [12, 5], [10, 7]]
TUNNEL = {"material": "none", "polygon": box(14, -2, 16, 0), "across": [0, 10]}
BLOCK = {"section": None, "regions": [{"material": "clay", "polygon": box(0, 0, 4, 2)}]}


def pressure(**keys):
    return {"type": "pressure", "value": 1} | keys


def water(*table):
    return {"table": list(table), "unit_weight": 0.5}


def areas(solid):
    mesh = solid.mesh(COARSE)
    return {key: mesh.side_areas[solid.sides_on(mesh, key)].sum() for key in solid.patches}


@pytest.fixture(scope="module")
def site():
    solid = drawn(regions=[PIT, PAD], loads=[pressure(plan=DIAMOND)], water=water([0, -2], [10, -2], [20, 0]))
    return solid, solid.mesh(Grading(5))


def test_later_regions_are_laid_over_earlier_ones():
    berm = {"material": "sand", "polygon": [[6, 0], [8, 0], [10, 2]], "across": [0, 5]}
    solid = drawn(regions=[block("none", DIAMOND, -1, 9), PAD, block("none", box(3, 1, 5, 2), 0, 5), berm])
    mesh = solid.mesh(COARSE)
    assert solid.volumes == pytest.approx([1200 - 24 - 6, 12 - 1, 10], rel=1e-13)
    assert np.bincount(mesh.region, mesh.volumes) == pytest.approx(solid.volumes, rel=1e-13)
    points = np.array([[1, -1, 1], [2.5, 0.5, 1], [3.5, 0.5, 1.5], [7.9, 0.1, 1], [99, 0, 0]])
    assert solid.region_at(points - solid.origin).tolist() == [0, 1, -1, 2, -1]
    assert not solid.warnings


def test_ground_may_be_given_by_plans_alone():
    base = {"type": "fixed", "path": [[8, 0], [12, 0]]}
    solid = drawn(section=None, regions=[block("clay", DIAMOND, 0, 3)], supports=[base])
    assert solid.volumes == pytest.approx([24])
    assert areas(solid) == pytest.approx({"supports.0": 8})


def test_what_is_dug_is_not_held_and_what_is_added_is():
    regions = [block("none", box(18, -5, 25, 3), -9, 9), block("sand", box(0, 8, 1, 10), 0, 2)]
    solid = drawn(regions=regions, solid={"width": 10, "ends": ["roller", "free"]})
    assert solid.supports == {"supports.base": "fixed", "supports.sides": "fixed", "solid.ends.0": "roller"}
    assert areas(solid) == pytest.approx({"supports.base": 194, "supports.sides": 100, "solid.ends.0": 104})


def test_each_kind_of_load_has_its_patch():
    loads = [
        pressure(path=[[6, 0], [8, 0], [9, 1]], across=[4, 6]),
        pressure(plan=DIAMOND),
        pressure(plan=box(1, 1, 5, 2)),
        pressure(between=[1, 5], across=[0, 1]),
        pressure(between=[13, 19]),
        {"type": "line", "at": [16, 1], "width": 1, "force": [0, -1], "across": [3, 5]},
    ]
    solid = drawn(regions=[PIT, PAD], loads=loads)
    found = areas(solid)
    # As in the plane, the fourth goes up and down the pad's sides.
    wanted = [4 + 2 * 2**0.5, 8 * 2**0.5, 4, 6, 60, 2]
    assert [found[f"loads.{at}"] for at in range(6)] == pytest.approx(wanted, rel=1e-12)
    assert ["under loads.4 changes along z" in each for each in solid.warnings] == [True]


def test_a_load_may_touch_a_pit_at_a_point():
    pit = block("none", [[14, 4], [16, 2], [18, 4], [16, 6]], 1, 9)
    assert areas(drawn(regions=[pit], loads=[pressure(plan=box(13, 2, 19, 8))]))["loads.0"] == pytest.approx(
        36
    )


def test_a_load_varies_by_the_length_along_its_path():
    solid = drawn(loads=[pressure(between=[9, 6], value=[0, 1])])
    points = np.array([[[9, 1, 0], [8, 0, 3]], [[8, 0, 3], [6, 0, 5]]]) - solid.origin
    corner = 2**0.5 / (2 + 2**0.5)
    assert solid.along("loads.0", points, points.mean(axis=1)).ravel() == pytest.approx(
        [0, corner, corner, 1]
    )


def test_near_misses_are_joined_with_a_warning():
    berm = {"material": "sand", "polygon": [[6, 0], [8, 0], [10, 2.01]], "across": [0, 5]}
    solid = drawn(regions=[block("none", box(12 + 1e-5, 1e-5, 14, 2), 0, 4 - 1e-5), berm])
    assert solid.volumes == pytest.approx([1200 - 16, 2.005 * 5], rel=1e-12)
    assert [each.split(" missed")[0] for each in solid.warnings] == ["regions.0", "regions.1"]


def test_idle_regions_are_warned_of():
    trench = {"material": "none", "polygon": box(1, -0.5, 5, 3)}
    regions = [block("none", box(1, 1, 2, 2), 5, 6), PAD, block("sand", box(1, 0, 5, 4), -2, 2), trench]
    words = " ".join(drawn(regions=regions).warnings)
    assert "regions.0 digs no ground" in words
    assert "regions.1 has no volume" in words
    assert "regions.3 doesn't dig regions.2" in words


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        (
            {"regions": [block("sand", box(1, 1, 2, 2), 1, 2)]},
            r"regions: .*separate pieces.*\(1.5, 1.5, 1.5\)",
        ),
        ({"regions": [PIT, block("none", box(12.5, 6, 14, 8), 2, 9)]}, r"regions.1: .*only along an edge"),
        (
            {"regions": [block("sand", [[12, 5], [9, 4], [9, 6]], 4, 5)]},
            r"regions.0: .*point, at \(12, 4, 5\)",
        ),
        (
            {"regions": [PIT, block("sand", box(0, 0, 1, 11), 0, 1)]},
            "regions.1: reaches 1 beyond the solid's",
        ),
        ({"regions": [block("sand", box(1, 1, 2, 2), -5, 1)]}, "regions.0: .*beyond the section's base"),
        ({"regions": [block("none", box(10, 2, 11, 3), 2 - 3e-5, 9)]}, "regions.0: leaves a sliver"),
        ({"regions": [block("none", box(-1, -1, 21, 11), -9, 9)]}, "regions.0: digs away all"),
        ({"water": water([0, -1e-6], [20, -1e-6])}, "water.table: .*just misses a face"),
        ({"water": water([0, -1], [5, -1], [5.0001, -2], [20, -2])}, r"water.table: its step at \(5, -1\)"),
        ({"regions": [TUNNEL], "water": water([0, -1], [20, -1])}, "water.table: .*closed cavity"),
        ({"regions": [PIT], "loads": [pressure(path=[[13, 4], [19, 4]])]}, r"0.path: .* at \(16, 4, 4\)"),
        ({"loads": [pressure(plan=box(19, 1, 21, 3))]}, "loads.0.plan: .*no ground .* x = 20.5, z = 2"),
        ({"regions": [PIT], "loads": [pressure(between=[13, 19], value=[0, 1])]}, "loads.0.value: can vary"),
        (
            BLOCK | {"supports": [{"type": "fixed", "path": [[0, 0], [6, 0]]}]},
            "0.path: isn't on the boundary",
        ),
        (
            {
                "regions": [block("none", box(0, 0, 8, 9), -1, 1), block("sand", box(1, 9, 2, 10), 0, 1)],
                "supports": [{"type": "fixed", "path": [[0, 0], [8, 0]]}],
            },
            r"supports.0.path: is inside the ground at \(1.5, 0, 9.5\)",
        ),
    ],
)
def test_refusals_name_the_key_and_the_place(tables, words):
    with pytest.raises(InputError, match=words):
        drawn(**tables)


def test_a_mesh_still_fits_when_its_edges_are_split(site):
    solid, mesh = site
    assert solid.fits(split(mesh, edges_of(mesh)[0][::3], 0.3)[0])


def test_a_damaged_mesh_does_not_fit(site):
    solid, mesh = site
    inner = np.flatnonzero((mesh.twins >= 0).reshape(-1, 4).all(axis=1))[0]
    every = np.arange(len(mesh))
    for kept in (np.delete(every, inner), np.delete(every, 0), np.append(every, inner)):
        assert not solid.fits(Mesh(mesh.nodes, mesh.elements[kept], mesh.region[kept]))
    for region in (1 - mesh.region[inner], -1, 2):
        assert not solid.fits(Mesh(mesh.nodes, mesh.elements, np.where(every == inner, region, mesh.region)))
    for side in np.flatnonzero(mesh.twins < 0)[::40]:
        nodes = mesh.nodes.copy()
        nodes[mesh.side_nodes[side, 0]] += 1e-6 * mesh.normals[side]
        assert not solid.fits(Mesh(nodes, mesh.elements, mesh.region))
    cracked = mesh.elements.copy()
    cracked[inner] = len(mesh.nodes) + np.arange(4)
    assert not solid.fits(Mesh(np.vstack([mesh.nodes, mesh.corners[inner]]), cracked, mesh.region))
    twice = np.vstack([mesh.elements, mesh.elements + len(mesh.nodes)])
    assert not solid.fits(tidy(np.tile(mesh.nodes, (2, 1)), twice, np.tile(mesh.region, 2)))


@pytest.mark.parametrize(
    "more", [{"loads": [pressure(plan=DIAMOND)]}, {"water": water([0, -1], [20, -2])}], ids=["patch", "table"]
)
def test_a_mesh_must_follow_patches_and_water(more):
    assert not drawn(**more).fits(drawn().mesh(COARSE))


def test_a_mesh_follows_the_water_on_each_side_of_an_upright_face():
    solid = drawn(regions=[PIT], water=water([0, 3], [14, 3], [14, 2], [18, 2], [18, 3], [20, 3]))
    mesh = solid.mesh(COARSE)
    x, y, _ = (mesh.side_corners[mesh.twins < 0] + solid.origin).T
    levels = y[:, (x == 14).all(axis=0)]
    assert [((levels.min(axis=0) < at - 1e-9) & (levels.max(axis=0) > at + 1e-9)).sum() for at in (2, 3)] == [
        0,
        0,
    ]


def test_meshes_are_graded_small_flat_and_repeatable():
    solid = drawn(loads=[pressure(plan=box(14, 0, 16, 2))])
    edges = np.array([[[14, 4, 0], [14, 4, 2]], [[14, 4, 2], [16, 4, 2]], [[16, 4, 2], [16, 4, 0]]])
    mesh, again = (solid.mesh(Grading(6, 0.5, edges - solid.origin)) for _ in range(2))
    assert 150 < len(mesh) < 600
    assert np.array_equal(mesh.corners, again.corners)
    assert len(solid.sides_on(mesh, "loads.0")) > 12
    assert (mesh.normals[solid.sides_on(mesh, "solid.ends.1")] == [0, 0, 1]).all()


def test_the_column_passes_a_cavity_and_ends_under_an_overhang():
    niche = {"material": "none", "polygon": box(8, 1, 11, 2), "across": [2, 4]}
    layers = [{"material": "sand"}, {"material": "wet", "top": 3}]
    solid = drawn(section=SLOPE | {"layers": layers}, regions=[TUNNEL, niche], water=water([0, -3], [20, -3]))
    points = np.array([[15, -3.5, 5], [10.5, 0, 3], [10.5, 2, 3], [10.5, 0, 4], [10.5, 0, 4]]) - solid.origin
    beside = points + np.outer([0, 0, 0, -1, 1], [0, 0, 0.1]) + [0, 0.1, 0]
    found = solid.above(points[:, None], beside)[:, 0].reshape(-1, 4)
    wanted = [[1, 0, 4, 0.5], [0, 0, 1, 0], [0, 0, 0.5, 0], [0, 0, 1, 0], [0, 0, 2.5, 0]]
    assert found == pytest.approx(np.array(wanted), abs=1e-12)


@pytest.mark.parametrize("seed", range(8))
def test_random_solids_mesh_and_fit(seed):
    tables = random_tables(seed)
    solid = drawn(**tables)
    mesh = solid.mesh(Grading(solid.extent / 2))
    assert mesh.volumes.sum() == pytest.approx(solid.volumes.sum(), rel=1e-9)
    parts = [*tables["section"]["layers"], *(it for it in tables["regions"] if it["material"] != "none")]
    weighed = np.array([each["material"] == "wet" for each in parts])[mesh.region]
    corners, centres = mesh.corners[weighed], mesh.centres[weighed]
    linear = solid.above(corners, centres).mean(axis=1)
    assert linear == pytest.approx(solid.above(centres[:, None], centres)[:, 0], abs=1e-8 * solid.extent)
