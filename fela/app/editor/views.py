"""The ways in which the page can show a result: fields to colour, member forces, and whole pictures."""

import threading
from base64 import b64encode
from collections.abc import Callable, Iterator
from functools import cached_property, partial
from typing import Any

import numpy as np

from fela.app.editor.cutting import flattened
from fela.app.editor.members import member_forces
from fela.app.result import Verified
from fela.base.arrays import Array
from fela.base.errors import InputError
from fela.domain.elements import bernstein
from fela.domain.geometry.layout import Layout
from fela.domain.geometry.plane.areas import polygons_of
from fela.proof.quantities.findings import Findings
from fela.proof.quantities.overall import deep_findings, held_findings
from fela.proof.quantities.verdicts import Assessment
from fela.results.figures.charts.times import draw_times
from fela.results.figures.pictures.contours.coloured_mesh import ColouredMesh
from fela.results.figures.pictures.contours.colouring import coloured_mesh, label_of
from fela.results.figures.pictures.contours.framing import moving_speed
from fela.results.figures.pictures.contours.panel import Panel
from fela.results.figures.pictures.page import encoded, page_style
from fela.results.figures.pictures.plot_set import PlotSet
from fela.results.figures.pictures.scene import scene_of
from fela.results.text.units import labels_of
from fela.results.views.cuts import Cut
from fela.results.views.field_view import FieldView, Values
from fela.results.views.fields import OVERALL_NAMES, deep_field, fields_of
from fela.results.views.strength import has_strength, strength_field

Data = dict[str, Any]
# Each view's title, and the quantities that it shows before any others. The first that a result has is
# what it shows unless it is asked for another.
_VIEWS = {
    "residual": ("Residual stress", ["residual_xx"]),
    "deep": ("Deep slip", ["shear_strain_rate", "speed"]),
    "overall": ("Mechanism, local slips held", ["shear_strain_rate", "speed"]),
    "mechanism": ("Mechanism", ["shear_strain_rate", "speed"]),
    "stress": ("Stress", ["utilisation"]),
    "overall_stress": ("Stress, local slips held", ["utilisation"]),
    "water": ("Water", ["head", "pore_pressure"]),
    "strength": ("Strength", []),
    "members": ("Member forces", []),
}
# The coloured pictures that show something which no view does.
_PICTURED = "mechanism", "stress", "residual", "vertices"
# Matplotlib's settings are the whole process's.
_DRAWING = threading.Lock()


class Views:
    """The views of a result, or of the worst case of each of its situations."""

    def __init__(self, findings: Findings) -> None:
        self._findings, self._cases = findings, dict[int | None, CaseViews]()

    def case(self, situation: int | None) -> "CaseViews":
        if situation not in self._cases:
            findings, timed = self._findings, None
            if isinstance(findings, Verified):
                timed = findings.assessment if findings.assessment.has_times else None
                if (place := findings.assessment.worst(situation)) is None:
                    raise InputError("that situation wasn't solved")
                findings = findings.assessment.cases[place].findings
            self._cases[situation] = CaseViews(findings, timed)
        return self._cases[situation]


