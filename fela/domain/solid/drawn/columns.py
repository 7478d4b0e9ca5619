"""What each cell has over it, and the faces inside a region across which that or its strength kinks."""

from dataclasses import dataclass

import numpy as np

from fela.base.arrays import Array
from fela.domain.geometry.plane.segments import segments_of
from fela.domain.solid.drawn.prisms import AIR
from fela.domain.solid.drawn.sketch import Sketch
from fela.domain.solid.drawn.slices import Faces, Slices
from fela.problem.model import Problem


def datums(problem: Problem, origin: Array) -> Array:
    """[region]: the level at which its cohesion starts to grow, or infinity."""
    levels = [
        each.cohesion_datum if each.cohesion_gradient and each.cohesion_datum is not None else np.inf
        for each in problem.used_materials.values()
    ]
    return np.array(levels)[problem.region_materials] - origin[1]


def table_over(slices: Slices, table: Array) -> tuple[Array, Array]:
    """Give the water table's line a + b x as [slice, (a, b)], and whether each cell is under it."""
    if not len(table):
        return np.zeros((slices.shape[0], 2)), np.zeros(slices.shape, dtype=bool)
    x = slices.centres[:, 0, 0, 0]
    (x0, y0), (x1, y1) = segments_of(table)[np.searchsorted(table[:, 0], x) - 1].transpose(1, 2, 0)
    slopes = (y1 - y0) / (x1 - x0)
    wet = slices.centres[..., 1] < (y0 + slopes * (x - x0))[:, None, None]
    return np.column_stack([y0 - slopes * x0, slopes]), wet


@dataclass(frozen=True, eq=False)
class Overhead:
    """The thickness of each kind of ground above a point of a cell is a + b x + c y.

    `terms` is [cell, region, (dry, wet), (a, b, c)].
    """

    slices: Slices
    terms: Array

    @classmethod
    def of(cls, slices: Slices, regions: int, wet: Array, cavities: Array) -> "Overhead":
        stack, left = slices.section, slices.stations[:-1, None]
        lines = np.stack(
            [stack.levels[..., 0] - stack.slopes * left, stack.slopes, 0 * stack.slopes], axis=-1
        )
        lines = lines[:, :, None, None, None]
        own = (slices.region[..., None] == np.arange(regions))[..., None] & (wet[..., None, None] == [0, 1])
        terms = own[..., None] * (lines[:, 1:] - [0, 0, 1])
        ended, over = (slices.region == AIR) & ~cavities, np.zeros(terms[:, 0].shape)
        for gap in reversed(range(slices.shape[1])):
            terms[:, gap] += over
            over += own[:, gap, ..., None] * (lines[:, gap + 1] - lines[:, gap])
            over[ended[:, gap]] = 0
        return cls(slices, terms)

    def at(self, points: Array, beside: Array) -> Array:
        # This step towards the centre is far more than rounding, and too little to pass another face.
        inner = (points + 1e-6 * (beside[:, None] - points)).reshape(-1, 3)
        terms = self.terms[self.slices.holding(inner)].reshape(*points.shape[:2], *self.terms.shape[3:])
        return np.einsum("eprwk,epk->eprw", terms, np.insert(points[..., :2], 0, 1, axis=-1)).clip(0)


def creases(sketch: Sketch, overhead: Overhead) -> Faces:
    """Give the faces inside a region at which the water, the cohesion or a weight that matters kinks."""
    problem, slices = sketch.problem, overhead.slices
    sides = slices.region.ravel()[slices.faces.cells]
    faces = slices.faces[(sides[:, 0] == sides[:, 1]) & (sides[:, 0] != AIR)]
    cells = np.unravel_index(faces.cells, slices.shape)
    region, y = slices.region[cells][:, 0], slices.centres[cells][..., 1]
    table, wet = table_over(slices, sketch.table)
    table = table[cells[0]] / [sketch.extent, 1]
    wet, grows = wet[cells], y < datums(problem, sketch.origin)[region, None]
    kinks = (wet[:, 0] != wet[:, 1]) | (grows[:, 0] != grows[:, 1]) | (wet[:, 0] & _differ(table))
    weighed = np.array([bool(it.ru or it.follows_overburden) for it in problem.used_materials.values()])
    weighed = weighed[problem.region_materials][region]
    kinks[weighed] |= _differ(overhead.terms[cells][weighed] / [sketch.extent, 1, 1])
    return faces[kinks]


def _differ(pairs: Array) -> Array:
    """[face] from [face, (back, front), ...], in shares of the extent. Any less is rounding."""
    return (np.abs(pairs[:, 0] - pairs[:, 1]) > 1e-9).any(axis=tuple(range(1, pairs.ndim - 1)))
