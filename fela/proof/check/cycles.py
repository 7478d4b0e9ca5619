"""Whether a residual stress keeps the body elastic over a whole load domain."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import reduce
from operator import add

import numpy as np

from fela.base.arrays import Array, largest
from fela.domain.body.body import Body
from fela.domain.body.elastic import Response
from fela.domain.body.evidence import Evidence, Stresses
from fela.domain.body.scales import intensity, typical_stress
from fela.domain.elements import bernstein
from fela.proof.check.bounds import Verdict, balances, holds, receded, stake
from fela.proof.check.standards import STRICT, Standard, State
from fela.proof.check.stresses import overstress, tractions
from fela.proof.claims import ALTERNATING, ELASTIC, RATCHETING_RESIDUAL, RESIDUAL, UNYIELDING, Claim

# First yield is sought up to this many times the multiplier at which the load equals the strength.
FURTHEST = 1e9


def just_beyond(multiplier: float, guess: float) -> float:
    """A multiplier past an elastic limit by a hundred times what `largest_multiplier` leaves uncertain."""
    return multiplier * (1 + 1e-5) + 1e-9 * guess


def states(
    body: Body, response: Response, vertices: Array, multiplier: float, residual: Stresses | None = None
) -> list[State]:
    """The loading and the total stress at each vertex."""
    steady = response.fixed if residual is None else response.fixed + residual
    return [
        (body.fixed + body.combined(factors), steady + response.combined(factors))
        for factors in multiplier * vertices
    ]


@dataclass(frozen=True, eq=False)
class Domain:
    """A body under every load between its `vertices`.

    Along the `curved` sides, whose elastic stress is that of a smooth curve, only the mean over the
    vertices has to match the load. Unless the analysis is `exact`, its polygons lie outside yield.
    """

    body: Body
    vertices: Array
    curved: Array
    exact: bool = True
    standard: Standard = STRICT

    @property
    def guess(self) -> float:
        """A multiplier of the size of that at first yield."""
        body = self.body
        locked = largest(np.tensordot(self.vertices, body.locked, 1))
        return typical_stress(body) / max(
            locked, *(intensity(body, body.combined(it)) for it in self.vertices)
        )

    def _scale(self, totals: list[State]) -> Array:
        return self.standard.scale(self.body, totals, stake(self.body, [loading for loading, _ in totals]))

    def excess(self, response: Response, multiplier: float) -> Array:
        """[element]: the worst relative excess of the elastic stress over yield, at any vertex."""
        totals = states(self.body, response, self.vertices, multiplier)
        scale = self._scale(totals)
        return np.max([overstress(self.body, *each, scale, self.standard) for each in totals], axis=0)

    def elastic(self, response: Response, multiplier: float) -> bool:
        return bool(self.excess(response, multiplier).max() <= self.standard.tolerance / 2)

    def _in_equilibrium(self, totals: list[State], residual: Stresses | None, scale: Array) -> Verdict:
        """The total stress balances the load at every vertex, and the residual stress balances nothing."""
        mesh, pairs = self.body.mesh, []
        for loading, stresses in totals:
            traction = loading.traction.copy()
            pulls = tractions(stresses)[self.curved]
            traction[self.curved] = pulls[:, bernstein.corner_controls(stresses.degree, mesh.simplex.facet)]
            if self.body.axis is not None:
                # An end on the axis has its traction in the next control.
                real = self.body.measure.weight(mesh.ends[self.curved])[..., None] > 0
                traction[self.curved] = np.where(real, traction[self.curved], pulls[:, [1, -2]])
            pairs.append((replace(loading, traction=traction), stresses))
        if residual is not None:
            loading, stresses = (
                reduce(add, parts) * (1 / len(totals)) for parts in zip(*totals, strict=True)
            )
            pairs += [(loading, stresses), (self.body.fixed * 0, residual)]
        return balances(self.body, pairs, scale, self.standard)

    def prove(self, claim: Claim, evidence: Evidence, steady: Array | None = None) -> Verdict:
        """In the triangles marked `steady`, only the mean stress over the vertices is held within yield."""
        body, (fixed, *loads) = self.body, evidence.stresses
        residual = None if claim in (ELASTIC, UNYIELDING) else loads.pop()
        response = Response(fixed, tuple(loads))
        totals = states(body, response, self.vertices, evidence.value, residual)
        # Where the elastic and the residual stress cancel, each has left its rounding.
        scale = self._scale(
            totals if residual is None else [*totals, (body.fixed, fixed), (body.fixed, residual)]
        )
        verdict = Verdict.unless(evidence.value >= 0, "its multiplier is negative")
        if claim == ALTERNATING:
            # Without equilibrium, the ground's stress says nothing of a contact's traction.
            body = replace(body, structures=(), weak=())
        else:
            verdict &= self._in_equilibrium(totals, residual, scale)
        if claim == UNYIELDING:
            verdict &= self._unyielding(response)
        if claim == ELASTIC and self.standard.sharp:
            beyond = just_beyond(evidence.value, self.guess)
            first = beyond > FURTHEST * self.guess or not self.elastic(response, beyond)
            verdict &= Verdict.unless(first, "nothing yields just beyond it")
        # An elastic limit of zero says that the fixed loads have already passed yield.
        if (
            evidence.value > 0
            if claim == ELASTIC
            else self.exact or claim in (RESIDUAL, RATCHETING_RESIDUAL, UNYIELDING)
        ):
            verdict &= holds(body, totals, scale, self.standard, steady)
        return verdict

    def _unyielding(self, response: Response) -> Verdict:
        """Whether any multiple of the elastic stress at each vertex can be added."""
        bare = replace(self, body=receded(self.body))
        totals = states(bare.body, replace(response, fixed=response.fixed * 0), self.vertices, 1.0)
        scale = bare._scale(totals)
        return bare._in_equilibrium(totals, None, scale) & holds(bare.body, totals, scale, self.standard)


def largest_multiplier(admits: Callable[[float], bool], guess: float) -> float:
    """The end of the interval from zero on which a condition holds, by bisection."""
    low, high = 0.0, guess
    if not admits(low):
        return low
    while admits(high):
        low, high = high, 8 * high
        if low > FURTHEST * guess:
            return low
    while high - low > 1e-7 * max(low, 1e-3 * guess):
        middle = (low + high) / 2
        low, high = (middle, high) if admits(middle) else (low, middle)
    return low
