"""Small problems whose fields are known exactly."""

from problems import ELASTIC, box, pressure, specimen

import fela

COARSE = {"refine": False, "degree": 1}
# Far from zero, so that a forgotten origin shows.
X, Y = 1000.0, 50.0


def squeezed_block(title="Specimen", material="clay", load="ram", between=(0, 1), **analysis):
    """A 1 × 2 block with c = 10, squeezed between smooth plates. It yields throughout at σy = −20."""
    return specimen(
        {"cohesion": 10} | ELASTIC,
        name=material,
        title=title,
        analysis=COARSE | analysis,
        mesh={"size": 0.7},
        regions=[{"material": material, "polygon": box(X, Y, X + 1, Y + 2)}],
        supports=[{"type": "roller", "path": [[X, Y + 2], [X, Y], [X + 1, Y]]}],
        loads=[pressure([[X, Y + 2], [X + 1, Y + 2]], name=load, range=between)],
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
