"""A criterion's closed forms against its cones."""

import numpy as np
import pytest

from fela.conic.assembly import Assembly
from fela.conic.program import Accuracy
from fela.conic.solvers import Solver
from fela.problem.criteria import Envelope, MohrCoulomb, PlaneStressMises, SpatialMises, SpatialMohrCoulomb
from fela.problem.materials.anisotropic_tresca import AnisotropicTresca

CRITERIA = [
    MohrCoulomb(),
    MohrCoulomb(0.6),
    MohrCoulomb(0.6, 0.4),
    MohrCoulomb(0, 0.0),
    MohrCoulomb(0.3, 9),
    PlaneStressMises(),
    PlaneStressMises(parts=True),
    Envelope(np.array([1.5, 0.4, 0]), np.array([0, 0.3, 1.0])),
    Envelope(np.array([1.5, 0.4, 0]), np.array([0, 0.3, 1.0]), 0.2),
    AnisotropicTresca(0.4, 1.1).facing(np.array([0.6, 0.8])),
    AnisotropicTresca(-0.2, 0.7, parts=True).facing(np.array([0.6, -0.8])),
    SpatialMohrCoulomb(),
    SpatialMohrCoulomb(0.6),
    SpatialMohrCoulomb(0.6, 0.4),
    SpatialMohrCoulomb(0, 0.0),
    SpatialMises(),
]


def strength_of(surface, cohesion):
    return [surface.constant + surface.weight * cohesion, surface.lean * cohesion] @ np.eye(
        2, len(surface.matrix)
    )


def room(surfaces, stress, cohesion):
    slacks = [
        strength_of(each, cohesion) - stress[:, : each.matrix.shape[1]] @ each.matrix.T for each in surfaces
    ]
    return np.min([slack[:, 0] - np.linalg.norm(slack[:, 1:], axis=1) for slack in slacks], axis=0)


def most_power(surfaces, rate, cohesion):
    assembly = Assembly(2, max(len(rate), 3))
    row, columns = assembly.rows(1), assembly.points(1)
    assembly.add(row, columns[0, : len(rate)], rate)
    assembly.load(row, [np.zeros(1), np.ones(1)])
    for each in surfaces:
        strength = strength_of(each, cohesion)[None]
        matrix = np.pad(each.matrix, ((0, 0), (0, columns.shape[1] - each.matrix.shape[1])))
        assembly.cones(columns, matrix, strength, 0 * strength[None])
    return Solver("clarabel").solve(assembly.program(1, 1), Accuracy(1e-8))


@pytest.mark.parametrize("criterion", CRITERIA)
def test_excess_has_the_sign_of_the_cones(criterion):
    stress = np.random.default_rng(0).normal(size=(500, 4)) * 1.5
    for surfaces, excess, size in (
        (criterion.surfaces(), criterion.excess, criterion.stress_components),
        (criterion.slip_surfaces(), criterion.slip_excess, 2),
    ):
        inside = room(surfaces, stress[:, :size], 1.3) > 0
        assert 0 < inside.sum() < len(inside)
        assert (inside == (excess(stress[:, :size], np.full(500, 1.3)) < 0)).all()


@pytest.mark.parametrize("criterion", CRITERIA)
@pytest.mark.parametrize("slips", [False, True], ids=["body", "slip line"])
def test_dissipation_is_the_most_power_of_an_admissible_stress(criterion, slips):
    surfaces = criterion.slip_surfaces() if slips else criterion.surfaces()
    flow, size = (criterion.slip_flow, 2) if slips else (criterion.flow, criterion.stress_components)
    isochoric = {2: [0.0, 0.8], 3: [0.7, -0.7, 0.4], 4: [0.75, -0.25, 0.4, -0.5]}[size]
    for rate in [isochoric, *np.random.default_rng(1).normal(0.4, 1, size=(12, size))]:
        found, best = flow(np.array([rate]), np.array([1.3])), most_power(surfaces, np.array(rate), 1.3)
        if found.violation[0] > 1e-9:
            assert best.status == "unbounded"
        else:
            assert found.dissipation[0] == pytest.approx(best.multiplier, abs=1e-6)
