"""Settings that change nothing, with those that miss the ground as it is laid out."""

from collections.abc import Iterator

import numpy as np
import shapely

from fela.domain.body.solids.ground import SolidGround
from fela.domain.geometry.layout import Layout
from fela.domain.geometry.plane.vertical_strips import below, endless
from fela.domain.ground import Ground
from fela.problem.model import Problem, parameter_warnings
from fela.problem.rules.idle import idle

_DRY = "{} is under all its ground, which it leaves dry. It takes levels, not depths."
_ABOVE_THE_DATUM = (
    "materials.{}.cohesion_gradient has no effect, since all its ground is above the cohesion_datum, which "
    "is a level."
)


def idle_on(problem: Problem, ground: Ground) -> Iterator[str]:
    """A warning for each setting that has no effect on this ground. A solid's levels wait for its mesh."""
    yield from idle(problem)
    yield from parameter_warnings(problem)
    if isinstance(ground, Layout):
        yield from _idle_water(problem, ground)
        yield from _idle_gradients(problem, ground)
        yield from _idle_drains(problem, ground)


def idle_in_solid(ground: SolidGround) -> Iterator[str]:
    """A warning for a table, and for each cohesion gradient, that is under all its ground."""
    problem, levels = ground.problem, ground.mesh.corners[..., 1] + ground.solid.origin[1]
    if ground.table and ground.table.under(ground.mesh.corners, ground.mesh.centres).max() < 0:
        yield _DRY.format("water.table")
    for name, material in problem.materials.items():
        mine = np.isin(ground.hosts, [host for host, each in problem.zones if each is material])
        datum = (material.cohesion_datum or 0) - ground.solid.tolerance
        if material.cohesion_gradient and mine.any() and datum <= levels[mine].min():
            yield _ABOVE_THE_DATUM.format(name)


def _ground_of(problem: Problem, layout: Layout, materials: list[int]) -> shapely.Geometry:
    """The area of these used materials."""
    regions = np.flatnonzero(np.isin(problem.region_materials, materials))
    return shapely.union_all([layout.regions[at] for at in regions])


def _idle_water(problem: Problem, layout: Layout) -> Iterator[str]:
    """A warning for each line of water that misses its ground."""
    water = problem.water
    lines = {"water.table": (water.table, layout.whole)} if water and water.table else {}
    for index, head in enumerate(water.heads if water else ()):
        if own := [host for host, line in enumerate(problem.material_heads) if line == index]:
            lines[f"water.heads.{index}.line"] = head.line, _ground_of(problem, layout, own)
        if head.along and not shapely.dwithin(
            shapely.LineString(endless(head.along, layout.origin, layout.extent)),
            layout.whole,
            layout.tolerance,
        ):
            yield f"water.heads.{index}.along lies on no ground, so its head acts only from afar, if at all."
    sucks = any(each.has_suction for each in problem.used_materials.values())
    for key, (line, area) in () if sucks else lines.items():
        if (
            area.distance(below(endless(line, layout.origin, layout.extent), layout.extent))
            > layout.tolerance
        ):
            yield _DRY.format(key)


def _idle_drains(problem: Problem, layout: Layout) -> Iterator[str]:
    """A warning for each zone of vertical drains that misses the ground that consolidates."""
    slow = [host for host, each in enumerate(problem.used_materials.values()) if each.undrained_share]
    for at, drain in enumerate(problem.drains if problem.consolidates_in_time else ()):
        zone = shapely.Polygon(np.array(drain.polygon) - layout.origin) if drain.polygon else None
        if zone and not zone.buffer(-layout.tolerance).intersects(_ground_of(problem, layout, slow)):
            yield f"drains.{at} has no effect, since it is in no ground that consolidates. It takes levels."


def _idle_gradients(problem: Problem, layout: Layout) -> Iterator[str]:
    """A warning for each cohesion gradient that starts under all its ground."""
    for name, material in problem.materials.items():
        area = _ground_of(problem, layout, [host for host, each in problem.zones if each is material])
        datum = (material.cohesion_datum or 0) - layout.origin[1]
        if material.cohesion_gradient and not area.is_empty and datum <= area.bounds[1] + layout.tolerance:
            yield _ABOVE_THE_DATUM.format(name)
