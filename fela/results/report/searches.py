"""The report of a design search: its ends, and then the whole result at the end that stands."""

from pathlib import Path

from fela.base.errors import FelaError
from fela.results.figures.png import as_png
from fela.results.report.markup import picture, tag
from fela.results.report.situations import as_table, situations_page
from fela.results.store import ownership
from fela.results.store.folder import REPORT
from fela.results.store.searches import ends_of, read_search, recheck_search
from fela.results.store.situations import load_assessment
from fela.results.text.searches import curve_rows, search_summary


def write_search_report(folder: Path) -> tuple[Path, list[str], list[str]]:
    """Check a stored search and write its report. Give the file, the faults and any warnings."""
    from fela.results.figures.charts.searches import draw_search

    stored, faults = read_search(folder), recheck_search(folder)
    if not (ends := sorted(ends_of(stored), key=lambda end: end[0] != "stands")):
        raise FelaError(f"{folder}: the search proved neither end, so there is nothing to report")
    (_, values, name), lines = ends[0], search_summary(stored)
    assessment = load_assessment(folder / name)
    shown = " and ".join(f"{key} = {value:.9g}" for key, value in values.items())
    parts = [
        as_table(curve_rows(stored)) if stored.get("curve") else tag("p", lines[0], css_class="headline"),
        *(tag("p", line) for line in lines[1:]),
        picture(as_png(draw_search(assessment.problem.title, stored)), "search", "What the search proved."),
        tag("p", f"The rest of this report is for {shown}."),
    ]
    page, warnings = situations_page(assessment, faults, {"Design search": parts})
    ownership.write(folder / REPORT, page)
    return folder / REPORT, faults, warnings
