"""These collapse mechanisms and pile formulas need no mesh. Angles are in degrees."""

from fela.mechanisms.classical import (
    BearingFactors,
    EarthPressure,
    inclined_load,
    prandtl,
    rankine,
    rough_wall,
)
from fela.mechanisms.piles import PileResistance, slope_pile, slope_pile_rule
from fela.mechanisms.slopes import SlopeMechanism, log_spiral, plane_wedge
from fela.mechanisms.subgrade import SubgradePile, SubgradeResponse, subgrade_curve, subgrade_response
from fela.mechanisms.walls import TiedWall, WallMode, tied_wall

__all__ = [
    "BearingFactors",
    "EarthPressure",
    "PileResistance",
    "SlopeMechanism",
    "SubgradePile",
    "SubgradeResponse",
    "TiedWall",
    "WallMode",
    "inclined_load",
    "log_spiral",
    "plane_wedge",
    "prandtl",
    "rankine",
    "rough_wall",
    "slope_pile",
    "slope_pile_rule",
    "subgrade_curve",
    "subgrade_response",
    "tied_wall",
]
