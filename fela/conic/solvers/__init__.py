"""Three solvers behind one interface. They know no mechanics, and each is imported only when used."""

import sys
import time
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import TYPE_CHECKING

import numpy as np

from fela.base.errors import OutOfTime
from fela.base.process.child import DiedError
from fela.base.process.deadline import deadline, killably, seconds_left
from fela.base.process.host import environment_kept
from fela.conic.program import Accuracy, Program, Solution

with environment_kept("KMP_DUPLICATE_LIB_OK"):
    from threadpoolctl import ThreadpoolController

if TYPE_CHECKING:
    from fela.conic.solvers.newton import NewtonSystem

# Clarabel and HiGHS lose their way beside strengths of more than this times the usual stress. They first try
# with those lowered to it, which changes nothing unless that ground then yields.
_STRONGEST = 1e3
# A multiplier this many times more or less than expected has lost digits, and is found again at its scale.
_SURPRISE = 1e4
# With under so many cones, or sides of polygons, Clarabel and HiGHS take about a second.
_QUICK = 5000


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
        """The optimum, whose half that is to be checked holds to rounding where that can be had."""
        end, (low, high) = time.monotonic() + accuracy.seconds, accuracy.wanted
        most = _SURPRISE * program.multiplier
        found = self._solve(program, replace(accuracy, wanted=(low, min(high, most))))
        # The ground that set the scale may not be what fails. A margin's λ is meant to be near zero.
        growth = max(abs(found.multiplier) / program.multiplier, program.applied)
        large = found.status in ("optimal", "unbounded") and found.multiplier > most
        small = found.status == "optimal" and 0 < growth < 1 / _SURPRISE and accuracy.floor < 1
        if not (large or small) or (small and program.energy):
            return found
        rescaled = replace(
            program,
            stress=program.stress * growth,
            multiplier=program.multiplier * growth,
            applied=program.applied / growth,
        )
        again = self._solve(rescaled, replace(accuracy, seconds=end - time.monotonic()))
        # A multiplier that is truly zero has no scale of its own.
        return (
            again
            if large or (again.status == "optimal" and again.multiplier > rescaled.multiplier / 1e3)
            else found
        )

    def _solve(self, program: Program, accuracy: Accuracy) -> Solution:
        from fela.conic.solvers import proofs

        normalised, rows, sizes = program.centred().normalised()
        low, high = accuracy.wanted
        accuracy = replace(accuracy, wanted=(low / program.multiplier, high / program.multiplier))
        with deadline(min(accuracy.seconds, seconds_left())), one_thread(), np.errstate(all="ignore"):
            try:
                if accuracy.proof == "values":
                    found = proofs.values(self._optimum, normalised, accuracy, self.safe_for_stresses)
                else:
                    found = proofs.velocities(self._optimum, normalised, accuracy, self.safe_for_mechanisms)
            except ArithmeticError:
                found = replace(normalised.nothing("failed"), message="a factorisation failed")
            except OutOfTime:
                found = replace(normalised.nothing("failed"), message="it ran out of time")
        share = program.multiplier / program.stress
        multiplier = float(found.multiplier * program.multiplier)
        return replace(
            found,
            multiplier=multiplier,
            values=found.values * program.stress + program.origin @ [found.status != "unbounded", multiplier],
            velocities=found.velocities * rows * share,
            flows=found.flows * sizes * share,
        )

    def _optimum(self, program: Program, accuracy: Accuracy, newton: "NewtonSystem") -> Solution:
        if not (program.load.any() or program.cones.load.any()):
            return replace(program.nothing("unbounded"), multiplier=1.0)
        if self.name == "cone":
            from fela.conic.solvers import cone

            return cone.solve(program, accuracy, newton)
        sizes = np.abs(program.cones.matrix).max(axis=(1, 2))
        if (strong := (sizes > 0) & (sizes < 1 / _STRONGEST)).any():
            matrix = program.cones.matrix / np.where(strong, sizes * _STRONGEST, 1)[:, None, None]
            found = self._library(replace(program, cones=replace(program.cones, matrix=matrix)), accuracy)
            if (
                found.status == "optimal"
                and found.flows[strong, 0].sum() < found.flows[:, 0].sum() / _STRONGEST
            ):
                return found
        return self._library(program, accuracy)

    def _library(self, program: Program, accuracy: Accuracy) -> Solution:
        """Clarabel and HiGHS ignore Ctrl-C, so a long solve of theirs has a process that can be killed."""
        if self.name == "clarabel":
            from fela.conic.solvers import clarabel

            task, size = partial(clarabel.solve, program, accuracy), len(program.cones)
        else:
            from fela.conic.solvers import highs

            task = partial(highs.solve, program, accuracy, self.sides, self.inscribed, self.method)
            size = len(program.cones) * self.sides
        try:
            return task() if size < _QUICK else killably(task)
        except DiedError:
            return replace(program.nothing("failed"), message="its process was killed or crashed")


def one_thread() -> AbstractContextManager[object]:
    """The dense blocks are too small to share out, and the other core is busy with the other bound."""
    limited: AbstractContextManager[object] = _libraries("cvxopt.cholmod" in sys.modules).limit(limits=1)
    return limited


@cache
def _libraries(with_cholmod: bool) -> ThreadpoolController:
    """A controller sees only the libraries that are loaded by then, and CHOLMOD brings its own BLAS."""
    return ThreadpoolController()
