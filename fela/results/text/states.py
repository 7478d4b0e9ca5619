"""The state that a result's forces belong to. They are easily mistaken for design values."""

from fela.proof.claims import LOWER, OPTIMUM, STANDS
from fela.proof.quantities.findings import Findings
from fela.proof.quantities.shown import cyclic_claim, first_of
from fela.results.text.numbers import bounds_text

FOR_DESIGN_VALUES = (
    "These forces are one admissible set of many. For design values, give the members capacities, "
    "and find the least that stand with 'fela design'."
)


def state_of(findings: Findings) -> str:
    """Words such as "at F = 1.23, the lower bound; not the design state", for the stress field on show."""
    if claim := cyclic_claim(findings):
        return f"at a multiplier of {findings.claims[claim].value:.4g}, over the load cycle"
    if (claim := first_of(findings, LOWER, OPTIMUM, STANDS)) is None:
        return "with no stress field"
    divides = findings.problem.analysis.kind.divides_strength
    name = "F =" if divides else "a multiplier of"
    if claim == STANDS and not divides:
        state = "under the fixed loads alone"
    elif claim == LOWER and findings.lower is not None:
        state = f"at {name} {bounds_text(findings.lower, findings.upper)[0]}, the lower bound"
    else:
        state = f"at {name} {findings.claims[claim].value:.4g}"
    return f"{state}{' with the local slips held' if findings.is_held else ''}; not the design state"
