"""The audit of the weight, water and loads on a solid, and of which of them are multiplied."""

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace

import numpy as np
import shapely

from fela.base.arrays import Array, largest
from fela.domain.body.body import FREE
from fela.domain.body.loading import Loading
from fela.problem.tables.loads import Footing, LineLoad, Pressure, Traction
from fela.proof.check.audit.samples import SAME
from fela.proof.check.audit.solid.holding import footing_on
from fela.proof.check.audit.solid.patches import Patches
from fela.proof.check.audit.solid.site import IN_ELEMENT, ON_SIDE, Site
from fela.proof.check.audit.solid.soundings import Soundings

_WORDS = {
    "weight": "weight",
    "traction": "load on the boundary",
    "pore": "pore pressure",
    "forces": "load on a structure",
}


@dataclass(frozen=True, eq=False)
class StatedActions:
    """StatedActions at the sample points. Each array starts with its value, and how far from that it may be.

    weight    [2, element, direction]
    traction  [2, outer, sample, direction]
    pore      [2, element, sample]
    forces    [2, footing, motion]
    """

    weight: Array
    traction: Array
    pore: Array
    forces: Array

    @classmethod
    def none(cls, site: Site) -> "StatedActions":
        shapes = (
            site.mesh.centres.shape,
            site.on_sides.shape,
            site.inside.shape[:2],
            (len(site.body.structures), 6),
        )
        return cls(*(np.zeros((2, *shape)) for shape in shapes))

    def __add__(self, other: "StatedActions") -> "StatedActions":
        return StatedActions(*(getattr(self, it.name) + getattr(other, it.name) for it in fields(self)))

    def __mul__(self, factor: float) -> "StatedActions":
        return StatedActions(*(getattr(self, it.name) * factor for it in fields(self)))


def faults(site: Site, patches: Patches, soundings: Soundings) -> Iterator[str]:
    """The name of each part of a loading that differs, in the sums or in any one load."""
    problem, body = site.problem, site.body
    multiply = None if problem.analysis.kind.divides_strength else problem.analysis.multiply
    sums = {False: StatedActions.none(site), True: StatedActions.none(site)}
    gravity = _gravity(site, soundings) * problem.partial_factors.gravity
    sums[multiply == "gravity"] += gravity
    if seismic := problem.seismic:
        shaking = -gravity.weight[..., 1:2] * [seismic.kh, seismic.kv, seismic.kz]
        shaking[1] = np.abs(shaking[1])
        sums[multiply in ("gravity", "seismic")] += replace(StatedActions.none(site), weight=shaking)
    for at, (given, laid) in enumerate(zip(problem.loads, body.loads, strict=True)):
        load = _load(site, patches, at)
        sums[multiply == "loads" and not given.fixed] += load
        yield from _differences(site, laid, load)
    yield from _differences(site, body.multiplied, sums[True])
    yield from _differences(site, body.fixed, sums[False])


def _differences(site: Site, laid: Loading, expected: StatedActions) -> Iterator[str]:
    """The name of each part that is further from that expected than is allowed, beyond its own margin."""
    sampled = {"traction": ON_SIDE @ laid.traction[site.outer], "pore": laid.pore @ IN_ELEMENT.T}
    for name, words in _WORDS.items():
        (mine, room), theirs = getattr(expected, name), sampled.get(name, getattr(laid, name))
        room = room + (laid.pore_margin @ IN_ELEMENT.T if name == "pore" else 0)
        # A value near zero still has the rounding of the largest.
        room += SAME * np.abs(mine) + SAME / 1e4 * largest(mine)
        if mine.shape != theirs.shape or not (np.abs(mine - theirs) <= room).all():
            yield words
    if np.delete(laid.traction, site.outer, axis=0).any() or laid.spread.any():
        yield _WORDS["traction"]
    if laid.weakening.any():
        yield "strength"


def _spread(ends: Array) -> Array:
    """The middle of the least and the most, and how far each is from it."""
    return np.array([ends[1] + ends[0], ends[1] - ends[0]]) / 2


def _gravity(site: Site, soundings: Soundings) -> StatedActions:
    """The weight and the water. No weight is right in an element that is both wet and dry, if they differ."""
    problem, found = site.problem, StatedActions.none(site)
    weights = soundings.weights[site.mesh.region, soundings.wetness.astype(int)]
    middle, room = _spread(weights * problem.partial_factors.unit_weight)
    straddles = soundings.wetness[0] > soundings.wetness[1]
    found.weight[..., 1] = -middle, np.abs(room) * np.where(straddles, -1, 1)
    # At a step in the table, an upright face has the water that it looks into.
    upright = np.ptp(site.corners[..., 0], axis=1) <= site.give
    points = site.on_sides + (2 * site.joined * upright * site.normals[:, 0])[:, None, None] * [1, 0, 0]
    stepped = np.array([soundings.depths(site.on_sides), soundings.depths(points)])
    jumps = np.ptp(stepped[0].clip(0), axis=0) > 10 * site.joined
    depth, slack = _spread(np.where(jumps, stepped[1], stepped[0]).clip(0))
    pushed = (site.body.support[site.outer] == FREE) & ~soundings.in_cavity
    push = problem.water_weight * (site.normals * pushed[:, None])[:, None]
    found.traction[:] = -depth[..., None] * push, (slack[..., None] + site.give) * np.abs(push)
    return replace(found, pore=_spread(soundings.pore))


def _load(site: Site, patches: Patches, index: int) -> StatedActions:
    """One of the problem's loads, factored. It is NaN where no laid load could be right."""
    load, found, patch = site.problem.loads[index], StatedActions.none(site), patches.loads[index]
    factors = site.problem.partial_factors
    factor = load.factor * (factors.fixed_loads if load.fixed else factors.variable_loads)
    if isinstance(load, Footing) and (footing := footing_on(site, patches, index)):
        moment = load.moment if isinstance(load.moment, tuple) else (0, 0, load.moment)
        found.forces[0, footing.first_node] = *_in_space(load.force), *moment
        return found * factor
    on = np.abs(site.body.loads[index].traction[site.outer]).max(axis=(1, 2)) > 0
    value, room = found.traction
    if isinstance(load, Traction):
        value[on] = _in_space(load.value)
    elif isinstance(load, LineLoad):
        value[on] = _in_space(load.force) / load.width
    elif isinstance(load, Pressure):
        (start, end), pressure = np.broadcast_to(load.value, 2), np.zeros(site.on_sides[on].shape[:2])
        if start != end:
            line = patch.line or shapely.LineString()
            pressure += (end - start) * line.project(
                shapely.points(site.on_sides[on, :, :2]), normalized=True
            )
            # Its ends may have been moved, by as much as shows in its totals.
            moved = 2 * patches.miss(patch, on) / patch.size * site.extent + site.give
            room[on] = abs(end - start) * moved / (line.length or np.nan)
        value[on] = -(start + pressure)[..., None] * site.normals[on, None]
    else:
        value[:] = np.nan
    # A load of nothing leaves no mark on its sides.
    idle = not (factor and np.any(load.force if isinstance(load, LineLoad) else getattr(load, "value", 1)))
    if not (idle or patches.covers(patch, on)):
        value[:] = np.nan
    return found * factor


def _in_space(vector: tuple[float, ...]) -> Array:
    return np.pad(vector, (0, 3 - len(vector)))
