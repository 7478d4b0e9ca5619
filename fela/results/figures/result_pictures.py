"""A result's pictures as PNG files. Matplotlib is slow to import, so it is loaded only to draw them."""

from collections.abc import Collection
from pathlib import Path

from fela.proof.quantities.findings import Findings
from fela.proof.quantities.verdicts import Assessment
from fela.results.store.folder import PICTURES


def pictures_of(findings: Findings, names: Collection[str] = PICTURES) -> tuple[dict[str, bytes], list[str]]:
    """A result's pictures as PNG by name, and a warning if they couldn't be drawn."""
    try:
        from fela.results.figures.pictures.plot_set import PlotSet

        return PlotSet(findings).draw(names), []
    except Exception as error:  # A picture must never cost a result.
        return {}, [f"The pictures couldn't be drawn ({type(error).__name__}: {error})."]


def time_picture(assessment: Assessment) -> tuple[bytes | None, list[str]]:
    """The picture of some situations against their times, if they have any, and the same warning."""
    if not assessment.has_times:
        return None, []
    try:
        from fela.results.figures.charts.times import draw_times
        from fela.results.figures.pictures.page import encoded, page_style

        with page_style():
            return encoded(draw_times(assessment)), []
    except Exception as error:
        return None, [f"The picture against time couldn't be drawn ({type(error).__name__}: {error})."]


def write_pictures(findings: Findings, folder: Path, names: Collection[str]) -> list[str]:
    """Write a result's pictures into a folder, and give a warning if they couldn't be drawn."""
    pictures, failures = pictures_of(findings, names)
    for name, content in pictures.items():
        (folder / f"{name}.png").write_bytes(content)
    return failures
