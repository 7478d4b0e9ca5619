"""What a solid's result is warned of. The mechanisms here are made by hand, so that nothing is solved."""

from dataclasses import replace

import numpy as np
import pytest

from fela import Problem
from fela.analysis.warnings.result import result_warnings
from fela.domain.body.build import build
from fela.domain.body.evidence import Evidence, Mechanism
from fela.domain.ground import ground_of
from fela.domain.solid.solid import Grading
from fela.proof.claims import UPPER
from fela.proof.numbers import Quantities
from fela.proof.proof import Proof

CLAY = {"cohesion": 10, "unit_weight": 20}
SLOPE = {"surface": [[0, 0], [2, 0], [4, 1], [6, 1]], "bottom": -2, "layers": [{"material": "soil"}]}
REGION = {"material": "soil", "polygon": [*SLOPE["surface"], [6, -2], [0, -2]]}
BASE = {"type": "fixed", "path": [[0, -2], [6, -2], [6, 1]]}
PAD = {"type": "footing", "between": [4.5, 5], "across": [0, 0.5], "force": [0, -1, 0]}
UNDER_PAD = {"analysis.type": "limit", "loads": [PAD]}


def box(left, bottom, right, top):
    return [[left, bottom], [right, bottom], [right, top], [left, top]]


WET = {"water": {"unit_weight": 10, "table": [[0, 0.5], [6, 0.5]]}}
PIT = {"material": "none", "plan": box(4.5, 0, 5.5, 1), "top": 2, "bottom": -1}
PUSHED = {
    "analysis.type": "limit",
    "section": None,
    "regions": [REGION],
    "supports": [{"type": "roller", "path": [[0, -2], [6, -2]]}],
    "loads": [{"type": "footing", "path": [[0, -2], [0, 0]], "force": [1, 0, 0]}],
}
BANK = {
    "materials": {
        "soil": CLAY | {"friction_angle": 30},
        "clay": {"model": "shansep", "strength_ratio": 0.25, "minimum": 5, "unit_weight": 16},
    },
    "section.surface": [[0, 1], [2, 1], [4, 0], [6, 0]],
    "section.layers": [{"material": "soil"}, {"material": "clay", "top": 0}],
    "section.sides": "roller",
}


def warnings(changes, moves=lambda x, y, z: 0 * x, upper=2.0):
    """Those of a slope whose ground slides to the left wherever it `moves`."""
    given = {"materials": {"soil": CLAY}, "section": SLOPE, "solid": {"width": 2}}
    problem = Problem(analysis={"type": "safety"}, **given).changed(changes)
    solid = ground_of(problem)
    body = build(problem, solid, solid.mesh(Grading(1.0)))
    speeds = moves(*np.moveaxis(body.mesh.corners + solid.origin, -1, 0)).clip(0)
    motions = tuple(np.zeros(6) for _ in body.footings)
    mechanism = Mechanism(body.mesh, speeds[..., None] * [-1.0, 0, 0], np.zeros((0, 3, 3)), motions)
    proof = Proof(None, solid, {UPPER: Evidence(upper, mechanism=mechanism)} if speeds.any() else {})
    return result_warnings(problem, solid, proof, replace(Quantities(status="converged"), upper=upper), body)


def wedge(x, y, z):
    """It reaches both ends, and no other support."""
    return y - np.abs(x - 4) / 2 - 0.1


@pytest.mark.parametrize(
    ("changes", "moves", "expected"),
    [
        ({}, wedge, []),
        ({"solid.ends": "roller"}, wedge, []),
        ({}, lambda x, y, z: 1.5 - np.abs(x - 3), ["fixed boundary at the base"]),
        ({"section.sides": "fixed"}, lambda x, y, z: x + y - 5, ["reaches the right side"]),
        (UNDER_PAD | {"solid.ends": ["roller", "fixed"]}, wedge, ["reaches the greatest-z side"]),
        ({"seismic": {"kh": 0.1}}, wedge, ["Try kh = -0.1"]),
        ({"seismic": {"kz": 0.1}}, wedge, []),
        ({"seismic": {"kh": -0.1}, "solid.ends": "roller"}, wedge, []),
        ({"seismic": {"kz": 0.1}, "solid.ends": ["roller", "fixed"]}, wedge, ["model both halves"]),
        ({"materials.soil": {"friction_angle": 45, "unit_weight": 20}}, wedge, ["slides at a factor of 2."]),
    ],
)
def test_a_mechanism_is_warned_of_only_where_it_may_mislead(changes, moves, expected):
    found = warnings(changes, moves)
    assert len(found) == len(expected) and all(map(str.__contains__, found, expected)), found


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        (UNDER_PAD | {"loads.0.force": [0, -1]}, "no longer per length"),
        (
            {"materials.soil.cohesion": 0, "materials.soil.friction_angle": 30}
            | {"loads": [{"type": "pressure", "between": [4.5, 5], "value": 1}]},
            "on ground with no cohesion",
        ),
        ({"water": {"unit_weight": 10, "table": [[0, -3], [6, -3]]}}, "under all its ground"),
        ({"water": {"unit_weight": 10, "table": [[0, 2], [6, 3]]}}, "slopes above the ground"),
        ({"materials.soil.cohesion_gradient": 1, "materials.soil.cohesion_datum": -2}, "has no effect"),
        ({"section": None, "regions": [REGION], "supports": [BASE]}, "The left side has no support"),
        (WET | {"regions": [PIT]}, "so it floods"),
        (WET | {"regions": [{"material": "none", "polygon": box(4.5, -1, 5.5, 2)}]}, "so it floods"),
        (WET | {"regions": [PIT | {"plan": box(5, 0.5, 7, 1.5), "top": 0}]}, "has water in it"),
        (PUSHED, "roller that isn't vertical"),
        (BANK, "fully consolidated under the bank that stands 1 above"),
    ],
)
def test_a_doubtful_solid_is_warned_of(changes, expected):
    assert expected in warnings(changes)[0]


@pytest.mark.parametrize(
    "changes",
    [
        WET | {"regions": [PIT | {"bottom": 0.75}]},
        WET | {"regions": [PIT | {"plan": box(0.5, 0, 1.5, 1)}]},
        BANK | {"materials.clay.b_bar": 0},
    ],
)
def test_a_dry_pit_a_dredged_bed_and_an_old_bank_are_not_warned_of(changes):
    assert not warnings(changes)
