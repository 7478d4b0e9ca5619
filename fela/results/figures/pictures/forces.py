"""The force along each reinforcement, drawn on the section."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from fela.base.arrays import Array, largest, norm, turned
from fela.proof.quantities.findings import Findings
from fela.proof.quantities.reinforcement import ReinforcementResult
from fela.results.figures.pictures.paper import HEADING, WIDTH, plain, sheet
from fela.results.figures.pictures.symbols import Symbols
from fela.results.figures.style import BLUE, GROUND, ORANGE, RED

# With more members than this, their labels would hide them.
_MOST_LABELS = 30


def draw_forces(findings: Findings, members: Sequence[ReinforcementResult]) -> Figure:
    problem, layout = findings.problem, findings.layout
    lines = np.array([layout.paths[f"reinforcements.{at}"][[0, -1], [0, 1]] for at in range(len(members))])
    span = np.ptp(lines.reshape(-1, 2), axis=0).max()
    apart = norm(lines[:, None, 0] - lines[:, 0]) + span * np.eye(len(lines))
    # The largest diagram just clears the next member.
    reach = min(0.75 * np.median(apart.min(axis=1)), 0.2 * span)
    low, high = (pick(lines, axis=(0, 1)) + layout.origin for pick in (np.min, np.max))
    low, high = low - [0.3 * span, 0.2 * span], high + np.array([0.6 * span, 0.25 * span])
    drawing = min(6.0, 7.8 * (high - low)[1] / (high - low)[0])
    height = HEADING + drawing + 1.0
    held = ", with the local slips held" * bool(layout.holds)
    figure = sheet(problem, f"Forces in each member: one admissible set at collapse{held}", height)
    axes = figure.add_axes((0.9 / WIDTH, 1.0 / height, 7.8 / WIDTH, drawing / height))
    symbols = Symbols(axes, problem, layout, span / 15)
    symbols.fill(layout.whole, fc=GROUND, lw=0)
    symbols.draw()

    piles = np.array([len(each.moment) > 0 for each in members])
    kinds = {
        ("tension", RED): [each.force * (not pile) for each, pile in zip(members, piles, strict=True)],
        ("shear force", BLUE): [each.force * pile for each, pile in zip(members, piles, strict=True)],
        ("moment", ORANGE): [each.moment for each in members],
    }
    entries = {}
    for (words, colour), diagrams in kinds.items():
        if top := max(map(largest, diagrams)):
            entries[f"{words}, up to {top:.4g}"] = Patch(fc=colour, ec=colour, alpha=0.45)
            for line, member, values in zip(lines + layout.origin, members, diagrams, strict=True):
                if values.any():
                    axes.fill(
                        *_outline(line, member.distance, reach * values / top).T,
                        color=colour,
                        alpha=0.45,
                        zorder=3,
                    )
    for (head, tail), member in zip(lines + layout.origin, members[:_MOST_LABELS], strict=False):
        words = f" {plain(member.name, 20)}: {member.largest_force:.3g}" + f", {member.mode}" * bool(
            member.mode
        )
        axes.text(
            tail[0],
            tail[1],
            words + " ",
            size=8,
            ha="left" if tail[0] >= head[0] else "right",
            va="center",
            clip_on=True,
        )
    if (lines[:, 1, 0] < lines[:, 0, 0]).mean() > 0.5:
        low[0], high[0] = low[0] - 0.3 * span, high[0] - 0.3 * span
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal", xlabel="x", ylabel="y")
    if entries:
        figure.legend(entries.values(), entries, loc="lower center", ncols=3, frameon=False)
    return figure


def _outline(line: Array, distances: Array, offsets: Array) -> Array:
    """A diagram beside a line, on its upper side where it is positive."""
    along = (line[1] - line[0]) / norm(line[1] - line[0])
    aside = turned(along) * (1 if along[0] >= 0 else -1)
    return np.vstack([line[0], line[0] + np.outer(distances, along) + np.outer(offsets, aside), line[1]])
