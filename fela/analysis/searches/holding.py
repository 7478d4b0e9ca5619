"""Where to hold a local slip, and how firmly.

A hold is a skin of ground as thick as the least depth, with a little added cohesion. That much skin over
the whole surface would strengthen the deep slip too, so it is laid only where a local slip is known.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from fela.base.arrays import Array, largest, norm
from fela.domain.body.body import Body
from fela.domain.body.evidence import Mechanism
from fela.domain.body.scales import typical_stress
from fela.domain.geometry.layout import Hold, Layout
from fela.domain.geometry.plane.areas import polygons_of
from fela.proof.check.bare_slips import BareSlips
from fela.proof.quantities.extent import moving

# A hold is made for this many times the factor expected, so that it needn't be made again as that rises.
_SPARE = 1.2
# A pressure on the surface of frictional ground needs about this share of itself as cohesion.
_BEARING = 1 / 8
# Prandtl's factor is 0 / 0 without friction, and this much gives its limit.
_SMOOTH = 1e-9
# A slip that comes back inside its hold gets this many times the cohesion.
_FIRMER = 2.5
# A hold's outline may stray by this share of the depth, which spares it a survey's every vertex.
_SLACK = 0.1
# A face is like one that slipped if it is inclined by this share as much.
_ALIKE = 0.85
# On a gentler face than this, it is a load or water that makes a slip, and not a step.
_STEP = np.radians(35)
# A point within this share of the depth of a line is on it, but for rounding.
_TOUCHING = 1e-6
# Merging redraws every outline, which moves under this share of a hold's area.
_REDRAWN = 0.02


def moves_any(mechanism: Mechanism, faces: Array, depth: float) -> bool:
    """Whether the ground moves on any of these faces, each given by its two ends."""
    points, moves = moving(mechanism)
    moved = shapely.multipoints(points[moves])
    return bool(shapely.dwithin(moved, shapely.linestrings(faces), _TOUCHING * depth).any())


def on_bare_slips(layout: Layout, slips: BareSlips, chosen: Array, depth: float, factor: float) -> list[Hold]:
    """Holds on the `chosen` bare slips, which let a slab of this depth stand at a factor of safety."""
    lacking = np.maximum(_SPARE * factor * slips.driving - slips.resisting, (_SPARE - 1) * slips.resisting)
    cohesions, holds = depth * lacking + _BEARING * factor * slips.load, []
    # The slip at a load's edge is much wider than it is deep.
    edges = shapely.multipoints(slips.ends[chosen & (slips.load > 0), 0]).buffer(2 * depth)
    beside = (
        [each.coords for each in shapely.get_parts(layout.surface & edges) if each.length] if edges else []
    )
    sides = np.concatenate([slips.ends[chosen & (slips.load == 0)], np.reshape(beside, (-1, 2, 2))])
    for area in shapely.get_parts(_skin(sides, depth)):
        mine = chosen & shapely.intersects_xy(area, slips.ends.mean(axis=1))
        holds.append(Hold(area, float(cohesions[mine].max(initial=0))))
    return holds


def under_loads(body: Body, slips: BareSlips, hold: Hold, factor: float) -> float:
    """The cohesion with which the loads' edges in a hold just stand at a factor of safety, by Prandtl's fan.

    Their slips shrink to a point, so no mesh's mechanism shows them, but they cap every lower bound.
    """
    edges = (slips.load > 0) & shapely.intersects_xy(hold.area, slips.ends[:, 0])
    if not edges.any():
        return 0.0
    friction = np.maximum(body.friction[body.mesh.locate(slips.ends[edges, 0])[0]] / factor, _SMOOTH)
    bearing = np.expm1(np.pi * friction + 2 * np.arcsinh(friction)) / friction
    return float(factor * (slips.load[edges] / bearing).max())


def on_mechanism(
    body: Body, mechanism: Mechanism, held: Sequence[Hold], depth: float, factor: float, rough: bool
) -> list[Hold]:
    """Holds under the surface that moves. A cut stands with a cohesion of about γ H / 4.

    On `rough` ground, such as a raster's steps, every face like the one that slipped is held too. So it
    is behind a facing, whose panels are all alike, and which hides its bare slips.
    """
    mesh, (points, moves) = mechanism.mesh, moving(mechanism)
    sides = np.flatnonzero(body.surface)
    near = shapely.STRtree(shapely.points(points[moves])).query(
        shapely.linestrings(mesh.ends[sides]), "dwithin", _TOUCHING * depth
    )[0]
    slipped, holds = sides[np.unique(near)], []
    for area in shapely.get_parts(_skin(mesh.ends[slipped], depth)):
        mine = slipped[shapely.intersects_xy(area, mesh.ends[slipped].mean(axis=1))]
        height = np.clip(np.ptp(mesh.ends[mine, :, 1]), depth / 2, 2 * depth)
        stress = largest(norm(body.fixed.weight[body.mesh.owner(mine)])) * height / 4
        pore = mesh.at_side_corners(body.fixed.pore)[mine, :, None] * mesh.normals[mine, None]
        stress += _BEARING * largest(norm(body.fixed.traction[mine] + pore))
        inside = mesh.ends[mine].mean(axis=1)
        # The slip has come back inside any hold that covers most of it.
        before = [hold.cohesion for hold in held if shapely.intersects_xy(hold.area, inside).mean() > 0.5]
        cohesion = max(factor * stress or typical_stress(body), _FIRMER * max(before, default=0))
        holds.append(Hold(area, float(cohesion)))
    if holds and (rough or body.covered[slipped].any()):
        alike = _skin(mesh.ends[_faces_like(body, slipped)], depth)
        holds += [Hold(area, min(hold.cohesion for hold in holds)) for area in shapely.get_parts(alike)]
    return holds


def _faces_like(body: Body, slipped: Array) -> Array:
    """The sides as steep as the steepest that slipped, in the same ground, if that was a step.

    Those behind a facing count only if that didn't stop this slip.
    """
    mesh, sides = body.mesh, np.flatnonzero(body.surface) if body.covered[slipped].any() else body.exposed
    angles = np.arccos(mesh.normals[:, 1].clip(-1, 1))
    steepest = slipped[angles[slipped].argmax()]
    same = body.material[body.mesh.owner(sides)] == body.material[body.mesh.owner(steepest)]
    return sides[same & (angles[sides] >= _ALIKE * angles[steepest]) & (angles[steepest] > _STEP)]


def _skin(sides: Array, depth: float) -> Any:
    """All that is within a depth of these sides, with few corners."""
    lines = shapely.line_merge(shapely.multilinestrings(sides)) if len(sides) else shapely.LineString()
    shapes = shapely.simplify(shapely.get_parts(lines), _SLACK * depth)
    thickness = (1 + _SLACK) * depth
    return shapely.union_all(
        shapely.buffer(shapes, thickness, cap_style="square", join_style="mitre", mitre_limit=1.5)
    )


def is_redrawn(one: Hold, other: Hold) -> bool:
    """Whether a hold is the other, but for what merging them with more has done to its outline."""
    return one.cohesion == other.cohesion and (one.area ^ other.area).area < _REDRAWN * one.area.area


def merged(holds: Sequence[Hold], layout: Layout, depth: float) -> tuple[Hold, ...]:
    """The holds joined until they are well apart, with outlines through any vertex that they just miss."""
    gap, found = depth / 2, []
    whole = shapely.union_all([hold.area for hold in holds])
    whole |= whole.buffer(gap, join_style="mitre").buffer(-gap, join_style="mitre")
    for area in shapely.get_parts(whole):
        if not (cohesion := max((hold.cohesion for hold in holds if hold.area.intersects(area)), default=0)):
            continue
        outline = shapely.simplify(area.exterior, _SLACK * depth / 2)
        outline = shapely.snap(outline, shapely.multipoints(layout.vertices), _SLACK * depth)
        pieces = polygons_of(shapely.make_valid(shapely.Polygon(outline))).geoms
        found.append(Hold(shapely.Polygon(max(pieces, key=lambda piece: piece.area).exterior), cohesion))
    return tuple(found)
