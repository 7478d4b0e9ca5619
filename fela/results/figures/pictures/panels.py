"""What each coloured picture of a result holds."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from fela.base.arrays import Array, largest
from fela.proof.quantities.findings import Findings
from fela.results.figures.pictures import colours
from fela.results.figures.pictures.framing import frame_of, quantile, typical, within
from fela.results.figures.pictures.surface import Surface
from fela.results.views.field import Field
from fela.results.views.labels import describe_vertex
from fela.results.views.stress import PARTS

# More panels would be too small to read.
_MOST_VERTICES = 6
# A mechanism's scales end at no more than these times its typical values, so that its bulk has a colour.
_STRAINING, _SPEED = 8, 2.5
_PARTS = {
    "xx": "σx",
    "yy": "σy",
    "xy": "τxy",
    "zz": "σz",
    "max": "greatest principal stress",
    "min": "least principal stress",
}
_LABELS = {
    "speed": "speed, as a share of the greatest",
    "shear_strain_rate": "shear strain rate, slip lines included",
    "slip_strain_rate": "slip lines' part of the shear strain rate",
    "dissipation_density": "dissipation per unit area, slip lines included",
    "slip_dissipation_density": "slip lines' part of the dissipation per unit area",
    "pore_pressure": "pore pressure",
    "head": "total head",
    "hydraulic_gradient": "hydraulic gradient",
    "utilisation": "utilisation: 1 is yield",
}


@dataclass(frozen=True)
class Panel:
    """One coloured quantity.

    `glyphs` is "velocity" for arrows, "slip" for those and an outline of what moves, "peak" for a ring, or
    the name of a stress for its principal crosses.
    """

    field: Field
    surface: Surface
    title: str = ""
    glyphs: str | None = None


@dataclass(frozen=True)
class Plate:
    """The panels of one picture."""

    caption: str
    panels: list[Panel]


def _label(name: str) -> str:
    if vertex := re.fullmatch(r"vertex_(\d+)_(.*)", name):
        return f"vertex {vertex[1]}, {_label(vertex[2])}"
    tensor, _, part = name.partition("_")
    return _LABELS.get(name) or "residual " * (tensor == "residual") + f"{_PARTS[part]} (tension positive)"


def surface_of(field: Field, name: str, frame: Array) -> Surface:
    """A quantity with colours to suit it. Singular points are left to run off the scale."""
    values, areas = field.values[name], field.areas * within(frame, field.points)
    coloured = partial(Surface, field.points, field.triangles, values, _label(name), frame=frame)
    if name.endswith("utilisation"):
        return coloured(colours.UTILISATION, (0, 1))
    if name.endswith(("rate", "density")):
        top = min(quantile(values, np.abs(values) * areas, 0.93), _STRAINING * typical(values, areas))
        return (
            coloured(colours.STRAINING, (top / 100, top), logarithmic=True)
            if top > 0
            else coloured(colours.STRAINING, (0, 1))
        )
    top = quantile(np.abs(values), np.abs(values) * areas, 0.98) or 1.0
    if name == "head":
        return coloured(colours.AMOUNT, (values.min(), values.max() + 1e-9 * np.ptp(frame)))
    if name == "speed":
        return coloured(colours.AMOUNT, (0, min(top, _SPEED * typical(values, areas)) or top))
    if name == "pore_pressure" and values.min() < -1e-3 * top:
        return coloured(colours.SIGNED[::-1], (-top, top))
    if name in ("pore_pressure", "hydraulic_gradient"):
        return coloured(colours.AMOUNT, (0, top))
    low, high = (quantile(values, areas, share) for share in (0.005, 0.995))
    if name.endswith("stress_min") and high <= 0.02 * top:
        return coloured(colours.COMPRESSION, (min(low, -top), 0))
    return coloured(colours.SIGNED, (-top, top))


def _panel(field: Field, name: str, frame: Array, title: str = "", glyphs: str | None = None) -> Panel:
    return Panel(field, surface_of(field, name, frame), title, glyphs)


def _single(field: Field, name: str, frame: Array) -> Plate:
    glyphs = "velocity" if "velocity" in field.values else None
    return Plate(field.caption, [_panel(field, name, frame, glyphs=glyphs)])


def _mechanism(field: Field, frame: Array) -> Plate:
    shear = _panel(field, "shear_strain_rate", frame, "Where it shears")
    return Plate(field.caption, [shear, _panel(field, "speed", frame, "How it moves", "velocity")])


def _water(field: Field, frame: Array) -> Plate:
    panel = _panel(field, "pore_pressure", frame, "The line is round the ground that moves", "slip")
    return Plate(f"Pore pressure, where it weakens the ground. {field.caption.partition(':')[0]}", [panel])


def _stress(field: Field, frame: Array) -> Plate:
    pulled = (field.values["stress_max"] + field.values["stress_min"]) @ field.areas > 0
    principal = _panel(
        field, "stress_max" if pulled else "stress_min", frame, "Principal stresses and directions", "stress"
    )
    return Plate(
        field.caption, [_panel(field, "utilisation", frame, "Share of the strength in use"), principal]
    )


def _residual(field: Field, frame: Array, hoop: bool = False) -> Plate:
    parts = [part for part in PARTS if f"residual_{part}" in field.values]
    panels = [_panel(field, f"residual_{part}", frame, _PARTS[part]) for part in parts]
    panels[0] = replace(panels[0], title="σx, with the principal stresses in the plane", glyphs="residual")
    if hoop:
        panels[3] = replace(panels[3], title="σz, the hoop stress")
    # One scale for all, so that a component which is only rounding error looks blank.
    total = max(largest(each) for name, each in field.values.items() if "_stress_" in name)
    top = max(1e-3 * total, *(each.surface.limits[1] * each.surface.values.any() for each in panels)) or 1
    none = max(largest(panel.surface.values) for panel in panels) <= 1e-4 * total
    caption = field.caption + ": there is none" * none
    return Plate(
        caption, [replace(each, surface=replace(each.surface, limits=(-top, top))) for each in panels]
    )


def _utilisations(field: Field) -> Array:
    return np.array([array for name, array in field.values.items() if name.endswith("_utilisation")])


def _vertices(findings: Findings, field: Field, frame: Array) -> Plate:
    order = np.argsort(-_utilisations(field) @ field.areas)
    shown = np.sort(order[:_MOST_VERTICES])
    which = (
        "each load vertex"
        if len(shown) == len(order)
        else f"the {len(shown)} worst of {len(order)} load vertices"
    )
    panels = [
        _panel(
            field,
            f"vertex_{index}_utilisation",
            frame,
            f"Vertex {index}: {describe_vertex(findings.problem, index)}",
        )
        for index in shown
    ]
    return Plate(f"Utilisation at {which}, {field.caption.rpartition(', ')[2]}", panels)


def _alternating(field: Field, frame: Array) -> Plate:
    """A point yields back and forth only if it reaches yield at two vertices."""
    second = np.sort(_utilisations(field), axis=0)[-2:][0]
    label = "utilisation reached at two load vertices: 1 is yield"
    surface = replace(surface_of(field, "vertex_0_utilisation", frame), values=second, label=label)
    return Plate(
        "Alternating plasticity has no mechanism: where it yields back and forth",
        [Panel(field, surface, "The ring marks the worst point", "peak")],
    )


def plates(findings: Findings, fields: dict[str, Field]) -> dict[str, Callable[[], Plate]]:
    """How to make each coloured picture, and the picture of each single quantity."""
    residual = partial(_residual, hoop=findings.problem.analysis.axisymmetric)
    makers: dict[str, Callable[[Field, Array], Plate]] = {
        "mechanism": _mechanism,
        "stress": _stress,
        "residual": residual,
    }
    found: dict[str, Callable[[], Plate]] = {}
    for name, field in fields.items():
        if findings.problem.rolling and name == "residual":
            continue
        frame = frame_of(findings, fields, name)
        if name in makers:
            found[name] = partial(makers[name], field, frame)
        if name == "mechanism" and "pore_pressure" in field.values:
            found["water"] = partial(_water, field, frame)
        if "vertex_0_utilisation" in field.values:
            found["vertices"] = partial(_vertices, findings, field, frame)
            if findings.mode == "alternating":
                found["mechanism"] = partial(_alternating, field, frame)
        scalars = [key for key, array in field.values.items() if array.ndim == 1]
        found |= {key: partial(_single, field, key, frame) for key in scalars}
    return found
