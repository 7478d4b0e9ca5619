"""Endless ground is modelled in a box. A problem is `widened` to fill one, and is then laid out as any other.

The surface, the layers and the water go on level. So does a region or a uniform pressure that reaches an
endless side. A box holds every change in them, so the ground beyond it is the same as at its edge.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely

from fela.base.arrays import Array
from fela.base.errors import InputError
from fela.domain.geometry.outlines.outline import tolerance_of
from fela.problem.history import earlier_problems
from fela.problem.model import Problem
from fela.problem.tables.loads import LineLoad, OnSurface, Pressure, Traction
from fela.problem.tables.reinforcements import Reinforcing
from fela.problem.tables.section import Section
from fela.problem.tables.structures import Region, Support

# The first box leaves this share of what is drawn clear round it, so that its edges are plain ground.
_MARGIN = 0.15
# A box for a smaller share would leave too few digits for the triangles under the loads.
_LEAST_SHARE = 2e-4


@dataclass(frozen=True)
class Box:
    """The x of its two sides and the y of its base, in the problem's coordinates."""

    left: float
    right: float
    base: float

    def holding(self, other: "Box", edges: tuple[str, ...]) -> "Box":
        """The box with each of these edges moved out to the other's, if that is further."""
        both = Box(min(self.left, other.left), max(self.right, other.right), min(self.base, other.base))
        return replace(self, **{edge: getattr(both, edge) for edge in edges})


def first_box(problem: Problem) -> Box:
    """The box that holds all that is drawn, in this stage and those before, with a margin."""
    stages = [problem, *earlier_problems(problem)]
    if any(each.endless != problem.endless for each in stages):
        raise InputError("the same edges must be endless in every stage", key="section")
    points = np.vstack([each for stage in stages for each in _drawn(stage)])
    (left, low), (right, _) = np.nanmin(points, axis=0), np.nanmax(points, axis=0)
    margin = _MARGIN * max(right - left, np.nanmax(points[:, 1]) - low)
    clear = {"left": left - margin, "right": right + margin, "base": low - margin}
    return Box(**vars(drawn_box(problem)) | {edge: rounded(clear[edge], margin) for edge in problem.endless})


def far_share(problem: Problem) -> float:
    """The share by which its box may change the elastic stress near the loads of endless ground.

    That is about their width over the box's size, or in axisymmetry its square.
    """
    return max(problem.analysis.gap / 10, _LEAST_SHARE) if problem.endless else 0.0


def drawn_box(problem: Problem) -> Box:
    assert problem.section
    return Box(**problem.section._sides_at, base=problem.section.bottom)


def rounded(place: float, step: float) -> float:
    """A place to two figures of the step that led to it."""
    return round(float(place), 1 - int(np.floor(np.log10(step))))


def _drawn(problem: Problem) -> Iterator[Array]:
    """Points [x, y] that a box must hold. Either may be NaN."""
    section, water, box = problem.section, problem.water, drawn_box(problem)
    assert section
    yield np.array([*section.surface, (box.left, box.base), *(problem.analysis.focus or ())])
    lines = [layer.top for layer in section.layers[1:]]
    if water:
        lines += [water.table, water.drawdown_from, *(it for at in water.heads for it in (at.line, at.along))]
    yield from (_bends(line) for line in lines if line is not None)
    yield np.array([(np.nan, each.cohesion_datum or box.base) for each in problem.used_materials.values()])
    for entry in (*problem.loads, *problem.walls, *problem.joints, *problem.reinforcements):
        if isinstance(entry, LineLoad):
            yield np.add(entry.at, [[-entry.width, 0], [entry.width, 0]])
        elif isinstance(entry, OnSurface) and entry.between:
            yield np.array([(x, np.nan) for x in entry.between])
        elif isinstance(entry, Reinforcing):
            yield entry.ends
        elif points := getattr(entry, "path", None):
            yield np.array(points)


def _bends(line: Any) -> Array:
    """The points of a line that is level past its ends. Those that add nothing to that have no x."""
    if not isinstance(line, tuple):
        return np.array([[np.nan, line]])
    points = np.array(line)
    changes = np.diff(points[:, 1]) != 0
    points[~(np.append(changes, False) | np.append(False, changes)), 0] = np.nan
    return points


def reached(problem: Problem, places: Any) -> list[str]:
    """The endless sides that any of these x are on, to within the tolerance."""
    box, slack = drawn_box(problem), _tolerance(problem)
    sides = (side for side in problem.endless if side != "base")
    return [side for side in sides if (np.abs(np.array(places) - getattr(box, side)) <= slack).any()]


def going_on(problem: Problem) -> Iterator[tuple[str, str]]:
    """The key of each region and load that goes on without end, and the side."""
    box = drawn_box(problem)
    for index, region in enumerate(problem.regions):
        places = np.array(region.polygon)[:, 0].clip(box.left, box.right)
        # Touching a side at a corner isn't going on.
        for side in reached(problem, places):
            along = np.abs(places - getattr(box, side)) <= _tolerance(problem)
            if (along & np.roll(along, 1)).any() or getattr(box, side) not in np.array(region.polygon)[:, 0]:
                yield f"regions.{index}", side
    for index, load in enumerate(problem.loads):
        if isinstance(load, Pressure | Traction):
            # One that starts at a side, or crosses it, has an end of its own beyond.
            along = load.between or [x for x, _ in load.path or ()]
            for side, outermost in (("left", min), ("right", max)):
                if side in reached(problem, [outermost(along)]):
                    yield f"loads.{index}", side


