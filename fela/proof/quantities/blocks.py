"""How each rigid block moves in the mechanism, and what its base carries in the stress field."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from fela.base.arrays import Array, cross, largest, norm, turned
from fela.domain.body.body import FREE, Body
from fela.domain.body.evidence import Mechanism, Stresses
from fela.domain.elements import bernstein
from fela.domain.mesh import Mesh
from fela.domain.simplex import LINE
from fela.problem.model import Problem
from fela.proof.check.stresses import tractions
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
    """A piece of rigid ground that no support holds, at collapse, and with any local slips `held`.

    `mode` is "slides", "tips", "sinks", "lifts", "carried" by a deeper slip, or "still". It is None with no
    mechanism, and `base` is None with no stress field or no ground beneath.
    """

    name: str
    mode: str | None
    base: Resultant | None
    held: bool


def blocks_of(findings: Findings) -> tuple[Block, ...]:
    """Each block of a plane limit or safety analysis, in the order of the regions."""
    problem, shown = findings.problem, walls_shown(findings)
    analysis = problem.analysis
    if analysis.axisymmetric or analysis.kind.cyclic or not _rigid_parts(problem).any():
        return ()
    static, kinematic = shown_stress(shown), shown_mechanism(shown)
    if (first := static or kinematic) is None:
        return ()
    mesh, found = first.body.mesh, []
    moving = _pieces(problem, kinematic.body) if kinematic else []
    for name, mine in _named(problem, mesh, _pieces(problem, first.body)):
        mode = base = None
        if kinematic:
            # The two bounds have meshes of their own.
            within = kinematic.body.mesh.locate(mesh.centres[mine][mesh.areas[mine].argmax(), None])[0][0]
            mode = next((_mode(kinematic.mechanism, each) for each in moving if each[within]), None)
        if static and static.claim != STANDS:
            base = _resultant(static.stresses, mine, shown.claims[static.claim].value, shown.layout.origin)
        found.append(Block(name, mode, base, shown is not findings))
    return tuple(found)


def _rigid_parts(problem: Problem) -> Array:
    """[region]: whether its material is rigid."""
    return np.array([not each.yields for each in problem.used_materials.values()])[problem.region_materials]


def _labels(count: int, first: Array, second: Array) -> Array:
    """A label for each of so many things, shared by those that these pairs join."""
    return connected_components(coo_array((np.ones(len(first)), (first, second)), (count, count)), False)[1]


def _pieces(problem: Problem, body: Body) -> list[Array]:
    """A mask of the elements of each block. A joint parts two blocks."""
    mesh = body.mesh
    rigid = _rigid_parts(problem)[mesh.region]
    inner = np.setdiff1d(np.flatnonzero(mesh.twins > np.arange(mesh.side_count)), body.weak_sides)
    inner = inner[rigid[mesh.owner(inner)] & rigid[mesh.neighbour(inner)]]
    labels = _labels(len(mesh), mesh.owner(inner), mesh.neighbour(inner))
    supported = labels[mesh.owner(np.flatnonzero(body.support != FREE))]
    return [labels == label for label in np.setdiff1d(labels[rigid], supported)]


def _named(problem: Problem, mesh: Mesh, pieces: list[Array]) -> list[tuple[str, Array]]:
    """Each piece with the name of its first region. Those that share one are numbered from the bottom up."""

    def place(mine: Array) -> tuple[int, float, float]:
        x, y = (np.average(mesh.centres[mine], 0, mesh.areas[mine]) / (_TRACE * mesh.extent)).round()
        return int(mesh.region[mine].min()), y, x

    called = [getattr(part, "name", None) or key for key, part in problem.parts.items()]
    pieces = sorted(pieces, key=place)
    names = [called[place(mine)[0]] for mine in pieces]
    counts = Counter(names)
    return [
        (name if counts[name] == 1 else f"{name} ({at - names.index(name) + 1})", mine)
        for at, (name, mine) in enumerate(zip(names, pieces, strict=True))
    ]


def _base(mesh: Mesh, mine: Array) -> tuple[Array, Array]:
    """The sides of a block's base, and its left and right ends; or none, and the ends of the block's bottom.

    The base is its lowest undersides that touch ground, and the faces of any step or key between them.
    """
    corners, sides = mesh.corners[mine].reshape(-1, 2), np.flatnonzero(np.repeat(mine, mesh.simplex.corners))
    sides = sides[(mesh.twins[sides] >= 0) & ~mine[mesh.neighbour(sides)] & (mesh.normals[sides, 1] < _TRACE)]
    (left, bottom), (right, top) = corners.min(axis=0), corners.max(axis=0)
    if not (under := mesh.normals[sides, 1] < -_UNDER).any():
        return sides[under], np.array([[left, bottom], [right, bottom]])
    stretch = _labels(len(mesh.nodes), *mesh.side_nodes[sides].T)[mesh.side_nodes[sides, 0]]
    levels = mesh.ends[sides, :, 1].min(axis=1)
    feet = np.isin(stretch, stretch[under & (levels <= levels[under].min() + _FOOT * (top - bottom))])
    points = mesh.ends[sides[under & feet]].reshape(-1, 2)
    ends = points[[points[:, 0].argmin(), points[:, 0].argmax()]]
    x, trace = mesh.ends[sides, :, 0].mean(axis=1), _TRACE * (right - left)
    return sides[feet & (under | ((x > ends[0, 0] + trace) & (x < ends[1, 0] - trace)))], ends


def _resultant(stresses: Stresses, mine: Array, at: float, origin: Array) -> Resultant | None:
    mesh = stresses.mesh
    sides, ends = _base(mesh, mine)
    if not len(sides):
        return None
    middle, width = ends.mean(axis=0), float(norm(ends[1] - ends[0]))
    along = (ends[1] - ends[0]) / width
    # Forces at each side's two ends that have the resultant and the moment of its traction.
    shares = mesh.lengths[sides, None, None] * bernstein.products(1, stresses.degree, LINE)
    forces = -shares @ tractions(stresses)[sides]
    force, moment = forces.sum(axis=(0, 1)), cross(mesh.ends[sides] - middle, forces).sum()
    point = eccentricity = None
    if (pressing := -cross(along, force)) > _TRACE * np.abs(forces).sum():
        eccentricity = float(-moment / pressing)
        x, y = (origin + middle + eccentricity * along).tolist()
        point = x, y
    return Resultant(float(at), float(-force[1]), float(force[0]), point, eccentricity, width)


def _mode(mechanism: Mechanism, mine: Array) -> str:
    """The word for a block's motion, from that of the middle of its base and from its spin."""
    mesh, degree = mechanism.mesh, mechanism.degree
    ends = _base(mesh, mine)[1]
    middle, width = ends.mean(axis=0), norm(ends[1] - ends[0])
    frame = np.array([ends[1] - ends[0], turned(ends[1] - ends[0])]) / width
    points = (bernstein.lattice(degree, mesh.simplex) @ mesh.corners[mine]).reshape(-1, 2) - middle
    velocities = mechanism.velocity[mine].reshape(-1, 2)
    if largest(norm(velocities)) < least_speed(mechanism):
        return "still"
    arms = points - points.mean(axis=0)
    spin = cross(arms, velocities).sum() / (arms**2).sum()
    velocity = (velocities - spin * turned(points)).mean(axis=0)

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
