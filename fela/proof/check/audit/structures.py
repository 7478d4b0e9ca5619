"""The audit of the footings, walls and joints: their places, their grip, and what holds them."""

from collections.abc import Iterator

import numpy as np
import shapely

from fela.base.arrays import largest, norm
from fela.domain.body.bars import Bar
from fela.domain.body.body import ROLLER
from fela.domain.body.structures import Member, RigidFooting, Structure
from fela.domain.body.weak import WeakLine
from fela.problem.criteria import MohrCoulomb, Rigid
from fela.problem.tables.loads import Footing
from fela.problem.tables.reinforcements import Tensile
from fela.problem.tables.structures import Tie
from fela.proof.check.audit.faces import are_as_rough
from fela.proof.check.audit.reinforcement import is_plate, is_reinforcement, needs_plate
from fela.proof.check.audit.samples import SAME, Samples
from fela.proof.check.audit.strengths import joint_strength


def faults(samples: Samples) -> Iterator[str]:
    """The name of each kind of structure that isn't laid as the problem gives it."""
    found: list[Structure | None] = list(samples.walls)
    for index, load in enumerate(samples.problem.loads):
        if isinstance(load, Footing):
            found.append(footing := samples.structure(key := f"loads.{index}", RigidFooting))
            if not (footing and _is_footing(samples, footing, load, key)):
                yield "footing"
    for index, wall in enumerate(samples.walls):
        if not (wall and _is_wall(samples, wall, index)):
            yield "wall"
    for index, given in enumerate(samples.problem.reinforcements):
        found.append(bar := samples.structure(key := f"reinforcements.{index}", Bar))
        if not (bar and is_reinforcement(samples, bar, given)):
            yield "reinforcement"
        if isinstance(given, Tensile) and needs_plate(samples, key, given):
            found.append(plate := samples.structure(f"plates.{index}", RigidFooting))
            if not (plate and bar and is_plate(samples, plate, bar.nodes[-1], given)):
                yield "plate"
    if set(found) != set(samples.body.structures):
        yield "number of structures"
    if len(samples.body.weak) != len(samples.problem.joints) or not all(
        _is_joint(samples, line, index) for index, line in enumerate(samples.body.weak)
    ):
        yield "joint"
    lines = [key for key in samples.layout.paths if key.startswith(("joints", "walls", "reinforcements"))]
    if not are_as_rough(samples.problem, samples.body, map(samples.on, lines)):
        yield "roughness of a rigid region"


def _is_joint(samples: Samples, line: WeakLine, index: int) -> bool:
    joint, mesh, focus = samples.problem.joints[index], samples.mesh, samples.layout.focus
    on = samples.on(f"joints.{index}") & (np.arange(mesh.side_count) < mesh.twins)
    if focus:
        on[on] = shapely.dwithin(focus, shapely.points(mesh.ends[on].mean(axis=1)), samples.layout.tolerance)
    given = joint_strength(samples.problem, joint.cohesion, joint.friction_angle)
    strong = bool(joint.cohesion or joint.friction_angle)
    return bool(
        np.array_equal(np.flatnonzero(on), line.sides)
        and line.first == sum(len(each.sides) for each in samples.body.weak[:index])
        and line.roughness == strong
        and line.criterion == (MohrCoulomb(line.criterion.friction, 0.0) if strong else Rigid(parts=True))
        and np.allclose([line.criterion.friction, line.cohesion], given, SAME, 0)
    )


def _is_footing(samples: Samples, laid: RigidFooting, given: Footing, key: str) -> bool:
    mesh, line, tolerance = samples.mesh, samples.line(key), samples.layout.tolerance
    rollers = np.flatnonzero(samples.support == ROLLER)
    met = rollers[shapely.dwithin(line, shapely.linestrings(mesh.ends[rollers]), tolerance)]
    # A roller guides it only if it is at an angle to it, and by default only if it is upright.
    guides = [
        tangent
        for normal, tangent in mesh.frames[met]
        if (np.abs(mesh.normals[laid.sides] @ normal) < 0.99).any()
        and (given.guided or (given.guided is None and abs(tangent[0]) < 1e-3))
    ]
    freedoms = [np.append(each, 0)[None] for each in guides] or [np.eye(3)[: 2 + given.rotation]]
    freedoms = [np.eye(3)[1:2]] if samples.problem.analysis.axisymmetric else freedoms
    return bool(
        any(np.array_equal(laid.freedom, each) for each in freedoms)
        and (laid.roughness, laid.separation) == (given.roughness, given.separation)
        and norm(laid.nodes[0] - line.centroid.coords[0]) <= tolerance
    )


def _is_wall(samples: Samples, member: Member, index: int) -> bool:
    problem, path = samples.problem, samples.layout.paths[f"walls.{index}"]
    wall, line = problem.walls[index], shapely.LineString([*path[:, 0], path[-1, 1]])
    ties = tuple(tie for tie in problem.ties if problem.wall_index(tie.wall) == index)
    misses = (
        shapely.get_coordinates(line.interpolate(member.heights)) - member.nodes,
        member.towards_head(samples.mesh.ends[member.sides]) - member.nodes[member.spans[:, None] + [0, 1]],
        member.heights[-1:] - line.length,
    )
    return (
        (member.ties, member.roughness, member.separation) == (ties, wall.roughness, wall.separation)
        and member.tension == member.compression == wall.axial_capacity
        and member.moment == wall.plastic_moment
        and member.held == 2 * (wall.toe != "free") + (wall.toe == "clamped")
        and max(map(largest, misses)) <= samples.survey.give
        and _is_tied(samples, member, ties)
        and _is_fixed(samples, member, index)
    )


def _is_tied(samples: Samples, member: Member, ties: tuple[Tie, ...]) -> bool:
    """Whether its links are a pull for each tie, at that tie's height and angle, and then its fixings."""
    links = member.links
    if len(links) < len(ties) or tuple(links[len(ties) :]) != member.fixings:
        return False
    return all(
        abs(member.heights[link.node] - tie.height) <= samples.joined
        and abs(complex(*link.wrench[:2]) - np.exp(1j * np.radians(tie.angle))) <= SAME
        and (link.wrench[2], link.below, link.above, link.host) == (0, 0, tie.capacity, None)
        for tie, link in zip(ties, links, strict=False)
    )


def _is_fixed(samples: Samples, member: Member, index: int) -> bool:
    """Whether it is held in all three motions wherever it meets an earlier wall that is fixed to it."""
    problem, left = samples.problem, list(member.fixings)
    named = [None if wall.fixed_to is None else problem.wall_index(wall.fixed_to) for wall in problem.walls]
    for other in (other for other in range(index) if named[index] == other or named[other] == index):
        host = samples.walls[other]
        points = shapely.get_coordinates(samples.line(f"walls.{index}") & samples.line(f"walls.{other}"))
        if not (host and len(points)):
            return False
        for point in np.unique(points, axis=0):
            there = [
                link
                for link in left
                if link.host
                and (link.host.key, link.below, link.above) == (host.key, None, None)
                and largest(np.array([member.nodes[link.node], host.nodes[link.host.node]]) - point)
                <= samples.layout.tolerance
            ]
            if not np.array_equal([link.wrench for link in there], np.eye(3)):
                return False
            left = [link for link in left if link not in there]
    return not left
