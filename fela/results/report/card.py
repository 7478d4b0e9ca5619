"""A result's numbers as a table, and the card that a notebook shows."""

from fela.proof.quantities.findings import Findings
from fela.results.report.markup import Markup, bullets, table, tag
from fela.results.views.summary import percent, rounded, summary


def bound(value: float | None, direction: int) -> str | None:
    return None if value is None else rounded(value, direction)


def estimate(value: float | None) -> str | None:
    return None if value is None else f"{value:.5g}"


def numbers(findings: Findings) -> Markup:
    collapse, cyclic = findings.collapse, findings.shakedown
    rows = {
        "Status": findings.status.replace("_", " "),
        "Lower bound": bound(findings.lower, -1),
        "Upper bound": bound(findings.upper, 1),
        "Gap": None if findings.gap is None else percent(findings.gap),
        "Estimate (no bound)": estimate(findings.value),
        "Melan, for the computed elastic stress": cyclic and bound(cyclic.lower, -1),
        "Koiter, for the computed elastic stress": cyclic and bound(cyclic.upper, 1),
        "Mode": findings.mode,
        "First yield": estimate(findings.elastic_limit),
        "Alternating limit": estimate(findings.alternating_limit),
        "Ratcheting limit": estimate(findings.ratcheting_limit),
        "Collapse, lower bound": collapse and bound(collapse.lower, -1),
        "Collapse, upper bound": collapse and bound(collapse.upper, 1),
    }
    return table((), [row for row in rows.items() if row[1] is not None])


def card(findings: Findings) -> str:
    first, *notes = summary(findings)
    given = [tag("p", "As given, with its local slips:")] * findings.has_local_slips
    # The class stops a notebook from reading dollar signs in a title as a formula.
    return str(
        tag(
            "div",
            tag("h4", findings.problem.title),
            tag("p", tag("strong", first)),
            *given,
            numbers(findings),
            bullets(notes),
            kind="tex2jax_ignore mathjax_ignore",
        )
    )
