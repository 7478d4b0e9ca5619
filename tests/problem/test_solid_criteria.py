"""The closed forms of the solid criteria, against stresses and strains whose answers are known."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from fela.problem.criteria.solid import SolidMises, SolidMohrCoulomb, outer_circle

TURNS = Rotation.from_rotvec(np.random.default_rng(0).normal(size=(20, 3))).as_matrix()
ONES = np.ones(len(TURNS))


def turned(values, shear=1):
    """A tensor with these principal values, turned every way."""
    full = TURNS * values @ TURNS.mT
    return full[:, (0, 1, 0, 2, 1, 0), (0, 1, 1, 2, 2, 2)] * [1, 1, shear, 1, shear, shear]


@pytest.mark.parametrize("middle", [-7, -4, -1])
def test_the_outer_circle_ignores_the_middle_stress_and_the_axes(middle):
    centre, radius = outer_circle(turned([-1, middle, -7]))
    assert centre == pytest.approx(-4 * ONES)
    assert radius == pytest.approx(3 * ONES)


@pytest.mark.parametrize("share", [0, 0.3, 1])
def test_flow_at_an_edge_of_mohr_coulomb_dissipates_the_unconfined_strength(share):
    # At φ = 30° a shortening of 1 spreads by 3, which the other two axes may share in any way.
    flow = SolidMohrCoulomb(np.tan(np.pi / 6)).flow(turned([-1, 3 * share, 3 - 3 * share], shear=2), ONES)
    assert flow.dissipation == pytest.approx(2 * np.sqrt(3) * ONES)
    assert flow.violation == pytest.approx(0, abs=1e-12)


def test_friction_forbids_flow_that_keeps_its_volume():
    assert (SolidMohrCoulomb(0.5).flow(turned([-1, 0.5, 0.5], shear=2), ONES).violation > 0.1).all()


@pytest.mark.parametrize(("criterion", "strength"), [(SolidMohrCoulomb(), 2), (SolidMises(), np.sqrt(3))])
def test_a_pulled_bar_dissipates_its_tensile_strength(criterion, strength):
    assert criterion.flow(turned([1, -0.5, -0.5], shear=2), ONES).dissipation == pytest.approx(
        strength * ONES
    )
