"""Clarabel: a general conic solver, for cross-checks and as the fallback."""

import time
from dataclasses import replace

import clarabel
import numpy as np
from scipy.sparse import block_array, csc_array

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
    cones, rows = program.cones, len(program.load)
    real = (np.arange(cones.strength.shape[1]) < cones.size[:, None]).ravel()
    matrix = block_array(
        [
            [program.equilibrium, csc_array(-program.load[:, None])],
            [cones.sparse(program.points)[real], csc_array(cones.load.reshape(-1, 1)[real])],
        ],
        format="csc",
    )
    used = np.diff(matrix.indptr) > 0
    used[-1] = True
    count = int(used.sum())
    # Some of its tolerances are absolute, and this keeps the cones' multipliers near 1.
    weight = max(len(cones), 1) ** 0.5
    cost = np.append(np.zeros(count - 1), -weight)
    kinds = [
        clarabel.SecondOrderConeT(size) if size > 1 else clarabel.NonnegativeConeT(1)
        for size in cones.size.tolist()
    ]

    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_threads, settings.time_limit = False, 1, max(accuracy.seconds, 1e-3)
    settings.tol_gap_rel, settings.tol_gap_abs = accuracy.gap, accuracy.gap * accuracy.floor * weight
    settings.tol_feas, settings.equilibrate_enable = 1e-9, rescale
    right = np.concatenate([program.fixed, cones.strength.ravel()[real]])
    found = clarabel.DefaultSolver(
        csc_array((count, count)), cost, matrix[:, used], right, [clarabel.ZeroConeT(rows), *kinds], settings
    ).solve()

    name = str(found.status)
    # It often stalls just short of its tolerances, at a point that the checker accepts.
    close = name != "MaxTime" and abs(found.obj_val - found.obj_val_dual) <= 1e-3 * max(
        abs(found.obj_val), accuracy.floor * weight
    )
    status = _STATUS.get(name, "optimal" if name == "Solved" or close else "failed")
    unknowns, duals, flows = np.zeros(len(used)), np.array(found.z) / weight, np.zeros(len(real))
    unknowns[used], flows[real] = found.x, duals[rows:]
    values, by_cone = (
        unknowns[:-1].reshape(-1, program.stress_components),
        flows.reshape(cones.strength.shape),
    )
    return Solution(
        status, unknowns[-1], values, -duals[:rows], by_cone, found.iterations, f"it ended with {name}"
    )
