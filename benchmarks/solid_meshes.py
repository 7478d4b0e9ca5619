"""Solids whose collapse loads are known. Each function writes its mesh into a folder."""

from dataclasses import dataclass
from math import log, pi, radians, sqrt, tan
from pathlib import Path
from typing import Any

import numpy as np
from scipy.spatial.transform import Rotation

import fela
from fela.base.arrays import Array, norm
from fela.base.space import area_vectors
from fela.problem.readers import as_msh
from fela.problem.readers.cells import SOLIDS, Cells, Shape
from fela.problem.readers.reading import checked_source
from fela.problem.readers.source import Source

# The corners of a lattice's cell, as steps along its three indices.
_RING = (0, 0), (1, 0), (1, 1), (0, 1)


@dataclass(frozen=True)
class KnownSolid:
    """The problem's true multiplier is from `least` to `most`, which are equal if it is exactly known."""

    problem: fela.Problem
    least: float
    most: float


def turned_block(
    folder: Path, middle: float = 0.5, turn: Any = (0.3, -0.7, 0.5), angle: float = 30
) -> KnownSolid:
    """A quarter of a block between smooth platens, turned by a rotation vector. Its multiplier is σ1.

    With c = 1 and σ3 = 2, σ2 is the share `middle` of the way from σ3 to σ1.
    """
    rotation, major = Rotation.from_rotvec(turn), 2 * _passive(angle) + 2 * sqrt(_passive(angle))
    points = _crossed([0, 0.4, 1], [0, 1.2, 2], [0, 0.9, 1.5]) @ rotation.as_matrix().T
    s = np.s_
    faces = {
        "mirrors": [s[0], s[:, :, 0]],
        "base": [s[:, 0]],
        "top": [s[:, -1]],
        "x": [s[-1]],
        "z": [s[:, :, -1]],
    }
    second = {"value": 1} if middle == 1 else {"value": 2 + middle * (major - 2), "fixed": True}
    platen = {"force": rotation.apply([0, -1.5, 0]).tolist(), "roughness": 0, "guided": True}
    problem = _problem(
        folder / "block.msh",
        _lattice(points, faces),
        angle,
        supports=[{"type": "roller", "group": group} for group in ("mirrors", "base")],
        loads=[
            {"type": "footing", "group": "top", **platen},
            {"type": "pressure", "group": "x", "value": 2, "fixed": True},
            {"type": "pressure", "group": "z", **second},
        ],
    )
    return KnownSolid(problem, major, major)


def sphere_radii(source: Source) -> tuple[tuple[float, float], tuple[float, float]]:
    """The radii between which the inner facets lie, and then the outer ones."""

    def bracket(corners: Array) -> tuple[float, float]:
        vectors = area_vectors(corners)
        planes = np.abs((vectors * corners[:, 0]).sum(axis=1)) / norm(vectors)
        return float(planes.min()), float(norm(corners).max())

    return bracket(source.nodes[source.lines["inner"]]), bracket(source.nodes[source.lines["outer"]])


def sphere_mesh(segments: int = 6, layers: int = 2) -> Source:
    """An eighth of a hollow sphere, with its nodes between radii of 1 and 2."""
    turns = np.linspace(0, pi / 2, segments + 1)
    radius, up, around = np.moveaxis(_crossed(np.geomspace(1, 2, layers + 1), turns, turns), -1, 0)
    directions = np.stack([np.cos(up) * np.cos(around), np.sin(up), np.cos(up) * np.sin(around)], axis=-1)
    mirrors = [np.s_[:, 0], np.s_[:, :, 0], np.s_[:, :, -1]]
    return _lattice(radius[..., None] * directions, {"inner": [0], "outer": [-1], "mirrors": mirrors})


def sphere_spike(degrees: float = 1, layers: int = 16) -> Source:
    """The part of that sphere in a narrow pyramid, whose faces are planes of symmetry too."""
    half = tan(radians(degrees) / 2)
    corners = _crossed([1], [-half, half], [-half, half])
    points = np.geomspace(1, 2, layers + 1)[:, None, None, None] * corners / norm(corners)[..., None]
    mirrors = [np.s_[:, 0], np.s_[:, -1], np.s_[:, :, 0], np.s_[:, :, -1]]
    return _lattice(points, {"inner": [0], "outer": [-1], "mirrors": mirrors})


def sphere_eighth(folder: Path, angle: float = 0, segments: int = 6, layers: int = 2) -> KnownSolid:
    return hollow_sphere(folder, sphere_mesh(segments, layers), angle)


def hollow_sphere(folder: Path, source: Source, angle: float = 0) -> KnownSolid:
    """Part of that sphere with c = 1, whose multiplier is the pressure inside it.

    It is stronger than the thickest true sphere that fits in it, and weaker than the thinnest that holds it.
    """

    def pressure(ratio: float) -> float:
        return (ratio ** (2 - 2 / _passive(angle)) - 1) / tan(radians(angle)) if angle else 4 * log(ratio)

    inner, outer = sphere_radii(source)
    problem = _problem(
        folder / "sphere.msh",
        source,
        angle,
        supports=[{"type": "roller", "group": "mirrors"}],
        loads=[{"type": "pressure", "group": "inner", "value": 1}],
    )
    return KnownSolid(problem, pressure(outer[0] / inner[1]), pressure(outer[1] / inner[0]))


