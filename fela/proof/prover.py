"""Proving each claim of a result from its evidence alone. A run ends with this, and `fela check` repeats it.

A claim holds if its kind of analysis can make it, its mesh is one of the problem's ground, the body on that
mesh passes the audit, and its fields pass the check that `fela.proof.kinds` gives it.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from operator import and_

import numpy as np

from fela.base.errors import InputError
from fela.domain.body.body import Body
from fela.domain.body.build import build
from fela.domain.body.cross_section import CrossSection
from fela.domain.body.evidence import Evidence
from fela.domain.body.track import Track, track
from fela.domain.mesh import Mesh
from fela.domain.meshing.fit import fits
from fela.domain.seepage.quantities import faults_of
from fela.domain.simplex import TETRAHEDRON
from fela.domain.solid.solid import Solid
from fela.problem.model import Problem
from fela.proof.check import rolling, wheel
from fela.proof.check.audit import audit, audit_solid
from fela.proof.check.bounds import Verdict
from fela.proof.claims import KOITER, LOWER, SHAKEDOWN, UPPER, Claim
from fela.proof.kinds import rules_of
from fela.proof.kinds.rules import LaidClaim, keeps_within_yield
from fela.proof.proof import Proof

# The conditions whose violations a result reports.
CONDITIONS = "equilibrium", "yield", "flow_rule", "supports"


@dataclass(frozen=True, eq=False)
class CheckedClaim:
    """A claim with its verdict. It may be about the `held` ground, or be the proof's `slip` at that place."""

    claim: Claim
    evidence: Evidence
    verdict: Verdict
    held: bool = False
    slip: int | None = None

    @property
    def name(self) -> str:
        """What a message calls it."""
        if self.slip is not None:
            return f"slip {self.slip}"
        return f"overall {self.claim}" if self.held else str(self.claim)


def prove_claims(problem: Problem, proof: Proof) -> dict[Claim, Verdict]:
    """A verdict on each of a proof's own claims, which no other claim's fault can spoil."""
    prover = _Prover(problem, proof)
    return {claim: prover.verdict(claim) for claim in proof.claims}


def prove_all(problem: Problem, proof: Proof) -> list[CheckedClaim]:
    """A proof's own claims, then those about the held ground, and then each slip on the ground as given."""

    def checked(part: Proof, held: bool = False, slip: int | None = None) -> list[CheckedClaim]:
        verdicts = prove_claims(problem, part)
        return [CheckedClaim(claim, each, verdicts[claim], held, slip) for claim, each in part.claims.items()]

    found = checked(proof)
    if proof.held:
        found += checked(proof.held, held=True)
        for index, slip in enumerate(proof.slips):
            found += checked(proof.only({UPPER: slip}), slip=index)
    return found


def sound_part(proof: Proof, checked: Iterable[CheckedClaim]) -> tuple[Proof, list[CheckedClaim]]:
    """The proof without the claims that failed, and those that it keeps. Slips need the held ground."""
    passed = [each for each in checked if each.verdict]
    own = [each for each in passed if not each.held and each.slip is None]
    sound = proof.only({each.claim: each.evidence for each in own})
    held = {each.claim: each.evidence for each in passed if each.held}
    if not (proof.held and held):
        return sound, own
    slips = tuple(each.evidence for each in passed if each.slip is not None)
    return replace(sound, held=proof.held.only(held), slips=slips), passed


def worst_violations(checked: Iterable[CheckedClaim]) -> dict[str, float]:
    """The largest relative violation of each condition, which is a result's `checks`."""
    none = Verdict(dict.fromkeys(CONDITIONS, 0.0))
    return reduce(and_, (each.verdict for each in checked), none).violations


def _fault(words: str) -> Verdict:
    return Verdict(faults=(words,))


def _key(mesh: Mesh) -> bytes:
    return b"".join(each.tobytes() for each in (mesh.nodes, mesh.elements, mesh.region))


