"""The picture of the forces along each reinforcement, drawn on the section."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from fela.base.arrays import Array, largest, norm, turned
from fela.proof.quantities.findings import Findings
from fela.proof.quantities.reinforcement import ReinforcementResult
from fela.results.figures.pictures.page import section_page
from fela.results.figures.pictures.section import SectionAxes
from fela.results.figures.pictures.symbols import draw_symbols
from fela.results.figures.style import BLUE, GROUND, ORANGE, RED
from fela.results.figures.user_text import one_line
from fela.results.text.states import state_of
from fela.results.text.units import measured, member_unit

# With more members than this, their labels would hide them.
_MOST_LABELS = 30


def draw_reinforcement(findings: Findings, members: Sequence[ReinforcementResult]) -> Figure:
    """The section about the members, with each one's tension, or its shear and moment, drawn along it."""
    problem, layout = findings.problem, findings.layout
    paths = [layout.paths[f"reinforcements.{index}"] for index in range(len(members))]
    # [member, (head, tail), (x, y)]
    ends = np.array([(path[0, 0], path[-1, 1]) for path in paths]) + layout.origin
    span = np.ptp(ends.reshape(-1, 2), axis=0).max()
    caption = f"Member forces {state_of(findings)}"
    figure, axes = section_page(problem, caption, _frame(ends, span), tallest=6.0, below=1.0)
    section = SectionAxes(axes, layout, span / 15)
    section.fill(layout.whole, fc=GROUND, lw=0)
    draw_symbols(section, problem)
    entries = _draw_diagrams(axes, members, ends, span)
    for index, ((head, tail), member) in enumerate(zip(ends, members[:_MOST_LABELS], strict=False)):
        mode = f", {member.mode}" if member.mode else ""
        force = one_line(measured(largest(member.force), member_unit(problem, index), ".3g"), 20)
        label = f" {one_line(member.name, 20)}: {force}{mode} "
        side = "left" if tail[0] >= head[0] else "right"
        axes.text(tail[0], tail[1], label, size=8, ha=side, va="center", clip_on=True)
    if entries:
        figure.legend(entries.values(), entries, loc="lower center", ncols=3, frameon=False)
    return figure


def _frame(ends: Array, span: float) -> Array:
    """A box round the members, with more room for their labels on the side of their tails."""
    leftwards = (ends[:, 1, 0] < ends[:, 0, 0]).mean() > 0.5
    left, right = (0.6, 0.3) if leftwards else (0.3, 0.6)
    margins = span * np.array([[-left, -0.2], [right, 0.25]])
    return np.array([ends.min(axis=(0, 1)), ends.max(axis=(0, 1))]) + margins


def _draw_diagrams(
    axes: Axes, members: Sequence[ReinforcementResult], ends: Array, span: float
) -> dict[str, Patch]:
    """Draw each kind of force to a scale of its own, and give the legend's entries."""
    apart = norm(ends[:, None, 0] - ends[:, 0]) + span * np.eye(len(ends))
    # The largest diagram just clears the next member.
    widest = min(0.75 * np.median(apart.min(axis=1)), 0.2 * span)
    # Only a pile has a moment, and its force is its shear.
    kinds = {
        ("tension", RED): [member.force * (len(member.moment) == 0) for member in members],
        ("shear force", BLUE): [member.force * (len(member.moment) > 0) for member in members],
        ("moment", ORANGE): [member.moment for member in members],
    }
    entries = {}
    for (words, colour), diagrams in kinds.items():
        if peak := max(map(largest, diagrams)):
            entries[f"{words}, up to {peak:.4g}"] = Patch(fc=colour, ec=colour, alpha=0.45)
            for line, member, values in zip(ends, members, diagrams, strict=True):
                if values.any():
                    outline = _outline(line, member.distance, widest * values / peak)
                    axes.fill(*outline.T, color=colour, alpha=0.45, zorder=3)
    return entries


def _outline(line: Array, distances: Array, offsets: Array) -> Array:
    """The outline of a diagram beside a line, on its upper side where it is positive."""
    along = (line[1] - line[0]) / norm(line[1] - line[0])
    aside = turned(along) * (1 if along[0] >= 0 else -1)
    return np.vstack([line[0], line[0] + np.outer(distances, along) + np.outer(offsets, aside), line[1]])
