"""Warnings that a solid's faces, and not the ground, may have decided the answer."""

from collections.abc import Iterator

import numpy as np

from fela.analysis.warnings.boundaries import ALL_OF_IT, AT_THE_EDGE, BASE, ROLLER_BASE, ROLLER_SIDE, SIDE
from fela.base.arrays import Array
from fela.domain.body.body import FIXED, ROLLER, Body
from fela.domain.body.evidence import Mechanism
from fela.domain.body.solids.placing import SolidPlacement
from fela.domain.elements import bernstein
from fela.domain.solid.solid import ENDS, Solid
from fela.problem.model import Problem
from fela.proof.check.mechanisms import Balance
from fela.proof.quantities.extent import moving

# What each face is called, by the axis that it is square to, and whether it looks along that axis.
_FACES = ("left", "right"), ("base", "top"), ("least-z", "greatest-z")
# A face whose normal rises by more than this is part of the ground's top.
_UPWARD = 0.01


def reached_faces(problem: Problem, solid: Solid, body: Body, mechanism: Mechanism) -> Iterator[str]:
    """A warning for each supported face that a mechanism runs along."""
    mesh, balance, moves = body.mesh, Balance(body, mechanism), moving(mechanism)[1]
    fixed, doubtful = np.flatnonzero(body.support == FIXED), _doubtful(problem, solid, body, moves)
    # A tetrahedron may reach far into the ground, so only its straining on the face itself counts.
    inside = bernstein.traces(balance.interior.straining, mesh.simplex)[fixed]
    beside = balance.supports[0].straining.sum(axis=1) + inside.sum(axis=1)
    shares = np.bincount(fixed, beside / balance.activity, mesh.side_count)
    # Ground slides along a roller with no strain, so its movement is what shows.
    sliding = (body.support == ROLLER) & np.repeat(moves.all(axis=1), mesh.simplex.corners)
    axes = np.abs(mesh.normals).argmax(axis=1)
    for axis, forward in np.ndindex(3, 2):
        mine = doubtful & (axes == axis) & ((mesh.normals[:, axis] > 0) == forward)
        slides = sliding * mesh.side_areas / (mesh.side_areas[mine].sum() or 1)
        wordings = (BASE, ROLLER_BASE) if axis == 1 else (SIDE, ROLLER_SIDE)
        for words, amounts in zip(wordings, (shares * mine, slides * mine), strict=True):
            if amounts.sum() > AT_THE_EDGE:
                place = solid.where(mesh.side_corners[amounts.argmax()].mean(axis=0))
                yield "The mechanism " + words.format(side=_FACES[axis][forward], place=place)
    reached = (body.support == ROLLER) & np.repeat(moves.any(axis=1), mesh.simplex.corners)
    yield from _shaken_mirrors(problem, solid, body, reached & ~doubtful)


def _shaken_mirrors(problem: Problem, solid: Solid, body: Body, mirrors: Array) -> Iterator[str]:
    """A warning for each seismic force across some sides that are taken as planes of symmetry."""
    mesh = body.mesh
    for key, axis in (("kh", 0), ("kz", 2)):
        crossed = mirrors & (np.abs(mesh.normals[:, axis]) > _UPWARD)
        if getattr(problem.seismic, key, 0.0) and crossed.any():
            place = solid.where(mesh.side_corners[crossed][0].mean(axis=0))
            yield (
                f"seismic.{key} acts across the roller at {place}, so the ground's mirror image is shaken "
                "the other way. These bounds may be too high for one earthquake: model both halves."
            )


def guiding_floors(problem: Problem, solid: Solid, body: Body) -> Iterator[str]:
    """A warning for each footing that is held by a roller that isn't upright, as it isn't in a section."""
    placement = SolidPlacement(problem, solid, body.mesh)
    for footing in body.footings:
        guided = problem.footings[int(footing.key.partition(".")[2])].guided
        if guided is None and (np.abs(placement.guides(footing.sides)[:, 1]) > _UPWARD).any():
            yield (
                f"{footing.key} touches a roller that isn't vertical, and is taken as symmetric about it, so "
                "it can't tip or leave it. If the roller is only a smooth base, set guided = false, as a "
                "section would. Set guided = true to confirm that it is a plane of symmetry."
            )


def _doubtful(problem: Problem, solid: Solid, body: Body, moves: Array) -> Array:
    """[side]: whether it is on a support that the mechanism may not have been meant to reach."""
    mesh, rollers = body.mesh, body.support == ROLLER
    heavy = any(each.wet_weight for each in problem.used_materials.values())
    specimen = not heavy and np.average(moves.mean(axis=1), weights=mesh.volumes) > ALL_OF_IT
    doubtful = (body.support == FIXED) | (rollers & (not specimen))
    driven, loaded = problem.analysis.multiplied == "loads", np.zeros(len(mesh.nodes), dtype=bool)
    for index, load in enumerate(problem.loads):
        if index in problem.footings or (driven and not load.fixed):
            loaded[mesh.side_nodes[solid.sides_on(mesh, f"loads.{index}")]] = True
    touching: Array = loaded[mesh.side_nodes].max(axis=1)
    # The ends are there to be reached, unless the loads that drive the collapse stop short of them.
    for key in solid.supports.keys() & ENDS:
        sides = solid.sides_on(mesh, key)
        doubtful[sides] &= loaded.any() and not touching[sides].any()
    # A roller is a plane of symmetry if such a load touches it or, with none, if it cuts a slope or a pit.
    tops = mesh.side_nodes[body.surface & (mesh.normals[:, 1] > _UPWARD)]
    for normal in np.unique(mesh.normals[rollers].round(2), axis=0):
        face = rollers & (mesh.normals @ normal > 0.98)
        levels = mesh.nodes[np.intersect1d(tops, mesh.side_nodes[face]), 1]
        if touching[face].any() if loaded.any() else len(levels) and np.ptp(levels) > solid.tolerance:
            doubtful[face] = False
    return doubtful


def unsupported_faces(problem: Problem, solid: Solid, body: Body) -> Iterator[str]:
    """A warning for each upright, unloaded face at the very end of heavy ground, down to its lowest level."""
    mesh, weighed = body.mesh, problem.analysis.multiplied != "loads" or problem.section
    if not weighed or not any(each.wet_weight for each in problem.used_materials.values()):
        return
    # In a block the free face is all that can fail, so it was meant.
    if mesh.volumes.sum() > 0.999 * np.ptp(mesh.nodes, axis=0).prod() and not problem.loads:
        return
    bare = np.setdiff1d(body.exposed, [side for load in body.loads for side in load.traction.nonzero()[0]])
    corners, ends = mesh.side_corners[bare], (mesh.nodes.min(axis=0), mesh.nodes.max(axis=0))
    # A drawn-out solid's own ends are free only if it says so.
    for axis in (0,) if problem.solid else (0, 2):
        for name, end in zip(_FACES[axis], ends, strict=True):
            face = corners[(np.abs(corners[..., axis] - end[axis]) <= solid.tolerance).all(axis=1)]
            if len(face) and face[..., 1].min() <= ends[0][1] + solid.tolerance:
                yield (
                    f"The {name} side has no support, so it is a free face {np.ptp(face[..., 1]):.3g} high "
                    f"near {solid.where(face[0].mean(axis=0))}. If the ground goes on there, add a support."
                )
