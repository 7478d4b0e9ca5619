"""A result's pictures as PNG files. Matplotlib is slow to import, so it is loaded only to draw them."""

from collections.abc import Collection
from pathlib import Path

from fela.proof.quantities.findings import Findings
from fela.results.store.folder import PICTURES


def pictures_of(findings: Findings, names: Collection[str] = PICTURES) -> tuple[dict[str, bytes], list[str]]:
    """A result's pictures as PNG by name, and a warning if they couldn't be drawn."""
    try:
        from fela.results.figures.pictures.plot_set import PlotSet

        return PlotSet(findings).draw(names), []
    except Exception as error:  # A picture must never cost a result.
        return {}, [f"The pictures couldn't be drawn ({type(error).__name__}: {error})."]


def write_pictures(findings: Findings, folder: Path, names: Collection[str]) -> list[str]:
    """Write a result's pictures into a folder, and give a warning if they couldn't be drawn."""
    pictures, failures = pictures_of(findings, names)
    for name, content in pictures.items():
        (folder / f"{name}.png").write_bytes(content)
    return failures
