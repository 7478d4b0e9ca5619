"""Sizes, shapes and fans are chosen here: for the first mesh, and then from each triangle's error."""

import numpy as np

from fela.base.arrays import Array, norm
from fela.domain.mesh import Mesh
from fela.domain.meshing.corners import OPEN, Corner
from fela.domain.meshing.fans import WIDEST_RAY, Fan
from fela.domain.meshing.generate import Sizing
from fela.domain.meshing.mesher import ErrorEstimate
from fela.domain.meshing.metric import EQUILATERAL, Metric, forms, shapes, squared

# A triangle becomes a number of new ones that goes as this power of its error, which is best where the
# error falls as their size, as in a band that isn't yet resolved. Beyond the limits the error says little.
POWER, FEWEST, MOST = 2 / 3, 0.2, 16
# The most that a triangle is stretched. Longer ones follow the noise in the last mesh.
STRETCH = 20
# The stress has a share in this range of the say in a triangle's shape, so that neither field is left out.
LOWER_SHARES = 0.15, 0.7
# A blade of angle θ loses up to about this times θ² of its plastic work to being straight-sided.
TURNING_LOSS = 0.45
# This share of the error is added where the plastic work is done. Otherwise one bad spot would have the rest
# of the mechanism coarsened, and the error would only move there.
SPREAD = 0.4


def size_for(area: float | Array, elements: float | Array) -> Array:
    """Give the side of so many equilateral triangles that together have this area."""
    return np.sqrt(area / elements / EQUILATERAL)


def uniform(corners: list[Corner], area: float, size: float) -> Sizing:
    """Choose one size throughout, with 1.5 √triangles rays to a half turn, shared by the open corners."""
    elements = area / (EQUILATERAL * size**2)
    wide = sum(corner.angle > OPEN for corner in corners)
    fans = []
    for corner in corners:
        density = max(1.5 * (elements / wide) ** 0.5 / np.pi if corner.angle > OPEN else 0, 1 / WIDEST_RAY)
        fans.append(Fan(corner, min(corner.room, density * size), np.zeros(1), np.array([density])))
    return Sizing(size, fans)


def children(error: Array, elements: float) -> Array:
    """Say how many new triangles each old one should become, for this many in all."""
    wanted = (error / (error.max() or 1)) ** POWER + 1e-9
    # Clipping changes the total, so the two are repeated until they agree.
    for _ in range(20):
        wanted = np.clip(wanted * elements / wanted.sum(), FEWEST, MOST)
    return wanted


def adapted(
    mesh: Mesh, corners: list[Corner], errors: ErrorEstimate, elements: float
) -> tuple[list[Fan], Metric]:
    """Choose the fans and the metric that spread the error evenly over about this many triangles."""
    centres = [norm(mesh.nodes - corner.point).argmin() for corner in corners]
    logs = _stretches(mesh, errors)
    # A triangle that lies the wrong way will lose part of its error just by turning.
    sides = squared(forms(logs[mesh.triangles].mean(axis=1))[:, None], _sides(mesh)).sum(axis=1)
    blade = np.isin(mesh.triangles, centres).any(axis=1)
    lie = np.where(blade, 1, 3 * mesh.areas / EQUILATERAL / sides)
    spread = SPREAD * errors.error.sum() * errors.work / (errors.work.sum() or 1)
    wanted = children((errors.error + spread) * lie, elements)
    # A blade's area says nothing about the size that suits neighbours that aren't stretched as it is.
    weights = np.sqrt(wanted) * np.where(blade & (errors.changes is None), 1e-6, 1)
    logs[:, :1] = _at_nodes(mesh, np.log(wanted * EQUILATERAL / mesh.areas)[:, None], weights)
    fans = []
    for corner, centre in zip(corners, centres, strict=True):
        blades = np.flatnonzero((mesh.triangles == centre).any(axis=1))
        rim = mesh.triangles[blades][mesh.triangles[blades] != centre].reshape(-1, 2)
        own = ErrorEstimate(errors.error[blades] + 1e-300, errors.work[blades], errors.elastic[blades])
        # A corner of newly held ground may not be a node of this mesh.
        arms = mesh.nodes[rim] - mesh.nodes[centre]
        across = 1.0 if errors.changes is None else _share_across(arms, errors.changes[0, blades], own.error)
        fans.append(_next_fan(corner, arms, own, wanted[blades], elements / len(mesh), across))
        # If the fan shrinks, the ground that it gives up is meshed more finely towards its centre.
        logs[centre] = logs[rim, 0].mean() + 2, 0, 0
    # Each ray makes a blade, and a triangle outside the rim.
    rays = sum(len(sector) for fan in fans for sector in fan.directions)
    logs[:, 0] += np.log(max(elements - 2 * rays, elements / 2) / _count(mesh, logs[:, 0], fans))
    return fans, Metric(mesh, logs)


