"""A solid takes or refuses every key by name, and a plane section refuses whatever speaks of z."""

import tomllib

import numpy as np
import pytest

from fela.base.errors import InputError
from fela.problem.files import as_toml
from fela.problem.model import Problem
from fela.problem.rules.idle import idle
from fela.problem.rules.solids import plane_only_faults, solid_faults
from fela.problem.schema import schema

SQUARE = [[1, 1], [2, 1], [2, 2], [1, 2]]
LINE = [[0, -1], [4, -1]]
PRESSURE = {"type": "pressure", "between": [1, 2], "value": 1}
PIT = {"material": "none", "plan": SQUARE, "top": 0, "bottom": -1}


def site(changes=(), **tables):
    given = {
        "materials": {"clay": {"cohesion": 1, "unit_weight": 1}},
        "section": {"surface": [[0, 0], [4, 0]], "bottom": -2, "layers": [{"material": "clay"}]},
        "solid": {"width": 3},
        "loads": [PRESSURE],
    }
    return Problem(**given | tables).changed(dict(changes))


def faults(changes=(), **tables):
    with pytest.raises(InputError) as error:
        site(changes, **tables)
    return {each.key: each.cause for each in error.value.faults}


def water(**keys):
    return {"water": {"unit_weight": 1, "table": LINE} | keys}


def model(name, **keys):
    return {"materials.clay": {"model": name} | keys}


ANY_LOAD = "name fixed range action factor across"
ANY_GROUND = (
    "unit_weight saturated_weight cohesion_datum young poisson expansion permeability b_bar colour cohesion "
    "cohesion_gradient tension_cutoff ru friction_angle dilation_angle yield_stress strength_ratio exponent "
    "minimum ocr pop preconsolidation storage consolidation_coefficient suction_cap"
)
# By table, the keys that mean in a solid what the reference says.
TAKEN = {
    "": "format title project author date units parameters",
    "analysis": "multiply gap refine max_elements time_limit degree",
    "analysis.type": "limit safety elastic shakedown",
    "analysis.multiply": "loads gravity seismic",
    "analysis.plane": "strain",
    "analysis.solver": "cone clarabel",
    "analysis.polygon": "sides fit",
    "mesh": "size file tolerance",
    **{
        f"materials.{name}": ANY_GROUND
        for name in ("mohr-coulomb", "tresca", "von-mises", "rigid", "shansep")
    },
    **{
        f"materials.{name}.retention": "model alpha n saturated residual"
        for name in ("mohr-coulomb", "tresca", "von-mises", "rigid", "shansep")
    },
    "section": "surface bottom sides base",
    "section.layers": "material top",
    "solid": "width ends",
    "regions": "material polygon holes group name across plan top bottom",
    "supports": "path group type across",
    "loads.pressure": f"{ANY_LOAD} path group between plan value",
    "loads.traction": f"{ANY_LOAD} path group between plan value",
    "loads.line": f"{ANY_LOAD} at force width",
    "loads.footing": f"{ANY_LOAD} path group between plan force moment roughness rotation separation guided",
    "load_domain": "vertices",
    "water": "table unit_weight",
    "seismic": "kh kv kz",
    "partial_factors": "cohesion friction undrained_strength unit_weight fixed_loads variable_loads gravity",
    "random": "key name distribution cov std",
    "correlations": "between value",
    "stages": "name add remove set solve",
    "design": "code consequence_class target local_slips",
    "design.combinations": "name permanent variable cohesion friction undrained_strength resistance",
}
FIELD = {"key": "materials.clay.cohesion", "cov": 0.1, "correlation_length": [1, 1]}
ORTHOTROPIC = {"young_x": 1, "young_y": 1, "poisson_xy": 0, "shear_modulus": 1}
# For each of the others, the key of its fault and the changes that bring that about.
REFUSED = {
    "analysis.type.seepage": ("analysis.type", {"analysis.type": "seepage"}),
    "analysis.plane.stress": ("analysis.plane", {"analysis.plane": "stress"}),
    "analysis.plane.axisymmetric": ("analysis.plane", {"analysis.plane": "axisymmetric"}),
    "analysis.solver.highs": ("analysis.solver", {"analysis.solver": "highs"}),
    "materials.hoek-brown": ("materials.clay.model", model("hoek-brown", ucs=1, gsi=50, mi=10)),
    "materials.envelope": ("materials.clay.model", model("envelope", points=[[0, 1], [1, 2]])),
    "materials.power-law": ("materials.clay.model", model("power-law", a=1, b=0.5)),
    "materials.anisotropic-tresca": (
        "materials.clay.model",
        model("anisotropic-tresca", active=1, passive=1, shear=1),
    ),
    "materials.*.suction": (
        "materials.clay.suction",
        {"materials.clay.friction_angle": 30, "materials.clay.suction": 10},
    ),
    "materials.*.dry": ("materials.clay.dry", {"materials.crust": {}, "materials.clay.dry": "crust"}),
    "materials.*.orthotropic": ("materials.clay.orthotropic", {"materials.clay.orthotropic": ORTHOTROPIC}),
    "regions.roughness": ("regions.0.roughness", {"regions": [PIT | {"roughness": 0.5}]}),
    "loads.point": ("loads.0.type", {"loads": [{"type": "point", "wall": "w", "height": 0}]}),
    "loads.temperature": ("loads.0.type", {"loads": [{"type": "temperature", "value": 1}]}),
    "loads.rolling": ("loads.0.type", {"loads": [PRESSURE | {"type": "rolling", "half_width": 1}]}),
    "water.heads": ("water.heads", water(heads=[{"line": LINE, "materials": ["clay"]}])),
    "water.grid": ("water.grid", water(grid=[[0, 0, 0], [4, 0, 0], [0, -2, 2]])),
    "water.drawdown_from": ("water.drawdown_from", water(drawdown_from=LINE)),
    "random.correlation_length": ("random.0.correlation_length", {"random": [FIELD]}),
    "random.cell_size": ("random.0.correlation_length", {"random": [FIELD | {"cell_size": [1, 1]}]}),
    "stages.time": ("stages.1.time", {"stages": [{}, {"time": 1}]}),
    "stages.consolidation": (
        "materials.clay",
        model("shansep", strength_ratio=0.2) | {"stages": [{}, {"consolidation": 1}]},
    ),
} | {
    key: (key, {key: value})
    for key, value in {
        "analysis.out_of_plane": False,
        "analysis.focus": SQUARE,
        "analysis.min_depth": 1,
        "initial_stress": {"pressure_x": 1},
        "walls": [{"path": LINE}],
        "ties": [{"wall": "w", "height": 0}],
        "joints": [{"path": LINE}],
        "reinforcements": [{"type": "geogrid", "path": LINE, "capacity": 1}],
        "seepage": {},
        "drains": [{"path": LINE}],
        "piezometers": [{"name": "p", "at": [1, -1]}],
        "analysis.times": [1],
        "analysis.time": 1,
        "realisation": {"seed": 0, "sample": 0},
        "history": [],
    }.items()
}


