"""The forces in walls and reinforcement, as diagrams to draw along them."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from fela.base.arrays import Array
from fela.domain.body.structures import Member
from fela.proof.quantities.findings import Findings
from fela.proof.quantities.overall import walls_shown
from fela.proof.quantities.reinforcement import reinforcements_of
from fela.proof.quantities.shown import shown_stress
from fela.proof.quantities.walls import walls_of
from fela.results.text.states import state_of
from fela.results.text.units import labels_of, member_unit

Data = dict[str, Any]
# Each diagram of a wall, with its words and the kind of its unit.
_OF_WALLS = {
    "moment": ("moment in walls", "moment"),
    "shear": ("shear in walls", "force"),
    "axial": ("axial tension in walls", "force"),
    "net_pressure": ("net pressure on walls", "stress"),
}
_OF_MEMBERS = {"force": "tension in reinforcement, or shear in piles", "pile_moment": "moment in piles"}


def member_forces(findings: Findings, quantity: str) -> Data:
    """The diagrams of one quantity, or else of the first that there is."""
    findings = walls_shown(findings)
    diagrams: dict[str, list[Data]] = {}
    for name, diagram in _diagrams(findings):
        diagrams.setdefault(name, []).append(diagram)
    words = {name: each[0] for name, each in _OF_WALLS.items()} | _OF_MEMBERS
    quantity = quantity if quantity in diagrams else next(iter(diagrams), "")
    return {
        "caption": f"One admissible set of forces {state_of(findings)}" if diagrams else "No stress field",
        "quantities": {name: words[name] for name in diagrams},
        "quantity": quantity,
        "diagrams": diagrams.get(quantity, []),
    }


def _diagrams(findings: Findings) -> Iterator[tuple[str, Data]]:
    if (static := shown_stress(findings)) is None:
        return
    problem, units = findings.problem, labels_of(findings.problem)

    def diagram(name: str, member: Member, heights: Array, values: Array, unit: str) -> Data:
        nodes = member.nodes + findings.layout.origin
        points = np.column_stack([np.interp(heights, member.heights, each) for each in nodes.T])
        return {"name": name, "points": points.tolist(), "values": values.tolist(), "unit": unit}

    for wall, member in zip(walls_of(findings), static.body.walls, strict=True):
        for name, (_, unit) in _OF_WALLS.items():
            yield name, diagram(wall.name, member, wall.height, getattr(wall, name), getattr(units, unit))
    for index, (each, bar) in enumerate(zip(reinforcements_of(findings), static.body.bars, strict=True)):
        heights = bar.size - each.distance
        yield "force", diagram(each.name, bar, heights, each.force, member_unit(problem, index))
        if len(each.moment):
            yield "pile_moment", diagram(each.name, bar, heights, each.moment, units.member_moment)
