"""Ill-shaped triangles that hold a lower bound down are found all at once, and split."""

import numpy as np
import pytest

import fela
from fela.analysis.refinement.job import ROUGH_GAP, Job
from fela.analysis.searches import flaws
from fela.analysis.searches.spare_strength import standing
from fela.domain.mesh import Mesh, tidy
from fela.domain.meshing.fit import fits
from fela.domain.meshing.subdivide import starred
from tests.problems import layout_of

CLAY, TILL = {"cohesion": 10}, {"cohesion": 10, "friction_angle": 25}
# The cover is thinnest at x = 4 and x = 16.
SURFACE = [[0, 0.3], [4, 0.02], [8, 0.3], [12, 0.3], [16, 0.02], [20, 0.3]]


def thin_cover(material):
    """Nearly level ground, meshed so that only slivers meet where its cover is thinnest."""
    problem = fela.Problem(
        analysis={"type": "safety"},
        materials={"cover": material | {"unit_weight": 20}, "rock": {"cohesion": 500, "unit_weight": 20}},
        section={
            "surface": SURFACE,
            "bottom": -4,
            "layers": [{"material": "cover"}, {"material": "rock", "top": 0}],
        },
    )
    job = Job(problem, layout := layout_of(problem))
    under = [[x, 0] for x in (0, 2, 6, 10, 14, 18, 20)]
    nodes = np.array([*SURFACE, *under, [0, -4], [20, -4]]) - layout.origin
    cover = [[top, top + 6, top + 7] for top in range(6)] + [[top, top + 7, top + 1] for top in range(5)]
    rock = [[node, node + 1, 13 + (node > 8)] for node in range(6, 12)] + [[9, 13, 14]]
    triangles = np.array(cover + rock)
    return job, job.body(tidy(nodes, triangles, layout.region_at(nodes[triangles].mean(axis=1))))


def mended(job, body, factor):
    def split(mesh, chosen):
        return job.body(job.mesher.starred(mesh, chosen))

    return flaws.mended(body, flaws.skin(body), factor, job.plan(ROUGH_GAP, timed=False), split)


@pytest.mark.parametrize("material", [CLAY, TILL])
def test_every_flaw_in_a_thin_cover_is_found_at_once_and_mended(material):
    job, body = thin_cover(material)
    plan = job.plan(ROUGH_GAP, timed=False)
    assert not standing(body.reduced(2), plan).claims
    found = flaws.flaws(body.reduced(2), flaws.skin(body), plan)
    x = body.mesh.centres[found, 0] + job.layout.origin[0]
    assert set(np.round(x / 4)) >= {1, 4}
    better = mended(job, body, 2)
    assert fits(better.mesh, job.layout)
    assert standing(better.reduced(2), plan).claims


def test_a_skin_shows_the_same_flaws_in_two_halves(monkeypatch):
    job, body = thin_cover(TILL)
    plan, places = (
        job.plan(ROUGH_GAP, timed=False),
        np.round((body.mesh.centres + job.layout.origin)[:, 0] / 4),
    )
    monkeypatch.setattr(flaws, "_MANY", 1)
    assert set(places[flaws.flaws(body.reduced(2), flaws.skin(body), plan)]) >= {1, 4}


def test_a_mesh_that_has_a_stress_field_is_left_alone():
    job, body = thin_cover(TILL)
    assert flaws.skin(body).any()
    assert standing(body.reduced(0.01), job.plan(ROUGH_GAP, timed=False)).claims
    assert mended(job, body, 0.01) is body


def test_a_starred_triangle_has_six_equal_parts_and_no_loose_node():
    mesh = thin_cover(CLAY)[1].mesh
    chosen = mesh.areas == mesh.areas.max()
    finer = starred(mesh, chosen)
    parents = mesh.locate(finer.centres)[0]
    assert finer.areas[chosen[parents]] == pytest.approx(np.full(6, mesh.areas.max() / 6))
    assert finer.lengths[finer.twins < 0].sum() == pytest.approx(mesh.lengths[mesh.twins < 0].sum())


def test_a_large_group_is_a_slip_and_not_a_flaw():
    nodes = np.array([[x, y] for x in range(21) for y in (0, 1)], dtype=float)
    strip = Mesh(nodes, np.array([[n, n + 2 - n % 2, n + 1 + n % 2] for n in range(40)]), np.zeros(40, int))
    chosen = np.isin(np.arange(40), [0, 1, *range(20, 30)])
    assert np.flatnonzero(flaws.in_small_groups(strip, chosen, 5)).tolist() == [0, 1]
