"""Proving each named claim of a result from its evidence alone.

    lower, upper   a bound on the multiplier or on the factor of safety
    bare           an upper bound on the factor of safety from a slip with no thickness, and so only a mesh
    optimum        a static optimum outside the true yield surface: equilibrium only
    stands, falls  the fixed loads alone are carried, or aren't
    no_capacity    the multiplier at collapse is zero, to within a millionth of the least strength
    unlimited      any multiple of the multiplied loads can be added
    elastic        the elastic stresses reach yield at some load vertex, and pass it at none
    unyielding     they never reach it
    shakedown      with a self-equilibrated residual stress they are within yield; `residual` is on show
    alternating    so are they with a residual stress that needn't be in equilibrium
    ratcheting     so are they in equilibrium, if only their mean counts near the singular corners
    error          how far they are from those of continuous displacements
    koiter         beyond it, no residual stress keeps those of `shakedown` within yield
    ratchet        a mechanism that is only drawn

In a shakedown result, a number after a name says at which load vertex it holds.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cache

import numpy as np

from fela.base.errors import InputError
from fela.domain.body.body import Body
from fela.domain.body.build import build
from fela.domain.body.curves import curves
from fela.domain.body.elastic import Response, compliances, cycled, solved_compliances, starts
from fela.domain.body.evidence import Evidence
from fela.domain.body.singular import near_unbounded_points
from fela.domain.body.track import Track, track
from fela.domain.geometry.layout import Layout
from fela.domain.mesh import Mesh
from fela.domain.meshing.fit import fits
from fela.domain.seepage.quantities import faults_of
from fela.problem.model.problem import Problem
from fela.proof.check import bounds, rolling
from fela.proof.check.audit import audit
from fela.proof.check.bare_slips import bare_slips
from fela.proof.check.bounds import Verdict
from fela.proof.check.cycles import Domain
from fela.proof.check.elasticity import prove_error, prove_plane_strain
from fela.proof.check.koiter import koiter_multiplier
from fela.proof.check.standards import CURRENT, EARLIER, Standard

# A factor of safety outside this range is reported as standing, or falling, at any strength.
SMALLEST_FACTOR, LARGEST_FACTOR = 1e-3, 1e3
CYCLIC = "elastic", "unyielding", "shakedown", "residual", "alternating", "ratcheting"
_AT_A_VERTEX = "lower", "upper", "optimum", "no_capacity", "unlimited"
_KINEMATIC = "upper", "bare", "no_capacity", "falls", "koiter", "ratchet"


def distinct_vertices(problem: Problem) -> list[int]:
    """The load vertices whose forces aren't zero, or a fraction of another's."""
    vertices = problem.load_vertices() * ~problem.heated
    sizes = np.abs(vertices).max(axis=1)
    order = np.argsort(-sizes)[: np.count_nonzero(sizes)]
    first = np.unique((vertices[order] / sizes[order, None]).round(12) + 0.0, axis=0, return_index=True)[1]
    return sorted(order[first].tolist())


def standard_of(layout: Layout) -> Standard:
    return EARLIER if layout.earlier else CURRENT


def _names(problem: Problem) -> list[str]:
    """The claims that this kind of analysis can make."""
    if problem.analysis.type == "shakedown":
        vertices = distinct_vertices(problem)
        at_each = [f"{name} {vertex}" for name in _AT_A_VERTEX for vertex in vertices]
        return [*CYCLIC, "error", "koiter", "ratchet", "stands", "falls", *at_each]
    return {
        "limit": [*_AT_A_VERTEX, "stands", "falls"],
        "safety": ["lower", "upper", "bare"],
        "elastic": ["elastic", "unyielding", "error"],
        "seepage": [],
    }[problem.analysis.type]


def prove_all(problem: Problem, layout: Layout, claims: dict[str, Evidence]) -> dict[str, Verdict]:
    """A verdict on each claim, which no other claim's fault can spoil."""
    prover = _Prover(problem, layout, claims)
    return {name: prover.verdict(name, evidence) for name, evidence in claims.items()}


