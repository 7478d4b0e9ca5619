"""The commands for the tied wall."""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fela.app.cli.mechanism.output import Save, print_json, print_table
from fela.app.cli.options import AsJson

if TYPE_CHECKING:
    from fela.mechanisms import TiedWall

Toe = Annotated[str, typer.Option(metavar="clamped|pinned", help="How the toe is held.")]


def tied_wall(
    moment: Annotated[float, typer.Option("--m", help="Wall strength Mγ²/c³, for a plastic moment M.")],
    tie_strength: Annotated[float, typer.Option("--n", help="Tie strength Tγ/c²; inf never yields.")],
    position: Annotated[
        float | None, typer.Option("--r", help="The tie's height over the wall's. Omit it to find the best.")
    ] = None,
    toe: Toe = "clamped",
    as_json: AsJson = False,
    save: Save = None,
) -> None:
    """The critical height h = γH/c of a tied wall in clay, and the best position for its tie."""
    from fela import mechanisms

    wall = mechanisms.tied_wall(moment, tie_strength, position, toe=toe)
    paper = mechanisms.tied_wall(moment, tie_strength, position, toe=toe, published=True)
    if save:
        from fela.results.figures import style
        from fela.results.figures.charts import walls

        style.save(walls.draw_modes(wall), save)
    heights = {name: mode.height if math.isfinite(mode.height) else None for name, mode in wall.modes.items()}
    if as_json:
        published = _summary(paper) | {"warning": "unsafe for design: the bulging mode 5 is left out"}
        print_json(_summary(wall) | {"modes": heights, "published_modes": published})
        return
    typer.echo(f"Upper bound from all six modes: {_sentence(wall)}")
    typer.echo(f"The paper's five modes, unsafe for design: {_sentence(paper)}\n")
    print_table(("mode", f"h at r = {wall.position:.4f}"), heights.items())


def tied_wall_charts(
    save: Annotated[Path, typer.Option(metavar="PNG", help="Where to draw them, as PNG, PDF or SVG.")],
    toe: Toe = "clamped",
    published: Annotated[
        bool, typer.Option("--published", help="Only the paper's five modes, which are unsafe for design.")
    ] = False,
) -> None:
    """Draw the tied wall's height, best tie position and governing mode over m and n."""
    from fela.results.figures import style
    from fela.results.figures.charts import walls

    style.save(walls.draw_design_charts(toe, published=published), save)


def _summary(wall: "TiedWall") -> dict[str, object]:
    return {
        "h": wall.height,
        "r": wall.position,
        "r_interval": wall.interval,
        "mode": wall.mode,
        "governing": wall.governing,
    }


def _sentence(wall: "TiedWall") -> str:
    lowest, highest = wall.interval or (wall.position, wall.position)
    where = f"r = {lowest:.4f}" if lowest == highest else f"any r from {lowest:.4f} to {highest:.4f}"
    return f"h = {wall.height:.5g} at {where}, mode {'+'.join(wall.governing)}"
