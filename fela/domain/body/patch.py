"""Part of a body with the rest held still. A mechanism of the part is one of the whole."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fela.base.arrays import Array
from fela.domain.body.body import FIXED, Body
from fela.domain.body.evidence import Mechanism
from fela.domain.body.loading import Loading
from fela.domain.mesh import Mesh


@dataclass(frozen=True, eq=False)
class Patch:
    """`chosen` marks the elements of the part. They include all that are beside a structure or weak line."""

    whole: Body
    chosen: Array

    @classmethod
    def of(cls, whole: Body, chosen: Array) -> "Patch":
        """These elements, and those that a patch must include."""
        beside = whole.covered.copy()
        beside[whole.weak_sides] = beside[whole.mesh.twins[whole.weak_sides]] = True
        return cls(whole, chosen | beside.reshape(whole.mesh.elements.shape).any(axis=1))

    @cached_property
    def body(self) -> Body:
        whole, mine = self.whole, self.chosen
        sides, elements = np.repeat(mine, whole.mesh.simplex.corners), whole.mesh.elements[mine]
        used, renumbered = np.unique(elements, return_inverse=True)
        cut = (whole.mesh.twins >= 0) & ~sides[whole.mesh.twins]
        numbers = np.cumsum(sides) - 1

        def part(loading: Loading) -> Loading:
            names = "weight", "pore", "pore_margin", "weakening"
            within = {name: getattr(loading, name)[mine] for name in names}
            return replace(loading, traction=loading.traction[sides], **within)

        return replace(
            whole,
            mesh=Mesh(whole.mesh.nodes[used], renumbered.reshape(elements.shape), whole.mesh.region[mine]),
            material=whole.material[mine],
            cohesion=whole.cohesion[mine],
            cohesion_margin=whole.cohesion_margin[mine],
            support=np.where(cut, FIXED, whole.support)[sides],
            structures=tuple(each.renumbered(numbers) for each in whole.structures),
            weak=tuple(replace(line, sides=numbers[line.sides]) for line in whole.weak),
            fixed=part(whole.fixed),
            multiplied=part(whole.multiplied),
            loads=tuple(map(part, whole.loads)),
            beyond=None,
            guess=replace(
                whole.guess, stress=None if whole.guess.stress is None else whole.guess.stress[mine]
            ),
        )

    def in_whole(self, mechanism: Mechanism) -> Mechanism:
        """A mechanism of the part, as one of the whole body."""
        mesh, interfaces = self.whole.mesh, self.whole.interfaces
        velocity = np.zeros((len(mesh), *mechanism.velocity.shape[1:]))
        slips = np.zeros((len(interfaces), *mechanism.interfaces.shape[1:]))
        velocity[self.chosen] = mechanism.velocity
        within = self.chosen[mesh.owner(interfaces)] & self.chosen[mesh.neighbour(interfaces)]
        slips[within] = mechanism.interfaces
        return Mechanism(mesh, velocity, slips, mechanism.motions)
