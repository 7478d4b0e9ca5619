"""Seeded random slopes and footings: layers, thin seams, no cohesion, and strength contrasts of 1,000."""

import numpy as np
import shapely

import fela


def random_problem(seed: int, triangles: int = 150, degree: int | None = None) -> fela.Problem:
    """A problem on one fixed mesh, whose ground usually stands under its own weight."""
    random = np.random.default_rng(seed)
    width, depth = random.uniform(6, 12), random.uniform(2, 5)
    rise = random.choice([0, random.uniform(0.5, 2)])
    toe, run = random.uniform(0.2, 0.4) * width, random.uniform(0.5, 3)
    outline = shapely.Polygon(
        [(0, 0), (width, 0), (width, depth + rise), (toe + run, depth + rise), (toe, depth), (0, depth)]
    )

    levels = np.sort(random.uniform(0.15, 0.9, random.integers(0, 3))) * depth
    if len(levels) and random.random() < 0.5:
        levels = np.sort(np.append(levels, levels[-1] + depth * 10 ** random.uniform(-2.5, -1.5)))
    tilt = random.uniform(-0.05, 0.05) * depth
    bands = np.concatenate([[-depth], levels, [3 * depth]])
    materials, regions = {}, []
    for index in range(len(bands) - 1):
        low, high = bands[index : index + 2]
        band = shapely.Polygon([(0, low - tilt), (width, low + tilt), (width, high + tilt), (0, high - tilt)])
        polygon = shapely.get_coordinates(outline & band)[:-1]
        regions.append({"material": f"layer{index}", "polygon": polygon.tolist()})
        materials[f"layer{index}"] = _material(random, level_top=rise == 0 or index < len(levels))

    start = toe + run + random.uniform(0, 0.5)
    path = [[start, depth + rise], [min(start + random.uniform(0.5, 1.5), width - 0.2), depth + rise]]
    bare_sand = materials[f"layer{len(levels)}"]["cohesion"] == 0
    if bare_sand or random.random() < 0.3:
        load = {
            "type": "footing",
            "path": path,
            "force": [random.uniform(-0.1, 0.1), -1],
            "roughness": random.uniform(0.5, 1),
        }
    else:
        load = {"type": "pressure", "path": path, "value": 1.0}
    return fela.Problem(
        analysis={"refine": False, "degree": degree or int(random.integers(1, 4))},
        mesh={"size": float(np.sqrt(outline.area / triangles / 0.43))},
        materials=materials,
        regions=regions,
        supports=[{"type": "fixed", "path": [[0, depth], [0, 0], [width, 0], [width, depth + rise]]}],
        loads=[load],
    )


def _material(random: np.random.Generator, level_top: bool) -> dict[str, float]:
    weight = random.uniform(0.1, 1)
    if level_top and random.random() < 0.3:
        return {"cohesion": 0.0, "friction_angle": random.uniform(20, 45), "unit_weight": weight}
    friction = random.choice([0, random.uniform(0, 45)])
    return {
        "cohesion": random.choice([1, 1000, 10 ** random.uniform(0, 3)]),
        "friction_angle": friction,
        "unit_weight": weight,
    }
