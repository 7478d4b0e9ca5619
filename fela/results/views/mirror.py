"""A half model's line of symmetry, and a field with its mirror image in that line."""

from dataclasses import replace

import numpy as np

from fela.base.arrays import Array
from fela.base.errors import InputError
from fela.domain.mesh import Mesh
from fela.proof.quantities.findings import Findings
from fela.results.views.field_view import FieldView, Values


def line_of_symmetry(findings: Findings, side: object, near: float) -> float:
    """The x, from the layout's origin, of the "left" or "right" side, if that is a line of symmetry.

    With True it is whichever side is one. If both are, it is the one nearer the x `near`.
    """
    if side is not True and not (isinstance(side, str) and side in ("left", "right")):
        raise InputError(f"expected True, False, 'left' or 'right', not {side!r}", key="mirror")
    if cause := _asymmetry(findings):
        raise InputError(cause, key="mirror")
    left, _, right, _ = findings.layout.whole.bounds
    # Only the axis is a line of symmetry in a body of revolution, even a hollow one.
    lines = (
        {"left": -findings.layout.origin[0]}
        if findings.problem.analysis.axisymmetric
        else {name: x for name, x in (("left", left), ("right", right)) if _all_rollers(findings, x)}
    )
    if not (found := [x for name, x in lines.items() if side in (True, name)]):
        what = (
            "this model has no line of symmetry"
            if side is True
            else f"the {side} side is no line of symmetry"
        )
        raise InputError(
            f"{what}; that is an axis, or an upright side with rollers all along it", key="mirror"
        )
    return float(min(found, key=lambda x: abs(x - near)))


def _asymmetry(findings: Findings) -> str | None:
    problem = findings.problem
    if findings.solid:
        return "a cut through a solid can't be mirrored"
    if problem.rolling:
        return "a rolling load has no line of symmetry, and both sides of it are drawn already"
    if problem.seismic and problem.seismic.kh:
        return "a horizontal seismic force acts one way, so the model has no line of symmetry"
    return None


def _all_rollers(findings: Findings, x: float) -> bool:
    """Whether the boundary runs along this x, with rollers wherever it does."""
    layout = findings.layout

    def length_along(segments: Array) -> float:
        on = (np.abs(segments[..., 0] - x) <= layout.tolerance).all(axis=1)
        return float(np.ptp(segments[on, :, 1], axis=1).sum())

    types = findings.problem.support_types(layout.paths)
    rollers = sum(length_along(layout.paths[key]) for key, kind in types.items() if kind == "roller")
    return 0 < length_along(layout.vertices[layout.edges]) <= rollers + 10 * layout.tolerance


def reflected(points: Array, line: float) -> Array:
    """The images of some points, [..., (x, y)], in the upright line at this x."""
    return points * [-1, 1] + [2 * line, 0]


def mirrored(field: FieldView, line: float) -> FieldView:
    """A plane field together with its image, where shear stress and the x of every vector change sign."""
    half, count = field.mesh, len(field.mesh)
    # An image's corners go in the other order, so that it isn't inside out.
    elements = np.vstack([half.elements, half.elements[:, ::-1] + len(half.nodes)])
    whole = Mesh(np.vstack([half.nodes, reflected(half.nodes, line)]), elements, np.tile(half.region, 2))

    def sample(elements: Array, barycentric: Array) -> Values:
        image = elements >= count
        found = field.sample(
            elements % count, np.where(image[..., None], barycentric[..., ::-1], barycentric)
        )
        sign = np.where(image, -1.0, 1.0)
        for name, values in found.items():
            if name.endswith("_xy"):
                found[name] = values * sign
            elif values.ndim == barycentric.ndim:
                found[name] = values * np.stack([sign, np.ones_like(sign)], axis=-1)
        return found

    return replace(field, mesh=whole, material=np.tile(field.material, 2), sample=sample)
