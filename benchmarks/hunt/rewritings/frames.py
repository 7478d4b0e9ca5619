"""The same problem in a mirror, somewhere else, and in other units."""

from collections.abc import Iterator
from copy import deepcopy
from typing import Any

import numpy as np

from benchmarks.hunt.rewritings.rewriting import Rewritings
from benchmarks.hunt.rewritings.strengths import multiply
from benchmarks.hunt.shapes import Tables, is_ring

rewriting = Rewritings()
_POINTS = "polygon holes path surface top focus at table drawdown_from line along grid"
_LEVELS = "bottom top cohesion_datum water_level"
# The keys whose unit is a stress or not, and a power of length. A member's are for each metre of spacing.
_UNITS = {
    (0, 1): "size height width half_width spacing diameter plate_width free_length min_depth",
    (1, -1): "unit_weight saturated_weight cohesion_gradient",
    (1, 0): "cohesion tension_cutoff yield_stress minimum pop ucs points active passive shear young "
    "c d weight pressure_x pressure_y bond lateral_capacity",
    (1, 1): "force capacity head_capacity axial_capacity",
    (1, 2): "moment plastic_moment",
}
_FOR_ONE_MEMBER = "bond lateral_capacity capacity head_capacity plastic_moment"


def _entries(entry: Any) -> Iterator[Tables]:
    """Every table, at any depth."""
    if isinstance(entry, dict):
        yield entry
    if isinstance(entry, dict | list):
        for each in entry.values() if isinstance(entry, dict) else entry:
            yield from _entries(each)


def _place(tables: Tables, scale: tuple[float, float], shift: tuple[float, float]) -> None:
    for entry in _entries(tables):
        for key, value in entry.items():
            if key in _POINTS.split() and isinstance(value, list) and value:
                points = np.array(value, dtype=float)
                points[..., :2] = points[..., :2] * scale + shift
                entry[key] = points.tolist()
            elif key in _LEVELS.split() or (key == "value" and entry["type"] == "head"):
                entry[key] = value * scale[1] + shift[1]
            elif key == "between":
                entry[key] = [x * scale[0] + shift[0] for x in value]


def mirrored(tables: Tables) -> Tables:
    tables = deepcopy(tables)
    _place(tables, (-1, 1), (0, 0))
    for load in tables["loads"]:
        multiply(load, "value force" if load["type"] == "traction" else "force", np.array([-1, 1]))
        multiply(load, "moment friction", -1)
    for tie in tables.get("ties", ()):
        tie["angle"] = 180 - tie["angle"]
    multiply(tables.get("seismic", {}), "kh", -1)
    return tables


@rewriting(0.3, staged=True)
def in_a_mirror(tables, random):
    return None if is_ring(tables) else mirrored(tables)


@rewriting(0.2, staged=True)
def in_other_units(tables, random):
    length, stress = 10 ** random.uniform(-1, 3), 10 ** random.uniform(-3, 3)
    _place(tables, (length, length), (0, 0))
    for member in tables.get("reinforcements", ()):
        member.setdefault("spacing", 1.0)
        multiply(member, _FOR_ONE_MEMBER, length)
    for entry in _entries({key: each for key, each in tables.items() if key != "partial_factors"}):
        for (stresses, lengths), keys in _UNITS.items():
            multiply(entry, keys, stress**stresses * length**lengths)
        # A power law's a is a stress to the power 1 − b.
        multiply(entry, "a", stress ** (1 - entry.get("b", 1)))
        multiply(entry, "grid", np.array([1, 1, stress]))
    for load in tables["loads"]:
        multiply(load, "value", 1 if load["type"] == "temperature" else stress)
        multiply(load, "force", length if load["type"] == "footing" and is_ring(tables) else 1)
    return tables


@rewriting(0.2, staged=True)
def moved(tables, random):
    x, y = random.uniform(-1, 1, 2) * [1e5, 1e3]
    _place(tables, (1, 1), (0 if is_ring(tables) else float(x), float(y)))
    return tables
