"""A problem's definition is its tables, each valid by itself, and what follows from them."""

from collections.abc import Container
from datetime import date
from itertools import accumulate, product
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator, Field, field_validator

from fela.base import limits
from fela.base.arrays import Array
from fela.problem.materials import AnyMaterial, Material, PartialFactors
from fela.problem.tables.design import DesignSettings
from fela.problem.tables.drains import Drain, Piezometer
from fela.problem.tables.loads import Footing, InitialStress, Load, LoadDomain, Rolling, Seismic, Temperature
from fela.problem.tables.random_numbers import Correlation, Random, Realisation
from fela.problem.tables.reinforcements import Reinforcement, Tensile
from fela.problem.tables.section import Layer, Section
from fela.problem.tables.settings import Analysis, MeshSettings
from fela.problem.tables.solid import SolidSettings
from fela.problem.tables.stages import EarlierStage, Stage
from fela.problem.tables.structures import Joint, Region, Support, Tie, Wall
from fela.problem.tables.table import Count, Number, Table
from fela.problem.tables.units import Units
from fela.problem.tables.water import Boundary, Seepage, Water
from fela.problem.text.names import match

FORMAT = 1
# The material of a region that digs ground away.
NO_GROUND = "none"
# Sand is often given a token cohesion, under this share of the weight of the ground's whole height.
TOKEN_COHESION = 5e-4
# TOML reads a bare date as a date, and a bare job number as a number.
Words = Annotated[str, BeforeValidator(lambda value: str(value) if isinstance(value, date | int) else value)]


