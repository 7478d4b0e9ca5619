"""The design strength as it is laid on the mesh, before any factor of safety."""

import numpy as np

from fela.base.arrays import Array
from fela.domain.body.build import build
from fela.problem.criteria import Rigid
from fela.proof.quantities.findings import Findings
from fela.results.views.field_view import FieldView, Values, interpolate


def has_strength(findings: Findings) -> bool:
    """Whether a result has a mesh with strength on it. A rolling load has only sample points."""
    return bool(findings.claims) and not findings.problem.rolling


def strength_varies(findings: Findings) -> bool:
    """Whether the strength differs from place to place within any one material."""
    graded = any(
        each.follows_overburden or each.cohesion_gradient or each.has_suction
        for _, each in findings.problem.zones
    )
    return graded or bool(not findings.solid and findings.layout.cells)


def strength_field(findings: Findings) -> FieldView:
    """The cohesion of the ground as given, and its friction angle if it has any.

    Ground that can't fail has neither, and a curved strength has no one angle: those are NaN.
    """
    # The held ground's mesh is fine along the overall slip, and not only at a local one.
    claims = findings.proof.held.claims if findings.proof.held else {}
    mesh = max((each.mesh for each in (claims or findings.claims).values()), key=len)
    body = build(findings.problem, findings.ground, mesh)
    rigid, curved = np.array([(isinstance(it, Rigid), it.curved) for it in body.criteria])[body.material].T
    parts = {"cohesion": np.where(rigid[:, None], np.nan, body.cohesion)}
    angles = np.where(rigid | curved, np.nan, np.degrees(np.arctan(body.friction)))
    if (angles > 0).any():
        parts["friction_angle"] = angles[:, None] * np.ones(mesh.simplex.corners)

    def sample(elements: Array, barycentric: Array) -> Values:
        return {name: interpolate(values, elements, barycentric) for name, values in parts.items()}

    return FieldView("Design strength, before any factor of safety", mesh, body.material, 1, sample)
