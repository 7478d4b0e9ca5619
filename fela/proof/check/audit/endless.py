"""The audit of endless ground: that it is the same beyond the box as at its edges, or else stronger."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from fela.base.arrays import Array
from fela.problem.history import earlier_problems
from fela.problem.model import Problem
from fela.problem.text.names import match
from fela.proof.check.audit.given import level_at
from fela.proof.check.audit.samples import Samples

_OUTWARDS = {"left": (-1, 0), "right": (1, 0), "base": (0, -1)}


def faults(problem: Problem, samples: Samples) -> Iterator[str]:
    """`problem` is as it was stated, and not widened to its box."""
    edges, beyond = _edges(problem, samples), samples.body.beyond
    laid = {flank.name: flank.sides for flank in beyond.flanks} | {"base": beyond.base} if beyond else {}
    if any(set(edges.get(name, ())) != set(laid.get(name, ())) for name in _OUTWARDS):
        yield "endless edge"
    elif beyond and edges:
        nodes = samples.mesh.nodes + samples.layout.origin
        box = np.array([nodes.min(axis=0), nodes.max(axis=0)])
        plain = all(
            _is_plain_beyond(each, list(edges), box) for each in (problem, *earlier_problems(problem))
        )
        if not (plain and all(_is_a_column(samples, it.sides, it.top) for it in beyond.flanks)):
            yield "endless ground"


def _edges(problem: Problem, samples: Samples) -> dict[str, Array]:
    """The sides of the mesh at each of its extremes that the section calls endless, and nothing holds."""
    section, mesh, found = problem.section, samples.mesh, dict[str, Array]()
    if section is None or problem.rolling:
        return {}
    own = [
        key for key in samples.layout.paths if key.startswith("supports") and key[9:] not in ("base", "sides")
    ]
    free = samples.outer & ~np.any([samples.on(key) for key in own], axis=0)
    for name, outwards in _OUTWARDS.items():
        if (section.base if name == "base" else section.sides) == "endless":
            reach = mesh.ends @ outwards
            sides = np.flatnonzero(free & (reach >= reach.max() - samples.layout.tolerance).all(axis=1))
            # A dig may have bared the base, and left a face where the ground ends.
            held = name == "base" or (
                "supports.sides" in samples.layout.paths and samples.on("supports.sides")[sides].any()
            )
            found |= {name: sides} if len(sides) and held else {}
    return found


def _is_a_column(samples: Samples, sides: Array, top: int) -> bool:
    """Whether a flank's sides run without a break from a level piece of the surface down to the base."""
    mesh, slack = samples.mesh, samples.layout.tolerance
    low, high = np.sort(mesh.ends[sides, :, 1]).T
    unbroken = np.allclose(np.append(high[1:], mesh.nodes[:, 1].min()), low, 0, slack)
    meets = np.isin(mesh.side_nodes[top], mesh.side_nodes[sides[0]]).any() and samples.body.surface[top]
    level = np.allclose(mesh.ends[top, :, 1], high[0], 0, slack) and not samples.body.covered[top]
    return bool(unbroken and meets and level)


def _is_plain_beyond(problem: Problem, edges: list[str], box: Array) -> bool:
    """Whether every line is level past the box and above its base, and all else that is drawn is inside."""
    section, water = problem.section, problem.water
    if section is None:
        return False
    lines: list[Any] = [section.surface, *(layer.top for layer in section.layers)]
    if water:
        lines += [water.table, water.drawdown_from, *(it for at in water.heads for it in (at.line, at.along))]
    lines = [line if isinstance(line, tuple) else ((0.0, line),) for line in lines if line is not None]
    placed = [getattr(each, "path", None) or () for each in (*problem.loads, *problem.walls, *problem.joints)]
    points = np.array(
        [*section.surface, *(problem.analysis.focus or ()), *(at for it in placed for at in it)]
    )
    ends = [x for load in problem.loads for x in getattr(load, "between", None) or ()]
    for name, sign, edge in (("left", -1, box[0, 0]), ("right", 1, box[1, 0])):
        past = [np.array([edge, *(x for x, _ in line if sign * (x - edge) > 0)]) for line in lines]
        level = not any(np.ptp(level_at(line, x)) for line, x in zip(lines, past, strict=True))
        if name in edges and not (level and (sign * (np.append(points[:, 0], ends) - edge) < 0).all()):
            return False
    lowest = min(section.bottom, points[:, 1].min(), *(y for line in lines for _, y in line))
    return "base" not in edges or bool(lowest > box[0, 1] and _sinks(problem, section.layers[-1].material))


def _sinks(problem: Problem, name: str) -> bool:
    """Whether a material's effective stress, if that matters to it, never falls with depth."""
    material, water = (
        list(problem.materials.values())[match(name, list(problem.materials)) or 0],
        problem.water,
    )
    if not (water and (water.table or water.heads)) or material.ru is not None:
        return True
    weight = material.unit_weight if material.saturated_weight is None else material.saturated_weight
    heavy = min(weight, weight * problem.partial_factors.unit_weight) >= water.unit_weight
    return heavy or not (material.drained or material.follows_overburden)
