"""Melan's and Koiter's bounds on one mesh across a wheel's track."""

from dataclasses import replace
from functools import partial

import numpy as np

from fela.analysis.formulations.wheel import STRESSES, Passage, koiter, melan
from fela.analysis.refinement.attempts import NOTHING, Attempt, Judgement, solve_checked
from fela.analysis.refinement.job import Job, Plan
from fela.analysis.searches import positions
from fela.base.arrays import Array, largest, norm
from fela.conic.program import Solution
from fela.domain.body.cross_section import CrossSection
from fela.domain.body.evidence import Evidence, Stresses
from fela.domain.body.sites import Sites
from fela.domain.elements import bernstein
from fela.domain.elements.tensors import SOLID
from fela.domain.mesh import Mesh
from fela.domain.simplex import TRIANGLE
from fela.proof.check.cycles import largest_multiplier
from fela.proof.check.passing import elastic
from fela.proof.check.wheel import koiter_multiplier, prove
from fela.proof.claims import ALTERNATING, KOITER, SHAKEDOWN, Claims

# A position binds in Melan's program if it has this share of the largest plastic strain.
_BINDING = 1e-3
# The alternating limit is found to within this share, in at most so many solves.
_CLOSE, _MOST_SOLVES = 1e-4, 8


def evidence_on(section: CrossSection, multiplier: float, residual: Array) -> Evidence:
    return Evidence(multiplier, (Stresses(section.mesh, residual.reshape(len(section.mesh), -1, STRESSES)),))


def _admissible(section: CrossSection, multiplier: float, residual: Array, safe: Array) -> Evidence:
    """The last state within yield, on the way to this one from a `safe` residual stress with no load."""
    sites = section.controls
    outside = sites.excess(sites.stress(multiplier, residual)).max(axis=1) > 0
    way = multiplier * sites.passing + (residual - safe)[:, None]
    sites = replace(sites, steady=sites.steady + safe, passing=way)[outside]
    within = partial(elastic, sites, section.track.typical)
    share = 1.0 if within(1.0) else largest_multiplier(within, 1.0)
    return evidence_on(section, share * multiplier, safe + share * (residual - safe))


class WheelBounds:
    """The best `claims` on one mesh. Each solve holds the positions of the wheel that the last one broke.

    `optimum` and `residual` are Melan's for the positions that were held, and so prove nothing yet.
    """

    def __init__(self, job: Job, section: CrossSection, held: Array) -> None:
        self.job, self.section, self.held = job, section, held
        self.claims: Claims = {}
        self.optimum, self.residual = np.nan, np.zeros_like(section.controls.steady)
        self._flowing: Array | None = None
        self._parts: tuple[Array, ...] = ()

    def solve_melan(self, plan: Plan) -> bool:
        """Solve once more, and say whether that gave a claim."""
        section, passage, attempt = self.section, melan(self.section, self.held), Attempt()
        sites = section.controls
        # An even pressure at each depth is in equilibrium, and as far from yield as ground at rest can be.
        even = (sites.steady[:, 1:2] - sites.steady) * [1, 0, 0, 1, 0, 0]

        def judge(solution: Solution) -> Judgement:
            if solution.status != "optimal":
                return NOTHING
            found = _admissible(section, max(solution.multiplier, 0), solution.values[:, :STRESSES], even)
            return prove(section, SHAKEDOWN, found), {SHAKEDOWN: found}

        solution = solve_checked(plan.static, passage.program, plan.accuracy, judge, attempt)
        self.job.warn(*attempt.notes)
        if not (solution and attempt.claims):
            return False
        if attempt.claims[SHAKEDOWN].value >= self.claims.get(SHAKEDOWN, Evidence(0.0)).value:
            self.claims |= attempt.claims
        self.optimum, self.residual = max(solution.multiplier, 0), solution.values[:, :STRESSES]
        self._parts = passage.parts(solution)
        self.held = positions.with_violated(
            self.held, sites.excess(sites.stress(self.optimum, self.residual))
        )
        return True

    def solve_koiter(self, plan: Plan) -> None:
        """The first solve lets it flow where Melan's stress is nearest to yield, and where that binds."""
        section, sites, attempt = self.section, self.section.means, Attempt()
        if self._flowing is None:
            self._flowing, (pairs, strains) = positions.peaks(sites.excess(self._mean_stress())), self._parts
            self._flowing[*pairs[norm(strains) > _BINDING * norm(strains).max()].T] = True
            self._flowing = positions.fewest(self._flowing, sites.excess(self._mean_stress()))
        cycle = koiter(section, self._flowing)

        def judge(solution: Solution) -> Judgement:
            if solution.status != "optimal":
                return NOTHING
            multiplier, verdict = koiter_multiplier(section, mechanism := cycle.mechanism(solution))
            return verdict, {KOITER: Evidence(max(multiplier, 0), mechanism=mechanism)}

        accuracy = replace(plan.accuracy, proof="velocities")
        solution = solve_checked(plan.kinematic, cycle.passage.program, accuracy, judge, attempt)
        self.job.warn(*attempt.notes)
        if solution and attempt.claims:
            if attempt.claims[KOITER].value <= self.claims.get(KOITER, Evidence(np.inf)).value:
                self.claims |= attempt.claims
            stress = sites.stress(solution.multiplier, solution.values[:, :STRESSES])
            self._flowing = positions.with_violated(self._flowing, sites.excess(stress))

    def solve_alternating(self, plan: Plan) -> None:
        """Enough residual pressure stops any friction yielding, so only ground with none has this limit."""
        section, sites = self.section, self.section.controls
        friction = np.array([each.friction if each.surfaces() else np.inf for each in sites.criteria])
        if not (smooth := friction[sites.material] == 0).any():
            return
        # Most sites are far enough from yield if the residual stress is minus the middle of their range.
        middle = (sites.passing.max(axis=1) + sites.passing.min(axis=1)) / 2
        about = replace(
            sites,
            criteria=tuple(replace(it, cutoff=None) if it.surfaces() else it for it in sites.criteria),
            steady=0 * middle,
            passing=sites.passing - middle[:, None],
        )
        swing = np.where(smooth, norm(about.passing).max(axis=1) / (sites.cohesion + 1e-300), 0)
        first, active = positions.first_positions(sites), smooth & (swing >= 0.9 * swing.max())
        held = first & active[:, None]
        for _ in range(_MOST_SOLVES):
            program = Passage(section, about[active], held[active]).program
            solution = plan.static.solve(program, replace(plan.accuracy, gap=_CLOSE))
            if solution.status != "optimal":
                return
            value, residual = max(solution.multiplier, 0), np.zeros_like(middle)
            residual[active] = solution.values[:, :STRESSES]
            excess = np.where(smooth[:, None], about.excess(about.stress(value, residual)), -np.inf)
            if (excess <= _CLOSE * sites.cohesion[:, None]).all():
                break
            active = active | (excess > 0).any(axis=1)
            held = positions.with_violated(held | (first & active[:, None]), excess)
        pressure = (
            10 * (value * largest(sites.passing) + largest(residual)) / friction[friction > 0].min(initial=1)
        )
        safe = -sites.steady - pressure * SOLID.unit_tension
        self.claims[ALTERNATING] = _admissible(section, value, safe + residual - value * middle, safe)

    def _mean_stress(self) -> Array:
        return self.section.means.stress(self.optimum, self.section.averaged(self.residual))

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
        sites: Sites = section.controls
        excess = sites.excess(sites.stress(self.optimum, residual.reshape(-1, STRESSES)))
        return WheelBounds(self.job, section, positions.carried_over(held, excess))
