"""A solid that no mesh could hold, or that could be read in two ways, is refused here."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from scipy.sparse import csc_array

from fela.base.arrays import Array
from fela.base.errors import InputError
from fela.domain.geometry.plane.segments import segments_of
from fela.domain.geometry.water.voids import dry_voids
from fela.domain.solid.drawn.facets import Facet
from fela.domain.solid.drawn.patches import Patching
from fela.domain.solid.drawn.prisms import AIR
from fela.domain.solid.drawn.sketch import Sketch
from fela.domain.solid.drawn.slices import Slices, components


def refuse_flaws(sketch: Sketch, slices: Slices, facets: list[Facet]) -> None:
    if not facets:
        raise InputError("digs away all the ground that is left", key=sketch.prisms[-1].key)
    for place in near_misses(facets, 4 * sketch.near, sketch.reach / 2):
        cause = f"leaves a sliver or a crack under {sketch.reach:.2g} thick at {sketch.where(place)}"
        raise InputError(f"{cause}; make the faces there meet, or part them", key=_blamed(sketch, place))
    ground = slices.region.ravel() != AIR
    links = slices.faces.cells[ground[slices.faces.cells].all(axis=1)]
    for place in _pinches(slices, ground, links):
        cause = f"leaves ground that meets only along an edge or at a point, at {sketch.where(place)}"
        raise InputError(f"{cause}; overlap the parts, or part them", key=_blamed(sketch, place))
    labels = components(len(ground), links)
    pieces, firsts = np.unique(labels[ground], return_index=True)
    if len(pieces) > 1:
        # As in the plane, a section may have banks that each stand on its base.
        section, feet = sketch.problem.section, slices.section.levels[:, :-1].max(axis=2)[..., None]
        standing = feet + sketch.origin[1] < (section.bottom + sketch.reach if section else -np.inf)
        loose = ~np.isin(pieces, labels[np.broadcast_to(standing, slices.shape).ravel()])
        if loose.any():
            smallest = np.where(loose, np.bincount(labels, slices.volumes.ravel())[pieces], np.inf).argmin()
            at = sketch.where(slices.centres.reshape(-1, 3)[ground][firsts[smallest]])
            raise InputError(f"a gap leaves them in separate pieces, one of which is at {at}", key="regions")


def refuse_grazing(
    sketch: Sketch, facets: list[Facet], guides: list[Facet], patches: dict[str, list[Facet]]
) -> None:
    """Refuse a level or a patch that cuts a sliver off the ground.

    Some vertex of a survey is often near by chance, so these may come nearer than a face may.
    """
    levels = "water.table" if len(sketch.table) else "materials"
    for key, sheets in ({levels: [it for it in guides if it.normal[1]]} | patches).items():
        if own := [it for it in sheets if it not in facets]:
            for place in near_misses(facets + own, 4 * sketch.near, sketch.reach / 10):
                what = "an edge of it" if key in patches else "the water's level or a 'cohesion_datum'"
                cause = f"{what} just misses a face or a corner at {sketch.where(place)}"
                raise InputError(f"{cause}; make them meet, or part them", key=key)


def _blamed(sketch: Sketch, place: Array) -> str:
    """Give the key of the last prism to be laid at a place."""
    section, plan = shapely.Point(place[:2]), shapely.Point(place[::2])
    apart = [max(it.section.distance(section), it.plan.distance(plan)) for it in sketch.prisms]
    return sketch.prisms[np.flatnonzero(np.array(apart) <= min(apart) + 2 * sketch.reach)[-1]].key


def near_misses(facets: Sequence[Facet], least: float, most: float) -> Iterator[Array]:
    """Find the corners that miss a facet by between these distances."""
    corners = np.vstack([ring[1:] for facet in facets for ring in facet.rings])
    for facet in facets:
        heights = np.abs(facet.heights(corners))
        close = corners[(least < heights) & (heights < most)]
        yield from close[shapely.dwithin(facet.area, shapely.points(facet.drawn(close)), most)]


def _pinches(slices: Slices, ground: Array, links: Array) -> Array:
    """Find the points of the boundary round which the cells of ground aren't all joined by faces."""
    corners = slices.faces.corners[ground[slices.faces.cells].sum(axis=1) == 1]
    points = np.unique(
        np.vstack([corners, (corners + np.roll(corners, 1, axis=1)) / 2]).reshape(-1, 3), axis=0
    )
    found, near = [], slices.near
    for step in (-near / 4, near / 4):
        strip = slices.through(points[:, 0] + step)[0]
        shares = (points[:, 0] - slices.stations[strip]) / np.diff(slices.stations)[strip]
        y, z = (
            it.at(strip, shares) - points[:, axis, None]
            for axis, it in enumerate((slices.section, slices.plan), 1)
        )
        rows, columns = ((each[:, :-1] <= 2 * near) & (each[:, 1:] >= -2 * near) for each in (y, z))
        point, row, column = np.nonzero(rows[..., None] & columns[:, None])
        found.append(point * len(ground) + slices.numbers[strip[point], row, column])
    pairs = np.unique(np.concatenate(found))
    point, cell = np.divmod(pairs := pairs[ground[pairs % len(ground)]], len(ground))
    touches = csc_array((np.ones(len(pairs)), (point, cell)), (len(points), len(ground)))
    # Two convex cells that have a point and a face in common have that point on that face.
    at, link = touches[:, links[:, 0]].multiply(touches[:, links[:, 1]]).nonzero()
    labels = components(
        len(pairs), np.searchsorted(pairs, at[:, None].astype(np.int64) * len(ground) + links[link])
    )
    return points[np.bincount(point[np.unique(labels, return_index=True)[1]], minlength=len(points)) > 1]


