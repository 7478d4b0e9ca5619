"""An imported stage meshes, and the engine's fields match slices that are worked out by hand.

Ground weighs 18 dry and 20 wet, and water 10. The base is clay with su = 0.25 σ′v OCR^0.8.
"""

from itertools import pairwise, product

import numpy as np
import pytest
from stix_samples import BANK, BASE, imported, line, members, point, saved, soil, stage, state, table

import fela
from fela.app.importers.stix import read_stix
from fela.domain.enclosures.materials import cohesions, water_pressures, zones_of
from fela.domain.geometry.layout import lay_out
from fela.domain.mesh import Mesh
from fela.domain.meshing.generate import Sizing, generate


def slices(tables, *points):
    """The pore pressure and the cohesion at the base of each."""
    problem = fela.Problem(**tables)
    layout = lay_out(problem)
    mesh, at = generate(layout, Sizing(8.0, [])), np.array(points) - layout.origin
    nodes = (at[:, None] + 1e-4 * np.array([[-1, -1], [2, -1], [-1, 2]])).reshape(-1, 2)
    tiny = Mesh(nodes, np.arange(len(nodes)).reshape(-1, 3), mesh.region[mesh.locate(at)[0]])
    pores = water_pressures(problem, layout)
    strengths = cohesions(
        problem,
        layout,
        [material.strength("strain", problem.partial_factors) for _, material in problem.zones],
    )

    def value(field, index):
        return field.on(tiny, np.array([index]), np.empty(0, dtype=int)).middle.mean() if field else 0.0

    zones = list(enumerate(zones_of(problem, layout, tiny)))
    return (
        [value(pores[problem.zones[zone][0]], index) for index, zone in zones],
        [value(strengths[zone], index) for index, zone in zones],
    )


def shansep(stress, past):
    return 0.25 * stress * (past / stress) ** 0.8


def water_mesh(*triangles):
    """From corners of (x, y, head)."""
    elements = [
        {"WaterMeshNodes": [{"Point": point(x, y), "TotalPorePressure": 10 * (h - y)} for x, y, h in corners]}
        for corners in triangles
    ]
    return {"UnitWeightWater": 10, "Elements": elements}


def cells(xs, ys, head):
    for (left, right), (low, high) in product(pairwise(xs), pairwise(ys)):
        a, b, c, d = ((x, y, head(x, y)) for x, y in ((left, low), (right, low), (right, high), (left, high)))
        yield from ((a, b, c), (a, c, d))


def test_a_water_mesh_gives_the_pressures_the_pond_and_the_wet_weight(tmp_path):
    # The head falls from 4 under the crest to a pond at 2, and the mesh stops short of the dry crest.
    mesh = water_mesh(*cells([0, 8, 16, 40], [-10, 0, 4.2], lambda x, _: max(2, 4 - x / 8)))
    tables, notes = imported(tmp_path, stage(WaterMesh=mesh, Waternet=table(-9)))
    pressures, strengths = slices(tables, (30, -4), (8.8, -2), (8, 4.6))
    assert pressures == pytest.approx([60, 49, 0], abs=1e-6)
    assert strengths == pytest.approx([(20 + 80 - 60) / 4, (18 * 2.1 + 20 * 4.9 - 49) / 4, 5], rel=1e-3)
    levels = np.interp([0, 8, 16, 18, 40], *np.transpose(tables["water"]["table"]))
    assert levels == pytest.approx([4, 3, 2, 2, 2], abs=2e-3)
    assert "water lines, since" in notes and "doesn't reach" not in notes


def test_a_water_mesh_keeps_its_own_triangles(tmp_path):
    # Delaunay's triangles would join the two near corners, and give the middle a head of -1.
    left, right, low, high = (0, -5, -3), (40, -5, -3), (20, -8, -1), (20, -2, -1)
    tables, notes = imported(tmp_path, stage(WaterMesh=water_mesh((left, right, high), (left, low, right))))
    assert slices(tables, (20, -5), (20, -6.5))[0] == pytest.approx([20, 45], abs=0.1)
    assert "doesn't reach the ground" in notes


def test_a_head_that_jumps_in_a_water_mesh_is_named(tmp_path):
    sides = *cells([0, 20], [-10, 0], lambda *_: -1), *cells([20, 40], [-10, 0], lambda *_: -3)
    tables, notes = imported(tmp_path, stage(WaterMesh=water_mesh(*sides)))
    assert slices(tables, (15, -6), (25, -6))[0] == pytest.approx([50, 30], abs=0.1)
    assert "jumps or kinks" in notes


