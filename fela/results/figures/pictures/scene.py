"""The picture of a model as plain data, for a browser to draw."""

from typing import Any

import numpy as np

from fela.base.arrays import Array
from fela.domain.geometry.layout import Layout
from fela.problem.model import Problem
from fela.results.figures.pictures.model import draw_section, frame_of, symbol_size_of
from fela.results.figures.pictures.section import ARROW_WIDTH, SectionCanvas

# As in the picture, these kinds lie over all the others, and the last on top.
_RAISED = {"arrows": 1, "marks": 2}


def scene_of(problem: Problem, layout: Layout) -> dict[str, Any]:
    """The model's symbol size, frame and items, from back to front, in the problem's coordinates.

    Widths, and the sizes of marks, are in points. A ring ends where it starts, and a hole's runs clockwise.
    """
    size = symbol_size_of(layout)
    recorder = _Recorder(layout, size, frame_of(problem, layout, size))
    draw_section(recorder, problem)
    items = sorted(recorder.items, key=lambda item: _RAISED.get(item["kind"], 0))
    return {"size": float(size), "box": recorder.frame.ravel().tolist(), "items": items}


class _Recorder(SectionCanvas):
    """It lists what is drawn on it, less anything that is empty."""

    def __init__(self, layout: Layout, symbol_size: float, frame: Array) -> None:
        super().__init__(layout, symbol_size)
        self.frame = frame
        self.items: list[dict[str, Any]] = []

    def water(self, area: Any, colour: str) -> None:
        self._add("water", "rings", self.rings(area), colour=colour, key=None)

    def ground(self, area: Any, colour: str, key: str, material: str) -> None:
        self._add("ground", "rings", self.rings(area), colour=colour, key=key, material=material)

    def hatch(self, area: Any, colour: str) -> None:
        self._add("hatch", "rings", self.rings(area), colour=colour, key=None)

    def lines(self, lines: Array | list[Array], colour: str, width: float, style: str = "-") -> None:
        placed = [line + self.layout.origin for line in lines]
        self._add("lines", "lines", placed, colour=colour, width=width, dash=style)

    def axis_of_symmetry(self, colour: str, width: float) -> None:
        self.lines([self.frame * [0, 1] - self.layout.origin], colour, width, "-.")

    def marks(self, points: Array, marker: str, size: float, edge: str, face: str = "white") -> None:
        placed = list(points + self.layout.origin)
        self._add("marks", "points", placed, marker=marker, size=size, edge=edge, face=face)

    def text(self, point: Array, text: str, colour: str) -> None:
        if np.isfinite(at := point + self.layout.origin).all():
            self.items.append({"kind": "text", "at": at.tolist(), "text": text, "colour": colour})

    def _vectors(self, tails: Array, vectors: Array, colour: str, scale: float) -> None:
        heads = tails + vectors
        if (kept := np.isfinite(heads).all(axis=1)).any():
            ends = {"tails": tails[kept].tolist(), "heads": heads[kept].tolist()}
            self.items.append({"kind": "arrows", **ends, "colour": colour, "width": ARROW_WIDTH * scale**2})

    def _add(self, kind: str, name: str, shapes: list[Array], **style: Any) -> None:
        if kept := [each.tolist() for each in shapes if each.size and np.isfinite(each).all()]:
            self.items.append({"kind": kind, name: kept, **style})
