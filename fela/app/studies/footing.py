"""The footing whose failure envelope is wanted, and the loads that probe it along one ray."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from fela.analysis.discretisation import Discretisation
from fela.app.studies.cases import Case
from fela.app.studies.loads import find_load
from fela.base.errors import InputError
from fela.domain.body.placing import boundary_sides
from fela.domain.body.structures import RigidFooting
from fela.domain.geometry.layout import lay_out
from fela.problem.model import Problem
from fela.results.text.descriptions import load_name

# V, pressing down, and then H along +x or M anticlockwise.
Action = tuple[float, float]


@dataclass(frozen=True)
class ProbedFooting:
    """The footing of a "vh" or "vm" envelope. `loads` are the indices of all the loads that act on it."""

    problem: Problem
    kind: str
    loads: tuple[int, ...]
    width: float

    def warnings(self) -> Iterator[str]:
        """A sentence for each load that the envelope doesn't treat as the problem states it."""
        for index, load in enumerate(self.problem.loads):
            name = load_name(self.problem, index)
            if index in self.loads and load.fixed:
                yield (
                    f"The fixed load {name} is left out, "
                    "since the envelope is of the whole action on the footing."
                )
            elif index not in self.loads and not load.fixed:
                yield f"The load {name} is held fixed at its stated value."

    def changes(self, start: Action, direction: Action) -> dict[str, Any]:
        """The changes that put start + multiplier × direction on the footing, and hold all else."""
        loads, factors = self.problem.tables()["loads"], self.problem.partial_factors
        footing = {
            key: value
            for key, value in loads[self.loads[0]].items()
            if key not in ("name", "range", "fixed", "force", "moment")
        }

        def load_of(action: Action, factor: float) -> dict[str, Any]:
            # The analysis applies the partial factor, and the envelope is of what then acts.
            down, other = (part / factor for part in action)
            across, moment = (other, 0.0) if self.kind == "vh" else (0.0, other)
            return footing | {"force": [across, 0.0 - down], "moment": moment}

        fixed = [load | {"fixed": True} for index, load in enumerate(loads) if index not in self.loads]
        if any(start):
            fixed.append(load_of(start, factors.fixed_loads) | {"fixed": True})
        probing = [*fixed, load_of(direction, factors.variable_loads)]
        return {"analysis.type": "limit", "analysis.multiply": "loads", "load_domain": None, "loads": probing}


def find_footing(case: Case, kind: str, name: str | int | None) -> ProbedFooting:
    """The footing under the load with this name or index, or else the only one."""
    problem, footings = case.problem, list(case.problem.footings)
    case.require_plane("an envelope")
    if problem.analysis.axisymmetric:
        cause = "an axisymmetric footing takes only a load along its axis, so has no envelope"
        raise InputError(cause, key="analysis.plane")
    if not footings:
        raise InputError("an envelope needs a load of type 'footing'", key="loads")
    chosen = footings[0] if name is None else find_load(problem, name)
    if chosen not in footings:
        raise InputError("an envelope needs a load of type 'footing'", key=f"loads.{chosen}")

    # Only a mesh tells which paths are the same, and whether they end on a roller.
    layout = lay_out(problem, case.source)
    body = Discretisation(problem, layout).first_body
    sides = {index: boundary_sides(layout, body.mesh, f"loads.{index}")[0] for index in footings}
    loads = tuple(index for index in footings if np.array_equal(sides[index], sides[chosen]))
    if name is None and len(loads) < len(footings):
        names = ", ".join(load_name(problem, index) for index in footings)
        raise InputError(f"there is more than one footing, so choose one by its load: {names}", key="loads")
    footing = next(each for each in body.footings if each.key == f"loads.{loads[0]}")
    _require_free(footing, kind, chosen, loads)
    return ProbedFooting(problem, kind, loads, float(footing.size))


def _require_free(footing: RigidFooting, kind: str, chosen: int, loads: tuple[int, ...]) -> None:
    """Refuse a footing that can't move in the way that H or M would move it."""
    if len(footing.freedom) == 1:
        raise InputError(
            "this footing ends on a roller, which guides it and would take any horizontal force or moment; "
            "model the whole footing",
            key=f"loads.{chosen}",
        )
    if kind == "vm" and len(footing.freedom) == 2:
        settings = " ".join(f"--set loads.{index}.rotation=true" for index in loads)
        raise InputError(
            f"a footing that can't rotate has no V–M envelope; release it, as with {settings}",
            key=f"loads.{chosen}.rotation",
        )
