"""A result in the few words and numbers that the page keeps in view. Every bound is rounded outwards."""

from collections.abc import Iterator
from typing import Any

from fela.app.result import Result, Verified
from fela.problem.situations import Situation
from fela.proof.quantities.findings import Findings
from fela.proof.quantities.overall import overall_of
from fela.proof.quantities.verdicts import Assessment
from fela.results.text.headlines import headline, quantity_name
from fela.results.text.numbers import bounds_text, gap_text
from fela.results.text.situations import scope, situation_rows, verdict_sentence
from fela.results.text.summary import summary

Data = dict[str, Any]


def outcome_of(findings: Findings, case_of: Situation | None = None) -> Data:
    """Describe a whole result, or what is proved so far of the problem or of one case of a situation."""
    final, warnings = isinstance(findings, Result), list(findings.warnings)
    found = {"final": final, "quantity": quantity_name(findings), "warnings": warnings}
    if isinstance(findings, Verified):
        return found | _verdict(findings.assessment)
    rounds = [[row.lower, row.upper] for row in findings.history if row.lower and row.upper]
    case = f"one case of {case_of.title}" if case_of and case_of.is_named else ""
    return found | {
        "sentence": headline(findings) + f" That is for {case}, and others may be lower." * bool(case),
        "brackets": list(_brackets(findings, case)),
        "rounds": rounds,
        "details": _details(findings) if final else [],
        "stage": case_of.stage if case_of else None,
        # Only a gap that was reached makes a stop need no explanation.
        "short": final and findings.status == "gap_not_reached" and not findings.has_local_slips,
    }


def _details(findings: Findings) -> list[str]:
    return [line for line in summary(findings) if not line.startswith("Warning: ")]


def _bracket(label: str, lower: float | None, upper: float | None) -> Iterator[Data]:
    if lower is not None or upper is not None:
        low, high = bounds_text(lower, upper)
        yield {"label": label, "lower": low, "upper": high, "gap": gap_text(lower, upper)}


def _brackets(findings: Findings, label: str) -> Iterator[Data]:
    if findings.status == "never_collapses":
        return
    overall = overall_of(findings)
    if overall is None:
        yield from _bracket(label, findings.lower, findings.upper)
        return
    yield from _bracket(", ".join(filter(None, [label, "local slip"])), findings.lower, findings.upper)
    yield from _bracket("deep slip", None, overall.deep.upper if overall.deep else None)
    yield from _bracket("local slips held", overall.lower, overall.upper)


def _verdict(assessment: Assessment) -> Data:
    place = assessment.worst()
    assert place, "a finished run has solved some case"
    index, rows = place[0], situation_rows(assessment)
    situation = assessment.situations[index]
    title = situation.title if situation.is_named else ""
    label = ", ".join(filter(None, [title, "local slips set aside" * assessment.sets_slips_aside(index)]))
    cases = [worst and assessment.cases[worst] for worst in map(assessment.worst, range(len(rows)))]
    return {
        "verdict": assessment.verdict,
        "scope": f"target {situation.design.target:g}" + _stages_solved(assessment),
        "sentence": verdict_sentence(assessment),
        "brackets": list(_bracket(label, *assessment.stated(index).ends.values())),
        "rounds": [],
        "details": list(scope(assessment)),
        "stage": situation.stage,
        "governing": index,
        "situations": [
            row | {"details": _details(case.findings) if case else []}
            for row, case in zip(rows, cases, strict=True)
        ],
    }


def _stages_solved(assessment: Assessment) -> str:
    solved = [stage.solve for stage in assessment.problem.stages]
    return "" if all(solved) else f", {sum(solved)} of {len(solved)} stages"
