"""Shakedown by Melan's theorem.

    maximise λ  such that  ρ is self-equilibrated,  and  σ_fixed + λ σ_k + ρ  is within yield
                           for the elastic stress σ_k of every vertex k of the load domain.

The yield set is convex, so the vertices answer for the whole domain. With σ̄ the mean of the σ_k, the
unknown is taken as σ = σ_fixed + λ σ̄ + ρ. It is in equilibrium with the mean load, and yield applies to
σ + λ (σ_k − σ̄): the lower bound's program with a cone for each vertex, and exactly that program when
there is only one. The same change to the upper bound's program is Koiter's theorem.

A member's forces and a contact's traction are split in the same way. In the elastic stress every contact is
bonded, so slip and parting count as yield, by the associated rule.

The two bracket λ for the elastic stresses given. Those are approximate, so it is reported as a value.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array

from fela.base.arrays import Array
from fela.conic.program import Program
from fela.domain.body.body import Body
from fela.domain.body.elastic import Response
from fela.domain.body.evidence import Stresses
from fela.proof.check.swings import Swing, swings


@dataclass(frozen=True, eq=False)
class Cycle:
    """`body` has the mean load as its multiplied load, and `varying` holds each σ_k − σ̄.

    The steady part of the elastic stress is `exact`ly in equilibrium with the loads. The varying part
    comes from the `rounded` response, which differs from it only along curved boundaries. In any
    `steady` elements, the ground's stress is taken not to vary.
    """

    body: Body
    exact: Response
    rounded: Response
    mean: Array
    varying: tuple[Swing, ...]
    steady: Array | None = None

    def steadied(self, elements: Array) -> "Cycle":
        """The cycle with these elements left to yield back and forth. The members' forces still vary."""
        varying = tuple(replace(each, stress=each.stress * ~elements[:, None, None]) for each in self.varying)
        return replace(self, varying=varying, steady=elements)

    def elastic(self, multiplier: float) -> Stresses:
        return self.exact.fixed + self.exact.combined(multiplier * self.mean)

    def response(self, multiplier: float) -> Response:
        """The steady and varying parts as one response, at a multiplier."""
        return Response(
            self.elastic(multiplier) + self.rounded.combined(-multiplier * self.mean), self.rounded.loads
        )

    def residual(self, total: Stresses, multiplier: float) -> Stresses:
        return total + self.elastic(multiplier) * -1


def cycle(body: Body, exact: Response, rounded: Response, vertices: Array) -> Cycle:
    """The loads between these `vertices`, split into their mean and what varies about it."""
    mean = vertices.mean(axis=0)
    varying = swings(body, rounded, vertices)
    return Cycle(replace(body, multiplied=body.combined(mean)), exact, rounded, mean, varying)


def without_equilibrium(program: Program) -> Program:
    """The program with any residual stress allowed. Its optimum is the limit of alternating plasticity."""
    return replace(
        program,
        equilibrium=csr_array((1, program.stress_components * program.points)),
        load=np.zeros(1),
        fixed=np.zeros(1),
    )


def least_energy(program: Program, multiplier: float, weights: Array, elastic: Array) -> Program:
    """The program for the residual stress of least energy at a given multiplier.

    `weights` [point, stress, stress] lumps the energy at the first points, and `elastic` is the stress there
    with no residual. λ is left to rise to a cap of 1, where it does nothing.
    """
    shape = program.points + 1, program.stress_components
    blocks, centre = np.zeros((*shape, program.stress_components)), np.zeros(shape)
    points, stresses = map(slice, elastic.shape)
    blocks[points, stresses, stresses] = weights / (
        np.trace(weights, axis1=1, axis2=2).sum() * program.stress**2
    )
    centre[points, stresses] = elastic
    return replace(program.frozen(multiplier), energy=(blocks, centre))
