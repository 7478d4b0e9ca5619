"""Random solids, with every feature that a solid takes."""

from dataclasses import dataclass

import numpy as np

from benchmarks.hunt.shapes import Tables

LENGTH, DEPTH = 10.0, 4.0
# The crest is level as far as this, so that a footing has somewhere to stand.
CREST = 4.0


@dataclass
class Sketch:
    """A sketch draws one solid, within the limits that its twin needs.

    level    the ground, its layers and its water are level
    even     nothing varies along z, or acts along it
    boxes    each region is a box, and each load is uniform on a rectangle
    dry      there is no water
    """

    random: np.random.Generator
    level: bool = False
    even: bool = False
    boxes: bool = False
    dry: bool = False

    def __post_init__(self) -> None:
        # On a coarse grid, features often meet exactly.
        self.step = self.pick(0.5, 0.5, 0.1)
        self.width = self.length(4, 7)
        self.level = self.level or self.chance(0.3)

    def chance(self, share: float) -> bool:
        return bool(self.random.random() < share)

    def pick(self, *choices):
        return choices[self.random.integers(len(choices))]

    def number(self, least: float, most: float) -> float:
        return round(float(self.random.uniform(least, most)), 2)

    def length(self, least: float, most: float) -> float:
        return round(round(self.random.uniform(least, most) / self.step) * self.step, 6)

    def some(self, share: float, **keys) -> Tables:
        """Each of these keys, with this chance."""
        return {key: value for key, value in keys.items() if self.chance(share)}

    def solid(self) -> Tables:
        tables = {
            "analysis": {"refine": False, "degree": 1} | self._question(),
            "mesh": {"size": 4.0},
            "solid": {
                "width": self.width,
                "ends": [self.pick("fixed", "roller", "roller", "free") for _ in "01"],
            },
            "materials": {},
        }
        tables["section"] = self._section(tables)
        tables["regions"] = [self._region(tables) for _ in range(self.pick(0, 1, 1, 2))]
        tables["loads"] = [self._footing() if self.chance(0.5) else self._spread(0.5, CREST)]
        if self.chance(0.3):
            tables["loads"].append(self._spread(CREST, LENGTH) | self.some(0.5, fixed=True))
        if not self.dry and self.chance(0.5):
            tables["water"] = {"unit_weight": 9.81, "table": self._line(-3, 1)}
            # Free water stands on some of the ground, where `ru` is refused.
            if max(y for _, y in tables["water"]["table"]) > -1 or tables["regions"]:
                for material in tables["materials"].values():
                    material.pop("ru", None)
        if self.chance(0.3) or tables["analysis"].get("multiply") == "seismic":
            more = self.some(0.5, kv=self.number(-0.1, 0.1), kz=self.number(-0.2, 0.2) * (not self.even))
            tables["seismic"] = {"kh": self.number(0.05, 0.2) * self.pick(1, 1, -1)} | more
        if self.chance(0.3):
            names = "cohesion friction undrained_strength unit_weight fixed_loads variable_loads gravity"
            tables["partial_factors"] = self.some(0.5, **{it: self.number(1, 1.4) for it in names.split()})
        return tables

    def _question(self) -> Tables:
        weighed = {"multiply": "seismic" if self.level else self.pick("gravity", "seismic")}
        return self.pick({}, {}, {"type": "safety"}, weighed)

    def _material(self, tables: Tables, rigid: bool = False) -> str:
        weight = self.number(15, 20)
        found = {"unit_weight": weight} | self.some(0.5, saturated_weight=weight + 2)
        model = (
            "rigid" if rigid else self.pick("mohr-coulomb", "mohr-coulomb", "tresca", "von-mises", "shansep")
        )
        if model == "von-mises":
            found["yield_stress"] = self.number(60, 120)
        elif model == "shansep":
            found |= {
                "strength_ratio": self.number(0.3, 0.6),
                "exponent": 0.8,
                "minimum": self.number(20, 30),
            }
            found |= self.pick({"ocr": 3.0}, {"pop": 80.0}, {"preconsolidation": 150.0}) | {"b_bar": 0}
        elif model != "rigid":
            found["cohesion"] = self.number(30, 60)
            found |= self.some(0.25, tension_cutoff=self.pick(0.0, 5.0))
            if self.chance(0.3):
                found |= {"cohesion_gradient": self.number(2, 10), "cohesion_datum": self.length(-3, 1)}
        if model == "mohr-coulomb":
            found |= {"cohesion": self.number(12, 30), "friction_angle": self.number(10, 32)}
            found |= self.some(0.25 * (not self.dry), ru=self.number(0.1, 0.4))
        tables["materials"][name := f"ground{len(tables['materials'])}"] = found | {"model": model}
        return name

    def _line(self, least: float, most: float) -> list[list[float]]:
        """A line across the section, which may have a kink."""
        if self.level or self.chance(0.3):
            return [[0.0, level := self.length(least, most)], [LENGTH, level]]
        places = self.pick([0.0, LENGTH], [0.0, self.length(2, 8), LENGTH])
        return [[x, self.length(least, most)] for x in places]

    def _section(self, tables: Tables) -> Tables:
        toe = [self.pick(CREST, self.length(5, 8), self.length(5, 8)), self.length(-2.5, -1)]
        surface = (
            [[0.0, 0.0], [LENGTH, 0.0]] if self.level else [[0.0, 0.0], [CREST, 0.0], toe, [LENGTH, toe[1]]]
        )
        layers = [{"material": self._material(tables)}]
        if self.chance(0.4):
            layers.append({"material": self._material(tables), "top": self._line(-3.4, -1)})
        return {"surface": surface, "bottom": -DEPTH, "layers": layers, "sides": self.pick("fixed", "roller")}

    def _stretch(self, least: float, most: float) -> list[float]:
        start = self.length(least, most - 1.5)
        return [start, self.length(start + 1, most)]

    def _across(self, inside: bool = False) -> Tables:
        return {} if self.even else {"across": self._stretch(0.5 * inside, self.width - 0.5 * inside)}

    def _outline(self, one: list[float], other: list[float], square: bool) -> list[list[float]]:
        """A rectangle, or else a triangle or an L within it."""
        (a, b), (c, d), (e, f) = one, other, (sum(each) / 2 for each in (one, other))
        shapes = (
            [[a, c], [b, c], [b, d], [a, d]],
            [[a, c], [b, f], [a, d]],
            [[a, c], [b, c], [b, f], [e, f], [e, d], [a, d]],
        )
        return (shapes[0] if square else self.pick(shapes[0], *shapes))[:: self.pick(1, -1)]

    def _region(self, tables: Tables) -> Tables:
        """A pit, a cavity, a lens or a block, beyond the crest."""
        x, bottom = self._stretch(CREST + 0.5, LENGTH - 0.5), self.length(-3.5, -2.8)
        levels, kind = (
            [bottom, self.pick(self.length(-2.2, -1.5), 0.0, 0.5)],
            self.pick("dug", "soil", "rigid"),
        )
        found = {"material": "none" if kind == "dug" else self._material(tables, kind == "rigid")}
        if self.even or self.boxes or self.chance(0.5):
            across = self._across() if self.boxes or self.chance(0.8) else {}
            found |= across | {"polygon": self._outline(x, levels, self.boxes)}
            if kind != "dug" and not self.boxes and self.chance(0.2):
                # This is within each of the outlines.
                left, middle = x[0] + 0.2, sum(levels) / 2 - 0.1
                found["holes"] = [self._outline([left, left + 0.2], [middle - 0.1, middle], True)]
            return found
        plan = self._outline(x, self._across()["across"], False)
        return found | {"plan": plan, "bottom": levels[0], "top": levels[1]}

    def _place(self, least: float, most: float, inside: bool = False) -> Tables:
        x, across = self._stretch(least, most), self._across(inside)
        if self.even or self.boxes or (most <= CREST and self.chance(0.5)):
            if most <= CREST and not self.boxes and self.chance(0.3):
                return across | {"path": [[each, 0.0] for each in x][:: self.pick(1, -1)]}
            return across | {"between": x}
        return {"plan": self._outline(x, across["across"], False)}

    def _vector(self, down: float, aside: float) -> list[float]:
        x, z = (self.number(-aside, aside) * self.chance(0.6) for _ in "xz")
        return [x, -down] if self.even else [x, -down, z]

    def _spread(self, least: float, most: float) -> Tables:
        """Every load is light, so that a coarse mesh can be shown to carry it when it is fixed."""
        place, size = self._place(least, most), self.number(5, 20)
        found = {"type": "pressure", "value": size}
        if self.chance(0.4):
            found = {"type": "traction", "value": self._vector(size, 3)}
        elif "plan" not in place and not self.boxes and self.chance(0.4):
            found["value"] = [size, self.number(0, 20)]
        elif "path" in place and self.chance(0.5):
            (start, _), (end, _) = place.pop("path")
            where = {"at": [(start + end) / 2, 0.0], "width": abs(end - start)}
            found = {"type": "line", "force": self._vector(size, 3)} | where
        return place | found | self.some(0.2, factor=1.2)

    def _footing(self) -> Tables:
        found = {"type": "footing", "force": self._vector(30.0, 4)} | self._place(0.5, CREST, inside=True)
        found |= self.some(0.3, roughness=self.pick(0.0, 0.5), separation=False, rotation=False)
        if found.get("roughness") == 0:
            found["force"] = [0.0, -30.0, 0.0][: len(found["force"])]
        if "rotation" not in found and self.chance(0.6):
            spins = [self.number(-2.5, 2.5) for _ in "xyz"]
            spins[1] *= found.get("roughness") != 0
            found["moment"] = spins[2] if self.even else spins
        return found
