"""How each rigid block moves in the mechanism, and what its base carries in the stress field."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from fela.base.arrays import Array, cross, largest, norm, turned
from fela.domain.body.body import FREE, Body
from fela.domain.body.evidence import Mechanism, Stresses
from fela.domain.body.structures import Member
from fela.domain.elements import bernstein
from fela.domain.mesh import Mesh
from fela.domain.simplex import LINE
from fela.problem.model import Problem
from fela.proof.check.stresses import tractions
from fela.proof.check.structures.member import velocities
from fela.proof.claims import STANDS
from fela.proof.quantities.extent import least_speed
from fela.proof.quantities.findings import Findings
from fela.proof.quantities.overall import walls_shown
from fela.proof.quantities.shown import shown_mechanism, shown_stress

# A face is an underside if this much of its normal is downwards, so that it slopes by up to 45°.
_UNDER = 0.707
# A foot is part of the base if it ends this near the lowest one, as a share of the height. A shelf doesn't.
_FOOT = 0.1
# What joining and rounding may leave of a zero, as a share.
_TRACE = 1e-6
# The ground is probed here, along the base and over it, in widths from its middle. A bearing failure starts
# at an end of the base, so only a deeper slip carries the ground that is under and past both ends.
_PROBES = np.column_stack([np.linspace(-0.75, 0.75, 7), np.full(7, -0.25)])
# Ground moves with a block if it lags by under this share of that motion, since a deep slip shears too.
_CARRIED = 0.35
# Walls that miss the nearest rigid motion by this share of their speed have hinged, and not just flexed.
_BENDS = 0.05
# A sliding base rises or keeps its level, so one that goes down by this share of its other motion sinks.
_SINKS = 0.1
# Dilation lifts a sliding base by tan φ of its slip, which is less than this.
_LIFTS = 2.0


@dataclass(frozen=True)
class Resultant:
    """The total force that a block puts on its base, in the stress field `at` a factor or multiplier.

    `vertical` is downwards and `horizontal` along +x. It crosses the line between the base's ends at `point`,
    which is `eccentricity` from the middle, towards +x. Both are None if it doesn't press on that line.
    """

    at: float
    vertical: float
    horizontal: float
    point: tuple[float, float] | None
    eccentricity: float | None
    width: float


@dataclass(frozen=True)
class Block:
    """Rigid ground, or walls with a base slab, that no support holds: at collapse, with any slips `held`.

    `mode` is "slides", "tips", "sinks", "lifts", "bends", "carried" by a deeper slip, or "still". It is None
    with no mechanism, and `base` is None with no stress field or no ground beneath.
    """

    name: str
    mode: str | None
    base: Resultant | None
    held: bool


def blocks_of(findings: Findings) -> tuple[Block, ...]:
    """Each block of a plane limit or safety analysis: those of the regions, and then those of the walls."""
    problem, shown = findings.problem, walls_shown(findings)
    analysis = problem.analysis
    if findings.solid or analysis.axisymmetric or analysis.kind.cyclic:
        return ()
    if not (_rigid_parts(problem).any() or problem.walls):
        return ()
    static, kinematic = shown_stress(shown), shown_mechanism(shown)
    if (first := static or kinematic) is None:
        return ()
    moving, found = _shapes(problem, kinematic.body) if kinematic else {}, []
    for name, shape in (_shapes(problem, first.body) if static else moving).items():
        mode = base = None
        if kinematic and name in moving:
            mode = _mode(kinematic.mechanism, moving[name])
        if static and static.claim != STANDS:
            base = _resultant(static.stresses, shape, shown.claims[static.claim].value, shown.layout.origin)
        found.append(Block(name, mode, base, shown is not findings))
    return tuple(found)


@dataclass(frozen=True, eq=False)
class _Shape:
    """A block on one mesh: the sides of the `ground` that its base may be on, and its own `points`.

    It is made of the `elements` that are marked, or else of `walls`, by their place among the structures.
    """

    ground: Array
    points: Array
    elements: Array | None = None
    walls: tuple[tuple[int, Member], ...] = ()

    def velocities(self, mechanism: Mechanism) -> Array:
        """[point, direction]"""
        if self.elements is not None:
            corners = bernstein.corner_controls(mechanism.degree, mechanism.mesh.simplex)
            return mechanism.velocity[self.elements][:, corners].reshape(-1, 2)
        nodes = [velocities(wall, mechanism.motions[at], mechanism.degree)[1] for at, wall in self.walls]
        return np.vstack(nodes)[:, :2]


def _shapes(problem: Problem, body: Body) -> dict[str, _Shape]:
    """Each block by its name, which is the same on any mesh. Those that would share one are numbered."""
    found = [*_of_regions(problem, body), *_of_walls(problem, body)]
    names = [name for name, _ in found]
    return {
        name if names.count(name) == 1 else f"{name} ({names[: at + 1].count(name)})": shape
        for at, (name, shape) in enumerate(found)
    }


def _rigid_parts(problem: Problem) -> Array:
    """[region]: whether its material is rigid."""
    return np.array([not each.yields for each in problem.used_materials.values()])[problem.region_materials]


def _labels(count: int, first: Array, second: Array) -> Array:
    """A label for each of so many things, shared by those that these pairs join."""
    return connected_components(coo_array((np.ones(len(first)), (first, second)), (count, count)), False)[1]


def _of_regions(problem: Problem, body: Body) -> Iterator[tuple[str, _Shape]]:
    """The pieces of rigid ground, by region and then from the bottom up. A joint parts two pieces."""
    mesh, called = body.mesh, [getattr(part, "name", None) or key for key, part in problem.parts.items()]
    rigid = _rigid_parts(problem)[mesh.region]
    inner = np.setdiff1d(np.flatnonzero(mesh.twins > np.arange(mesh.side_count)), body.weak_sides)
    inner = inner[rigid[mesh.owner(inner)] & rigid[mesh.neighbour(inner)]]
    labels = _labels(len(mesh), mesh.owner(inner), mesh.neighbour(inner))
    supported = labels[mesh.owner(np.flatnonzero(body.support != FREE))]

    def place(mine: Array) -> tuple[int, float, float]:
        x, y = (np.average(mesh.centres[mine], 0, mesh.areas[mine]) / (_TRACE * mesh.extent)).round()
        return int(mesh.region[mine].min()), y, x

    for mine in sorted((labels == label for label in np.setdiff1d(labels[rigid], supported)), key=place):
        across = mesh.twins[np.repeat(mine, mesh.simplex.corners) & (mesh.twins >= 0)]
        ground = across[~mine[mesh.owner(across)] & (mesh.normals[across, 1] > -_TRACE)]
        yield called[place(mine)[0]], _Shape(ground, mesh.corners[mine].reshape(-1, 2), elements=mine)


def _of_walls(problem: Problem, body: Body) -> Iterator[tuple[str, _Shape]]:
    """Each set of walls that are fixed together, with free toes, a stem, and a slab that is on the ground."""
    mesh, keys = body.mesh, [wall.key for wall in body.walls]
    pairs = [(at, keys.index(key)) for at, wall in enumerate(body.walls) for key in wall.fixed_to]
    labels = _labels(len(keys), *np.array(pairs, dtype=int).reshape(-1, 2).T)
    for label in np.unique(labels):
        places = np.flatnonzero(labels == label)
        walls = [body.walls[at] for at in places]
        sides = np.concatenate([wall.sides for wall in walls])
        under, levels = mesh.normals[sides, 1] > _UNDER, mesh.ends[sides, :, 1].mean(axis=1)
        stem = any((np.abs(wall.frames[:, 0, 1]) > _UNDER).any() for wall in walls)
        if stem and under.any() and not any(wall.held for wall in walls):
            # The faces of a key are below the slab, and those of the stem are above it.
            ground = sides[under | ((levels < levels[under].min()) & (mesh.normals[sides, 1] > -_UNDER))]
            placed = tuple((body.place_of(wall.key), wall) for wall in walls)
            name = problem.walls[places[0]].name or walls[0].key
            yield name, _Shape(ground, np.vstack([wall.nodes for wall in walls]), walls=placed)


def _base(mesh: Mesh, shape: _Shape) -> tuple[Array, Array]:
    """The ground's sides under a block's base, and its left and right ends; or none, and those of its box.

    The base is its lowest undersides that touch ground, and the faces of any step or key between them.
    """
    sides, (left, bottom), (right, top) = shape.ground, shape.points.min(axis=0), shape.points.max(axis=0)
    if not (under := mesh.normals[sides, 1] > _UNDER).any():
        return sides[under], np.array([[left, bottom], [right, bottom]])
    stretch = _labels(len(mesh.nodes), *mesh.side_nodes[sides].T)[mesh.side_nodes[sides, 0]]
    levels = mesh.ends[sides, :, 1].min(axis=1)
    feet = np.isin(stretch, stretch[under & (levels <= levels[under].min() + _FOOT * (top - bottom))])
    points = mesh.ends[sides[under & feet]].reshape(-1, 2)
    ends = points[[points[:, 0].argmin(), points[:, 0].argmax()]]
    # An upright face counts if its ground is under the base, and not if it is beside it.
    x = mesh.ends[sides, :, 0].mean(axis=1) - _TRACE * (right - left) * mesh.normals[sides, 0]
    return sides[feet & (under | ((x > ends[0, 0]) & (x < ends[1, 0])))], ends


def _resultant(stresses: Stresses, shape: _Shape, at: float, origin: Array) -> Resultant | None:
    mesh = stresses.mesh
    sides, ends = _base(mesh, shape)
    if not len(sides):
        return None
    middle, width = ends.mean(axis=0), float(norm(ends[1] - ends[0]))
    along = (ends[1] - ends[0]) / width
    # Forces at each side's two ends that have the resultant and the moment of its traction.
    shares = mesh.lengths[sides, None, None] * bernstein.products(1, stresses.degree, LINE)
    forces = shares @ tractions(stresses)[sides]
    force, moment = forces.sum(axis=(0, 1)), cross(mesh.ends[sides] - middle, forces).sum()
    point = eccentricity = None
    if (pressing := -cross(along, force)) > _TRACE * np.abs(forces).sum():
        eccentricity = float(-moment / pressing)
        x, y = (origin + middle + eccentricity * along).tolist()
        point = x, y
    return Resultant(float(at), float(-force[1]), float(force[0]), point, eccentricity, width)


def _mode(mechanism: Mechanism, shape: _Shape) -> str:
    """The word for a block's motion, from that of the middle of its base and from its spin."""
    mesh, degree = mechanism.mesh, mechanism.degree
    ends = _base(mesh, shape)[1]
    middle, width = ends.mean(axis=0), norm(ends[1] - ends[0])
    frame = np.array([ends[1] - ends[0], turned(ends[1] - ends[0])]) / width
    points, moved = shape.points - middle, shape.velocities(mechanism)
    if (speed := largest(norm(moved))) < least_speed(mechanism):
        return "still"
    arms = points - points.mean(axis=0)
    spin = cross(arms, moved).sum() / (arms**2).sum()
    velocity = (moved - spin * turned(points)).mean(axis=0)
    if largest(norm(moved - velocity - spin * turned(points))) > _BENDS * speed:
        return "bends"

    probes = width * _PROBES @ frame
    elements, places = mesh.locate(middle + probes)
    ground = np.einsum("pc,pcd->pd", bernstein.basis(degree, places), mechanism.velocity[elements])
    rigid, inside = velocity + spin * turned(probes), elements >= 0
    if largest(norm(ground - rigid)[inside]) < _CARRIED * largest(norm(rigid)[inside]):
        return "carried"
    slip, rise = frame @ velocity
    # The sway is what the spin alone does to the point that is furthest from the middle of the base.
    sway = abs(spin) * largest(norm(points))
    if -rise > _SINKS * max(abs(slip), abs(spin) * width):
        return "sinks"
    if sway > max(abs(slip), rise):
        return "tips"
    return "lifts" if rise > _LIFTS * abs(slip) else "slides"
