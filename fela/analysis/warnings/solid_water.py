"""Warnings that a solid's water, free or in its pores, may not be as it was meant."""

from collections.abc import Iterator

import numpy as np
import shapely

from fela.analysis.warnings.stages import CRUST, SLIGHT
from fela.base.arrays import Array
from fela.domain.body.body import ROLLER
from fela.domain.body.solids.ground import SolidGround
from fela.domain.body.solids.voids import recesses
from fela.problem.slices import holds, layers_of

# Free water is tilted if its surface falls by over this share of the model along one side of the mesh.
_TILTED = 1e-4


def water_in_solid(ground: SolidGround) -> Iterator[str]:
    """Every such warning, from the ground on any mesh."""
    if ground.table:
        yield from _tilted_pond(ground)
        yield from list(_tunnels(ground)) or _flooded_pit(ground)
    yield from _new_fill(ground)


def _tilted_pond(ground: SolidGround) -> Iterator[str]:
    """A warning for the first place at which the table slopes above the ground."""
    mesh, depths, extent = ground.mesh, ground.free_depths, ground.solid.extent
    # A table that is drawn along the ground's face is no pond.
    ponded = ground.placement.surface & (depths.max(axis=1) > 2e-3 * extent) & (mesh.normals[:, 1] > 1e-3)
    tilted = np.ptp(depths + mesh.side_corners[..., 1], axis=1) > _TILTED * extent
    for side in np.flatnonzero(ponded & tilted)[:1]:
        yield (
            f"The water table slopes above the ground near {ground.placement.where(side)}, and presses there "
            "as free water."
        )


def _tunnels(ground: SolidGround) -> Iterator[str]:
    """Whether water fills a tunnel isn't written in the problem, so each under the table gets a warning."""
    for sides in recesses(ground.placement):
        corners = ground.mesh.side_corners[sides]
        depths = ground.table.under(corners, corners.mean(axis=1)).mean(axis=1)
        if depths.max() > 10 * ground.solid.tolerance:
            yield f"The tunnel or notch at {ground.placement.where(sides[depths.argmax()])} " + (
                "has water in it, which holds up its sides, since a fixed support lets water by."
                if ground.free_depths[sides].any()
                else "is closed by its mirror image in the rollers, so it is dry."
            )


def _flooded_pit(ground: SolidGround) -> Iterator[str]:
    """A warning if a dig lets free water into ground that stood above the table."""
    problem, mesh, depths = ground.problem, ground.mesh, ground.free_depths.mean(axis=1)
    sides = np.flatnonzero(ground.placement.surface & (depths > SLIGHT * np.ptp(mesh.nodes[:, 1])))
    if not (problem.digs and len(sides)):
        return
    step = 100 * ground.solid.tolerance
    water = mesh.side_corners[sides].mean(axis=1) + step * mesh.normals[sides] + ground.solid.origin
    level = water + np.outer(depths[sides] - 3 * step, [0, 1, 0])
    dug = np.any([holds(each, water) for each in problem.digs.values()], axis=0)
    was = [shapely.contains_xy(layers_of(problem), level[:, :2])]
    was += [holds(each, level) for each in problem.fills.values()]
    if len(flooded := sides[dug & np.any(was, axis=0)]):
        yield (
            f"The dig at {ground.placement.where(flooded[depths[flooded].argmax()])} is under the table, so "
            "it floods, and water holds up its sides. If it is pumped dry, lower water.table there, which "
            "lowers it at every z."
        )


def _new_fill(ground: SolidGround) -> Iterator[str]:
    """A warning if SHANSEP ground lies under a bank of drained ground, unless `b_bar` says it has drained."""
    materials, levels = ground.problem.used_materials, ground.mesh.corners[..., 1].max(axis=1)
    bank = np.array([each.drained and each.unit_weight > 0 for each in materials.values()])[ground.hosts]
    foot = min(_rim_levels(ground, axis).max(initial=-np.inf) for axis in (0, 2))
    if (height := levels[bank].max(initial=foot) - foot) < SLIGHT * np.ptp(ground.mesh.nodes[:, 1]):
        return
    for host, (name, material) in enumerate(materials.items()):
        top = levels[ground.hosts == host].max(initial=-np.inf)
        if material.follows_overburden and material.b_bar != 0 and abs(top - foot) <= CRUST * height:
            yield (
                f"'{name}' is taken as fully consolidated under the bank that stands {height:.3g} above the "
                "ground beside it, and has the strength of that weight. If the bank is new fill, give the "
                "clay the cohesion that it had before. If not, b_bar = 0 says so."
            )
            return


def _rim_levels(ground: SolidGround, axis: int) -> Array:
    """The levels of the nodes at both ends of an axis. Half of a bank has its crest on a mirror at zero."""
    mesh, near = ground.mesh, ground.solid.tolerance
    along, rollers = mesh.nodes[:, axis], ground.placement.support == ROLLER
    ends = (along < along.min() + near) | (along > along.max() - near)
    if (np.abs(mesh.normals[rollers, axis]) > 0.99).any():
        ends &= np.abs(along + ground.solid.origin[axis]) > near
    return mesh.nodes[ends, 1]
