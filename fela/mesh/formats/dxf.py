"""Reading a DXF drawing: closed curves bound areas, other curves are lines, and layers are groups."""

import math
import tempfile
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from fela import limits
from fela.arrays import Array, largest
from fela.errors import InputError
from fela.mesh.formats.cells import Cells, Shape, flattened
from fela.model.decoding import decode_names, without_mark

_CHORDS_PER_TURN = 64
_CURVES = {"LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE"}
_NOTES = {"TEXT", "MTEXT", "ATTDEF", "DIMENSION", "ARC_DIMENSION", "LEADER", "MULTILEADER", "POINT"}


@dataclass(frozen=True)
class _Curve:
    layer: str
    points: Array

    @property
    def closed(self) -> bool:
        return len(self.points) > 3 and bool((self.points[0] == self.points[-1]).all())


def read_dxf(path: Path) -> Cells:
    cells = Cells(drawn=True)
    curves = _in_plane(_curves(_document(path), cells.warnings), cells.warnings)
    blocks = [(Shape(3, 3), layer, _triangles(area)) for layer, area in _areas(curves).items()]
    with_lines = {curve.layer for curve in curves if not curve.closed}
    for curve in curves:
        if not (curve.closed and curve.layer in with_lines):
            blocks.append((Shape(2, 2), curve.layer, np.stack([curve.points[:-1], curve.points[1:]], axis=1)))
    corners = np.vstack([points.reshape(-1, 2) for _, _, points in blocks])
    cells.points, nodes = np.unique(corners, axis=0, return_inverse=True)
    ends = np.cumsum([points.size // 2 for _, _, points in blocks])
    for (shape, layer, _), block in zip(blocks, np.split(nodes.ravel(), ends[:-1]), strict=True):
        cells.assign(shape.dimension, layer, cells.add(shape, block.reshape(-1, shape.nodes)))
    return cells


def _document(path: Path) -> Any:
    """The drawing, without the byte-order mark and trailing blanks that a text editor may have left."""
    import ezdxf

    content = path.read_bytes()
    if not content.startswith(b"AutoCAD Binary DXF"):
        content = b"\n".join(line.rstrip() for line in without_mark(content).splitlines()) + b"\n"
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder) / "drawing.dxf"
        copy.write_bytes(content)
        try:
            return ezdxf.readfile(copy)
        except OSError:
            raise InputError("this isn't a DXF drawing; a DWG must first be saved as DXF") from None


def _entities(entities: Iterable[Any], outer_layer: str = "0") -> Iterator[tuple[str, Any]]:
    """Entities with their layers, blocks being opened. In a block, layer 0 stands for the block's own."""
    for entity in entities:
        layer = entity.dxf.layer if entity.dxf.is_supported("layer") else "0"
        layer = outer_layer if layer == "0" else layer
        if entity.dxftype() == "INSERT":
            for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
                yield from _entities(copy.virtual_entities(), layer)
        else:
            yield layer, entity


def _curves(document: Any, warnings: list[str]) -> list[_Curve]:
    from ezdxf.lldxf.encoding import decode_dxf_unicode

    hidden = {layer.dxf.name.casefold() for layer in document.layers if layer.is_off() or layer.is_frozen()}
    curves, spellings, left_out, count = [], dict[str, str](), set(), 0
    for layer, entity in islice(_entities(document.modelspace()), limits.VERTICES + 1):
        kind, count = entity.dxftype(), count + 1
        # Layers are the same in any letter case.
        name = spellings.setdefault(layer.casefold(), layer)
        name = decode_dxf_unicode(decode_names(name.encode(errors="surrogateescape")))
        if layer.casefold() in hidden:
            left_out.add(f"the hidden layer '{name}'")
        elif kind in _CURVES and not (kind == "POLYLINE" and entity.get_mode().endswith("Mesh")):
            points = _points(entity)
            count += len(points) - 1
            if len(points) > 1:
                curves.append(_Curve(name, points))
        elif kind not in _NOTES:
            left_out.add(f"each {kind}")
        if count > limits.VERTICES:
            raise InputError(f"the drawing has more than the limit of {limits.VERTICES:,} vertices")
    if left_out:
        warnings.append(f"The drawing is read without {', '.join(sorted(left_out))}.")
    return curves


def _chords(angle: float) -> int:
    return max(1, math.ceil(abs(angle) / math.tau * _CHORDS_PER_TURN - 1e-6))


def _points(entity: Any) -> Array:
    """A curve as chords, in world coordinates. A closed one ends where it starts."""
    from ezdxf.math import arc_angle_span_deg
    from ezdxf.path import make_path

    kind = entity.dxftype()
    if kind in ("ARC", "CIRCLE"):
        start = entity.dxf.start_angle if kind == "ARC" else 0
        span = arc_angle_span_deg(start, entity.dxf.end_angle) if kind == "ARC" else 360
        points = entity.vertices(start + np.linspace(0, span, _chords(math.radians(span)) + 1))
    elif kind == "LWPOLYLINE":
        points = _bulged(entity, list(entity.get_points("xyb")), entity.dxf.elevation)
    elif kind == "POLYLINE" and entity.is_2d_polyline:
        # A smoothed polyline also lists its control points, which aren't on it.
        vertices = [vertex for vertex in entity.vertices if not vertex.dxf.flags & 16]
        points = _bulged(entity, [vertex.format("xyb") for vertex in vertices], entity.dxf.elevation.z)
    else:
        path = make_path(entity)
        size = largest(np.ptp([point.xyz for point in path.control_vertices()] or [[0]], axis=0))
        points = path.flattening(5e-4 * size) if size else []
    return np.array([point.xyz for point in points]).reshape(-1, 3)


def _bulged(entity: Any, vertices: list[tuple[float, float, float]], elevation: float) -> list[Any]:
    """A polyline's points. A side's bulge is the tangent of a quarter of the angle that it turns through."""
    from ezdxf.math import Vec3

    vertices = vertices + vertices[:1] * entity.is_closed
    corners = [complex(x, y) for x, y, _ in vertices]
    points = corners[:1]
    for start, end, (_, _, bulge) in zip(corners, corners[1:], vertices, strict=False):
        turn = 4 * math.atan(bulge)
        if (chords := _chords(turn)) > 1:
            turns = np.expm1(1j * turn * np.arange(1, chords + 1) / chords)
            points += list(start + (end - start) * turns[:-1] / turns[-1])
        points.append(end)
    return list(entity.ocs().points_to_wcs(Vec3(point.real, point.imag, elevation) for point in points))


def _in_plane(curves: list[_Curve], warnings: list[str]) -> list[_Curve]:
    """The curves in two coordinates, with no repeated points, and closed if they all but are."""
    if not curves:
        return []
    points = np.vstack([curve.points for curve in curves])
    spans = np.ptp(points, axis=0)
    if spans[:2].min() > 1e-7 * spans.max():
        if spans[2] > 1e-7 * spans.max():
            warnings.append("The drawing's z varies, and is ignored.")
        points = points[:, :2]
    points, notes = flattened(points)
    warnings += notes
    tidied, ends = [], np.cumsum([len(curve.points) for curve in curves])
    for curve, line in zip(curves, np.split(points, ends[:-1]), strict=True):
        close = 1e-9 * largest(np.ptp(line, axis=0))
        line = line[np.r_[True, np.abs(np.diff(line, axis=0)).max(axis=1) > close]]
        if largest(line[0] - line[-1]) <= close:
            line[-1] = line[0]
        if len(line) > 1:
            tidied.append(_Curve(curve.layer, line))
    return tidied


def _areas(curves: list[_Curve]) -> dict[str, Any]:
    """Each layer's area. A loop cuts a hole in the loop around it, and fills it if their layers differ."""
    distinct = {}
    for curve in curves:
        if curve.closed:
            polygon = shapely.Polygon(curve.points)
            if not polygon.is_valid:
                reason = shapely.is_valid_reason(polygon)
                raise InputError(
                    f"a closed curve on layer '{curve.layer}' crosses or touches itself: {reason}"
                )
            distinct[curve.layer, shapely.normalize(polygon).wkb] = polygon
    if not distinct:
        raise InputError("the drawing has no closed polyline or circle; join each area's outline into one")
    layers, loops = np.array([layer for layer, _ in distinct]), np.array(list(distinct.values()))
    tree, sizes = shapely.STRtree(loops), shapely.area(loops)
    parts = defaultdict(list)
    for layer, loop, size in zip(layers, loops, sizes, strict=True):
        around = tree.query(loop, "within")
        if shapely.contains_properly(loops[around[layers[around] == layer]], loop).sum() % 2:
            continue
        inside = tree.query(loop, "contains")
        inside = inside[sizes[inside] < size]
        cut = inside[(layers[inside] != layer) | shapely.contains_properly(loop, loops[inside])]
        rest = loop.difference(shapely.union_all(loops[cut])) if len(cut) else loop
        # An outline that other layers fill is a name for all of them.
        parts[str(layer)].append(rest if rest.area > 1e-9 * size else loop)
    return {layer: shapely.union_all(polygons) for layer, polygons in parts.items()}


def _triangles(area: Any) -> Array:
    triangles = shapely.constrained_delaunay_triangles(area)
    return np.asarray(shapely.get_coordinates(triangles).reshape(-1, 4, 2)[:, :3])
