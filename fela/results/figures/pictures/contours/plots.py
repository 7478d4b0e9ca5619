"""The contour plots of a result: the panels that each one holds, and its caption."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from fela.base.arrays import Array, largest
from fela.proof.quantities.findings import Findings
from fela.results.figures.pictures.contours.colouring import COMPONENT_LABELS, coloured_mesh
from fela.results.figures.pictures.contours.framing import frame_of
from fela.results.figures.pictures.contours.panel import (
    Overlay,
    Panel,
    moving_outline,
    peak_ring,
    principal_crosses,
    velocity_arrows,
)
from fela.results.text.descriptions import describe_vertex
from fela.results.views.field_view import FieldView, Values
from fela.results.views.strength import strength_field
from fela.results.views.stress import COMPONENTS

# More panels would be too small to read.
_MOST_VERTICES = 6
# As shares of the total stress: the narrowest scale for a residual stress, and one that is only rounding.
_NARROWEST_SCALE, _NO_RESIDUAL = 1e-3, 1e-4


@dataclass(frozen=True)
class ContourPlot:
    """The panels of one picture, and the result whose symbols and hinges are drawn on them."""

    findings: Findings
    caption: str
    panels: list[Panel]


PlotMaker = Callable[[], ContourPlot]


def contour_plots(findings: Findings, fields: dict[str, FieldView]) -> dict[str, PlotMaker]:
    """How to make each field's own plots by name, and a plot of each of its quantities alone."""
    main = {"mechanism": _mechanism, "stress": _stress, "residual": _residual}
    makers: dict[str, PlotMaker] = {}
    for name, field in fields.items():
        # Under a rolling load, the residual stress is drawn against depth.
        if findings.problem.rolling and name == "residual":
            continue
        subject = findings, field, frame_of(findings, fields, name)
        if name in main:
            makers[name] = partial(main[name], *subject)
        if name == "mechanism" and "pore_pressure" in field.values:
            makers["water"] = partial(_pore_pressure, *subject)
        if "vertex_0_utilisation" in field.values:
            makers["vertices"] = partial(_load_vertices, *subject)
            if findings.mode == "alternating":
                makers["mechanism"] = partial(_alternating_plasticity, *subject)
        scalars = [key for key, array in field.values.items() if array.ndim == 1]
        makers |= {key: partial(_one_quantity, *subject, key) for key in scalars}
    return makers


def strength_plot(findings: Findings) -> ContourPlot:
    """The design cohesion over the whole body, and the friction angle if there is any."""
    field = strength_field(findings)
    frame = frame_of(findings, {"strength": field}, "strength")
    return ContourPlot(findings, field.caption, [_panel(field, name, frame) for name in field.values])


def _panel(field: FieldView, name: str, frame: Array, title: str = "", *overlays: Overlay) -> Panel:
    return Panel(field, name, coloured_mesh(field, name, frame), title, overlays)


def _one_quantity(findings: Findings, field: FieldView, frame: Array, name: str) -> ContourPlot:
    overlays = [velocity_arrows] if "velocity" in field.values else []
    return ContourPlot(findings, field.caption, [_panel(field, name, frame, "", *overlays)])


def _mechanism(findings: Findings, field: FieldView, frame: Array) -> ContourPlot:
    shear = _panel(field, "shear_strain_rate", frame, "Where it shears")
    speed = _panel(field, "speed", frame, "How it moves", velocity_arrows)
    return ContourPlot(findings, field.caption, [shear, speed])


def _pore_pressure(findings: Findings, field: FieldView, frame: Array) -> ContourPlot:
    title = "The line is round what moves"
    if (factor := findings.problem.partial_factors.gravity) != 1:
        title += f". The pressure includes the partial factor of {factor:g}"
    panel = _panel(field, "pore_pressure", frame, title, moving_outline, velocity_arrows)
    caption = f"Pore pressure, where it weakens the ground. {field.caption.partition(':')[0]}"
    return ContourPlot(findings, caption, [panel])


def _stress(findings: Findings, field: FieldView, frame: Array) -> ContourPlot:
    """The utilisation, and whichever principal stress is the larger on the whole."""
    in_tension = (field.values["stress_max"] + field.values["stress_min"]) @ field.areas > 0
    name, crosses = "stress_max" if in_tension else "stress_min", partial(principal_crosses, "stress")
    utilisation = _panel(field, "utilisation", frame, "Share of the strength in use")
    principal = _panel(field, name, frame, "Principal stresses and directions", crosses)
    return ContourPlot(findings, field.caption, [utilisation, principal])


def _residual(findings: Findings, field: FieldView, frame: Array) -> ContourPlot:
    """Each component of the residual stress, on one scale so that one which is only rounding looks blank."""
    parts = [part for part in COMPONENTS if f"residual_{part}" in field.values]
    panels = [_panel(field, f"residual_{part}", frame, COMPONENT_LABELS[part]) for part in parts]
    crosses = partial(principal_crosses, "residual")
    title = "σx, with the principal stresses" + " in the plane" * (not findings.solid)
    panels[0] = replace(panels[0], title=title, overlays=(crosses,))
    if findings.problem.analysis.axisymmetric:
        panels[3] = replace(panels[3], title="σz, the hoop stress")
    total = max(largest(each) for name, each in field.values.items() if "_stress_" in name)
    tops = [panel.coloured.limits[1] for panel in panels if panel.coloured.values.any()]
    top = max([_NARROWEST_SCALE * total, *tops]) or 1
    panels = [replace(panel, coloured=replace(panel.coloured, limits=(-top, top))) for panel in panels]
    none = max(largest(panel.coloured.values) for panel in panels) <= _NO_RESIDUAL * total
    return ContourPlot(findings, field.caption + (": there is none" if none else ""), panels)


def _load_vertices(findings: Findings, field: FieldView, frame: Array) -> ContourPlot:
    """The utilisation at each load vertex, or at the worst few."""
    order = np.argsort(-_vertex_utilisations(field.values) @ field.areas)
    panels = []
    for index in np.sort(order[:_MOST_VERTICES]):
        title = f"Vertex {index}: {describe_vertex(findings.problem, index)}"
        panels.append(_panel(field, f"vertex_{index}_utilisation", frame, title))
    every = len(panels) == len(order)
    which = "each load vertex" if every else f"the {len(panels)} worst of {len(order)} load vertices"
    return ContourPlot(findings, f"Utilisation at {which}, {field.caption.rpartition(', ')[2]}", panels)


def _alternating_plasticity(findings: Findings, field: FieldView, frame: Array) -> ContourPlot:
    """The second greatest utilisation, since yielding back and forth needs yield at two vertices."""

    def sample(elements: Array, barycentric: Array) -> Values:
        every = _vertex_utilisations(field.sample(elements, barycentric))
        return {"second_utilisation": np.sort(every, axis=0)[-2:][0]}

    second = replace(field, sample=sample)
    panel = _panel(second, "second_utilisation", frame, "The ring marks the worst point", peak_ring)
    caption = "Alternating plasticity has no mechanism: where it yields back and forth"
    return ContourPlot(findings, caption, [panel])


def _vertex_utilisations(values: Values) -> Array:
    return np.array([array for name, array in values.items() if name.endswith("_utilisation")])
