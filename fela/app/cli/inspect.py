"""`fela inspect`: what a mesh, script or drawing holds."""

import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from fela.base.errors import InputError

if TYPE_CHECKING:
    from fela.problem.readers.source import Source


def inspect(
    file: Annotated[Path, typer.Argument(help="A mesh, a Gmsh .geo script or a DXF drawing.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
    save: Annotated[
        Path | None, typer.Option(metavar="PNG", help="Where to draw the groups, instead of NAME-groups.png.")
    ] = None,
    no_plots: Annotated[bool, typer.Option("--no-plots", help="Draw nothing.")] = False,
    allow_shell: Annotated[
        bool, typer.Option("--allow-shell", help="Let a .geo script run commands and write files.")
    ] = False,
) -> None:
    """List and draw the groups in a mesh, with its area, extent and quality."""
    from fela.problem.readers import read_source

    if save and no_plots:
        raise InputError("give either --save or --no-plots")
    if save and save.suffix.lower() != ".png":
        raise InputError(f"--save: {save} must end in .png")
    if save and not save.parent.is_dir():
        raise InputError(f"{save} can't be written: there is no such folder")
    source = read_source(file, allow_shell=allow_shell)
    picture = None if no_plots else save or Path(f"{file.stem}-groups.png")
    summary = {"file": str(file), **_summary(source), "picture": picture and str(picture)}
    if picture:
        from fela.results.figures.pictures.mesh_groups import draw_groups

        try:
            draw_groups(source, file.name, picture)
        except InputError as error:
            if save:
                raise
            summary |= {"picture": None, "warnings": [*source.warnings, f"There is no picture: {error}."]}
    text = json.dumps(summary, indent=2) if as_json else "\n".join(_lines(summary))
    # A pipe on Windows may have a code page that lacks a group's letters.
    encoding = sys.stdout.encoding or "utf-8"
    typer.echo(text.encode(encoding, "backslashreplace").decode(encoding))


def _summary(source: "Source") -> dict[str, Any]:
    import numpy as np

    from fela.base.arrays import cross, norm

    corners = source.nodes[source.triangles]
    sides = np.roll(corners, -1, axis=1) - corners
    areas = cross(sides[:, 0], sides[:, 1]) / 2
    numbers = {(dimension, name): number for (dimension, number), name in source.numbers.items()}

    def group(dimension: int, name: str, sizes: Any) -> dict[str, Any]:
        return {
            "name": name,
            "number": numbers.get((dimension, name)),
            "elements": None if source.drawn else len(sizes),
            "area" if dimension == 2 else "length": float(sizes.sum()),
        }

    area, quality = float(areas.sum()), None
    if source.drawn:
        import shapely

        # A drawing's layers may overlap.
        area = shapely.union_all(shapely.polygons(corners)).area
    else:
        angles = np.degrees(np.arctan2(2 * areas[:, None], -(sides * np.roll(sides, 1, axis=1)).sum(axis=2)))
        quality = {
            "smallest_angle": float(angles.min()),
            "largest_angle": float(angles.max()),
            "shortest_edge": float(norm(sides).min()),
            "longest_edge": float(norm(sides).max()),
        }
    return {
        "nodes": None if source.drawn else len(source.nodes),
        "elements": None if source.drawn else len(areas),
        "area": area,
        "extent": {
            axis: [min(values), max(values)]
            for axis, values in zip("xy", source.nodes.T.tolist(), strict=True)
        },
        "quality": quality,
        "areas": [group(2, name, areas[members]) for name, members in source.areas.items()],
        "lines": [
            group(1, name, norm(source.nodes[pairs[:, 1]] - source.nodes[pairs[:, 0]]))
            for name, pairs in source.lines.items()
        ],
        "warnings": list(source.warnings),
    }


def _lines(summary: dict[str, Any]) -> list[str]:
    quality = summary["quality"]
    content = f"{summary['elements']:,} triangles on {summary['nodes']:,} nodes" if quality else "a drawing"
    lines = [
        f"{summary['file']}: {content}",
        f"Area     {summary['area']:.6g}",
        "Extent   "
        + ", ".join(f"{axis} {low:.8g} to {high:.8g}" for axis, (low, high) in summary["extent"].items()),
    ]
    if quality:
        lines.append(
            "Quality  angles {smallest_angle:.1f} to {largest_angle:.1f} degrees, "
            "edges {shortest_edge:.4g} to {longest_edge:.4g}".format(**quality)
        )
    for kind, size in (("area", "area"), ("line", "length")):
        groups = summary[f"{kind}s"]
        lines += [
            "",
            f"{'number':>8}{'elements':>10}{size:>13}  {kind} group" if groups else f"No {kind} groups.",
        ]
        lines += [
            f"{group['number'] or '-':>8}{group['elements'] or '-':>10}{group[size]:>13.6g}  {group['name']}"
            for group in groups
        ]
    notes = [f"Warning: {warning}" for warning in summary["warnings"]]
    notes += [f"Picture: {summary['picture']}"] if summary["picture"] else []
    return [*lines, "", *notes] if notes else lines
