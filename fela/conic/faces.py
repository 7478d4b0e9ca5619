"""Taking out of a program whatever freedom its pinned cones don't really have.

A cone is pinned if every feasible point lies on one face of it: its apex, or a ray. Then no point is
strictly inside, so a solver can only approach from outside, and an error of ε there may be worth √ε of
load. Each such point's unknowns are replaced by  x = offset + λ slope + basis · u,  which lies on the
face exactly. That can only take fields away, so a wrong guess at a face never gives a false bound.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import bsr_array

from fela.base.arrays import Array, Sparse, largest
from fela.conic.cones.blocks import ConeKind
from fela.conic.cones.table import Cones
from fela.conic.program import Program, Solution

# In a normalised program, a coefficient under this is what rounding left of a zero.
_ROUNDING = 1e-12
# Loads that cancel leave more, when they are large. The checker judges whatever is overlooked.
_CANCELLED = 1e-9
# A strength under this is lost in the solvers' tolerances.
_FEEBLE = 1e-6


@dataclass(frozen=True, eq=False)
class FacialReduction:
    """The `program` in u. Where the faces leave λ only one value, that is `held`."""

    program: Program
    pinned: Array
    offset: Array
    slope: Array
    basis: Array
    held: float | None

    def expanded(self, solution: Solution) -> Solution:
        """The solution in x. A pinned cone's multiplier is arbitrary, and is given as zero."""
        multiplier = solution.multiplier if self.held is None else self.held
        free = np.einsum("pij,pj->pi", self.basis, solution.values[: len(self.basis)])
        return replace(
            solution,
            multiplier=multiplier,
            values=self.offset + multiplier * self.slope + free,
            flows=solution.flows[: len(self.pinned)] * ~self.pinned[:, None],
        )


def on_faces(program: Program) -> FacialReduction | None:
    """A normalised program with each pinned cone on its face, or None if that contradicts its rows."""
    program = replace(program, cones=(cones := _feeble_at_apex(program.cones)))
    pinned, ray = ~np.isnan(cones.face[:, 0]), np.nan_to_num(cones.face)
    across = np.eye(ray.shape[1]) - ray[pinned, :, None] * ray[pinned, None]
    offset, slope, basis = _subspaces(program, pinned, across)
    if not pinned.any():
        return FacialReduction(program, pinned, offset, slope, basis, None)

    moved = replace(program, origin=np.stack([offset, slope], axis=-1)).centred()
    cones = replace(
        moved.cones, matrix=_chopped(cones.matrix @ basis[cones.point]), load=_chopped(moved.cones.load)
    )
    equilibrium = _in_basis(program, basis, cones.point[pinned])
    rows = np.diff(equilibrium.indptr) > 0
    # What is left across each face, and each row with no unknown, is an equation in λ alone.
    in_cones = across @ np.stack([cones.load[pinned], cones.strength[pinned]], axis=-1)
    factors, sides = np.vstack(
        [in_cones.reshape(-1, 2), np.column_stack([moved.load, -moved.fixed])[~rows]]
    ).T
    held = float(_chopped(factors @ sides / (factors @ factors))) if largest(factors) > _CANCELLED else None
    if largest(sides - factors * (held or 0)) > _CANCELLED:
        return None
    reduced = replace(
        moved,
        equilibrium=equilibrium,
        load=moved.load * rows,
        fixed=moved.fixed * rows,
        cones=_along(cones, pinned, ray[pinned]),
        energy=moved.energy and _energy(*moved.energy, basis),
    )
    reduced = reduced if held is None else reduced.frozen(held)
    if (settled := _without_constants(reduced.cones)) is None:
        return None
    return FacialReduction(replace(reduced, cones=settled), pinned, offset, slope, basis, held)


