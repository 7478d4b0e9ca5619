"""Each kind of error passes at nine tenths of the tolerance, and fails by name at eleven tenths.

The body is a unit square of two triangles, so that every error and its scale are known by hand.
"""

from dataclasses import replace
from math import sqrt

import numpy as np
import pytest
from bodies import body_on

from fela.domain.body.body import FIXED, FREE, ROLLER
from fela.domain.body.evidence import Mechanism, Stresses
from fela.domain.elements import bernstein
from fela.domain.mesh import Mesh
from fela.problem.criteria import MohrCoulomb
from fela.proof.check.bounds import carries, collapse_multiplier

TOLERANCE = 1e-11
MESH = Mesh(np.array([[0.0, 0], [1, 0], [1, 1], [0, 1]]), np.array([[0, 1, 2], [0, 2, 3]]), np.zeros(2, int))
ON_TOP = np.array([0, 0, 0, 0, 1, 0])[:, None, None]
UPPER_TRIANGLE = np.array([0, 1])[:, None, None]
# The stress (1, −1, 0) is measured by its radius and a hundredth of its norm.
STRESS = 1 + sqrt(2) / 100
# The velocity (x, −y) is measured by its greatest speed and a hundredth more.
SPEED = 1.01 * sqrt(2)


def square(bottom=FIXED, right=FIXED, top=FIXED, left=FIXED, cohesion=2.0, **loads):
    return body_on(
        MESH, (MohrCoulomb(),), np.array([bottom, right, FREE, FREE, top, left]), cohesion, **loads
    )


def sheared(body, added=0.0):
    return carries(body, 0.0, Stresses(MESH, np.tile([1.0, -1, 0], (2, 6, 1)) + added))


def squashed(added=0.0, stretch=0.0):
    body = square(ROLLER, FREE, FREE, ROLLER, traction=ON_TOP * [0, -1])
    body = replace(body, fixed=body.multiplied, multiplied=body.fixed)
    velocity = bernstein.lattice(2, MESH.simplex) @ MESH.corners * [1 + stretch, -1] + added
    multiplier, verdict = collapse_multiplier(body, Mechanism(MESH, velocity, np.empty((0, 3, 2))))
    assert multiplier == pytest.approx(4)
    return verdict


# Each gives the violation's name, and the verdict on a field that has an error of a given relative size.
ERRORS = {
    # The triangles are 1 / √2 thick.
    "a body force": ("equilibrium", lambda e: sheared(square(weight=np.array([0, e * STRESS * sqrt(2)])))),
    "a jump in traction": (
        "equilibrium",
        lambda e: sheared(square(), UPPER_TRIANGLE * [1, 1, 0] * e * STRESS * sqrt(2)),
    ),
    "a surface load": (
        "equilibrium",
        lambda e: sheared(square(top=FREE, traction=ON_TOP * [0, e * STRESS - 1])),
    ),
    "shear on a roller": ("equilibrium", lambda e: sheared(square(ROLLER), np.array([0, 0, e * STRESS]))),
    "too little cohesion": ("yield", lambda e: sheared(square(cohesion=1 - e * STRESS))),
    "dilation": ("flow_rule", lambda e: squashed(stretch=e * SPEED * sqrt(2))),
    "an opening": ("flow_rule", lambda e: squashed(UPPER_TRIANGLE * [0, e * SPEED * sqrt(2)])),
    "sinking": ("supports", lambda e: squashed(np.array([0, -e * SPEED]))),
    "lifting": ("supports", lambda e: squashed(np.array([0, e * SPEED]))),
}


@pytest.mark.parametrize("share", [0.9, 1.1])
@pytest.mark.parametrize("error", ERRORS)
def test_an_error_passes_just_under_the_tolerance_and_fails_just_over_it(error, share):
    name, judge = ERRORS[error]
    verdict = judge(share * TOLERANCE)
    assert verdict.violations[name] / TOLERANCE == pytest.approx(share, rel=1e-3)
    assert bool(verdict) == (share < 1)
    assert (name.replace("_", " ") in str(verdict)) == (share > 1)
