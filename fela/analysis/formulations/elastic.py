"""Elastic stress that is exactly in equilibrium.

The stiffness equations K u = f give a stress that is compatible but only weakly in equilibrium. It is
then moved, by the least energy, onto the lower bound's fields:

    minimise ½ ∫ (σ − σ_u)ᵀ C (σ − σ_u)   such that   A σ = f.

The result doesn't lock as ν → ½, and a residual stress from the same space keeps the total in exact
equilibrium. By Prager and Synge's identity, the distance moved bounds the error of both in energy.

Supports and footings act through thin, very stiff layers. A footing is bonded, or slides if smooth. So is a
member, whose forces add ½ ∫ (N² / EA + M² / EI) and each tie's energy to what is minimised.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from operator import add
from types import MappingProxyType

import numpy as np
from scipy.sparse import block_array, diags_array
from scipy.sparse.linalg import splu

from fela.analysis.formulations.static import Equilibrium
from fela.base.arrays import Array, Sparse
from fela.domain.body.body import FIXED, FREE, Body
from fela.domain.body.elastic import Flexibility
from fela.domain.body.evidence import Stresses
from fela.domain.body.loading import Loading
from fela.domain.body.measure import ElasticStrain
from fela.domain.body.structures import Member, RigidFooting, Structure
from fela.domain.body.weak import WeakLine
from fela.domain.elements import bernstein, stiffness
from fela.domain.mesh import Mesh
from fela.domain.simplex import LINE
from fela.problem.criteria import Rigid

Factorise = Callable[[Sparse], Callable[[Array], Array]]

# The thickness of those layers, as a share of the footing's width or the body's extent.
LAYER = 1e-6
# A span L takes about this many times EI / L³ to bend it by a unit.
_SPAN_STIFFNESS = 50
# This share of its diagonal holds a dependent row still.
_TRACE = 1e-14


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


def nearest_displacements(
    body: Body, degree: int, compliance: Array, changes: Sequence[Stresses], factorise: Factorise
) -> list[Array]:
    """The same for ground among members and cracks: those whose stress is nearest to each of the `changes`.

    They are continuous in the ground, and take no account of how the members move.
    """
    mesh, order, moduli = body.mesh, degree + 1, np.linalg.inv(compliance)
    unknowns, strain = stiffness.numbering(mesh, order, body.bonded), body.measure.elastic_strain(order)
    size = int(unknowns.max()) + 1
    matrix = stiffness.stiffness(mesh, unknowns, strain.operator, strain.products, moduli, size)
    matrix += _StiffLayers(mesh, moduli, bernstein.traces(unknowns, mesh.simplex), size).on_supports(
        body.support
    )
    solve, none = factorise(matrix), [body.fixed * 0] * len(changes)
    return [solve(-force)[unknowns] for force in _ground_forces(body, unknowns, strain, none, changes, size)]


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

    def __init__(
        self,
        body: Body,
        degree: int,
        compliance: Array,
        factorise: Factorise,
        members: Mapping[str, Flexibility] = MappingProxyType({}),
    ) -> None:
        # With no criterion, it has only the stresses that equilibrium involves.
        rigid = replace(body, criteria=(Rigid(),) * len(body.criteria))
        self._equilibrium = field = Equilibrium(rigid, degree, [body.fixed])
        self._matrix = field.assembly.matrix()
        blocks = stiffness.energy_blocks(body.mesh, body.measure.squares(degree), compliance)
        # A control on the axis has no energy, and is in no equation.
        blocks += np.eye(blocks.shape[1]) * (blocks == 0).all(axis=1, keepdims=True)
        energies = [(blocks, field.columns.reshape(len(blocks), -1)), *_contacts(field, compliance)]
        size = self._matrix.shape[1]
        moduli = reduce(
            add, (stiffness.scatter(np.linalg.inv(each), columns, size) for each, columns in energies)
        )
        self._moving = moduli @ self._matrix.T
        self._own = np.flatnonzero((moduli.diagonal() == 0) & (abs(self._matrix).sum(axis=0) > 0))
        if not body.members:
            self._solve = factorise(self._matrix @ self._moving)
            return
        energies = [it for each in body.members for it in member_energies(field, each, members[each.key])]
        flexibility = reduce(add, (stiffness.scatter(each, columns, size) for each, columns in energies))
        least = 1 / (compliance[:, 2, 2].max() * body.mesh.extent**2)
        self._solve = self._with_members(flexibility[self._own][:, self._own], least)

    def _with_members(self, flexibility: Sparse, modulus: float) -> Callable[[Array], Array]:
        """The solver for the rows' multipliers and then the members' forces.

        A member may be any number of times as stiff as the ground, so its forces aren't eliminated. A trace
        of the ground's own stiffness, or of a `modulus` under that, holds any dependent row still.
        """
        ground, own = self._matrix @ self._moving, self._matrix[:, self._own]
        diagonal = ground.diagonal() + modulus * (own**2).sum(axis=1)
        held = ground + diags_array(np.where(diagonal > 0, _TRACE * diagonal, 1))
        rows = 1 / np.sqrt(np.where(diagonal > 0, diagonal, 1))
        scales = diags_array(np.append(rows, 1 / np.sqrt((rows**2) @ own**2)))
        factor = splu((scales @ block_array([[held, own], [own.T, -flexibility]]) @ scales).tocsc())
        return lambda right: scales @ factor.solve(scales @ np.pad(right, (0, len(self._own))))

    def __call__(self, loadings: Sequence[Loading], guesses: Sequence[Array]) -> list[Stresses]:
        loaded, found = Equilibrium(self._equilibrium.body, self._equilibrium.degree, loadings), []
        for forces, guess in zip(loaded.assembly.right_sides(), guesses, strict=True):
            values = np.zeros(self._matrix.shape[1])
            values[: guess.size] = guess.ravel()
            # Each pass removes most of what rounding left unbalanced in the one before.
            for _ in range(4):
                step = self._solve(forces - self._matrix @ values)
                values += self._moving @ step[: len(forces)]
                values[self._own] += step[len(forces) :]
            found.append(loaded.stresses(values))
        return found


def _contacts(field: Equilibrium, compliance: Array) -> Iterator[tuple[Array, Array]]:
    """The energy of the thin layer on each structure and in each joint, and its columns."""
    body, mesh = field.body, field.body.mesh
    sizes = [each.size for each in body.structures] + [mesh.side_areas[it.sides].sum() for it in body.weak]
    lines: list[Structure | WeakLine] = [*body.structures, *body.weak]
    for line, columns, size in zip(lines, field.contacts + field.slips, sizes, strict=True):
        give = compliance[mesh.owner(line.sides), 2, 2] * mesh.side_areas[line.sides] * LAYER * size
        yield np.repeat(give / field.per_side, columns[:1].size)[:, None, None], columns.reshape(-1, 1)


def member_energies(
    field: Equilibrium, member: Member, flexibility: Flexibility
) -> list[tuple[Array, Array]]:
    """The matrices of twice a member's energy, each with its columns.

    Whatever is taken not to give, as in shear, gives by a thin layer's share of what the member does.
    """
    size, (axial, shear, moment, links) = member.size, field.sections[member.key]
    least = LAYER * (flexibility.bending * size**3 / _SPAN_STIFFNESS or flexibility.axial * size)
    parts = (
        (axial, flexibility.axial + least / size),
        (shear, least / size),
        (moment, flexibility.bending + least / size**3),
    )
    found = []
    for (columns, scale), gives in parts:
        products = bernstein.products(columns.shape[1] - 1, columns.shape[1] - 1, LINE)
        found.append((member.lengths[:, None, None] * products * gives * (scale or 1) ** 2, columns))
    turning = np.array([bool(link.wrench[2]) for link in member.links], dtype=bool)
    springs = np.pad(flexibility.ties, (0, len(turning) - len(flexibility.ties))) + least / size ** (
        2 * turning
    )
    return [
        *found,
        ((springs * np.where(links.scale, links.scale, 1) ** 2)[:, None, None], links.columns[:, None]),
    ]