def undecided(root, node, key=""):
    """The keys within a node of the schema that are neither taken nor refused."""
    table, _, own = key.rpartition(".")
    if key in REFUSED or (table.startswith("materials.") and f"materials.*.{own}" in REFUSED):
        return []
    inner = node.get("items") or node.get("additionalProperties")
    if "$ref" in node:
        return undecided(root, root["$defs"][node["$ref"].rpartition("/")[2]], key)
    if "properties" in node:
        within = {name: it for name, it in node["properties"].items() if "const" not in it}
    elif "discriminator" in node:
        within = {tag: {"$ref": it} for tag, it in node["discriminator"]["mapping"].items()}
    elif "enum" in node and table == "analysis":
        within = {word: {} for word in node["enum"]}
    elif isinstance(inner, dict) and inner.keys() & {"$ref", "discriminator"}:
        return undecided(root, inner, key)
    else:
        return [] if own in TAKEN.get(table, "").split() else [key]
    return [each for name, it in within.items() for each in undecided(root, it, f"{key}.{name}".lstrip("."))]


def test_every_key_is_taken_or_refused():
    root = schema()
    assert undecided(root, root) == []
    root["$defs"]["Footing"]["properties"]["depth"] = {"type": "number"}
    assert undecided(root, root) == ["loads.footing.depth"]


@pytest.mark.parametrize("key", REFUSED)
def test_a_solid_refuses_by_name(key):
    place, changes = REFUSED[key]
    with pytest.raises(InputError) as error:
        site(changes)
    assert place in [each.key for each in error.value.faults if "used in a solid" in each.cause]


OF_Z = {
    "regions.0.plan": {"regions": [PIT]},
    "regions.0.across": {"regions": [{"material": "clay", "polygon": SQUARE, "across": [0, 1]}]},
    "supports.0.across": {"supports": [{"type": "roller", "path": LINE, "across": [0, 1]}]},
    "loads.0.across": {"loads": [PRESSURE | {"across": [0, 1]}]},
    "loads.0.plan": {"loads": [{"type": "pressure", "plan": SQUARE, "value": 1}]},
    "loads.0.value": {"loads": [PRESSURE | {"type": "traction", "value": [0, -1, 0]}]},
    "loads.0.force": {"loads": [{"type": "line", "at": [1, 0], "width": 1, "force": [0, -1, 0]}]},
    "loads.0.moment": {"loads": [{"type": "footing", "between": [1, 2], "moment": [0, 0, 1]}]},
    "seismic.kz": {"seismic": {"kz": 0.1}},
}


