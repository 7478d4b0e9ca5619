"""Warnings that the model's edges, and not the ground, may have decided the answer."""

from collections.abc import Iterator

import numpy as np
import shapely

from fela.base.arrays import Array, norm
from fela.domain.body.body import FIXED, ROLLER, Body
from fela.domain.body.evidence import Mechanism
from fela.domain.geometry.layout import Layout
from fela.problem.model import Problem
from fela.proof.check.mechanisms import Balance
from fela.proof.quantities.extent import moving

# The share of the straining that may lie along a boundary without a warning.
AT_THE_EDGE = 0.02
# A weightless body of which this share moves is a specimen, whose rollers are its platens or its symmetries.
ALL_OF_IT = 0.8
# A focus is drawn close round the slip that is wanted, so more of the straining may lie along its edge.
_AT_THE_FOCUS = 5 * AT_THE_EDGE
# An edge faces sideways if its normal is within about 45° of level.
_SIDEWAYS = 0.7
SIDE = (
    "reaches the {side} side of the model, near {place}. Unless the real ground is held there, the domain "
    "may be too small and these bounds too high: widen it."
)
BASE = (
    "runs along a fixed boundary at the {side}, near {place}. Unless that is bedrock, the domain may be too "
    "small, and the real ground weaker than these bounds."
)
ROLLER_SIDE = (
    "reaches the {side} side of the model, near {place}. That is right if the roller there is a line of "
    "symmetry. If it is only where the model stops, the domain may be too small: widen it."
)
ROLLER_BASE = (
    "slides along a roller at the {side}, near {place}, which has no friction. If the real ground goes on "
    "there, the domain may be too small, and these bounds too high or too low: enlarge it."
)


def place_among(layout: Layout, points: Array) -> str:
    """The words for a place amid some points of the ground, to as few figures as keep it in the ground."""
    point = points[norm(points - np.median(points, axis=0)).argmin()] + layout.origin
    for digits in range(2, 7):
        place = point.round(digits - int(np.log10(layout.extent))) - layout.origin
        if shapely.intersects_xy(layout.whole, *place):
            return layout.where(place)
    return layout.where(point - layout.origin)


def reached_edges(
    problem: Problem, layout: Layout, body: Body, mechanism: Mechanism, which: str
) -> Iterator[str]:
    """A warning for each supported edge, or focus, that a mechanism runs along. `which` names it."""
    mesh, balance, fixed = body.mesh, Balance(body, mechanism), np.flatnonzero(body.support == FIXED)
    inside = balance.interior.straining[mesh.owner(fixed)]
    beside = balance.supports[0].straining.sum(axis=1) + inside.sum(axis=1)
    shares = np.bincount(fixed, beside / balance.activity, len(body.support))
    # Ground slides along a roller with no strain, so its movement is what shows.
    moves, rollers = moving(mechanism)[1].all(axis=1), _doubtful_rollers(problem, layout, body, mechanism)
    slides = rollers * np.repeat(moves, mesh.simplex.corners) * mesh.lengths / mesh.extent
    if body.beyond:
        shares[body.beyond.sides] = 0
    across, up = mesh.normals.T
    level = np.abs(across) <= _SIDEWAYS
    facing = {
        "left": across < -_SIDEWAYS,
        "right": across > _SIDEWAYS,
        "base": level & (up < 0),
        "top": level & (up > 0),
    }
    for side, mine in facing.items():
        wordings = (SIDE, ROLLER_SIDE) if side in ("left", "right") else (BASE, ROLLER_BASE)
        for words, amounts in zip(wordings, (shares * mine, slides * mine), strict=True):
            if amounts.sum() > AT_THE_EDGE:
                place = place_among(layout, mesh.centres[mesh.owner(amounts.argmax(keepdims=True))])
                yield f"The {which}mechanism " + words.format(side=side, place=place)
    if layout.focus:
        yield from _edge_of_the_focus(layout, body, balance, which)


