"""The rules for a triangle's size in a mesh that Gmsh makes. At each point the least of them holds."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.spatial import KDTree

from fela.base.arrays import Array, norm
from fela.domain.meshing.metric import Metric

# So many samples find the count of sizes along a segment, of about one, to well within the second.
_SAMPLES, _CLEARLY = 8, 0.97


class FromRim(NamedTuple):
    """Sizes grow from `start`, by `grading` × the distance from a circle."""

    centre: Array
    radius: float
    start: float
    grading: float

    def at(self, points: Array) -> Array:
        return self.start + self.grading * np.abs(norm(points - self.centre) - self.radius)

    def field(self, gmsh: Any, unit: float) -> int:
        x, y = self.centre / unit
        distance = f"Abs(Sqrt((x - ({x:.12f}))^2 + (y - ({y:.12f}))^2) - {self.radius / unit:.12f})"
        return _growing(gmsh, self.start / unit, self.grading, distance)


class FromVertices(NamedTuple):
    """Sizes grow from `start`, by `grading` × the distance from the nearest of the `chosen` vertices."""

    vertices: Array
    chosen: Array
    start: float
    grading: float

    def at(self, points: Array) -> Array:
        return self.start + self.grading * KDTree(self.vertices[self.chosen]).query(points)[0]

    def field(self, gmsh: Any, unit: float) -> int:
        distance = gmsh.model.mesh.field.add("Distance")
        gmsh.model.mesh.field.setNumbers(distance, "PointsList", self.chosen + 1)
        return _growing(gmsh, self.start / unit, self.grading, f"F{distance}")


Rule = FromRim | FromVertices


def _growing(gmsh: Any, start: float, grading: float, distance: str) -> int:
    formula: int = gmsh.model.mesh.field.add("MathEval")
    gmsh.model.mesh.field.setString(formula, "F", f"{start:.12f} + {grading} * {distance}")
    return formula


def _following(gmsh: Any, metric: Metric, unit: float) -> int:
    mesh, sizes = metric.mesh, np.exp(-metric.logs[:, 0] / 2)
    rows = np.hstack([*mesh.corners.transpose(2, 0, 1), np.zeros((len(mesh), 3)), sizes[mesh.triangles]])
    gmsh.view.addListData(view := gmsh.view.add("sizes"), "ST", len(mesh), (rows / unit).ravel())
    field: int = gmsh.model.mesh.field.add("PostView")
    gmsh.model.mesh.field.setNumber(field, "ViewTag", view)
    return field


def impose(gmsh: Any, rules: Sequence[Rule], metric: Metric | None, unit: float) -> None:
    """Give Gmsh the rules, and any metric's sizes, in its `unit` of length. It calls them fields."""
    fields = [_following(gmsh, metric, unit)] if metric else []
    if fields := fields + [rule.field(gmsh, unit) for rule in rules]:
        least = gmsh.model.mesh.field.add("Min")
        gmsh.model.mesh.field.setNumbers(least, "FieldsList", fields)
        gmsh.model.mesh.field.setAsBackgroundMesh(least)


def left_whole(segments: Array, rules: Sequence[Rule], largest: float) -> Array:
    """[segment]: whether it is clearly shorter than the sizes along it, so that Gmsh wouldn't divide it."""
    steps = np.diff(segments, axis=1)
    points = segments[:, :1] + steps * (np.arange(0.5, _SAMPLES) / _SAMPLES)[:, None]
    sizes = np.min([np.full(points.shape[:2], largest), *(rule.at(points) for rule in rules)], axis=0)
    return (norm(steps) / sizes).mean(axis=1) < _CLEARLY
