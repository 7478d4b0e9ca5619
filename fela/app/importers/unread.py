"""This module notes the keys that the import doesn't know, such as a newer D-Stability may write."""

from collections.abc import Iterator
from typing import Any

from fela.app.importers.records import Record
from fela.app.importers.words import Notes, printable

# By part, the keys that are read, or that a note of their own accounts for.
_KNOWN = {
    "Scenario": "CalculationSettingsId Calculations ResultId Stages DecorationsId GeometryId LoadsId "
    "ReinforcementsId SoilLayersId StateCorrelationsId StateId WaterDefinitionType WaterMeshId "
    "WaternetCreatorSettingsId WaternetId",
    "Settings": "AnalysisType CalculationType MinimumEffectiveStress ModelFactorMean "
    "ModelFactorStandardDeviation",
    "Soil": "Code Name VolumetricWeightAbovePhreaticLevel VolumetricWeightBelowPhreaticLevel "
    "ShearStrengthModelTypeAbovePhreaticLevel ShearStrengthModelTypeBelowPhreaticLevel "
    "MohrCoulombClassicShearStrengthModel MohrCoulombAdvancedShearStrengthModel Cohesion FrictionAngle "
    "Dilatancy SuShearStrengthModel ShearStrengthRatio StrengthIncreaseExponent SuTable SuTablePoints Su "
    "SigmaTauTable SigmaTauTablePoints EffectiveStress ShearStrength",
    "Geometry": "Layers",
    "SoilLayers": "SoilLayers LayerId SoilId",
    "Decorations": "Excavations Elevations AddedLayerId",
    "Waternet": "UnitWeightWater PhreaticLineId HeadLines ReferenceLines TopHeadLineId BottomHeadLineId",
    "WaterMesh": "UnitWeightWater Elements WaterMeshNodes TotalPorePressure",
    "State": "StatePoints StateLines LayerId Values Stress Above Below StateType Pop Ocr YieldStress",
    "Loads": "UniformLoads LineLoads LayerLoads Trees Earthquake Start End Location Magnitude Angle Spread "
    "Consolidations LayerId Degree Force RootZoneWidth IsEnabled HorizontalFactor VerticalFactor "
    "FreeWaterFactor",
    "Reinforcements": "Geotextiles Nails ForbiddenLines Start End TensileStrength ReductionArea Location "
    "Direction Length Diameter GroutDiameter HorizontalSpacing MaxPullForce PlasticMoment BendingStiffness "
    "CriticalAngle UseFacing UseLateralStress UseShearStress LateralStresses ShearStresses Distance Stress",
}
_ANYWHERE = {"Points", "Point", "X", "Z"}
# With all that is under them: descriptions, and the search for a slip surface.
_IRRELEVANT = {"Id", "Key", "ContentVersion", "Label", "Notes", "WaterMeshProperties"}
_IRRELEVANT |= {
    "Bishop",
    "BishopBruteForce",
    "Spencer",
    "SpencerGenetic",
    "UpliftVan",
    "UpliftVanParticleSwarm",
}
# The endings of the keys that only a probabilistic calculation reads.
_SCATTER = "StochasticParameter", "Probabilistic", "Correlated", "VariationCoefficient"


def note_unread(record: Record, part: str, notes: Notes) -> None:
    """Note each unknown key of a record once, at the first place where it has a value."""
    found: dict[str, str] = {}
    for place, key, value in _unknown_keys(record, _ANYWHERE | set(_KNOWN[part].split())):
        shown = "" if isinstance(value, list | dict) else f" = {printable(str(value))}"
        found.setdefault(key, f"{place}{printable(key)}{shown}, which fela doesn't know.")
    notes.left_out += found.values()


def _unknown_keys(record: Record, known: set[str]) -> Iterator[tuple[str, str, Any]]:
    """Yield the place, name and value of each key, at any depth, that is unknown and may matter."""
    waiting: list[tuple[str, Any]] = [(record.place, record.values)]
    for place, held in waiting:
        if isinstance(held, list):
            waiting += [(f"{place}{at}.", entry) for at, entry in enumerate(held)]
        for key, value in held.items() if isinstance(held, dict) else ():
            if key in known:
                waiting.append((f"{place}{key}.", value))
            elif value and value != "NaN" and key not in _IRRELEVANT and not key.endswith(_SCATTER):
                yield place, key, value
