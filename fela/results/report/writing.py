"""Each kind of folder has its own report."""

from pathlib import Path

from fela.results.report.document import write_report
from fela.results.report.searches import write_search_report
from fela.results.report.situations import write_situations_report
from fela.results.store.searches import is_search
from fela.results.store.situations import has_situations


def write_any_report(folder: Path) -> tuple[Path, list[str], list[str]]:
    """Check a result or a search and write its report. Give the file, the faults, and any warnings."""
    if is_search(folder):
        return write_search_report(folder)
    return (write_situations_report if has_situations(folder) else write_report)(folder)
