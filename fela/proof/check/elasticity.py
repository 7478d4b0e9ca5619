"""How far stresses that are in equilibrium are from being the elastic ones."""

from collections.abc import Sequence

import numpy as np

from fela.base.arrays import Array, largest
from fela.domain.body.body import FIXED, ROLLER, Body
from fela.domain.body.evidence import Evidence, Stresses
from fela.domain.elements import bernstein
from fela.proof.check.bounds import Verdict
from fela.proof.check.calculus import across, calculus, strain

# The supports are stiff layers, a millionth of the model thick, so they give by far less than this share.
_GIVE = 1e-3
# A body that is free to expand has no stress to measure an error by, but this share of the locked energy.
_FREE = 1e-6


def energies(body: Body, stress: Array, compliance: Array) -> Array:
    """[element]: ∫ σᵀ C σ"""
    weights = body.measure.squares(body.mesh.simplex.degree_of(stress.shape[1]))
    stress = stress[..., : compliance.shape[-1]]
    return body.mesh.volumes * np.einsum("eik,eik->e", weights @ stress, stress @ compliance)


def differences(
    body: Body,
    loads: Sequence[Stresses],
    starts: Sequence[Stresses],
    moves: Sequence[Array],
    compliance: Array,
) -> list[Array]:
    """Each load's stress, less that of its displacements. On rings these have one degree more."""
    moduli, equations = np.linalg.inv(compliance), calculus(body.measure)
    return [
        equations.elastic_misfit((load.stress - start.stress)[..., : moduli.shape[-1]], moved, moduli)
        for load, start, moved in zip(loads, starts, moves, strict=True)
    ]


def misfit(
    body: Body,
    loads: Sequence[Stresses],
    starts: Sequence[Stresses],
    moves: Sequence[Array],
    compliance: Array,
    sizes: Array,
) -> Array:
    """[element]: its part of the squared relative error in energy, with each load at its largest size."""
    fields = [[each.stress for each in given] for given in (loads, starts)]
    energy, locked, error = (
        sizes**2 @ [energies(body, each, compliance) for each in stresses]
        for stresses in (*fields, differences(body, loads, starts, moves, compliance))
    )
    return error / (energy.sum() + _FREE * locked.sum() or 1)


def prove_error(
    body: Body, evidence: Evidence, starts: Sequence[Stresses], compliance: Array, vertices: Array
) -> Verdict:
    """By Prager and Synge, the misfit with any continuous, supported displacements bounds the error."""
    mesh, fits = body.mesh, True
    for moved in evidence.displacements:
        traces, rollers = bernstein.traces(moved, mesh.simplex), body.support == ROLLER
        cracks = traces[body.bonded] - across(mesh, traces, body.bonded)
        sunk = max(
            largest(traces[body.support == FIXED]), largest(traces[rollers] @ mesh.normals[rollers, :, None])
        )
        stretch = largest(strain(mesh, moved)) * mesh.extent
        fits &= not cracks.any() and sunk <= _GIVE * max(largest(moved), stretch)
    sizes = np.abs(vertices).max(axis=0)
    found = misfit(body, evidence.stresses, starts, evidence.displacements, compliance, sizes)
    same = bool(np.isclose(np.sqrt(found.sum()), evidence.value, rtol=1e-6, atol=1e-9))
    verdict = Verdict.unless(fits, "its displacements don't fit together")
    return verdict & Verdict.unless(same, "its stresses and displacements give another error")


def prove_plane_strain(loads: Sequence[Stresses], starts: Sequence[Stresses], compliance: Array) -> Verdict:
    """Whether each load's σz leaves no strain out of the plane."""
    for load, start in zip(loads, starts, strict=True):
        strains = (load.stress - start.stress) @ compliance[..., 3:] / compliance[:, 3:, 3:]
        if largest(strains) > 1e-9 * max(largest(load.stress), largest(start.stress)):
            return Verdict(faults=("its σz isn't that of plane strain",))
    return Verdict()
