"""Each material's weight, cohesion and pore pressure, as functions of position."""

from collections.abc import Sequence
from functools import cache, partial

import numpy as np
import shapely

from fela.base.arrays import Array
from fela.domain.enclosures.column import Column
from fela.domain.enclosures.consolidation import ConsolidatedCohesion, EffectiveStress, RememberedCohesion
from fela.domain.enclosures.depths import Gradient, hydrostatic
from fela.domain.enclosures.enclosure import Creased, Enclosed, Enclosure
from fela.domain.enclosures.history import Dissipation, History, dissipation
from fela.domain.enclosures.piecewise import GivenInPieces
from fela.domain.enclosures.suction import WithSuction
from fela.domain.geometry.layout import Layout
from fela.domain.geometry.water.pore_pressure import PorePressure
from fela.domain.mesh import Mesh
from fela.problem.materials import Material, Strength
from fela.problem.model import Problem


def saturated(layout: Layout, mesh: Mesh) -> Array:
    """[element]: whether it is saturated. Every mesh follows the top of that ground, so none is partly so."""
    if layout.saturated_ground is None:
        return hydrostatic(layout).at(mesh.centres[:, None], mesh.centres)[:, 0] > 0
    return shapely.contains_xy(layout.saturated_ground, mesh.centres)


def unit_weights(problem: Problem, layout: Layout, mesh: Mesh) -> Array:
    """[element]: its factored unit weight."""
    weights = Column(problem, layout, factored=True).unit_weights
    return weights[saturated(layout, mesh).astype(int), mesh.region]


def zones_of(problem: Problem, layout: Layout, mesh: Mesh) -> Array:
    """[element]: its place in the problem's `zones`."""
    zones, count = problem.region_materials[mesh.region], len(problem.used_materials)
    for index, (host, _) in enumerate(problem.zones[count:], count):
        zones[(zones == host) & ~saturated(layout, mesh)] = index
    return zones


def weight_above(problem: Problem, layout: Layout) -> Creased:
    """The factored weight of the ground in the column above a point."""
    return Column(problem, layout, factored=True).ground()


def effective_stresses(problem: Problem, layout: Layout) -> list[EffectiveStress]:
    """Each zone's vertical effective stress. No partial factor may add to a strength.

    Only ground with a history counts any surcharge.
    """
    column = Column(problem, layout, factored=False)
    weights = [each for each in (column.ground(), column.water()) if each]
    pores = water_pressures(problem, layout, factored=False)
    found = [EffectiveStress(weights, pore) for pore in pores]
    for host, past in _histories(problem, layout).items():
        # SHANSEP ground is in total stress, and keeps its strength by suction.
        sucks = problem.zones[host][1].follows_overburden
        found[host] = past.stresses[-1] if sucks else EffectiveStress([past.field(past.total)], pores[host])
    return [found[host] for host, _ in problem.zones]


def _histories(problem: Problem, layout: Layout) -> dict[int, History]:
    """The history of each used material that has one, by its place."""
    if problem.history is None:
        return {}
    steady, materials = partial(_steady_pressures, factored=False), problem.used_materials.values()
    return {
        host: History.of(problem, layout, host, steady)
        for host, each in enumerate(materials)
        if each.undrained_share
        and any(layout.regions[at].area for at in np.flatnonzero(problem.region_materials == host))
    }


def dissipation_in(problem: Problem, layout: Layout) -> Dissipation | None:
    """What time leaves of the excess pore pressure, if the stages have times and some ground consolidates."""
    return dissipation(problem, layout, partial(_steady_pressures, factored=False))


def cohesions(problem: Problem, layout: Layout, strengths: Sequence[Strength]) -> list[Enclosed]:
    """Each zone's cohesion, given its strength."""
    stresses, histories = cache(lambda: effective_stresses(problem, layout)), _histories(problem, layout)

    def cohesion(index: int, strength: Strength) -> Enclosed:
        if not strength.consolidation:
            own = Gradient(layout, strength.cohesion, strength.gradient, strength.datum - layout.origin[1])
            return WithSuction.of(problem, layout, problem.zones[index][0], own, strength.suction)
        if past := histories.get(problem.zones[index][0]):
            return RememberedCohesion(strength.consolidation, past.stresses)
        return ConsolidatedCohesion(strength.consolidation, stresses()[index])

    return [cohesion(*each) for each in enumerate(strengths)]


def water_pressures(problem: Problem, layout: Layout, factored: bool = True) -> list[Creased | None]:
    """The water's pressure in each used material, drained or not, with any excess that stages have left."""
    found = _steady_pressures(problem, layout, factored)
    for host, past in _histories(problem, layout).items():
        found[host] = past.pore(found[host])
    return found


def _steady_pressures(problem: Problem, layout: Layout, factored: bool) -> list[Creased | None]:
    """The same with no excess. A share of a weight has its factor."""
    column = Column(problem, layout, factored)

    def pressure(material: Material, pores: PorePressure) -> Creased | None:
        if material.ru is not None:
            return column.ground(material.ru)
        if pores:
            return GivenInPieces(*pores)
        if material.b_bar is not None and problem.water and problem.water.drawdown_from:
            return column.drawn_down(material.b_bar)
        return hydrostatic(layout, problem.water_weight) if len(layout.table) else None

    return list(map(pressure, problem.used_materials.values(), layout.pores))


def pore_pressures(problem: Problem, layout: Layout) -> list[Creased | None]:
    """The pore pressure in each zone that is drained."""
    pressures = water_pressures(problem, layout)
    return [pressures[host] if material.drained else None for host, material in problem.zones]


def laid(by_zone: Sequence[Enclosed | None], mesh: Mesh, material: Array, surface: Array) -> Enclosure:
    """The enclosure of each zone's function on its own elements, and zero where it has none."""
    middle, margin = np.zeros((2, *mesh.elements.shape))
    for index, function in enumerate(by_zone):
        if function and len(mine := np.flatnonzero(material == index)):
            found = function.on(mesh, mine, surface)
            middle[mine], margin[mine] = found.middle, found.margin
    return Enclosure(middle, margin)
