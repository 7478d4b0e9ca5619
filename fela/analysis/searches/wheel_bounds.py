"""Melan's and Koiter's bounds on one mesh across a wheel's track."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from fela.analysis.formulations.wheel import STRESSES, Passage, alternating_cycle, koiter, melan
from fela.analysis.refinement.attempts import NOTHING, Attempt, Judgement, solve_checked
from fela.analysis.refinement.job import FINEST, Job, Plan
from fela.analysis.searches import positions
from fela.base.arrays import Array, norm
from fela.conic.program import Solution
from fela.domain.body.cross_section import CrossSection
from fela.domain.body.evidence import Evidence, Mechanism, Stresses
from fela.domain.body.sites import Sites
from fela.domain.elements import bernstein
from fela.domain.mesh import Mesh
from fela.domain.simplex import TRIANGLE
from fela.proof.check.cycles import largest_multiplier
from fela.proof.check.passing import elastic, summed
from fela.proof.check.wheel import koiter_multiplier, prove
from fela.proof.claims import KOITER, SHAKEDOWN, Claims

# A position binds in Melan's program if it has this share of the largest plastic strain.
_BINDING = 1e-3
# Its plastic strain alternates if under this share of it is left after a pass.
_ALTERNATES = 0.05
# A wheel's pressure is slight if it is under this share of the typical stress.
_SLIGHT = 1e-3


def evidence_on(section: CrossSection, multiplier: float, residual: Array) -> Evidence:
    return Evidence(multiplier, (Stresses(section.mesh, residual.reshape(len(section.mesh), -1, STRESSES)),))


def admissible(
    section: CrossSection, multiplier: float, residual: Array, safe: Array, excess: Array
) -> Evidence:
    """The last state within yield on the way to this one, from a `safe` residual stress with no load.

    Yield is convex, so only the sites and positions that have an `excess` over it can be in the way.
    """
    places, at = np.nonzero(excess > 0)
    way = multiplier * section.controls.passing[places, at] + (residual - safe)[places]
    sites = replace(section.controls, passing=safe[:, None])[places]
    along = replace(sites, steady=sites.steady + safe[places], passing=way[:, None])
    within = partial(elastic, along, section.track.typical)
    share = 1.0 if within(1.0) else largest_multiplier(within, 1.0)
    return evidence_on(section, share * multiplier, safe + share * (residual - safe))


def _safe(sites: Sites) -> Array:
    """A residual stress that leaves unloaded ground far from yield. It is horizontal, and even at each depth.

    It makes the stress a pressure, and then squeezes it away from any cut-off.
    """
    cut = np.array([each.cutoff is not None for each in sites.criteria])[sites.material]
    wanted = sites.steady[:, 1] - cut * sites.cohesion / 2
    return (wanted[:, None] - sites.steady) * [1, 0, 0, 1, 0, 0]


class WheelBounds:
    """The best `claims` on one mesh. Each solve holds the positions of the wheel that the last one broke.

    `optimum` and `residual` are Melan's for the positions that were held, and so prove nothing yet.
    """

    def __init__(self, job: Job, section: CrossSection, held: Array) -> None:
        self.job, self.section, self.held = job, section, held
        self.claims: Claims = {}
        self.optimum, self.residual = np.nan, np.zeros_like(section.controls.steady)
        self._flowing: Array | None = None
        self._relaxed = 0.0, np.zeros_like(section.means.steady)
        self._parts: tuple[Array, ...] = ()

    @property
    def lower(self) -> float | None:
        return self.claims[SHAKEDOWN].value if SHAKEDOWN in self.claims else None

    @property
    def upper(self) -> float | None:
        return self.claims[KOITER].value if KOITER in self.claims else None

    @property
    def is_slight(self) -> bool:
        return self.optimum < self._telling

    @property
    def alternates(self) -> bool:
        """Whether the plastic strain of Melan's program leaves next to nothing after a pass."""
        left = norm(summed(self.section.controls, self._parts)).sum()
        return bool(left < _ALTERNATES * norm(self._parts[1]).sum())

    def solve_melan(self, plan: Plan) -> bool:
        """Solve once more, and say whether that gave a claim."""
        section, passage, attempt = self.section, melan(self.section, self.held), Attempt()
        sites = section.controls

        def judge(solution: Solution) -> Judgement:
            if solution.status != "optimal":
                return NOTHING
            self.optimum, self.residual = max(solution.multiplier, 0), solution.values[:, :STRESSES]
            excess = sites.excess(sites.stress(self.optimum, self.residual))
            self.held, self._parts = positions.with_violated(self.held, excess), passage.parts(solution)
            found = admissible(section, self.optimum, self.residual, _safe(sites), excess)
            return prove(section, SHAKEDOWN, found), {SHAKEDOWN: found}

        solve_checked(plan.static, passage.program, plan.accuracy, judge, attempt)
        self.job.warn(*attempt.notes)
        if attempt.claims and attempt.claims[SHAKEDOWN].value >= (self.lower or 0):
            self.claims |= attempt.claims
        return bool(attempt.claims)

    def solve_koiter(self, plan: Plan) -> None:
        """It may flow where Melan's stress binds or is nearest yield, or the last solve passed it."""
        section, sites, attempt = self.section, self.section.means, Attempt()
        pairs, sizes = self._parts[0], norm(self._parts[1])
        binding = np.zeros(sites.passing.shape[:2], dtype=bool)
        binding[*pairs[sizes > _BINDING * sizes.max()].T] = True
        if self._flowing is None:
            self._flowing = positions.carried_over(binding, sites.excess(self._mean_stress()))
        else:
            self._flowing = positions.with_violated(self._flowing, sites.excess(sites.stress(*self._relaxed)))
        accuracy, places = replace(plan.accuracy, proof="velocities"), np.arange(len(sites))
        if self.alternates:
            # Each site is then by itself, so a few will do, and there is no velocity to polish.
            places = places[np.isin(section.owners, section.owners[binding.any(axis=1)])]
            passage = Passage(section, sites[places], self._flowing[places])
            accuracy = replace(accuracy, gap=FINEST, wanted=(0.0, 0.0))
            cycle: Callable[[Solution], Mechanism] = partial(alternating_cycle, passage, places)
        else:
            program = koiter(section, self._flowing)
            passage, cycle = program.passage, program.mechanism

        def judge(solution: Solution) -> Judgement:
            if solution.status != "optimal":
                return NOTHING
            multiplier, verdict = koiter_multiplier(section, mechanism := cycle(solution))
            return verdict, {KOITER: Evidence(max(multiplier, 0), mechanism=mechanism)}

        solution = solve_checked(plan.kinematic, passage.program, accuracy, judge, attempt)
        self.job.warn(*attempt.notes)
        if solution and attempt.claims:
            if self.upper is None or attempt.claims[KOITER].value <= self.upper:
                self.claims |= attempt.claims
            self._relaxed = solution.multiplier, section.averaged(self.residual)
            self._relaxed[1][places] = solution.values[:, :STRESSES]

    @property
    def _telling(self) -> float:
        """The optimum, unless that is too small to tell one position of the wheel from another."""
        return max(self.optimum, _SLIGHT * self.section.track.typical / self.section.wheel.peak)

    def _mean_stress(self) -> Array:
        return self.section.means.stress(self._telling, self.section.averaged(self.residual))

    def errors(self) -> Array:
        """[element]: its share of the power that each program's flow dissipates beyond Melan's stress."""
        section, stress, shares = self.section, self._mean_stress(), np.zeros(len(self.section.mesh))
        cycle = self.claims[KOITER].mechanism if KOITER in self.claims else None
        for pairs, strains in (self._parts, *([cycle.parts] if cycle else [])):
            lost = section.means.flow(pairs[:, 0], strains).dissipation - (stress[*pairs.T] * strains).sum(1)
            own = np.bincount(section.owners[pairs[:, 0]], lost, len(shares)).clip(0)
            shares += own / (own.sum() or 1)
        return shares

    def on(self, mesh: Mesh, parents: Array) -> "WheelBounds":
        """A start on a finer mesh, each of whose triangles lies in its parent here."""
        old, section = self.section.mesh, replace(self.section, mesh=mesh)
        points = bernstein.lattice(section.degree, TRIANGLE) @ mesh.corners - old.centres[parents, None]
        basis = bernstein.basis(section.degree, 1 / 3 + points @ old.gradients[parents].mT)
        residual = bernstein.through(basis @ self.residual.reshape(len(old), -1, STRESSES)[parents], TRIANGLE)
        held = self.held[(parents[:, None] * basis.shape[1] + basis.argmax(axis=-1)).ravel()]
        sites = section.controls
        excess = sites.excess(sites.stress(self._telling, residual.reshape(-1, STRESSES)))
        return WheelBounds(self.job, section, positions.carried_over(held, excess))
