"""The footings, walls and joints: where they are, how they grip the ground, and what holds them."""

from collections.abc import Iterator

import numpy as np
import shapely

from fela.base.arrays import largest, norm
from fela.domain.body.bars import Bar
from fela.domain.body.body import ROLLER
from fela.domain.body.structures import Member, RigidFooting
from fela.domain.body.weak import WeakLine
from fela.problem.criteria import MohrCoulomb, Rigid
from fela.problem.model.loads import Footing
from fela.problem.model.materials import Material
from fela.problem.model.reinforcements import Tensile
from fela.proof.check.audit.reinforcement import goes_on, is_plate, is_reinforcement
from fela.proof.check.audit.samples import SAME, Samples
from fela.proof.check.audit.strengths import strength_of


def faults(samples: Samples) -> Iterator[str]:
    found = []
    for index, load in enumerate(samples.problem.loads):
        if isinstance(load, Footing):
            found.append(block := samples.structure(key := f"loads.{index}"))
            if not (isinstance(block, RigidFooting) and _is_footing(samples, block, load, key)):
                yield "footing"
    for index in range(len(samples.problem.walls)):
        found.append(member := samples.structure(f"walls.{index}"))
        if not (isinstance(member, Member) and _is_wall(samples, member, index)):
            yield "wall"
    for index, given in enumerate(samples.problem.reinforcements):
        found.append(bar := samples.structure(key := f"reinforcements.{index}"))
        if not (isinstance(bar, Bar) and is_reinforcement(samples, bar, given)):
            yield "reinforcement"
        if isinstance(given, Tensile) and given.at_head and given.wall is None:
            if goes_on(samples, key, given)[0]:
                continue
            found.append(plate := samples.structure(f"plates.{index}"))
            if not (
                isinstance(plate, RigidFooting) and bar and is_plate(samples, plate, bar.nodes[-1], given)
            ):
                yield "plate"
    if set(found) != set(samples.body.structures):
        yield "number of structures"
    if len(samples.body.weak) != len(samples.problem.joints) or not all(
        _is_joint(samples, line, index) for index, line in enumerate(samples.body.weak)
    ):
        yield "joint"


def _is_joint(samples: Samples, line: WeakLine, index: int) -> bool:
    joint, mesh, focus = samples.problem.joints[index], samples.mesh, samples.layout.focus
    on = samples.on(f"joints.{index}") & (np.arange(len(mesh.twins)) < mesh.twins)
    if focus:
        on[on] = shapely.dwithin(focus, shapely.points(mesh.ends[on].mean(axis=1)), samples.layout.tolerance)
    like = Material(cohesion=joint.cohesion, friction_angle=joint.friction_angle)
    criterion, cohesion = strength_of(samples.problem, like, np.zeros(1))
    strong = bool(joint.cohesion or joint.friction_angle)
    return bool(
        np.array_equal(np.flatnonzero(on), line.sides)
        and line.first == sum(len(each.sides) for each in samples.body.weak[:index])
        and line.roughness == strong
        and line.criterion == (MohrCoulomb(line.criterion.friction, 0.0) if strong else Rigid(parts=True))
        and np.allclose([line.criterion.friction, line.cohesion], [criterion.friction, *cohesion], SAME, 0)
    )


def _is_footing(samples: Samples, block: RigidFooting, footing: Footing, key: str) -> bool:
    mesh, line, tolerance = samples.mesh, samples.line(key), samples.layout.tolerance
    rollers = np.flatnonzero(samples.support == ROLLER)
    met = rollers[shapely.dwithin(line, shapely.linestrings(mesh.ends[rollers]), tolerance)]
    guides = [
        tangent
        for normal, tangent in mesh.frames[met]
        if (np.abs(mesh.normals[block.sides] @ normal) < 0.99).any()
        and (footing.guided or (footing.guided is None and abs(tangent[0]) < 1e-3))
    ]
    freedoms = [np.append(each, 0)[None] for each in guides] or [np.eye(3)[: 2 + footing.rotation]]
    freedoms = [np.eye(3)[1:2]] if samples.problem.analysis.axisymmetric else freedoms
    return bool(
        any(np.array_equal(block.freedom, each) for each in freedoms)
        and (block.roughness, block.separation) == (footing.roughness, footing.separation)
        and norm(block.nodes[0] - line.centroid.coords[0]) <= tolerance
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
    tied = (
        abs(member.heights[joint] - tie.height) <= samples.joined
        and abs(complex(*pull) - np.exp(1j * np.radians(tie.angle))) <= SAME
        for tie, (joint, pull) in zip(ties, map(member.anchor, ties), strict=True)
    )
    return (
        (member.ties, member.roughness, member.separation) == (ties, wall.roughness, wall.separation)
        and member.tension == member.compression == wall.axial_capacity
        and member.moment == wall.plastic_moment
        and member.held == 2 * (wall.toe != "free") + (wall.toe == "clamped")
        and max(map(largest, misses)) <= samples.survey.give
        and all(tied)
        and _is_fixed(samples, member, index)
    )


def _is_fixed(samples: Samples, member: Member, index: int) -> bool:
    """Whether it is held in all three motions wherever it meets an earlier wall that is fixed to it."""
    problem, left = samples.problem, list(member.fixings)
    named = [None if wall.fixed_to is None else problem.wall_index(wall.fixed_to) for wall in problem.walls]
    for other in (other for other in range(index) if named[index] == other or named[other] == index):
        host = samples.structure(f"walls.{other}")
        points = shapely.get_coordinates(samples.line(f"walls.{index}") & samples.line(f"walls.{other}"))
        if not (host and len(points)):
            return False
        for point in np.unique(points, axis=0):
            there = [
                link
                for link in left
                if link.host
                and (link.host[0], link.below, link.above) == (host.key, None, None)
                and largest(np.array([member.nodes[link.joint], host.nodes[link.host[1]]]) - point)
                <= samples.layout.tolerance
            ]
            if not np.array_equal([link.wrench for link in there], np.eye(3)):
                return False
            left = [link for link in left if link not in there]
    return not left
