"""The same ground and walls in other parts, and parts that do nothing."""

from math import dist

import numpy as np
import shapely

from benchmarks.hunt.rewritings.frames import mirrored
from benchmarks.hunt.rewritings.rewriting import Rewritings
from benchmarks.hunt.shapes import (
    Points,
    Tables,
    as_regions,
    box,
    ground_of,
    has,
    is_plastic,
    is_ring,
    regions_of,
)

rewriting = Rewritings()


def _along(tables: Tables, wall: Tables) -> list[Tables]:
    """Whatever is placed by its height along that wall."""
    entries = *tables["loads"], *tables.get("ties", ())
    return [entry for entry in entries if entry.get("wall") == wall["name"]]


def _length(path: Points) -> float:
    return sum(map(dist, path, path[1:]))


@rewriting(0.4)
def wall_reversed(tables, random):
    walls = [wall for wall in tables.get("walls", ()) if wall.get("toe", "free") == "free"]
    for wall in walls:
        wall["path"].reverse()
        for entry in _along(tables, wall):
            entry["height"] = max(_length(wall["path"]) - entry["height"], 0.0)
    return tables if walls else None


@rewriting(0.25)
def wall_split(tables, random):
    """Its upper part is a wall of its own."""
    if not has(tables, "walls") or has(tables, "fixed_to", "reinforcements"):
        return None
    wall = tables["walls"][0]
    start, end = np.array(wall["path"][-2:])
    middle = (start + random.uniform(0.2, 0.8) * (end - start)).tolist()
    wall["path"][-1] = middle
    upper = wall | {"name": "upper", "path": [middle, end.tolist()], "toe": "free", "fixed_to": wall["name"]}
    tables["walls"].append(upper)
    for entry in _along(tables, wall):
        if (height := entry["height"] - _length(wall["path"])) > 0:
            entry |= {"wall": "upper", "height": min(height, _length(upper["path"]))}
    return tables


@rewriting(0.2)
def wall_with_more_points(tables, random):
    for wall in tables.get("walls", ()):
        start, end = np.array(wall["path"][-2:])
        wall["path"].insert(-1, (start + random.uniform(0.2, 0.8) * (end - start)).tolist())
    return tables if has(tables, "walls") else None


@rewriting(0.2)
def section_as_regions(tables, random):
    return as_regions(tables) if "section" in tables else None


def _unfolded(line: Points) -> Points:
    return [[-x, *rest] for x, *rest in line[::-1] if x > 0] + line


@rewriting(0.7)
def half_as_whole(tables, random):
    """The mean of a field and its mirror image is as good as either, so the answer is a symmetric one's."""
    half = as_regions(tables)
    axis = [each for each in half["supports"] if all(x == 0 for x, _ in each["path"])]
    if not has(axis, "roller") or is_ring(half) or not is_plastic(half) or has(half, "seismic", "grid"):
        return None
    boundaries = half.get("seepage", {}).get("boundaries", [])
    if any(all(x == 0 for x, _ in each["path"]) for each in boundaries):
        return None
    half["supports"] = [each for each in half["supports"] if each not in axis]
    footings = [load for load in half["loads"] if load["type"] == "footing" and load["path"][0][0] == 0]
    half["loads"] = [load for load in half["loads"] if load not in footings]
    members = half.get("reinforcements", [])
    sheets = [each for each in members if each["path"][-1][0] == 0]
    half["reinforcements"] = [each for each in members if each not in sheets]
    image = mirrored(half)
    for table in ("regions", "supports", "loads", "walls", "ties", "reinforcements", "joints"):
        for entry in image.get(table, ()):
            entry |= {key: f"{entry[key]}'s image" for key in ("name", "wall", "fixed_to") if key in entry}
            half[table].append(entry)
    boundaries += image.get("seepage", {}).get("boundaries", [])
    for sheet in sheets:
        x, y = sheet["path"][0]
        half["reinforcements"].append(sheet | {"path": [[x, y], [-x, y]]})
    for load in footings:
        half["loads"].append(load | {"path": _unfolded(load["path"]), "force": [0, 2 * load["force"][1]]})
    water = half.get("water", {})
    for entry in (water, *water.get("heads", ())):
        for key in entry.keys() & {"table", "drawdown_from", "grid", "line", "along"}:
            entry[key] = _unfolded(entry[key])
    if focus := half["analysis"].get("focus"):
        _, bottom, right, top = shapely.Polygon(focus).bounds
        half["analysis"]["focus"] = box(-right, bottom, right, top)
    return half


def _add_rigid(tables: Tables, name: str, weight: float, **region: object) -> None:
    sealed = {"permeability": 0.0} if "seepage" in tables else {}
    tables["materials"][name] = {"model": "rigid", "unit_weight": weight} | sealed
    tables["regions"].append({"material": name} | region)


@rewriting(0.35)
def deck_in_the_air(tables, random):
    """A fixed side becomes a post, from which a deck juts out over any wall, wet or dry."""
    tables, (left, bottom, right, top) = as_regions(tables), ground_of(tables).bounds
    (side,) = [each for each in tables["supports"] if all(x == right for x, _ in each["path"])] or [{}]
    if not is_plastic(tables) or not has(side, "fixed"):
        return None
    if not has(tables, "water", "ru", "shansep", "diameter", "strip"):
        return None
    deck = shapely.box(left + random.uniform(0.5, 2), top + random.uniform(3.5, 6), right, top + 8)
    (frame,) = regions_of("deck", deck | shapely.box(right, bottom, right + 2, top + 8))
    _add_rigid(tables, "deck", float(random.choice([0, 0, 24])), polygon=frame["polygon"])
    side["path"] = [[right + 2, bottom], [right + 2, top]]
    return tables


@rewriting(0.15)
def dry_hole_in_rigid_ground(tables, random):
    """A fixed base becomes a slab of rock, with a tunnel in it."""
    tables = as_regions(tables)
    ends = [each["path"] for each in tables["supports"] if each["path"][0][1] == each["path"][1][1]]
    left, bottom, right, _ = shapely.MultiLineString(ends).bounds
    inlets = tables.get("seepage", {}).get("boundaries", ())
    if not is_plastic(tables) or any(y == bottom for each in inlets for _, y in each["path"]):
        return None
    if not has(tables, "table", "seepage"):
        return None
    x, slab = random.uniform(left + 1, right - 4), box(left, bottom - 3, right, bottom)
    _add_rigid(tables, "slab", 22.0, polygon=slab, holes=[box(x, bottom - 2, x + 3, bottom - 1)])
    tables["supports"] = [each for each in tables["supports"] if each["path"] not in ends]
    tables["supports"].append({"type": "fixed", "path": slab[:2]})
    return tables


@rewriting(0.3)
def path_as_between(tables, random):
    if "section" not in tables or has(tables, "regions", "rolling"):
        return None
    loads = [load for load in tables["loads"] if "path" in load and load["path"][0][0] < load["path"][-1][0]]
    for load in loads:
        path = load.pop("path")
        load["between"] = [path[0][0], path[-1][0]]
    return tables if loads else None
