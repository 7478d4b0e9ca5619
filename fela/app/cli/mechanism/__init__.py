"""`fela mechanism`: the published methods that need no mesh.

The commands import their numerics only when they run, so that asking for help stays instant.
"""

import typer

from fela.app.cli.mechanism import piles, walls

app = typer.Typer(help="Published mechanisms for sheet piles, which need no mesh.", no_args_is_help=True)
app.command("tied-wall")(walls.tied_wall)
app.command("tied-wall-charts")(walls.tied_wall_charts)
app.command("slope-pile")(piles.slope_pile)
app.command("subgrade")(piles.subgrade)
app.command("experiments")(piles.experiments)
