"""A solid as plain data for a browser to draw: in section, in plan, and across its width."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import shapely

from fela.base.arrays import Array, norm
from fela.domain.geometry.plane.areas import polygons_of
from fela.domain.solid.drawn.extrusion import Extrusion
from fela.domain.solid.solid import Grading, Solid
from fela.problem.model import Problem
from fela.problem.tables.loads import Footing, SurfaceLoad
from fela.results.figures.pictures.load_symbols import load_colour
from fela.results.figures.pictures.model import colours_of
from fela.results.figures.style import GREY, INK
from fela.results.views.cuts import Cut
from fela.results.views.sheets import SurfaceSheet

Item = dict[str, Any]
# The direction from which each view is seen, for the axis that it is square to.
_TOWARDS = np.diag([-1, 1, 1])
_SUPPORTS = {"fixed": INK, "roller": GREY}


class _Face(NamedTuple):
    """A flat polygon of the boundary: its outline and then its holes, its outward normal and its region."""

    rings: list[Array]
    normal: Array
    region: int


def solid_scene(problem: Problem, solid: Solid) -> dict[str, Any]:
    """The scene of its section, as `scene_of` gives one. Its `sides` are those square to x and to y."""
    faces, patches = _faces(problem, solid)
    corners = np.vstack([face.rings[0] for face in faces]) + solid.origin
    scenes = {}
    for axis, name in enumerate("xyz"):
        cut = Cut(axis, 0)
        box = np.append(corners.min(axis=0)[cut.shown], corners.max(axis=0)[cut.shown])
        items = [*_ground(problem, solid, cut, faces), *_patches(problem, solid, cut, patches)]
        scenes[name] = {"box": box.tolist(), "items": items}
    return scenes.pop("z") | {"sides": scenes}


def cut_items(problem: Problem, solid: Solid, cut: Cut, sheet: SurfaceSheet) -> list[Item]:
    """The ground of each region on a cut."""
    regions, flat = sheet.mesh.region[sheet.elements], shapely.polygons(sheet.corners[..., cut.shown])
    areas = {region: _joined(flat[regions == region], solid) for region in np.unique(regions).tolist()}
    return [_filled(problem, solid, cut, region, area) for region, area in areas.items()]


def _faces(problem: Problem, solid: Solid) -> tuple[list[_Face], dict[str, list[_Face]]]:
    """The boundary, and each patch of it."""
    if isinstance(solid, Extrusion):
        outer = [_Face(it.rings, it.normal, it.back) for it in solid.facets if it.front < 0]
        return outer, {
            key: [_Face(it.rings, it.normal, it.back) for it in its] for key, its in solid.patches.items()
        }
    mesh = solid.given or solid.mesh(Grading(solid.extent))

    def of(sides: Array) -> list[_Face]:
        parts = mesh.side_corners[sides][:, [0, 1, 2, 0]], mesh.normals[sides], mesh.region[mesh.owner(sides)]
        return [_Face([ring], normal, int(region)) for ring, normal, region in zip(*parts, strict=True)]

    loads = [f"loads.{at}" for at, it in enumerate(problem.loads) if isinstance(it, Footing | SurfaceLoad)]
    patches = {key: of(solid.sides_on(mesh, key)) for key in (*solid.supports, *loads)}
    return of(np.flatnonzero(mesh.twins < 0)), patches


def _flat(faces: list[_Face], cut: Cut) -> list[Any]:
    return [
        shapely.Polygon(it.rings[0][:, cut.shown], [hole[:, cut.shown] for hole in it.rings[1:]])
        for it in faces
    ]


def _joined(polygons: Any, solid: Solid) -> Any:
    """Their union, with no cracks from rounding."""
    return polygons_of(shapely.union_all(shapely.make_valid(polygons), grid_size=solid.tolerance))


def _rings(area: Any, solid: Solid, cut: Cut) -> list[Any]:
    rings = shapely.get_rings(shapely.get_parts(area.simplify(10 * solid.tolerance)))
    return [(shapely.get_coordinates(ring) + solid.origin[cut.shown]).tolist() for ring in rings]


def _lines(lines: list[Any], colour: str, width: float) -> Item:
    return {"kind": "lines", "lines": lines, "colour": colour, "width": width, "dash": "-"}


def _filled(problem: Problem, solid: Solid, cut: Cut, region: int, area: Any) -> Item:
    name, rings = list(problem.used_materials)[problem.region_materials[region]], _rings(area, solid, cut)
    colour, key = colours_of(problem)[name], list(problem.parts)[region]
    return {
        "kind": "ground",
        "rings": rings,
        "colour": colour,
        "key": key,
        "material": name,
        "outlined": True,
    }


def _ground(problem: Problem, solid: Solid, cut: Cut, faces: list[_Face]) -> Iterator[Item]:
    """The faces that can be seen, from the furthest. A mesh's are joined, or each triangle would show."""
    towards, groups = _TOWARDS[cut.axis], dict[int, list[_Face]]()
    for index, face in enumerate(faces):
        if face.normal @ towards > 1e-6:
            groups.setdefault(index if isinstance(solid, Extrusion) else face.region, []).append(face)
    for group in sorted(groups.values(), key=lambda each: max((it.rings[0] @ towards).max() for it in each)):
        yield _filled(problem, solid, cut, group[0].region, _joined(_flat(group, cut), solid))


def _patches(problem: Problem, solid: Solid, cut: Cut, patches: dict[str, list[_Face]]) -> Iterator[Item]:
    """A patch that is seen edge on is a thick line. A load that is seen otherwise is hatched."""
    shift = solid.origin[cut.shown]
    for key, faces in patches.items():
        load = problem.loads[int(key.partition(".")[2])] if key.startswith("loads.") else None
        if not (colour := load_colour(load) if load else _SUPPORTS.get(solid.supports[key])) or not faces:
            continue
        if edge_on := [it.rings[0] for it in faces if abs(it.normal[cut.axis]) <= 1e-6]:
            yield _lines([(ring[:, cut.shown] + shift).tolist() for ring in edge_on], colour, 2.6)
        if load and (facing := [it for it in faces if abs(it.normal[cut.axis]) > 1e-6]):
            yield {
                "kind": "hatch",
                "rings": _rings(_joined(_flat(facing, cut), solid), solid, cut),
                "colour": colour,
            }
        if isinstance(load, Footing | SurfaceLoad):
            yield from _arrow(load, faces, solid, cut, colour)


def _arrow(
    load: Footing | SurfaceLoad, faces: list[_Face], solid: Solid, cut: Cut, colour: str
) -> Iterator[Item]:
    """One arrow for a load, near the middle of its patch, unless it acts along the line of sight."""
    corners = np.vstack([face.rings[0] for face in faces])
    middle = (corners.min(axis=0) + corners.max(axis=0)) / 2
    normal = min(faces, key=lambda it: float(norm(it.rings[0].mean(axis=0) - middle))).normal
    force = (
        np.array(load.wrench[:3])
        if isinstance(load, Footing)
        else load.traction(normal[None], np.array([[0.5]]))[0, 0]
    )
    if norm(force[cut.shown]) > 1e-6 * norm(force):
        arrow = force * solid.extent / 14 / norm(force)
        tail = middle + solid.origin - arrow * (arrow @ normal < 0)
        ends = {"tails": [tail[cut.shown].tolist()], "heads": [(tail + arrow)[cut.shown].tolist()]}
        yield {"kind": "arrows", **ends, "colour": colour, "width": 1.6}
