"""The footing whose envelope is wanted, and the problems that probe it."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fela.analysis.discretisation import Discretisation
from fela.app.studies.cases import Case
from fela.app.studies.loads import find_load, label
from fela.base.errors import InputError
from fela.domain.body.placing import boundary_sides
from fela.domain.body.structures import RigidFooting
from fela.domain.geometry.layout import lay_out
from fela.problem.model.loads import Footing
from fela.problem.model.problem import Problem

# V, pressing down, and then H along +x or M anticlockwise.
Action = tuple[float, float]


@dataclass(frozen=True)
class Subject:
    """`loads` are the places of all the loads on the footing."""

    problem: Problem
    kind: str
    loads: tuple[int, ...]
    width: float

    @property
    def warnings(self) -> list[str]:
        found = []
        for index, load in enumerate(self.problem.loads):
            if index in self.loads and load.fixed:
                found.append(
                    f"The fixed load {label(self.problem, index)} is left out, "
                    "since the envelope is of the whole action on the footing."
                )
            elif index not in self.loads and not load.fixed:
                found.append(f"The load {label(self.problem, index)} is held fixed at its stated value.")
        return found

    def probe(self, start: Action, direction: Action) -> dict[str, Any]:
        """The changes that put start + multiplier × direction on the footing, and hold all else."""
        loads, factors = self.problem.tables()["loads"], self.problem.partial_factors
        footing = {
            key: value
            for key, value in loads[self.loads[0]].items()
            if key not in ("name", "range", "fixed", "force", "moment")
        }

        def acting(action: Action, factor: float) -> dict[str, Any]:
            # The analysis applies the partial factor, and the envelope is of what then acts.
            down, other = (part / factor for part in action)
            across, moment = (other, 0.0) if self.kind == "vh" else (0.0, other)
            return footing | {"force": [across, 0.0 - down], "moment": moment}

        held = [load | {"fixed": True} for index, load in enumerate(loads) if index not in self.loads]
        held += [acting(start, factors.fixed_loads) | {"fixed": True}] * any(start)
        return {"loads": [*held, acting(direction, factors.variable_loads)]}


def subject(case: Case, kind: str, name: str | int | None) -> Subject:
    if case.problem.analysis.axisymmetric:
        raise InputError(
            "analysis.plane: an axisymmetric footing takes only a load along its axis, so has no envelope"
        )
    problem = case.problem
    footings = [index for index, load in enumerate(problem.loads) if isinstance(load, Footing)]
    if not footings:
        raise InputError("loads: an envelope needs a load of type 'footing'")
    chosen = footings[0] if name is None else find_load(problem, name)
    if chosen not in footings:
        raise InputError(f"loads.{chosen}: an envelope needs a load of type 'footing'")

    # Only a mesh tells which paths are the same, and whether they end on a roller.
    layout = lay_out(problem, case.source)
    body = Discretisation(problem, layout).first_body
    sides = {index: boundary_sides(layout, body.mesh, f"loads.{index}")[0] for index in footings}
    loads = tuple(index for index in footings if np.array_equal(sides[index], sides[chosen]))
    if name is None and len(loads) < len(footings):
        names = ", ".join(label(problem, index) for index in footings)
        raise InputError(f"loads: there is more than one footing, so choose one by its load: {names}")
    block = next(each for each in body.structures if each.key == f"loads.{loads[0]}")
    assert isinstance(block, RigidFooting)
    if len(block.freedom) == 1:
        raise InputError(
            f"loads.{chosen}: this footing ends on a roller, which guides it and would take any "
            "horizontal force or moment; model the whole footing"
        )
    if kind == "vm" and len(block.freedom) == 2:
        settings = " ".join(f"--set loads.{index}.rotation=true" for index in loads)
        raise InputError(
            f"loads.{chosen}.rotation: a footing that can't rotate has no V–M envelope; "
            f"release it, as with {settings}"
        )
    return Subject(problem, kind, loads, float(block.size))
