"""Laying a problem on a mesh."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from fela.base.arrays import Array
from fela.domain.body.actions import Actions
from fela.domain.body.beyond import beyond_of
from fela.domain.body.body import Body, Guess
from fela.domain.body.loading import Loading
from fela.domain.body.placing import Placement
from fela.domain.body.scales import typical_stress
from fela.domain.body.solids.actions import SolidActions
from fela.domain.body.solids.ground import SolidGround
from fela.domain.body.solids.placing import SolidPlacement
from fela.domain.enclosures.materials import cohesions, laid, zones_of
from fela.domain.geometry.layout import Layout
from fela.domain.geometry.random_cells import drawn_fields
from fela.domain.ground import Ground
from fela.domain.mesh import Mesh
from fela.domain.solid.solid import Solid
from fela.problem.criteria import Criterion, Rigid
from fela.problem.model import Problem

# HiGHS makes dozens of rows of each cone, and its polygons lose about this share of the strength anyway.
_POLYGON_LOSS = 0.03


def build(problem: Problem, ground: Ground, mesh: Mesh) -> Body:
    """The body that a problem makes of a mesh of its ground."""
    if isinstance(ground, Solid):
        return _solid_body(problem, ground, mesh)
    return _plane_body(problem, ground, mesh)


def _solid_body(problem: Problem, solid: Solid, mesh: Mesh) -> Body:
    placement = SolidPlacement(problem, solid, mesh)
    actions = SolidActions(ground := SolidGround(placement))
    strengths = [each.strength("solid", problem.partial_factors) for each in problem.used_materials.values()]
    cohesion, loads = ground.cohesion(strengths), tuple(map(actions.load, range(len(problem.loads))))
    fixed, multiplied = _fixed_and_multiplied(problem, actions, loads)
    return Body(
        mesh=mesh,
        criteria=tuple(each.criterion for each in strengths),
        material=ground.hosts,
        cohesion=cohesion.middle,
        cohesion_margin=cohesion.margin,
        support=placement.support,
        structures=tuple(dict.fromkeys(placement.structures.values())),
        fixed=fixed,
        multiplied=multiplied,
        loads=loads,
        roughness=_roughness(problem),
    )


def _roughness(problem: Problem) -> tuple[float, ...]:
    return tuple(getattr(part, "roughness", 1.0) for part in problem.parts.values())


def _plane_body(problem: Problem, layout: Layout, mesh: Mesh) -> Body:
    analysis, placement = problem.analysis, Placement(problem, layout, mesh)
    criteria, material, cohesion, margin = _ground(problem, layout, mesh, placement.surface)
    added = np.zeros(len(mesh))
    for hold in layout.holds:
        added = np.maximum(added, hold.cohesion * shapely.contains_xy(hold.area, mesh.centres))
    yields = np.ones(len(mesh), dtype=bool)
    if layout.focus:
        yields = shapely.contains_xy(layout.focus, mesh.centres)
        criteria, material = [*criteria, Rigid()], np.where(yields, material, len(criteria))
    actions = Actions(placement)
    loads = tuple(map(actions.load, range(len(problem.loads))))
    fixed, multiplied = _fixed_and_multiplied(problem, actions, loads)
    body = Body(
        mesh=mesh,
        criteria=tuple(criteria),
        material=material,
        cohesion=(cohesion + added[:, None]) * yields[:, None],
        cohesion_margin=margin * yields[:, None],
        support=placement.support,
        structures=tuple(dict.fromkeys(placement.structures.values())),
        fixed=fixed,
        multiplied=multiplied,
        loads=loads,
        axis=-float(layout.origin[0]) if analysis.axisymmetric else None,
        weak=placement.weak,
        roughness=_roughness(problem),
        beyond=beyond_of(problem, layout, mesh),
        guess=Guess(loss=_POLYGON_LOSS if analysis.solver == "highs" else 0.0),
    )
    if not any(each.curved for each in criteria):
        return body
    stress = typical_stress(body)
    return replace(body, criteria=tuple(each.about(stress) for each in criteria))


def _ground(
    problem: Problem, layout: Layout, mesh: Mesh, surface: Array
) -> tuple[list[Criterion], Array, Array, Array]:
    """The criteria, each element's place among them, and the cohesion and its margin, with random fields."""
    plane, factors, zones = problem.analysis.plane, problem.partial_factors, zones_of(problem, layout, mesh)
    strengths = [each.strength(plane, factors) for _, each in problem.zones]
    cohesion = laid(cohesions(problem, layout, strengths), mesh, zones, surface)
    criteria, material, middle = [each.criterion for each in strengths], zones.copy(), cohesion.middle
    for cells, (values, _) in zip(layout.cells, drawn_fields(problem, layout.cells), strict=False):
        mine, given = zones == cells.material, problem.zones[cells.material][1]
        drawn = values[cells.at(mesh.centres[mine])]
        if cells.key == "cohesion":
            mean = strengths[cells.material].cohesion
            middle[mine] = middle[mine] - mean + mean / given.cohesion * drawn[:, None]
        else:
            angles, places = np.unique(drawn, return_inverse=True)
            material[mine] = len(criteria) + places
            copies = (given.model_copy(update={"friction_angle": angle}) for angle in angles)
            criteria += [each.strength(plane, factors).criterion for each in copies]
    return criteria, material, middle, cohesion.margin


def _fixed_and_multiplied(
    problem: Problem, actions: Actions | SolidActions, loads: Sequence[Loading]
) -> tuple[Loading, Loading]:
    multiply, factor = problem.analysis.multiplied, problem.partial_factors.gravity
    parts = [
        (actions.gravity() * factor, multiply == "gravity"),
        # Seismic forces are a share of the weight, so they grow with it.
        (actions.seismic() * factor, multiply in ("gravity", "seismic")),
        (actions.confinement() if isinstance(actions, Actions) else actions.none, False),
        *(
            (each, multiply == "loads" and not load.fixed)
            for load, each in zip(problem.loads, loads, strict=True)
        ),
    ]
    return (
        sum((loading for loading, grows in parts if not grows), actions.none),
        sum((loading for loading, grows in parts if grows), actions.none),
    )
