"""The checker reads the problem for itself, so whatever is laid wrongly on the mesh fails the check."""

from dataclasses import fields, replace

import numpy as np
import pytest
from problems import body_of, box, pressure, solve

import fela
from fela.domain.body import actions
from fela.domain.body.actions import Actions
from fela.domain.body.bars import Bar, evenly
from fela.domain.body.body import FIXED, FREE, ROLLER
from fela.domain.body.build import build
from fela.domain.body.structures import Member
from fela.domain.enclosures import materials
from fela.domain.enclosures.column import Column
from fela.domain.geometry.layout import lay_out
from fela.problem.criteria import MohrCoulomb
from fela.proof.check.audit import audit

# Every kind of load at once. The wall stands clear of the ground, with water on one side of it.
SECTION = fela.Problem(
    analysis={"refine": False, "degree": 1, "gap": 0.3},
    materials={
        "silt": {"cohesion": 40, "friction_angle": 25, "unit_weight": 19, "tension_cutoff": 30},
        "fill": {"cohesion": 30, "friction_angle": 30, "unit_weight": 18, "ru": 0.2},
        "clay": {"cohesion": 60, "cohesion_gradient": 4, "cohesion_datum": -4.5, "unit_weight": 20},
    },
    regions=[
        {"material": "silt", "polygon": [[0, -4], [14, -4], [14, 0], [6, 0], [6, -1], [0, -1]]},
        {"material": "fill", "polygon": [[8, 0], [14, 0], [14, 1], [9, 1]]},
        {"material": "clay", "polygon": box(0, -6, 14, -4)},
    ],
    supports=[
        {"type": "fixed", "path": [[0, -6], [14, -6]]},
        {"type": "roller", "path": [[0, -1], [0, -6]]},
        {"type": "roller", "path": [[14, 1], [14, -6]]},
    ],
    walls=[{"name": "wall", "path": [[3, -3], [3, 1]], "plastic_moment": 200, "roughness": 0.6}],
    ties=[{"wall": "wall", "height": 3.5, "capacity": 50, "angle": 170}],
    loads=[
        pressure([[9, 1], [10, 1]], [5, 10]),
        {"type": "traction", "path": [[10, 1], [11, 1]], "value": [1, -4], "fixed": True},
        {"type": "footing", "path": [[11.5, 1], [13, 1]], "force": [2, -20], "moment": 1, "roughness": 0.8},
        {"type": "point", "wall": "wall", "height": 2.8, "force": [3, 0], "moment": 0.5, "fixed": True},
    ],
    water={"table": [[0, 0.5], [3, 0.5], [3, -0.5], [7, -0.5], [14, -2]], "unit_weight": 10},
    seismic={"kh": -0.05, "kv": 0.02},
    partial_factors={"cohesion": 1.2, "friction": 1.1, "unit_weight": 1.05, "variable_loads": 1.3},
    mesh={"size": 3},
)
CONFINED = fela.Problem(
    analysis={"refine": False, "degree": 1},
    materials={"soil": {"cohesion": 5}},
    regions=[{"material": "soil", "polygon": box(0, 0, 1, 2)}],
    supports=[{"type": "roller", "path": [[0, 2], [0, 0], [1, 0]]}],
    loads=[pressure([[0, 2], [1, 2]])],
    initial_stress={"pressure_x": 3, "pressure_y": 2},
    mesh={"size": 1},
)
SLIP = 0.999


def scaled(original):
    return lambda *arguments: original(*arguments) * SLIP


def lighter(original):
    return lambda *arguments: original(*(it * SLIP if isinstance(it, float) else it for it in arguments))


def one_load(wrong):
    return lambda original: lambda self, index: original(self, index) * (SLIP if index == wrong else 1)


def one_part(name):
    def slipped(original, *arguments):
        loading = original(*arguments)
        return replace(loading, **{name: getattr(loading, name) * SLIP})

    return lambda original: lambda *arguments: slipped(original, *arguments)


SLIPS = {
    "pressure": (Actions, "load", one_load(0), "load on the boundary"),
    "traction": (Actions, "load", one_load(1), "load on the boundary"),
    "footing": (Actions, "load", one_load(2), "load on a structure"),
    "point load": (Actions, "load", one_load(3), "load on a structure"),
    "weight": (actions, "unit_weights", scaled, "weight"),
    "seismic": (Actions, "seismic", scaled, "weight"),
    "water table": (materials, "hydrostatic", lighter, "pore pressure"),
    "ru": (Column, "ground", lighter, "pore pressure"),
    "pond": (Actions, "_free_water", one_part("traction"), "load on the boundary"),
    "water on a wall": (Actions, "_free_water", one_part("spread"), "water or weight on a wall"),
    "initial stress": (Actions, "confinement", scaled, "load on the boundary"),
}


@pytest.mark.parametrize("problem", [SECTION, CONFINED], ids=["section", "confined"])
def test_what_is_laid_rightly_is_proved(problem):
    result = solve(problem)
    assert 0 < result.lower < result.upper


