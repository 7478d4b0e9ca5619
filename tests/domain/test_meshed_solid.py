"""A mesh file's solid takes any mesh of the same polyhedra, and no other."""

from dataclasses import replace

import numpy as np
import pytest

from fela import Problem
from fela.base.errors import InputError
from fela.domain.ground import ground_of
from fela.domain.mesh import Mesh, tidy
from fela.domain.solid.solid import Grading
from fela.domain.solid.splitting import edges_of, split
from fela.problem.readers.source import Source
from tests.solids import facing, grid

PROBLEM = {
    "mesh": {"file": "block.msh"},
    "materials": {"clay": {"cohesion": 1, "unit_weight": 20}},
    "regions": [{"material": "clay", "group": "lower"}, {"material": "clay", "group": "upper"}],
    "supports": [{"type": "fixed", "group": "base"}],
    "loads": [{"type": "pressure", "value": 1, "group": "pad"}],
}


def layered(xs=(0, 1, 2, 4), ys=(0, 1, 2), zs=(0, 1, 3)):
    mesh = grid(xs, ys, zs)
    return replace(mesh, region=(mesh.centres[:, 1] > 1).astype(int))


def block(mesh=None):
    """Two layers, with an L-shaped pad of area 4 on top."""
    mesh = mesh or layered()
    x, y, z = mesh.side_corners.mean(axis=1).T
    surfaces = {
        "base": facing(mesh, 1, -1) & (y == 0),
        "pad": facing(mesh, 1, 1) & (y == 2) & ((x < 1) | ((x < 2) & (z < 1))),
        "seam": y == 1,
    }
    return Source(
        mesh.nodes,
        np.empty((0, 3), dtype=int),
        {"lower": np.flatnonzero(mesh.region == 0), "upper": np.flatnonzero(mesh.region == 1)},
        {name: mesh.side_nodes[sides] for name, sides in surfaces.items()},
        tetrahedra=mesh.elements,
    )


def solid_of(source=None, **tables):
    return ground_of(Problem(**PROBLEM | tables), source or block())


def about(solid, mesh):
    return replace(mesh, nodes=mesh.nodes - solid.origin)


def test_points_are_located():
    mesh, points = layered(), np.random.default_rng(0).uniform(-1, 4, (500, 3))
    elements, shares = mesh.locate(points)
    inside = ((points > 0) & (points < [4, 2, 3])).all(axis=1)
    assert np.array_equal(elements >= 0, inside) and shares[inside].min() >= 0
    assert np.einsum("pc,pcd->pd", shares, mesh.corners[elements]) == pytest.approx(points)
    assert mesh.locate(mesh.nodes)[0].min() >= 0
    assert list(solid_of().region_at(np.array([[0, -0.5, 0], [0, 0.5, 0], [0, 1.5, 0]]))) == [0, 1, -1]


def test_any_mesh_of_the_same_ground_fits():
    solid, coarse = solid_of(), layered()
    other = layered((0, 0.3, 1, 2, 2.7, 4), (0, 0.4, 1, 2), (0, 2, 3))
    # Mirrored, its diagonals cross the file's.
    other = tidy(other.nodes * [1, 1, -1] + [0, 0, 3], other.elements, other.region)
    for mesh in (about(solid, each) for each in (coarse, other, split(coarse, edges_of(coarse)[0], 0.3)[0])):
        assert solid.fits(mesh)
        assert mesh.side_areas[solid.sides_on(mesh, "loads.0")].sum() == pytest.approx(4)
    # The file may as well be the finer of the two.
    assert solid_of(block(other)).fits(about(solid, coarse))


