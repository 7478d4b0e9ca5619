"""The stiffness assembler: continuous Bernstein displacements of any degree."""

import numpy as np
from scipy.sparse import coo_array

from fela.base.arrays import Array, Sparse
from fela.domain.elements import bernstein
from fela.domain.elements.tensors import acting_on
from fela.domain.mesh import Mesh


def numbering(mesh: Mesh, degree: int) -> Array:
    """[element, control, direction]: unknowns that neighbours share along their common sides."""
    controls = len(mesh.nodes) + np.arange(len(mesh) * bernstein.count(degree)).reshape(len(mesh), -1)
    along = bernstein.traces(controls)
    copies = np.flatnonzero(mesh.twins > np.arange(len(along)))
    along[copies] = along[mesh.twins[copies], ::-1]
    along[:, [0, -1]] = mesh.side_nodes
    controls[:, bernstein.side_controls(degree)] = along.reshape(len(mesh), 3, -1)
    return 2 * np.unique(controls, return_inverse=True)[1][..., None] + np.arange(2)


def strain_operator(mesh: Mesh, degree: int) -> Array:
    """[element, strain control and component, displacement control and direction]"""
    raised = bernstein.raised(degree)
    picks = np.eye(bernstein.count(degree))[raised]
    operator = degree * np.einsum("ijc,ejdk->eikcd", picks, acting_on(mesh.gradients))
    return operator.reshape(len(mesh), 3 * len(raised), -1)


def energy_blocks(mesh: Mesh, products: Array, material: Array) -> Array:
    """Each element's matrix of ∫ aᵀ material b, from the mean `products` of their basis functions."""
    products = mesh.areas[:, None, None] * products
    blocks = np.einsum("eij,ekl->eikjl", products, material)
    return blocks.reshape(len(mesh), products.shape[1] * material.shape[1], -1)


def scatter(blocks: Array, unknowns: Array, size: int) -> Sparse:
    """The sum of square blocks, each on its own list of unknowns."""
    rows, columns = np.broadcast_arrays(unknowns[:, :, None], unknowns[:, None, :])
    return coo_array((blocks.ravel(), (rows.ravel(), columns.ravel())), (size, size)).tocsr()


def stiffness(mesh: Mesh, strains: Array, products: Array, moduli: Array, size: int) -> Sparse:
    """The stiffness matrix on `size` unknowns, from a strain operator and its basis functions' `products`."""
    unknowns = numbering(mesh, bernstein.degree_of(strains.shape[-1] // 2)).reshape(len(mesh), -1)
    return scatter(strains.mT @ energy_blocks(mesh, products, moduli) @ strains, unknowns, size)
