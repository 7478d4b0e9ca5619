"""The same problem as the last stage of some works."""

from itertools import chain

import shapely

from benchmarks.hunt.rewritings.rewriting import Rewritings
from benchmarks.hunt.shapes import Tables, area, as_regions, ground_of, has, is_plastic, regions_of

rewriting = Rewritings()


def _after(tables: Tables, *stages: Tables) -> Tables | None:
    """The tables with these stages after a first. Only the last is solved, and no load consolidates."""
    unremembered = has(tables, "seepage", "grid", "along", "drawdown_from")
    if not is_plastic(tables) or (unremembered and has(tables, "shansep", "b_bar")):
        return None
    for load in tables["loads"]:
        load["action"] = "variable"
    return tables | {"stages": [*(each | {"solve": False} for each in ({}, *stages[:-1])), stages[-1]]}


@rewriting(0.9, staged=True)
def consolidated_in_two_steps(tables, random):
    if "stages" not in tables:
        return None
    last = tables["stages"][-1]
    first = random.uniform(0, last["consolidation"])
    last["consolidation"] = 1 - (1 - last["consolidation"]) / (1 - first)
    tables["stages"].insert(-1, {"consolidation": first, "solve": False})
    return tables


@rewriting(0.9)
def consolidated_fill(tables, random):
    """Normally consolidated clay ends the same, whenever the top of the bank was placed."""
    if "section" not in tables or not has(tables, "shansep") or has(tables, "pop", "ocr", "regions"):
        return None
    left, bottom, right, top = ground_of(tables).bounds
    if top < 2 or tables["section"]["surface"][-1][1] < 0:
        return None
    above = shapely.box(left, level := top - 0.525, right, top)
    placed = [regions_of(each["material"], area(each) & above) for each in as_regions(tables)["regions"]]
    tables["regions"] = [each | {"name": f"lift {at}"} for at, each in enumerate(chain(*placed))]
    line = shapely.LineString(tables["section"]["surface"]) & shapely.box(left, bottom, right, level)
    if line.geom_type != "LineString":
        return None
    tables["section"]["surface"] = [[left, level], *shapely.get_coordinates(line).tolist()]
    return _after(tables, {"add": [each["name"] for each in tables["regions"]]}, {"consolidation": 1.0})


@rewriting(0.25)
def dug_away(tables, random):
    """The ground starts higher and level. Clay that remembered that would be stronger."""
    if "section" not in tables or has(tables, "shansep", "regions"):
        return None
    surface = tables["section"]["surface"]
    (left, _), (right, _), top = surface[0], surface[-1], max(y for _, y in surface) + random.uniform(1, 2)
    tables["section"]["surface"] = [[left, top], [right, top]]
    tables["regions"] = [{"name": "spoil", "polygon": [*surface, [right, top], [left, top]]}]
    return _after(tables, {"remove": ["spoil"]})


@rewriting(0.2)
def added_later(tables, random):
    """The loads and members come last, and another load goes."""
    entries = [
        it for key in ("loads", "walls", "ties", "joints", "reinforcements") for it in tables.get(key, ())
    ]
    names = [each.setdefault("name", f"entry {at}") for at, each in enumerate(entries)]
    tables["loads"].insert(0, tables["loads"][0] | {"name": "plant"})
    return _after(tables, {"add": [*names, "plant"]}, {"remove": ["plant"]})
