"""The same solid in a mirror, turned, somewhere else, and in other units."""

from copy import deepcopy

import numpy as np

from benchmarks.hunt.shapes import Tables
from fela.base.arrays import Array

# The keys whose unit is a stress or not, and a power of length.
_UNITS = {
    (0, 1): "size width across",
    (1, -1): "unit_weight saturated_weight cohesion_gradient",
    (1, 0): "cohesion tension_cutoff yield_stress minimum pop preconsolidation value",
    (1, 3): "moment",
}


def placed(tables: Tables) -> list[Tables]:
    return [*tables["regions"], *tables["loads"]]


def _entries(tables: Tables) -> list[Tables]:
    alone = (tables[key] for key in ("mesh", "solid", "section", "water") if key in tables)
    return [*alone, *tables["section"]["layers"], *tables["materials"].values(), *placed(tables)]


def _change(entry: Tables, keys: str, scale, shift=0.0) -> None:
    for key in set(keys.split()) & entry.keys():
        entry[key] = (np.multiply(entry[key], scale) + shift).tolist()


def turn_actions(tables: Tables, frame: Array) -> None:
    """Turn or mirror the forces and moments, by an orthogonal matrix that keeps y up."""
    for load in tables["loads"]:
        if load["type"] != "pressure":
            key = "value" if load["type"] == "traction" else "force"
            load[key] = (frame @ load[key]).tolist()
        if "moment" in load:
            load["moment"] = (np.linalg.det(frame) * frame @ load["moment"]).tolist()
    if seismic := tables.get("seismic"):
        keys = "kh", "kv", "kz"
        seismic |= zip(keys, (frame @ [seismic.get(key, 0) for key in keys]).tolist(), strict=True)


def moved(tables: Tables, scale: tuple[float, float, float], shift=(0.0, 0.0, 0.0)) -> Tables:
    """Its points are scaled and then shifted. The stretches along z are left to the caller."""
    tables = deepcopy(tables)
    for entry in _entries(tables):
        sloping = isinstance(entry.get("top"), list)
        _change(entry, "polygon holes path surface table at" + " top" * sloping, scale[:2], shift[:2])
        _change(entry, "bottom cohesion_datum" + " top" * (not sloping), scale[1], shift[1])
        _change(entry, "between", scale[0], shift[0])
        _change(entry, "plan", scale[::2], shift[::2])
    return tables


def mirrored_in_x(tables: Tables) -> Tables:
    turn_actions(tables := moved(tables, (-1, 1, 1)), np.diag([-1, 1, 1]))
    return tables


def mirrored_in_z(tables: Tables, about: float) -> Tables:
    turn_actions(tables := moved(tables, (1, 1, -1), (0, 0, 2 * about)), np.diag([1, 1, -1]))
    for entry in (entry for entry in placed(tables) if "across" in entry):
        entry["across"] = [2 * about - z for z in entry["across"][::-1]]
    tables["solid"]["ends"].reverse()
    return tables


def in_units(tables: Tables, length: float, stress: float) -> Tables:
    tables = moved(tables, (length,) * 3)
    for entry in _entries(tables):
        for (stresses, lengths), keys in _UNITS.items():
            _change(entry, keys, stress**stresses * length**lengths)
        _change(entry, "force", stress * length ** (1 if entry.get("type") == "line" else 2))
    return tables


def as_plans(tables: Tables) -> Tables:
    """Its boxes and rectangles are given in plan."""
    for entry in placed(tables := deepcopy(tables)):
        near, far = entry.pop("across")
        if "polygon" in entry:
            x, y = np.transpose(entry.pop("polygon")).tolist()
            entry |= {"bottom": min(y), "top": max(y)}
        else:
            x = entry.pop("between")
        entry["plan"] = [[min(x), near], [max(x), near], [max(x), far], [min(x), far]]
    return tables