def _edge_of_the_focus(layout: Layout, body: Body, balance: Balance, which: str) -> Iterator[str]:
    """A warning if much of the straining is beside the ground outside the focus, which is rigid."""
    mesh = body.mesh
    rigid = body.material == len(body.criteria) - 1
    near = np.flatnonzero(mesh.most_nearby(rigid.astype(float)) * ~rigid)
    straining = np.bincount(
        np.concatenate([zone.elements for zone in balance.zones]),
        np.concatenate([zone.straining.sum(axis=1) for zone in balance.zones]),
    )[near]
    if straining.sum() > _AT_THE_FOCUS * balance.activity:
        place = place_among(layout, mesh.centres[near[[straining.argmax()]]])
        yield f"The {which}mechanism runs along the edge of the focus, near {place}, which may raise it."


def _doubtful_rollers(problem: Problem, layout: Layout, body: Body, mechanism: Mechanism) -> Array:
    """[side]: whether it is on a roller that isn't plainly a line of symmetry, as a footing's is."""
    mesh, analysis, doubtful = body.mesh, problem.analysis, body.support == ROLLER
    heavy = any(each.wet_weight for each in problem.used_materials.values())
    moved = np.average(moving(mechanism)[1].mean(axis=1), weights=mesh.areas)
    if analysis.plane == "stress" or (not heavy and moved > ALL_OF_IT):
        return np.zeros_like(doubtful)
    if "supports.axis" in layout.paths:
        doubtful[mesh.sides_on(layout.paths["supports.axis"], layout.tolerance)[0]] = False
    left, _, right, _ = layout.whole.bounds
    for index, load in enumerate(problem.loads):
        if (path := layout.paths.get(f"loads.{index}")) is None:
            continue
        # A wide load, or one that doesn't drive the collapse, may just as well run on past the model's edge.
        drives = analysis.multiplied == "loads" and not load.fixed
        if index in problem.footings or (drives and np.ptp(path[..., 0]) < (right - left) / 4):
            sides = np.flatnonzero(doubtful)
            lines = shapely.linestrings(mesh.ends[sides])
            for side in sides[shapely.dwithin(shapely.multilinestrings(path), lines, layout.tolerance)]:
                doubtful &= mesh.normals @ mesh.normals[side] < 0.99
    return doubtful


def unsupported_sides(problem: Problem, layout: Layout, mechanism: Mechanism | None) -> Iterator[str]:
    """A warning for each upright, unloaded face at the very end of heavy ground, down to its lowest level."""
    weighed = problem.analysis.multiplied != "loads"
    if not (weighed or problem.section) or not any(
        each.wet_weight for each in problem.used_materials.values()
    ):
        return
    left, bottom, right, top = layout.whole.bounds
    widths = [np.ptp(path[..., 0]) for key, path in layout.paths.items() if key.startswith("loads")]
    # In an evenly loaded block the free face is all that can fail, so it was meant.
    if layout.whole.area > 0.999 * layout.whole.envelope.area and all(
        width > 0.999 * (right - left) for width in widths
    ):
        return
    used = (
        shapely.multilinestrings(np.concatenate([np.empty((0, 2, 2)), *layout.paths.values()]))
        if layout.paths
        else None
    )
    for words, x, inwards in (("left", left, 1), ("right", right, -1)):
        edge = shapely.box(x - layout.tolerance, bottom, x + layout.tolerance, top)
        face = layout.surface & edge
        face = face - used.buffer(layout.tolerance) if used else face
        if face.length > 1e-3 * (top - bottom) and face.bounds[1] < bottom + 1e-3 * (top - bottom):
            middle = np.array([[x + inwards * 1e-3 * layout.extent, (face.bounds[1] + face.bounds[3]) / 2]])
            points, moves = moving(mechanism) if mechanism else (np.empty((0, 2)), np.empty(0, dtype=bool))
            falls = (np.abs(points[moves][:, 0] - x) <= layout.tolerance).any()
            yield (
                f"The {words} side, at x = {x + layout.origin[0]:.9g}, has no support, so it is a free face "
                f"{face.length:.3g} high near {place_among(layout, middle)}"
                + ", and the mechanism is its fall" * bool(falls)
                + ". If the ground goes on there, add a support."
            )
