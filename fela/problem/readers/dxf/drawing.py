"""This module turns a drawing's curves into triangles and lines, grouped by layer."""

from pathlib import Path
from typing import Any

import numpy as np
import shapely

from fela.base.arrays import Array
from fela.base.errors import InputError
from fela.problem.readers.cells import Cells, Shape
from fela.problem.readers.dxf.areas import areas
from fela.problem.readers.dxf.chains import loops_of
from fela.problem.readers.dxf.curves import Curve, tidied
from fela.problem.readers.dxf.visible import visible_curves
from fela.problem.readers.triangulation import FLAT, plane_coordinates


def read_dxf(path: Path) -> Cells:
    cells = Cells(drawn=True)
    curves = _in_plane(visible_curves(path, cells.warnings), cells.warnings)
    closed, chains = loops_of(curves, cells.warnings)
    loops = closed + chains
    if not loops:
        fault = "the drawing has no closed polyline, circle or chain of lines; close each area's outline"
        raise InputError(
            ". ".join([fault, " ".join(dict.fromkeys(cells.warnings))]) if cells.warnings else fault
        )
    blocks = [(Shape(3, 3), layer, _triangles(area)) for layer, area in areas(loops, cells.warnings).items()]
    lines = [curve for curve in curves if not curve.closed]
    with_lines = {curve.layer for curve in lines}
    for curve in lines + [curve for curve in closed if curve.layer not in with_lines]:
        blocks.append((Shape(2, 2), curve.layer, np.stack([curve.points[:-1], curve.points[1:]], axis=1)))
    corners = np.vstack([points.reshape(-1, 2) for _, _, points in blocks])
    cells.points, nodes = np.unique(corners, axis=0, return_inverse=True)
    ends = np.cumsum([points.size // 2 for _, _, points in blocks])
    for (shape, layer, _), block in zip(blocks, np.split(nodes.ravel(), ends[:-1]), strict=True):
        cells.assign(shape.dimension, layer, cells.add(shape, block.reshape(-1, shape.nodes)))
    return cells


def _in_plane(curves: list[Curve], warnings: list[str]) -> list[Curve]:
    """Return the curves in two coordinates."""
    if not curves:
        return []
    points = np.vstack([curve.points for curve in curves])
    spans = np.ptp(points, axis=0)
    if spans[:2].min() > FLAT * spans.max():
        if spans[2] > FLAT * spans.max():
            warnings.append("The drawing's z varies, and is ignored.")
        points = points[:, :2]
    points, notes = plane_coordinates(points)
    warnings += notes
    lines = map(tidied, np.split(points, np.cumsum([len(curve.points) for curve in curves])[:-1]))
    return [Curve(curve.layer, line) for curve, line in zip(curves, lines, strict=True) if len(line) > 1]


def _triangles(area: Any) -> Array:
    triangles = shapely.constrained_delaunay_triangles(area)
    return shapely.get_coordinates(triangles).reshape(-1, 4, 2)[:, :3]
