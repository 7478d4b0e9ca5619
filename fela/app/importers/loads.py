"""This module converts a stage's uniform loads, line loads, trees and earthquake."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from fela.app.importers.ground import ROUNDING, StixGround
from fela.app.importers.lines import level
from fela.app.importers.records import Record
from fela.app.importers.words import Notes
from fela.app.importers.writing import TomlTable
from fela.base.arrays import Array, norm
from fela.domain.geometry.outlines.surface import between

# A true line would punch into any ground, so a line load or a tree bears on at least this many metres.
_FOOTPRINT = 1.0
# A load on an uneven surface is listed if it is anywhere further than this from its stated value.
_EVEN = 0.02


@dataclass(frozen=True, eq=False)
class Surcharge:
    """A surcharge is a `pressure` on each metre in plan between its `ends`. Its `keys` make fela's load.

    `spread` is its angle in the ground, and `degrees` the share of it that each layer has taken up.
    """

    name: str
    keys: dict[str, Any]
    ends: tuple[float, float]
    pressure: float
    spread: float
    degrees: dict[str, float]

    def stress(self, x: Array, depth: Array) -> Array:
        """Return the vertical stress that the load adds at these points, as it spreads with depth."""
        (left, right), reach = self.ends, depth * math.tan(self.spread)
        under = (left - reach <= x) & (x <= right + reach)
        return under * self.pressure * (right - left) / (right - left + 2 * reach)


def consolidation(load: Record) -> dict[str, float]:
    """Return the share of a load that each layer has taken up as effective stress, by the layer's Id."""
    return {each.link("LayerId"): each.number("Degree", 0, 100) / 100 for each in load.each("Consolidations")}


def surcharges(loads: Record, ground: StixGround, notes: Notes) -> list[Surcharge]:
    found = []
    for key, kind, read in (("UniformLoads", "uniform load", _uniform), ("LineLoads", "line load", _line)):
        for name, record in loads.named(key, kind):
            if not record.number("Magnitude"):
                notes.left_out.append(f"The {name}, which is zero.")
            elif load := read(name, record, ground, notes):
                found.append(load)
            else:
                notes.left_out.append(f"The {name}, which bears on no ground.")
    return found


def _spread(record: Record) -> float:
    return math.radians(record.number("Spread", 0, 90))


def _uniform(name: str, record: Record, ground: StixGround, notes: Notes) -> Surcharge | None:
    given, pressure = sorted(map(record.number, ("Start", "End"))), record.number("Magnitude")
    left, right = np.clip(given, *ground.ends).tolist()
    if right - left < ROUNDING:
        return None
    if [left, right] != given:
        notes.changed.append(f"The {name} is cut off where the ground ends.")
    steps = np.diff(between(ground.whole, (left, right), name), axis=0)
    lengths = norm(steps)
    plan = (right - left) / lengths.sum()
    if (np.abs(plan * lengths - steps[:, 0]) > _EVEN * lengths + 1e-9).any():
        notes.changed.append(
            f"The {name} keeps its total, but is even along the surface rather than in plan."
        )
    keys: dict[str, Any] = {
        "type": "traction",
        "between": [left, right],
        "value": [0, round(-pressure * plan, 6)],
    }
    if np.abs(steps[:, 1]).sum() < 1e-9:
        keys |= {"type": "pressure", "value": pressure}
    return Surcharge(name, keys, (left, right), pressure, _spread(record), consolidation(record))


