"""The quantities that are shown of a seepage: its head, flux and gradient, and its stream function."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import breadth_first_order

from fela.base.arrays import Array, norm
from fela.domain.seepage.network import Network, couplings
from fela.domain.seepage.quantities import solved
from fela.proof.quantities.findings import Findings
from fela.results.views.field_view import FieldView, Values, interpolate

# A mismatch in the stream function of over this share of the flow is a jump, and not the solver's imbalance.
_JUMP = 1e-2


def seepage_field(findings: Findings) -> FieldView:
    """A seepage as a field to show. Dry ground's head is its level, but confined flow keeps its suction."""
    problem, layout = findings.problem, findings.layout
    network, head = solved(problem, layout)
    if problem.holds_water:
        return _with_suction(findings, network, head)
    mesh, pressure_head = network.mesh, (head - network.level)[network.labels]
    along_sides = _side_flows(network, head)[:, None] * np.diff(mesh.ends, axis=1)[:, 0]
    flux = along_sides.reshape(len(mesh), -1, 2).sum(axis=1) / mesh.areas[:, None]
    # Sealed ground has no flux and no permeability, and is given no gradient.
    gradient = norm(flux / (network.permeability + 1e-300))

    def sample(elements: Array, barycentric: Array) -> Values:
        depth = interpolate(pressure_head, elements, barycentric).clip(-np.inf if problem.confined else 0)
        level = interpolate(mesh.corners[..., 1], elements, barycentric) + layout.origin[1]
        return {
            "head": level + depth,
            "pore_pressure": problem.water_weight * depth,
            "flux": flux[elements] + 0 * depth[..., None],
            "hydraulic_gradient": gradient[elements] + 0 * depth,
        }

    return FieldView("Steady seepage", mesh, problem.region_materials[mesh.region], 1, sample)


def _with_suction(findings: Findings, network: Network, head: Array) -> FieldView:
    problem, mesh, slopes = findings.problem, network.mesh, network.gradients(head)
    hosts, corners = problem.region_materials[mesh.region], (head - network.level)[network.labels]

    def sample(elements: Array, barycentric: Array) -> Values:
        depth = interpolate(corners, elements, barycentric)
        saturation, relative = np.ones((2, *depth.shape))
        for host, each in enumerate(problem.used_materials.values()):
            if each.retention and not problem.confined:
                wetness = each.retention.wetness(
                    depth[mine := np.broadcast_to(hosts[elements] == host, depth.shape)]
                )
                saturation[mine], relative[mine] = wetness.saturation, np.exp(wetness.logarithm)
        return {
            "head": interpolate(mesh.corners[..., 1], elements, barycentric)
            + findings.layout.origin[1]
            + depth,
            "pore_pressure": problem.water_weight * depth,
            "saturation": saturation,
            "flux": -(network.permeability * slopes)[elements] * relative[..., None],
            "hydraulic_gradient": (norm(slopes) * (network.permeability[:, 0] > 0))[elements] + 0 * depth,
        }

    caption = f"Seepage at time {problem.time:.12g}" if problem.is_transient else "Steady seepage"
    return FieldView(caption, mesh, hosts, 1, sample)


def stream_function(network: Network, head: Array) -> tuple[Array, Array]:
    """The stream function at each node, and the triangles in which it jumps, as it must beside a drain."""
    mesh, flows = network.mesh, np.zeros(len(network.ends))
    flows[network.sides] = network.flows(head)
    inner = network.sides[network.passable[network.sides]]
    # The flow along an edge is the rise from the triangle on its right to the one on its left.
    left, right = mesh.owner(inner), mesh.neighbour(inner)
    in_triangles = _summed_rises(network, right, left, flows[inner])
    mismatch = np.abs(in_triangles[left] - in_triangles[right] - flows[inner])
    jumps = np.zeros(len(mesh))
    jumps[left[mismatch > _JUMP * network.balance(head)[0]]] = 1

    # A triangle's own part of the flow along a side leads from its value to the one at the side's middle.
    own_flows = _side_flows(network, head).reshape(len(mesh), -1) * network.girth(mesh.centres)[:, None]
    at_middles = in_triangles[:, None] - own_flows
    at_corners = at_middles.sum(axis=1, keepdims=True) - 2 * np.roll(at_middles, -1, axis=1)
    nodes = network.labels.ravel()
    return np.bincount(nodes, at_corners.ravel()) / np.bincount(nodes), mesh.most_nearby(jumps) > 0


def _summed_rises(network: Network, starts: Array, ends: Array, rises: Array) -> Array:
    """A value in each triangle, found by adding the rises between neighbours outwards through each piece."""
    count = len(network.mesh)
    froms, tos = np.append(starts, ends), np.append(ends, starts)
    steps = zip(froms.tolist(), tos.tolist(), strict=True)
    rise_of = dict(zip(steps, np.append(rises, -rises), strict=True))
    graph, values = coo_array((np.ones(len(froms)), (froms, tos)), (count, count)).tocsr(), np.zeros(count)
    for first in np.unique(network.pieces[network.labels[:, 0]], return_index=True)[1]:
        if network.permeability[first, 0]:
            order, before = breadth_first_order(graph, first)
            for element, previous in zip(order[1:].tolist(), before[order[1:]].tolist(), strict=True):
                values[element] = values[previous] + rise_of[previous, element]
    return values


def _side_flows(network: Network, head: Array) -> Array:
    """Each triangle's own part of the flow along each of its sides, per unit thickness."""
    mesh, sills = network.mesh, np.zeros(len(network.ends))
    # The network lists each inner edge by one of its two sides, and the other has the same sill.
    sills[network.sides] = network.sill
    sills = np.where(network.passable & (mesh.twins < np.arange(len(sills))), sills[mesh.twins], sills)
    falls = -np.diff(np.maximum(head[network.ends], sills[:, None]))[:, 0]
    return couplings(mesh, network.permeability) * falls
