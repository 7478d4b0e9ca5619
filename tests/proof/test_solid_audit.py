"""The audit of solids passes each body that is laid, and catches one that is wrong in any one way."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from solids import facing, grid

from fela import Problem
from fela.domain.body.body import FIXED, FREE, ROLLER
from fela.domain.body.build import build
from fela.domain.ground import ground_of
from fela.domain.mesh import Mesh, tidy
from fela.domain.solid.solid import Grading
from fela.problem.criteria import MohrCoulomb
from fela.problem.readers.source import Source
from fela.proof.check.audit import audit_solid
from fela.proof.check.audit.solid import plumb

SLOPE = [[0, 0], [4, 0], [6, -2], [9, -2]]
SAND = {"unit_weight": 18, "saturated_weight": 20, "cohesion": 5, "friction_angle": 30}
CLAY = {"model": "shansep", "unit_weight": 16, "strength_ratio": 0.3, "minimum": 5}
PAD = {"type": "footing", "between": [1, 2], "across": [0, 1], "force": [5, -50, 0], "moment": [0, 0, 3]}
SITE = {
    "solid": {"width": 4, "ends": ["roller", "fixed"]},
    "materials": {"sand": SAND, "clay": CLAY, "crust": SAND | {"cohesion_gradient": 2, "cohesion_datum": 0}},
    "section": {
        "surface": SLOPE,
        "bottom": -4,
        "layers": [{"material": "sand"}, {"material": "clay", "top": -3}],
    },
    "regions": [{"material": "crust", "polygon": [[0, -1], [3, -1], [3, 0], [0, 0]], "across": [2, 4]}],
    "loads": [
        PAD | {"roughness": 0.5},
        {"type": "traction", "plan": [[1, 2], [3, 2], [1, 3]], "value": [1, -9, 2], "fixed": True},
        {"type": "pressure", "between": [3, 7], "across": [1, 2], "value": [10, 30]},
    ],
    "water": {"unit_weight": 10, "table": [[0, -1], [9, -1]]},
    "seismic": {"kh": 0.1, "kz": 0.05},
    "partial_factors": {"cohesion": 1.25, "friction": 1.2, "unit_weight": 1.1, "variable_loads": 1.3},
}


def box(left, bottom, right, top):
    return [[left, bottom], [right, bottom], [right, top], [left, top]]


def laid(tables, source=None):
    problem = Problem(**tables)
    solid = ground_of(problem, source)
    return problem, source, solid, build(problem, solid, solid.mesh(Grading(solid.extent)))


@cache
def site():
    return laid(SITE)


def faults(problem, source, solid, body):
    words = audit_solid(problem, source, solid, body)
    return [each.removeprefix("the ").partition(" on its mesh")[0] for each in words]


def block(**tables):
    """Sand in a polygon, held along its base."""
    return {
        "solid": {"width": 3, "ends": "roller"},
        "materials": {"sand": SAND},
        "regions": [{"material": "sand", "polygon": box(0, 0, 6, 4)}],
        "supports": [{"type": "fixed", "path": [[0, 0], [6, 0]]}],
        "analysis": {"type": "safety"},
    } | tables


OVERHANG = [[0, 0], [6, 0], [6, 1], [2, 1], [2, 3], [5, 3], [5, 4], [0, 4]]
AWKWARD = {
    "a tunnel in clay": block(
        materials={"sand": CLAY},
        regions=[{"material": "sand", "polygon": box(0, 0, 6, 4), "holes": [box(2, 1, 4, 2)]}],
        water={"unit_weight": 10, "table": [[0, 0.5], [6, 0.5]]},
    ),
    "ru under an overhang": block(
        materials={"sand": SAND | {"ru": 0.3}},
        regions=[{"material": "sand", "polygon": OVERHANG}],
        loads=[{"type": "pressure", "plan": box(5, 1, 6, 2), "value": 4}],
        partial_factors={"unit_weight": 1.2},
    ),
    "loads round corners": block(
        loads=[
            {"type": "line", "at": [0.2, 4], "width": 1, "force": [1, -5, 2], "across": [1, 2]},
            {"type": "pressure", "path": [[6, 2], [6, 4], [3, 4]], "value": [0, 20]},
        ]
    ),
    "rounded coordinates": block(
        regions=[
            {"material": "sand", "polygon": box(0, 0, 6, 2)},
            {"material": "sand", "polygon": box(0, 2.003, 6, 4)},
            {"material": "sand", "polygon": box(1, 4.004, 2, 5), "across": [1, 2]},
        ],
        loads=[{"type": "pressure", "path": [[3, 4.004], [5, 3.997]], "value": 5}],
    ),
    "a step in the table at a cut, and a short support": block(
        regions=[{"material": "sand", "polygon": [[0, 0], [6, 0], [6, 2], [3, 2], [3, 4], [0, 4]]}],
        water={"unit_weight": 10, "table": [[0, 3.5], [3, 3.5], [3, 2.5], [6, 2.5]]},
        supports=[
            {"type": "fixed", "path": [[0, 0], [6, 0]]},
            {"type": "roller", "path": [[0, 1], [0, 3]], "across": [1, 2]},
        ],
        solid={"width": 3, "ends": "free"},
    ),
}


def test_a_body_as_laid_passes():
    assert faults(*site()) == []


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_solids_pass(name):
    assert faults(*laid(AWKWARD[name])) == []


@pytest.mark.parametrize(
    ("key", "value", "fault"),
    [
        ("solid.width", 4.05, "ground"),
        ("section.bottom", -4.1, "ground"),
        ("section.layers.1.top", -2.9, "ground"),
        ("regions.0.across", [2.05, 4], "ground"),
        (
            "regions",
            [
                *SITE["regions"],
                {"material": "none", "plan": box(7, 3, 7.1, 3.1), "bottom": -2.6, "top": -2.5},
            ],
            "ground",
        ),
        ("solid.ends", ["roller", "roller"], "support"),
        ("section.sides", "roller", "support"),
        ("materials.sand.cohesion", 5.0001, "strength"),
        ("materials.sand.tension_cutoff", 1, "strength"),
        ("materials.crust.cohesion_datum", 0.01, "strength"),
        ("materials.clay.strength_ratio", 0.301, "strength"),
        ("partial_factors.friction", 1.2001, "strength"),
        ("materials.clay.saturated_weight", 16.001, "weight"),
        ("partial_factors.unit_weight", 1, "weight"),
        ("seismic.kz", -0.05, "weight"),
        ("analysis.multiply", "seismic", "weight"),
        ("water.unit_weight", 9.99, "pore pressure"),
        ("water.unit_weight", 9.99, "load on the boundary"),
        ("loads.0.between", [1, 2.01], "footing"),
        ("loads.0.roughness", 0.6, "footing"),
        ("loads.0.separation", False, "footing"),
        ("loads.0.guided", False, "footing"),
        ("loads.0.moment", [0, 0, -3], "load on a structure"),
        ("loads.0.fixed", True, "load on a structure"),
        ("loads.1.value", [1, -9, -2], "load on the boundary"),
        ("loads.1.plan", [[1, 2], [3, 2], [1, 3.01]], "load on the boundary"),
        ("loads.2.value", [30, 10], "load on the boundary"),
        ("loads.2.across", [1, 1.99], "load on the boundary"),
        ("loads.2.factor", 1.0001, "load on the boundary"),
    ],
)
def test_the_body_of_another_problem_is_caught(key, value, fault):
    problem, *rest = site()
    assert fault in faults(problem.changed({key: value}), *rest)


def at_one(values, place, value):
    changed = values.copy()
    changed[place] = value
    return changed


def with_footing(body, **changes):
    return replace(body, structures=(replace(body.structures[0], **changes),))


def with_fixed(body, name):
    """Its largest value is halved."""
    values = getattr(body.fixed, name)
    place = np.unravel_index(np.abs(values).argmax(), values.shape)
    return replace(body, fixed=replace(body.fixed, **{name: at_one(values, place, values[place] / 2)}))


def with_region(body):
    mesh = body.mesh
    return replace(body, mesh=Mesh(mesh.nodes, mesh.elements, at_one(mesh.region, mesh.region.argmin(), 1)))


SLIPS = [
    ("ground", with_region),
    ("support", lambda it: replace(it, support=at_one(it.support, it.exposed[0], ROLLER))),
    ("support", lambda it: replace(it, support=at_one(it.support, it.joined[0], FIXED))),
    ("support", lambda it: replace(it, support=at_one(it.support, it.support.argmax(), FREE))),
    ("strength", lambda it: replace(it, cohesion=at_one(it.cohesion, (0, 3), 99))),
    ("strength", lambda it: replace(it, criteria=tuple(MohrCoulomb(each.friction) for each in it.criteria))),
    ("weight", lambda it: with_fixed(it, "weight")),
    ("pore pressure", lambda it: with_fixed(it, "pore")),
    ("load on the boundary", lambda it: with_fixed(it, "traction")),
    ("footing", lambda it: with_footing(it, nodes=it.structures[0].nodes + np.array([0, 0, 1e-4]))),
    ("footing", lambda it: with_footing(it, freedom=it.structures[0].freedom[:2])),
    ("footing", lambda it: with_footing(it, sides=it.structures[0].sides[1:])),
    ("number of structures", lambda it: replace(it, structures=(*it.structures, replace(it.structures[0])))),
]


@pytest.mark.parametrize(("fault", "slip"), SLIPS)
def test_a_slip_in_one_place_is_caught(fault, slip):
    *given, body = site()
    assert fault in faults(*given, slip(body))


def test_what_the_audit_does_not_read_is_never_passed():
    problem, *rest = site()
    focused = problem.analysis.model_copy(update={"focus": box(0, -1, 1, 0)})
    assert faults(problem.model_copy(update={"analysis": focused}), *rest) == ["focus"]


def test_a_files_groups_are_read_again():
    mesh = grid([0, 1, 2], [0, 1, 2], [0, 1])
    top, lower = facing(mesh, 1, 1), mesh.centres[:, 1] < 1
    left = mesh.side_corners[..., 0].max(axis=1) <= 1
    volumes = {"lower": np.flatnonzero(lower), "upper": np.flatnonzero(~lower)}
    sides = {"base": facing(mesh, 1, -1), "end": facing(mesh, 2, 1), "left": top & left, "right": top & ~left}
    surfaces = {name: mesh.side_nodes[each] for name, each in sides.items()}
    source = Source(mesh.nodes, np.empty((0, 3), int), volumes, surfaces, tetrahedra=mesh.elements)
    tables = {
        "mesh": {"file": "block.msh"},
        "materials": {"sand": SAND},
        "regions": [{"material": "sand", "group": name} for name in volumes],
        "supports": [{"type": "fixed", "group": "base"}],
        "loads": [{"type": "pressure", "group": "left", "value": 1}],
    }
    problem, *rest = laid(tables, source)
    assert faults(problem, *rest) == []
    for changes, fault in (
        ({"regions.0.group": "upper", "regions.1.group": "lower"}, "ground"),
        ({"supports.0.group": "end"}, "support"),
        ({"loads.0.group": "right"}, "load on the boundary"),
    ):
        assert faults(problem.changed(changes), *rest) == [fault]


def test_a_plumb_line_through_an_edge_or_a_node_counts_each_face_once():
    cells = grid([0, 1, 2], [0, 1, 2], [0, 1, 2])
    mesh = tidy(cells.nodes, cells.elements, (cells.centres[:, 1] > 1).astype(int))
    points = np.array(
        [[x, y, z] for x, z in ((1, 1), (0.5, 0.5), (1, 0.3), (0.3, 1)) for y in (-1, 0.5, 1.5, 3)]
    )
    assert plumb.region_at(mesh, points).tolist() == [-1, 0, 1, -1] * 4
