"""Elastic stress that is exactly in equilibrium.

The stiffness equations K u = f give a stress that is compatible but only weakly in equilibrium. It is
then moved, by the least energy, onto the lower bound's fields:

    minimise ½ ∫ (σ − σ_u)ᵀ C (σ − σ_u)   such that   A σ = f.

The result doesn't lock as ν → ½, and a residual stress from the same space keeps the total in exact
equilibrium. By Prager and Synge's identity, the distance moved bounds the error of both in energy.

Supports and footings act through thin, very stiff layers. A footing is bonded, or slides if smooth.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from scipy.sparse import block_diag, diags_array

from fela.analysis.formulations.static import Equilibrium
from fela.base.arrays import Array, Sparse
from fela.domain.body.body import FIXED, FREE, Body
from fela.domain.body.evidence import Stresses
from fela.domain.body.loading import Loading
from fela.domain.body.measure import Axisymmetric
from fela.domain.body.structures import RigidFooting
from fela.domain.elements import bernstein, stiffness
from fela.problem.criteria import Rigid

Factorise = Callable[[Sparse], Callable[[Array], Array]]

# The thickness of those layers, as a share of the footing's width or the body's extent.
LAYER = 1e-6


def displacements(
    body: Body,
    degree: int,
    compliance: Array,
    loadings: Sequence[Loading],
    starts: Sequence[Stresses],
    factorise: Factorise,
) -> list[Array]:
    """The continuous displacements [element, control, direction] of each loading, of one degree more.

    Each has its stress at zero strain in `starts`.
    """
    mesh, order, moduli = body.mesh, degree + 1, np.linalg.inv(compliance)
    unknowns = stiffness.numbering(mesh, order)
    traces, blocks = (
        bernstein.traces(unknowns),
        [each for each in body.structures if isinstance(each, RigidFooting)],
    )
    firsts = unknowns.max() + 1 + np.cumsum([0, *(len(block.freedom) for block in blocks)])
    measure, width = body.measure, compliance.shape[-1]
    if isinstance(measure, Axisymmetric):
        strains = measure.strain_operator(order).reshape(len(mesh), -1, unknowns[0].size)
        products = measure.products(order, order)
        works = measure.products(order, degree) * measure.at_controls(degree)[1][:, None]
    else:
        strains = stiffness.strain_operator(mesh, order)
        products = works = bernstein.products(degree, degree)
    matrix = stiffness.stiffness(mesh, strains, products, moduli, firsts[-1])

    def layer(sides: Array, grips: Array, thickness: float, motions: Array, others: Array) -> Sparse:
        """Springs on the gap between each displacement control and what lies across the side."""
        rates = moduli[sides // 3, 2, 2] * mesh.lengths[sides] / ((order + 1) * thickness)
        springs = rates[:, None, None] * (mesh.frames[sides].mT * grips[:, None]) @ mesh.frames[sides]
        gaps = np.concatenate([np.broadcast_to(np.eye(2), (*motions.shape[:3], 2)), -motions], axis=-1)
        joined = np.concatenate(
            [traces[sides], np.broadcast_to(others, (*motions.shape[:2], len(others)))], axis=-1
        )
        size = joined.shape[-1]
        return stiffness.scatter(
            (gaps.mT @ springs[:, None] @ gaps).reshape(-1, size, size), joined.reshape(-1, size), firsts[-1]
        )

    held = np.flatnonzero(body.support != FREE)
    grips = np.column_stack([np.ones(len(held)), body.support[held] == FIXED])
    matrix += layer(
        held, grips, LAYER * mesh.extent, np.empty((len(held), order + 1, 2, 0)), np.empty(0, dtype=int)
    )
    forces = np.zeros((len(loadings), firsts[-1]))
    # The work of a linear traction, and of an even weight, on each control.
    ends = measure.at_controls(2, np.arange(len(traces)))
    along = mesh.lengths[:, None, None] * bernstein.products(order, 2, 2) @ (ends[0] * ends[1][..., None])
    within = mesh.areas[:, None] * measure.weight(mesh.corners) @ bernstein.products(1, order)
    for force, loading, locked in zip(forces, loadings, starts, strict=True):
        held_back = mesh.areas[:, None, None] * works @ locked.stress[..., :width]
        np.add.at(
            force, unknowns, -(strains.mT @ held_back.reshape(len(mesh), -1, 1)).reshape(unknowns.shape)
        )
        np.add.at(force, traces, along @ loading.traction)
        np.add.at(force, unknowns, within[..., None] * loading.weight[:, None])
    for block, start in zip(blocks, firsts, strict=False):
        mine = start + np.arange(len(block.freedom))
        motions = block.motion_at(bernstein.lattice(order, 2) @ mesh.ends[block.sides]) @ block.freedom.T
        grips = np.tile([1.0, block.roughness > 0], (len(block.sides), 1))
        matrix += layer(block.sides, grips, LAYER * block.size, motions, mine)
        weight = measure.weight(block.nodes[0])
        forces[:, mine] = [weight * block.freedom @ loading.forces[block.first_node] for loading in loadings]
    solve = factorise(matrix)
    return [solve(force)[unknowns] for force in forces]


class Projection:
    """Moves a guess, by the least energy, to a field in equilibrium. One factorisation serves every load."""

    def __init__(self, body: Body, degree: int, compliance: Array, factorise: Factorise) -> None:
        mesh, width = body.mesh, compliance.shape[-1]
        # With no criterion, it has only the stresses that equilibrium involves.
        self._equilibrium = Equilibrium(replace(body, criteria=(Rigid(),)), degree, [body.fixed])
        blocks = stiffness.energy_blocks(mesh, body.measure.squares(degree), compliance)
        # A control on the axis has no energy, and is in no equation.
        blocks = np.linalg.inv(blocks + np.eye(blocks.shape[1]) * (blocks == 0).all(axis=1, keepdims=True))
        columns = self._equilibrium.columns.reshape(len(mesh), -1)
        moduli = [stiffness.scatter(blocks, columns, columns.size)]
        for footing in body.structures:
            give = compliance[footing.sides // 3, 2, 2] * mesh.lengths[footing.sides] * LAYER * footing.size
            moduli.append(diags_array(np.repeat((degree + 1) / give, width * (degree + 1))))
        self._matrix = self._equilibrium.assembly.matrix()
        self._moving = block_diag(moduli, format="csr") @ self._matrix.T
        self._solve = factorise(self._matrix @ self._moving)

    def __call__(self, loadings: Sequence[Loading], guesses: Sequence[Array]) -> list[Stresses]:
        loaded, found = Equilibrium(self._equilibrium.body, self._equilibrium.degree, loadings), []
        for forces, guess in zip(loaded.assembly.right_sides(), guesses, strict=True):
            values = np.zeros(self._matrix.shape[1])
            values[: guess.size] = guess.ravel()
            # Each pass removes most of what rounding left unbalanced in the one before.
            for _ in range(4):
                values += self._moving @ self._solve(forces - self._matrix @ values)
            found.append(loaded.stresses(values))
        return found
