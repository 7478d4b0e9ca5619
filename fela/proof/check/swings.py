"""How far the elastic stress at each load vertex is from its mean over them all."""

from dataclasses import dataclass, field

from fela.base.arrays import Array, largest
from fela.domain.body.body import Body
from fela.domain.body.elastic import Response
from fela.domain.body.evidence import Stresses
from fela.domain.body.loading import Loading
from fela.domain.elements import bernstein
from fela.proof.check.stresses import tractions
from fela.proof.check.structures.cycles import Forces


@dataclass(frozen=True, eq=False)
class Swing(Stresses):
    """That stress, with the forces in the `members`, by key. `size` is the largest of all, as a stress."""

    members: dict[str, Forces] = field(default_factory=dict)
    size: float = 0.0


def swings(body: Body, response: Response, vertices: Array) -> tuple[Swing, ...]:
    """The swing to each vertex."""
    return tuple(_swing(body, response, factors) for factors in vertices - vertices.mean(axis=0))


def _swing(body: Body, response: Response, factors: Array) -> Swing:
    stresses = response.combined(factors)
    forces = member_forces(body, body.combined(factors), stresses) if body.members else {}
    size = max([largest(stresses.stress), *(forces[each.key].size(each) for each in body.members)])
    return Swing(stresses.mesh, stresses.stress, stresses.ties, members=forces, size=size)


def member_forces(body: Body, loading: Loading, stresses: Stresses) -> dict[str, Forces]:
    """Each member's forces, by its key, in a stress field that balances a loading."""
    loading = body.with_reactions(loading, stresses.ties)
    pulls = bernstein.lattice(stresses.degree, body.mesh.simplex.facet) @ loading.traction - tractions(
        stresses
    )
    return {
        each.key: Forces.of(each, pulls[each.sides], loading, stresses.ties[body.place_of(each.key)])
        for each in body.members
    }
