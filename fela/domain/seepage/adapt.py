"""The seepage mesh is refined where the flow is in error, along the free surface, and at exit points."""

import numpy as np
from scipy.spatial import KDTree

from fela.base.arrays import Array, norm
from fela.domain.geometry.layout import Layout
from fela.domain.mesh import Mesh
from fela.domain.meshing.generate import STEEP, Sizing, generate
from fela.domain.meshing.sizing import size_for
from fela.domain.meshing.subdivide import split_sides
from fela.domain.seepage.network import Network, couplings, sides_along

# The square of the error in energy, as a share of the energy, which is the relative error in the flow.
_ERROR = 1.5e-3
# The squared jumps in flow across a triangle's sides are about this many times its squared error.
_JUMPS = 30
# Sizes as shares of the wet ground's height: on the free surface, where the flow errs by a fifth of that,
# and at an exit point, from which they may grow at the last rate.
_SURFACE, _EXIT, _GRADING = 0.008, 0.002, 0.2
# Water whose head falls by under this share of its whole range across the model is still.
_STILL = 0.02
# Halving cures an edge that conducts backwards, except in a sharp corner, where it would never end.
_MOST_HALVINGS = 4
# A pass flips only edges that share no triangle, so it takes several. This ends any that rounding repeats.
_MOST_FLIPS = 30


def first_mesh(layout: Layout, elements: int) -> Mesh:
    """Make an even mesh of about so many triangles. It has no fans, which only a stress needs."""
    return generate(layout, Sizing(float(size_for(layout.whole.area, elements)), [], STEEP))


def children(network: Network, head: Array) -> Array:
    """[element]: how many triangles it should become."""
    mesh, slopes = network.mesh, network.gradients(head)
    saturation = network.saturation(head)
    wet, dry = saturation.max(axis=1) > 0, saturation.min(axis=1) < 0
    # Still water is exact on any mesh, and so is rain that trickles to a drain and saturates nothing.
    if not (network.balance(head)[0] and (wet | ~dry).any()):
        return np.ones(len(mesh))
    # A triangle's size is taken from its area, since where the ground is anisotropic it is long by design.
    sizes, height = np.sqrt(2.3 * mesh.areas), np.ptp(mesh.corners[wet | ~dry, :, 1])
    moving = norm(slopes) * network.layout.extent > _STILL * np.ptp(head[network.labels[wet | ~dry]])
    wanted = np.where(wet & dry & moving, _SURFACE * height, np.inf)
    seeping = (network.seeping(head) | ~network.faces)[network.ends[network.open]]
    if len(exits := mesh.ends[network.open][seeping[:, 0] != seeping[:, 1]].mean(axis=1)):
        leaves = network.surplus(head)[network.ends[network.open]].min(axis=1) < 0
        if len(exits := exits[leaves[seeping[:, 0] != seeping[:, 1]]]):
            distances = (KDTree(exits).query(mesh.centres)[0] - sizes).clip(0)
            wanted = np.minimum(wanted, _EXIT * height + _GRADING * distances)
    return np.maximum((sizes / wanted) ** 2, _by_error(network, head, slopes, ~dry))


def _by_error(network: Network, head: Array, slopes: Array, wet: Array) -> Array:
    """[element]: the triangles that the jumps in flow across its sides call for.

    They are set against the energy, and then against the gradient, which counts tight ground too.
    """
    mesh, permeability = network.mesh, network.permeability
    out = (np.repeat(permeability * slopes, 3, axis=0) * mesh.normals).sum(axis=1) * mesh.lengths
    supplied = (network.supply[network.ends] != 0).all(axis=1) & (mesh.twins < 0)
    counted = np.repeat(wet, 3) & ~network.open & ~network.drains & ~supplied
    counted &= np.where(network.passable, counted[mesh.twins], True)
    jumps = (out + out[mesh.twins] * network.passable) * counted
    own = np.repeat(np.sqrt(permeability.prod(axis=1)), 3) + 1e-300
    greater = np.where(network.passable, np.maximum(own, own[mesh.twins]), own)
    found, girth = np.zeros(len(mesh)), network.girth(mesh.centres)
    for weights in (own, np.ones_like(own)):
        errors = girth * ((jumps / greater) ** 2 * weights).reshape(-1, 3).sum(axis=1) / _JUMPS
        energy = (girth * wet * mesh.areas * (weights / own)[::3]) @ (permeability * slopes**2).sum(axis=1)
        if errors.sum() > _ERROR * energy > 0:
            # A singular point keeps its error however fine the rest becomes, so it mustn't drive the rest.
            roots = np.sqrt(np.minimum(errors, _ERROR * energy / 100))
            found = np.maximum(found, np.sqrt(errors) * roots.sum() / (0.8 * _ERROR * energy))
    return found


