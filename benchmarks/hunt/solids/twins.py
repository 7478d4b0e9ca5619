"""Pairs of solids whose answers must be the same, or in order. Each function draws one pair."""

from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from benchmarks.hunt.shapes import Tables
from benchmarks.hunt.solids import frames
from benchmarks.hunt.solids.drawing import CREST, LENGTH, Sketch
from benchmarks.hunt.solids.totals import laid
from fela.base.arrays import Array
from fela.problem.readers import as_msh
from fela.problem.readers.source import Source


@dataclass(frozen=True)
class Pair:
    """The `other` has the answer of the `one`, or at least that if it is `stronger`.

    Unless `frame` is None it has the same totals too, once that matrix has turned them, they are in the units
    of `length` and `stress`, and they are so many `times` as large. A frame may drop z.
    """

    one: Tables
    other: Tables
    frame: Array | None = field(default_factory=lambda: np.eye(3))
    length: float = 1.0
    stress: float = 1.0
    times: float = 1.0
    stronger: bool = False


TWINS: list[Callable[[np.random.Generator, Path], Pair]] = []
_SECTION = np.diag([1, 1, 0])


def twin(function):
    TWINS.append(function)
    return function


@twin
def between_rollers(random, folder):
    plane = Sketch(random, even=True).solid()
    solid, width = deepcopy(plane), plane.pop("solid")["width"]
    solid["solid"]["ends"] = "roller"
    for load in (load for load in solid["loads"] if load["type"] == "footing"):
        load |= {"force": [width * each for each in (*load["force"], 0)]}
        load |= {"moment": [0, 0, width * load["moment"]]} if "moment" in load else {}
    # The plane's bracket is cheap to close, which makes this the sharpest of the pairs.
    plane["analysis"] |= {"refine": True, "degree": 2, "gap": 0.03, "max_elements": 600}
    plane["analysis"] |= {"min_depth": 0} if plane["analysis"].get("type") == "safety" else {}
    del plane["mesh"]
    return Pair(plane, solid, _SECTION, times=width)


@twin
def mirrored_in_x(random, folder):
    tables = Sketch(random).solid()
    return Pair(tables, frames.mirrored_in_x(tables), np.diag([-1, 1, 1]))


@twin
def mirrored_in_z(random, folder):
    tables = Sketch(random).solid()
    return Pair(tables, frames.mirrored_in_z(tables, tables["solid"]["width"] / 2), np.diag([1, 1, -1]))


@twin
def half_and_whole(random, folder):
    """The first load straddles the plane of symmetry, and all else has an image beyond that."""
    half = Sketch(random, boxes=True).solid()
    width, ends, first = half["solid"]["width"], half["solid"]["ends"], half["loads"][0]
    ends[1], first["across"][1] = "roller", width
    half.get("seismic", {}).pop("kz", None)
    for key in first.keys() & {"force", "value", "moment"} if first["type"] != "pressure" else ():
        first[key] = np.multiply(first[key], [0, 0, 1] if key == "moment" else [1, 1, 0]).tolist()
    whole, image = deepcopy(half), frames.mirrored_in_z(half, width)
    whole["solid"] = {"width": 2 * width, "ends": ends[0]}
    whole["regions"] += image["regions"]
    whole["loads"] += image["loads"][1:]
    whole["loads"][0]["across"][1] = image["loads"][0]["across"][1]
    whole["loads"][0] |= {key: [2 * it for it in first[key]] for key in first.keys() & {"force", "moment"}}
    return Pair(half, whole, _SECTION, times=2)


@twin
def across_as_plan(random, folder):
    """A pressure `between` two places is on the steps there too, so only the first load is kept."""
    tables = Sketch(random, boxes=True).solid()
    del tables["loads"][1:]
    return Pair(tables, frames.as_plans(tables))


@twin
def x_for_z(random, folder):
    sketch, frame = Sketch(random, level=True, boxes=True), np.eye(3)[::-1]
    tables = frames.as_plans(sketch.solid())
    tables["solid"]["ends"] = sketch.pick("fixed", "roller")
    other = frames.moved(tables, (sketch.width / LENGTH, 1, 1))
    for entry, given in zip(frames.placed(other), frames.placed(tables), strict=True):
        entry["plan"] = [point[::-1] for point in given["plan"]]
    other["solid"] = {"width": LENGTH, "ends": tables["section"]["sides"]}
    other["section"]["sides"] = tables["solid"]["ends"]
    frames.turn_actions(other, frame)
    return Pair(tables, other, frame)


