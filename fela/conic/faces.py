"""Taking out of a program whatever freedom its pinned cones don't really have.

A cone is pinned if every feasible point lies on one face of it: its apex, or a ray. Then no point is
strictly inside, so a solver can only approach from outside, and an error of ε there may be worth √ε of
load. Each such point's unknowns are replaced by  x = offset + λ slope + basis · u,  which lies on the
face exactly. That can only take fields away, so a wrong guess at a face never gives a false bound.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import bsr_array

from fela.base.arrays import Array, largest, norm
from fela.conic.program import Program, Solution

# In a normalised program, a coefficient under this is what rounding left of a zero.
_ROUNDING = 1e-12
# Loads that cancel leave more, when they are large. The checker judges whatever is overlooked.
_CANCELLED = 1e-9
# A strength under this is lost in the solvers' tolerances.
_FEEBLE = 1e-6


@dataclass(frozen=True, eq=False)
class Reduction:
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


def on_faces(program: Program) -> Reduction | None:
    """A normalised program with each pinned cone on its face, or None if that contradicts its rows."""
    cones = program.cones
    # A cone with no strength at any stress, such as a fluid's, is at its apex. Next to none is taken as none.
    axis = np.abs(cones.strength[:, 0]) + np.abs(cones.load[:, 0])
    empty = (
        ~cones.matrix[:, 0].any(axis=1) & (cones.size > 1) & (axis < _FEEBLE) & (cones.strength[:, 0] >= 0)
    )
    kept = 1 - np.outer(empty, np.eye(cones.strength.shape[1])[0])
    program = replace(
        program, cones=(cones := replace(cones, strength=cones.strength * kept, load=cones.load * kept))
    )
    pinned = empty | ~np.isnan(cones.face[:, 0])
    ray = np.nan_to_num(cones.face) * ~empty[:, None]
    across = np.eye(ray.shape[1]) - ray[pinned, :, None] * ray[pinned, None]
    offset, slope, basis = _subspaces(program, pinned, across)
    if not pinned.any():
        return Reduction(program, pinned, offset, slope, basis, None)

    moved = replace(program, origin=np.stack([offset, slope], axis=-1)).centred()
    matrix = _chopped(cones.matrix @ basis[cones.point])
    strength, load = moved.cones.strength.copy(), _chopped(moved.cones.load)
    # Equations in λ alone, as pairs of its coefficient and the right side.
    alone = [(across @ np.stack([load[pinned], strength[pinned]], axis=-1)).reshape(-1, 2)]
    for array in (matrix, strength, load):
        along = np.einsum("cm,cm...->c...", ray[pinned], array[pinned])
        array[pinned] = 0
        array[pinned, 0] = along
    idle = ~matrix.any(axis=(1, 2)) & ~load.any(axis=1)
    if (norm(strength[idle, 1:]) > strength[idle, 0] + _CANCELLED).any():
        return None
    strength[idle] = np.eye(ray.shape[1])[0]
    size, free = np.where(pinned | idle, 1, cones.size), np.full_like(ray, np.nan)

    places = np.arange(program.points + 1)
    equilibrium = (program.equilibrium @ bsr_array((basis, places[:-1], places))).tocsr()
    turned = np.isin(equilibrium.indices // program.stress_components, cones.point[pinned])
    equilibrium.data[turned] = _chopped(equilibrium.data[turned])
    equilibrium.eliminate_zeros()
    rows = np.diff(equilibrium.indptr) > 0
    alone.append(np.column_stack([moved.load, -moved.fixed])[~rows])
    reduced = replace(
        moved,
        equilibrium=equilibrium,
        load=moved.load * rows,
        fixed=moved.fixed * rows,
        cones=replace(cones, size=size, matrix=matrix, strength=strength, load=load, face=free),
        energy=moved.energy and _energy(*moved.energy, basis),
    )

    factors, sides = np.vstack(alone).T
    held = float(_chopped(factors @ sides / (factors @ factors))) if largest(factors) > _CANCELLED else None
    if largest(sides - factors * (held or 0)) > _CANCELLED:
        return None
    if held is not None and (reduced := reduced.frozen(held)):
        spent = ~reduced.cones.matrix.any(axis=(1, 2)) & ~reduced.cones.load.any(axis=1)
        if (norm(reduced.cones.strength[spent, 1:]) > reduced.cones.strength[spent, 0] + _CANCELLED).any():
            return None
        reduced.cones.strength[spent] = np.eye(ray.shape[1])[0]
    return Reduction(reduced, pinned, offset, slope, basis, held)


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
    reduced = basis.mT @ blocks @ basis
    pulls = basis.mT @ blocks @ centre[..., None]
    return reduced, (np.linalg.pinv(reduced, hermitian=True) @ pulls)[..., 0]
