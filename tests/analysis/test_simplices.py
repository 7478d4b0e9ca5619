"""One core serves triangles and tetrahedra: its tables, both programs' rows, and the checker's residuals."""

from itertools import permutations, product
from math import factorial

import numpy as np
import pytest
from bodies import body_on
from scipy.sparse import eye_array
from scipy.sparse.linalg import splu

from fela.analysis.formulations.kinematic import VirtualPower
from fela.analysis.formulations.static import Equilibrium
from fela.domain.body.body import FIXED, FREE, ROLLER
from fela.domain.body.evidence import Stresses
from fela.domain.body.measure import Cartesian
from fela.domain.elements import bernstein, stiffness
from fela.domain.elements.tensors import PLANE, PLANE_WITH_Z, SOLID, StressLayout
from fela.domain.mesh import tidy
from fela.domain.simplex import TETRAHEDRON, TRIANGLE
from fela.problem.criteria import MohrCoulomb, Rigid
from fela.proof.check import calculus
from fela.proof.check.mechanisms import Balance
from fela.proof.check.standards import STRICT
from fela.proof.check.stresses import imbalance

# The rows and the columns of the tensor's entries, in the order in which they are stored.
STORED = {2: ([0, 1, 0], [0, 1, 1]), 3: ([0, 1, 0, 2, 1, 0], [0, 1, 1, 2, 2, 2])}


def irregular_mesh(dimension, random):
    """A box of cubes, each cut about its diagonal, with the nodes moved and every order shuffled."""
    cells = np.array([3, 3] if dimension == 2 else [2, 2, 1])
    paths = [
        np.cumsum([[0] * dimension, *steps], axis=0) for steps in permutations(np.eye(dimension, dtype=int))
    ]
    corners = np.array([first + path for first in product(*map(range, cells)) for path in paths])
    points, elements = np.unique(corners.reshape(-1, dimension), axis=0, return_inverse=True)
    order = random.permutation(len(points))
    nodes = (points + random.uniform(-0.15, 0.15, points.shape))[order]
    elements = random.permuted(order.argsort()[elements].reshape(corners.shape[:2]), axis=1)
    return tidy(nodes, random.permutation(elements), random.integers(2, size=len(elements)))


class Case:
    """A mesh and a degree, with fields whose values are known without the code under test."""

    def __init__(self, dimension, degree):
        self.dimension, self.degree, self.random = dimension, degree, np.random.default_rng(dimension)
        self.mesh = irregular_mesh(dimension, self.random)
        self.simplex, self.inner = self.mesh.simplex, np.flatnonzero(self.mesh.twins >= 0)
        slopes = self.random.normal(size=(dimension,) * 3)
        self._slopes = slopes + slopes.swapaxes(0, 1)
        self.weight = -np.einsum("ijj->i", self._slopes)

    def controls(self, function):
        points = bernstein.lattice(self.degree, self.simplex) @ self.mesh.corners
        return bernstein.through(function(points), self.simplex)

    def linear_tensor(self, points):
        """It is in equilibrium with `weight`."""
        return np.einsum("ijk,...k->...ij", self._slopes, points)

    def curved_tensor(self, points):
        """So is this, since a tension along one direction may vary freely along another at right angles."""
        along, other = np.linalg.qr(self._slopes[0])[0].T[:2]
        return self.linear_tensor(points) + np.multiply.outer(
            (points @ other) ** self.degree, np.outer(along, along)
        )

    def stress(self, tensor):
        return self.controls(lambda points: tensor(points)[..., *STORED[self.dimension]])

    def body(self, supports, **loads):
        """Each side of the boundary has one of these supports."""
        support = np.where(self.mesh.twins < 0, np.resize(supports, self.mesh.side_count), FREE)
        return body_on(self.mesh, (Rigid(), Rigid()), support, weight=self.weight, **loads)

    def rows(self, body):
        assembly = Equilibrium(body, self.degree, [body.fixed]).assembly
        return assembly.matrix(), assembly.right_sides()[0]

    def by_rows(self, body, stress):
        matrix, forces = self.rows(body)
        return np.abs(matrix @ stress.ravel() - forces).max()

    def by_checker(self, body, stress):
        return imbalance(body, body.fixed, Stresses(self.mesh, stress), np.ones(len(self.mesh)), STRICT)

    def solution_of_rows(self, body):
        """A field that is as rough as the lower bound's rows allow."""
        matrix, forces = self.rows(body)
        solve = splu((matrix @ matrix.T + 1e-10 * eye_array(len(forces))).tocsc()).solve
        values = self.random.normal(size=matrix.shape[1])
        for _ in range(4):
            values += matrix.T @ solve(forces - matrix @ values)
        return values.reshape(len(self.mesh), self.simplex.count(self.degree), -1)