@pytest.mark.parametrize("key", OF_Z)
def test_only_a_solid_takes_what_speaks_of_z(key):
    assert list(faults(solid=None, **OF_Z[key])) == [key]
    problem = site(**OF_Z[key])
    assert Problem(**tomllib.loads(as_toml(problem))) == problem


def test_a_mesh_file_is_judged_once_its_dimensions_are_known():
    meshed = {"section": None, "mesh": {"file": "block.msh"}, "regions": [{"material": "clay"}]}
    footing = {"type": "footing", "group": "top", "force": [0, -1, 0]}
    problem = site(**meshed, solid=None, loads=[footing], joints=[{"path": LINE}])
    assert [each.key for each in plane_only_faults(problem)] == ["loads.0.force"]
    assert [each.key for each in solid_faults(problem)] == ["joints"]
    assert list(faults(**meshed)) == ["solid"]
    assert list(faults(**meshed, solid=None, loads=[footing | {"across": [0, 1]}])) == ["loads.0.across"]


@pytest.mark.parametrize(
    ("changes", "key", "words"),
    [
        ({"loads.0.across": [2, 1]}, "loads.0.across", "smaller z"),
        ({"loads.0.across": [1, 3.01]}, "loads.0.across", "solid.width"),
        ({"loads.0.across": [-0.01, 1]}, "loads.0.across", "solid.width"),
        ({"loads.0.plan": SQUARE}, "loads.0", "takes no"),
        ({"loads": [{"type": "pressure", "plan": SQUARE, "value": [1, 2]}]}, "loads.0", "needs a 'path'"),
        ({"regions": [PIT | {"top": -1}]}, "regions.0", "above"),
        ({"regions": [PIT | {"bottom": None}]}, "regions.0", "needs a 'top' and a 'bottom'"),
        ({"regions": [PIT | {"across": [0, 1]}]}, "regions.0", "takes no"),
        ({"regions": [PIT | {"plan": None, "polygon": SQUARE}]}, "regions.0", "need a 'plan'"),
        ({"regions": [PIT | {"plan": [[1, 1], [2, 2], [2, 1], [1, 2]]}]}, "regions.0.plan", "crossing"),
        ({"regions": [PIT | {"plan": [[1, 1], [2, 2], [3, 3]]}]}, "regions.0.plan", "an area"),
        ({"regions": [PIT | {"plan": "pit.csv"}]}, "regions.0.plan", "distance and level"),
        ({"regions": [PIT], "solid.width": 1}, "regions.0.plan", "outside"),
        ({"solid.ends": ["fixed", "rolled"]}, "solid.ends.1", "roller"),
    ],
)
def test_a_shape_that_makes_no_sense_is_refused(changes, key, words):
    assert words in faults(changes)[key]


def test_formulas_and_arcs_reach_every_number():
    circle = [{"centre": [2, "=b"], "radius": "=b / 2", "segments": 4}]
    problem = site(
        {"parameters.b": 2},
        parameters={"b": 1},
        solid={"width": "=3 * b", "ends": "Roller"},
        regions=[PIT | {"plan": circle, "bottom": "=-b / 2"}],
        loads=[{"type": "footing", "between": [0, 1], "across": [0, "=b"], "moment": ["=b", 0, 1]}],
    )
    assert (problem.solid.width, problem.solid.ends) == (6, ("roller", "roller"))
    assert (problem.regions[0].plan[:2], problem.regions[0].bottom) == (((3, 2), (2, 3)), -1)
    assert (problem.loads[0].across, problem.loads[0].wrench) == ((0, 2), (0, 0, 0, 2, 0, 1))
    assert Problem(**tomllib.loads(as_toml(problem))).tables() == problem.tables()


def test_what_is_left_out_along_z_is_zero():
    footing = {"type": "footing", "between": [0, 1], "force": [1, -2], "moment": 3}
    footing, traction = site(loads=[footing, PRESSURE | {"type": "traction", "value": [4, 5]}]).loads
    assert footing.wrench == (1, -2, 0, 0, 0, 3)
    assert traction.traction(np.eye(3)[1:2], np.zeros(1)).tolist() == [[4, 5, 0]]


def test_kz_alone_is_a_seismic_force():
    problem = site(
        analysis={"multiply": "seismic"}, seismic={"kz": 1}, regions=[PIT], mesh={"tolerance": 0.1}
    )
    assert not list(idle(problem))
    assert "unit_weight" in faults({"materials.clay.unit_weight": 0}, seismic={"kz": 1})["seismic"]