@twin
def from_a_file(random, folder):
    """The same tetrahedra, turned about y unless the water table slopes."""
    tables = Sketch(random, boxes=True).solid()
    if "water" in tables:
        # A file doesn't say which supports are ends, and water may pass any other that is fixed.
        tables["solid"]["ends"] = [each.replace("fixed", "roller") for each in tables["solid"]["ends"]]
    for name, material in tables["materials"].items():
        # A file's ground has no column above a point.
        material.pop("ru", None)
        if material["model"] == "shansep":
            tables["materials"][name] = {
                "unit_weight": material["unit_weight"],
                "cohesion": material["minimum"],
            }
    problem, solid, body = laid(tables)
    sloping = len({y for _, y in tables.get("water", {}).get("table", ())}) > 1
    angle, mesh = random.uniform(0, 2 * np.pi) * (not sloping), body.mesh
    frame = np.array([[np.cos(angle), 0, np.sin(angle)], [0, 1, 0], [-np.sin(angle), 0, np.cos(angle)]])
    held = {key: kind for key, kind in solid.supports.items() if kind != "free"}
    keys = [*held, *(f"loads.{at}" for at in range(len(problem.loads)))]
    lines = {key: mesh.side_nodes[sides] for key in keys if len(sides := solid.sides_on(mesh, key))}
    areas = {
        key: own for at, key in enumerate(problem.parts) if len(own := np.flatnonzero(mesh.region == at))
    }
    source = Source(
        (mesh.nodes + solid.origin) @ frame.T, np.empty((0, 3), int), areas, lines, tetrahedra=mesh.elements
    )
    (path := folder / f"{random.integers(10**9)}.msh").write_text(as_msh(source), encoding="utf-8")
    other = {key: deepcopy(each) for key, each in tables.items() if key not in ("solid", "section")}
    other["mesh"] = {"file": str(path)}
    other["regions"] = [{"group": key, "material": problem.parts[key].material} for key in areas]
    other["supports"] = [{"group": key, "type": kind} for key, kind in held.items() if key in lines]
    for at, load in enumerate(other["loads"]):
        del load["between"], load["across"]
        load["group"] = f"loads.{at}"
    frames.turn_actions(other, frame)
    return Pair(tables, other, frame)


@twin
def other_units_far_away(random, folder):
    tables, length, stress = Sketch(random).solid(), 10 ** random.uniform(-1, 3), 10 ** random.uniform(-3, 3)
    shift = length * random.uniform(-1, 1, 3) * [1e5, 1e3, 0]
    other = frames.moved(frames.in_units(tables, length, stress), (1, 1, 1), shift)
    return Pair(tables, other, length=length, stress=stress)


@twin
def submerged(random, folder):
    """Under still water, drained ground is as if it were dry and buoyant."""
    sketch = Sketch(random, dry=True)
    dry = sketch.solid()
    for key in ("seismic", "partial_factors"):
        dry.pop(key, None)
    dry["analysis"].pop("multiply", None)
    for name, given in dry["materials"].items():
        strength = {"cohesion": sketch.number(8, 20), "friction_angle": sketch.number(15, 30)}
        dry["materials"][name] = strength | {"unit_weight": given["unit_weight"] - 9}
    # A cavity would stay dry, and float.
    dry["regions"] = [each for each in dry["regions"] if each["material"] != "none" and "holes" not in each]
    wet, level = deepcopy(dry), sketch.number(1, 30)
    wet["water"] = {"unit_weight": 9.81, "table": [[0, level], [LENGTH, level]]}
    for material in wet["materials"].values():
        material["saturated_weight"] = material["unit_weight"] + 9.81
    return Pair(dry, wet, None)


@twin
def in_stages(random, folder):
    """The regions come one by one, and a heap on the crest is there only at first."""
    sketch = Sketch(random)
    tables = sketch.solid()
    # A full-width region would go under the others, unless it came in a later stage.
    tables["regions"].sort(key=lambda each: bool(each.keys() & {"across", "plan"}))
    staged, heap = deepcopy(tables), [[1, 1], [CREST, 1], [CREST, 3]]
    staged["stages"] = [{"name": "before", "solve": False}, {"name": "cleared", "remove": ["heap"]}]
    for at, region in enumerate(staged["regions"]):
        region["name"] = f"region{at}"
        dug = region["material"] == "none" and sketch.chance(0.5) and region.pop("material")
        staged["stages"].append({"name": f"stage{at}", "remove" if dug else "add": [region["name"]]})
    staged["regions"].append({"name": "heap", "material": "ground0", "plan": heap, "bottom": 0, "top": 1})
    return Pair(tables, staged)


@twin
def firmer_ends(random, folder):
    """An end that is held can take whatever a looser one had, and water's push on a free one too."""
    sketch = Sketch(random)
    loose, kinds = sketch.solid(), ["free", "roller", "fixed"]
    # A free end would let water into a tunnel.
    order = sorted(random.choice(range(1 if "water" in loose else 0, 3), 2, replace=False))
    firm = deepcopy(loose)
    loose["solid"]["ends"], firm["solid"]["ends"] = (kinds[at] for at in order)
    return Pair(loose, firm, None, stronger=True)


def drawn(seed: int, folder: Path) -> tuple[str, Pair]:
    """A seed's kind of twin, and its pair. Any mesh file goes in the folder."""
    kind = TWINS[seed % len(TWINS)]
    return kind.__name__, kind(np.random.default_rng([seed, 3]), folder)
