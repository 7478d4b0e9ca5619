"""The mesher of triangles keeps what the `Mesher` protocol promises, and the loop asks for nothing more."""

from dataclasses import dataclass

import numpy as np
import pytest
from scipy.spatial import KDTree

from fela.analysis.refinement.job import Job
from fela.analysis.run import search_for
from fela.base.arrays import norm
from fela.domain.mesh import Mesh
from fela.domain.meshing.fit import fits
from fela.domain.meshing.mesher import ErrorEstimate
from fela.domain.meshing.triangles import TriangleMesher
from tests.problems import example, layout_of


def mesher_of(name):
    problem = example(name)
    return TriangleMesher.of(problem, layout_of(problem))


def test_every_mesh_fits_the_layout_and_has_a_node_at_each_hub():
    mesher = mesher_of("footing")
    first = mesher.first(100)
    finer, warnings = mesher.finer(first, ErrorEstimate.alone(first.volumes), 400)
    assert not warnings
    assert len(finer) == pytest.approx(400, rel=0.25)
    assert len(mesher.hubs)
    for mesh in (mesher.coarsest(), first, finer):
        assert fits(mesh, mesher.layout)
        assert KDTree(mesh.nodes).query(mesher.hubs)[0].max() <= mesher.layout.tolerance


def test_a_split_divides_each_chosen_element_within_itself():
    mesher = mesher_of("slope-wet")
    mesh = mesher.first(100)
    chosen = np.random.default_rng(0).random(len(mesh)) < 0.2
    split = mesher.split(mesh, chosen)
    parents = mesh.locate(split.centres)[0]
    assert np.bincount(parents, split.volumes) == pytest.approx(mesh.volumes, rel=1e-12)
    assert np.bincount(parents)[chosen].min() >= 2


def test_a_crest_that_has_the_error_becomes_a_hub_of_the_next_mesher_only():
    mesher = mesher_of("slope")
    layout, mesh, before = mesher.layout, mesher.first(100), mesher.hubs
    top = layout.vertices[layout.vertices[:, 1] == layout.vertices[:, 1].max()]
    crest = top[np.abs(top[:, 0]).argmin()]
    beside = norm(mesh.corners - crest).min(axis=1) <= layout.tolerance
    hubs = mesher.after(mesh, ErrorEstimate.alone(beside * 1.0)).hubs
    assert hubs == pytest.approx(np.vstack([before, crest]))
    assert np.array_equal(mesher.hubs, before)


@dataclass(frozen=True)
class Thirds:
    """This mesher has no layout and no fans. It puts a node in the middle of the worst elements."""

    noun = "thirds"
    slipping: object

    def for_variant(self, problem):
        return self

    def after(self, mesh, errors):
        return self

    def forced(self, elements):
        return 0.0

    def finer(self, mesh, errors, elements):
        worst = np.argsort(-errors.error)[:10]
        sides = mesh.side(worst[:, None], np.arange(3)).ravel()
        thirds = np.column_stack([mesh.side_nodes[sides], len(mesh.nodes) + np.arange(10).repeat(3)])
        return Mesh(
            np.vstack([mesh.nodes, mesh.centres[worst]]),
            np.vstack([np.delete(mesh.elements, worst, axis=0), thirds]),
            np.append(np.delete(mesh.region, worst), mesh.region[mesh.owner(sides)]),
        ), ["in thirds"]


def test_another_mesher_can_stand_in():
    mesher, steps = mesher_of("footing"), []
    first = mesher.first(60)
    problem = mesher.problem.changed({"analysis.gap": 1e-3, "analysis.max_elements": len(first) + 30})
    job = Job(problem, mesher.layout, parallel=False, on_step=steps.append)
    search = search_for(job.starting_from(first, Thirds(mesher.slipping)))
    search.run()
    assert [row.elements for row in search.history] == [len(first), len(first) + 20]
    assert search.history[-1].lower <= 2 + np.pi <= search.history[-1].upper
    assert steps[0].doing == f"Solving on {len(first)} thirds"
    assert job.warnings == ["in thirds"]