@pytest.mark.parametrize(
    ("mesh", "kind", "message"),
    [
        (water_mesh(), "WaterMesh", "none of it is in the ground"),
        (water_mesh([(0, 0, 1), (1, 0, 1)]), "WaterMesh", "Elements.0.WaterMeshNodes: expected the three"),
        (water_mesh(), "Rainfall", "expected WaterLines or WaterMesh"),
    ],
)
def test_water_that_cannot_be_read_is_never_taken_as_dry(tmp_path, mesh, kind, message):
    contents = members(stage(WaterMesh=mesh))
    contents["scenarios/scenario.json"]["Stages"][0]["WaterDefinitionType"] = kind
    with pytest.raises(fela.InputError, match=message):
        read_stix(saved(tmp_path, contents))


def test_a_state_adds_nothing_to_an_su_table(tmp_path):
    rows = [{"EffectiveStress": x, "Su": y} for x, y in ((0, 10), (200, 60))]
    clay = soil("2", "Clay", "SuTable", SuTable={"StrengthIncreaseExponent": 1, "SuTablePoints": rows})
    staged = stage(Waternet=table(0), State=state("Ocr", 3.4))
    tables, notes = imported(tmp_path, staged, soils=[soil("1", "Fill"), clay])
    assert slices(tables, (30.3, -6.1), (5.3, -2.1))[1] == pytest.approx(
        [10 + 61 / 4, 10 + 111 / 4], rel=0.04
    )
    assert "weaker reading" in notes


def test_an_ocr_gives_no_more_than_the_pop_at_its_point(tmp_path):
    tables, notes = imported(tmp_path, stage(Waternet=table(0), State=state("Ocr", 2)))
    wanted = [shansep(21, 2 * 21), shansep(81, 81 + 40), shansep(171, 171 + 40)]
    assert slices(tables, (30.3, -2.1), (30.3, -8.1), (5.3, -8.1))[1] == pytest.approx(wanted, rel=0.04)
    assert "the POP of 40 kPa" in notes and "weaker of the two" in notes


@pytest.mark.parametrize("fill", ["the same clay, after a stage with the pit open", "another clay, at once"])
def test_new_fill_has_no_yield_stress_from_the_soil_that_was_dug_out(tmp_path, fill):
    pit = [(26, 0), (28, -4), (34, -4), (36, 0)]
    layers = [line(*BANK, Id="bank"), line(*BASE, Id="base"), line(*pit, Id="fill")]
    links = {"bank": "1", "base": "2", "fill": "2" if "same" in fill else "3"}
    pairs = [{"LayerId": layer, "SoilId": link} for layer, link in links.items()]
    dug = [stage(Decorations={"Excavations": [line(*pit)]})] * ("open" in fill)
    filled = stage(Geometry={"Layers": layers}, SoilLayers={"SoilLayers": pairs})
    soils = [soil("1", "Fill"), soil("2", "Clay", "Su"), soil("3", "New clay", "Su")]
    tables, _ = imported(tmp_path, stage(State=state("Pop", 100)), *dug, filled, soils=soils)
    assert slices(tables, (31, -2), (31, -6))[1] == pytest.approx([36 / 4, shansep(108, 208)], rel=1e-3)


def test_a_phreatic_line_that_just_misses_the_side_of_a_ditch(tmp_path):
    surface = [(-360, 5), (10, 5), (20, 0), (28, 0), (31, -2), (33, -2), (36, 0), (40, 0)]
    layers = [
        line(*surface[:3], (-360, 0), Id="bank"),
        line((-360, 0), *surface[2:], (40, -10), (-360, -10), Id="base"),
    ]
    net = table(0) | {"ReferenceLines": [line(*surface, TopHeadLineId="p", BottomHeadLineId="p")]}
    net["HeadLines"] = [line((-360, 1), (10, 1), (29, -0.667), (40, -0.667), Id="p")]
    tables, _ = imported(tmp_path, stage(Geometry={"Layers": layers}, Waternet=net))
    pressures, strengths = slices(tables, (32, -5), (0, -3))
    assert pressures == pytest.approx([43.33, 40], abs=1e-6)
    assert strengths == pytest.approx([(13.33 + 60 - 43.33) / 4, (18 * 4 + 20 * 4 - 40) / 4], rel=1e-3)