class CaseViews:
    """The views of one ordinary problem's result. Each is made when it is first asked for.

    If it is one of some `timed` situations, their picture against time is among its own.
    """

    def __init__(self, findings: Findings, timed: Assessment | None = None) -> None:
        self._timed = timed
        self._findings, self._made = findings, dict[str, FieldView]()
        self._middles: dict[str, list[Cut]] = {}

    def view(self, name: str, quantity: str, side: str = "", level: str = "") -> Data:
        """The named view and quantity, or the usual ones if it lacks those, with what else there is.

        A solid is seen square to the axis `side`: in plan for "y", and otherwise on a cut at a `level`.
        """
        problem = self._findings.problem
        has_members = self._findings.claims and (problem.walls or problem.reinforcements)
        names = [each for each in _VIEWS if each in self._fields or (each == "members" and has_members)]
        found: Data = {"views": {each: _VIEWS[each][0] for each in names}}
        if not names:
            return found
        name = name if name in names else names[0]
        side = side if self._findings.solid and side in ("x", "y") else "z"
        found |= {"name": name, "side": side}
        if name == "members":
            return found | member_forces(self._findings, quantity)
        return found | self._field(name, quantity, side, level)

    def picture_names(self) -> list[str]:
        own = [*self._plots.drawings, *(name for name in self._plots.contours if name in _PICTURED)]
        return ["time"] * bool(self._timed) + own

    def picture(self, name: str) -> bytes:
        if name not in self.picture_names():
            raise InputError(f"this result has no picture '{name}'")
        with _DRAWING:
            if name == "time" and self._timed:
                with page_style():
                    return encoded(draw_times(self._timed))
            return self._plots.draw([name])[name]

    @cached_property
    def _plots(self) -> PlotSet:
        return PlotSet(self._findings)

    @cached_property
    def _fields(self) -> dict[str, Callable[[], FieldView]]:
        return dict(_fields(self._findings))

    def _field(self, name: str, quantity: str, side: str, level: str) -> Data:
        field = self._made[name] = self._made.get(name) or self._fields[name]()
        scalars = [key for key, values in field.values.items() if values.ndim == 1]
        # With no seepage, the water is what a mechanism or a stress field knows of it.
        borrowed = name == "water" and "head" not in scalars
        scalars = [key for key in _VIEWS[name][1] if key in scalars] + ([] if borrowed else scalars)
        quantity = quantity if quantity in scalars else scalars[0]
        coloured = coloured_mesh(field, quantity, _box(field.points))
        least = moving_speed(field) if "speed" in field.values and not borrowed else None
        if solid := self._findings.solid:
            if name not in self._middles:
                self._middles[name] = self._plots.middles(name)
            middle = self._middles[name]["xyz".index(side)]
            panel, about = flattened(self._findings, Panel(field, quantity, coloured), middle, level)
            field, coloured, origin, holds = panel.field, panel.coloured, solid.origin[middle.shown], []
        else:
            held = held_findings(self._findings) if name.startswith("overall") else None
            layout, about = (held or self._findings).layout, {}
            origin, holds = layout.origin, _holds(layout)
            if self._findings.problem.is_transient:
                # The model's own scene has the water of time 0.
                about = {"scene": scene_of(self._findings.problem, self._findings.layout)}
        return about | {
            "caption": "Pore pressure, where it weakens the ground" if borrowed else field.caption,
            "quantities": {key: label_of(key, bool(solid)) for key in scalars},
            "quantity": quantity,
            "unit": getattr(labels_of(self._findings.problem), coloured.measure, ""),
            "field": _colours(coloured, origin) | _movement(field, origin, borrowed, least) | {"held": holds},
        }


def _holds(layout: Layout) -> list[Any]:
    held = [part for hold in layout.holds for part in polygons_of(hold.area & layout.whole).geoms]
    return [(np.array(part.exterior.coords) + layout.origin).tolist() for part in held]


def _colours(coloured: ColouredMesh, origin: Array) -> Data:
    return {
        "origin": origin.tolist(),
        "points": _packed(coloured.points),
        "triangles": _packed(coloured.triangles, "<u4"),
        "values": _packed(coloured.values),
        "colours": coloured.colours,
        "limits": [float(each) for each in coloured.limits],
        "logarithmic": coloured.logarithmic,
    }


def _movement(field: FieldView, origin: Array, still: bool, least: float | None) -> Data:
    """The arrows of the ground's or the water's movement, the least worth drawing, and a box round them."""
    arrows = None if still else field.values.get("velocity", field.values.get("flux"))
    found = {"arrows": None if arrows is None else _packed(arrows), "least_arrow": 0.0, "moving": None}
    if least is None:
        return found
    moving = field.points[field.values["speed"] >= least]
    return found | {
        "least_arrow": least,
        "moving": (_box(moving) + origin).ravel().tolist() if len(moving) else None,
    }


def _box(points: Array) -> Array:
    return np.array([points.min(axis=0), points.max(axis=0)])


def _fields(findings: Findings) -> Iterator[tuple[str, Callable[[], FieldView]]]:
    fields = fields_of(findings)
    if findings.problem.rolling:
        # That is a profile against depth, which is among the pictures.
        fields.pop("residual", None)
    if wet := fields.pop("seepage", None) or _with_water(fields):
        fields["water"] = wet
    if held := held_findings(findings):
        fields |= {OVERALL_NAMES[name]: field for name, field in fields_of(held).items()}
    yield from ((name, partial(_itself, field)) for name, field in fields.items())
    if deep := deep_findings(findings):
        yield "deep", partial(deep_field, deep)
    if has_strength(findings):
        yield "strength", partial(strength_field, findings)


def _with_water(fields: dict[str, FieldView]) -> FieldView | None:
    def sampled(field: FieldView) -> Values:
        return field.sample(np.zeros(1, dtype=int), bernstein.centroids(0, field.mesh.simplex))

    return next((field for field in fields.values() if "pore_pressure" in sampled(field)), None)


def _itself(field: FieldView) -> FieldView:
    return field


def _packed(array: Array, form: str = "<f4") -> str:
    return b64encode(array.astype(form).tobytes()).decode()
