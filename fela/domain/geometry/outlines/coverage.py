"""Regions that cross themselves, overlap or leave gaps are found here, so that they can be refused."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from fela.base.arrays import Array
from fela.base.errors import Fault
from fela.domain.geometry.plane.segments import Where

# A slit between two regions that is narrower than this share of the model is taken for a mistake.
_SLIT = 4e-3


def ring_fault(ring: Array, key: str, where: Where) -> Iterator[Fault]:
    if len(np.unique(ring, axis=0)) < 3 or shapely.MultiPoint(ring).convex_hull.area == 0:
        yield Fault(key, "has no area")
    elif not (polygon := shapely.Polygon(ring)).is_valid:
        point = shapely.is_valid_reason(polygon).partition("[")[2].rstrip("]").split()
        yield Fault(key, f"crosses or touches itself at {where(np.array(point, dtype=float))}")


def overlaps(regions: list[Any], keys: list[str], where: Where) -> Iterator[Fault]:
    for first, second in shapely.STRtree(regions).query(regions, "intersects").T:
        if first < second and (shared := regions[first].intersection(regions[second])).area > 0:
            pieces = shapely.get_parts(shared)
            point = pieces[shapely.area(pieces).argmax()].point_on_surface()
            yield Fault(keys[second], f"overlaps {keys[first]} at {where(point.coords[0])}")


def _side_by_side(pieces: Array, extent: float) -> bool:
    """Say whether they are banks that each stand on the base, with none over another."""
    left, low, right, _ = np.array(sorted(map(tuple, shapely.bounds(pieces)))).T
    return bool(np.ptp(low) <= 1e-9 * extent and (left[1:] >= right[:-1] - 1e-9 * extent).all())


def gaps(
    regions: list[Any], keys: list[str], holes: list[Any], extent: float, where: Where
) -> Iterator[Fault]:
    """Find separate pieces, cavities that aren't listed as `holes`, and narrow slits between regions."""
    whole = shapely.union_all(regions)
    pieces = shapely.get_parts(whole)
    if len(pieces) > 1 and not (keys[0].startswith("section") and _side_by_side(pieces, extent)):
        bridge = shapely.shortest_line(pieces[0], shapely.union_all(pieces[1:]))
        yield Fault(
            "regions", f"a gap leaves them in separate pieces, from {' to '.join(map(where, bridge.coords))}"
        )
        return
    width = _SLIT * extent / 2
    closed = whole.buffer(width, join_style="mitre").buffer(-width, join_style="mitre")
    cavities = [shapely.Polygon(ring) for piece in pieces for ring in piece.interiors]
    for void in shapely.get_parts(shapely.union_all([closed, *cavities]) - whole):
        if void.area <= 1e-8 * extent * void.length:
            continue
        inside = void.point_on_surface()
        meant = any(hole.intersects(inside) for hole in holes)
        stray = not meant and any(cavity.intersects(inside) for cavity in cavities)
        # A sharp notch is closed too, but only for a short way.
        banks = shapely.length(shapely.intersection(shapely.boundary(regions), void.buffer(1e-7 * extent)))
        if stray or ((banks > 10 * width).sum() > 1 and void.area < width * void.length):
            between = " and ".join(keys[index] for index in np.argsort(-banks)[:2])
            advice = "" if meant else ", or if it is a cavity list it under 'holes'"
            yield Fault(
                "regions", f"there is a gap between {between} at {where(inside.coords[0])}; close it{advice}"
            )
