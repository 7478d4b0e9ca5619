"""The size of each multiplied load at collapse, which is its design value times the multiplier."""

import math
from collections.abc import Iterator

import numpy as np
import shapely

from fela.problem.tables.loads import Footing, LineLoad, PointLoad, Pressure, Traction
from fela.proof.quantities.findings import Findings
from fela.results.text.descriptions import load_factor, load_name
from fela.results.text.numbers import between
from fela.results.text.units import labels_of


def collapse_loads(findings: Findings) -> Iterator[str]:
    """A line for each load that a limit analysis multiplies, if it has a bound."""
    problem, ends = findings.problem, (findings.lower, findings.upper)
    if not (problem.analysis.kind.bounds_collapse and problem.analysis.multiplied == "loads") or not any(
        ends
    ):
        return
    for index, load in enumerate(problem.loads):
        factor, parts = load_factor(problem, load), []
        for name, size, unit in _sizes(findings, index):
            if size * factor and not load.fixed:
                lower, upper = (end and end * abs(size) * factor for end in ends)
                parts.append(f"{name} {between(lower, upper, unit)}")
        if parts:
            included = "no partial factor" if factor == 1 else f"its partial factor of {factor:g} included"
            yield f"{load_name(problem, index)}: {'; '.join(parts)} ({included})"


def _sizes(findings: Findings, index: int) -> Iterator[tuple[str, float, str]]:
    """The name, stated value and unit of each measure of a load."""
    load, units = findings.problem.loads[index], labels_of(findings.problem, bool(findings.solid))
    if isinstance(load, Pressure):
        ends = load.value if isinstance(load.value, tuple) else (load.value,)
        peak = max(ends, key=abs)
        name = "pressure" if peak > 0 else "suction"
        yield name if len(set(ends)) == 1 else f"greatest {name}", peak, units.stress
    elif isinstance(load, Traction):
        yield "traction", math.hypot(*load.value), units.stress
    elif isinstance(load, Footing | LineLoad | PointLoad):
        yield "force", math.hypot(*load.force), units.footing if isinstance(load, Footing) else units.force
    if isinstance(load, Footing | PointLoad):
        yield (
            "moment",
            math.hypot(*load.moment) if isinstance(load.moment, tuple) else load.moment,
            units.moment,
        )
    if isinstance(load, Footing) and load.force[1] < 0 and (area := _plan_area(findings, index)):
        yield "mean vertical pressure", load.force[1] / area, units.stress


def _plan_area(findings: Findings, index: int) -> float:
    """The area under a footing, seen from above. What lies over another part of it counts once."""
    if solid := findings.solid:
        mesh = next(iter(findings.claims.values())).mesh
        sides = solid.sides_on(mesh, f"loads.{index}")
        seen = mesh.side_corners[sides[mesh.normals[sides, 1] > 1e-9]][..., ::2]
        return float(shapely.union_all(shapely.polygons(seen)).area)
    layout = findings.layout
    spans = np.sort(layout.paths[f"loads.{index}"][..., 0], axis=1)
    starts, ends = spans[spans[:, 0].argsort()].T
    ends = np.maximum.accumulate(ends)
    starts = np.maximum(starts, np.append(-np.inf, ends[:-1]))
    if (widths := ends - starts).sum() <= layout.tolerance:
        return 0.0
    rings = np.pi * (starts + ends + 2 * layout.origin[0])
    return float(widths @ rings if findings.problem.analysis.axisymmetric else widths.sum())
