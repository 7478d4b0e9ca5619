"""Collecting a program piece by piece."""

from collections.abc import Sequence
from math import prod
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array

from fela.base.arrays import Array, Sparse
from fela.conic.cones.blocks import ConeKind
from fela.conic.cones.table import Cones
from fela.conic.program import Program


class _Piece(NamedTuple):
    """Cones of one kind and size, at one load vertex."""

    points: Array
    surface: Array
    matrix: Array
    strength: Array
    load: Array
    face: Array | float
    friction: Array | float
    kind: ConeKind


class Assembly:
    """An assembly hands out row and column numbers, and gathers what is put in them.

    All arguments broadcast against each other. A row number of -1 stands for a restrained motion, and
    whatever is put there is dropped. Each of the `cases` has its own right-hand side.
    Every point has `stress_components` columns, of which each group of points uses as many as it needs.
    """

    def __init__(self, cases: int, stress_components: int = 3) -> None:
        self.cases, self.stress_components = cases, stress_components
        self.row_count = self.point_count = 0
        self._entries: list[list[Array]] = []
        self._loads: list[tuple[Array, Array]] = []
        self._normal = [np.empty(0, dtype=int)]
        self._cones: list[_Piece] = []

    def rows(self, *shape: int, where: Array | bool = True) -> Array:
        """The numbers of new rows, and -1 except `where` one is wanted."""
        wanted = np.broadcast_to(where, shape)
        rows = np.where(wanted, self.row_count + np.cumsum(wanted).reshape(shape) - 1, -1)
        self.row_count += int(wanted.sum())
        return rows

    def points(self, *shape: int) -> Array:
        """The columns of each new point, along a last axis."""
        first, self.point_count = self.point_count, self.point_count + prod(shape)
        return np.arange(self.stress_components * first, self.stress_components * self.point_count).reshape(
            *shape, self.stress_components
        )

    def point_of(self, columns: Array) -> Array:
        """The points that hold these columns, which lie along a last axis."""
        return columns[..., 0] // self.stress_components

    def add(self, rows: Array, columns: Array, values: Array | float) -> None:
        rows, columns, values = np.broadcast_arrays(rows, columns, values)
        kept = (rows >= 0) & (values != 0)
        self._entries.append([rows[kept].astype(np.int32), columns[kept].astype(np.int32), values[kept]])

    def load(self, rows: Array, cases: Sequence[Array]) -> None:
        """Add to each case's right-hand side."""
        rows, *values = np.broadcast_arrays(rows, *cases)
        self._loads.append((rows[rows >= 0], np.array([case[rows >= 0] for case in values])))

    def cones(
        self,
        columns: Array,
        matrix: Array | list[Array],
        strength: Array,
        loads: Array,
        face: Array | float = np.nan,
        friction: Array | float = np.nan,
        kind: ConeKind = ConeKind.SECOND_ORDER,
    ) -> None:
        """Add a cone at each point. `strength` and `face` are [point, row]; `loads` has each vertex's.

        So does `matrix`, if it is a list.
        """
        points = self.point_of(columns).ravel()
        surface = sum(len(piece.points) for piece in self._cones) + np.arange(len(points))
        matrices = matrix if isinstance(matrix, list) else [matrix] * len(loads)
        self._cones += [
            _Piece(points, surface, own, strength, load, face, friction, kind)
            for own, load in zip(matrices, loads, strict=True)
        ]

    def pressed(self, columns: Array) -> None:
        """Name the unknowns that are normal stresses."""
        self._normal.append(columns.ravel())

    def matrix(self) -> Sparse:
        empty = [np.empty(0, dtype=np.int32)] * 3
        rows, columns, values = map(np.concatenate, zip(empty, *self._entries, strict=True))
        return coo_array(
            (values.astype(float, copy=False), (rows, columns)),
            (self.row_count, self.stress_components * self.point_count),
        ).tocsr()

    def right_sides(self) -> Array:
        """[case, row]"""
        sides = np.zeros((self.cases, self.row_count))
        for rows, values in self._loads:
            for side, case in zip(sides, values, strict=True):
                side += np.bincount(rows, case, self.row_count)
        return sides

    def program(self, stress: float, multiplier: float, ambient: Sequence[float] = (0, 0)) -> Program:
        """The program whose fixed and multiplied loads are the first two cases, each with its `ambient`."""
        origin = np.zeros((self.stress_components * self.point_count, 2))
        origin[np.concatenate(self._normal)] = np.negative(ambient)
        fixed, load = self.right_sides()[:2]
        return Program(
            self.matrix(),
            load,
            fixed,
            self._stacked(),
            origin.reshape(-1, self.stress_components, 2),
            stress,
            multiplier,
        )

    def _stacked(self) -> Cones:
        count = sum(len(piece.points) for piece in self._cones)
        longest = max((piece.matrix.shape[-2] for piece in self._cones), default=1)
        point, kind, size, surface = np.zeros((4, count), dtype=int)
        matrix, friction = np.zeros((count, longest, self.stress_components)), np.zeros(count)
        strength, load, face = np.zeros((3, count, longest))
        start = 0
        for piece in self._cones:
            place, (rows, columns) = slice(start, start + len(piece.points)), piece.matrix.shape[-2:]
            point[place], kind[place], size[place] = piece.points, piece.kind, rows
            surface[place], friction[place] = piece.surface, piece.friction
            matrix[place, :rows, :columns], face[place, :rows] = piece.matrix, piece.face
            strength[place, :rows], load[place, :rows] = piece.strength, piece.load
            start = place.stop
        return Cones(point, kind, size, surface, matrix, strength, load, face, friction)
