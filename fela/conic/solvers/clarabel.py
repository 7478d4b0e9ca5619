"""Clarabel: a general conic solver, for cross-checks and as the fallback."""

import time
from dataclasses import replace
from typing import Any

import clarabel
import numpy as np
from scipy.sparse import block_array, bsr_array, csc_array

from fela.base.arrays import Sparse
from fela.conic.cones import semidefinite
from fela.conic.cones.blocks import ConeKind
from fela.conic.cones.table import Cones
from fela.conic.program import Accuracy, Program, Solution, Status

_STATUS: dict[str, Status] = {
    "PrimalInfeasible": "infeasible",
    "AlmostPrimalInfeasible": "infeasible",
    "DualInfeasible": "unbounded",
    "AlmostDualInfeasible": "unbounded",
}


def solve(program: Program, accuracy: Accuracy) -> Solution:
    """Its own rescaling usually helps, but can undo the program's where the strengths differ widely."""
    deadline = time.monotonic() + accuracy.seconds
    found = _solve(program, accuracy, rescale=True)
    if found.status != "failed" or (left := deadline - time.monotonic()) <= 0:
        return found
    return _solve(program, replace(accuracy, seconds=left), rescale=False)


def _solve(program: Program, accuracy: Accuracy, rescale: bool) -> Solution:
    cones, rows, packed = program.cones, len(program.load), _packing(program.cones)
    matrix = block_array(
        [
            [program.equilibrium, csc_array(-program.load[:, None])],
            [packed @ cones.sparse(program.points), csc_array(packed @ cones.load.reshape(-1, 1))],
        ],
        format="csc",
    )
    used = np.diff(matrix.indptr) > 0
    used[-1] = True
    count = int(used.sum())
    # Some of its tolerances are absolute, and this keeps the cones' multipliers near 1.
    weight = max(len(cones), 1) ** 0.5
    found = clarabel.DefaultSolver(
        csc_array((count, count)),
        np.append(np.zeros(count - 1), -weight),
        matrix[:, used],
        np.concatenate([program.fixed, packed @ cones.strength.ravel()]),
        [clarabel.ZeroConeT(rows), *map(_cone, cones.kind.tolist(), cones.size.tolist())],
        _settings(accuracy, weight, rescale),
    ).solve()

    name = str(found.status)
    # It often stalls just short of its tolerances, at a point that the checker accepts.
    scale = max(abs(found.obj_val), accuracy.floor * weight)
    close = name != "MaxTime" and abs(found.obj_val - found.obj_val_dual) <= 1e-3 * scale
    unknowns, duals = np.zeros(len(used)), np.array(found.z) / weight
    unknowns[used] = found.x
    return Solution(
        _STATUS.get(name, "optimal" if name == "Solved" or close else "failed"),
        unknowns[-1],
        unknowns[:-1].reshape(-1, program.stress_components),
        -duals[:rows],
        (packed.T @ duals[rows:]).reshape(cones.strength.shape),
        found.iterations,
        f"it ended with {name}",
    )


def _cone(kind: int, size: int) -> Any:
    if kind == ConeKind.SEMIDEFINITE:
        return clarabel.PSDTriangleConeT(3)
    return clarabel.SecondOrderConeT(size) if size > 1 else clarabel.NonnegativeConeT(1)


def _packing(cones: Cones) -> Sparse:
    """The map from the cones' padded components to Clarabel's.

    It takes a semidefinite matrix as its upper triangle by columns, with √2 on those off the diagonal.
    """
    padded, matrices = len(cones.axis), cones.kind == ConeKind.SEMIDEFINITE
    blocks, places = np.tile(np.eye(padded), (len(cones), 1, 1)), np.arange(len(cones) + 1)
    if matrices.any():
        column, row = np.tril_indices(3)
        blocks[matrices, :6, :6] = (semidefinite.BASIS[:, row, column] * np.where(row == column, 1, 2**0.5)).T
    packing = bsr_array((blocks, places[:-1], places), (cones.strength.size,) * 2).tocsr()
    packing.eliminate_zeros()
    return packing[(np.arange(padded) < cones.size[:, None]).ravel()]


def _settings(accuracy: Accuracy, weight: float, rescale: bool) -> Any:
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_threads, settings.time_limit = False, 1, max(accuracy.seconds, 1e-3)
    settings.tol_gap_rel, settings.tol_gap_abs = accuracy.gap, accuracy.gap * accuracy.floor * weight
    settings.tol_feas, settings.equilibrate_enable = 1e-9, rescale
    return settings
