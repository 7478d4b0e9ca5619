"""The checks on each kind of structure. A kind is one module, listed here, with three functions.

`pulls` is [side, control, direction]: the force per unit length on the structure along its sides. `ties` has
the force in each of its links.
"""

from collections.abc import Sequence

from fela.base.arrays import Array
from fela.domain.body.bars import Bar
from fela.domain.body.evidence import Mechanism
from fela.domain.body.loading import Loading
from fela.domain.body.structures import Member, RigidFooting, Structure
from fela.domain.mesh import Mesh
from fela.proof.check.structures import bar, footing, member
from fela.proof.check.structures.motion import Motion

_KINDS = {RigidFooting: footing, Member: member, Bar: bar}


def imbalance(structure: Structure, mesh: Mesh, pulls: Array, loading: Loading, ties: Array) -> float:
    """The force that nothing holds, as a stress over the structure's size."""
    return float(_KINDS[type(structure)].imbalance(structure, mesh, pulls, loading, ties))


def overstress(
    structure: Structure, mesh: Mesh, pulls: Array, loading: Loading, ties: Array, scale: float
) -> float:
    """The largest relative excess over a capacity."""
    return float(_KINDS[type(structure)].overstress(structure, mesh, pulls, loading, ties, scale))


def motions(structures: Sequence[Structure], mechanism: Mechanism) -> dict[str, Motion]:
    """Each structure's motion, by its key. One that is joined to another comes after it."""
    found: dict[str, Motion] = {}
    for each, values in zip(structures, mechanism.motions, strict=True):
        found[each.key] = _KINDS[type(each)].motion(each, mechanism.mesh, values, mechanism.degree, found)
    return found
