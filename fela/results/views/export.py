"""A result's fields as VTU files, and its walls' diagrams as JSON, for other programs to read."""

import json
from pathlib import Path

import numpy as np

from fela.base.arrays import Array
from fela.domain.body.cross_section import in_space
from fela.proof.quantities.findings import Findings
from fela.proof.quantities.overall import deep_findings, held_findings, walls_shown
from fela.proof.quantities.walls import wall_record, walls_of
from fela.results.store.folder import WALLS
from fela.results.views.field_view import FieldView, with_z
from fela.results.views.fields import OVERALL_NAMES, deep_field, fields_of

# Values are stored in single precision, which holds none much larger than this.
_LARGEST_SINGLE = 1e38


def write_fields(findings: Findings, folder: Path) -> None:
    """Write NAME.vtu for each field of a result, and walls.json if it has walls."""
    fields, wheel = fields_of(findings), findings.problem.rolling
    if held := held_findings(findings):
        fields |= {OVERALL_NAMES[name]: field for name, field in fields_of(held).items()}
    if deep := deep_findings(findings):
        fields["deep"] = deep_field(deep)
    for name, field in fields.items():
        across = name == "residual" and bool(wheel and wheel.is_round)
        write_vtu(field, findings.ground.origin, folder / f"{name}.vtu", across)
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
    elements = np.repeat(np.arange(len(field.mesh), dtype=np.int32), field.divisions**dimension)
    grid = meshio.Mesh(
        in_space(field.points) + np.append(origin, 0) if across else with_z(field.points + origin),
        [("triangle" if dimension == 2 else "tetra", field.cells.astype(np.int32))],
        {name: stored(values) for name, values in field.values.items()},
        {"material": [field.material[elements].astype(np.int32)], "element": [elements]},
    )
    meshio.vtu.write(str(path), grid)