@pytest.fixture(params=list(product([2, 3], [1, 2, 3])), ids=lambda pair: "{}D, degree {}".format(*pair))
def case(request):
    return Case(*request.param)


def test_the_mesh_has_outward_frames_and_twins_in_every_permutation(case):
    mesh, facet = case.mesh, case.simplex.facet
    edges = mesh.corners[:, 1:] - mesh.corners[:, :1]
    assert mesh.volumes == pytest.approx(np.abs(np.linalg.det(edges)) / factorial(case.dimension))
    assert np.allclose(mesh.frames @ mesh.frames.mT, np.eye(case.dimension))
    assert np.allclose(np.linalg.det(mesh.frames), 1)
    sides = np.arange(mesh.side_count)
    assert (mesh.side(mesh.owner(sides), mesh.place(sides)) == sides).all()
    heights = (mesh.side_corners - mesh.centres[mesh.owner(sides), None]) @ mesh.normals[..., None]
    assert (heights > 0).all()
    assert np.allclose(heights, heights[:, :1])
    shared = [
        len({*first} & {*second}) == facet.corners for first, second in product(mesh.elements, repeat=2)
    ]
    assert len(case.inner) == sum(shared)
    assert (mesh.across(mesh.side_nodes, case.inner) == mesh.side_nodes[case.inner]).all()
    assert set(mesh.twin_permutations[case.inner]) == set(np.flatnonzero(facet.mirroring))


def test_a_polynomial_has_its_exact_gradient_and_one_trace_from_both_sides(case):
    mesh, degree, direction = case.mesh, case.degree, case.random.normal(size=(case.dimension, 1))
    controls = case.controls(lambda points: (points @ direction) ** degree)
    place, on_side = (case.random.dirichlet(np.ones(case.dimension + more)) for more in (1, 0))
    slopes = bernstein.basis(degree - 1, place) @ bernstein.gradient(controls, mesh.gradients)[:, :, 0]
    assert slopes == pytest.approx(degree * (place @ mesh.corners @ direction) ** (degree - 1) * direction.T)
    traces = bernstein.traces(controls, case.simplex)
    exact = (on_side @ mesh.side_corners @ direction) ** degree
    assert bernstein.basis(degree, on_side) @ traces == pytest.approx(exact)
    assert mesh.across(traces, case.inner) == pytest.approx(traces[case.inner])
    assert calculus.across(mesh, traces, case.inner) == pytest.approx(traces[case.inner])


def test_the_divergence_theorem_holds_in_the_programs_terms_and_in_the_checker_s(case):
    """∫ σ : ε(v) + ∫ div σ · v = ∮ σ n · v in each element, for any stress and velocity."""
    mesh, simplex, degree, measure = case.mesh, case.simplex, case.degree, Cartesian(case.mesh)
    stress = case.random.normal(size=(len(mesh), simplex.count(degree), measure.stress_layout.components))
    velocity = case.random.normal(size=(len(mesh), simplex.count(degree + 1), case.dimension))

    def integral(sizes, on, first, second):
        means = bernstein.products(on.degree_of(first.shape[1]), on.degree_of(second.shape[1]), on)
        return (sizes * np.einsum("eik,ij,ejk->e", first, means, second)).reshape(len(mesh), -1).sum(axis=1)

    (equations,), power = measure.divergence(degree), measure.internal_power(degree + 1)
    operator = mesh.frames.mT @ measure.stress_layout.traction_operator(mesh.frames)
    means = measure.means(degree, degree) @ stress
    programs = (
        np.einsum("eptdk,eptd,epk->e", power.coefficients, velocity[:, power.controls], means),
        np.einsum("erdtk,ertk->erd", equations.coefficients, stress[:, equations.controls]),
        bernstein.traces(stress, simplex) @ operator.mT,
    )
    checker = (
        integral(mesh.volumes, simplex, stress, calculus.strain(mesh, velocity)),
        calculus.divergence(mesh, stress),
        calculus.stress_on_sides(mesh, stress),
    )
    for inside, divergence, traction in (programs, checker):
        outside = integral(mesh.side_areas, simplex.facet, traction, bernstein.traces(velocity, simplex))
        assert inside + integral(mesh.volumes, simplex, divergence, velocity) == pytest.approx(
            outside, abs=1e-12
        )


