"""Choosing how much of endless ground to model: a box grows for as long as it holds the lower bound back."""

from dataclasses import replace

import numpy as np

from fela.analysis.refinement.job import Job
from fela.domain.geometry.endless import Box, far_share, first_box, rounded
from fela.domain.geometry.layout import lay_out
from fela.problem.model import Problem

# A box holds a bound back if its edges' share of the work is over this share of the gap that is left. A gap
# over the second says no more, since it is the first mesh's.
_TELLING, _WIDE = 0.5, 0.2
# An edge moves out by this many times the box's size across it. A graded mesh makes too much cheap.
_STEP = 1.5
# Edges that do over the first share of the work are in the midst of the mechanism, and move by the second.
_AMIDST, _LEAP = 0.25, 4.0
# An edge with under this share of the most that any has stays where it is.
_IDLE = 0.05
# A box grows to so many times its first size. Points are joined at a share of it, which must stay small.
_MOST = 60
# Over a fixed base, elastic stress has died away within so many times the depth.
_FADED = 10


class Outgrown(Exception):
    """A search needs a larger box. `shares` has each edge's share of the plastic work."""

    def __init__(self, shares: dict[str, float]) -> None:
        super().__init__(shares)
        self.shares = shares


def holds_back(shares: dict[str, float], gap: float) -> bool:
    return sum(shares.values()) > _TELLING * min(abs(gap), _WIDE)


def starting_box(problem: Problem) -> Box | None:
    """The first box. Elastic stress feels an edge from afar, so a cyclic analysis starts with a vast one."""
    if not problem.endless:
        return None
    box = first_box(problem)
    if not problem.analysis.kind.cyclic:
        return box
    layout = lay_out(problem)
    parts = [path for key, path in layout.paths.items() if key.startswith(("loads", "walls"))]
    points = np.concatenate(parts).reshape(-1, 2) if parts else layout.vertices
    far = float(np.ptp(points, axis=0).max()) / far_share(problem) ** (
        0.5 if problem.analysis.axisymmetric else 1
    )
    depth = np.inf if "base" in problem.endless else np.ptp(layout.vertices[:, 1])
    return _moved(box, dict.fromkeys(problem.endless, min(far, _FADED * depth)))


def grown(job: Job, shares: dict[str, float]) -> Job:
    """The job in a larger box, or else in the same one and with no more growing."""
    problem, layout = job.problem, job.layout
    assert layout.box
    left, bottom, right, top = layout.whole.bounds
    sides = sum(edge != "base" for edge in problem.endless) or 1
    across = {"left": (right - left) / sides, "right": (right - left) / sides, "base": top - bottom}
    # A thin box spreads no load, however wide it is, and nor does a narrow one.
    least = max(across[edge] for edge in problem.endless) / 4
    step = _LEAP if sum(shares.values()) > _AMIDST else _STEP
    steps = {
        edge: step * max(across[edge], least)
        for edge in shares
        if shares[edge] >= _IDLE * max(shares.values())
    }
    box, first = _moved(layout.box, steps), first_box(problem)
    width, depth = box.right - box.left, top + layout.origin[1] - box.base
    size = max(first.right - first.left, top + layout.origin[1] - first.base)
    if max(width, depth) > _MOST * size:
        return replace(job, may_grow=False)
    return replace(job.starting_from(None), ground=lay_out(problem, box=box))


def _moved(box: Box, steps: dict[str, float]) -> Box:
    signs = {"left": -1, "right": 1, "base": -1}
    return replace(
        box, **{it: rounded(getattr(box, it) + signs[it] * step, step) for it, step in steps.items()}
    )
