"""What the report says first: whose it is, whether its proof holds, and what the factor means."""

from collections.abc import Iterator

from fela.problem.model.materials import PartialFactors
from fela.problem.model.problem import Problem
from fela.proof.quantities.findings import Findings
from fela.proof.quantities.overall import Overall
from fela.results.report.markup import Markup, bullets, table, tag
from fela.results.views.summary import about_overall, brief, deep_headline, overall_headline, place


def title_block(problem: Problem) -> Iterator[Markup]:
    given = [(name.capitalize(), getattr(problem, name)) for name in ("project", "author", "date", "units")]
    if rows := [row for row in given if row[1]]:
        yield tag("div", table((), rows), kind="inputs")


def proof_verdict(findings: Findings, faults: list[str]) -> Markup:
    if faults:
        warning = tag("strong", "This result does not hold. Don't rely on any number in this report.")
        return tag("div", warning, bullets(faults), kind="verdict failed")
    if findings.layout.heads and not findings.claims:
        how = " They meet the boundaries and balance the flow. The flow is an estimate, and no bound."
        return tag("div", tag("strong", "The heads were checked."), how, kind="verdict")
    if not findings.claims:
        return tag("div", tag("strong", "This result claims no number."), kind="verdict failed")
    how = (
        " Its stored fields were proved again, with no solver, as this report was written. "
        "That vouches for the numbers, and doesn't say that the ground is safe."
    )
    return tag("div", tag("strong", "The proof was checked."), how, kind="verdict")


def plain_meaning(problem: Problem, found: Findings | Overall, ground: str) -> Iterator[Markup]:
    """Whether a factor of safety is proved to be on either side of 1."""
    if not problem.analysis.kind.divides_strength or found.status in ("unsupported", "not_proved"):
        return
    strengths = "its factored strengths" if problem.partial_factors != PartialFactors() else "its strengths"
    if found.status == "unstable" or (found.upper is not None and found.upper < 1):
        yield tag("p", f"{ground} fails with {strengths}: the factor is under 1.", kind="fails")
    elif found.status == "never_collapses" or (found.lower is not None and found.lower >= 1):
        yield tag("p", f"{ground} stands with {strengths}. Whether the margin is enough is for the engineer.")
    else:
        yield tag("p", f"{ground} is proved neither to stand nor to fail with {strengths}.", kind="fails")


def deep_result(overall: Overall, proved: bool) -> Iterator[Markup]:
    yield tag("p", "Stated, but not proved: " * (not proved), deep_headline(overall), kind="headline")
    if proved and overall.deep and overall.deep.upper and overall.deep.upper < 1:
        yield tag("p", "The ground as given fails on this slip: its factor is under 1.", kind="fails")
    yield tag(
        "p",
        "A slip is deep if it reaches min_depth. Its factor is an upper bound. No lower bound on deep slips "
        "alone can be proved, since a local slip with a trace of a deep one is deep too.",
    )


def overall_result(problem: Problem, overall: Overall, proved: bool) -> Iterator[Markup]:
    yield tag("p", "Stated, but not proved: " * (not proved), overall_headline(overall), kind="headline")
    yield from (
        plain_meaning(problem, overall, "The held ground, which is stronger than the real one,")
        if proved
        else ()
    )
    yield bullets(about_overall(overall))
    rows = [
        (str(number), place(each.box), each.upper and brief(each.upper), f"{each.cohesion:.3g}")
        for number, each in enumerate(overall.set_aside, 1)
    ]
    yield table(("Set aside", "Place", "Its factor is at most", "Added cohesion"), rows)
