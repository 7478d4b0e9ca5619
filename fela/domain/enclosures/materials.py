"""Which field gives each material its cohesion, and which its pore pressure."""

from collections.abc import Sequence
from functools import cache

import numpy as np
import shapely

from fela.base.arrays import Array
from fela.domain.enclosures.column import Column
from fela.domain.enclosures.depths import Gradient, hydrostatic
from fela.domain.enclosures.faceted import Faceted
from fela.domain.enclosures.field import Enclosed, Enclosure, Field
from fela.domain.enclosures.shansep import EffectiveStress, Shansep
from fela.domain.geometry.layout import Layout
from fela.domain.geometry.pores import Pores
from fela.domain.mesh import Mesh
from fela.problem.model.materials import Material, Strength
from fela.problem.model.problem import Problem


def saturated(layout: Layout, mesh: Mesh) -> Array:
    """[element]. Every mesh follows the top of the saturated ground, so each triangle is wet or dry."""
    if layout.soaked is None:
        return hydrostatic(layout).at(mesh.centres[:, None], mesh.centres)[:, 0] > 0
    return shapely.contains_xy(layout.soaked, mesh.centres)


def unit_weights(problem: Problem, layout: Layout, mesh: Mesh) -> Array:
    return Column(problem, layout, factored=True).unit_weights[
        saturated(layout, mesh).astype(int), mesh.region
    ]


def zones_of(problem: Problem, layout: Layout, mesh: Mesh) -> Array:
    """[element]: its place in the problem's `zones`."""
    zones, count = problem.region_materials[mesh.region], len(problem.used_materials)
    for index, (host, _) in enumerate(problem.zones[count:], count):
        zones[(zones == host) & ~saturated(layout, mesh)] = index
    return zones


def weight_above(problem: Problem, layout: Layout) -> Field:
    """That of the ground, as factored."""
    return Column(problem, layout, factored=True).ground()


def effective_stresses(problem: Problem, layout: Layout) -> list[EffectiveStress]:
    """In each zone, with no surcharge. A partial factor mustn't add to a strength, so none is in it."""
    column = Column(problem, layout, factored=False)
    weights = [each for each in (column.ground(), column.water()) if each]
    pores = water_pressures(problem, layout, factored=False)
    return [EffectiveStress(weights, pores[host]) for host, _ in problem.zones]


def cohesions(problem: Problem, layout: Layout, strengths: Sequence[Strength]) -> list[Enclosed]:
    """In each zone, which has these strengths."""
    factors, stresses = problem.partial_factors, cache(lambda: effective_stresses(problem, layout))
    return [
        Shansep(material, factors.undrained_strength or factors.cohesion, stresses()[index])
        if material.model == "shansep"
        else Gradient(layout, strength.cohesion, strength.gradient, strength.datum - layout.origin[1])
        for index, ((_, material), strength) in enumerate(zip(problem.zones, strengths, strict=True))
    ]


def water_pressures(problem: Problem, layout: Layout, factored: bool = True) -> list[Field | None]:
    """In each used material, whether or not it weakens that. A share of a weight has that weight's factor."""
    column = Column(problem, layout, factored)

    def pressure(material: Material, pores: Pores) -> Field | None:
        if material.ru is not None:
            return column.ground(material.ru)
        if pores:
            return Faceted(*pores)
        if material.b_bar is not None and problem.water and problem.water.drawdown_from:
            return column.drawn_down(material.b_bar)
        return hydrostatic(layout, problem.water_weight) if len(layout.table) else None

    return list(map(pressure, problem.used_materials.values(), layout.pores))


def pore_pressures(problem: Problem, layout: Layout) -> list[Field | None]:
    """In each zone that is drained."""
    fields = water_pressures(problem, layout)
    return [fields[host] if material.drained else None for host, material in problem.zones]


def laid(fields: Sequence[Enclosed | None], mesh: Mesh, material: Array, surface: Array) -> Enclosure:
    """Each material's field on its own triangles, and zero where it has none."""
    middle, margin = np.zeros((2, len(mesh), 3))
    for index, field in enumerate(fields):
        if field and len(mine := np.flatnonzero(material == index)):
            middle[mine], margin[mine] = vars(field.on(mesh, mine, surface)).values()
    return Enclosure(middle, margin)