def test_a_stress_in_equilibrium_meets_the_rows_and_the_checker(case):
    body, stress = case.body([FIXED]), case.stress(case.curved_tensor)
    assert max(case.by_rows(body, stress), case.by_checker(body, stress)) < 1e-11
    stress[0] += 1e-6
    assert min(case.by_rows(body, stress), case.by_checker(body, stress)) > 1e-7


@pytest.mark.parametrize("support", [FREE, ROLLER])
def test_a_free_side_takes_its_whole_load_and_a_roller_only_its_shear(case, support):
    mesh, stress = case.mesh, case.stress(case.linear_tensor)
    traction = np.einsum("scij,sj->sci", case.linear_tensor(mesh.side_corners), mesh.normals)
    for axis, extra in enumerate(mesh.frames.swapaxes(0, 1)):
        for size in (0, 1e-3):
            body = case.body([support], traction=traction + size * extra[:, None])
            left = 0 if support == ROLLER and axis == 0 else size
            assert case.by_rows(body, stress) == pytest.approx(left, abs=1e-11)
            assert left / 2 <= case.by_checker(body, stress) <= left + 1e-11


def test_the_checker_passes_any_solution_of_the_rows_unless_a_permutation_is_wrong(case):
    body, exact = case.body([FIXED]), case.stress(case.curved_tensor)
    assert case.by_checker(body, case.solution_of_rows(body)) < 1e-11
    side, orders = body.joined[0], case.mesh.twin_permutations
    for wrong in set(range(len(case.simplex.facet.permutations))) - {orders[side]}:
        orders[side] = wrong
        assert case.by_rows(body, exact) > 1e-2
    assert case.by_checker(body, exact) < 1e-11
    assert case.by_checker(body, case.solution_of_rows(body)) > 1e-2


def test_the_upper_bound_s_rows_give_the_checker_s_strain_rates_and_jumps(case):
    body = case.body([FREE, FIXED, ROLLER, FIXED, ROLLER])
    power = VirtualPower(body, case.degree + 1)
    velocities = case.random.uniform(-1, 1, power.assembly.row_count)
    velocities /= np.abs(velocities).max()
    balance = Balance(body, power.mechanism(velocities))
    assert balance.power(body.fixed) == pytest.approx(power.assembly.right_sides()[0] @ velocities)
    flows = (power.assembly.matrix().T @ velocities).reshape(-1, body.stress_components)
    interior, fixed, rollers, *between = balance.zones
    for zone in (interior, *between, fixed, rollers):
        expected = zone.flows.reshape(-1, zone.flows.shape[-1])
        mine, flows = np.split(flows, [len(expected)])
        assert len(mine)
        assert np.allclose(mine[:, : expected.shape[1]], expected, rtol=0, atol=1e-12)
    assert not len(flows)


def test_continuous_displacements_have_one_unknown_at_each_lattice_point(case):
    points = (bernstein.lattice(case.degree, case.simplex) @ case.mesh.corners).reshape(-1, case.dimension)
    numbers = stiffness.numbering(case.mesh, case.degree)[..., 0].ravel()
    together = np.abs(points[:, None] - points).max(axis=-1) < 1e-9
    assert ((numbers[:, None] == numbers) == together).all()


def test_ten_controls_and_six_stresses_are_read_by_the_simplex_and_the_layout():
    assert (TRIANGLE.degree_of(10), TETRAHEDRON.degree_of(10)) == (3, 2)
    with pytest.raises(ValueError, match="no polynomial on a tetrahedron has 6"):
        TETRAHEDRON.degree_of(6)
    for layout, normal in ((PLANE, [1, 1, 0]), (PLANE_WITH_Z, [1, 1, 0, 1]), (SOLID, [1, 1, 0, 1, 0, 0])):
        assert list(layout.unit_tension) == list(calculus.identity(layout.components)) == normal
    assert list(SOLID.traction.unit_tension) == [1, 0, 0]
    with pytest.raises(ValueError, match="no stress in 2 dimensions has 6"):
        StressLayout.of(2, 6)


def test_what_is_only_for_the_plane_refuses_tetrahedra():
    mesh = irregular_mesh(3, np.random.default_rng(0))
    with pytest.raises(TypeError, match="needs triangles"):
        mesh.sides_on(np.eye(2)[None], 0)
    body = body_on(mesh, (Rigid(), MohrCoulomb()), np.full(mesh.side_count, FREE))
    with pytest.raises(ValueError, match="criterion for plane stresses"):
        Equilibrium(body, 1, [body.fixed])
