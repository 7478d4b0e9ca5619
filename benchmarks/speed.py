"""Time to a proved gap, and how one solve compares with Clarabel and grows with the mesh."""

import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from math import isnan, nan, pi
from multiprocessing import get_context
from pathlib import Path

from matplotlib.figure import Figure

import fela
from benchmarks.accuracy import N_GAMMA, VERTICAL_CUT
from benchmarks.tables import ROOT, Rows, boxed, bracket, expect, percent
from fela.analysis.formulations.kinematic import kinematic
from fela.analysis.formulations.static import static
from fela.analysis.refinement.job import Job
from fela.conic.program import Accuracy, Program
from fela.conic.solvers import Solver
from fela.domain.geometry.layout import lay_out
from fela.domain.meshing.sizing import size_for
from fela.proof.numbers import relative_gap

GAPS = {"footing": 0.00099, "footing-friction": 0.0029, "vertical-cut": 0.00072, "footing-sand": 0.019}
TIGHTEST = {
    "footing": ("Prandtl's 2 + π", 2 + pi, 0, 3e-5),
    "vertical-cut": ("the vertical cut", VERTICAL_CUT, 5e-5, 1e-4),
    "footing-sand": ("rough Nγ at 30°", N_GAMMA[1][30], 5e-4, 2e-3),
}
BOUNDS = {"lower": "values", "upper": "velocities"}


def time_to_gap() -> Rows:
    yield "example", "gap asked", "triangles", "seconds", "with Clarabel", "ratio"
    figure = Figure(figsize=(7, 4.5), layout="constrained")
    axes = figure.subplots(
        subplot_kw={"xscale": "log", "yscale": "log", "xlabel": "seconds", "ylabel": "proved gap (%)"}
    )
    fela.solve(boxed("footing"))
    for index, (name, gap) in enumerate(GAPS.items()):
        changes = {"analysis.gap": gap, "analysis.max_elements": 20_000}
        cone, other = (
            fela.solve(boxed(name, changes | {"analysis.solver": solver})) for solver in ("cone", "clarabel")
        )
        expect(cone.status == "converged", f"{name} didn't reach its gap")
        for result, style, label in ((cone, "o-", name), (other, ".:", None)):
            rows = [row for row in result.history if row.lower and row.upper]
            axes.plot(
                [row.seconds for row in rows],
                [100 * relative_gap(row.lower, row.upper) for row in rows],
                style,
                color=f"C{index}",
                label=label,
            )
        reached = "" if other.status == "converged" else f", to {percent(other.gap)}"
        yield (
            f"`{name}`",
            percent(gap),
            f"{cone.elements:,}",
            f"{cone.seconds:.1f}",
            f"{other.seconds:.1f}{reached}",
            f"{other.seconds / cone.seconds:.1f}",
        )
    axes.legend(title="solid: cone; dotted: Clarabel")
    axes.grid(alpha=0.3, which="both")
    figure.savefig(ROOT / "docs" / "pictures" / "gap-against-time.png", dpi=100)


def tightest_gaps() -> Rows:
    yield "problem", "reference", "bounds", "gap", "triangles", "seconds"
    for name, (words, exact, rounding, gap) in TIGHTEST.items():
        result = fela.solve(boxed(name, {"analysis.gap": gap}))
        expect(result.status == "converged", f"{name} didn't reach {percent(gap)}")
        expect(result.lower - rounding <= exact <= result.upper + rounding, f"{name} isn't enclosed")
        yield (
            words,
            f"{exact:.7g}",
            bracket(result),
            percent(result.gap),
            f"{result.elements:,}",
            f"{result.seconds:.0f}",
        )


def footing_program(bound: str, triangles: int, degree: int = 2) -> tuple[int, Program]:
    problem = boxed("footing")
    layout = lay_out(problem)
    job = Job(problem.changed({"mesh.size": float(size_for(layout.whole.area, triangles))}), layout)
    body, slips = job.first_body, job.plan(0, timed=False).slips(job.first_mesh)
    return len(body.mesh), (
        static(body, degree) if bound == "lower" else kinematic(body, degree, slips=slips)
    )[1]


def peak_memory() -> float:
    """In GB, on Linux. `getrusage` would count the parent's peak too."""
    status = Path("/proc/self/status")
    return int(status.read_text().partition("VmHWM:")[2].split()[0]) * 1024 / 1e9 if status.exists() else nan


def _measure(bound: str, triangles: int, solver: str, repeats: int) -> tuple[int, float, float, float]:
    """The triangles, the optimum, the least time and the peak memory in GB."""
    count, program = footing_program(bound, triangles)
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        solution = Solver(solver).solve(program, Accuracy(1e-5, proof=BOUNDS[bound]))
        times.append(time.perf_counter() - start)
    return count, solution.multiplier, min(times), peak_memory()


def alone(
    measure: Callable[..., tuple[int, float, float, float]], *case: object
) -> tuple[int, float, float, float]:
    """In a new process, so that the peak memory is this solve's."""
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        return pool.submit(measure, *case).result()


def one_solve() -> Rows:
    yield "bound", "triangles", "seconds", "Clarabel ÷ `cone`", "larger mesh", "time grows", "peak memory"
    for bound in BOUNDS:
        small, optimum, seconds, _ = alone(_measure, bound, 1_800, "cone", 3)
        _, other, slower, _ = alone(_measure, bound, 1_800, "clarabel", 1)
        large, _, longer, memory = alone(_measure, bound, 19_500, "cone", 2)
        expect(abs(other / optimum - 1) < 1e-4, f"the solvers disagree on the {bound} bound")
        expect(isnan(memory) or memory < 1, f"the {bound} bound needs 1 GB or more")
        expect(longer <= 16 * seconds, f"the {bound} bound's time grows over 16-fold")
        yield (
            bound,
            f"{small:,}",
            f"{seconds:.2f}",
            f"{slower / seconds:.1f}",
            f"{large:,}",
            f"{longer / seconds:.1f}-fold",
            f"{memory:.2f} GB",
        )


TABLES = time_to_gap, tightest_gaps, one_solve
