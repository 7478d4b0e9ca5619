"""HiGHS on the program with a polygon for each cone, passed as sparse matrices."""

import os
from dataclasses import replace

import highspy
import numpy as np
from scipy.sparse import block_array, csc_array

from fela.arrays import Array, Sparse
from fela.errors import MissingLibraryError
from fela.program.polygons import facets
from fela.program.program import Accuracy, Program, Solution

_MODEL = highspy.HighsModelStatus
# HiGHS gives no direction for an unbounded program without a simplex run, so a cap stands in for one.
_ENDLESS = 1e8


def linearised(program: Program, sides: int, inscribed: bool) -> tuple[Sparse, Array, Sparse]:
    """Rows [equalities; inequalities] on (x, extras, λ), their right sides, and each inequality's facet.

    Of a facet's copies at several load vertices only the most loaded can bind, since λ ≥ 0 there.
    """
    cones = program.cones
    shape = facets(cones, sides, inscribed)
    normals, helpers = shape.normals, shape.helpers
    loads = normals @ cones.load.ravel()
    if len(np.unique(cones.surface)) < len(cones) and not helpers.shape[1]:
        copies = cones.surface[shape.cone] * (shape.side.max() + 1) + shape.side
        order = np.lexsort((-loads, copies))
        worst = order[np.diff(copies[order], prepend=-1) > 0]
        normals, helpers, loads = normals[worst], helpers[worst], loads[worst]
    matrix = block_array(
        [
            [program.equilibrium, None, csc_array(-program.load[:, None])],
            [normals @ cones.sparse(program.points), -helpers, csc_array(loads[:, None])],
        ],
        format="csc",
    )
    return matrix, np.concatenate([program.fixed, normals @ cones.strength.ravel()]), normals


def _run(
    matrix: Sparse,
    cost: Array,
    columns: tuple[Array, Array],
    rows: tuple[Array, Array],
    options: dict[str, object],
) -> highspy.Highs:
    highs, model = highspy.Highs(), highspy.HighsLp()
    for name, value in ({"output_flag": bool(os.environ.get("LOG"))} | options).items():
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


def solve(
    program: Program,
    accuracy: Accuracy,
    sides: int,
    inscribed: bool,
    method: str = os.environ.get("HM", "hipo"),
    dual: bool = bool(int(os.environ.get("HD", 1))),
) -> Solution:
    matrix, right, normals = linearised(program, sides, inscribed)
    matrix.data[np.abs(matrix.data) < 1e-12] = 0
    matrix.eliminate_zeros()
    equalities, count = len(program.load), matrix.shape[1]
    weight = max(len(program.cones), 1) ** 0.5
    cost = np.append(np.zeros(count - 1), weight)
    options: dict[str, object] = {
        "solver": method,
        "run_crossover": "off",
        "presolve": os.environ.get("HP", "off"),
        "small_matrix_value": 1e-12,
        "ipm_optimality_tolerance": min(accuracy.gap, 1e-7),
        "primal_feasibility_tolerance": 1e-8,
        "dual_feasibility_tolerance": 1e-8,
        "time_limit": max(accuracy.seconds, 1e-3),
    }
    signed = np.arange(len(right)) < equalities
    if dual:
        highs = _run(
            matrix.T.tocsc(),
            right,
            (np.where(signed, -np.inf, 0), np.full(len(right), np.inf)),
            (cost, cost),
            options,
        )
        found = highs.getSolution()
        unknowns, duals = np.array(found.row_dual), np.array(found.col_value) / weight
    else:
        free = np.full(count, np.inf)
        highs = _run(matrix, -cost, (-free, free), (np.where(signed, right, -np.inf), right), options)
        found = highs.getSolution()
        unknowns, duals = np.array(found.col_value), -np.array(found.row_dual) / weight
    status = highs.getModelStatus()
    flows = (normals.T @ duals[equalities:]).reshape(program.cones.strength.shape)
    values = unknowns[: 3 * program.points].reshape(-1, 3)
    return Solution(
        "optimal" if status in (_MODEL.kOptimal, _MODEL.kUnknown) else "failed",
        unknowns[-1],
        values,
        -duals[:equalities],
        flows,
        highs.getInfo().ipm_iteration_count,
        f"it ended with {highs.modelStatusToString(status)}",
    )