@pytest.mark.parametrize("kind", SLIPS)
def test_a_load_laid_wrongly_for_both_programs_and_the_proof_gives_no_bound(kind, monkeypatch):
    owner, name, slip, words = SLIPS[kind]
    monkeypatch.setattr(owner, name, slip(getattr(owner, name)))
    result = solve(CONFINED if kind == "initial stress" else SECTION)
    assert (result.status, result.lower, result.upper) == ("not_proved", None, None)
    assert any(f"the {words} on its mesh isn't the problem's" in warning for warning in result.warnings)


def with_one(array, chosen, value):
    changed = array.copy()
    changed[np.flatnonzero(chosen)[0]] = value
    return changed


def with_structure(body, place, **changes):
    structures = list(body.structures)
    structures[place] = replace(structures[place], **changes)
    return replace(body, structures=tuple(structures))


def with_the_wall_as_a_bar(body):
    """The ground may slip freely along this one, though all that it has of a wall is right."""
    footing, wall = body.structures
    own = {each.name: getattr(wall, each.name) for each in fields(wall)}
    bar = Bar(**own, across=False, grip=evenly(0 * wall.lengths), head=tuple(wall.links), factored=False)
    return replace(body, structures=(footing, bar))


def with_silt(body, **changes):
    silt, *others = body.criteria
    return replace(body, criteria=(MohrCoulomb(**vars(silt) | changes), *others))


WRONG = {
    "one triangle's cohesion": (
        lambda b: replace(b, cohesion=with_one(b.cohesion, b.material == 2, 70)),
        "strength",
    ),
    "one triangle's material": (
        lambda b: replace(b, material=with_one(b.material, b.material == 0, 1)),
        "strength",
    ),
    "friction": (lambda b: with_silt(b, friction=b.criteria[0].friction / SLIP), "strength"),
    "cut-off": (lambda b: with_silt(b, cutoff=None), "strength"),
    "a roller fixed": (
        lambda b: replace(b, support=with_one(b.support, b.support == ROLLER, FIXED)),
        "support",
    ),
    "a support freed": (
        lambda b: replace(b, support=with_one(b.support, b.support == FIXED, FREE)),
        "support",
    ),
    "a footing's grip": (lambda b: with_structure(b, 0, roughness=1.0), "footing"),
    "a footing's freedom": (lambda b: with_structure(b, 0, freedom=np.eye(3)[:2]), "footing"),
    "a footing's centre": (lambda b: with_structure(b, 0, nodes=b.structures[0].nodes + 0.001), "footing"),
    "a wall's grip": (lambda b: with_structure(b, 1, separation=False), "wall"),
    "a lost tie": (lambda b: with_structure(b, 1, ties=()), "wall"),
    "a wall of another class": (with_the_wall_as_a_bar, "wall"),
    "a lost wall": (lambda b: replace(b, structures=b.structures[:1]), "wall"),
    "a fixed load multiplied": (
        lambda b: replace(b, fixed=b.fixed + b.loads[1] * -1, multiplied=b.multiplied + b.loads[1]),
        "load on the boundary",
    ),
}


@pytest.mark.parametrize("kind", WRONG)
def test_a_strength_support_or_structure_laid_wrongly_is_named(kind):
    (spoil, words), layout, body = WRONG[kind], lay_out(SECTION), body_of(SECTION)
    assert audit(SECTION, layout, body) == []
    assert f"the {words} on its mesh isn't the problem's" in audit(SECTION, layout, spoil(body))


@pytest.mark.parametrize(
    "change", [{"above": 51.0}, {"below": None}, {"node": 0}, {"wrench": np.array([1.0, 0, 0])}], ids=str
)
def test_a_wall_s_word_is_not_taken_for_how_its_tie_pulls(change, monkeypatch):
    tied = Member._tied
    monkeypatch.setattr(Member, "_tied", lambda wall, tie: replace(tied(wall, tie), **change))
    assert audit(SECTION, lay_out(SECTION), body_of(SECTION)) == ["the wall on its mesh isn't the problem's"]


def test_a_mesh_that_doesn_t_follow_the_water_needs_its_margin():
    sand = CONFINED.changed({"materials.soil.friction_angle": 30, "initial_stress": None})
    # The table peaks inside the ground, and meets no path.
    wet = sand.changed({"water": {"table": [[0, -1], [0.5, 0.77], [1, -1]], "unit_weight": 10}})
    wet = wet.changed({"supports": [{"type": "fixed", "path": [[0, 2], [0, 0]]}]})
    body = build(wet, lay_out(wet), body_of(wet.changed({"water": None})).mesh)
    fault = "the pore pressure on its mesh isn't the problem's"
    assert fault not in audit(wet, lay_out(wet), body)
    bare = replace(body, fixed=replace(body.fixed, pore_margin=0 * body.fixed.pore))
    assert fault in audit(wet, lay_out(wet), bare)


def test_a_rounding_of_water_on_dry_ground_is_no_fault():
    wet = CONFINED.changed(
        {"initial_stress": None, "water": {"table": [[0, -1], [1, -1]], "unit_weight": 10}}
    )
    body = body_of(wet)
    damp = replace(body.fixed, traction=body.fixed.traction + 3e-15 * (body.mesh.twins < 0)[:, None, None])
    assert audit(wet, lay_out(wet), replace(body, fixed=damp)) == []
