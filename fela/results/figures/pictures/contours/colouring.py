"""Choosing a quantity's label, its colours and their range. Singular points are left to run off the scale."""

import re
from functools import partial

import numpy as np

from fela.base.arrays import Array
from fela.results.figures.pictures.contours import colour_scales
from fela.results.figures.pictures.contours.coloured_mesh import ColouredMesh
from fela.results.views.field_view import FieldView

# A mechanism's scales end at no more than these times its typical values, so that its bulk has a colour.
_STRAIN_RATE_RANGE, _SPEED_RANGE = 8, 2.5
# More of a solid's moving ground is at its slow rim.
_SPEED_RANGE_OF_SOLIDS = 6
COMPONENT_LABELS = {
    "xx": "σx",
    "yy": "σy",
    "xy": "τxy",
    "zz": "σz",
    "yz": "τyz",
    "xz": "τxz",
    "mid": "middle principal stress",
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
    "cohesion": "cohesion, or undrained strength",
    "friction_angle": "friction angle (degrees)",
    "head": "total head",
    "saturation": "effective saturation",
    "hydraulic_gradient": "hydraulic gradient",
    "utilisation": "utilisation: 1 is yield",
    "second_utilisation": "utilisation reached at two load vertices: 1 is yield",
}


def coloured_mesh(field: FieldView, name: str, frame: Array) -> ColouredMesh:
    """One quantity of a field, with colours to suit its values inside the frame."""
    inside = ((field.points >= frame[0]) & (field.points <= frame[1])).all(axis=1)
    values, areas, solid = field.values[name], field.areas * inside, field.points.shape[1] == 3
    coloured = partial(
        ColouredMesh,
        field.points,
        field.cells,
        values,
        label_of(name, solid),
        frame=frame,
        measure=_measure(name),
    )
    if name in ("cohesion", "friction_angle"):
        # Ground that can't fail has no value.
        return coloured(colour_scales.POSITIVE, (0, float(np.nan_to_num(values).max()) or 1))
    if name == "saturation":
        return coloured(colour_scales.POSITIVE, (0, 1))
    if name.endswith("utilisation"):
        return coloured(colour_scales.UTILISATION, (0, 1))
    if name.endswith(("rate", "density")):
        top = min(_size_of_most(values, areas, 0.93), _STRAIN_RATE_RANGE * typical_size(values, areas))
        if top > 0:
            return coloured(colour_scales.STRAIN_RATE, (top / 100, top), logarithmic=True)
        return coloured(colour_scales.STRAIN_RATE, (0, 1))
    if name == "head":
        # The limits must differ, even in still water.
        return coloured(colour_scales.POSITIVE, (values.min(), values.max() + 1e-9 * np.ptp(frame)))
    top = _size_of_most(values, areas, 0.98) or 1.0
    if name == "speed":
        most = (_SPEED_RANGE_OF_SOLIDS if solid else _SPEED_RANGE) * typical_size(values, areas)
        return coloured(colour_scales.POSITIVE, (0, min(top, most) or top))
    if name == "pore_pressure" and values.min() < -1e-3 * top:
        return coloured(colour_scales.SIGNED[::-1], (-top, top))
    if name in ("pore_pressure", "hydraulic_gradient"):
        return coloured(colour_scales.POSITIVE, (0, top))
    low, high = (_quantile(values, areas, share) for share in (0.005, 0.995))
    if name.endswith("stress_min") and high <= 0.02 * top:
        # With hardly any tension, the whole scale can go to compression.
        return coloured(colour_scales.COMPRESSION, (min(low, -top), 0))
    return coloured(colour_scales.SIGNED, (-top, top))


def typical_size(values: Array, areas: Array) -> float:
    """The median size of a quantity where there is any.

    By area alone, still ground would set it. By amount, the corners of a footing on sand would, where speed
    and strain are thousands of times the rest. The square root lies between.
    """
    return _quantile(np.abs(values), np.sqrt(np.abs(values)) * areas, 0.5)


def _size_of_most(values: Array, areas: Array, share: float) -> float:
    """The size of a quantity under which this share of its integral lies."""
    return _quantile(np.abs(values), np.abs(values) * areas, share)


def _quantile(values: Array, weights: Array, share: float) -> float:
    if not weights.sum() > 0:
        return float(values.max(initial=0.0))
    return float(np.quantile(values, share, weights=weights, method="inverted_cdf"))


def _measure(name: str) -> str:
    if name in ("cohesion", "pore_pressure") or name.rpartition("_")[2] in COMPONENT_LABELS:
        return "stress"
    return "length" if name == "head" else ""


def label_of(name: str, solid: bool = False) -> str:
    if vertex := re.fullmatch(r"vertex_(\d+)_(.*)", name):
        return f"vertex {vertex[1]}, {label_of(vertex[2])}"
    if name in _LABELS:
        return (
            _LABELS[name].replace("area", "volume").replace(" line", " surface") if solid else _LABELS[name]
        )
    tensor, _, component = name.partition("_")
    return f"{'residual ' if tensor == 'residual' else ''}{COMPONENT_LABELS[component]}, tension positive"