def _sides(mesh: Mesh) -> Array:
    return np.roll(mesh.corners, -1, axis=1) - mesh.corners


def _at_nodes(mesh: Mesh, values: Array, weights: Array) -> Array:
    """[node, column]: the weighted mean over the triangles at each node."""
    nodes, weights = mesh.triangles.ravel(), np.repeat(weights, 3)
    sums = [np.bincount(nodes, weights * np.repeat(column, 3)) for column in values.T]
    return np.column_stack(sums) / np.bincount(nodes, weights)[:, None]


def _stretches(mesh: Mesh, errors: ErrorEstimate) -> Array:
    """[node, 3]: a metric of unit size, short across whatever changes fastest where the error is."""
    if errors.changes is None:
        return np.zeros((len(mesh.nodes), 3))
    sizes = np.einsum("eki,beij,ekj->be", _sides(mesh), errors.changes, _sides(mesh), optimize=True) + 1e-300
    share = np.clip(errors.lower_share, *LOWER_SHARES)
    mixed = np.einsum("be,beij->eij", np.array([share / sizes[0], (1 - share) / sizes[1]]), errors.changes)
    weights = np.sqrt(errors.error / (errors.error.max() or 1)) + 1e-9
    # Neighbours that disagree shorten each other, so each may ask for more than is given.
    logs = _at_nodes(mesh, shapes(mixed, 2.5 * STRETCH), weights)
    return logs * np.minimum(1, np.log(STRETCH) / (norm(logs) + 1e-300))[:, None]


def _share_across(arms: Array, changes: Array, error: Array) -> float:
    """Give the share of the stress's turning that is across a fan's blades, and not along them.

    It is near 1 in a Prandtl fan, and small at a slope's toe, where the weight turns the stress along a ray.
    """
    steps = np.array([arms.mean(axis=1), arms[:, 1] - arms[:, 0]])
    along, across = np.einsum("sei,eij,sej->se", steps, changes, steps)
    return float(np.average(1 - along / (along + across + 1e-300), weights=error))


def _next_fan(
    corner: Corner, arms: Array, errors: ErrorEstimate, wanted: Array, growth: float, across: float
) -> Fan:
    """Error that the blades' angles explain calls for more rays. The rest is radial, and shrinks the fan.

    The angles explain only the share of it for which the stress turns `across` the blades.
    """
    units = arms / norm(arms)[..., None]
    widths = 2 * np.arcsin(norm(units[:, 0] - units[:, 1]) / 2)
    angles = np.arctan2(*units.sum(axis=1).T[::-1])
    turning = TURNING_LOSS * errors.work * widths**2 + errors.elastic / 3
    density = np.sqrt(np.maximum(wanted * np.minimum(turning / errors.error, 1) ** POWER, FEWEST)) / widths
    # A fan with no more than its share of the error keeps its radius, whatever the cause.
    fair = (growth / np.average(wanted, weights=errors.error)) ** 2
    # Blades with much work and little error must not explain the others' error away.
    explained = across * np.minimum(turning, 1.5 * errors.error).sum() / errors.error.sum()
    change = np.clip(max(explained, min(fair, 1)), 0.15, 2)
    order = np.argsort(angles)
    radius = np.clip(change * norm(arms).max(), 1e-3 * corner.room, corner.room)
    return Fan(corner, radius, angles[order], density[order])


def _count(mesh: Mesh, logs: Array, fans: list[Fan]) -> float:
    """Count the triangles that these logarithms of density would make outside the fans."""
    # The density is sampled at 15 points inside each triangle.
    samples = np.array([(i + 1, j + 1, 5 - i - j) for i in range(5) for j in range(5 - i)]) / 7
    points, density = samples @ mesh.corners, np.exp(logs[mesh.triangles] @ samples.T) / EQUILATERAL
    for fan in fans:
        density *= norm(points - fan.corner.point) > fan.radius
    return max(float(mesh.areas @ density.mean(axis=1)), 1.0)
