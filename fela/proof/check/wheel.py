"""Checks under a round contact, on a mesh across its track. Yield is tested at sampled wheel positions."""

import numpy as np

from fela.base.arrays import Array, largest, norm
from fela.domain.body.cross_section import CrossSection
from fela.domain.body.evidence import Evidence, Mechanism
from fela.domain.elements import bernstein
from fela.domain.simplex import TRIANGLE
from fela.problem.criteria.solid import COMPONENT
from fela.proof.check.bounds import Verdict
from fela.proof.check.passing import cycle_multiplier, first_yield, overstress, summed, supports
from fela.proof.check.standards import STRICT
from fela.proof.claims import ALTERNATING, ELASTIC, Claim

# The axes of space that are the mesh's two.
_ACROSS = [2, 1]


def prove(section: CrossSection, claim: Claim, evidence: Evidence) -> Verdict:
    """The evidence is a residual stress, which is zero for the elastic limit, or else Koiter's cycle."""
    track, value = section.track, evidence.value
    if not _covers_the_ground(section):
        return Verdict(faults=("its mesh isn't one of the ground across the track",))
    if evidence.mechanism:
        return supports(koiter_multiplier(section, evidence.mechanism), value)
    (residual,) = (each.stress for each in evidence.stresses)
    if residual.shape != (len(section.mesh), TRIANGLE.count(section.degree), 6):
        return Verdict(faults=("its residual stress has the wrong shape",))
    if claim == ELASTIC:
        return first_yield([track.sites, section.points], track.typical, value, STRICT)
    violations = {"yield": overstress(section.controls, track.typical, value, residual.reshape(-1, 6))}
    if claim != ALTERNATING:
        applied = max(track.typical, value * section.wheel.peak)
        violations["equilibrium"] = _imbalance(section, residual) / applied
    return Verdict.of(violations, STRICT)


def _covers_the_ground(section: CrossSection) -> bool:
    """Whether the triangles fill the rectangle once, and none lies across a change in the ground."""
    mesh, wheel, depths = section.mesh, section.wheel, section.depths
    tolerance, bottom = 1e-9 * wheel.breaks[-1], wheel.breaks[-1]
    if mesh.simplex != TRIANGLE or not (mesh.areas > 0).all():
        return False
    ends = np.stack([mesh.at_side_corners(each) for each in (mesh.corners[..., 0], depths)], axis=1)
    edges = np.array([[0, 0], [wheel.width, bottom]])[:, None, :, None]
    on_edge = (np.abs(ends[mesh.twins < 0] - edges) <= tolerance).all(axis=-1).any(axis=(0, 2))
    above, below = (
        np.searchsorted(wheel.breaks, each) for each in (depths.min(1) + tolerance, depths.max(1) - tolerance)
    )
    filled = np.isclose(mesh.areas.sum(), wheel.width * bottom, rtol=1e-8, atol=0)
    return bool(on_edge.all() and filled and (above == below).all())


def _imbalance(section: CrossSection, residual: Array) -> float:
    """The largest stress that is out of balance: within a triangle, across a side, or on the boundary."""
    mesh, acting = section.mesh, COMPONENT[:, _ACROSS]
    divergence = np.einsum("ecijj->eci", bernstein.gradient(residual, mesh.gradients)[:, :, acting])
    inside = divergence / norm(mesh.gradients).max(axis=1)[:, None, None] / section.degree
    traction = np.einsum("scij,sj->sci", bernstein.traces(residual, TRIANGLE)[:, :, acting], mesh.normals)
    inner = np.flatnonzero(mesh.twins >= 0)
    traction[inner] += mesh.across(traction, inner)
    traction[section.boundary(-1, 0), :, 2] = traction[section.boundary(1, 0), :, 2] = 0
    traction[section.boundary(0, -1), :, 1 if section.wheel.base == "roller" else slice(None)] = 0
    return largest(np.append(inside, traction))


def _strain(gradient: Array) -> Array:
    """[..., strain] from [..., direction of the velocity, direction in the mesh]."""
    (xz, xy), (yz, yy), (zz, zy) = np.moveaxis(gradient, (-2, -1), (0, 1))
    return np.stack([0 * yy, yy, xy, zz, yz + zy, xz], axis=-1)


def koiter_multiplier(section: CrossSection, mechanism: Mechanism) -> tuple[float, Verdict]:
    """The cycle must add up to the strain of its velocity, which may jump only across a skin."""
    mesh, skins, velocity, beyond = section.mesh, section.skins, mechanism.velocity, mechanism.interfaces
    count = TRIANGLE.count(section.degree)
    inside = _strain(bernstein.gradient(velocity, mesh.gradients)) * mesh.areas[:, None, None] / count
    outermost = bernstein.traces(velocity, TRIANGLE)
    lengths = mesh.lengths[:, None, None] / outermost.shape[1]
    jumps = (beyond - outermost[skins]) * lengths[skins]
    along = _strain(jumps[..., None] * mesh.normals[skins, None, None])
    left = summed(section.means, mechanism.parts) - np.vstack([inside.reshape(-1, 6), along.reshape(-1, 6)])

    outermost[skins] = beyond
    inner = np.flatnonzero(mesh.twins >= 0)
    outermost[inner] -= mesh.across(outermost, inner)
    outermost[section.boundary(0, 1)] = outermost[section.boundary(-1, 0), :, :2] = 0
    if section.wheel.base == "roller":
        outermost[section.boundary(0, -1), :, ::2] = 0
    multiplier, verdict = cycle_multiplier(section.means, section.track.typical, mechanism.parts, left)
    return multiplier, verdict & Verdict.unless(not outermost.any(), "its velocity jumps, or moves a support")