class _Prover:
    def __init__(self, problem: Problem, layout: Layout, claims: dict[str, Evidence]) -> None:
        self.problem, self.layout, self.claims, self.standard = problem, layout, claims, standard_of(layout)
        self.exact = problem.analysis.solver != "highs" or problem.analysis.polygon.fit != "circumscribed"
        self._bodies: dict[bytes, tuple[Body | None, Verdict]] = {}
        self._seepage = cache(lambda: Verdict(faults=tuple(faults_of(problem, layout))))
        self._track: Callable[[], Track] = cache(lambda: track(problem, layout))

    def verdict(self, name: str, evidence: Evidence) -> Verdict:
        if name not in _names(self.problem):
            return Verdict(faults=(f"a {self.problem.analysis.type} analysis makes no such claim",))
        if evidence.doubt and not (evidence.doubt > 0 and name.startswith("lower")):
            return Verdict(faults=("only a lower bound can have a doubt, which must lower it",))
        try:
            if not np.isfinite(evidence.value) or (evidence.mechanism is None) == (
                name.partition(" ")[0] in _KINEMATIC
            ):
                return Verdict(faults=("it lacks its number, or has the wrong kind of field",))
            if evidence.mechanism and bool(evidence.mechanism.parts) != (name == "koiter"):
                return Verdict(faults=("only Koiter's mechanism is made of parts",))
            if self.problem.rolling:
                laid = Verdict(faults=tuple(audit(self.problem, self.layout, self._track().laid)))
                return laid & rolling.prove(self._track(), name, evidence, self.exact, self.standard)
            if not self._seepage():
                return self._seepage()
            body, laid = self._body(evidence.mesh)
            return laid if body is None else laid & self._prove(body, name, evidence)
        except (InputError, ValueError, LookupError, TypeError, ArithmeticError) as error:
            return Verdict(faults=(f"it doesn't fit the problem ({error})",))

    def _body(self, mesh: Mesh) -> tuple[Body | None, Verdict]:
        """The problem on a mesh, and whether that is the problem as given."""
        key = b"".join(each.tobytes() for each in (mesh.nodes, mesh.triangles, mesh.region))
        if key not in self._bodies:
            self._bodies[key] = None, Verdict(faults=("its mesh isn't one of the problem's ground",))
            if fits(mesh, self.layout):
                body = build(self.problem, self.layout, mesh)
                self._bodies[key] = body, Verdict(faults=tuple(audit(self.problem, self.layout, body)))
        return self._bodies[key]

    def _prove(self, body: Body, name: str, evidence: Evidence) -> Verdict:
        problem, standard, value = self.problem, self.standard, evidence.value
        if name in (*CYCLIC, "error", "koiter"):
            return self._cyclic(cycled(problem, self.layout, body), name, evidence)
        name, _, vertex = name.partition(" ")
        if vertex:
            body = replace(body, multiplied=body.combined(problem.load_vertices()[int(vertex)]))
        if problem.analysis.type == "safety":
            if not SMALLEST_FACTOR <= value <= LARGEST_FACTOR:
                return Verdict(faults=("its factor is outside the range that is searched",))
            if name == "bare":
                least = bare_slips(body).factors.min(initial=np.inf)
                return Verdict.unless(
                    least <= value * (1 + bounds.MARGIN / 10), "no bare ground is that weak"
                )
            body, name = body.reduced(value), {"lower": "stands", "upper": "falls"}[name]
        if (mechanism := evidence.mechanism) is None:
            (stresses,) = evidence.stresses
            if name == "unlimited":
                return bounds.carries_without_limit(body, stresses, standard)
            strong = name == "optimum" and not self.exact
            return bounds.carries(body, 0.0 if name == "stands" else value, stresses, standard, strong)
        if name == "ratchet":
            return Verdict()
        if name == "falls":
            return bounds.falls(body, mechanism, standard)
        if name == "upper":
            return bounds.collapses(body, value, mechanism, standard)
        multiplier, verdict = bounds.collapse_multiplier(body, mechanism, standard)
        return verdict & Verdict.unless(
            bounds.negligible(body, multiplier, standard), "it leaves some capacity"
        )

    def _cyclic(self, body: Body, name: str, evidence: Evidence) -> Verdict:
        problem, vertices = self.problem, self.problem.load_vertices()
        if name == "error":
            used = (
                self.claims[other].stresses[1 : len(problem.loads) + 1]
                for other in CYCLIC
                if other in self.claims
            )
            theirs = any(
                all(
                    np.array_equal(one.stress, other.stress)
                    for one, other in zip(evidence.stresses, loads, strict=True)
                )
                for loads in used
            )
            locked = starts(problem, self.layout, body)[1:]
            verdict = prove_error(body, evidence, locked, solved_compliances(problem, body), vertices)
            return verdict & Verdict.unless(theirs, "it isn't that of the elastic stress that was used")
        if name == "koiter" and evidence.mechanism:
            fixed, *loads, _ = self.claims["shakedown"].stresses
            least, verdict = koiter_multiplier(
                body, Response(fixed, tuple(loads)), vertices, evidence.mechanism
            )
            fits = np.array_equal(fixed.mesh.corners, body.mesh.corners)
            beyond = least <= evidence.value + bounds.MARGIN / 10 * abs(evidence.value)
            return verdict & Verdict.unless(fits and beyond, "the work balance doesn't support it")
        domain = Domain(body, vertices, curves(self.layout, body).sides, self.exact, self.standard)
        steady = near_unbounded_points(problem, self.layout, body) if name == "ratcheting" else None
        verdict = domain.prove(name, evidence, steady)
        if body.stress_components > 3 and body.axis is None:
            loads, locked = (
                list(evidence.stresses[1:][: len(body.loads)]),
                starts(problem, self.layout, body)[1:],
            )
            verdict &= prove_plane_strain(loads, locked, compliances(problem, 4)[body.material])
        return verdict
