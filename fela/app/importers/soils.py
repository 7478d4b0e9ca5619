"""This module converts a soil's strength on one side of the phreatic line."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from scipy.optimize import linprog

from fela.app.importers.records import Record
from fela.app.importers.words import Notes
from fela.base.arrays import Array

MaterialKeys = dict[str, Any]


@dataclass(frozen=True)
class Undrained:
    """This strength follows from the vertical effective stress, by a `ratio` or else by a `table`."""

    exponent: float = 0.0
    ratio: float = 0.0
    table: tuple[tuple[float, float], ...] = ()

    def strength(self, stress: Array, yield_stress: Array) -> Array:
        if self.table:
            return np.interp(stress, *np.transpose(self.table))
        return self.ratio * stress ** (1 - self.exponent) * np.maximum(yield_stress, stress) ** self.exponent


def strength_of(soil: Record, side: str, notes: Notes) -> MaterialKeys | Undrained:
    """Return a material's keys, or a strength that has still to be fitted. `side` is "Above" or "Below"."""
    key, name = f"ShearStrengthModelType{side}PhreaticLevel", f"soil '{soil.text('Name')}'"
    found: MaterialKeys | Undrained
    match kind := soil.text(key):
        case "MohrCoulombClassic" | "MohrCoulombAdvanced":
            found = _mohr_coulomb(soil.part(f"{kind}ShearStrengthModel"), kind, name, notes)
        case "Su":
            block = soil.part("SuShearStrengthModel")
            ratio = block.number("ShearStrengthRatio", 0)
            found = Undrained(block.number("StrengthIncreaseExponent", 0, 1), ratio) if ratio else {}
        case "SuTable":
            table = _table(soil.part(kind), kind, "Su")
            found = Undrained(table=tuple(map(tuple, table))) if table[:, 1].any() else {}
            notes.changed.append(
                f"The su table of {name} is read as su = table(σ′v), level past its ends. That is the "
                "weaker reading, in which a state's OCR and the table's exponent add nothing. fela has no "
                "such model, so SHANSEP is fitted to it."
            )
        case "SigmaTauTable":
            found = _envelope(_table(soil.part(kind), kind, "ShearStrength"), name, notes)
        case _:
            raise soil.fault(key, f"{name} has the strength model '{kind}', which fela doesn't know")
    if not found:
        notes.changed.append(
            f"The {name} has no strength {side.lower()} the phreatic line. It is kept so, and flows like a "
            "liquid wherever it can."
        )
    return found or {"cohesion": 0}


def _mohr_coulomb(block: Record, kind: str, name: str, notes: Notes) -> MaterialKeys:
    cohesion, angle = block.number("Cohesion", 0), block.number("FrictionAngle", 0, 89.9)
    dilatancy = block.number("Dilatancy", -89.9, 89.9) if kind == "MohrCoulombAdvanced" else angle
    if dilatancy != angle:
        # Davis's reduction is applied here, since with a `dilation_angle` fela would give no bounds.
        phi, psi = math.radians(angle), math.radians(dilatancy)
        share = math.cos(psi) * math.cos(phi) / (1 - math.sin(psi) * math.sin(phi))
        given = f"c = {cohesion:g}, φ = {angle:g}° and a dilatancy of {dilatancy:g}°"
        cohesion, angle = round(share * cohesion, 3), round(math.degrees(math.atan(share * math.tan(phi))), 3)
        notes.changed.append(
            f"The {name} has {given}. As in D-Stability, that acts as c = {cohesion:g} and φ = {angle:g}°."
        )
    return {"cohesion": cohesion, "friction_angle": angle} if cohesion or angle else {}


def _table(block: Record, kind: str, key: str) -> Array:
    rows = [(row.number("EffectiveStress", 0), row.number(key, 0)) for row in block.each(f"{kind}Points")]
    if len(rows) < 2 or (np.diff(rows, axis=0)[:, 0] <= 0).any():
        raise block.fault(f"{kind}Points", "needs two or more points, at rising stresses")
    return np.array(rows)


def _envelope(table: Array, name: str, notes: Notes) -> MaterialKeys:
    """Return a σ–τ table as an envelope.

    If the table isn't concave, this is the concave, rising line with the most area that is nowhere stronger.
    """
    stress, wanted = (np.vstack([(0, 0), table]) if table[0, 0] else table).T
    slopes = np.diff(np.eye(len(stress)), axis=0) / np.diff(stress)[:, None]
    # The last bend is onto the level line past the table's end.
    bends, strength = np.diff(slopes, axis=0, append=0), wanted
    if (bends @ wanted).max() > 0:
        limits = np.column_stack([0 * wanted, wanted])
        best = linprog(-np.gradient(stress), bends, np.zeros(len(bends)), bounds=limits).x
        strength = np.zeros(len(stress)) if best is None else best.clip(0, wanted)
    misfit = (wanted - strength).max()
    if wanted.any():
        notes.changed.append(
            f"The σ–τ table of {name} is an envelope that is level past its last point."
            + f" It had to be made concave, which lowers it by up to {misfit:.3g} kPa." * bool(misfit > 1e-9)
        )
    # The hull drops the points that rounding leaves just under a straight run.
    outline = [*zip(stress, strength, strict=True), (stress[-1], strength.max()), (0, -1), (stress[-1], -1)]
    hull = np.unique(shapely.get_coordinates(shapely.MultiPoint(outline).convex_hull), axis=0)
    return {"model": "envelope", "points": hull[hull[:, 1] >= 0].tolist()} if strength.any() else {}
