"""Problems whose section is drawn out, for the tests of their geometry."""

import numpy as np

from fela import Problem
from fela.domain.ground import ground_of

CLAY = {"model": "tresca", "cohesion": 1, "unit_weight": 1}
SAND = {"model": "mohr-coulomb", "cohesion": 1, "friction_angle": 30, "unit_weight": 1}
MATERIALS = {"clay": CLAY, "sand": SAND, "wet": SAND | {"ru": 0.2}}
MATERIALS["deep"] = CLAY | {"cohesion_gradient": 1, "cohesion_datum": -1}
# 20 long and 4 deep, with a slope that rises by 4 from x = 8 to 12. Its area is 120.
SLOPE = {"surface": [[0, 0], [8, 0], [12, 4], [20, 4]], "bottom": -4, "layers": [{"material": "clay"}]}


def box(left, near, right, far):
    return [[left, near], [right, near], [right, far], [left, far]]


def block(material, plan, bottom, top):
    return {"material": material, "plan": plan, "bottom": bottom, "top": top}


def drawn(**tables):
    """The solid of the slope, 10 wide, with these tables added or replaced."""
    usual = {"materials": MATERIALS, "solid": {"width": 10}, "section": SLOPE}
    return ground_of(Problem(**usual | {"analysis": {"multiply": "gravity"}} | tables))


def random_tables(seed):
    """A slope with layers, pits, pads, berms, loads and water, in any units and anywhere.

    Half of them have round coordinates, so that faces and corners often coincide.
    """
    rng = np.random.default_rng(seed)
    step, unit = rng.choice([1, 1e-3]), rng.choice([1, 1, 1e-3, 1e3, 0.3048])
    shift = unit * rng.choice([0, 0, 1e3, 5e6]) * np.array([1, 0.01])

    def draw(low, high, count=None):
        return step * np.round(rng.uniform(low, high, count) / step)

    def section(points):
        return (unit * np.array(points) + shift).tolist()

    def level(y):
        return float(unit * y + shift[1])

    def line(low, high, count):
        x = np.unique([0, 20, *draw(1, 19, count)])
        return np.column_stack([x, draw(low, high, len(x))])

    def plan():
        x, z, (a, b) = draw(4, 16), draw(4, 6), draw(1, 3, 2)
        turn = rng.choice([0, 0, np.pi / 4, rng.uniform(0, np.pi)])
        corners = np.array(box(-a, -b, a, b)) @ [[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]]
        return (unit * np.add(corners, [x, z]).clip([0, 0], [20, 10]) + [shift[0], 0]).tolist()

    def across():
        return [unit * draw(0, 4), unit * draw(6, 10)]

    def material():
        return str(rng.choice(["clay", "clay", "sand", "sand", "wet", "deep"]))

    surface = line(0, 5, rng.integers(4))
    if len(surface) > 2 and rng.random() < 0.3:
        surface = np.insert(surface, 1, [surface[1, 0], surface[0, 1]], axis=0)
    layers = [{"material": material(), "top": section(line(-3, 4, 1))} for _ in range(rng.integers(3))]
    regions, loads = [], []
    for kind in rng.integers(4, size=rng.integers(4)):
        x, low, name = draw(3, 13), draw(-3, -1), material() if kind % 2 else "none"
        if kind < 2:
            regions.append(block(name, plan(), level(low), level(draw(5, 7) if kind else 9)))
        else:
            polygon = section([[x, low], [x + 2, low], [x + draw(2, 5), 6], [x - draw(0, 2), 6]])
            regions.append({"material": name, "polygon": polygon, "across": across()})
    for kind in rng.integers(2, size=rng.integers(3)):
        ends = [unit * x + shift[0] for x in (draw(0, 9), draw(11, 20))]
        place = {"plan": plan()} if kind else {"between": ends, "across": across()}
        loads.append({"type": "pressure", "value": 1} | place)
    return {
        "materials": MATERIALS | {"deep": MATERIALS["deep"] | {"cohesion_datum": level(-1)}},
        "solid": {"width": 10 * unit, "ends": rng.choice(["fixed", "roller", "free"], 2).tolist()},
        "section": {
            "surface": section(surface),
            "bottom": level(-4),
            "layers": [{"material": material()}, *layers],
        },
        "regions": regions,
        "loads": loads,
    } | ({"water": {"table": section(line(-3, 5, 1)), "unit_weight": 0.5}} if rng.random() < 0.5 else {})