def cavities(sketch: Sketch, slices: Slices, patching: Patching) -> Array:
    """[cell]: whether it is air that the ground closes off, with its mirror images and its held ends."""
    centres, air = slices.centres.reshape(-1, 3), slices.region.ravel() == AIR
    corners = np.vstack([facet.rings[0] for facet in patching.boundary])
    beyond = np.zeros(len(air), dtype=bool)
    for key, kind in patching.supports.items():
        for facet in patching.patches[key] if kind == "roller" or key.startswith("solid") else ():
            if np.abs(facet.normal).max() == 1 and facet.heights(corners).max() < sketch.reach:
                beyond |= facet.heights(centres) > 0
    links = slices.faces.cells[(air & ~beyond)[slices.faces.cells].all(axis=1)]
    labels = components(len(air), links)
    outside = beyond | ((centres < corners.min(axis=0)) | (centres > corners.max(axis=0))).any(axis=1)
    closed = ~np.isin(labels, labels[outside]) & (slices.volumes.ravel() > 0)
    return (air & closed).reshape(slices.shape)


def refuse_flooding(sketch: Sketch, slices: Slices, patching: Patching, closed: Array, wet: Array) -> None:
    """Free water reaches every face under the table, so nothing there may be dry as it is in the plane."""
    if len(sketch.table) and not sketch.flat.is_empty:
        paths = {key: segments_of(path) for key, path in patching.paths.items()}
        dry, _ = dry_voids(sketch.problem, sketch.flat, sketch.holes, paths, sketch.table, sketch.where)
        x, y, z = np.moveaxis(slices.centres, -1, 0)
        closed = closed | (shapely.contains_xy(dry, x, y) & (z > 0) & (z < sketch.width))
    if (volumes := slices.volumes * (closed & wet & (slices.region == AIR))).any():
        place = slices.centres.reshape(-1, 3)[volumes.argmax()]
        cause = f"is over the closed cavity at {sketch.where(place)}, which a solid can't have under water"
        raise InputError(cause, key="water.table")


def idle(sketch: Sketch, slices: Slices) -> Iterator[str]:
    """Warn of each dig that takes nothing or spares an earlier region, and each region that is nowhere."""
    problem, region = sketch.problem, np.full(slices.shape, AIR)
    for prism, inside in zip(sketch.prisms, slices.inside, strict=True):
        if prism.region == AIR and not prism.key.endswith("holes") and (region[inside] == AIR).all():
            yield f"{prism.key} digs no ground away."
        region[inside] = prism.region
        for key, area in sketch.dug.items() if prism.laid_over and prism.region != AIR else ():
            later = int(key.split(".")[1]) > int(prism.key.split(".")[1])
            if later and (area & prism.section).area > sketch.reach * prism.section.length:
                yield f"{key} doesn't dig {prism.key}, which is laid over it. Give it 'across' if it should."
    for at, key in enumerate(problem.parts):
        # Digging may well take a whole layer.
        if at not in region and not (problem.digs and key.startswith("section")):
            yield f"{key} has no volume, so its material is nowhere."
