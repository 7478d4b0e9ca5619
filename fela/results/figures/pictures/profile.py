"""The picture of a field's values along a straight line."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fela.proof.quantities.findings import Findings
from fela.results.figures.pictures.page import axis_label, graph_page
from fela.results.figures.style import BLUE, GREEN, GREY, ORANGE, PINK, RED, SKY
from fela.results.text.units import labels_of
from fela.results.views.field_view import Values

_COMPONENTS = {"xx": ("σx", BLUE), "yy": ("σy", ORANGE), "xy": ("τxy", GREEN), "zz": ("σz", GREY)}
_COMPONENTS |= {"yz": ("τyz", PINK), "xz": ("τxz", SKY)}


def draw_profile(findings: Findings, columns: Values, field: str) -> Figure:
    """Two graphs of a profile's `columns`: two of its quantities, or else stresses and utilisation."""
    start, end = (
        f"({', '.join(f'{columns[axis][row]:.10g}' for axis in 'xyz' if axis in columns)})" for row in (0, -1)
    )
    name = {"residual": "Residual stress", "strength": "Design strength"}.get(field, field.capitalize())
    figure = graph_page(findings.problem, f"{name} from {start} to {end}", 2, 1, 2.9)
    above, below = figure.axes
    distance, units = columns["distance"], labels_of(findings.problem)
    pairs = {
        "mechanism": {"speed": "", "shear_strain_rate": ""},
        "strength": {"cohesion": units.stress, "friction_angle": "degrees"},
        "seepage": {"head": units.length, "pore_pressure": units.stress},
    }
    if field in pairs:
        for axes, (key, unit) in zip(figure.axes, pairs[field].items(), strict=True):
            axes.set_visible(key in columns)
            axes.plot(distance, columns.get(key, 0 * distance), color=BLUE)
            axes.set_ylabel(axis_label(key.replace("_", " "), unit))
    else:
        for part, (label, colour) in _COMPONENTS.items():
            if f"{field}_{part}" in columns:
                above.plot(distance, columns[f"{field}_{part}"], color=colour, label=label)
        above.set_ylabel(axis_label(f"{name.lower()}, tension positive", units.stress))
        above.legend(frameon=False, ncols=6, loc="lower center", bbox_to_anchor=(0.5, 0.98))
        _draw_utilisation(below, columns)
    for axes in figure.axes:
        axes.set(xlabel=axis_label("distance along the line", units.length), xlim=(0, distance[-1]))
    return figure


def _draw_utilisation(axes: Axes, columns: Values) -> None:
    """Plot the utilisation, or its greatest over the load vertices. A field with none hides these axes."""
    utilisations = [values for key, values in columns.items() if key.endswith("utilisation")]
    if utilisations:
        axes.plot(columns["distance"], np.max(utilisations, axis=0), color=RED)
        axes.set(ylabel="greatest utilisation" if len(utilisations) > 1 else "utilisation")
        axes.set_ylim(0, max(1.05, axes.get_ylim()[1]))
    axes.set_visible(bool(utilisations))
