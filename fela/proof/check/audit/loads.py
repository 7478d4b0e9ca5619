"""The audit of weight, water and loads. Each is a `Loading` here too, but of values at the sample points."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely

from fela.base.arrays import Array, largest, norm
from fela.domain.body.body import FIXED, FREE, ROLLER
from fela.domain.body.loading import Loading
from fela.domain.body.structures import RigidFooting
from fela.problem.tables.loads import Footing, LineLoad, PointLoad, Pressure, Traction
from fela.proof.check.audit import hydrostatics
from fela.proof.check.audit.samples import ALONG, INSIDE, SAME, Samples
from fela.proof.check.audit.strengths import is_drained

_WORDS = {
    "weight": "weight",
    "traction": "load on the boundary",
    "pore": "pore pressure",
    "weakening": "strength",
    "forces": "load on a structure",
    "spread": "water or weight on a wall",
    "joint_pressure": "water in a joint",
    "joint_cohesion_loss": "strength",
}
# This samples a side's vectors, laid end to end. One product for all the sides is far quicker than one each.
_VECTORS_ALONG = np.kron(ALONG.T, np.eye(2))


def faults(samples: Samples) -> Iterator[str]:
    """The name of each part of a loading that differs, in the sums or in any one load."""
    problem, body, none = samples.problem, samples.body, _none(samples)
    (gravity, slack), each = _gravity(samples), [_load(samples, at) for at in range(len(problem.loads))]
    heavier, shaking = problem.partial_factors.gravity, none
    gravity, slack = gravity * heavier, slack * heavier
    walls = _weight_of_walls(samples) * heavier
    if problem.seismic:
        shares = [problem.seismic.kh, problem.seismic.kv]
        shaking = replace(
            none, weight=-gravity.weight[:, 1:] * shares, spread=-walls.spread[..., 1:] * shares
        )
    multiply = None if problem.analysis.kind.divides_strength else problem.analysis.multiply
    sums = {False: _confinement(samples), True: none}
    sums[multiply in ("gravity", "seismic")] += shaking
    for load, given in zip(each, problem.loads, strict=True):
        sums[multiply == "loads" and not given.fixed] += load
    weighed = multiply == "gravity"
    sums[weighed] += walls
    if samples.layout.pools:
        laid = body.multiplied if weighed else body.fixed
        water = replace(_sampled(laid) + sums[weighed] * -1, pore=laid.pore)
        yield from hydrostatics.faults(samples, water * (1 / heavier), laid.pore_margin / heavier)
    sums[weighed] += gravity
    for laid, expected, allowed in (
        (body.multiplied, sums[True], slack * weighed),
        (body.fixed, sums[False], slack * (not weighed)),
        *((laid, load, none) for laid, load in zip(body.loads, each, strict=True)),
    ):
        yield from _differences(laid, expected, allowed)


def _differences(laid: Loading, expected: Loading, allowed: Loading) -> Iterator[str]:
    """The name of each part that is further from that expected than is allowed, beyond its own margin."""
    sampled = _sampled(laid)
    margins = replace(
        allowed,
        pore=allowed.pore + laid.pore_margin @ INSIDE.T,
        joint_pressure=allowed.joint_pressure + laid.joint_pressure_margin @ ALONG.T,
    )
    for name, words in _WORDS.items():
        mine, theirs, extra = (getattr(loading, name) for loading in (expected, sampled, margins))
        # A value near zero still has the rounding of the largest.
        if not (np.abs(mine - theirs) <= extra + SAME * np.abs(mine) + SAME / 1e4 * largest(mine)).all():
            yield words


def _sampled(laid: Loading) -> Loading:
    """A laid loading's values at the sample points."""
    lines = {
        "traction": np.dot(laid.traction.reshape(-1, 4), _VECTORS_ALONG).reshape(-1, len(ALONG), 2),
        "spread": ALONG @ laid.spread,
        "joint_pressure": laid.joint_pressure @ ALONG.T,
    }
    return replace(laid, pore=laid.pore @ INSIDE.T, **lines)


def _none(samples: Samples) -> Loading:
    return _sampled(Loading.zero(samples.mesh, len(samples.body.fixed.forces), len(samples.body.weak_sides)))


def _unsupported(samples: Samples, traction: Array) -> Loading:
    """A support takes what acts on it, but a roller only what acts across it."""
    tangents = samples.mesh.frames[:, 1, None]
    sliding = (traction * tangents).sum(axis=-1, keepdims=True) * tangents
    support = np.where(samples.outer, samples.support, FIXED)[:, None, None]
    return replace(_none(samples), traction=traction * (support == FREE) + sliding * (support == ROLLER))


def _confinement(samples: Samples) -> Loading:
    """The traction that holds the initial stress."""
    if (initial := samples.problem.initial_stress) is None:
        return _none(samples)
    nx, ny = samples.mesh.normals.T
    traction = [initial.shear * ny - initial.pressure_x * nx, initial.shear * nx - initial.pressure_y * ny]
    factor = np.full((len(ALONG), 1), samples.problem.partial_factors.fixed_loads)
    return _unsupported(samples, np.transpose(traction)[:, None] * factor)


