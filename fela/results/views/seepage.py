"""The quantities that are shown of a seepage."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import breadth_first_order

from fela.base.arrays import Array, norm
from fela.domain.seepage.network import Network, couplings
from fela.domain.seepage.quantities import solved
from fela.proof.quantities.findings import Findings
from fela.results.views.field import Field, Values


def _falls(network: Network, head: Array) -> Array:
    """[side]: the fall in head that drives water along it."""
    sills = np.zeros(len(network.ends))
    sills[network.sides] = network.sill
    sills = np.where(
        network.passable & (network.mesh.twins < np.arange(len(sills))), sills[network.mesh.twins], sills
    )
    return -np.diff(np.maximum(head[network.ends], sills[:, None]))[:, 0]


def seepage_field(findings: Findings) -> Field:
    """Dry ground has no pressure, so its head is its level. Confined flow keeps its suction."""
    problem, layout = findings.problem, findings.layout
    network, head = solved(problem, layout)
    mesh, pressure = network.mesh, (head - network.level)[network.labels]
    along = (couplings(mesh, network.permeability) * _falls(network, head))[:, None] * np.diff(
        mesh.ends, axis=1
    )[:, 0]
    flux = along.reshape(-1, 3, 2).sum(axis=1) / mesh.areas[:, None]
    gradient = norm(flux / (network.permeability + 1e-300))

    def sample(elements: Array, places: Array) -> Values:
        depth = (pressure[elements] * places).sum(axis=-1).clip(-np.inf if problem.confined else 0)
        level = (mesh.corners[elements, :, 1] * places).sum(axis=-1) + layout.origin[1]
        return {
            "head": level + depth,
            "pore_pressure": problem.water_weight * depth,
            "flux": flux[elements] + 0 * depth[..., None],
            "hydraulic_gradient": gradient[elements] + 0 * depth,
        }

    return Field("Steady seepage", mesh, problem.region_materials[mesh.region], 1, sample)


def stream_function(network: Network, head: Array) -> tuple[Array, Array]:
    """Its value at each node; and the triangles in which it jumps, as it must beside a drain."""
    mesh, flows = network.mesh, np.zeros(len(network.ends))
    flows[network.sides] = network.flows(head)
    inner = network.sides[network.passable[network.sides]]
    left, right = inner // 3, mesh.twins[inner] // 3
    # The flow along an edge is the rise from the triangle on its right to the one on its left.
    pairs = np.append(right, left), np.append(left, right)
    rises = dict(
        zip(
            zip(*(each.tolist() for each in pairs), strict=True),
            np.append(flows[inner], -flows[inner]),
            strict=True,
        )
    )
    links, found = coo_array((np.ones(len(pairs[0])), pairs), (len(mesh),) * 2).tocsr(), np.zeros(len(mesh))
    pieces = network.pieces[network.labels[:, 0]]
    for start in np.unique(pieces, return_index=True)[1]:
        if network.permeability[start, 0]:
            order, before = breadth_first_order(links, start)
            for element, last in zip(order[1:].tolist(), before[order[1:]].tolist(), strict=True):
                found[element] = found[last] + rises[last, element]
    torn = np.zeros(len(mesh))
    torn[left[np.abs(found[left] - found[right] - flows[inner]) > 1e-2 * network.balance(head)[0]]] = 1
    # A triangle's own part of the flow along a side leads from its value to the one at the side's middle.
    own = (
        couplings(mesh, network.permeability)
        * _falls(network, head)
        * np.repeat(network.girth(mesh.centres), 3)
    )
    middles = found[:, None] - own.reshape(-1, 3)
    corners = middles.sum(axis=1, keepdims=True) - 2 * np.roll(middles, -1, axis=1)
    nodal = np.bincount(network.labels.ravel(), corners.ravel()) / np.bincount(network.labels.ravel())
    return nodal, mesh.most_nearby(torn) > 0
