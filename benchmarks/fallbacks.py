"""Counting the programs that go to Clarabel. A result's warnings don't tell of those in its side searches."""

from functools import cache, partial

from fela.base.process.partner import both
from fela.conic.program import Accuracy, Program, Solution
from fela.conic.solvers import Solver


@cache
def _solvers_used() -> list[str]:
    """The solver of each program that this process is given from now on."""
    names, solve = list[str](), Solver.solve

    def noted(solver: Solver, program: Program, accuracy: Accuracy) -> Solution:
        names.append(solver.name)
        return solve(solver, program, accuracy)

    Solver.solve = noted  # type: ignore[method-assign, assignment]
    return names


def fallbacks_here() -> int:
    """The count in this process since it was last asked for. The first call starts it."""
    count = _solvers_used().count("clarabel")
    _solvers_used().clear()
    return count


def fallbacks() -> int:
    """The same, for this process and the second one together."""
    return sum(both(partial(fallbacks_here), fallbacks_here, parallel=True))
