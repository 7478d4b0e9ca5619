"""What the report says first: whether the proof holds, what the result is, and what that means."""

from collections.abc import Iterator

from fela.problem.model import Problem
from fela.proof.quantities.findings import Findings
from fela.proof.quantities.overall import Overall
from fela.results.report.markup import Markup, bullets, table, tag
from fela.results.report.tables import numbers_table
from fela.results.text.details import details, overall_details
from fela.results.text.factors import factors_used
from fela.results.text.headlines import deep_headline, headline, overall_headline
from fela.results.text.numbers import box_text, short_upper


def proof_verdict(findings: Findings, faults: list[str]) -> Markup:
    """The box that says whether the checker accepts the result, and lists any faults."""
    if faults:
        warning = tag("strong", "This result does not hold. Don't rely on any number in this report.")
        return tag("div", warning, bullets(faults), css_class="verdict failed")
    if findings.heads and not findings.claims:
        how = " They meet the boundaries and balance the flow. The flow is an estimate, and no bound."
        return tag("div", tag("strong", "The heads were checked."), how, css_class="verdict")
    if not findings.claims:
        return tag("div", tag("strong", "This result claims no number."), css_class="verdict failed")
    how = (
        " Its stored fields were proved again, with no solver, as this report was written. "
        "That vouches for the numbers, and doesn't say that the ground is safe."
    )
    return tag("div", tag("strong", "The proof was checked."), how, css_class="verdict")


def result_as_given(findings: Findings, proved: bool) -> Iterator[Markup]:
    """The section on the model as given."""
    yield _stated(headline(findings), proved)
    if proved:
        yield from _stands_or_fails(findings.problem, findings, "The ground as given")
    yield numbers_table(findings)
    yield bullets(details(findings))


def deep_result(overall: Overall, proved: bool) -> Iterator[Markup]:
    """The section on the lowest deep slip."""
    yield _stated(deep_headline(overall), proved)
    if proved and overall.deep and overall.deep.upper and overall.deep.upper < 1:
        yield tag("p", "The ground as given fails on this slip: its factor is under 1.", css_class="fails")
    yield tag(
        "p",
        "A slip is deep if it reaches min_depth. Its factor is an upper bound. No lower bound on deep slips "
        "alone can be proved, since a local slip with a trace of a deep one is deep too.",
    )


def overall_result(problem: Problem, overall: Overall, proved: bool) -> Iterator[Markup]:
    """The section on the ground with its local slips held."""
    yield _stated(overall_headline(overall), proved)
    if proved:
        yield from _stands_or_fails(problem, overall, "The held ground, which is stronger than the real one,")
    yield bullets(overall_details(overall))
    rows = [
        (str(number), box_text(slip.box), slip.upper and short_upper(slip.upper), f"{slip.cohesion:.3g}")
        for number, slip in enumerate(overall.set_aside, 1)
    ]
    yield table(("Set aside", "Place", "Its factor is at most", "Added cohesion"), rows)


def _stated(sentence: str, proved: bool) -> Markup:
    return tag("p", "" if proved else "Stated, but not proved: ", sentence, css_class="headline")


def _stands_or_fails(problem: Problem, found: Findings | Overall, ground: str) -> Iterator[Markup]:
    """A sentence on whether a factor of safety is proved to be on either side of 1."""
    if not problem.analysis.kind.divides_strength or found.status in ("unsupported", "not_proved"):
        return
    strengths = "its factored strengths" if factors_used(problem) else "its strengths"
    if found.status == "unstable" or (found.upper is not None and found.upper < 1):
        yield tag("p", f"{ground} fails with {strengths}: the factor is under 1.", css_class="fails")
    elif found.status == "never_collapses" or (found.lower is not None and found.lower >= 1):
        yield tag("p", f"{ground} stands with {strengths}. Whether the margin is enough is for the engineer.")
    else:
        yield tag(
            "p", f"{ground} is proved neither to stand nor to fail with {strengths}.", css_class="fails"
        )