class _Prover:
    """The checker of one proof's claims. It builds and audits the body on each mesh only once."""

    def __init__(self, problem: Problem, proof: Proof) -> None:
        self.problem, self.proof, self.ground = problem, proof, proof.ground
        self._checks = rules_of(problem).checks()
        self._bodies: dict[bytes, tuple[Body | None, Verdict]] = {}
        self._sections: dict[bytes, CrossSection] = {}

    def verdict(self, claim: Claim) -> Verdict:
        evidence = self.proof.claims[claim]
        if claim not in self._checks:
            return _fault(f"a {self.problem.analysis.type} analysis makes no such claim")
        if evidence.doubt and not (evidence.doubt > 0 and claim.sort == LOWER):
            return _fault("only a lower bound can have a doubt, which must lower it")
        try:
            if not np.isfinite(evidence.value) or (evidence.mechanism is not None) != claim.kinematic:
                return _fault("it lacks its number, or has the wrong kind of field")
            if evidence.mechanism and bool(evidence.mechanism.parts) != (claim == KOITER):
                return _fault("only Koiter's mechanism is made of parts")
            return (self._on_the_track if self.problem.rolling else self._on_its_mesh)(claim, evidence)
        except (InputError, ValueError, LookupError, TypeError, ArithmeticError) as error:
            return _fault(f"it doesn't fit the problem ({error})")

    def _on_its_mesh(self, claim: Claim, evidence: Evidence) -> Verdict:
        if not self._seepage:
            return self._seepage
        body, audited = self._body(evidence.mesh)
        if body is None:
            return audited
        return audited & self._checks[claim](LaidClaim(self.problem, self.proof, claim, body))

    def _on_the_track(self, claim: Claim, evidence: Evidence) -> Verdict:
        """Under a rolling load, stress is known at samples of depth and position, and not over the model."""
        audited, standard = self._audited_track, self.proof.standard
        if claim not in rolling.CLAIMS or evidence.value < 0:
            return _fault("a rolling load has no such limit")
        if self._track.wheel is None:
            exact = keeps_within_yield(self.problem)
            return audited & rolling.prove(self._track, claim, evidence, exact, standard)
        mesh, melan = evidence.mesh, self.proof.claims.get(SHAKEDOWN)
        if claim == KOITER and melan and _key(melan.mesh) != _key(mesh):
            return _fault("it isn't for the elastic stress on which Melan's multiplier rests")
        section = CrossSection(self._track, mesh, self.problem.analysis.degree)
        return audited & wheel.prove(self._sections.setdefault(_key(mesh), section), claim, evidence)

    def _body(self, mesh: Mesh) -> tuple[Body | None, Verdict]:
        """The problem on a mesh, and whether that is the problem as given."""
        if (key := _key(mesh)) not in self._bodies:
            self._bodies[key] = None, _fault("its mesh isn't one of the problem's ground")
            if self._fits(mesh):
                body = build(self.problem, self.ground, mesh)
                self._bodies[key] = body, Verdict(faults=tuple(self._audit(body)))
        return self._bodies[key]

    def _fits(self, mesh: Mesh) -> bool:
        if isinstance(self.ground, Solid):
            return mesh.simplex == TETRAHEDRON and self.ground.fits(mesh)
        return fits(mesh, self.ground)

    def _audit(self, body: Body) -> list[str]:
        if isinstance(self.ground, Solid):
            return audit_solid(self.problem, self.proof.source, self.ground, body)
        return audit(self.problem, self.ground, body)

    @cached_property
    def _seepage(self) -> Verdict:
        if isinstance(self.ground, Solid):
            return Verdict()
        return Verdict(faults=tuple(faults_of(self.problem, self.ground)))

    @cached_property
    def _track(self) -> Track:
        return track(self.problem, self.proof.layout)

    @cached_property
    def _audited_track(self) -> Verdict:
        return Verdict(faults=tuple(audit(self.problem, self.proof.layout, self._track.laid)))