def _line(name: str, record: Record, ground: StixGround, notes: Notes) -> Surcharge | None:
    """Convert a line load.

    One above the ground is brought down its line of action, and spreads as it goes.
    """
    start, size, angle = (
        record.point("Location"),
        record.number("Magnitude"),
        record.number("Angle", -360, 360),
    )
    way = np.array([math.sin(math.radians(angle)), -math.cos(math.radians(angle))])
    at = np.array([start[0], level(ground.surface, start[0])])
    if (height := start[1] - at[1]) > ROUNDING:
        ray = shapely.LineString([start, start + way * (ground.whole.length + 100 * height)])
        met = shapely.get_coordinates(ray & shapely.LineString(ground.surface))
        at = min(met, key=lambda point: norm(point - start), default=np.full(2, np.nan))
    room = min(at[0] - ground.ends[0], ground.ends[1] - at[0])
    if not room > ROUNDING:
        return None
    cone = 2 * max(start[1] - at[1], 0) * math.tan(_spread(record))
    width = min(round(max(cone, _FOOTPRINT), 2), 2 * room)
    notes.changed.append(
        f"The {name} at ({start[0]:g}, {start[1]:g}) bears on {width:.3g} m of the surface, "
        f"about x = {at[0]:.2f}."
        + f" It was {-height:.3g} m under the surface." * bool(height < -ROUNDING)
        + f" Its angle of {angle:g}° is taken from straight down towards +x: check its sign." * bool(angle)
    )
    keys = {"type": "line", "at": at, "force": size * way, "width": width}
    ends = at[0] - width / 2, at[0] + width / 2
    return Surcharge(name, keys, ends, -size * way[1] / width, _spread(record), consolidation(record))


def note_consolidation(loads: Record, found: list[Surcharge], ground: StixGround, notes: Notes) -> None:
    """Note each load that a layer hasn't wholly taken up. The rest is pore pressure, which has no key."""
    names = {layer.link: layer.name for layer in ground.layers}
    causes = [(load.name, load.degrees) for load in found] + [
        (f"weight of {names[each.link('LayerId')]}", consolidation(each))
        for each in loads.each("LayerLoads")
        if each.link("LayerId") in names
    ]
    for cause, degrees in causes:
        if slow := [degree for link, degree in degrees.items() if degree < 1 and link in names]:
            notes.left_out.append(
                f"The excess pore pressure from the {cause}, in {len(slow)} layer{'s' * (len(slow) > 1)} "
                f"with as little as {100 * min(slow):g} % consolidation. Undrained strengths allow for it, "
                "but wet ground with friction is too strong there."
            )


def trees(loads: Record, ground: StixGround, notes: Notes) -> list[TomlTable]:
    """Return the wind on trees as loads that are commented out.

    With no roots in the model a tree would only topple, and hide the slope's factor.
    """
    found = []
    for name, tree in loads.named("Trees", "tree"):
        (x, top), force = tree.point("Location"), tree.number("Force")
        reach = max(tree.number("RootZoneWidth", 0), _FOOTPRINT) / 2
        moment = force * (top - level(ground.surface, x))
        notes.left_out.append(
            f"The wind on {name} at x = {x:g}: {force:g} kN/m, with a moment of {abs(moment):.4g} kNm/m. "
            "Without roots it would only topple, so it is written as a load that is commented out."
        )
        keys = {"type": "footing", "between": [x - reach, x + reach], "force": [force, 0], "moment": -moment}
        found.append(
            TomlTable("[[loads]]", keys | {"separation": False}, f"The wind on {name}", active=False)
        )
    return found


def earthquake(loads: Record, slip: Array, notes: Notes) -> list[TomlTable]:
    """Convert the earthquake, if there is one.

    D-Stability shakes the ground the way it slides, towards the lower end of this `slip`.
    """
    if not (loads.values.get("Earthquake") and (quake := loads.part("Earthquake")).flag("IsEnabled")):
        return []
    left, right = sorted(slip[[0, -1]].tolist())
    way = 1 if right[1] <= left[1] else -1
    across, down = abs(quake.number("HorizontalFactor")), quake.number("VerticalFactor")
    if across:
        notes.changed.append(
            f"The earthquake pushes to the {'right' if way > 0 else 'left'}. For a slope that faces the "
            "other way, turn the sign of seismic.kh."
        )
    if down:
        notes.changed.append(
            f"The earthquake's vertical factor of {down:g} is taken as positive downwards, and doesn't "
            "change undrained strengths. Try both signs of seismic.kv."
        )
    if free := quake.number("FreeWaterFactor"):
        notes.left_out.append(f"The earthquake's free water factor of {free:g}.")
    if min(consolidation(quake).values(), default=1) < 1:
        notes.left_out.append("The excess pore pressure from the earthquake.")
    return [TomlTable("[seismic]", {"kh": way * across, "kv": -down})]
