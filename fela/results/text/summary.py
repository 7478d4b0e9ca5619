"""A whole result as lines of text, as `fela run` prints it."""

from fela.problem.csv_notes import files_read
from fela.proof.quantities.findings import Findings
from fela.proof.quantities.overall import overall_of
from fela.results.text.details import details, overall_details, set_aside_list
from fela.results.text.headlines import headlines


def summary(findings: Findings) -> list[str]:
    """The headlines, the details, how each CSV file was read, and the warnings."""
    overall = overall_of(findings)
    lines = headlines(findings, overall)
    if overall:
        lines += [*set_aside_list(overall), *overall_details(overall)]
    lines += details(findings)
    lines += [sentence for sentence in files_read(findings.problem) if sentence not in findings.warnings]
    return lines + [f"Warning: {warning}" for warning in findings.warnings]
