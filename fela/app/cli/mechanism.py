"""`fela mechanism`: the published methods that need no mesh.

The commands import their numerics only when they run, so that asking for help stays instant.
"""

import typer

from fela.app.cli import mechanism_piles, mechanism_walls

app = typer.Typer(help="Published mechanisms for sheet piles, which need no mesh.", no_args_is_help=True)
app.command("tied-wall")(mechanism_walls.tied_wall)
app.command("tied-wall-charts")(mechanism_walls.tied_wall_charts)
app.command("slope-pile")(mechanism_piles.slope_pile)
app.command("subgrade")(mechanism_piles.subgrade)
app.command("experiments")(mechanism_piles.experiments)
