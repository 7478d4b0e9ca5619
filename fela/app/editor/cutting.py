"""A solid's field as the page shows it: on an upright cut, or on the top of the ground."""

import math
from typing import Any

from fela.proof.quantities.findings import Findings
from fela.results.figures.pictures.contours.panel import Panel
from fela.results.figures.pictures.solids.fields import on_sheet
from fela.results.figures.pictures.solids.scene import cut_items
from fela.results.views.cuts import Cut
from fela.results.views.sheets import SurfaceSheet


def flattened(findings: Findings, panel: Panel, middle: Cut, level: str) -> tuple[Panel, dict[str, Any]]:
    """A panel on a cut that is parallel to the `middle` one, and what the page needs to know of that cut.

    A `level` is kept within the solid, and with none it is the middle's. In plan there is no level.
    """
    solid = findings.solid
    assert solid
    mesh, frame = panel.field.mesh, panel.coloured.frame[:, middle.shown]
    if middle.axis == 1:
        return on_sheet(panel, SurfaceSheet.top(mesh), middle, frame), {}
    start, along = float(solid.origin[middle.axis]), mesh.nodes[:, middle.axis]
    low, high, asked = start + float(along.min()), start + float(along.max()), _number(level)
    at = start + middle.level if math.isnan(asked) else min(max(asked, low), high)
    sheet = (cut := Cut(middle.axis, at - start)).through(mesh)
    about = {"level": at, "span": [low, high], "items": cut_items(findings.problem, solid, cut, sheet)}
    return on_sheet(panel, sheet, cut, frame), {"cut": about}


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan
