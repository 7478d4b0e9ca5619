"""A figure as PNG. This doesn't import Matplotlib, so a study that draws nothing never loads it."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from typing import TYPE_CHECKING, Any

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
