"""Small problems whose fields are known exactly."""

import io
from contextlib import redirect_stderr
from unittest.mock import patch

import pytest

import fela
from fela.app.cli import main

COARSE = {"refine": False, "degree": 1}
# Far from zero, so that a forgotten origin shows.
X, Y = 1000.0, 50.0


def specimen(title="Specimen", material="clay", load="ram", between=(0, 1), **analysis):
    """A 1 × 2 block with c = 10, squeezed between smooth plates. It yields throughout at σy = −20."""
    return fela.Problem(
        title=title,
        analysis=COARSE | analysis,
        mesh={"size": 0.7},
        materials={material: {"cohesion": 10, "young": 1000, "poisson": 0.3}},
        regions=[{"material": material, "polygon": [[X, Y], [X + 1, Y], [X + 1, Y + 2], [X, Y + 2]]}],
        supports=[{"type": "roller", "path": [[X, Y + 2], [X, Y], [X + 1, Y]]}],
        loads=[
            {
                "name": load,
                "type": "pressure",
                "path": [[X, Y + 2], [X + 1, Y + 2]],
                "value": 1,
                "range": between,
            }
        ],
    )


def post(ties=()):
    """A wall with a plastic moment of 6, pushed to the left 2 above the surface of far stronger ground."""
    return fela.Problem(
        analysis=COARSE,
        mesh={"size": 1.0},
        materials={"rock": {"cohesion": 2000}},
        regions=[{"material": "rock", "polygon": [[-2, 0], [-2, -2], [2, -2], [2, 0]]}],
        supports=[{"type": "fixed", "path": [[-2, 0], [-2, -2], [2, -2], [2, 0]]}],
        walls=[{"name": "post", "path": [[0, -1], [0, 2]], "plastic_moment": 6}],
        ties=ties,
        loads=[{"type": "point", "wall": "post", "height": 3, "force": [-1, 0]}],
    )


def solved(problem):
    return fela.solve(problem, parallel=False)


def command(*arguments):
    """Run the command line in this process. Gives its exit status and its standard error."""
    errors = io.StringIO()
    with (
        patch("sys.argv", ["fela", *map(str, arguments)]),
        redirect_stderr(errors),
        pytest.raises(SystemExit) as end,
    ):
        main()
    return end.value.code, errors.getvalue()
