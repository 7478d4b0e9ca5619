"""The stiffness assembler: continuous Bernstein displacements of any degree."""

import numpy as np
from scipy.sparse import coo_array

from fela.base.arrays import Array, Sparse
from fela.domain.elements import bernstein
from fela.domain.elements.tensors import CARTESIAN
from fela.domain.mesh import Mesh


def numbering(mesh: Mesh, degree: int, bonded: Array | None = None) -> Array:
    """[element, control, direction]: unknowns that are shared along every side, or the `bonded` ones."""
    simplex = mesh.simplex
    inner = np.flatnonzero(mesh.twins >= 0) if bonded is None else np.append(bonded, mesh.twins[bonded])
    controls = np.arange(len(mesh) * simplex.count(degree)).reshape(len(mesh), -1)
    along = bernstein.traces(controls, simplex)
    ours, theirs = along[inner], mesh.across(along, inner)
    labels = len(mesh.nodes) + controls.ravel()
    if bonded is None:
        labels[controls[:, bernstein.corner_controls(degree, simplex)]] = mesh.elements
    # A label takes several steps to go round the tetrahedra that share an edge.
    while (labels[ours] != labels[theirs]).any():
        np.maximum.at(labels, ours, labels[theirs])
    numbers = np.unique(labels, return_inverse=True)[1][controls]
    return simplex.dimension * numbers[..., None] + np.arange(simplex.dimension)


def strain_operator(mesh: Mesh, degree: int) -> Array:
    """[element, strain control and component, displacement control and direction]"""
    simplex, layout = mesh.simplex, CARTESIAN[mesh.simplex.dimension]
    picks = np.eye(simplex.count(degree))[bernstein.raised(degree, simplex)]
    operator = degree * np.einsum("ijc,ejdk->eikcd", picks, layout.acting_on(mesh.gradients))
    return operator.reshape(len(mesh), layout.components * len(picks), -1)


def energy_blocks(mesh: Mesh, products: Array, material: Array) -> Array:
    """Each element's matrix of ∫ aᵀ material b, from the mean `products` of their basis functions."""
    products = mesh.volumes[:, None, None] * products
    blocks = np.einsum("eij,ekl->eikjl", products, material)
    return blocks.reshape(len(mesh), products.shape[1] * material.shape[1], -1)


def scatter(blocks: Array, unknowns: Array, size: int) -> Sparse:
    """The sum of square blocks, each on its own list of unknowns."""
    rows, columns = np.broadcast_arrays(unknowns[:, :, None], unknowns[:, None, :])
    return coo_array((blocks.ravel(), (rows.ravel(), columns.ravel())), (size, size)).tocsr()


def stiffness(
    mesh: Mesh, unknowns: Array, strains: Array, products: Array, moduli: Array, size: int
) -> Sparse:
    """The stiffness matrix on `size` unknowns, from a strain operator and its basis functions' `products`."""
    blocks = strains.mT @ energy_blocks(mesh, products, moduli) @ strains
    return scatter(blocks, unknowns.reshape(len(mesh), -1), size)
