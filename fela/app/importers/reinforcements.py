"""This module converts a stage's geotextiles and nails."""

import math
from typing import Any

import numpy as np
import shapely

from fela.app.importers.ground import ROUNDING, StixGround
from fela.app.importers.records import Record
from fela.app.importers.words import Notes
from fela.app.importers.writing import TomlTable
from fela.base.arrays import Array

# A member that was drawn by hand may stick out a little. With less than this share inside, it is misplaced.
_INSIDE = 0.9
# D-Stability gives a facing no size. This many metres is a large plate, or a patch of sprayed concrete.
_PLATE = 0.5
# A head within this many metres of the surface was meant to be on it.
_FLUSH = 0.02


def reinforcements(record: Record, ground: StixGround, notes: Notes) -> list[TomlTable]:
    for name, line in record.named("ForbiddenLines", "forbidden line"):
        (x0, y0), (x1, y1) = line.point("Start"), line.point("End")
        notes.left_out.append(
            f"The {name} from ({x0:g}, {y0:g}) to ({x1:g}, {y1:g}), so slips may cross it. If it stands for "
            "a sheet pile, add one of the [[walls]]."
        )
    found = []
    kinds = (
        ("Geotextiles", "geotextile", "TensileStrength", _geotextile),
        ("Nails", "nail", "MaxPullForce", _nail),
    )
    for key, kind, strength, read in kinds:
        for at, (name, member) in enumerate(record.named(key, kind), 1):
            if not (capacity := member.number(strength, 0)):
                notes.left_out.append(f"The {name}, which has no tensile strength.")
            elif keys := read(name, member, ground, notes):
                keys = {"name": f"{kind}_{at}"} | keys | {"capacity": capacity, "factored": True}
                if "plate_width" in keys:
                    keys["head_capacity"] = capacity
                found.append(TomlTable("[[reinforcements]]", keys, f"From {name}"))
    if found:
        notes.changed.append(
            "The factor of safety divides the reinforcement's strength too (factored = true)."
        )
    return found


def _inside(ends: Array, ground: StixGround) -> Any:
    """Return the longest stretch of a line that is in the ground."""
    parts = shapely.get_parts(shapely.line_merge(shapely.LineString(ends) & ground.whole))
    return max(parts, key=shapely.length, default=shapely.LineString())


def _path(name: str, ends: Array, ground: StixGround, notes: Notes) -> Array | None:
    """Return a member's path in the ground, from its head, or None if too little of it is there."""
    length, inside = math.dist(*ends), _inside(ends, ground)
    if length < ROUNDING or inside.length < _INSIDE * length:
        notes.left_out.append(f"The {name}, which doesn't lie in the ground.")
        return None
    if length - inside.length > ROUNDING:
        notes.changed.append(
            f"The {name} loses the {length - inside.length:.3g} m that is out of the ground."
        )
    return np.array(sorted(shapely.get_coordinates(inside)[[0, -1]], key=lambda end: math.dist(end, ends[0])))


def _geotextile(name: str, sheet: Record, ground: StixGround, notes: Notes) -> dict[str, Any]:
    if (path := _path(name, np.array([sheet.point("Start"), sheet.point("End")]), ground, notes)) is None:
        return {}
    notes.changed.append(
        f"The {name} takes up its force by its grip on the ground, in place of a reduction area of "
        f"{sheet.number('ReductionArea', 0):g} m. Its faces are fully rough."
    )
    return {"type": "geogrid", "path": path}


def _nail_ends(name: str, nail: Record, ground: StixGround, notes: Notes) -> Array:
    """Return a nail's head and tail. Its direction leaves open whether it runs left or right."""
    head, length, angle = (
        nail.point("Location"),
        nail.number("Length", 0),
        nail.number("Direction", -360, 360),
    )
    across, down = length * math.cos(math.radians(angle)), length * math.sin(math.radians(angle))
    ways = [np.array([head, head + np.array([way * across, -down])]) for way in (1, -1)]
    # Where both lie in the ground, an angle past 90° says which is meant, or else the higher ground does.
    ends = max(
        ways,
        key=lambda each: (
            _inside(each, ground).length >= _INSIDE * length,
            across < -ROUNDING and each is ways[0],
            np.interp(each[1, 0], *ground.surface.T),
        ),
    )
    way = "run level" if abs(down) < ROUNDING else "dip" if down > 0 else "rise"
    notes.changed.append(
        f"The {name} has a direction of {angle:g}°, which is taken as positive downwards. So it is taken to "
        f"{way} into the slope and end at ({ends[1, 0]:.2f}, {ends[1, 1]:.2f}): check that."
    )
    return ends


def _nail(name: str, nail: Record, ground: StixGround, notes: Notes) -> dict[str, Any]:
    if not (spacing := nail.number("HorizontalSpacing", 0)):
        notes.left_out.append(f"The {name}, which has no spacing.")
        return {}
    ends = _nail_ends(name, nail, ground, notes)
    if (path := _path(name, ends, ground, notes)) is None:
        return {}
    if (
        nail.number("PlasticMoment", 0)
        or nail.values.get("BendingStiffness")
        or nail.flag("UseLateralStress")
    ):
        notes.left_out.append(f"The bending and lateral resistance of {name}, which takes tension only.")
    if critical := nail.number("CriticalAngle"):
        notes.left_out.append(f"The critical angle of {name}, {critical:g}°.")
    keys = {"type": "nail", "path": path, "spacing": spacing} | _bond(name, nail, notes)
    if nail.flag("UseFacing"):
        if not shapely.dwithin(ground.whole.boundary, shapely.Point(path[0]), _FLUSH):
            notes.left_out.append(f"The facing of {name}, whose head isn't at the surface.")
            return keys
        notes.changed.append(f"The facing of {name} is a plate {_PLATE:g} m wide, as strong as the nail.")
        keys["plate_width"] = _PLATE
    return keys


def _bond(name: str, nail: Record, notes: Notes) -> dict[str, Any]:
    """Return the key `bond`, from the mean of the shear stress along a nail, if that is given."""
    rows = nail.each("ShearStresses") if nail.flag("UseShearStress") else []
    if not rows:
        notes.left_out.append(
            f"The bond of {name}, which D-Stability takes from the soils. Only the ground's strength "
            "limits its pull-out, which may be unsafe: give it a 'bond'."
        )
        return {}
    table = np.array(sorted((row.number("Distance"), row.number("Stress", 0)) for row in rows))
    stress = np.interp(np.linspace(0, nail.number("Length", 0), 101), *table.T)
    mean = (stress[1:] + stress[:-1]).mean() / 2
    diameter = nail.number("GroutDiameter", 0) or nail.number("Diameter", 0)
    notes.changed.append(
        f"The bond of {name} is its mean shear stress, {mean:.4g} kPa, round a diameter of {diameter:g} m."
    )
    return {"bond": round(math.pi * diameter * mean, 3)}
