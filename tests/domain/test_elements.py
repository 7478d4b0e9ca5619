import numpy as np
import pytest

from fela.domain.elements import bernstein, stiffness
from fela.domain.elements.layered import Hertz, Layers
from fela.domain.mesh import Mesh
from fela.domain.simplex import LINE, TRIANGLE
from fela.problem.materials.elasticity import isotropic

MESH = Mesh(
    np.array([[0.0, 0], [2, 0.3], [0.5, 1.5], [2.2, 2]]), np.array([[0, 1, 2], [1, 3, 2]]), np.zeros(2, int)
)


def test_products_of_linear_functions_are_the_usual_mass_matrices():
    assert bernstein.products(1, 1, TRIANGLE) == pytest.approx((1 + np.eye(3)) / 12)
    assert bernstein.products(1, 1, LINE) == pytest.approx((1 + np.eye(2)) / 6)


@pytest.mark.parametrize("degree", [2, 3, 4])
def test_stiffness_has_three_rigid_motions_and_the_energy_of_uniform_strain(degree):
    moduli = np.linalg.inv(isotropic(1000, 0.25).compliance("strain"))
    unknowns = stiffness.numbering(MESH, degree)
    strains, products = (
        stiffness.strain_operator(MESH, degree),
        bernstein.products(degree - 1, degree - 1, TRIANGLE),
    )
    matrix = stiffness.stiffness(
        MESH, unknowns, strains, products, np.array([moduli, moduli]), unknowns.max() + 1
    ).toarray()
    assert (np.linalg.eigvalsh(matrix) < 1e-8).sum() == 3
    stretch = np.zeros(len(matrix))
    stretch[unknowns[..., 0]] = (bernstein.lattice(degree, TRIANGLE) @ MESH.corners)[..., 0]
    assert stretch @ matrix @ stretch == pytest.approx(1200 * MESH.areas.sum())


def layers(depths, youngs, base="half-space"):
    return Layers(
        np.array(depths), np.array([isotropic(young, 0.3).compliance("strain") for young in youngs]), base
    )


@pytest.mark.parametrize("depth", [0.3, 0.786, 2.5])
def test_equal_layers_give_hertz_s_stress_on_the_axis(depth):
    stress = Hertz(layers([0, 0.5, 9], [1, 1]), 1, 0).stress(int(depth > 0.5), depth, np.array([0.0, 3.0]))[0]
    root = np.hypot(1, depth)
    assert stress == pytest.approx([2 * depth - (1 + 2 * depth**2) / root, -1 / root, 0], abs=1e-5)


def test_unequal_layers_pass_on_traction_and_share_their_strain_along_the_interface():
    ground, x = layers([0, 1, 4], [20, 1], "fixed"), np.linspace(-30, 30, 601)
    above, below = (Hertz(ground, 1, 0.2).stress(layer, 1.0, x) for layer in (0, 1))
    assert above[:, 1:] == pytest.approx(below[:, 1:], abs=1e-5)
    assert above @ ground.compliances[0, 0] == pytest.approx(below @ ground.compliances[1, 0], abs=1e-5)
    assert np.trapezoid(below[:, 1], x) == pytest.approx(-np.pi / 2, rel=1e-2)
