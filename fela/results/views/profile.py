"""A field's values along a straight line."""

from collections.abc import Sequence

import numpy as np

from fela.base.arrays import norm
from fela.base.errors import InputError, suggestion
from fela.proof.quantities.findings import Findings
from fela.results.views.field_view import Values
from fela.results.views.fields import fields_of
from fela.results.views.strength import has_strength, strength_field

# With more, the rows would no longer fit in a spreadsheet.
_MOST_POINTS = 1_000_000
# Beyond this, squares of coordinates could overflow as points are located.
_FURTHEST = 1e30


def profile(
    findings: Findings, start: Sequence[float], end: Sequence[float], field: str, points: int
) -> Values:
    """A profile's columns: `distance`, each coordinate, and the field's scalars, which are NaN outside."""
    origin = findings.ground.origin
    try:
        ends = np.array([start, end], dtype=float)
    except (TypeError, ValueError):
        ends = np.empty(0)
    if ends.shape != (2, len(origin)) or not (np.abs(ends) <= _FURTHEST).all() or (ends[0] == ends[1]).all():
        each = "an x, a y and a z" if findings.solid else "an x and a y"
        raise InputError(f"a profile runs between two different points, each {each}")
    if not isinstance(points, int | np.integer) or not 2 <= points <= _MOST_POINTS:
        raise InputError(f"a profile takes a whole number of points, from 2 to {_MOST_POINTS:,}")
    fields = fields_of(findings)
    known = [*fields, *["strength"] * has_strength(findings)]
    if field not in known:
        raise InputError(
            f"this result has no field '{field}' to take a profile of; {suggestion(field, known)}"
        )
    line = np.linspace(ends[0], ends[1], points)
    found = (fields.get(field) or strength_field(findings)).at(line - origin)
    scalars = {name: array for name, array in found.items() if array.ndim == 1}
    if all(np.isnan(array).all() for array in scalars.values()):
        raise InputError(
            "the line of the profile lies wholly outside the body" + " that can fail" * (field == "strength")
        )
    return {"distance": norm(line - line[0])} | dict(zip("xyz", line.T, strict=False)) | scalars


def as_csv(columns: Values) -> str:
    """A profile as CSV, in which points outside the body have empty cells."""
    rows = np.column_stack(list(columns.values())).tolist()
    lines = [",".join("" if np.isnan(value) else f"{value:.12g}" for value in row) for row in rows]
    return "\n".join([",".join(columns), *lines, ""])
