"""Whether a stored result's account of its rounds, and of why they stopped, fits its fields."""

from collections.abc import Iterator

from fela.analysis.discretisation import Discretisation
from fela.domain.solid.solid import Solid
from fela.proof.check.audit import audit, audit_solid
from fela.proof.check.restraint import is_supported
from fela.proof.claims import CYCLIC, LOWER, STEADIED, UPPER
from fela.proof.kinds import rules_of
from fela.proof.numbers import bracket, values_of
from fela.proof.quantities.findings import Findings

# Any run may stop for one of these reasons, whatever its problem.
_ALWAYS_POSSIBLE = "gap", "outcome", "max_elements", "stalled", "interrupted"


def history_faults(findings: Findings) -> Iterator[str]:
    """The fields of the rounds before the last aren't kept, but none may claim more than the last proves."""
    rows, claims = findings.history, findings.claims
    # The bounds at each load vertex, the ratcheting limit and whether it stands have meshes of their own.
    meshes = {
        len(claims[claim].mesh) for claim in (LOWER, UPPER, *CYCLIC) if claim in claims.keys() - STEADIED
    }
    listed = meshes <= {row.elements for row in rows} or findings.stopped == "interrupted"
    if findings.elements != (rows[-1].elements if rows else 0) or not listed:
        yield "The numbers of elements in result.json aren't those of its rounds."
    proved = bracket(values_of(claims))
    for end, sign in (("lower", 1), ("upper", -1)):
        best, claimed = proved[end], [getattr(row, end) for row in rows if getattr(row, end) is not None]
        if any(best is None or not sign * (value - best) <= 1e-9 * abs(best) for value in claimed):
            yield f"The history in result.json claims a tighter {end} bound than the fields prove."


def stopping_faults(findings: Findings, shows_convergence: bool) -> Iterator[str]:
    """Unless it `shows_convergence`, a result kept no evidence by which to judge an estimate."""
    if not _may_have_stopped(findings, shows_convergence):
        yield f"result.json gives stopped = {findings.stopped}, which the problem and fields don't bear out."


def _may_have_stopped(findings: Findings, shows_convergence: bool) -> bool:
    problem, analysis = findings.problem, findings.problem.analysis
    if findings.stopped == "unsupported":
        return _is_unsupported(findings)
    if findings.stopped == "gap" and findings.status in ("converged", "gap_not_reached"):
        estimates = [row.value for row in findings.history if row.value is not None]
        return findings.status == "converged" and (
            not shows_convergence or rules_of(problem).has_converged(findings, estimates)
        )
    possible = {
        "local": analysis.kind.holds_local_slips,
        "decided": analysis.kind.plastic,
        "seepage": bool(problem.seepage) and findings.heads is None,
        "refine": not analysis.refine,
        "time_limit": analysis.time_limit is not None,
    }
    return possible.get(findings.stopped, findings.stopped in _ALWAYS_POSSIBLE)


def _is_unsupported(findings: Findings) -> bool:
    """Such a result has no fields, so the problem is meshed again, and that body is audited."""
    problem, ground = findings.problem, findings.ground
    if findings.claims or problem.rolling or not problem.analysis.kind.mechanical:
        return False
    body = Discretisation(problem, ground).first_body
    if is_supported(problem, body):
        return False
    if isinstance(ground, Solid):
        return not audit_solid(problem, findings.proof.source, ground, body)
    return not audit(problem, ground, body)
