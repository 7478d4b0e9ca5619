"""The water's pressure where it meets the pores, and in joints."""

from collections.abc import Sequence

import numpy as np

from fela.base.arrays import Array, largest, norm
from fela.domain.body.weak import WeakLine
from fela.domain.enclosures.enclosure import Enclosure
from fela.domain.enclosures.materials import laid, water_pressures
from fela.domain.geometry.layout import Layout
from fela.domain.mesh import Mesh
from fela.problem.model import Problem

# Two pressures that differ by less than this share of the largest are one, worked out in two ways.
_ROUNDING = 1e-11


def met(mesh: Mesh, pore: Array, traction: Array) -> Array:
    """The pore pressure, made exactly the free water's where they differ by rounding.

    Cohesionless ground under that water has no strength with which to carry any difference.
    """
    outer = np.flatnonzero(traction.any(axis=(1, 2)))
    # A wall's two faces have different pressures at one node.
    least, most = np.full((2, len(mesh.nodes)), [[np.inf], [-np.inf]])
    for free, pick in ((least, np.minimum), (most, np.maximum)):
        pick.at(free, mesh.side_nodes[outer], norm(traction[outer]))
        pore = np.where(
            np.abs(pore - free[mesh.elements]) <= _ROUNDING * largest(pore), free[mesh.elements], pore
        )
    return pore


def in_weak_lines(
    problem: Problem, layout: Layout, mesh: Mesh, lines: Sequence[WeakLine], surface: Array
) -> Enclosure:
    """[weak side, end]: the pressure under each one's own level, or else the greater of those beside it."""
    found = [np.empty((2, 0, 2))]
    if any(joint.water_level is None for joint in problem.joints):
        ground = laid(water_pressures(problem, layout), mesh, problem.region_materials[mesh.region], surface)
    for line, joint in zip(lines, problem.joints, strict=True):
        if joint.water_level is not None:
            depths = (joint.water_level - layout.origin[1] - mesh.ends[line.sides, :, 1]).clip(0)
            found.append(problem.water_weight * np.array([depths, depths]))
            continue
        ends = mesh.at_side_corners(ground.low), mesh.at_side_corners(ground.high)
        one, other = [each[line.sides] for each in ends], [mesh.across(each, line.sides) for each in ends]
        # The greater of two linear functions is under their greater ends, and over either of them.
        low = np.where((one[0] - other[0]).sum(axis=1, keepdims=True) > 0, one[0], other[0])
        found.append(np.array([low, np.maximum(one[1], other[1])]))
    return Enclosure.between(*np.concatenate(found, axis=1))
