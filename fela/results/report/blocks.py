"""The report's table of rigid blocks."""

from collections.abc import Iterator

from fela.proof.quantities.blocks import Block, blocks_of
from fela.proof.quantities.findings import Findings
from fela.results.report.markup import Markup, table, tag
from fela.results.text.blocks import MODES, figures_of, state_of

_HEADINGS = "Block", "In the mechanism it", "V", "H", "Acts through", "Eccentricity", "Width of base"


def block_table(findings: Findings) -> Iterator[Markup]:
    """How each block moves and what its base carries, and the state that this belongs to."""
    if not (blocks := blocks_of(findings)):
        return
    yield table(_HEADINGS, map(_row, blocks))
    if blocks[0].held:
        yield tag("p", "These are for the ground with its local slips held.")
    if base := next((block.base for block in blocks if block.base), None):
        yield tag(
            "p",
            f"Each resultant is from the lower bound's stress field at {state_of(findings.problem, base)}. "
            "It is one admissible resultant, and not that of the design state. It is the total force on the "
            "ground, with any water pressure: V is downwards, and H and the eccentricity are towards +x.",
        )


def _row(block: Block) -> tuple[str | None, ...]:
    base = (*figures_of(block.base), f"{block.base.width:.4g}") if block.base else (None,) * 5
    return block.name, block.mode and MODES[block.mode], *base
