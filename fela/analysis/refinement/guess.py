"""Telling a new mesh what stress to expect, so that a few cones can fit a curved criterion closely."""

from dataclasses import replace

import numpy as np

from fela.domain.body.body import Body, Guess
from fela.domain.body.evidence import Stresses
from fela.domain.elements import bernstein
from fela.domain.elements.tensors import PLANE

# The cones may lose this share of the gap that is left, which is too little to cost a round.
_SHARE = 1 / 40
# Stress jumps between triangles, so it is read just inside each corner.
_INSIDE = 0.94 * np.eye(3) + 0.02


def with_expected_stress(body: Body, stresses: Stresses, multiplier: float, gap: float) -> Body:
    """The body with the stress that the last mesh had at this multiplier."""
    if not any(criterion.curved for criterion in body.criteria):
        return body
    inside = _INSIDE @ body.mesh.corners
    elements, places = stresses.mesh.locate(inside.reshape(-1, 2))
    total = bernstein.basis(stresses.degree, places)[:, None] @ stresses.in_plane[elements]
    stress = total.reshape(-1, 3, 3) + body.at(multiplier).pore[..., None] * PLANE.unit_tension
    return replace(body, guess=Guess(stress=stress, loss=_SHARE * min(gap, 1)))
