"""Warnings about walls and reinforcement that may not be what was meant."""

from collections.abc import Iterator

import numpy as np
import shapely

from fela.base.arrays import Array, norm
from fela.domain.geometry.junctions import fixed_together, junctions
from fela.domain.geometry.layout import Layout
from fela.domain.geometry.outlines.symmetry import mirrored_ends
from fela.domain.geometry.plane.tolerances import ROUNDING
from fela.problem.model import Problem
from fela.problem.tables.reinforcements import Pile

# Sheets grip with at least this share of the ground's strength. Less is usually meant for strips with gaps.
_SLIPPERY = 0.5
# A member that stops short of a support by under this share of its length was probably cut off for it.
_NEARLY = 0.02
_MIRRORED = (
    "The roller there is taken as a line of symmetry, and holds it as its other half would. If it really "
    "stops there, these bounds may be too high: widen the model."
)
_CUT = (
    "Only the ground holds that end, so it can pull out or move there. If the real one goes on, these bounds "
    "may be too low: enlarge the model, and lengthen it."
)
_CUT_WALL = (
    "The roller there takes no force or moment from it. If that is a line of symmetry, these bounds may be "
    "too low: model both halves."
)


def member_warnings(problem: Problem, layout: Layout) -> Iterator[str]:
    """Warnings about how members grip the ground, meet each other, and end."""
    yield from _slippery(problem)
    yield from _unjoined(problem, layout)
    yield from _at_edges(problem, layout)


def head_warnings(problem: Problem, layout: Layout) -> Iterator[str]:
    """Warnings about the heads of reinforcement: a plate that fela chose, or a pile that is upside down."""
    for index, tensile in problem.tensile_members.items():
        plate = layout.paths.get(f"plates.{index}")
        if plate is not None and not tensile.plate_width:
            yield (
                f"A geogrid with a head_capacity and no plate_width bears on a plate of its own: "
                f"{norm(plate[:, 1] - plate[:, 0]).sum():.3g} wide for reinforcements.{index}."
            )
            break
    for index, member in enumerate(problem.reinforcements):
        if isinstance(member, Pile) and member.ends[0, 1] < member.ends[1, 1]:
            yield f"reinforcements.{index} has its head under its toe, since a path starts at the head."


def _unjoined(problem: Problem, layout: Layout) -> Iterator[str]:
    """A warning for each two walls that meet but aren't fixed to each other."""
    met = junctions(problem, layout)
    names = [wall.name or f"walls.{index}" for index, wall in enumerate(problem.walls)]
    for each in met:
        if each.second not in fixed_together([it for it in met if it.point == each.point], each.first):
            yield (
                f"Walls '{names[each.first]}' and '{names[each.second]}' meet at "
                f"{layout.where(np.array(each.point))} but aren't joined, so no force or moment passes "
                "between them. If they are one structure, give one the other's name as its fixed_to."
            )


def _at_edges(problem: Problem, layout: Layout) -> Iterator[str]:
    """A warning for each kind of doubtful end on a support, naming the first member that has it."""
    found: dict[str, list[tuple[str, Array]]] = {}
    for words, name, end in (*_reinforcement_ends(problem, layout), *_wall_ends(problem, layout)):
        found.setdefault(words, []).append((name, end))
    for words, ((name, end), *others) in found.items():
        more = f" So do {len(others)} more." if len(others) > 1 else " So does one more." * len(others)
        yield f"{name} ends at the edge of the model, at {layout.where(end)}.{more} {words}"


def _reinforcement_ends(problem: Problem, layout: Layout) -> Iterator[tuple[str, str, Array]]:
    """The words, the member's name and the point of each end that a support mirrors or cuts off."""
    supports = [layout.paths[key] for key in problem.support_types(layout.paths)]
    edge = shapely.multilinestrings(np.concatenate(supports)) if supports else shapely.Point()
    for index, member in enumerate(problem.reinforcements):
        ends = layout.paths[key := f"reinforcements.{index}"][[0, -1], [0, 1]]
        mirrored = mirrored_ends(problem, member, ends, layout.paths, ROUNDING * layout.extent)
        near = shapely.dwithin(edge, shapely.points(ends), _NEARLY * norm(ends[1] - ends[0]))
        held = np.array(member.held_ends)
        yield from ((_MIRRORED, member.name or key, end) for end in ends[mirrored])
        yield from ((_CUT, member.name or key, end) for end in ends[near & ~mirrored & ~held])


def _wall_ends(problem: Problem, layout: Layout) -> Iterator[tuple[str, str, Array]]:
    """The same for each wall that an upright roller cuts off, as it does the slab of a half model."""
    rollers = [
        layout.paths[key] for key, kind in problem.support_types(layout.paths).items() if kind == "roller"
    ]
    lines = np.concatenate([np.empty((0, 2, 2)), *rollers])
    upright = lines[np.ptp(lines[..., 0], axis=1) <= layout.tolerance]
    for index, wall in enumerate(problem.walls):
        path = layout.paths[key := f"walls.{index}"]
        for end, inner in [path[-1, ::-1], path[0]][: 1 + (wall.toe == "free")]:
            on = shapely.dwithin(shapely.linestrings(upright), shapely.Point(end), layout.tolerance)
            if on.any() and abs(end[0] - inner[0]) > layout.tolerance:
                yield _CUT_WALL, f"Wall '{wall.name or key}'", end


def _slippery(problem: Problem) -> Iterator[str]:
    """A warning for the smoothest geogrid, if it is smoother than a real sheet."""
    sheets = [
        (each.contact_roughness, each.name or f"reinforcements.{index}")
        for index, each in enumerate(problem.reinforcements)
        if each.contact_roughness < _SLIPPERY
    ]
    if sheets:
        roughness, name = min(sheets)
        others = f" (and {len(sheets) - 1} more are under {_SLIPPERY:g})" * (len(sheets) > 1)
        yield (
            f"The geogrid {name} has a roughness of only {roughness:g}{others}. A geogrid is a whole sheet, "
            'so all the ground over it can slide on it. For strips with ground between, use type = "strip".'
        )
