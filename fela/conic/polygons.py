"""Replacing each cone by a polygon, which turns the program into a linear one."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import block_diag, coo_array, eye_array, kron, vstack

from fela.base.arrays import Array, Sparse
from fela.base.errors import FelaError
from fela.conic.cones.blocks import ConeKind
from fela.conic.cones.table import Cones


@dataclass(frozen=True)
class HalfSpaces:
    """Rows  normals · slack + helpers · extra ≥ 0,  on the cones' flattened slack and some free extras.

    Each row is one `side` of its `cone`'s polygon.
    """

    normals: Sparse
    helpers: Sparse
    cone: Array
    side: Array


def circle(sides: int, inscribed: bool) -> Array:
    """Rows a with a · (r, x, y) ≥ 0 inside a regular polygon about the circle of radius r.

    A vertex lies on the positive x axis, which for a yield cone is vertical compression.
    """
    angles = (2 * np.arange(sides) + 1) * np.pi / sides
    reach = np.cos(np.pi / sides) if inscribed else 1.0
    return np.column_stack([np.full(sides, reach), -np.cos(angles), -np.sin(angles)]).round(15)


def polytope(size: int, sides: int, inscribed: bool) -> Array:
    """The rows for one cone. Columns past `size` belong to extra variables."""
    if size < 3:
        return np.array([[1.0]] if size == 1 else [[1.0, 1.0], [1.0, -1.0]])
    rows = circle(sides, inscribed)
    if size == 3:
        return rows
    # An extra variable bounds the first two components, and stands for them in a smaller cone.
    smaller = polytope(size - 1, sides, inscribed)
    inner = np.zeros((sides, smaller.shape[1] + 2))
    inner[:, [-1, 1, 2]] = rows
    outer = np.zeros((len(smaller), inner.shape[1]))
    outer[:, [0, -1, *range(3, inner.shape[1] - 1)]] = smaller
    return np.vstack([inner, outer])


def half_spaces(cones: Cones, sides: int, inscribed: bool) -> HalfSpaces:
    if (cones.kind != ConeKind.SECOND_ORDER).any():
        raise FelaError("a semidefinite cone has no polygon, so HiGHS can't solve this; use the cone solver")
    padded = cones.strength.shape[1]
    normals, helpers = [coo_array((0, cones.strength.size))], [coo_array((0, 0))]
    labels = [np.empty((2, 0), dtype=int)]
    for size in np.unique(cones.size):
        members, rows = np.flatnonzero(cones.size == size), polytope(size, sides, inscribed)
        chosen = eye_array(len(cones), format="csr")[members]
        normals.append(kron(chosen, coo_array(np.pad(rows[:, :size], ((0, 0), (0, padded - size))))))
        helpers.append(kron(eye_array(len(members)), coo_array(rows[:, size:])))
        labels.append(np.array([np.repeat(members, len(rows)), np.tile(np.arange(len(rows)), len(members))]))
    return HalfSpaces(vstack(normals, format="csr"), block_diag(helpers, format="csr"), *np.hstack(labels))
