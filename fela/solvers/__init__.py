"""Three solvers behind one interface. They know no mechanics, and each is imported only when used."""

from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from functools import cache
from importlib import import_module

from threadpoolctl import ThreadpoolController

from fela.program.program import Accuracy, Program, Solution

# Where a cone has no room inside it, a violation buys a root of its size: several times its price.
CAUTION = 20


@dataclass(frozen=True)
class Solver:
    """Which solver to use and, for HiGHS, the polygon that stands for each circle."""

    name: str = "cone"
    sides: int = 24
    inscribed: bool = True
    method: str = "hipo"

    @property
    def title(self) -> str:
        return {"cone": "cone", "clarabel": "Clarabel"}.get(self.name) or f"HiGHS {self.method.upper()}"

    @property
    def fallback(self) -> "Solver | None":
        if self.name == "highs":
            return replace(self, method="ipx") if self.method == "hipo" else None
        return Solver("clarabel") if self.name == "cone" else None

    @property
    def safe_for_stresses(self) -> bool:
        """Whether a stress that it admits is within the true yield surface."""
        return self.name != "highs" or self.inscribed

    @property
    def safe_for_mechanisms(self) -> bool:
        """Whether a strain rate that it admits obeys the true flow rule."""
        return self.name != "highs" or not self.inscribed

    def solve(self, program: Program, accuracy: Accuracy) -> Solution:
        normalised, rows = program.normalised()
        if self.name == "cone":
            from fela.solvers.cone import solve

            with one_thread():
                found = solve(normalised, accuracy)
        elif self.name == "clarabel":
            from fela.solvers.clarabel import solve

            found = solve(normalised, accuracy)
        else:
            from fela.solvers import highs

            found = highs.solve(normalised, accuracy, self.sides, self.inscribed, self.method)
        share = program.multiplier / program.stress
        solution = replace(
            found,
            multiplier=float(found.multiplier * program.multiplier),
            values=found.values * program.stress,
            velocities=found.velocities * rows * share,
            flows=found.flows * share,
        )
        if found.status != "optimal" or accuracy.proof != "values":
            return solution
        return replace(solution, doubt=CAUTION * program.unearned(solution))


def one_thread() -> AbstractContextManager[object]:
    """The dense blocks are too small to share out, and the other core is busy with the other bound."""
    limited: AbstractContextManager[object] = _libraries().limit(limits=1)
    return limited


@cache
def _libraries() -> ThreadpoolController:
    # The controller sees only the libraries that are loaded, and CHOLMOD brings its own BLAS.
    import_module("fela.solvers.cholesky")
    return ThreadpoolController()
