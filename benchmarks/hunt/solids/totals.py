"""What a body adds up to, on any mesh. Comparing two twins by that is sharp, and needs no solve."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from benchmarks.hunt.shapes import Tables
from benchmarks.hunt.worker import last_stage
from fela.base.arrays import Array
from fela.domain.body.body import FIXED, Body
from fela.domain.body.build import build
from fela.domain.body.loading import Loading
from fela.domain.ground import Ground, ground_of
from fela.domain.meshing.triangles import TriangleMesher
from fela.domain.solid.solid import Grading, Solid
from fela.problem.model import Problem
from fela.problem.readers import read_source
from fela.proof.check.audit import audit_solid


class RejectedError(Exception):
    """A first mesh doesn't fit its solid, or its body fails the audit."""


def laid(tables: Tables) -> tuple[Problem, Ground, Body]:
    """A problem, its ground, and its body on a coarse mesh."""
    problem = last_stage(tables)
    source = read_source(Path(problem.mesh.file)) if problem.mesh.file else None
    ground = ground_of(problem, source)
    if not isinstance(ground, Solid):
        return problem, ground, build(problem, ground, TriangleMesher.of(problem, ground).coarsest())
    body = build(problem, ground, mesh := ground.mesh(Grading(ground.extent / 2)))
    if (
        faults := audit_solid(problem, source, ground, body)
        if ground.fits(mesh)
        else ["its mesh doesn't fit"]
    ):
        raise RejectedError("; ".join(faults))
    return problem, ground, body


@dataclass(frozen=True)
class Total:
    """A number, vector or tensor, to within a `margin`. Its unit has these powers of stress and length."""

    value: Array
    stresses: int
    lengths: int
    margin: float = 0.0


def _integrals(sizes: Array, arms: Array, values: Array) -> tuple[Array, Array]:
    """∫ v and ∫ arm ⊗ v over some simplices, with both given at the corners."""
    count = arms.shape[1]
    weights = (1 + np.eye(count)) / (count * (count + 1))
    return np.tensordot(sizes, values.mean(axis=1), 1), np.einsum(
        "s,ab,sai,sb...->i...", sizes, weights, arms, values
    )


def _in_space(value: Array) -> Array:
    return np.pad(value, [(0, 3 - size) for size in np.shape(value)]) if np.ndim(value) else value


def totals(body: Body) -> dict[str, Total]:
    """A plane body's are for a unit of width. Every moment is about the centroid."""
    mesh, found = body.mesh, {}
    centre = mesh.volumes @ mesh.centres / mesh.volumes.sum()
    inside, on_sides = (mesh.volumes, mesh.corners - centre), (mesh.side_areas, mesh.side_corners - centre)

    def add(name: str, pair: tuple[Array, Array], stresses: int, lengths: int, margin: float = 0.0) -> None:
        found[name] = Total(_in_space(pair[0]), stresses, lengths, margin)
        found[f"moment of {name}"] = Total(
            _in_space(pair[1]), stresses, lengths + 1, 2 * margin * mesh.extent
        )

    def even(over: tuple[Array, Array], values: Array) -> tuple[Array, Array]:
        return _integrals(*over, values[:, None].repeat(over[1].shape[1], axis=1) * 1.0)

    def enclosed(name: str, values: Array, margins: Array) -> None:
        add(name, _integrals(*inside, values), 1, 3, mesh.volumes @ margins.mean(axis=1))

    add("volume", even(inside, np.ones(len(mesh))), 0, 3)
    add("friction", even(inside, body.friction), 0, 3)
    add("fixed area", even(on_sides, body.support == FIXED), 0, 2)
    add("free area", even(on_sides, body.surface), 0, 2)
    grip = np.zeros(mesh.side_count)
    for each in body.footings:
        grip[each.sides] = 1 + each.roughness + 2 * each.separation
    add("contact", even(on_sides, grip), 0, 2)
    enclosed("cohesion", body.cohesion, body.cohesion_margin)
    for name, loading in (("fixed", body.fixed), ("multiplied", body.multiplied)):
        add(f"{name} weight", even(inside, loading.weight), 1, 2)
        add(f"{name} traction", _integrals(*on_sides, loading.traction), 1, 2)
        add(f"{name} force on footings", _on_footings(body, loading, centre), 1, 2)
        enclosed(f"{name} pore pressure", loading.pore, loading.pore_margin)
    return found


def _on_footings(body: Body, loading: Loading, centre: Array) -> tuple[Array, Array]:
    """A couple is the skew part of ∑ arm ⊗ force."""
    force, moment, dimension = np.zeros(3), np.zeros((3, 3)), len(centre)
    for each in body.footings:
        push, couple = np.split(loading.forces[each.first_node], [dimension])
        force += _in_space(push)
        moment += _in_space(np.outer(each.nodes[0] - centre, push))
        moment += np.cross(np.pad(couple, (3 - len(couple), 0)), np.eye(3)) / 2
    return force, moment