class Definition(Table):
    """The keys of a problem file. `Problem` adds the rules that lie between its tables."""

    format: Count = FORMAT
    """The version of the file's format."""
    title: str = ""
    """A title, for the head of the report."""
    project: Words = ""
    """The project, for the head of the report."""
    author: Words = ""
    """The author, for the head of the report."""
    date: Words = ""
    """A date, for the head of the report."""
    units: Words | Units = ""
    """The units, in words for the head of the report, or as a table that labels the numbers. Nothing is
    converted, but a CSV file whose headings say another unit is refused.
    """
    analysis: Analysis = Analysis()
    """The question asked, and the accuracy wanted."""
    mesh: MeshSettings = MeshSettings()
    """The size of the first mesh, or a file that gives it."""
    materials: Annotated[dict[str, AnyMaterial], Field(min_length=1)]
    """Each kind of ground, by its name."""
    section: Section | None = None
    """The ground as a surface and layers."""
    solid: SolidSettings | None = None
    """The width along z, for three dimensions."""
    regions: tuple[Region, ...] = ()
    """The ground as polygons, alone or laid over a section."""
    supports: tuple[Support, ...] = ()
    """Where the boundary is held."""
    loads: tuple[Load, ...] = ()
    """The loads, besides the weight of ground and water."""
    load_domain: LoadDomain | None = None
    """The corners of the load domain, for `shakedown` and `elastic`."""
    initial_stress: InitialStress | None = None
    """The stress in the ground before it is loaded."""
    water: Water | None = None
    """The water table, or other sources of pore pressure."""
    seismic: Seismic | None = None
    """Pseudo-static seismic coefficients."""
    walls: tuple[Wall, ...] = ()
    """Walls, slabs and other beams."""
    ties: tuple[Tie, ...] = ()
    """Rods from a wall to a fixed point."""
    partial_factors: PartialFactors = PartialFactors()
    """Factors that turn strengths and loads into design values."""
    seepage: Seepage | None = None
    """The flow of water, which then gives the pore pressure."""
    joints: tuple[Joint, ...] = ()
    """Weak lines and cracks."""
    reinforcements: tuple[Reinforcement, ...] = ()
    """Geogrids, nails, strips, anchors and rows of piles."""
    random: Annotated[tuple[Random, ...], Field(max_length=limits.RANDOM_NUMBERS)] = ()
    """The numbers that are uncertain, for a [reliability study](reliability.md)."""
    correlations: tuple[Correlation, ...] = ()
    """Correlations between random numbers."""
    realisation: Realisation | None = None
    """Which draw the random fields take."""
    parameters: dict[str, Number] = Field(default={})
    """Named numbers, for [formulas](parameters.md)."""
    stages: tuple[Stage, ...] = ()
    """The stages of the works, in order."""
    history: tuple[EarlierStage, ...] | None = None
    """The stages before this one, if it is a stage's own problem."""
    design: DesignSettings | None = None
    """The code or the combinations, and the target."""
    drains: tuple[Drain, ...] = ()
    """Drains inside the ground, for seepage and consolidation."""
    piezometers: tuple[Piezometer, ...] = ()
    """The points at which to read the water."""

    @field_validator("format")
    @classmethod
    def _readable(cls, number: int) -> int:
        if number != FORMAT:
            raise ValueError(f"this version of fela reads format {FORMAT}, not {number}")
        return number

    @property
    def has_situations(self) -> bool:
        """Whether it stands for several ordinary problems, or asks for a verdict."""
        return bool(self.stages) or self.design is not None or self.analysis.times is not None

    @property
    def is_transient(self) -> bool:
        """Whether its seepage follows time."""
        return self.analysis.times is not None or self.analysis.time is not None

    @property
    def time(self) -> float:
        """The time at which its boundaries' values hold."""
        return self.analysis.time or 0.0

    @property
    def holds_water(self) -> bool:
        """Whether its seepage stores water or flows under suction, and so has no sharp free surface."""
        retains = any(each.retention for each in self.used_materials.values()) and not self.confined
        return bool(self.seepage) and (retains or self.is_transient)

    @property
    def stage_times(self) -> list[float]:
        """The time of each stage, if any has one."""
        given = [each.time for each in self.stages]
        return list(accumulate((it or 0.0 for it in given), max)) if given.count(None) < len(given) else []

    @property
    def consolidates_in_time(self) -> bool:
        return bool(self.stage_times) or any(each.duration is not None for each in self.history or ())

    @property
    def line_drains(self) -> dict[str, Drain]:
        """The drains that have a path, by key."""
        return {f"drains.{at}": each for at, each in enumerate(self.drains) if each.path}

    @property
    def digs(self) -> dict[int, Region]:
        """The regions that take ground away, by their place in `regions`."""
        if any(name.casefold() == NO_GROUND for name in self.materials):
            return {}
        listed = enumerate(self.regions)
        return {at: each for at, each in listed if (each.material or "").casefold() == NO_GROUND}

    @property
    def fills(self) -> dict[int, Region]:
        """The regions that are made of a material, by their place in `regions`."""
        digs, listed = self.digs, enumerate(self.regions)
        return {at: each for at, each in listed if each.material is not None and at not in digs}

    @property
    def parts(self) -> dict[str, Layer | Region]:
        """The section's layers and then the `fills`, by key. Each is one region of a layout and a mesh."""
        layers = enumerate(self.section.layers if self.section else ())
        return {f"section.layers.{index}": layer for index, layer in layers} | {
            f"regions.{index}": region for index, region in self.fills.items()
        }

    @property
    def boundaries(self) -> dict[str, Boundary]:
        """The boundaries of the seepage, by key."""
        listed = enumerate(self.seepage.boundaries if self.seepage else ())
        return {f"seepage.boundaries.{index}": boundary for index, boundary in listed}

    @property
    def confined(self) -> bool:
        """Whether a seepage saturates all the ground."""
        return bool(self.seepage and self.seepage.confined)

    @property
    def placed(self) -> dict[str, Table]:
        """Every entry that may have a path, by key."""
        tables = ("supports", "loads", "walls", "joints", "reinforcements")
        found = {f"{name}.{at}": entry for name in tables for at, entry in enumerate(getattr(self, name))}
        return found | self.boundaries

    @property
    def water_weight(self) -> float:
        return self.water.unit_weight if self.water else 0.0

    @property
    def material_heads(self) -> list[int | None]:
        """For each used material, the place in `water.heads` of the line that lists it."""
        names, heads = list(self.materials), enumerate(self.water.heads if self.water else ())
        listed = {match(name, names): at for at, head in heads for name in head.materials}
        return [listed.get(names.index(name)) for name in self.used_materials]

    @property
    def endless(self) -> tuple[str, ...]:
        """Those of "left", "right" and "base" past which the ground goes on. A wheel's layers always do."""
        if (section := self.section) is None or self.rolling:
            return ()
        held = [{x for x, _ in each.path or ()} for each in self.supports]
        held += [{0.0}] * self.analysis.axisymmetric
        ends = section.surface[0], section.surface[-1]
        bare = [x for x, y in ends if y == section.bottom and section.base != "endless"]
        sides = [side for side, x in section._sides_at.items() if {x} not in held and x not in bare]
        return *sides * (section.sides == "endless"), *["base"] * (section.base == "endless")

    def support_types(self, paths: Container[str]) -> dict[str, str]:
        """The type of each support that has one of these `paths`. A section and an axis bring their own."""
        types = {f"supports.{index}": str(each.type) for index, each in enumerate(self.supports)}
        if self.section:
            # No mechanism moves endless ground beyond the part that is modelled.
            sides = "roller" if self.section.sides == "roller" else "fixed"
            types |= {"supports.base": "fixed", "supports.sides": sides}
        types |= {"supports.axis": "roller"} if self.analysis.axisymmetric else {}
        return {key: kind for key, kind in types.items() if key in paths}

    @property
    def used_materials(self) -> dict[str, Material]:
        """The materials that some region is made of."""
        names = list(self.materials)
        used = {match(str(part.material), names) for part in self.parts.values()}
        return {name: self.materials[name] for index, name in enumerate(names) if index in used}

    @property
    def region_materials(self) -> Array:
        """Each part's place in `used_materials`."""
        names = list(self.used_materials)
        return np.array([match(str(part.material), names) for part in self.parts.values()])

    @property
    def zones(self) -> list[tuple[int, Material]]:
        """Each used material's place and strength; and then those of the ones that have another when dry."""
        used, every = list(enumerate(self.used_materials.values())), list(self.materials.values())
        named = [(at, match(each.dry, list(self.materials))) for at, each in used if each.dry]
        return used + [(at, every[other]) for at, other in named if other is not None]

    @property
    def associated(self) -> bool:
        return all(material.associated for _, material in self.zones)

    def cohesionless(self, ground: Any) -> list[int]:
        """The places of the parts that have friction and next to no cohesion, at least when dry."""
        height, used = ground.bounds[3] - ground.bounds[1], list(self.used_materials.values())
        loose = [at for at, it in self.zones if it.loose(TOKEN_COHESION * used[at].unit_weight * height)]
        return np.flatnonzero(np.isin(self.region_materials, loose)).tolist()

    @property
    def fluids(self) -> list[str]:
        """The names of the used materials that have weight and no strength, and so flow at any depth."""
        return [name for name, each in self.used_materials.items() if each.fluid]

    @property
    def footings(self) -> dict[int, Footing]:
        """The footing loads, by their place in `loads`."""
        return {at: load for at, load in enumerate(self.loads) if isinstance(load, Footing)}

    @property
    def tensile_members(self) -> dict[int, Tensile]:
        """The members that only pull, by their place in `reinforcements`."""
        return {at: each for at, each in enumerate(self.reinforcements) if isinstance(each, Tensile)}

    @property
    def rolling(self) -> Rolling | None:
        return next((load for load in self.loads if isinstance(load, Rolling)), None)

    @property
    def heated(self) -> Array:
        """[load]: whether it is a temperature."""
        return np.array([isinstance(load, Temperature) for load in self.loads], dtype=bool)

    def wall_index(self, name: str) -> int | None:
        return match(name, [wall.name for wall in self.walls])

    def load_vertices(self) -> Array:
        """The factor on each load at each distinct corner of the load domain. Fixed loads have zero."""
        if self.load_domain is None:
            ends = [{0.0} if load.fixed else set(load.range) for load in self.loads]
            return np.array(sorted(product(*ends)))
        names = [None if load.fixed else load.name for load in self.loads]
        corners = np.zeros((len(self.load_domain.vertices), len(names)))
        for corner, vertex in zip(corners, self.load_domain.vertices, strict=True):
            for name, factor in vertex.items():
                corner[match(name, names)] = factor
        return corners[np.sort(np.unique(corners, axis=0, return_index=True)[1])]
