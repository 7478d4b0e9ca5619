"""This module reads Salome's MED, where each cell and node has one family, and a family lists its groups.

meshio fails on a family with no group, and on a group with an accent in its name.
"""

from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np

from fela.base.arrays import Array
from fela.base.errors import InputError
from fela.problem.readers.cells import (
    OTHER_SOLID,
    SOLIDS,
    Cells,
    Shape,
    other_unit,
    refuse_above_limit,
    split_by,
)
from fela.problem.readers.hdf5 import refuse_links
from fela.problem.text.decoding import decode_names

_SHAPES = {
    **{"PO1": Shape(1, 1), "SE2": Shape(2, 2), "SE3": Shape(2, 3, 2), "SE4": Shape(2, 4, 3)},
    **{"TR3": Shape(3, 3), "TR6": Shape(3, 6, 2), "TR7": Shape(3, 7, 2)},
    **{"QU4": Shape(4, 4), "QU8": Shape(4, 8, 2), "QU9": Shape(4, 9, 2)},
    **{kind: SOLIDS[int(kind[2])] for kind in ("TE4", "PY5", "PE6", "HE8")},
    **{kind: SOLIDS[int(kind[1:])] for kind in ("T10", "P13", "P15", "P18", "H20", "H27")},
}
# MED pads each group's name to this length.
_NAME_BYTES = 80
_METRES_OR_NONE = {"m", "M", "INCONNU", "INCONNUE", "unknown", "UNKNOWN"}


def read_med(path: Path) -> Cells:
    import h5py

    refuse_links(path)
    with h5py.File(path, "r") as file:
        if len(file["ENS_MAA"]) != 1:
            raise InputError(f"expected one mesh, not {len(file['ENS_MAA'])}")
        ((name, mesh),) = file["ENS_MAA"].items()
        axes = int(mesh.attrs["ESP"])
        warnings = _coordinate_warnings(mesh)
        if "NOE" not in mesh:
            steps = sorted(key for key, step in mesh.items() if "NOE" in step or "MAI" in step)
            if len(steps) > 1:
                warnings.append(f"The mesh has {len(steps)} time steps, of which only the first is read.")
            mesh = mesh[steps[0]]
        if mesh.keys() & {"FAC", "ARE"}:
            warnings.append("Faces and edges that are stored apart from the cells aren't read.")
        families = _families(mesh["FAS"] if "FAS" in mesh else file.get(f"FAS/{name}", {}))
        cells = Cells(points=_values(mesh["NOE/COO"]).reshape(axes, -1).T, warnings=warnings)
        cells.labels = 1 + np.arange(len(cells.points))
        cells.node_sets = _groups(mesh["NOE"], cells.labels, families)
        for kind, block in mesh["MAI"].items():
            if kind in ("O12", "POE"):
                raise InputError(OTHER_SOLID.format(kind))
            if kind not in _SHAPES:
                raise InputError(f"cells of type {kind} can't be read; use triangles")
            shape = _SHAPES[kind]
            places = cells.add(shape, _values(block["NOD"]).reshape(shape.nodes, -1).T)
            for group, members in _groups(block, places, families).items():
                cells.assign(shape.dimension, group, members)
    return cells


def _coordinate_warnings(mesh: Any) -> list[str]:
    """Refuse a mesh whose numbers aren't the x and y of its nodes, and name a unit other than the metre."""
    if mesh.attrs.get("TYP", 0):
        raise InputError("this is a structured grid; save it as an unstructured mesh")
    if mesh.attrs.get("REP", 0) in (1, 2):
        raise InputError("its coordinates are cylindrical or spherical; save it with Cartesian ones")
    given = mesh.attrs.get("UNI", b"")
    text = given if isinstance(given, str) else decode_names(given) if isinstance(given, bytes) else ""
    units = sorted(set(text.replace("\0", " ").split()) - _METRES_OR_NONE)
    return [other_unit("mesh", " and ".join(units))] if units else []


def _values(dataset: Any) -> Array:
    refuse_above_limit(dataset.size, "numbers in one array", each=12)
    return dataset[()]


def _families(table: Any) -> dict[int, list[str]]:
    """Return the names of each family's groups, by the family's number."""
    families = {}
    for kind in ("NOEUD", "ELEME"):
        for family in table.get(kind, {}).values():
            text = _values(family["GRO/NOM"]).tobytes() if "GRO" in family else b""
            names = (text[start : start + _NAME_BYTES] for start in range(0, len(text), _NAME_BYTES))
            families[int(family.attrs["NUM"])] = [
                decode_names(name.split(b"\0")[0]).strip() for name in names
            ]
    return families


def _groups(block: Any, members: Array, families: dict[int, list[str]]) -> dict[str, Array]:
    """Sort a block's members into groups by their families. An unlisted family goes by its number."""
    groups = defaultdict(list)
    if "FAM" in block:
        for family, part in split_by(_values(block["FAM"]).reshape(len(members)), members).items():
            for name in families.get(family, [str(family)] if family else []):
                groups[name].append(part)
    return {name: np.concatenate(parts) for name, parts in groups.items()}