def refined(network: Network, head: Array, wanted: Array) -> tuple[Mesh, Array]:
    """Make the next mesh, and a head at each of its nodes to start from."""
    mesh = network.mesh
    steps = (mesh.ends[:, 1] - mesh.ends[:, 0]).reshape(-1, 3, 2)
    lengths = (steps**2 * (network.permeability[:, None, ::-1] + 1e-300)).sum(axis=2)
    longest = np.arange(3) == lengths.argmax(axis=1)[:, None]
    # A triangle that should become about four has every side halved, and one that should become two has one.
    sides = np.flatnonzero((wanted[:, None] > 3) | (longest & (wanted[:, None] > 1.3)))
    start = np.full(len(mesh.nodes), -np.inf)
    np.maximum.at(start, mesh.triangles, head[network.labels])
    for _ in range(_MOST_HALVINGS):
        sides = np.unique(np.maximum(sides, mesh.twins[sides]))
        start = np.append(start, start[mesh.side_nodes[sides]].mean(axis=1))
        mesh = flipped(network, split_sides(mesh, sides, mesh.ends[sides].mean(axis=1)))
        if not len(sides := _backwards(network, mesh, start)):
            break
    return mesh, start


def _backwards(network: Network, mesh: Mesh, head: Array) -> Array:
    """Find the sides that conduct backwards by the free surface, and would draw water from dry ground."""
    permeability = np.zeros((len(network.layout.regions), 2))
    permeability[network.mesh.region] = network.permeability
    own = couplings(mesh, permeability.take(mesh.region, axis=0))
    shares = own + own[mesh.twins] * (mesh.twins >= 0)
    if everywhere := network.problem.holds_water and not network.problem.confined:
        # Under suction each material has its own part of an edge, and any ground may dry.
        shares = np.where(
            mesh.region[mesh.neighbour(np.arange(len(own)))] == np.repeat(mesh.region, 3), shares, own
        )
    sides = np.flatnonzero(shares < -1e-3 * np.repeat(own[::3] + own[1::3] + own[2::3], 3))
    if everywhere:
        return sides
    pressure = (head - mesh.nodes[:, 1])[mesh.side_nodes[sides]]
    near = (pressure.max(axis=1) >= -network.negligible) & (pressure.min(axis=1) < mesh.lengths[sides])
    return sides[near & (not network.problem.confined)]


def flipped(network: Network, mesh: Mesh) -> Mesh:
    """Flip to Delaunay's triangles for each region's permeability, so no edge in it conducts backwards."""
    permeability = np.ones((len(network.layout.regions), 2))
    permeability[network.mesh.region] = network.permeability + 1e-300
    permeability /= permeability.max(axis=1, keepdims=True)
    keys = [*(f"walls.{index}" for index in range(len(network.problem.walls))), *network.problem.line_drains]
    twins, region, triangles = mesh.twins.copy(), np.repeat(mesh.region, 3), mesh.triangles.copy()
    free = (twins >= 0) & (region == region[twins]) & ~sides_along(mesh, network.layout, keys)
    own = couplings(mesh, permeability.take(mesh.region, axis=0))
    for _ in range(_MOST_FLIPS):
        shares = np.where(free, own + own[twins], 0)
        worst = mesh.side(np.arange(len(mesh)), shares.reshape(-1, 3).argmin(axis=1))
        sides = worst[shares[worst] < -1e-6]
        sides = sides[(worst[mesh.owner(twins[sides])] == twins[sides]) & (sides < twins[sides])]
        if not len(sides):
            break
        # Few triangles change in a pass, so only their sides are worked out again.
        both = np.array([sides, twins[sides]])
        after, before = (mesh.side(mesh.owner(both), mesh.place(both + turn)) for turn in (1, 2))
        old, changed = np.stack([after[::-1], both, before], axis=-1).ravel(), mesh.owner(both).ravel()
        triangles[changed] = triangles.take(np.stack([both, before[::-1], before], axis=-1)).reshape(-1, 3)
        new, moved = mesh.side(changed[:, None], np.arange(3)).ravel(), np.append(np.arange(len(twins)), -1)
        moved[old], twins[new], free[new] = new, twins[old], free[old]
        twins, part = moved[twins], Mesh(mesh.nodes, triangles[changed], mesh.region[changed])
        own[new] = couplings(part, permeability[part.region])
    return Mesh(mesh.nodes, triangles, mesh.region)
