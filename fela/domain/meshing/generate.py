"""Gmsh meshes a layout here, and each mesh is checked against it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
import shapely
from scipy.spatial import KDTree

from fela.base.arrays import Array, norm
from fela.base.errors import FelaError
from fela.base.process.gmsh_session import gmsh_model, through_meshio, where_gmsh_is_free
from fela.domain.geometry.layout import Layout
from fela.domain.geometry.plane.areas import points_in
from fela.domain.mesh import Mesh, tidy
from fela.domain.meshing.fans import Fan, with_fans
from fela.domain.meshing.fit import fits, worst_place
from fela.domain.meshing.metric import EQUILATERAL, Metric
from fela.domain.meshing.remesh import FREE, FROZEN, ON_A_LINE, remesh
from fela.domain.meshing.size_rules import FromRim, FromVertices, Rule, impose, left_whole
from fela.domain.meshing.subdivide import loosened

# Gmsh numbers its algorithms so. The first gives better triangles, and the second is surer.
FRONTAL, MESH_ADAPT = 6, 1
# Sizes that grow faster than the first leave poor triangles. The second is for a mesh that will be reshaped,
# and only keeps out needles.
GRADING, STEEP = 0.6, 1.2
# Beside a side that is under this share of the model, triangles are at most about so many times its length.
_TINY, _NEEDLE = 1e-4, 30
# So many short sides are taken for a curve or a survey, and sizes then grow away from them.
_CURVE = 8
# Gmsh takes about a second over so many edges, or so many triangles.
_MANY_EDGES, _MANY_TRIANGLES = 3000, 15_000


@dataclass(frozen=True)
class Sizing:
    """A sizing has the largest size and the fans. Away from a rim, sizes grow by `grading` × the distance.

    A `metric` with no stretch gives the sizes instead.
    """

    largest: float
    fans: list[Fan]
    grading: float = GRADING
    metric: Metric | None = None


def generate_to(layout: Layout, fans: list[Fan], metric: Metric, elements: float) -> Mesh:
    """Make a mesh of about so many triangles that suits a metric, from a coarse one with the same fans."""
    if not metric.logs[:, 1:].any():
        # Gmsh's triangles are nearer equilateral, which is worth much to an elastic stress.
        return generate(layout, Sizing(layout.extent / 3, fans, metric=metric))
    start = generate(layout, Sizing(layout.extent / 3, fans, STEEP))
    segments, nodes = layout.vertices[layout.edges], KDTree(start.nodes)
    held, fixed = np.full(start.side_count, FREE), np.zeros(len(start.nodes), dtype=bool)
    held[start.sides_on(segments, layout.tolerance)[0]] = ON_A_LINE
    centres = nodes.query(np.reshape([fan.corner.point for fan in fans], (-1, 2)))[1]
    blades = np.repeat(np.isin(start.triangles, centres).any(axis=1), 3)
    held[blades | ((start.twins >= 0) & blades[start.twins])] = FROZEN
    fixed[nodes.query(layout.vertices)[1]] = fixed[start.side_nodes[blades]] = True
    for tiny in segments[norm(segments[:, 1] - segments[:, 0]) <= _TINY * layout.extent]:
        fixed[nodes.query_ball_point(tiny[0], _NEEDLE * _TINY * layout.extent)] = True
    mesh = remesh(start, held, fixed, metric, elements)
    if not fits(mesh, layout):
        raise FelaError(f"The adapted mesh doesn't fill the regions. {_advice(layout, mesh)}")
    return loosened(mesh, layout.vertices)


def generate(layout: Layout, sizing: Sizing) -> Mesh:
    """Make a mesh that follows every edge of the layout, and check that it fills each region."""
    cause, mesh = "its triangles don't fit them", None
    for algorithm in (FRONTAL, MESH_ADAPT):
        try:
            mesh = where_gmsh_is_free(partial(_attempt, layout, sizing, algorithm), _is_long(layout, sizing))
        except FelaError:
            raise
        except Exception as error:  # Gmsh raises nothing more specific.
            cause = str(error)
            continue
        if fits(mesh, layout):
            return loosened(mesh, layout.vertices)
    raise FelaError(f"Gmsh couldn't mesh the regions: {cause}. {_advice(layout, mesh)}")


def _is_long(layout: Layout, sizing: Sizing) -> bool:
    """Whether Gmsh will take long enough to keep a time limit or Ctrl-C waiting."""
    triangles = layout.whole.area / sizing.largest**2
    if metric := sizing.metric:
        triangles += metric.mesh.areas @ np.exp(metric.logs[metric.mesh.triangles, 0].mean(axis=1))
    return bool(len(layout.edges) > _MANY_EDGES or triangles / EQUILATERAL > _MANY_TRIANGLES)


def _advice(layout: Layout, mesh: Mesh | None) -> str:
    return (
        f"The likeliest place is {layout.where(worst_place(layout, mesh))}: if lines nearly meet there, give "
        "them the same points or draw them further apart."
    )


def _attempt(layout: Layout, sizing: Sizing, algorithm: int) -> Mesh:
    """Have Gmsh mesh all but the fans, and then join each rim to its corner."""
    # Gmsh's tolerances are absolute. A power of two rescales without rounding.
    unit = 2.0 ** round(float(np.log2(layout.extent)))
    options: dict[str, float] = {
        "Mesh.Algorithm": algorithm,
        "Mesh.MeshSizeFromPoints": 0,
        "Mesh.MeshSizeExtendFromBoundary": 0,
        "Mesh.MeshSizeMax": sizing.largest / unit,
        "Mesh.LcIntegrationPrecision": 1e-3,
        "Mesh.MaxRetries": 5,
        "Geometry.AutoCoherence": 0,
    }
    vertices, edges, rims = with_fans(layout, sizing.fans)
    with gmsh_model(options) as gmsh:
        _draw(gmsh, layout, sizing.fans, vertices, edges, rims, unit)
        impose(gmsh, rules := list(_size_rules(layout, sizing)), sizing.metric, unit)
        if not sizing.metric:
            # Gmsh would find the size at hundreds of points along each line, which is most of its time.
            for line in np.flatnonzero(left_whole(vertices[edges], rules, sizing.largest)).tolist():
                gmsh.model.mesh.setTransfiniteCurve(line + 1, 2)
        gmsh.model.mesh.generate(2)
        read = through_meshio(gmsh)
    cells, tags = (
        read.cells_dict,
        {kind: each.ravel() for kind, each in read.cell_data_dict["CellEntityIds"].items()},
    )
    nodes, triangles, region = read.points[:, :2] * unit, cells["triangle"], tags["triangle"] - 1
    if sizing.fans:
        blades = np.column_stack([len(nodes) + tags["line"] - 1, cells["line"]])
        nodes = np.vstack([nodes, [fan.corner.point for fan in sizing.fans]])
        triangles = np.vstack([triangles, blades])
        region = np.concatenate([region, layout.region_at(nodes[blades].mean(axis=1))])
    return tidy(nodes, triangles, region.astype(int))


def _draw(
    gmsh: Any, layout: Layout, fans: list[Fan], vertices: Array, edges: Array, rims: Array, unit: float
) -> None:
    """Draw a surface for each face outside the fans, grouped by region, and group each rim's lines."""
    geo = gmsh.model.geo
    lines = shapely.linestrings(vertices[edges])
    faces = shapely.get_parts(shapely.polygonize(lines))
    regions = layout.region_at(shapely.get_coordinates(points_in(faces)))
    for fan in fans:
        regions[shapely.intersects_xy(faces, *fan.corner.point)] = -1
    for tag, (x, y) in enumerate((vertices / unit).tolist(), 1):
        geo.addPoint(x, y, 0, tag=tag)
    number = {point: index for index, point in enumerate(map(tuple, vertices.tolist()))}
    signed: dict[tuple[int, int], int] = {}
    for tag, (start, end) in enumerate(edges.tolist(), 1):
        geo.addLine(start + 1, end + 1, tag)
        signed[start, end], signed[end, start] = tag, -tag

    def loop(ring: Any) -> int:
        return int(
            geo.addCurveLoop([signed[pair] for pair in pairwise(number[point] for point in ring.coords)])
        )

    faces, regions = faces[regions >= 0], regions[regions >= 0]
    surfaces = np.array([geo.addPlaneSurface(list(map(loop, shapely.get_rings(face)))) for face in faces])
    geo.synchronize()
    loose, face = shapely.STRtree(faces).query(lines, "within")
    for index in np.unique(face):
        gmsh.model.mesh.embed(1, loose[face == index] + 1, 2, surfaces[index])
    for index in np.unique(regions):
        gmsh.model.addPhysicalGroup(2, surfaces[regions == index], index + 1)
    for index in range(len(fans)):
        gmsh.model.addPhysicalGroup(1, np.flatnonzero(rims == index) + 1, index + 1)


def _size_rules(layout: Layout, sizing: Sizing) -> Iterator[Rule]:
    lengths, grading = norm(np.diff(layout.vertices[layout.edges], axis=1))[:, 0], sizing.grading

    def from_ends(chosen: Array, start: float, grading: float) -> FromVertices:
        return FromVertices(layout.vertices, np.unique(layout.edges[chosen]), start, grading)

    if not sizing.metric:
        for fan in sizing.fans:
            start = 2 * fan.radius / fan.density.max() * grading / GRADING
            yield FromRim(fan.corner.point, fan.radius, start, grading)
        if (short := lengths < sizing.largest / 4).sum() >= _CURVE:
            yield from_ends(short, float(2 * np.median(lengths[short])), grading / GRADING)
    # A side far shorter than the triangles beside it would make them needles, which cost the solvers digits.
    for length in np.unique(decades := 10 ** np.ceil(np.log10(lengths / layout.extent))):
        if length <= _TINY:
            yield from_ends(decades == length, _NEEDLE * length * layout.extent, 2)
