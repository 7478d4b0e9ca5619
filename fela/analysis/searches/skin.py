"""Mending a mesh near the surface of weak ground, before the whole of it is solved.

Ground with little cohesion has little strength near its surface, so one ill-shaped triangle there can halve
the lower bound, however far it is from the mechanism. Every new mesh has such flaws in new places, and a
solve of the whole shows only the worst. The skin alone, held at its inner edge, shows them all cheaply.
"""

from collections.abc import Callable

import numpy as np

from fela.analysis.formulations.shortfall import Shortfall
from fela.analysis.refinement.job import Plan
from fela.analysis.searches.spare_strength import node_depths, weakened
from fela.base.arrays import Array, norm
from fela.conic.program import Accuracy
from fela.domain.body.body import Body
from fela.domain.body.patch import Patch
from fela.domain.mesh import Mesh

# An element is in the skin if it comes within the first share of its length of the surface, and its cohesion
# is under the second share of the strength that friction has at a depth of that length.
_SHALLOW, _WEAK = 0.25, 0.1
# The shares of strength that are borrowed add up to within this of the least.
_GAP = 0.05
# An element is part of a flaw if more strength there is worth this share of the most that it can be.
_NEEDY = 0.3
# A flaw that so many splittings leave is a real slip. So is one that takes in the second number of elements.
_PASSES, _SLIP = 4, 30


def mended(body: Body, factor: float, plan: Plan, split: Callable[[Mesh, Array], Body | None]) -> Body:
    """The body on a mesh that is `split` wherever its skin has no stress field at this factor of safety."""
    suspect = _skin(body)
    for _ in range(_PASSES):
        if not suspect.any() or not (flawed := flaws(body.reduced(factor), suspect, plan)).any():
            break
        if (finer := split(body.mesh, flawed)) is None:
            break
        near = _with_neighbours(body.mesh, flawed)
        body, suspect = finer, near[body.mesh.locate(finer.mesh.centres)[0]]
    return body


def flaws(body: Body, suspect: Array, plan: Plan) -> Array:
    """[element]: whether it keeps a stress field from the `suspect` ground, with all the rest held."""
    patch = Patch.of(weakened(body), _with_neighbours(body.mesh, suspect))
    shortfall = Shortfall.of(patch.body, plan.degree)
    program, needy = shortfall.program, np.zeros(len(body.mesh), dtype=bool)
    accuracy = Accuracy(_GAP / program.multiplier, 1.0, plan.accuracy.seconds, wanted=(np.inf, np.inf))
    if (solution := plan.static.solve(program, accuracy)).status == "optimal":
        needy[patch.chosen] = shortfall.need(solution) > _NEEDY
    return _without_slips(body.mesh, needy) if needy.any() else needy


def _without_slips(mesh: Mesh, needy: Array) -> Array:
    """The needy elements that lie in small groups."""
    near, kept = _with_neighbours(mesh, needy), needy.copy()
    groups = Mesh(mesh.nodes, mesh.elements[near], mesh.region[near]).parts
    kept[near] &= np.bincount(groups, needy[near])[groups] < _SLIP
    return kept


def _skin(body: Body) -> Array:
    """[element]: whether it is weak, and near the surface for its size."""
    mesh = body.mesh
    lengths = mesh.lengths.reshape(len(mesh), -1).max(axis=1)
    weak = body.cohesion.min(axis=1) < _WEAK * body.friction * norm(body.fixed.weight) * lengths
    return weak & (node_depths(body)[mesh.elements].min(axis=1) < _SHALLOW * lengths)


def _with_neighbours(mesh: Mesh, chosen: Array) -> Array:
    return mesh.most_nearby(chosen.astype(float)) > 0