def _tolerance(problem: Problem) -> float:
    """That of the section as it is drawn, which mustn't grow with the box."""
    assert problem.section
    box, top = drawn_box(problem), max(y for _, y in problem.section.surface)
    return tolerance_of(problem, max(box.right - box.left, top - box.base))


def widened(problem: Problem, box: Box | None) -> Problem:
    """The same problem, with as much of its endless ground drawn as the box holds."""
    if box is None or (section := problem.section) is None:
        return problem
    _refuse_joints(problem, section)
    tables: dict[str, Any] = {"regions": list(problem.regions), "loads": list(problem.loads)}
    for key, side in going_on(problem):
        table, index = key.split(".")
        carry = _region_to if table == "regions" else _load_to
        tables[table][int(index)] = carry(problem, tables[table][int(index)], key, side, getattr(box, side))
    surface = section.surface[:: 1 if section.surface[0][0] < section.surface[-1][0] else -1]
    ends = [((getattr(box, side), surface[at][1]),) * (side in problem.endless) for side, at in _ENDS]
    bottom = box.base if "base" in problem.endless else section.bottom
    changes = {
        "section": section.model_copy(update={"surface": (*ends[0], *surface, *ends[1]), "bottom": bottom}),
        "supports": tuple(_support_to(each, section.bottom, bottom) for each in problem.supports),
        "mesh": problem.mesh.model_copy(update={"tolerance": _tolerance(problem)}),
    }
    return problem.model_copy(update=changes | {table: tuple(each) for table, each in tables.items()})


_ENDS = ("left", 0), ("right", -1)


def _refuse_joints(problem: Problem, section: Section) -> None:
    box = drawn_box(problem)
    for index, joint in enumerate(problem.joints):
        x, y = np.transpose(joint.path or ())
        deep = "base" in problem.endless and y.min() <= section.bottom + _tolerance(problem)
        if deep or reached(problem, x.clip(box.left, box.right)):
            cause = "reaches an endless edge, and can't go on without end; draw the section beyond it"
            raise InputError(cause, key=f"joints.{index}.path")


def _support_to(support: Support, bottom: float, base: float) -> Support:
    """A support along a side goes down with the base."""
    path = tuple((x, base if y <= bottom else y) for x, y in support.path or ())
    return support.model_copy(update={"path": path}) if base < bottom else support


def _region_to(problem: Problem, region: Region, key: str, side: str, far: float) -> Region:
    """The region, with whatever of it is on the side drawn out level to x = `far`."""
    near, points = getattr(drawn_box(problem), side), np.array(region.polygon)
    points[np.abs(points[:, 0] - near) <= _tolerance(problem), 0] = near
    area, (low, high) = shapely.make_valid(shapely.Polygon(points)), np.sort(points[:, 1])[[0, -1]]
    furthest = (min if side == "left" else max)(far, *points[:, 0])
    inside = area - shapely.box(near, low, furthest, high)
    ends = shapely.get_parts(inside & shapely.LineString([(near, low), (near, high)]))
    whole = shapely.union_all(
        [inside, *(shapely.box(near, it.bounds[1], far, it.bounds[3]) for it in ends if it.length)]
    )
    if whole.geom_type != "Polygon" or whole.is_empty:
        raise InputError(f"can't go on past the endless {side} side as it is drawn; end it there", key=key)
    return region.model_copy(update={"polygon": tuple(whole.exterior.coords[:-1])})


def _load_to(problem: Problem, load: Pressure | Traction, key: str, side: str, far: float) -> Pressure:
    """The load, with its end on the side moved out to x = `far`."""
    if not isinstance(load, Pressure) or np.ptp(load.value):
        cause = f"reaches the endless {side} side, where only a uniform pressure can go on"
        raise InputError(f"{cause}; draw the section beyond it", key=key)
    if problem.analysis.kind.cyclic and not load.fixed:
        cause = f"reaches the endless {side} side, where only a fixed load can go on"
        raise InputError(f"{cause} in {problem.analysis.type} analysis; draw the section beyond it", key=key)
    if load.between:
        ends = tuple(far if side in reached(problem, [x]) else x for x in load.between)
        return load.model_copy(update={"between": ends})
    assert load.path and problem.section
    level = (min if side == "left" else max)(problem.section.surface[0], problem.section.surface[-1])[1]
    first, last = ([(far, y)] * (side in reached(problem, [x])) for x, y in (load.path[0], load.path[-1]))
    covered = problem.regions or all(abs(y - level) <= _tolerance(problem) for _, y in first + last)
    if len(first + last) != 1 or not covered:
        raise InputError(f"lies along the endless {side} side, which is inside the ground", key=f"{key}.path")
    return load.model_copy(update={"path": (*first, *load.path, *last)})
