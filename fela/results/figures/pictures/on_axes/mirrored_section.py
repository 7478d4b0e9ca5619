"""A half model's symbols, each drawn with its mirror image."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from fela.base.arrays import Array
from fela.domain.geometry.layout import Layout
from fela.results.figures.pictures.section import SectionAxes
from fela.results.views.mirror import reflected

# Outlines and supports are thinner than this, in points, and walls and piles are not.
_STRUCTURE_WIDTH = 2.0


class MirroredSection(SectionAxes):
    """A section that is symmetric about the x `line`. The outline and the rollers along that are left out."""

    def __init__(self, axes: Axes, layout: Layout, symbol_size: float, line: float) -> None:
        super().__init__(axes, layout, symbol_size)
        self._line, self._inwards = line, np.sign(layout.whole.centroid.x - line)

    def rings(self, area: Any) -> list[Array]:
        rings = super().rings(area)
        return [*rings, *(reflected(ring, self._line + self.layout.origin[0])[::-1] for ring in rings)]

    def lines(self, lines: Array | list[Array], colour: str, width: float, style: str = "-") -> None:
        kept = (
            list(lines)
            if width >= _STRUCTURE_WIDTH
            else [it for each in lines for it in self._off_line(each)]
        )
        super().lines([*kept, *(reflected(each, self._line) for each in kept)], colour, width, style)

    def axis_of_symmetry(self, colour: str, width: float) -> None:
        x = self._line + self.layout.origin[0]
        self.axes.axvline(x, color=colour, lw=width, ls=(0, (9, 2, 1, 2)), zorder=4)

    def marks(self, points: Array, marker: str, size: float, edge: str, face: str = "white") -> None:
        kept = points[self._inwards * (points[:, 0] - self._line) >= -self.layout.tolerance]
        super().marks(np.vstack([kept, reflected(kept, self._line)]), marker, size, edge, face)

    def text(self, point: Array, text: str, colour: str) -> None:
        super().text(point, text, colour)
        super().text(reflected(point, self._line), text.translate(str.maketrans("↺↻", "↻↺")), colour)

    def _vectors(self, tails: Array, vectors: Array, colour: str, scale: float) -> None:
        tails = np.vstack([tails, reflected(tails, self._line + self.layout.origin[0])])
        super()._vectors(tails, np.vstack([vectors, reflected(vectors, 0)]), colour, scale)

    def _off_line(self, points: Array) -> list[Array]:
        """The pieces of a line that are left without its stretches along the line of symmetry."""
        on = np.abs(points[:, 0] - self._line) <= self.layout.tolerance
        return [piece for piece in np.split(points, 1 + np.flatnonzero(on[:-1] & on[1:])) if len(piece) > 1]
