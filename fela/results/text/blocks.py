"""The sentences on each rigid block: how it moves, and what its base carries."""

import math
from collections.abc import Iterator

from fela.problem.model import Problem
from fela.proof.quantities.blocks import Block, Resultant, blocks_of
from fela.proof.quantities.findings import Findings
from fela.results.text.numbers import DOWN, rounded
from fela.results.text.units import labels_of

# More blocks than this would push the bounds off the screen.
_MOST_BLOCKS = 5

MODES = {
    "slides": "slides",
    "tips": "tips",
    "sinks": "sinks",
    "lifts": "lifts off",
    "bends": "bends",
    "carried": "moves with a deeper slip",
    "still": "stays still",
}


def about_blocks(findings: Findings) -> Iterator[str]:
    """A sentence or two for each block, with those that move first."""
    blocks = sorted(blocks_of(findings), key=lambda block: block.mode == "still")
    for block in blocks[:_MOST_BLOCKS]:
        if block.mode or block.base:
            yield _about(findings.problem, block)
    if len(blocks) > _MOST_BLOCKS:
        yield f"result.json has {len(blocks) - _MOST_BLOCKS} more blocks."


def state_of(problem: Problem, base: Resultant) -> str:
    """The state that a resultant belongs to, in words that can follow "at"."""
    value = rounded(base.at, DOWN, 4)
    if problem.analysis.kind.divides_strength:
        return f"collapse, with the strength divided by {value}"
    return f"collapse, with a multiplier of {value}"


def figures_of(base: Resultant) -> tuple[str, str, str | None, str | None]:
    """V, H, the point and the eccentricity, each to about four figures of the whole force or of the width."""

    def beside(value: float, size: float) -> str:
        return f"{round(value, 3 - math.floor(math.log10(size or 1))) + 0.0:.12g}"

    force = math.hypot(base.vertical, base.horizontal)
    forces = beside(base.vertical, force), beside(base.horizontal, force)
    if base.point is None or base.eccentricity is None:
        return *forces, None, None
    x, y, eccentricity = (beside(each, base.width) for each in (*base.point, base.eccentricity))
    return *forces, f"({x}, {y})", eccentricity


def _about(problem: Problem, block: Block) -> str:
    words = f"Block '{block.name}'" + (", with the local slips held," if block.held else "")
    words += f" {MODES[block.mode]}." if block.mode else " has no mechanism to show how it moves."
    if (base := block.base) is None:
        return words
    vertical, horizontal, point, eccentricity = figures_of(base)
    length, force = (each and f" {each}" for each in (labels_of(problem).length, labels_of(problem).force))
    words += f" At {state_of(problem, base)}, its base of width {base.width:.4g}{length}"
    words += f" carries V = {vertical}{force} and H = {horizontal}{force}"
    if point:
        words += f" through {point}, at an eccentricity of {eccentricity}{length}"
    return f"{words}. That is one admissible resultant, and not that of the design state."