def _feeble_at_apex(cones: Cones) -> Cones:
    """A cone with next to no strength at any stress, such as a fluid's, is put at its apex."""
    axis = np.abs(cones.strength[:, 0]) + np.abs(cones.load[:, 0])
    empty = (
        ~cones.matrix[:, 0].any(axis=1) & (cones.size > 1) & (axis < _FEEBLE) & (cones.strength[:, 0] >= 0)
    )
    kept, face = 1 - np.outer(empty, cones.axis), np.where(empty[:, None], 0.0, cones.face)
    return replace(cones, strength=cones.strength * kept, load=cones.load * kept, face=face)


def _in_basis(program: Program, basis: Array, points: Array) -> Sparse:
    """The rows of equilibrium in u, which differs from x only at those points."""
    places = np.arange(program.points + 1)
    equilibrium = (program.equilibrium @ bsr_array((basis, places[:-1], places))).tocsr()
    turned = np.isin(equilibrium.indices // program.stress_components, points)
    equilibrium.data[turned] = _chopped(equilibrium.data[turned])
    equilibrium.eliminate_zeros()
    return equilibrium


def _along(cones: Cones, pinned: Array, rays: Array) -> Cones:
    """Each pinned cone becomes the inequality that its slack runs forwards along its ray."""
    matrix, strength, load = cones.matrix.copy(), cones.strength.copy(), cones.load.copy()
    for array in (matrix, strength, load):
        along = np.einsum("cm,cm...->c...", rays, array[pinned])
        array[pinned] = 0
        array[pinned, 0] = along
    free = np.full_like(cones.face, np.nan)
    return _inequalities(replace(cones, matrix=matrix, strength=strength, load=load, face=free), pinned)


def _without_constants(cones: Cones) -> Cones | None:
    """Each cone whose slack is constant becomes 1 ≥ 0, which has an interior. None if one doesn't hold."""
    constant = np.asarray(~cones.matrix.any(axis=(1, 2)) & ~cones.load.any(axis=1))
    if (cones.outside(cones.strength)[constant] > _CANCELLED).any():
        return None
    strength = np.where(constant[:, None], cones.axis, cones.strength)
    return _inequalities(replace(cones, strength=strength), constant)


def _inequalities(cones: Cones, chosen: Array) -> Cones:
    kind = np.where(chosen, ConeKind.SECOND_ORDER, cones.kind)
    return replace(cones, kind=kind, size=np.where(chosen, 1, cones.size))


def _chopped(values: Array) -> Array:
    return np.where(np.abs(values) < _ROUNDING, 0.0, values)


def _subspaces(program: Program, pinned: Array, across: Array) -> tuple[Array, Array, Array]:
    """The offset, slope and basis at each point that leave no slack `across` the faces of its cones."""
    cones = program.cones
    points, owner = np.unique(cones.point[pinned], return_inverse=True)
    equations = across @ cones.matrix[pinned]
    sides = across @ np.stack([cones.strength[pinned], -cones.load[pinned]], axis=-1)

    def summed(blocks: Array) -> Array:
        total = np.zeros((len(points), *blocks.shape[1:]))
        np.add.at(total, owner, blocks)
        return total

    squares, axes = np.linalg.eigh(summed(equations.mT @ equations))
    free = squares < _ROUNDING
    inverse = axes * (~free / np.maximum(squares, _ROUNDING))[:, None] @ axes.mT
    particular, basis = 0 * program.origin, np.tile(np.eye(program.stress_components), (program.points, 1, 1))
    # The second pass recovers what squaring the equations lost.
    for _ in range(2):
        particular[points] += inverse @ summed(equations.mT @ (sides - equations @ particular[points[owner]]))
    basis[points] = axes * free[:, None]
    return particular[..., 0], particular[..., 1], basis


def _energy(blocks: Array, centre: Array, basis: Array) -> tuple[Array, Array]:
    """The energy's blocks and centre, in u."""
    reduced = basis.mT @ blocks @ basis
    pulls = basis.mT @ blocks @ centre[..., None]
    return reduced, (np.linalg.pinv(reduced, hermitian=True) @ pulls)[..., 0]
