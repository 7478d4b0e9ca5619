"""First meshes of solids, and their refinement."""

from importlib.resources import files

import numpy as np
import pytest
from solids import grid

import fela
from fela.domain.ground import ground_of
from fela.domain.mesh import Mesh
from fela.domain.meshing.bisection import bisected
from fela.domain.meshing.loosening import loosened, near_misses
from fela.domain.meshing.mesher import ErrorEstimate
from fela.domain.meshing.singular_edges import dihedral_angles, fan_edges, singular_edges
from fela.domain.meshing.sweeping import swept
from fela.domain.meshing.tetrahedra import TetrahedronMesher
from fela.domain.solid.splitting import edges_of, split

THIRDS = np.linspace(0, 1, 4)
CORNER = [[5, 1.5], [7, 1.5], [7, 2.25], [6, 2.25], [6, 3], [5, 3]]


def example(name, **changes):
    return fela.load(str(files("fela") / "examples" / f"{name}.toml"), changes)


def is_a_unit_cube(mesh):
    """Faces that didn't meet would count as boundary."""
    totals = mesh.volumes.sum(), mesh.side_areas[mesh.twins < 0].sum()
    return (mesh.volumes > 0).all() and totals == pytest.approx((1, 6))


@pytest.mark.parametrize("seed", range(5))
def test_any_edges_may_be_cut_at_once(seed):
    mesh, random = grid(THIRDS, THIRDS, THIRDS), np.random.default_rng(seed)
    edges = random.permutation(edges_of(mesh)[0])[: 50 * (seed + 1)]
    finer, parents = split(mesh, edges, random.uniform(0.2, 0.8, len(edges)))
    assert is_a_unit_cube(finer)
    assert np.bincount(parents, finer.volumes) == pytest.approx(mesh.volumes)


def test_refinement_goes_where_the_error_is():
    mesh = grid(THIRDS, THIRDS, THIRDS)
    finer = bisected(mesh, ErrorEstimate.alone(np.exp(-12 * mesh.centres[:, 0])), 400)
    assert is_a_unit_cube(finer)
    assert len(finer) == pytest.approx(400, rel=0.05)
    assert (finer.centres[:, 0] > 2 / 3).sum() == len(mesh) / 3


def test_nodes_move_off_near_misses_and_keep_to_the_boundary():
    mesh = grid(THIRDS, THIRDS, THIRDS)
    assert not near_misses(mesh).any()
    inner = ((mesh.nodes > 0) & (mesh.nodes < 1)).all(axis=1, keepdims=True)
    shaken = Mesh(
        mesh.nodes + inner * np.random.default_rng(0).normal(0, 1e-9, (64, 3)), mesh.elements, mesh.region
    )
    moved = loosened(shaken, near_misses(shaken), np.flatnonzero(mesh.twins < 0), [])
    assert near_misses(shaken).any()
    assert not near_misses(moved).any()
    assert is_a_unit_cube(moved)


def test_a_footing_gets_a_fan_along_its_two_free_edges():
    solid = ground_of(problem := example("square-footing"))
    mesh = TetrahedronMesher.of(problem, solid).first(300)
    hubs = singular_edges(problem, solid, mesh)[0]
    assert solid.fits(mesh)
    assert np.linalg.norm(np.diff(mesh.nodes[hubs], axis=1), axis=2).sum() == pytest.approx(2)
    assert dihedral_angles(mesh)[fan_edges(mesh, hubs)].max() < np.radians(55)


def test_only_a_solid_in_plane_strain_is_swept():
    wet = example("slope-wet", solid={"width": 5, "ends": "roller"})
    pit = example("square-pit")
    mesh = swept(wet, solid := ground_of(wet))
    assert mesh.volumes.sum() == pytest.approx(solid.volumes.sum())
    assert swept(pit, ground_of(pit)) is None


def three_cornered_load():
    """Each rim of it has others at both ends, whose cuts may spare its wedges."""
    return fela.Problem(
        analysis={"refine": False, "degree": 1},
        mesh={"size": 4},
        solid={"width": 4.5, "ends": "roller"},
        materials={"clay": {"model": "von-mises", "yield_stress": 1}, "concrete": {"model": "rigid"}},
        section={"surface": [[0, 0], [10, 0]], "bottom": -4, "layers": [{"material": "clay"}]},
        regions=[{"material": "concrete", "plan": CORNER, "bottom": -3.5, "top": 0}],
        loads=[{"type": "pressure", "plan": [[2, 2.5], [3, 1.25], [2, 0]], "value": 1}],
    )


def test_every_rim_of_a_load_gets_three_wedges_or_more():
    solid = ground_of(problem := three_cornered_load())
    mesh = TetrahedronMesher.of(problem, solid).first(0)
    at_rims = fan_edges(mesh, singular_edges(problem, solid, mesh)[0])
    assert np.degrees(dihedral_angles(mesh)[at_rims].max()) < 90


def test_a_three_cornered_load_carries_what_a_column_under_it_would():
    assert fela.solve(three_cornered_load()).lower > 1
