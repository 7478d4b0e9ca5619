"""A result as a notebook shows it."""

from fela.proof.quantities.findings import Findings
from fela.results.report.markup import bullets, tag
from fela.results.report.tables import numbers_table
from fela.results.text.summary import summary

# These classes stop a notebook from reading dollar signs in a title as a formula.
NO_FORMULAS = "tex2jax_ignore mathjax_ignore"


def notebook_html(findings: Findings) -> str:
    """A result's title, its headline, a table of its numbers, and the rest of its summary."""
    headline, *rest = summary(findings)
    parts = [tag("h4", findings.problem.title), tag("p", tag("strong", headline))]
    if findings.has_local_slips:
        parts.append(tag("p", "As given, with its local slips:"))
    return str(tag("div", *parts, numbers_table(findings), bullets(rest), css_class=NO_FORMULAS))
