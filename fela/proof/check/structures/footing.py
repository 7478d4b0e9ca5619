"""The checks on a rigid footing, which has restraints but no capacity."""

from collections.abc import Mapping

import numpy as np

from fela.base.arrays import Array, cross, largest, turned
from fela.domain.body.loading import Loading
from fela.domain.body.structures import RigidFooting
from fela.domain.elements import bernstein
from fela.domain.mesh import Mesh
from fela.domain.simplex import LINE
from fela.proof.check.structures.motion import Motion


def imbalance(footing: RigidFooting, mesh: Mesh, pulls: Array, loading: Loading, ties: Array) -> float:
    """The resultant of its loads and of the ground's pulls, on the motions that it is free to make."""
    facet, areas = mesh.simplex.facet, mesh.side_areas[footing.sides]
    arms = mesh.side_corners[footing.sides] - footing.nodes[0]
    weights = bernstein.products(1, facet.degree_of(pulls.shape[1]), facet)
    moments = (cross if facet == LINE else np.cross)(arms[:, :, None], pulls[:, None])
    moment = np.einsum("s,ec,sec...->...", areas, weights, moments)
    resultant = loading.forces[footing.first_node] + np.append(areas @ pulls.mean(axis=1), moment)
    return largest(footing.freedom @ (resultant / footing.levers)) / footing.area


def overstress(
    footing: RigidFooting, mesh: Mesh, pulls: Array, loading: Loading, ties: Array, scale: float
) -> float:
    return -np.inf


def motion(
    footing: RigidFooting, mesh: Mesh, values: Array, degree: int, hosts: Mapping[str, Motion]
) -> Motion:
    """Its motion, from its velocities and then its spins."""
    facet, allowed = mesh.simplex.facet, footing.freedom.T @ (footing.freedom @ values)
    arms = bernstein.lattice(degree, facet) @ mesh.side_corners[footing.sides] - footing.nodes[0]
    faces = (
        values[:2] + values[2] * turned(arms) if facet == LINE else values[:3] + np.cross(values[3:], arms)
    )
    forbidden = np.abs(values - allowed) @ footing.levers * footing.area
    return Motion(faces, values[None], np.zeros((1, 2, 2)), 0.0, float(forbidden))
