"""What one stage hands on to the next: which ground is the same, and the loads that its columns carry."""

from typing import Any

import numpy as np
import shapely

from fela.base.arrays import Array, norm, turned
from fela.base.errors import InputError
from fela.domain.geometry.outlines.outline import tolerance_of
from fela.domain.geometry.plane.columns import Columns
from fela.domain.geometry.plane.tolerances import RESOLUTION
from fela.problem.model import Problem
from fela.problem.tables.loads import Footing, Pressure, SurfaceLoad


def remembering(problem: Problem) -> Array:
    """[region]: whether it takes a change of stress undrained."""
    shares = np.array([each.undrained_share for each in problem.used_materials.values()])
    return shares[problem.region_materials] > 0


def same_ground(
    problem: Problem, regions: list[Any], before: Problem, old: list[Any], extent: float
) -> Array:
    """[region]: whether it remembers, and was there in an earlier stage, with the same material and name."""
    found, kinds, earlier = remembering(problem), kinds_of(problem), kinds_of(before)
    # Each stage's lines are tidied by themselves, and so may differ by a few times the tolerance.
    slack = 3 * tolerance_of(problem, extent) + 10 * RESOLUTION * extent
    for at in np.flatnonzero(found):
        was = shapely.union_all([area for area, kind in zip(old, earlier, strict=True) if kind == kinds[at]])
        found[at] = was.buffer(slack).covers(regions[at]) and (was & regions[at]).area > regions[at].area / 2
        if not found[at] and was.buffer(-slack).intersects(regions[at]):
            raise InputError(
                f"grows from one stage to the next, but '{kinds[at][0]}' consolidates, so its new ground "
                "must be a region of its own that a stage adds",
                key=list(problem.parts)[at],
            )
    return found


def kinds_of(problem: Problem) -> list[tuple[str, str | None]]:
    names, parts = list(problem.used_materials), problem.parts.values()
    return [
        (names[at], getattr(part, "name", None))
        for at, part in zip(problem.region_materials, parts, strict=True)
    ]


def surcharges(
    problem: Problem, paths: dict[str, Array], columns: Columns, extent: float
) -> dict[str, Array]:
    """[segment, end, (x, y, stress)]: what each permanent load puts on a unit of plan, with no factor."""
    found, reach = {}, 10 * RESOLUTION * extent
    tops = shapely.multilinestrings(columns.tops).buffer(reach)
    for at, load in enumerate(problem.loads):
        if not (load.permanent and isinstance(load, SurfaceLoad | Footing)):
            continue
        path = paths[key := f"loads.{at}"]
        steps = path[:, 1] - path[:, 0]
        lengths, widths = norm(steps), np.abs(steps[:, 0])
        wide = widths > reach
        if isinstance(load, Footing):
            down = np.full((len(path), 2), -load.force[1] / max(widths.sum(), reach))
            bears = (wide | ~wide.any()) & bool(load.force[1])
        else:
            along = (np.cumsum(lengths)[:, None] - lengths[:, None] * [1, 0]) / lengths.sum()
            upwards = turned(steps * np.sign(steps[:, :1])) / lengths[:, None]
            down = -load.traction(upwards[:, None], along)[..., 1] * (lengths / widths.clip(reach))[:, None]
            bears = down.any(axis=1) & (wide | (not isinstance(load, Pressure)))
        if not (wide & shapely.covers(tops, shapely.linestrings(path)))[bears].all():
            raise InputError(
                "is permanent but isn't all on top of the ground, so it can't be carried down to the ground "
                "that consolidates",
                key=key,
            )
        if bears.any():
            found[key] = np.concatenate([path, down[..., None]], axis=-1)[bears]
    return found
