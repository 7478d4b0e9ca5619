"""The audit of what lies on a solid's boundary: its supports, its footings and the patches of its loads."""

from collections.abc import Iterator

import numpy as np

from fela.base.arrays import Array, norm
from fela.domain.body.body import FIXED, FREE, ROLLER
from fela.domain.body.structures import RigidFooting
from fela.problem.tables.loads import Footing
from fela.proof.check.audit.samples import SAME
from fela.proof.check.audit.solid.patches import Patches
from fela.proof.check.audit.solid.site import Site

_KINDS = {"free": FREE, "roller": ROLLER, "fixed": FIXED}


def faults(site: Site, patches: Patches) -> Iterator[str]:
    """The name of each thing that isn't where the problem puts it, or doesn't hold as it says."""
    body, found = site.body, set()
    if not _is_supported(site, patches):
        yield "support"
    for at, given in site.problem.footings.items():
        found.add(laid := footing_on(site, patches, at))
        if not (laid and _is_footing(site, laid, given)):
            yield "footing"
    nodes = [each.first_node for each in body.structures]
    if found != set(body.structures) or nodes != list(range(len(nodes))) or body.weak:
        yield "number of structures"
    if body.axis is not None:
        yield "axis"


def _is_supported(site: Site, patches: Patches) -> bool:
    """Whether each side has the firmest of the supports that lie on it."""
    (least, most), laid = np.full((2, len(site.outer)), FREE), site.body.support
    for name, surely, may in _supports(site, patches):
        least, most = np.maximum(least, _KINDS[name] * surely), np.maximum(most, _KINDS[name] * may)
    inner = np.delete(laid, site.outer)
    return bool((inner == FREE).all() and ((least <= laid[site.outer]) & (laid[site.outer] <= most)).all())


def _supports(site: Site, patches: Patches) -> Iterator[tuple[str, Array, Array]]:
    """Each support's type, with [outer] the sides that it surely holds, and those that it may."""
    problem = site.problem
    for at, each in enumerate(problem.supports):
        patch = patches.of(f"supports.{at}", each)
        yield each.type, patch.surely, patch.may
    for index, name in enumerate(problem.solid.ends if problem.solid else ()):
        yield name, site.end(index), site.end(index)
    if section := problem.section:
        yield (
            "fixed",
            site.in_plane(1, section.bottom, site.give),
            site.in_plane(1, section.bottom, site.joined),
        )
        levels = site.corners[..., 1] + site.origin[1]
        for (x, y), (inner, _) in (section.surface[:2], section.surface[:-3:-1]):
            # A side reaches up any region against it, but a step in the surface is a free face.
            top = y if abs(inner - x) <= site.give else np.inf
            surely = site.in_plane(0, x, site.give) & (levels.min(axis=1) < top - site.joined)
            yield (
                section.sides,
                surely,
                site.in_plane(0, x, site.joined) & (levels.max(axis=1) < top + site.joined),
            )


def footing_on(site: Site, patches: Patches, load: int) -> RigidFooting | None:
    """The body's footing that covers just the patch of a load."""
    for each in site.body.footings:
        on = np.isin(site.outer, each.sides)
        if on.sum() == len(each.sides) and patches.covers(patches.loads[load], on):
            return each
    return None


def _is_footing(site: Site, laid: RigidFooting, given: Footing) -> bool:
    on = np.isin(site.outer, laid.sides)
    area = site.areas[on].sum()
    centroid = site.areas[on] @ site.on_sides[on, -1] / area
    return bool(
        (laid.roughness, laid.separation) == (given.roughness, given.separation)
        and laid.nodes.shape == (1, 3)
        and norm(laid.nodes[0] - centroid) <= site.give
        and abs(laid.size**2 - area) <= SAME * area
        and np.abs(laid.freedom.T @ laid.freedom - _free_motions(site, on, given)).max() <= 1e-6
    )


def _free_motions(site: Site, on: Array, given: Footing) -> Array:
    """[motion, motion]: the projection on to those that a footing is free to make.

    One that is its own mirror image in a plane moves only along that, and spins only about its normal.
    """
    nodes = site.mesh.side_nodes[site.outer]
    rollers = (site.body.support[site.outer] == ROLLER) & np.isin(nodes, nodes[on]).any(axis=1)
    held = np.diag([0.0] * 3 + [float(not given.rotation)] * 3)
    for normal in site.normals[rollers]:
        # A roller that only continues its plane is no mirror.
        if given.guided is not False and (np.abs(site.normals[on] @ normal) < 0.99).any():
            held[:3, :3] += np.outer(normal, normal)
            held[3:, 3:] += np.eye(3) - np.outer(normal, normal)
    sizes, motions = np.linalg.eigh(held)
    free = motions[:, sizes < 1e-6]
    return free @ free.T