def footing_sector(folder: Path, degrees: float = 5) -> KnownSolid:
    """A sector of the example `circular-footing`, between two rollers. Its multiplier is the mean pressure.

    Mirrored, it is a polygon, which only nears the circle's 6.05 as the sector narrows. So that is given
    to the half percent.
    """
    radii, levels = [0, 0.4, 0.7, 0.9, 1, 1.1, 1.35, 1.9, 3, 5], [-2.5, -1.2, -0.6, -0.3, -0.1, 0]
    radius, level, around = np.moveaxis(_crossed(radii, levels, [0, radians(degrees)]), -1, 0)
    points = np.stack([radius * np.cos(around), level, radius * np.sin(around)], axis=-1)
    s = np.s_
    faces = {
        "mirrors": [s[:, :, 0], s[:, :, 1]],
        "far": [s[-1], s[:, 0]],
        "footing": [s[: radii.index(1) + 1, -1]],
    }
    problem = _problem(
        folder / "sector.msh",
        _lattice(points, faces),
        0,
        supports=[{"type": "roller", "group": "mirrors"}, {"type": "fixed", "group": "far"}],
        loads=[{"type": "footing", "group": "footing", "force": [0, -np.sin(radians(degrees)) / 2, 0]}],
    )
    return KnownSolid(problem, 6.05 * 0.995, 6.05 * 1.005)


def twisted_prism(folder: Path, a: float = 2, b: float = 1, gripped: bool = False) -> KnownSolid:
    """A prism of sides a ≥ b and c = 1, fixed at its base. Its multiplier is the torque.

    Its top is free to warp, under the tractions of the sand heap: uniform, and along the nearest side.
    If it is `gripped` by a rough footing instead, the torque is at most that of a twist across one plane.
    """
    signs = np.array([[1, 0, -1], [1, 0, 1], [-1, 0, 1], [-1, 0, -1], [1, 0, -1]])
    section = np.array([signs * [a - b, 0, 0], signs * [a, 0, b]]) / 2
    points = section[:, :, None] + np.outer(np.linspace(0, 2 * a, 5), [0, 1, 0])
    faces = {f"roof {at}": [np.s_[:, at : at + 2, -1]] for at in range(4)}
    faces |= {"base": [np.s_[:, :, 0]], "top": [np.s_[:, :, -1]]}
    torque, steps, diagonal = b**2 * (3 * a - b) / 6, np.diff(signs, axis=0) / 2, sqrt(a**2 + b**2)
    loads = [
        {"type": "traction", "group": f"roof {at}", "value": (step / torque).tolist()}
        for at, step in enumerate(steps)
    ]
    grip = {"type": "footing", "group": "top", "moment": [0, 1, 0], "separation": False}
    sliding = (2 * a * b * diagonal + a**3 * log((b + diagonal) / a) + b**3 * log((a + diagonal) / b)) / 12
    problem = _problem(
        folder / "prism.msh",
        _lattice(points, faces),
        0,
        supports=[{"type": "fixed", "group": "base"}],
        loads=[grip] if gripped else loads,
    )
    return KnownSolid(problem, torque, sliding if gripped else torque)


def _passive(angle: float) -> float:
    return tan(radians(45 + angle / 2)) ** 2


def _crossed(*axes: Any) -> Array:
    return np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1).astype(float)


def _lattice(points: Array, faces: dict[str, list[Any]]) -> Source:
    """Mesh [i, j, k, coordinate], merging the points that coincide. A group lists sheets of indices."""
    listed = points.reshape(-1, 3)
    _, first, numbers = np.unique(listed.round(12), axis=0, return_index=True, return_inverse=True)
    cells, numbers = Cells(points=listed[first]), numbers.reshape(points.shape[:3])

    def rings(sheet: Array) -> Array:
        rows, columns = sheet.shape[:2]
        return np.stack([sheet[i : rows - 1 + i, j : columns - 1 + j] for i, j in _RING], axis=-1)

    layers = rings(numbers)
    cells.add(SOLIDS[8], np.concatenate([layers[:, :, :-1], layers[:, :, 1:]], axis=-1).reshape(-1, 8))
    for name, sheets in faces.items():
        for sheet in sheets:
            cells.assign(2, name, cells.add(Shape(4, 4), rings(numbers[sheet]).reshape(-1, 4)))
    return checked_source(cells)


def _problem(path: Path, source: Source, angle: float, **tables: Any) -> fela.Problem:
    path.write_text(as_msh(source), encoding="utf-8")
    material = {"cohesion": 1, "friction_angle": angle}
    return fela.Problem(
        mesh={"file": path}, materials={"soil": material}, regions=[{"material": "soil"}], **tables
    )
