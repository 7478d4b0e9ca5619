"""Elastic stress that is exactly in equilibrium.

The stiffness equations K u = f give a stress that is compatible but only weakly in equilibrium. It is
then moved, by the least energy, onto the lower bound's fields:

    minimise ½ ∫ (σ − σ_u)ᵀ C (σ − σ_u)   such that   A σ = f.

The result doesn't lock as ν → ½, and a residual stress from the same space keeps the total in exact
equilibrium. By Prager and Synge's identity, the distance moved bounds the error of both in energy.

Supports and footings act through thin, very stiff layers. A footing is bonded, or slides if smooth.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import block_diag, diags_array

from fela.analysis.formulations.static import Equilibrium
from fela.base.arrays import Array, Sparse
from fela.domain.body.body import FIXED, FREE, Body
from fela.domain.body.evidence import Stresses
from fela.domain.body.loading import Loading
from fela.domain.body.measure import ElasticStrain
from fela.domain.body.structures import RigidFooting
from fela.domain.elements import bernstein, stiffness
from fela.domain.mesh import Mesh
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
    unknowns, strain = stiffness.numbering(mesh, order), body.measure.elastic_strain(order)
    # Each footing's motions follow the ground's unknowns.
    firsts = unknowns.max() + 1 + np.cumsum([0, *(len(footing.freedom) for footing in body.footings)])
    layers = _StiffLayers(mesh, moduli, bernstein.traces(unknowns, mesh.simplex), firsts[-1])
    matrix = stiffness.stiffness(mesh, unknowns, strain.operator, strain.products, moduli, firsts[-1])
    matrix += layers.on_supports(body.support)
    forces = _ground_forces(body, unknowns, strain, loadings, starts, firsts[-1])
    for footing, first in zip(body.footings, firsts, strict=False):
        motions, weight = first + np.arange(len(footing.freedom)), body.measure.weight(footing.nodes[0])
        matrix += layers.under(footing, motions)
        forces[:, motions] = [weight * footing.freedom @ it.forces[footing.first_node] for it in loadings]
    solve = factorise(matrix)
    return [solve(force)[unknowns] for force in forces]


def _ground_forces(
    body: Body,
    unknowns: Array,
    strain: ElasticStrain,
    loadings: Sequence[Loading],
    starts: Sequence[Stresses],
    size: int,
) -> Array:
    """[loading, unknown]: the work of its traction and weight, less that of its stress at zero strain."""
    mesh, measure, order = body.mesh, body.measure, body.mesh.simplex.degree_of(unknowns.shape[1])
    # A linear traction times a linear weight is quadratic.
    places, weights = measure.at_controls(2, np.arange(mesh.side_count))
    along = (
        mesh.side_areas[:, None, None]
        * bernstein.products(order, 2, mesh.simplex.facet)
        @ (places * weights[..., None])
    )
    within = mesh.volumes[:, None] * measure.weight(mesh.corners) @ bernstein.products(1, order, mesh.simplex)
    forces = np.zeros((len(loadings), size))
    for force, loading, start in zip(forces, loadings, starts, strict=True):
        locked = (
            mesh.volumes[:, None, None] * strain.works @ start.stress[..., : measure.stress_layout.components]
        )
        held_back = strain.operator.mT @ locked.reshape(len(mesh), -1, 1)
        np.add.at(force, unknowns, -held_back.reshape(unknowns.shape))
        np.add.at(force, bernstein.traces(unknowns, mesh.simplex), along @ loading.traction)
        np.add.at(force, unknowns, within[..., None] * loading.weight[:, None])
    return forces


@dataclass(frozen=True)
class _StiffLayers:
    """The layers are springs on the gap between each displacement control and what lies across its side.

    `traces` has the unknowns [side, control, direction], and `size` counts all the unknowns.
    """

    mesh: Mesh
    moduli: Array
    traces: Array
    size: int

    def on_supports(self, support: Array) -> Sparse:
        held = np.flatnonzero(support != FREE)
        still = np.empty((*self.traces[held].shape, 0))
        return self._springs(
            held, support[held] == FIXED, LAYER * self.mesh.extent, still, np.empty(0, dtype=int)
        )

    def under(self, footing: RigidFooting, unknowns: Array) -> Sparse:
        facet = self.mesh.simplex.facet
        points = (
            bernstein.lattice(facet.degree_of(self.traces.shape[1]), facet)
            @ self.mesh.side_corners[footing.sides]
        )
        motions = footing.motion_at(points) @ footing.freedom.T
        rough = np.full(len(footing.sides), footing.roughness > 0)
        return self._springs(footing.sides, rough, LAYER * footing.size, motions, unknowns)

    def _springs(self, sides: Array, rough: Array, thickness: float, motions: Array, others: Array) -> Sparse:
        """Only `rough` sides are held along themselves. The far face has `motions` per unit of `others`."""
        mesh, traces, axes = self.mesh, self.traces[sides], np.eye(self.mesh.simplex.dimension)
        grips = np.maximum(axes[0], rough[:, None])
        rates = self.moduli[mesh.owner(sides), 2, 2] * mesh.side_areas[sides] / (traces.shape[1] * thickness)
        springs = rates[:, None, None] * (mesh.frames[sides].mT * grips[:, None]) @ mesh.frames[sides]
        gaps = np.concatenate([np.broadcast_to(axes, (*traces.shape, len(axes))), -motions], axis=-1)
        joined = np.concatenate([traces, np.broadcast_to(others, (*traces.shape[:2], len(others)))], axis=-1)
        blocks, count = gaps.mT @ springs[:, None] @ gaps, joined.shape[-1]
        return stiffness.scatter(blocks.reshape(-1, count, count), joined.reshape(-1, count), self.size)


class Projection:
    """This moves a stress into equilibrium by the least energy. One factorisation serves every load."""

    def __init__(self, body: Body, degree: int, compliance: Array, factorise: Factorise) -> None:
        mesh, components, per_side = body.mesh, compliance.shape[-1], body.mesh.simplex.facet.count(degree)
        # With no criterion, it has only the stresses that equilibrium involves.
        self._equilibrium = Equilibrium(replace(body, criteria=(Rigid(),)), degree, [body.fixed])
        blocks = stiffness.energy_blocks(mesh, body.measure.squares(degree), compliance)
        # A control on the axis has no energy, and is in no equation.
        blocks = np.linalg.inv(blocks + np.eye(blocks.shape[1]) * (blocks == 0).all(axis=1, keepdims=True))
        columns = self._equilibrium.columns.reshape(len(mesh), -1)
        moduli = [stiffness.scatter(blocks, columns, columns.size)]
        for footing in body.structures:
            give = (
                compliance[mesh.owner(footing.sides), 2, 2]
                * mesh.side_areas[footing.sides]
                * LAYER
                * footing.size
            )
            moduli.append(diags_array(np.repeat(per_side / give, components * per_side)))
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