def spoiled():
    mesh = layered()
    nodes, elements, region = mesh.nodes, mesh.elements, mesh.region
    yield "short", Mesh(nodes, elements[1:], region[1:])
    yield "doubled", Mesh(nodes, np.vstack([elements] * 2), np.tile(region, 2))
    yield "swapped", Mesh(nodes, elements, 1 - region)
    yield "unknown region", Mesh(nodes, elements, 2 * region)
    yield "inside out", Mesh(nodes, elements[:, [1, 0, 2, 3]], region)
    yield "shifted", Mesh(nodes + np.array([0, 0, 1e-6]), elements, region)
    for name, beyond in {"parted": region, "cracked": mesh.centres[:, 0] > 2}.items():
        yield name, tidy(np.vstack([nodes] * 2), elements + len(nodes) * beyond[:, None], region)
    yield "across the pad's edge", layered(xs=(0, 1, 2.001, 4))
    tilted = nodes + np.outer((nodes[:, 1] == 1) * (nodes[:, 0] - 2), [0, 1e-3, 0])
    yield "tilted interface", Mesh(tilted, elements, region)


@pytest.mark.parametrize("name", dict(spoiled()))
def test_no_other_mesh_fits(name):
    solid = solid_of()
    assert not solid.fits(about(solid, dict(spoiled())[name]))


@pytest.mark.parametrize(
    "table", [[[0, 0.2], [1.6, 1.7], [3, 0.6]], [[0, 1.5], [2.5, 1.5], [2.5, 0.5], [4, 0.5]]]
)
def test_the_mesh_follows_the_water_and_a_datum(table):
    clay = {"cohesion": 1, "unit_weight": 20, "cohesion_gradient": 1, "cohesion_datum": 0.8}
    solid = solid_of(water={"unit_weight": 10, "table": table}, materials={"clay": clay})
    mesh = solid.mesh(Grading(1))
    assert solid.fits(mesh)
    shares = np.random.default_rng(0).dirichlet(np.ones(4), 30)
    points = shares @ (mesh.corners + solid.origin)
    for level in (np.interp(points[..., 0], *np.transpose(table)), 0.8):
        depths = (level - points[..., 1]).clip(0).T
        assert shares @ np.linalg.lstsq(shares, depths)[0] == pytest.approx(depths, abs=1e-9)


def test_a_table_that_just_misses_some_nodes_leaves_no_slivers():
    solid = solid_of(
        block(layered(ys=(0, 0.5, 1, 2))), water={"unit_weight": 10, "table": [[0, 0.501], [4, 0.501]]}
    )
    mesh = solid.mesh(Grading(1))
    assert solid.fits(mesh) and len(mesh) == len(solid.given)


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"regions": PROBLEM["regions"][:1]}, "36 tetrahedra of the mesh are in no region"),
        ({"regions": [*PROBLEM["regions"], {"material": "clay", "group": "upper"}]}, "overlaps regions.1"),
        ({"regions": [{"material": "clay", "polygon": [[0, 0], [4, 0], [4, 2]]}]}, "regions.0.polygon"),
        ({"supports": [{"type": "fixed", "path": [[0, 0], [4, 0]]}]}, "supports.0.path"),
        ({"supports": [{"type": "fixed", "group": "seam"}]}, "isn't on the boundary"),
        ({"loads": [{"type": "pressure", "value": 1, "between": [0, 1]}]}, "loads.0.between"),
        ({"materials": {"clay": {"cohesion": 1, "unit_weight": 20, "ru": 0.2}}}, "materials.clay.ru"),
        ({"mesh": {"file": "block.msh", "size": 0.1}}, "mesh.size"),
    ],
)
def test_refusals(tables, message):
    with pytest.raises(InputError, match=message):
        solid_of(**tables)


def test_a_cavity_is_refused_only_under_water():
    mesh = layered(ys=(0, 0.5, 1, 2), zs=(0, 1, 2, 3))
    kept = (np.abs(mesh.centres - [1.5, 0.75, 1.5]) > [0.5, 0.25, 0.5]).any(axis=1)
    source = block(Mesh(mesh.nodes, mesh.elements[kept], mesh.region[kept]))
    assert solid_of(
        source, water={"unit_weight": 10, "table": [[0, 0.4], [4, 0.4]]}
    ).given.volumes.sum() == pytest.approx(23.5)
    with pytest.raises(InputError, match="closed cavity"):
        solid_of(source, water={"unit_weight": 10, "table": [[0, 0.6], [4, 0.6]]})
