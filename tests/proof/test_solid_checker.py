"""The checker rejects a solid's field that is wrong by little, in whichever component."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from solids import facing, grid

import fela
from fela.analysis.run import analyse
from fela.domain.body.build import build
from fela.domain.mesh import Mesh
from fela.problem.readers.source import Source
from fela.proof.check import bounds
from fela.proof.claims import LOWER, UPPER
from fela.proof.prover import prove_claims

MATERIALS = {
    "sand": {"cohesion": 10, "friction_angle": 20, "unit_weight": 10},
    "metal": {"model": "von-mises", "yield_stress": 30},
}
FOOTING = {"force": [1, -10, 2], "moment": [0.5, 0.3, -0.4], "roughness": 0.8}
NUDGE = 1e-9


@cache
def solved(material="sand"):
    mesh = grid([0, 0.7, 1.5, 2], [-1, 0], [0, 0.9, 2])
    x, _, z = mesh.side_corners.mean(axis=1).T
    pad = facing(mesh, 1, 1) & (x > 0.7) & (x < 1.5) & (z > 0.9)
    sides = {"fixed": facing(mesh, 1, -1), "roller": facing(mesh, 2, -1), "pad": pad}
    surfaces = {name: mesh.side_nodes[each] for name, each in sides.items()}
    source = Source(mesh.nodes, np.empty((0, 3), int), {}, surfaces, tetrahedra=mesh.elements)
    problem = fela.Problem(
        analysis={"refine": False, "degree": 1},
        mesh={"file": "block.msh"},
        materials={material: MATERIALS[material]},
        regions=[{"material": material}],
        supports=[{"type": kind, "group": kind} for kind in ("fixed", "roller")],
        loads=[{"type": "footing", "group": "pad"} | FOOTING],
    )
    return fela.Result(**vars(analyse(problem, source, parallel=False)))


@cache
def evidence(claim, material="sand"):
    result = solved(material)
    found = result.claims[claim]
    return build(result.problem, result.proof.ground, found.mesh), found


def nudged(values, place):
    changed = values.copy()
    changed[place] += NUDGE * np.abs(values).max()
    return changed


@pytest.mark.parametrize("material", MATERIALS)
def test_both_bounds_are_proved_and_no_bolder_one_is(material):
    result = solved(material)
    assert 0 < result.lower < result.upper
    for claim, factor in ((LOWER, 1.00001), (UPPER, 0.99999)):
        bolder = replace(result.claims[claim], value=factor * result.claims[claim].value)
        assert not prove_claims(result.problem, result.proof.only({claim: bolder}))[claim]


def test_a_mesh_that_is_stretched_along_z_is_not_the_grounds():
    result = solved()
    given = result.claims[UPPER]
    mesh = Mesh(given.mesh.nodes * [1, 1, 1.001], given.mesh.elements, given.mesh.region)
    moved = replace(given, mechanism=replace(given.mechanism, mesh=mesh))
    assert "isn't one of" in str(prove_claims(result.problem, result.proof.only({UPPER: moved}))[UPPER])


@pytest.mark.parametrize("component", range(6))
def test_each_component_of_a_stress_is_balanced(component):
    body, found = evidence(LOWER)
    assert bounds.carries(body, found.value, found.stresses[0])
    element = body.mesh.owner(body.footings[0].sides[0])
    # The whole element's stress has no divergence, so only its sides can show it.
    for controls in (0, slice(None)):
        stress = nudged(found.stresses[0].stress, (element, controls, component))
        assert "equilibrium" in str(
            bounds.carries(body, found.value, replace(found.stresses[0], stress=stress))
        )


@pytest.mark.parametrize("component", range(6))
def test_each_component_of_a_footings_load_is_balanced(component):
    body, found = evidence(LOWER)
    loading = replace(body.multiplied, forces=nudged(body.multiplied.forces, (0, component)))
    assert "equilibrium" in str(
        bounds.carries(replace(body, multiplied=loading), found.value, found.stresses[0])
    )


@pytest.mark.parametrize("material", MATERIALS)
@pytest.mark.parametrize("component", range(6))
def test_each_component_of_a_stress_counts_in_yield(material, component):
    """Each stress is just at yield, by the closed form for simple tension or pure shear."""
    body, found = evidence(LOWER, material)
    sine, cosine, normal = np.sin(np.radians(20)), np.cos(np.radians(20)), component in (0, 1, 3)
    limits = {"sand": (10 * cosine, 20 * cosine / (1 + sine)), "metal": (30 / np.sqrt(3), 30)}
    for share in (1 - NUDGE, 1 + NUDGE):
        stress = 0 * found.stresses[0].stress
        stress[..., component] = share * limits[material][normal]
        state = body.fixed, replace(found.stresses[0], stress=stress, ties=())
        verdict = bounds.holds(
            replace(body, structures=()), [state], np.full(len(body.mesh), 10.0), bounds.STRICT
        )
        assert bool(verdict) == (share < 1)


@pytest.mark.parametrize("direction", range(3))
def test_each_component_of_a_velocity_obeys_the_flow_rule(direction):
    body, found = evidence(UPPER, "metal")
    assert bounds.collapses(body, found.value, found.mechanism, bounds.STRICT)
    for controls in (0, slice(None)):
        velocity = nudged(found.mechanism.velocity, (len(body.mesh) // 2, controls, direction))
        mechanism = replace(found.mechanism, velocity=velocity)
        assert "flow rule" in str(bounds.collapse_multiplier(body, mechanism)[1])


@pytest.mark.parametrize("motion", range(6))
def test_a_footing_makes_no_motion_that_is_held(motion):
    body, found = evidence(UPPER)
    held = replace(body.footings[0], freedom=np.delete(np.eye(6), motion, axis=0))
    assert "flow rule" in str(
        bounds.collapse_multiplier(replace(body, structures=(held,)), found.mechanism)[1]
    )
