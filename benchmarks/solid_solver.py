"""How one solve of a solid compares with Clarabel, and grows with the mesh."""

import time
from math import isnan

from benchmarks.speed import BOUNDS, alone, peak_memory
from benchmarks.tables import Rows, example, expect
from fela.analysis.formulations.kinematic import kinematic
from fela.analysis.formulations.static import static
from fela.analysis.refinement.job import Job
from fela.conic.kernels import library
from fela.conic.program import Accuracy, Program
from fela.conic.solvers import Solver
from fela.domain.ground import ground_of

SIZES = 1_000, 2_000, 5_000, 10_000
# The solver's gap in a run to a few percent.
GAP = 1e-3
# A mesh is sized afresh so many times, and the nearest to the count is taken.
SIZINGS = 5


def footing_program(bound: str, tetrahedra: int) -> tuple[int, Program]:
    """The square footing, on a first mesh of about so many tetrahedra."""
    problem = example("square-footing")
    ground, size, jobs = ground_of(problem), 6 * tetrahedra ** (-1 / 3), []
    for _ in range(SIZINGS):
        jobs.append(Job(problem.changed({"mesh.size": size}), ground))
        size *= (len(jobs[-1].first_mesh) / tetrahedra) ** (1 / 3)
    job = min(jobs, key=lambda each: abs(len(each.first_mesh) - tetrahedra))
    body, plan = job.first_body, job.plan(0, timed=False)
    if bound == "lower":
        return len(body.mesh), static(body, plan.degree)[1]
    return len(body.mesh), kinematic(body, plan.degree, slips=plan.slips(body.mesh))[1]


def _measure(bound: str, tetrahedra: int, solver: str) -> tuple[int, float, float, float]:
    """The tetrahedra, the optimum, the processor time and the peak memory in GB."""
    count, program = footing_program(bound, tetrahedra)
    library()
    start = time.process_time()
    solution = Solver(solver).solve(program, Accuracy(GAP, proof=BOUNDS[bound]))
    return count, solution.multiplier, time.process_time() - start, peak_memory()


def solid_against_clarabel() -> Rows:
    yield "bound", "tetrahedra", "seconds", "with Clarabel", "ratio"
    for bound in BOUNDS:
        count, optimum, seconds, _ = alone(_measure, bound, SIZES[0], "cone")
        _, other, slower, _ = alone(_measure, bound, SIZES[0], "clarabel")
        expect(abs(other / optimum - 1) < 2 * GAP, f"the solvers disagree on a solid's {bound} bound")
        expect(slower >= 10 * seconds, f"a solid's {bound} bound isn't ten times sooner than Clarabel's")
        yield bound, f"{count:,}", f"{seconds:.1f}", f"{slower:.1f}", f"{slower / seconds:.1f}"


def solid_growth() -> Rows:
    yield "tetrahedra", "lower: seconds", "GB", "upper: seconds", "GB"
    for size in SIZES:
        (count, lower, first, one), (_, upper, second, other) = (
            alone(_measure, bound, size, "cone") for bound in BOUNDS
        )
        expect(0 < lower < upper, f"the optima on {count:,} tetrahedra are no bracket")
        expect(isnan(one) or one + other < 6, f"{count:,} tetrahedra need 6 GB or more")
        yield f"{count:,}", f"{first:.1f}", f"{one:.2f}", f"{second:.1f}", f"{other:.2f}"


TABLES = solid_against_clarabel, solid_growth
