"""The slip as one line: the middle of the shear band that parts the moving ground from the rest."""

import io
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from fela.base.arrays import Array, norm
from fela.base.errors import InputError
from fela.domain.body.body import FIXED, Body
from fela.domain.body.evidence import Mechanism
from fela.proof.quantities.extent import least_speed, moving
from fela.proof.quantities.findings import Findings
from fela.proof.quantities.overall import deep_findings, held_findings
from fela.proof.quantities.shown import shown_mechanism
from fela.results.store.ownership import write
from fela.results.views.field_view import evaluate

# The box round the moving ground is sampled in this many cells squared. The line is good to about a cell.
_CELLS = 300
# A shear band is taken to be at most this many cells wide, on each side of its middle.
_BAND = 12
# The line is cut off this many cells from the surface, which is clear of the steps that the cells leave.
_CLEAR = 2.5


def slip_line(findings: Findings, field: str | None = None) -> Array:
    """The points [point, (x, y)] of a mechanism's longest slip, from its left end, in the user's coordinates.

    `field` is "deep", "overall" or "mechanism". By default it is the first of those that the result has.
    """
    parts = {"deep": deep_findings(findings), "overall": held_findings(findings), "mechanism": findings}
    shown = {name: found for name, part in parts.items() if part and (found := shown_mechanism(part))}
    if not shown:
        raise InputError("this result has no mechanism, and so no slip")
    if (name := (field or next(iter(shown))).lower()) not in shown:
        raise InputError(
            f"this result has no mechanism '{field}' to take a slip from; it has: {', '.join(shown)}"
        )
    (_, body, mechanism), ground = shown[name], findings.layout.whole
    area, cell = _moving_ground(body, mechanism)
    # A joint needs ground on both sides, so a slip along a fixed support is kept just inside.
    rims = shapely.get_exterior_ring(shapely.get_parts(area & ground.buffer(-cell)))
    edges = _open_edges(body)
    pieces = shapely.line_merge(shapely.multilinestrings(rims) - edges.buffer(_CLEAR * cell))
    if pieces.length < 2 * _BAND * cell:
        raise InputError("no shear band parts moving ground from still ground in this mechanism")
    points = shapely.get_coordinates(_longest(pieces).simplify(0.9 * cell))
    for end in (0, -1):
        points[end] = _landed(points[end], edges, shapely.get_coordinates(ground), cell)
    return points[:: 1 if tuple(points[0]) < tuple(points[-1]) else -1] + findings.layout.origin


def write_slip(points: Array, path: Path) -> None:
    """Save a slip as a CSV file of points, or as a DXF file with one polyline on the layer "slip"."""
    if path.suffix.lower() == ".csv":
        write(path, "slip_x,slip_y\n" + "".join(f"{x:.15g},{y:.15g}\n" for x, y in points))
        return
    import ezdxf

    # No unit is stated, since a drawing that took this one in would scale it.
    drawing, text = ezdxf.new(units=0), io.StringIO()
    drawing.layers.add("slip")
    drawing.modelspace().add_lwpolyline(points.tolist(), dxfattribs={"layer": "slip"})
    drawing.write(text)
    write(path, text.getvalue())


def _moving_ground(body: Body, mechanism: Mechanism) -> tuple[Any, float]:
    """The area that has half the speed of the ground nearby, and the size of the cells that it is made of."""
    from scipy.ndimage import maximum_filter

    points, moves = moving(mechanism)
    if not moves.any():
        raise InputError("only a structure moves in this mechanism, so there is no slip")
    corners = points[moves.any(axis=1)].reshape(-1, 2)
    low, high = corners.min(axis=0), corners.max(axis=0)
    cell = float(np.sqrt((high - low).prod())) / _CELLS
    x, y = (np.arange(start, end + cell, cell) for start, end in zip(low, high, strict=True))
    elements, barycentric = body.mesh.locate(np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2))
    inside, speeds = elements >= 0, np.zeros(len(elements))
    speeds[inside] = norm(evaluate(mechanism.velocity, elements[inside], barycentric[inside], body.measure))
    speed, least = speeds.reshape(len(y), len(x)), least_speed(mechanism)
    # The cap is half the bulk's speed, so that a singular point doesn't make its neighbours look still.
    fast = speed > (maximum_filter(speed, 2 * _BAND + 1) / 2).clip(least, 5 * least)
    rows, columns = np.nonzero(np.diff(fast, axis=1, prepend=False, append=False))
    runs = shapely.union_all(shapely.box(columns[::2], rows[::2], columns[1::2], rows[::2] + 1))
    # Closing it fills the notches where a fast block meets a slow one.
    closed = runs.buffer(_BAND).buffer(-_BAND)
    return shapely.transform(closed, lambda places: low + cell * (places - 0.5)), cell


def _open_edges(body: Body) -> Any:
    """Where moving ground may end with no slip in it: at the surface, a roller or a wall."""
    mesh = body.mesh
    outer = np.flatnonzero((mesh.twins < 0) & (body.support != FIXED))
    sides = np.concatenate([outer, *(wall.sides for wall in body.walls)])
    return shapely.line_merge(shapely.multilinestrings(mesh.ends[sides]))


def _longest(lines: Any) -> Any:
    return max(shapely.get_parts(lines), key=lambda line: line.length)


def _landed(end: Array, edges: Any, corners: Array, cell: float) -> Array:
    """An end of the line, put on the edge that cut it off: at a corner, if a sliver would be left by one."""
    point = shapely.Point(end)
    if not edges.distance(point) <= 2 * _CLEAR * cell:
        return end
    nearest: Array = shapely.get_coordinates(shapely.shortest_line(edges, point))[0]
    apart = norm(corners - nearest)
    return corners[apart.argmin()] if apart.min() <= 2 * _CLEAR * cell else nearest
