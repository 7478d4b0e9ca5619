"""The field files and pictures of a result folder."""

from pathlib import Path

from fela.analysis.findings import Findings

NAMES: tuple[str, ...] = ()
REPORT, REPORT_MARK = "report.html", '<meta name="generator" content="fela">'


def write_fields(findings: Findings, folder: Path) -> None:
    """Write the fields as VTU. This needs no OpenGL."""


def draw_pictures(findings: Findings, folder: Path) -> list[str]:
    """Draw the pictures, and give a warning for those that couldn't be drawn."""
    return []
