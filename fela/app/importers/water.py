"""This module converts a stage's phreatic line, and the heads on its reference lines or its mesh."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fela.app.importers.ground import ROUNDING, StixGround
from fela.app.importers.lines import between_lines, level, profile
from fela.app.importers.records import Index, Record
from fela.app.importers.stages import StixStage
from fela.app.importers.water_mesh import WaterMesh, water_mesh
from fela.app.importers.words import Notes
from fela.base.arrays import Array


@dataclass(frozen=True, eq=False)
class StixWater:
    """The water of one stage.

    `heads` pairs each reference line with its head line, the upper of two that coincide coming first.
    """

    unit_weight: float
    table: Array | None
    heads: list[tuple[Array, Array]]
    mesh: WaterMesh | None = None

    def pressure(self, x: Array, y: Array, surface: Array) -> Array:
        """Return the pore pressure by fela's rule, which is D-Stability's too.

        `surface` is the ground's top.
        """
        if self.mesh:
            return self.unit_weight * np.maximum(self.mesh.at(np.column_stack([x, y])) - y, 0)
        rows = [(level(along, x), level(line, x)) for along, line in self.heads]
        if self.table is not None:
            rows.append((np.minimum(level(self.table, x), surface), level(self.table, x)))
        levels, heads = np.swapaxes(rows, 0, 1)
        return self.unit_weight * np.maximum(between_lines(y, levels, heads, heads) - y, 0)

    def keys(self, notes: Notes) -> dict[str, Any]:
        """Return the keys of the problem's [water] table."""
        keys = {"unit_weight": self.unit_weight} | ({} if self.table is None else {"table": self.table})
        if not self.mesh:
            return keys
        self.mesh.note_assumptions(notes)
        x, y, heads = self.mesh.grid(notes).T
        return keys | {"grid": np.column_stack([x, y, self.unit_weight * (heads - y)])}


def water_of(stage: StixStage, ground: StixGround, notes: Notes) -> StixWater | None:
    """Return a stage's water, or None if it is dry."""
    if stage.water == "WaterMesh":
        return _from_mesh(stage, ground, notes)
    net = stage.part("Waternet")
    names = {record: name for name, record in net.named("HeadLines", "head line")}
    index = Index(names, "head line")
    lines = {
        record: profile(record, name, notes) for record, name in names.items() if record.values.get("Points")
    }
    phreatic = index.linked(net, "PhreaticLineId") if net.link("PhreaticLineId") else None
    heads, used = _reference_lines(net, index, lines, ground, notes)
    used |= {phreatic} if phreatic else set()
    for record, name in names.items():
        if record not in lines or record not in used:
            notes.left_out.append(
                f"The {name}, which {'nothing uses' if record in lines else 'has no points'}."
            )
    table = lines.get(phreatic) if phreatic else None
    if table is None and not heads:
        return None
    if table is None:
        notes.changed.append(
            "There is no phreatic line, so ground has its wet weight and strength wherever the heads give it "
            "a pore pressure."
        )
    return StixWater(net.number("UnitWeightWater", ROUNDING), table, heads)


def _reference_lines(
    net: Record, index: Index, lines: dict[Record, Array], ground: StixGround, notes: Notes
) -> tuple[list[tuple[Array, Array]], set[Record]]:
    """Pair each reference line with its head lines' points. Return the pairs, and the head lines used."""
    heads, used = [], set[Record]()
    for name, record in net.named("ReferenceLines", "reference line"):
        sides = [
            index.linked(record, key) for key in ("TopHeadLineId", "BottomHeadLineId") if record.link(key)
        ]
        sides = [side for side in sides if side in lines]
        if not (sides and record.values.get("Points")):
            notes.left_out.append(f"The {name}, which has no {'points' if sides else 'head line'}.")
            continue
        if len(sides) == 1:
            notes.changed.append(f"The {name} has a head on one side only, which is taken for both.")
        along = profile(record, name, notes)
        if along[0, 0] > ground.ends[0] + ROUNDING or along[-1, 0] < ground.ends[1] - ROUNDING:
            notes.changed.append(
                f"The {name} runs only from x = {along[0, 0]:g} to {along[-1, 0]:g}, and is carried on level."
            )
        heads += [(along, lines[side]) for side in dict.fromkeys(sides)]
        used.update(sides)
    return heads, used


def _from_mesh(stage: StixStage, ground: StixGround, notes: Notes) -> StixWater | None:
    if stage.record.link("WaternetId") and stage.part("Waternet").each("HeadLines"):
        notes.left_out.append("The stage's water lines, since it takes its water from a mesh.")
    record = stage.part("WaterMesh")
    unit_weight = record.number("UnitWeightWater", ROUNDING)
    mesh = water_mesh(record, unit_weight, ground)
    if (mesh.head <= mesh.mesh.nodes[:, 1]).all():
        notes.left_out.append("The water mesh, which has no pressure but suction.")
        return None
    return StixWater(unit_weight, mesh.table, [], mesh)
