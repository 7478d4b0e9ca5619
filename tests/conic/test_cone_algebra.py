"""Each kind of cone, and a mixture of them, against the identities of a Jordan algebra."""

import numpy as np
import pytest

from fela.conic.cones import semidefinite
from fela.conic.cones.algebra import dot
from fela.conic.cones.blocks import ConeKind, algebra_of

SECOND_ORDER, SEMIDEFINITE = ConeKind
MIXTURES = {
    "second-order": [(SECOND_ORDER, size) for size in (1, 2, 3, 4, 6)],
    "semidefinite": [(SEMIDEFINITE, 6)],
    "both": [(SEMIDEFINITE, 6), (SECOND_ORDER, 3), (SEMIDEFINITE, 6), (SECOND_ORDER, 1)],
}


class Sample:
    def __init__(self, mixture):
        self.kind, self.size = np.array(mixture * 5).T
        self.algebra, self.random = algebra_of(self.kind, self.size), np.random.default_rng(0)
        self.axis = np.outer(np.eye(6)[0], np.ones(len(self.kind)))

    def anywhere(self):
        return self.random.normal(size=self.axis.shape) * (np.arange(6)[:, None] < self.size)

    def inside(self):
        vector = self.anywhere()
        return vector + self.axis * (self.random.uniform(0.01, 2, len(self.kind)) - self.least(vector))

    def least(self, vector):
        """The least eigenvalue, by each cone's definition."""
        of_matrix = np.linalg.eigvalsh(semidefinite.as_matrices(vector))[:, 0]
        return np.where(self.kind == SEMIDEFINITE, of_matrix, vector[0] - np.linalg.norm(vector[1:], axis=0))


@pytest.fixture(params=MIXTURES)
def cones(request):
    return Sample(MIXTURES[request.param])


def test_a_symmetric_matrix_keeps_its_components_and_its_inner_product():
    first, second = np.random.default_rng(1).normal(size=(2, 4, 3, 3))
    first, second = first + first.mT, second + second.mT
    assert semidefinite.as_matrices(semidefinite.as_vector(first)) == pytest.approx(first)
    traces = np.trace(first @ second, axis1=1, axis2=2)
    assert dot(semidefinite.as_vector(first), semidefinite.as_vector(second)) == pytest.approx(traces / 3)


def test_the_least_axis_puts_a_vector_on_the_surface(cones):
    vector = cones.anywhere()
    vector[0] = cones.algebra.least_axis(vector)
    assert cones.least(vector) == pytest.approx(0, abs=1e-13)


def test_the_axis_is_the_identity_of_the_product(cones):
    algebra, vector, other = cones.algebra, cones.inside(), cones.anywhere()
    assert algebra.product(cones.axis, other) == pytest.approx(other)
    assert algebra.product(vector, algebra.inverse(vector)) == pytest.approx(cones.axis, abs=1e-11)
    assert algebra.product(vector, other)[0] == pytest.approx(dot(vector, other))


def test_squaring_the_eigenvalues_squares_the_vector(cones):
    vector = cones.anywhere()
    assert cones.algebra.mapped(vector, np.square) == pytest.approx(cones.algebra.product(vector, vector))


def test_a_step_as_long_as_its_reach_ends_on_the_surface(cones):
    vector, step = cones.inside(), cones.anywhere() - 4 * cones.axis
    assert cones.least(vector + cones.algebra.reach(vector, step) * step) == pytest.approx(0, abs=1e-12)
    assert (cones.algebra.reach(vector, cones.inside()) > 1e11).all()


def test_the_scaling_takes_slack_and_flow_to_one_point(cones):
    slack, flow, first, second = cones.inside(), cones.inside(), cones.anywhere(), cones.anywhere()
    scaling = cones.algebra.scaling(slack, flow)
    assert scaling.of_slack(slack) == pytest.approx(scaling.point)
    assert scaling.to_flow(scaling.point) == pytest.approx(flow)
    assert dot(scaling.of_slack(first), second) == pytest.approx(dot(first, scaling.to_flow(second)))
    assert scaling.of_slack(np.array([first, slack]))[1] == pytest.approx(scaling.point)
    assert cones.algebra.product(scaling.point, scaling.divide(first)) == pytest.approx(first)
    assert scaling.reach(scaling.of_slack(first)) == pytest.approx(cones.algebra.reach(slack, first).min())
