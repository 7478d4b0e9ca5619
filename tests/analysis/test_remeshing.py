"""How large the next mesh is, and where its triangles go."""

import numpy as np
import pytest
from problems import example, layout_of

from fela.analysis.refinement.remeshing import growth
from fela.base.arrays import norm
from fela.domain.mesh import Mesh
from fela.domain.meshing.mesher import ErrorEstimate
from fela.domain.meshing.metric import Metric
from fela.domain.meshing.remesh import FREE, ON_A_LINE, _Remesher
from fela.domain.meshing.sizing import adapted
from fela.domain.meshing.triangles import TriangleMesher
from fela.proof.quantities.findings import Round


def estimate(error, work=None, changes=None):
    changes = np.tile(np.eye(2), (len(error), 1, 1)) if changes is None else changes
    return ErrorEstimate(error, 0 * error if work is None else work, 0 * error, np.array([changes, changes]))


def rounds(*rows):
    return [Round(elements, 1 - gap / 2, 1 + gap / 2, 0.0, None) for elements, gap in rows]


def meshed(name):
    mesher = TriangleMesher.of(problem := example(name), layout_of(problem))
    return mesher, mesher.first(150)


def test_an_error_that_lies_in_few_triangles_needs_a_smaller_step():
    history, even, few = rounds((100, 0.03)), np.ones(100), np.arange(100.0) < 25
    assert 1 < growth(history, 0.03, 0.01, estimate(1.0 * few)) < growth(history, 0.03, 0.01, estimate(even))


def test_a_gap_that_fell_slowly_needs_a_larger_step():
    slow, fast = (rounds((100, before), (200, 0.015)) for before in (0.016, 0.06))
    errors = estimate(np.ones(200))
    assert growth(fast, 0.015, 0.01, errors) < growth(slow, 0.015, 0.01, errors) <= 4


@pytest.mark.parametrize("errors", [estimate(np.ones(9)), ErrorEstimate.alone(np.ones(9))])
def test_a_mesh_with_no_bracket_grows_by_a_large_but_finite_step(errors):
    assert 2.5 < growth([Round(9, None, None, 0.0, None)], np.inf, 0.01, errors) <= 4


def test_a_fan_shrinks_only_if_its_stress_turns_along_the_rays():
    mesher, mesh = meshed("footing")
    corner = max(mesher.corners, key=lambda each: each.angle)
    rays = (mesh.centres - corner.point) / norm(mesh.centres - corner.point)[:, None]
    blades = norm(mesh.corners - corner.point).min(axis=1) <= mesher.layout.tolerance
    along, error = rays[:, :, None] * rays[:, None], blades + 1e-3
    shrunk, kept = (
        adapted(mesh, [corner], estimate(error, 1e3 * error, changes), 300)[0][0].radius
        for changes in (along, np.eye(2) - along)
    )
    assert shrunk < kept / 3
    assert kept >= 0.99 * norm(mesh.corners[blades] - corner.point).max()


def test_one_bad_spot_does_not_coarsen_the_rest_of_the_mechanism():
    mesher, mesh = meshed("slope")
    x = mesh.centres[:, 0]
    spot, working = x >= np.sort(x)[-3], x <= np.quantile(x, 0.2)
    finer = mesher.finer(mesh, estimate(1.0 * spot, 1.0 * working), 1.5 * len(mesh))[0]
    assert working[mesh.locate(finer.centres)[0]].sum() >= working.sum()


def test_a_buried_corner_earns_a_fan_if_it_is_a_rigid_region_s():
    mesher, mesh = meshed("gravity-wall")
    heel = mesher.layout.regions[0].bounds[2], mesher.layout.regions[0].bounds[1]
    errors = ErrorEstimate.alone(1.0 * (norm(mesh.corners - heel).min(axis=1) <= mesher.layout.tolerance))
    assert mesher.after(mesh, errors).hubs == pytest.approx(np.vstack([mesher.hubs, heel]))
    soft = mesher.problem.changed({"materials.concrete": {"cohesion": 1, "unit_weight": 24}})
    assert len(mesher.for_variant(soft).after(mesh, errors).hubs) == len(mesher.hubs)


def test_an_edge_on_a_line_does_not_wait_for_a_longer_one_beside_it():
    mesh = Mesh(np.array([[0.0, 0], [4, 0], [5, 1]]), np.array([[0, 1, 2]]), np.zeros(1, dtype=int))
    held = np.array([ON_A_LINE, FREE, FREE])
    work = _Remesher(mesh, held, np.ones(3, dtype=bool), Metric(mesh, np.zeros((3, 3))))
    work.split()
    assert work.mesh.nodes[3:].tolist() == [[2, 0]]
