"""HiGHS on the program with a polygon for each cone, passed as sparse matrices.

The linear program has far more inequalities than unknowns, so it is posed as its dual, where those are
columns. HiPO solves that fastest; benchmarks/highs.py measures the alternatives.
"""

import ctypes
import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cache

import highspy
import numpy as np
from scipy.sparse import block_array, csc_array, eye_array

from fela.base.arrays import Array, Sparse
from fela.base.errors import MissingLibraryError
from fela.conic.polygons import half_spaces
from fela.conic.program import Accuracy, Program, Solution

_MODEL = highspy.HighsModelStatus
# "Unknown" is an interior point that just missed a tolerance, which the checker can judge.
_ANSWERED = _MODEL.kOptimal, _MODEL.kUnknown
# Nothing holds the stress in rigid ground, which may drift past all accuracy. None need be this large.
_WIDE = 1e4
# Of two threads that muted at once, the second would put back the muted output.
_MUTING = threading.Lock()


@dataclass(frozen=True)
class Linear:
    """maximise λ, the last unknown, with matrix · unknowns ≤ right, and = in the first `equalities` rows.

    `normals` takes the inequalities' multipliers back to the cones'.
    """

    matrix: Sparse
    right: Array
    equalities: int
    normals: Sparse


def linearised(program: Program, sides: int, inscribed: bool, boxed: bool = False) -> Linear:
    """Of a side's copies at several load vertices only the most loaded is kept, since λ ≥ 0 there.

    If `boxed`, the unknowns that are in no cone get wide limits.
    """
    cones = program.cones
    shape = half_spaces(cones, sides, inscribed)
    normals, helpers = shape.normals, shape.helpers
    loads = normals @ cones.load.ravel()
    if len(np.unique(cones.surface)) < len(cones) and not helpers.shape[1]:
        copies = cones.surface[shape.cone] * (shape.side.max() + 1) + shape.side
        order = np.lexsort((-loads, copies))
        worst = order[np.diff(copies[order], prepend=-1) > 0]
        normals, helpers, loads = normals[worst], helpers[worst], loads[worst]
    blocks = [
        [program.equilibrium, None, csc_array(-program.load[:, None])],
        [normals @ cones.sparse(program.points), -helpers, csc_array(loads[:, None])],
    ]
    right = [program.fixed, normals @ cones.strength.ravel()]
    if boxed:
        free = eye_array(program.equilibrium.shape[1], format="csr")[abs(blocks[1][0]).sum(axis=0) == 0]
        blocks += [[free, None, None], [-free, None, None]]
        right.append(np.full(2 * free.shape[0], _WIDE))
    matrix = block_array(blocks, format="csr")
    matrix.data[np.abs(matrix.data) <= 1e-12] = 0
    matrix.eliminate_zeros()
    return Linear(matrix, np.concatenate(right), len(program.load), normals)


@contextmanager
def _standard_output_muted() -> Iterator[None]:
    try:
        kept = os.dup(1)
    except OSError:  # The caller has closed it.
        yield
        return
    try:
        _flush()
        with open(os.devnull, "w") as null:  # noqa: PTH123
            os.dup2(null.fileno(), 1)
        yield
    finally:
        _flush()
        os.dup2(kept, 1)
        os.close(kept)


def _flush() -> None:
    """Send what the C library holds back to the place that it was meant for."""
    if os.name == "posix":
        ctypes.CDLL(None).fflush(None)


@cache
def _greet() -> None:
    """The first instance in a process prints a banner, before any option can silence it."""
    with _MUTING, _standard_output_muted():
        highspy.Highs()


def run(
    matrix: Sparse, cost: Array, columns: tuple[Array, Array], rows: tuple[Array, Array], **options: object
) -> highspy.Highs:
    """Minimise over a CSC matrix, with lower and upper limits on its columns and its rows."""
    _greet()
    highs, model = highspy.Highs(), highspy.HighsLp()
    usual = {"output_flag": False, "solver": "hipo", "run_crossover": "off", "small_matrix_value": 1e-12}
    tolerances = dict.fromkeys(("primal_feasibility_tolerance", "dual_feasibility_tolerance"), 1e-8)
    for name, value in (usual | tolerances | options).items():
        # Left unchecked, a missing HiPO silently becomes the far slower simplex.
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise MissingLibraryError(
                f"HiGHS refuses {name} = {value}. HiPO needs two packages of the same version: "
                f"pip install highspy=={highs.version()} highspy-extras=={highs.version()}"
            )
    model.num_row_, model.num_col_ = matrix.shape
    model.col_cost_, (model.col_lower_, model.col_upper_), (model.row_lower_, model.row_upper_) = (
        cost,
        columns,
        rows,
    )
    model.a_matrix_.start_, model.a_matrix_.index_, model.a_matrix_.value_ = (
        matrix.indptr,
        matrix.indices,
        matrix.data,
    )
    if highs.passModel(model) != highspy.HighsStatus.kError:
        highs.run()
    return highs


def _optimum(
    program: Program, accuracy: Accuracy, sides: int, inscribed: bool, method: str, boxed: bool = False
) -> Solution:
    linear, weight = linearised(program, sides, inscribed, boxed), max(len(program.cones), 1) ** 0.5
    power = np.append(np.zeros(linear.matrix.shape[1] - 1), weight)
    least = np.where(np.arange(len(linear.right)) < linear.equalities, -np.inf, 0)
    highs = run(
        linear.matrix.T,
        linear.right,
        (least, np.full_like(least, np.inf)),
        (power, power),
        solver=method,
        ipm_optimality_tolerance=min(accuracy.gap, 1e-7),
        time_limit=max(accuracy.seconds, 1e-3),
    )
    found, status = highs.getSolution(), highs.getModelStatus()
    answered = status in _ANSWERED and found.value_valid and found.dual_valid
    unknowns = np.array(found.row_dual) if answered else 0 * power
    if not boxed and np.abs(unknowns[:-1]).max() > _WIDE * max(abs(unknowns[-1]), 1) * 100:
        return _optimum(program, accuracy, sides, inscribed, method, boxed=True)
    duals = np.array(found.col_value) / weight if answered else np.zeros_like(least)
    return Solution(
        "optimal" if answered else "failed",
        unknowns[-1],
        unknowns[: program.stress_components * program.points].reshape(-1, program.stress_components),
        -duals[: linear.equalities],
        (linear.normals.T @ duals[linear.equalities :][: linear.normals.shape[0]]).reshape(
            program.cones.strength.shape
        ),
        highs.getInfo().ipm_iteration_count,
        f"it ended with {highs.modelStatusToString(status)}",
    )


def solve(program: Program, accuracy: Accuracy, sides: int, inscribed: bool, method: str) -> Solution:
    """Where there is no optimum HiGHS gives no proof of that, so two more programs find one."""
    deadline = time.monotonic() + accuracy.seconds
    found = _optimum(program, accuracy, sides, inscribed, method)
    if found.status == "optimal" or time.monotonic() >= deadline:
        return found
    proof = _optimum(program.phase_one().capped(1.0), accuracy, sides, inscribed, method)
    if proof.status == "optimal" and proof.multiplier < -1e-6:
        return replace(proof, status="infeasible", values=proof.values[:-1], flows=proof.flows[:-1])
    # Here λ is either 0 or as large as it is let be.
    proof = _optimum(program.recession().capped(1.0), accuracy, sides, inscribed, method)
    if proof.status == "optimal" and proof.multiplier > 0.5:
        return replace(proof, status="unbounded", values=proof.values[:-1], flows=proof.flows[:-1])
    return _optimum(program, accuracy, sides, inscribed, method, boxed=True)
