"""The audit of the ground's shape, supports and strength."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from fela.base.arrays import Array
from fela.domain.geometry.plane.areas import area_of
from fela.problem.criteria import Criterion, Rigid
from fela.problem.materials import Material
from fela.problem.tables.loads import Rolling
from fela.proof.check.audit.given import as_given
from fela.proof.check.audit.samples import INSIDE, SAME, Samples


def faults(samples: Samples) -> Iterator[str]:
    """The name of each thing about the ground that isn't as the problem gives it."""
    drawn = samples.layout.drawn
    if not all(_fills(samples, index, pieces) for index, pieces in enumerate(drawn.regions)):
        yield "ground"
    if not as_given(samples):
        yield "ground"
    if samples.body.axis != (-samples.layout.origin[0] if samples.problem.analysis.axisymmetric else None):
        yield "axis"
    yield from (f"path of {key}" for key, lines in drawn.paths.items() if not _follows(samples, key, lines))
    if not np.array_equal(samples.support, samples.body.support):
        yield "support"
    for index in np.unique(samples.mesh.region):
        own = np.flatnonzero(samples.mesh.region == index)
        for material, chosen in samples.survey.strengths(index, samples.mesh.centres[own]):
            if len(chosen) and not _is_as_strong(samples, index, material, own[chosen]):
                yield "strength"


def _fills(samples: Samples, index: int, pieces: list[list[Array]]) -> bool:
    """Whether a region's triangles are where it was drawn, but for what joining may have moved."""
    area, mine = shapely.union_all(list(map(area_of, pieces))), samples.mesh.region == index
    shapely.prepare(area)
    centres = samples.mesh.centres[mine]
    strays = shapely.points(centres[~shapely.contains_xy(area, centres)])
    whole = abs(samples.mesh.areas[mine].sum() - area.area) <= samples.joined * area.length
    return bool(whole and shapely.dwithin(area, strays, samples.joined).all())


def _follows(samples: Samples, key: str, lines: list[Array]) -> bool:
    """Whether a path is as drawn and, but for a wall's, drain's or wheel's, has sides all along it."""
    joined, drawn = samples.line(key), shapely.multilinestrings(list(map(shapely.LineString, lines)))
    faces = 2 if key.startswith(("joints", "reinforcements")) else 1
    missing = abs(samples.mesh.lengths[samples.on(key)].sum() / faces - joined.length)
    free = key.startswith(("walls", "drains")) or isinstance(samples.problem.placed.get(key), Rolling)
    covered = free or missing <= samples.survey.give * len(joined.geoms)
    return bool(covered and shapely.hausdorff_distance(joined, drawn) <= samples.joined)


def same_criterion(laid: Criterion, criterion: Criterion) -> bool:
    def alike(name: str) -> bool:
        one, other = getattr(laid, name), getattr(criterion, name)
        if one is None or other is None:
            return one is other
        if isinstance(one, float) and one == other:
            return True
        return np.shape(one) == np.shape(other) and np.allclose(one, other, SAME, 1e-15 * (name == "shift"))

    return type(laid) is type(criterion) and all(map(alike, getattr(laid, "__match_args__", ())))


def _is_as_strong(samples: Samples, index: int, material: Material, mine: Array) -> bool:
    """Whether the triangles `mine` of a region have this material's strength, with any hold or focus."""
    body, points, layout = samples.body, samples.inside[mine], samples.layout
    criterion, least, most = samples.survey.strength(index, material, points)
    if criterion is None:
        return False
    added = np.max(
        [0 * least, *(hold.cohesion * _within(samples, hold.area, points) for hold in layout.holds)], axis=0
    )
    yields = _within(samples, layout.focus, points) if layout.focus else np.ones_like(least)
    same = all(
        same_criterion(body.criteria[place], expected)
        for expected, chosen in ((criterion, yields.any(axis=1)), (Rigid(), ~yields.all(axis=1)))
        for place in np.unique(body.material[mine][chosen])
    )
    middle, margin = (each[mine] @ INSIDE.T for each in (body.cohesion, body.cohesion_margin))
    margin += SAME * np.abs(middle)
    return same and bool(
        ((middle - margin <= (most + added) * yields) & (middle + margin >= (least + added) * yields)).all()
    )


def _within(samples: Samples, area: Any, points: Array) -> Array:
    """[element, sample]: whether it is in an area. One on the outline goes with its triangle's centre."""
    inside = shapely.contains_xy(area, points[..., 0], points[..., 1])
    mixed = inside != inside[:, -1:]
    inside[mixed] ^= shapely.dwithin(area.boundary, shapely.points(points[mixed]), samples.survey.give)
    return inside
