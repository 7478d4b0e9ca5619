"""The same water, from another source."""

from itertools import pairwise

import shapely

from benchmarks.hunt.rewritings.rewriting import Rewritings
from benchmarks.hunt.shapes import (
    WATER,
    Tables,
    ground_of,
    has,
    is_drained,
    is_level,
    is_plastic,
    level,
    open_sides,
)

rewriting = Rewritings()


def _only_table(tables: Tables) -> list | None:
    """The table, if it is the only source, and is level but for upright steps."""
    table = tables.get("water", {}).get("table")
    if not table or has(tables, "heads", "grid", "drawdown_from", "ru"):
        return None
    return table if all(x0 == x1 or y0 == y1 for (x0, y0), (x1, y1) in pairwise(table)) else None


def _pores_matter(tables: Tables) -> bool:
    readers = "shansep", "dry", "saturated_weight", "joints", "diameter", "strip", "k0"
    return has(tables, *readers) or any(map(is_drained, tables["materials"].values()))


@rewriting(0.5)
def submerged_as_buoyant(tables, random):
    """An undrained contact, or a hole, would feel the total pressure."""
    table, materials = _only_table(tables), tables["materials"].values()
    if not table or not is_level(table) or table[0][1] < ground_of(tables).bounds[3]:
        return None
    contacts = has(tables, "footing", "walls", "reinforcements", "tension_cutoff")
    if contacts and not all(map(is_drained, materials)):
        return None
    if has(tables, "holes", "seismic", "partial_factors", "water_level", "stress", "dry", "k0"):
        return None
    if not is_plastic(tables):
        return None
    for material in materials:
        material["unit_weight"] = material.pop("saturated_weight", material["unit_weight"]) - WATER
    del tables["water"]
    return tables


@rewriting(0.3)
def pond_as_pressures(tables, random):
    if not _only_table(tables) or _pores_matter(tables) or has(tables, "fixed_loads", "gravity", "rolling"):
        return None
    ground = ground_of(tables).buffer(1e-6)
    if not all(ground.covers(shapely.LineString(wall["path"])) for wall in tables.get("walls", ())):
        return None
    for side, height in open_sides(tables):
        low, high = sorted(side, key=lambda point: point[1])
        if low[1] < height:
            share = (height - low[1]) / (high[1] - low[1]) if high[1] > height else 1.0
            path = [low, [start + share * (end - start) for start, end in zip(low, high, strict=True)]]
            value = [WATER * (height - y) for _, y in path]
            tables["loads"].append({"type": "pressure", "path": path, "value": value, "fixed": True})
    del tables["water"]
    return tables


@rewriting(0.7)
def table_as_seepage(tables, random):
    """Still water. Between two levels it flows, so then the pore pressure mustn't matter."""
    table = _only_table(tables)
    if not table or not is_plastic(tables) or has(tables, "stress"):
        return None
    if not is_level(table) and _pores_matter(tables):
        return None
    heads = [(side, height) for side, height in open_sides(tables) if min(y for _, y in side) < height]
    if is_level(table):
        left, bottom, right, _ = ground_of(tables).bounds
        heads.append(([[left, bottom], [right, bottom]], table[0][1]))
    tables["seepage"] = {"boundaries": [{"type": "head", "path": path, "value": y} for path, y in heads]}
    if is_level(table) and table[0][1] > ground_of(tables).bounds[3] and random.random() < 0.2:
        tables["seepage"]["confined"] = True
    for material in tables["materials"].values():
        material["permeability"] = 10.0 ** int(random.integers(-7, -4))
    del tables["water"]["table"]
    return tables


@rewriting(0.4)
def table_as_another_source(tables, random):
    """Head lines, a grid, or a drawdown of nothing."""
    water, materials = tables.get("water", {}), tables["materials"]
    if "table" not in water or has(tables, "heads", "grid", "drawdown_from", "ru") or not is_plastic(tables):
        return None
    table, (left, bottom, right, _) = water["table"], ground_of(tables).bounds
    sources = [
        {"heads": [{"line": table, "materials": ["soil"]}]},
        {"heads": [{"line": table, "along": level(bottom + 1)}]},
        {"drawdown_from": table},
    ]
    if is_level(table):
        corners = [(x, y) for x in (left, right) for y in (bottom, table[0][1])]
        sources.append({"grid": [[x, y, WATER * (table[0][1] - y)] for x, y in corners]})
    water |= sources[random.integers(len(sources))]
    if "drawdown_from" in water:
        materials["soil"]["b_bar"] = 1.0
    return tables
