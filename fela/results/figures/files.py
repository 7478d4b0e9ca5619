"""The pictures of a result folder. Matplotlib is imported only when they are drawn."""

from collections.abc import Collection
from pathlib import Path

from fela.proof.quantities.findings import Findings
from fela.results.store.folder import PICTURES


def pictures_of(findings: Findings, names: Collection[str] = PICTURES) -> tuple[dict[str, bytes], list[str]]:
    """The pictures as PNG, and a warning if they couldn't be drawn."""
    try:
        from fela.results.figures.pictures.plot_set import PlotSet

        return PlotSet(findings).draw(names), []
    except Exception as error:  # A picture must never cost a result.
        return {}, [f"The pictures couldn't be drawn ({type(error).__name__}: {error})."]


def draw_pictures(findings: Findings, folder: Path, names: Collection[str]) -> list[str]:
    """Draw the pictures, and give a warning if they couldn't be drawn."""
    pictures, warnings = pictures_of(findings, names)
    for name, content in pictures.items():
        (folder / f"{name}.png").write_bytes(content)
    return warnings