def _gravity(samples: Samples) -> tuple[Loading, Loading]:
    """The weight and the water, and how far from those the laid ones may be."""
    survey, mesh, found, slack = samples.survey, samples.mesh, _none(samples), _none(samples)
    for index in np.unique(mesh.region):
        mine = np.flatnonzero(mesh.region == index)
        found.weight[mine, 1] = -survey.unit_weight(index, mesh.centres[mine])
        drained = np.zeros(len(mine), dtype=bool)
        for material, chosen in survey.strengths(index, mesh.centres[mine]):
            drained[chosen] = is_drained(material)
        if len(porous := mine[drained]):
            found.pore[porous], slack.pore[porous] = survey.pore(index, samples.inside[porous])
    for line, joint in zip(samples.body.weak, samples.problem.joints, strict=True):
        found.joint_pressure[line.places], slack.joint_pressure[line.places] = _in_joint(
            samples, line.sides, joint.water_level
        )
    traction, outer = 0 * samples.along, samples.outer.copy()
    for typed in (each for pool in samples.layout.pools for each in pool.typed.values()):
        middles = shapely.points(samples.along[outer, 1])
        outer[outer] = ~shapely.dwithin(shapely.multilinestrings(typed), middles, samples.layout.tolerance)
    traction[outer], slack.traction[outer] = survey.push(samples.along[outer], mesh.normals[outer])
    for wall in filter(None, samples.walls):
        clear = np.setdiff1d(np.arange(len(wall.lengths)), wall.spans)
        for normals in (wall.frames[clear, 1], -wall.frames[clear, 1]):
            push, allowed = survey.push(ALONG @ wall.nodes[clear[:, None] + np.arange(2)], normals)
            found.spread[wall.first_node + clear] += push
            slack.spread[wall.first_node + clear] += allowed
    return found + _unsupported(samples, traction), slack


def _weight_of_walls(samples: Samples) -> Loading:
    """It lies on every span, in the ground or clear of it, and is no part of the water's push."""
    found, factor = _none(samples), samples.problem.partial_factors.unit_weight
    for wall, given in zip(samples.walls, samples.problem.walls, strict=True):
        if wall:
            found.spread[wall.first_node + np.arange(len(wall.lengths)), :, 1] = -given.weight * factor
    return found


def _in_joint(samples: Samples, sides: Array, level: float | None) -> tuple[Array, Array]:
    """The water's pressure in a joint, from its own level or else its wetter face; and the slack in that."""
    survey, mesh = samples.survey, samples.mesh
    if level is not None:
        depths, weight = (
            level - samples.layout.origin[1] - samples.along[sides, :, 1],
            samples.problem.water_weight,
        )
        return weight * depths.clip(0), np.full(depths.shape, weight * survey.give)
    found = np.zeros((2, 2, len(sides), len(ALONG)))
    for face, elements in zip(found, (mesh.owner(sides), mesh.neighbour(sides)), strict=True):
        inwards = mesh.centres[elements] - samples.along[sides, 1]
        points = samples.along[sides] + (survey.give * inwards / norm(inwards)[:, None])[:, None]
        for region in np.unique(mesh.region[elements]):
            mine = mesh.region[elements] == region
            face[:, mine] = survey.pore(region, points[mine])
    return found[:, 0].max(axis=0), 3 * found[:, 1].max(axis=0)


def _load(samples: Samples, index: int) -> Loading:
    """One of the problem's loads, factored. It is NaN where no laid load could be right."""
    problem, key, found = samples.problem, f"loads.{index}", _none(samples)
    load = problem.loads[index]
    if isinstance(load, Traction):
        found.traction[samples.on(key)] = load.value
    elif isinstance(load, LineLoad):
        # What must be right is its total, to what joining may have done to its ends.
        length = samples.mesh.lengths[samples.on(key)].sum()
        whole = abs(length - load.width) <= samples.survey.give + 1e-4 * load.width
        found.traction[samples.on(key)] = np.divide(load.force, load.width) if whole else np.nan
    elif isinstance(load, Pressure):
        on, (start, end) = samples.on(key), np.broadcast_to(load.value, 2)
        share = samples.line(key).project(shapely.points(samples.along[on]), normalized=True)
        found.traction[on] = -(start + (end - start) * share)[..., None] * samples.mesh.normals[on, None]
    elif isinstance(load, Footing) and (footing := samples.structure(key, RigidFooting)):
        found.forces[footing.first_node] = *load.force, load.moment
        if problem.analysis.axisymmetric:
            lengths, radii = samples.mesh.lengths[footing.sides], samples.along[footing.sides, 1, 0]
            area = 2 * np.pi * lengths @ (radii + samples.layout.origin[0])
            found.forces[footing.first_node] *= lengths.sum() / area
    elif isinstance(load, PointLoad) and (wall := samples.wall(load.wall)):
        misses = np.abs(wall.heights - min(load.height, wall.heights[-1]))
        # With no node at its height, it can't have been laid where it acts.
        there = 1 if misses.min() <= samples.survey.give else np.nan
        found.forces[wall.first_node + misses.argmin()] = there * np.append(load.force, load.moment)
    factors = problem.partial_factors
    return found * load.factor * (factors.fixed_loads if load.fixed else factors.variable_loads)
