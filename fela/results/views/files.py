"""The fields of a result folder as files, for other programs to read."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np

from fela.base.arrays import Array
from fela.proof.quantities.findings import Findings
from fela.proof.quantities.overall import deep_findings, held_findings, walls_shown
from fela.proof.quantities.walls import wall_record, walls_of
from fela.results.store.folder import WALLS
from fela.results.views.field import Field
from fela.results.views.fields import fields_of, overall_fields
from fela.results.views.summary import rounded


def deep_field(deep: Findings) -> Field:
    bound = "" if deep.upper is None else f": upper bound {rounded(deep.upper, 1)}"
    return replace(
        fields_of(deep)["mechanism"], caption=f"Lowest deep slip found, in the model as given{bound}"
    )


def write_fields(findings: Findings, folder: Path) -> list[str]:
    """Write the fields as VTU, and the walls' diagrams as JSON. It has no warnings."""
    held, deep, shown = held_findings(findings), deep_findings(findings), walls_shown(findings)
    fields = fields_of(findings) | (overall_fields(held) if held else {})
    for name, field in (fields | ({"deep": deep_field(deep)} if deep else {})).items():
        _write_grid(field, findings.layout.origin, folder / f"{name}.vtu")
    if shown.claims and (walls := walls_of(shown)):
        mark = {} if shown is findings else {"held": True}
        text = json.dumps([wall_record(wall) | mark for wall in walls], ensure_ascii=False)
        (folder / WALLS).write_text(text + "\n", encoding="utf-8")
    return []


def _write_grid(field: Field, origin: Array, path: Path) -> None:
    import meshio

    def spatial(array: Array) -> Array:
        return array if array.ndim == 1 else np.pad(array, ((0, 0), (0, 1)))

    elements = np.repeat(np.arange(len(field.mesh), dtype=np.int32), field.divisions**2)
    grid = meshio.Mesh(
        spatial(field.points + origin),
        [("triangle", field.triangles.astype(np.int32))],
        {name: spatial(array.clip(-1e38, 1e38)).astype(np.float32) for name, array in field.values.items()},
        {"material": [field.material[elements].astype(np.int32)], "element": [elements]},
    )
    meshio.vtu.write(str(path), grid)
