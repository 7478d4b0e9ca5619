"""Finding and mending a mesh's flaws: the places that hold its lower bound under the factor expected.

Ground with little cohesion has little strength near its surface, so one ill-shaped triangle in that skin can
halve the lower bound, however far it is from the mechanism. So can a sliver in a thin cover. Every new mesh
has flaws in new places, and the lower bound's program shows only the worst. The `Shortfall` of the suspect
ground, with the rest held, shows them all. They are split, and only their surroundings are tried again.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from fela.analysis.formulations.shortfall import Shortfall
from fela.analysis.refinement.job import Plan
from fela.analysis.searches.spare_strength import node_depths, weakened
from fela.base.arrays import Array, norm
from fela.base.process.partner import both
from fela.conic.program import Accuracy
from fela.domain.body.body import Body
from fela.domain.body.patch import Patch
from fela.domain.mesh import Mesh

# An element is in the skin if it comes within the first share of its length of the surface, and its cohesion
# is under the second share of γ length² / height, which is the stress in a sliver that has to span.
_SHALLOW, _WEAK = 0.25, 0.03
# The shares of strength that are borrowed add up to within this of the least.
_GAP = 0.05
# An element is part of a flaw if more strength there is worth this share of the most that it can be.
_NEEDY = 0.3
# A flaw that so many splittings leave is a real slip.
_PASSES = 4
# A skin of so many elements is worth trying in two halves at once. Its flaws are too small to need both.
_MANY = 150


def skin(body: Body) -> Array:
    """[element]: whether it is weak, and near the surface, for its size."""
    mesh = body.mesh
    lengths = mesh.lengths.reshape(len(mesh), -1).max(axis=1)
    # Rigid ground has a cohesion of zero too.
    yields = (body.friction > 0) | body.cohesion.any(axis=1)
    weak = body.cohesion.min(axis=1) < _WEAK * norm(body.fixed.weight) * lengths**3 / (2 * mesh.areas)
    return yields & weak & (node_depths(body)[mesh.elements].min(axis=1) < _SHALLOW * lengths)


def mended(
    body: Body,
    suspect: Array,
    factor: float,
    plan: Plan,
    split: Callable[[Mesh, Array], Body | None],
    parallel: bool = False,
) -> Body:
    """The body on a mesh that is `split` wherever the suspect ground has no stress field at this factor."""
    for _ in range(_PASSES):
        if not suspect.any() or not (flawed := flaws(body.reduced(factor), suspect, plan, parallel)).any():
            break
        if (finer := split(body.mesh, flawed)) is None:
            break
        near = _with_neighbours(body.mesh, flawed)
        body, suspect = finer, near[body.mesh.locate(finer.mesh.centres)[0]]
    return body


def flaws(body: Body, suspect: Array, plan: Plan, parallel: bool = False) -> Array:
    """[element]: whether it keeps a stress field from the `suspect` ground, with all the rest held."""
    weak, mesh = weakened(body), body.mesh
    # Every patch takes in all the structures and weak lines, so halves would gain little.
    if suspect.sum() < _MANY or suspect.all() or body.structures or body.weak:
        return _needy(Patch.of(weak, _with_neighbours(mesh, suspect)), plan)
    left = mesh.centres[:, 0] < np.median(mesh.centres[suspect, 0])
    halves = [Patch.of(weak, _with_neighbours(mesh, suspect & side)) for side in (left, ~left)]
    first, second = both(partial(_needy, halves[0], plan), partial(_needy, halves[1], plan), parallel)
    return first | second


def _needy(patch: Patch, plan: Plan) -> Array:
    """[element of the whole body]: whether it keeps a stress field from the patch."""
    shortfall = Shortfall.of(patch.body, plan.degree)
    program, needy = shortfall.program, np.zeros_like(patch.chosen)
    # No λ is wanted as a proof, which spares polishing it.
    accuracy = Accuracy(_GAP / program.multiplier, 1.0, plan.accuracy.seconds, wanted=(np.inf, np.inf))
    if (solution := plan.static.solve(program, accuracy)).status == "optimal":
        needy[patch.chosen] = shortfall.need(solution) > _NEEDY
    return needy


def in_small_groups(mesh: Mesh, chosen: Array, most: int) -> Array:
    """The chosen elements that lie in groups of no more than so many."""
    near, kept = _with_neighbours(mesh, chosen), chosen.copy()
    groups = Mesh(mesh.nodes, mesh.elements[near], mesh.region[near]).parts
    kept[near] &= np.bincount(groups, chosen[near])[groups] <= most
    return kept


def _with_neighbours(mesh: Mesh, chosen: Array) -> Array:
    return mesh.most_nearby(chosen.astype(float)) > 0
