"""Figures as PNG. Matplotlib is slow to import, so this module imports it only when something is drawn."""

import warnings
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fela.proof.quantities.findings import Findings
from fela.results.store.folder import PICTURES

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@contextmanager
def missing_letters_allowed() -> Iterator[None]:
    """Silence Matplotlib about letters of a user's text that no installed font has."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def as_png(figure: "Figure", **options: Any) -> bytes:
    """The content of a figure's PNG file. `options` are those of `savefig`."""
    content = BytesIO()
    with missing_letters_allowed():
        figure.savefig(content, format="png", **options)
    return content.getvalue()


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
