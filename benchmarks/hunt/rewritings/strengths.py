"""Partial factors as inputs, and one strength as a case of another."""

from math import atan, degrees, radians, sqrt, tan
from typing import Any

import numpy as np
import shapely

from benchmarks.hunt.rewritings.rewriting import Rewritings
from benchmarks.hunt.shapes import Tables, area, as_regions, ground_of, has, is_drained, is_level, is_plastic

rewriting = Rewritings()
_STRENGTHS = "cohesion cohesion_gradient yield_stress strength_ratio minimum active passive shear"


def multiply(entry: Tables, keys: str, factor: float) -> None:
    def times(value: Any) -> Any:
        if isinstance(value, dict):
            return {name: times(each) for name, each in value.items()}
        return (factor * np.array(value)).tolist()

    entry |= {key: times(entry[key]) for key in keys.split() if key in entry}


@rewriting(0.9)
def weight_factor_on_level_clay(tables, random):
    """Level, undrained ground can't change its volume, so its weight does no work."""
    materials, water = tables["materials"].values(), tables.get("water", {})
    left, _, right, _ = ground_of(tables).bounds
    layered = all(
        part.equals(shapely.box(left, part.bounds[1], right, part.bounds[3]))
        for part in map(area, as_regions(tables)["regions"])
    )
    parts = has(tables, "walls", "joints", "reinforcements", "tension_cutoff")
    uneven = has(tables, "seismic", "seepage", "heads", "grid") or not is_level(water.get("table", [[0, 0]]))
    if not layered or parts or uneven or any(map(is_drained, materials)) or not is_plastic(tables):
        return None
    if tables["analysis"].get("plane") == "stress":
        return None
    tables.setdefault("partial_factors", {})["unit_weight"] = random.uniform(3, 5)
    return tables


@rewriting(0.9, staged=True)
def strength_factors_as_inputs(tables, random):
    factors = tables.get("partial_factors", {})
    if "friction" not in factors or has(tables, "hoek-brown"):
        return None
    cohesion, friction = factors.pop("cohesion"), factors.pop("friction")
    undrained = factors.pop("undrained_strength", cohesion)
    for entry in (*tables["materials"].values(), *tables.get("joints", ())):
        multiply(entry, _STRENGTHS, 1 / (cohesion if is_drained(entry) else undrained))
        if "friction_angle" in entry:
            entry["friction_angle"] = degrees(atan(tan(radians(entry["friction_angle"])) / friction))
        multiply(entry, "a c", 1 / max(cohesion, friction))
        if "points" in entry:
            entry["points"] = [[x, y / max(cohesion, friction)] for x, y in entry["points"]]
    return tables


@rewriting(0.9)
def load_factors_as_inputs(tables, random):
    factors = tables.get("partial_factors", {})
    if "fixed_loads" not in factors:
        return None
    fixed, variable = factors.pop("fixed_loads"), factors.pop("variable_loads")
    for load in tables["loads"]:
        multiply(load, "value force moment", fixed if load.get("fixed") else variable)
    multiply(tables.get("initial_stress", {}), "pressure_x pressure_y", fixed)
    return tables


@rewriting(0.9)
def weight_factor_as_input(tables, random):
    """Not where a strength is taken from the weight above, which is unfactored."""
    factors = tables.get("partial_factors", {})
    if "unit_weight" not in factors or has(tables, "shansep", "diameter", "strip"):
        return None
    factor = factors.pop("unit_weight")
    for entry in (*tables["materials"].values(), *tables.get("walls", ())):
        multiply(entry, "unit_weight saturated_weight weight", factor)
    return tables


@rewriting(0.9)
def own_factors_as_inputs(tables, random):
    loads = [load for load in tables["loads"] if "factor" in load]
    for load in loads:
        multiply(load, "value force moment", load.pop("factor"))
    return tables if loads else None


@rewriting(0.9)
def gravity_factor_as_inputs(tables, random):
    """Not where a strength or a grip is taken from the weight above, which is unfactored."""
    factors = tables.get("partial_factors", {})
    if "gravity" not in factors or has(tables, "shansep", "diameter", "strip"):
        return None
    factor = factors.pop("gravity")
    for entry in (*tables["materials"].values(), *tables.get("walls", ()), tables.get("water", {})):
        multiply(entry, "unit_weight saturated_weight weight", factor)
        multiply(entry, "grid", np.array([1, 1, factor]))
    return tables


def _plain(tables: Tables) -> Tables | None:
    """The soil, if any other model can stand for it."""
    soil = tables["materials"]["soil"]
    special = has(tables, "plane", "partial_factors", "diameter") or has(soil, "cohesion_gradient")
    return soil if is_plastic(tables) and not special else None


@rewriting(0.2)
def friction_as_envelope(tables, random):
    """It levels off far above any stress that these loads reach."""
    if not (soil := _plain(tables)) or "friction_angle" not in soil or "multiply" in tables["analysis"]:
        return None
    cohesion, friction = soil.pop("cohesion", 0.0), tan(radians(soil.pop("friction_angle")))
    soil.update(model="envelope", points=[[x, cohesion + friction * x] for x in (0.0, 50.0, 1e5)])
    return tables


@rewriting(0.2)
def friction_as_power_law(tables, random):
    """With b = 1 it is a line. That starts at its apex, or at a cut-off with some strength left."""
    if not (soil := _plain(tables)) or "friction_angle" not in soil:
        return None
    cohesion, friction = soil.pop("cohesion", 0.0), tan(radians(soil.pop("friction_angle")))
    tension = min(cohesion / friction, soil.pop("tension_cutoff", np.inf))
    left = cohesion - friction * tension if tension < cohesion / friction else 0.0
    soil.update(model="power-law", a=friction, b=1.0, c=left, d=tension)
    return tables


@rewriting(0.3)
def tresca_as_another_model(tables, random):
    if not (soil := _plain(tables)) or soil.get("model") != "tresca" or has(soil, "tension_cutoff"):
        return None
    strength = soil.pop("cohesion")
    models = (
        {"model": "von-mises", "yield_stress": sqrt(3) * strength},
        {"model": "anisotropic-tresca", "active": strength, "passive": strength, "shear": strength},
        {"model": "shansep", "strength_ratio": 1e-3, "minimum": strength},
    )
    soil.update(models[random.integers(len(models))])
    return tables


@rewriting(0.1)
def dry_as_itself(tables, random):
    soil = tables["materials"]["soil"]
    if not has(tables, "table") or has(tables, "dry", "ru", "plane", "rigid") or not is_plastic(tables):
        return None
    tables["materials"]["itself"] = dict(soil)
    soil["dry"] = "itself"
    return tables
