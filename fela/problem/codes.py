"""The combinations of Eurocode 7, with its recommended factors. A national annex may give others."""

from typing import Any

from fela.problem.definition import Definition
from fela.problem.tables.design import Combination, Factors
from fela.problem.tables.loads import Footing

# The sets of factors on actions, and the one that divides strengths.
_A1: dict[str, Any] = {"permanent": (1, 1.35), "variable": (0, 1.5)}
_A2: dict[str, Any] = {"permanent": (1, 1), "variable": (0, 1.3)}
_M2 = {"cohesion": 1.25, "friction": 1.25, "undrained_strength": 1.4}
# Approach 2 divides the resistance of a footing by the first, and that of a slope by the second.
_BEARING, _SLOPE = 1.4, 1.1
# The 2024 edition's factor for each consequence class.
_CONSEQUENCE = {1: 0.9, 2: 1.0, 3: 1.1}


def combinations(problem: Definition) -> tuple[Combination, ...]:
    """Those that a problem's [design] asks for, if any."""
    if (design := problem.design) is None or design.code is None:
        return design.combinations if design else ()
    k = _CONSEQUENCE[design.consequence_class or 2]
    bearing = problem.footings or problem.analysis.multiplied == "loads"
    tables: dict[str, dict[str, dict[str, Any]]] = {
        "ec7-da1": {"DA1-1": _A1, "DA1-2": _A2 | _M2},
        "ec7-da2": {"DA2": _A1 | {"resistance": _BEARING if bearing else _SLOPE}},
        "ec7-da3": {"DA3": _A2 | _M2},
        "ec7-2024": {
            "VC1": {key: (least, round(most * k, 9)) for key, (least, most) in _A1.items()},
            "VC3": _A2 | {key: round(factor * k, 9) for key, factor in _M2.items()},
        },
    }
    return tuple(Combination(name=name, **factors) for name, factors in tables[design.code].items())


def load_factors(problem: Definition, combination: Combination, index: int) -> Factors:
    """A load's favourable and unfavourable factors. Approach 3 takes a footing's for a structure's."""
    load = problem.loads[index]
    if problem.design and problem.design.code == "ec7-da3" and isinstance(load, Footing):
        combination = Combination(name=combination.name, **_A1)
    return combination.permanent if load.permanent else combination.variable
