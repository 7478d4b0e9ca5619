"""What each piezometer reads. No partial factor enters it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from fela.base.arrays import Array
from fela.base.errors import InputError
from fela.domain.enclosures.materials import water_pressures
from fela.domain.enclosures.piecewise import GivenInPieces
from fela.domain.enclosures.suction import signed_pressure
from fela.domain.geometry.layout import Layout
from fela.problem.model import Problem
from fela.proof.quantities.findings import Findings

# A point on the boundary is read so many tolerances inside the ground.
_INSIDE = 20


@dataclass(frozen=True)
class PiezometerResult:
    """One reading for each situation, under the names of result.json. Where there is none, it is None."""

    name: str
    times: list[float | None]
    head: list[float | None]
    pore_pressure: list[float | None]


def require_in_ground(problem: Problem, layout: Layout) -> None:
    """Refuse one that is outside the ground, unless stages may put ground there or take it away."""
    for at, each in enumerate(problem.piezometers):
        if _inside(layout, np.array(each.at) - layout.origin) is None and problem._stage.name is None:
            raise InputError("isn't in the ground", key=f"piezometers.{at}.at")


def piezometers_of(
    problem: Problem, cases: Sequence[tuple[float | None, Findings | None]]
) -> tuple[PiezometerResult, ...]:
    """Each piezometer's readings in some results, which each have a time."""
    if not problem.piezometers:
        return ()
    times, readings = (
        [time for time, _ in cases],
        [_readings(findings) if findings else {} for _, findings in cases],
    )
    found = []
    for name in (each.name for each in problem.piezometers):
        heads, pressures = zip(*(each.get(name, (None, None)) for each in readings), strict=True)
        found.append(PiezometerResult(name, times, list(heads), list(pressures)))
    return tuple(found)


def own_piezometers(findings: Findings) -> tuple[PiezometerResult, ...]:
    return piezometers_of(findings.problem, [(findings.problem.analysis.time, findings)])


def _inside(layout: Layout, point: Array) -> Array | None:
    """A point beside this one that is clear of the boundary, if this is in the ground."""
    near = layout.whole & shapely.Point(point).buffer(_INSIDE * layout.tolerance)
    return np.array(near.point_on_surface().coords) if near.area else None


def _readings(findings: Findings) -> dict[str, tuple[float | None, float]]:
    problem, layout, found = findings.problem, findings.layout, {}
    if problem.seepage and layout.heads is None:
        return {}
    fields, materials = (
        water_pressures(problem, layout, factored=False),
        list(problem.used_materials.values()),
    )
    for each in problem.piezometers:
        if (centre := _inside(layout, point := np.array(each.at) - layout.origin)) is None:
            continue
        # A point on the line between two regions is in either.
        region = int(np.nanargmin(shapely.distance(layout.regions, shapely.Point(centre[0]))))
        field = fields[host := problem.region_materials[region]]
        sucks = (
            problem.holds_water or problem.confined or (problem.history and materials[host].undrained_share)
        )
        own = signed_pressure(problem, layout, host) if materials[host].has_suction else ()
        signed = field.facets if sucks and isinstance(field, GivenInPieces) else next(iter(own), field)
        pressure = float(signed.at(point[None, None], centre)[0, 0]) if signed else 0.0
        found[each.name] = each.at[1] + pressure / problem.water_weight if problem.water else None, pressure
    return found
