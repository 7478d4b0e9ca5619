"""The field files and pictures of a result folder."""

import json
from pathlib import Path

import numpy as np

from fela.analysis.findings import Findings
from fela.arrays import Array
from fela.output.views.field import Field
from fela.output.views.fields import fields_of
from fela.output.views.walls import in_full, walls_of

PICTURES = ("model", "mechanism", "stress", "residual", "vertices", "walls", "convergence")
NAMES = ("mechanism.vtu", "stress.vtu", "residual.vtu", "walls.json", *(f"{name}.png" for name in PICTURES))
REPORT, REPORT_MARK = "report.html", '<meta name="generator" content="fela">'


def write_fields(findings: Findings, folder: Path) -> None:
    """Write the fields as VTU, and the walls' diagrams as JSON. This needs no OpenGL."""
    for name, field in fields_of(findings).items():
        _write_grid(field, findings._proof.layout.origin, folder / f"{name}.vtu")
    if findings._proof.claims and (walls := walls_of(findings)):
        text = json.dumps([in_full(wall) for wall in walls], ensure_ascii=False)
        (folder / "walls.json").write_text(text + "\n", encoding="utf-8")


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


def pictures_of(findings: Findings) -> tuple[dict[str, bytes], list[str]]:
    """The pictures as PNG, and a warning for those that couldn't be drawn."""
    try:
        from fela.output.pictures.album import Album

        return Album(findings).draw_all()
    except Exception as error:  # A picture must never cost a result.
        return {}, [f"The pictures couldn't be drawn ({type(error).__name__}: {error})."]


def draw_pictures(findings: Findings, folder: Path) -> list[str]:
    """Draw the pictures, and give a warning for those that couldn't be drawn."""
    pictures, warnings = pictures_of(findings)
    for name, content in pictures.items():
        (folder / f"{name}.png").write_bytes(content)
    return warnings
