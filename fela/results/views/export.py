"""A result's fields as VTU files or PyVista meshes, and its walls' diagrams as JSON, for other programs."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from fela.base.arrays import Array
from fela.base.errors import InputError, suggestion
from fela.domain.body.cross_section import in_space
from fela.proof.quantities.findings import Findings
from fela.proof.quantities.overall import deep_findings, held_findings, walls_shown
from fela.proof.quantities.walls import wall_record, walls_of
from fela.results.store.folder import WALLS
from fela.results.views.field_view import FieldView, with_z
from fela.results.views.fields import OVERALL_NAMES, deep_field, fields_of
from fela.results.views.strength import has_strength, strength_field

# Values are stored in single precision, which holds none much larger than this.
_LARGEST_SINGLE = 1e38


def _exported(findings: Findings) -> dict[str, FieldView]:
    """Each field, under the name of its file."""
    fields = fields_of(findings)
    if held := held_findings(findings):
        fields |= {OVERALL_NAMES[name]: field for name, field in fields_of(held).items()}
    if deep := deep_findings(findings):
        fields["deep"] = deep_field(deep)
    return fields


def _is_across(findings: Findings, name: str) -> bool:
    """Whether a field lies across a wheel's track."""
    return name == "residual" and bool((wheel := findings.problem.rolling) and wheel.is_round)


def _placed(field: FieldView, origin: Array, across: bool) -> Array:
    return in_space(field.points) + np.append(origin, 0) if across else with_z(field.points + origin)


def _cell_arrays(field: FieldView) -> dict[str, Array]:
    count = field.divisions**field.mesh.simplex.dimension
    elements = np.repeat(np.arange(len(field.mesh), dtype=np.int32), count)
    return {"material": field.material[elements].astype(np.int32), "element": elements}


def pyvista_mesh(findings: Findings, name: str) -> Any:
    """One field with the points, cells and arrays of its VTU file, in double precision."""
    fields = _exported(findings)
    known = [*fields, *["strength"] * has_strength(findings)]
    if (name := str(name).lower()) not in known:
        owners = [key for key, field in fields.items() if name in field.values]
        hint = f"it is an array of '{owners[0]}'" if owners else suggestion(name, known)
        raise InputError(f"this result has no field '{name}'; {hint}")
    import pyvista

    field = fields.get(name) or strength_field(findings)
    kind = pyvista.CellType.TETRA if findings.solid else pyvista.CellType.TRIANGLE
    points = _placed(field, findings.ground.origin, _is_across(findings, name))
    grid = pyvista.UnstructuredGrid({kind: field.cells}, points)
    grid.point_data.update({key: it if it.ndim == 1 else with_z(it) for key, it in field.values.items()})
    grid.cell_data.update(_cell_arrays(field))
    return grid


def write_fields(findings: Findings, folder: Path) -> None:
    """Write NAME.vtu for each field of a result, and walls.json if it has walls."""
    for name, field in _exported(findings).items():
        write_vtu(field, findings.ground.origin, folder / f"{name}.vtu", _is_across(findings, name))
    walled = walls_shown(findings)
    if walled.claims and (walls := walls_of(walled)):
        mark = {} if walled is findings else {"held": True}
        text = json.dumps([wall_record(wall, whole=True) | mark for wall in walls], ensure_ascii=False)
        (folder / WALLS).write_text(text + "\n", encoding="utf-8")


def write_vtu(field: FieldView, origin: Array, path: Path, across: bool = False) -> None:
    """A field that lies `across` a wheel's track is put in that plane."""
    import meshio

    def stored(values: Array) -> Array:
        single = values.clip(-_LARGEST_SINGLE, _LARGEST_SINGLE).astype(np.float32)
        return single if single.ndim == 1 else with_z(single)

    dimension = field.mesh.simplex.dimension
    grid = meshio.Mesh(
        _placed(field, origin, across),
        [("triangle" if dimension == 2 else "tetra", field.cells.astype(np.int32))],
        {name: stored(values) for name, values in field.values.items()},
        {name: [values] for name, values in _cell_arrays(field).items()},
    )
    meshio.vtu.write(str(path), grid)
