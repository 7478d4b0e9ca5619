"""The report of a problem with situations: the verdict and its tables, and then the case that governs."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from fela.proof.quantities.overall import overall_of
from fela.proof.quantities.verdicts import STANDING, Assessment, CornerResult
from fela.results.figures.result_pictures import pictures_of, time_picture
from fela.results.report.document import sections
from fela.results.report.inputs import inputs
from fela.results.report.markup import Markup, bullets, picture, table, tag
from fela.results.report.notebook import NO_FORMULAS
from fela.results.report.page import html_page, numbered_sections, title_block, warning_list
from fela.results.report.verdicts import proof_verdict
from fela.results.store import ownership
from fela.results.store.folder import REPORT
from fela.results.store.situations import governing_case, load_assessment, recheck_assessment, warnings_of
from fela.results.text.headlines import headlines
from fela.results.text.situations import (
    combination_rows,
    factors_text,
    scope,
    situation_rows,
    verdict_sentence,
    water_rows,
)
from fela.results.text.tables import filled_columns

Sections = Mapping[str, Sequence[Markup]]


def write_situations_report(folder: Path) -> tuple[Path, list[str], list[str]]:
    """Check a stored result with situations and write its report. Give the file, faults and warnings."""
    faults = recheck_assessment(folder)
    page, warnings = situations_page(load_assessment(folder), faults, {})
    ownership.write(folder / REPORT, page)
    return folder / REPORT, faults, warnings


def situations_page(assessment: Assessment, faults: list[str], before: Sections) -> tuple[str, list[str]]:
    """The report, with any sections `before` its own, and the warnings from drawing it."""
    problem, case = assessment.problem, governing_case(assessment)
    pictures, warnings = pictures_of(case.findings)
    against_time, failures = time_picture(assessment)
    caption = "Each bar is a proved bracket. The dotted lines only join the times that were solved."
    warnings += failures
    own = {
        "Verdict": list(_verdict(assessment, not faults)),
        "Against time": [picture(against_time, "time", caption)] if against_time else [],
        "Warnings": [warning_list([*warnings_of(assessment), *warnings])],
        "Every corner": [as_table(list(_corner_rows(assessment)))] * bool(case.situation.combination),
        "The other situations": list(_others(assessment, case)) if assessment.verdict else [],
        "The problem, before any stage or factor": list(inputs(problem, bool(case.findings.solid))),
    }
    governing = {
        f"Governing case: {heading[0].lower()}{heading[1:]}": parts
        for heading, parts in sections(case.findings, not faults, pictures, warnings).items()
        if heading != "Warnings"
    }
    head = (
        *title_block(problem, "Verification by finite-element limit analysis"),
        proof_verdict(case.findings, faults),
    )
    return html_page(problem.title, *head, *numbered_sections({**before, **own, **governing})), warnings


def notebook_html(assessment: Assessment) -> str:
    """The verdict and its tables, as a notebook shows them."""
    parts = tag("h4", assessment.problem.title), *_verdict(assessment, True), bullets(warnings_of(assessment))
    return str(tag("div", *parts, css_class=NO_FORMULAS))


def as_table(rows: Sequence[Mapping[str, str]]) -> Markup:
    names = filled_columns(rows)
    return table(
        [name[0].upper() + name[1:] for name in names], ([row.get(it) for it in names] for row in rows)
    )


def _verdict(assessment: Assessment, proved: bool) -> Iterator[Markup]:
    style = "headline" if assessment.verdict in (STANDING, None) else "headline fails"
    yield tag(
        "p", "" if proved else "Stated, but not proved: ", verdict_sentence(assessment), css_class=style
    )
    yield as_table(situation_rows(assessment))
    yield from map(as_table, filter(None, (water_rows(assessment), combination_rows(assessment))))
    yield bullets(scope(assessment))


def _corner_rows(assessment: Assessment) -> Iterator[dict[str, str]]:
    for row in assessment.rows:
        for corner in row.corners:
            yield {
                "stage": row.stage or "",
                "time": "" if row.time is None else f"{row.time:.12g}",
                "combination": row.combination or "",
                "factors": factors_text(corner["factors"]),
                "verdict": corner["verdict"] or "not solved",
                "folder": corner["folder"] or "",
            }


def _others(assessment: Assessment, governing: CornerResult) -> Iterator[Markup]:
    """The worst corner of each situation that doesn't govern, and how it fails."""
    for place in filter(None, map(assessment.worst, range(len(assessment.situations)))):
        if (case := assessment.cases[place]) is not governing:
            name, title = "overall" if case.findings.has_local_slips else "mechanism", case.situation.title
            yield tag("h3", title[0].upper() + title[1:])
            yield bullets(headlines(case.findings, overall_of(case.findings)))
            for drawn in pictures_of(case.findings, [name])[0].values():
                yield picture(drawn, name, f"How it fails. Its whole result is in {case.folder}.")
