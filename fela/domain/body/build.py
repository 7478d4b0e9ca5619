"""Laying a problem on a mesh."""

import numpy as np
import shapely

from fela.domain.body.actions import Actions
from fela.domain.body.body import Body, Guess
from fela.domain.body.placing import Placement
from fela.domain.enclosures.materials import cohesions, laid, zones_of
from fela.domain.geometry.cells import drawn_fields
from fela.domain.geometry.layout import Layout
from fela.domain.mesh import Mesh
from fela.problem.criteria import Rigid
from fela.problem.model.problem import Problem


def build(problem: Problem, layout: Layout, mesh: Mesh) -> Body:
    analysis, material = problem.analysis, zones_of(problem, layout, mesh)
    strengths = [each.strength(analysis.plane, problem.partial_factors) for _, each in problem.zones]
    placement = Placement(problem, layout, mesh)
    cohesion = laid(cohesions(problem, layout, strengths), mesh, material, placement.surface)
    criteria, added = [strength.criterion for strength in strengths], np.zeros(len(mesh))
    middle, zones = cohesion.middle, material.copy()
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
            criteria += [each.strength(analysis.plane, problem.partial_factors).criterion for each in copies]
    for hold in layout.holds:
        added = np.maximum(added, hold.cohesion * shapely.contains_xy(hold.area, mesh.centres))
    yields = np.ones(len(mesh), dtype=bool)
    if layout.focus:
        yields = shapely.contains_xy(layout.focus, mesh.centres)
        criteria, material = [*criteria, Rigid()], np.where(yields, material, len(criteria))
    actions = Actions(placement)
    loads = tuple(map(actions.load, range(len(problem.loads))))
    multiply = analysis.multiplied
    parts = [
        (actions.gravity(), multiply == "gravity"),
        # Seismic forces are a share of the weight, so they grow with it.
        (actions.seismic(), multiply in ("gravity", "seismic")),
        (actions.confinement(), False),
        *(
            (each, multiply == "loads" and not load.fixed)
            for load, each in zip(problem.loads, loads, strict=True)
        ),
    ]
    return Body(
        mesh=mesh,
        criteria=tuple(criteria),
        material=material,
        cohesion=(middle + added[:, None]) * yields[:, None],
        cohesion_margin=cohesion.margin * yields[:, None],
        support=placement.support,
        structures=tuple(dict.fromkeys(placement.structures.values())),
        fixed=sum((loading for loading, grows in parts if not grows), actions.none),
        multiplied=sum((loading for loading, grows in parts if grows), actions.none),
        loads=loads,
        axis=-float(layout.origin[0]) if analysis.axisymmetric else None,
        weak=placement.weak,
        # HiGHS makes dozens of rows of each cone, and its polygons lose about this much anyway.
        guess=Guess(loss=0.03 * (analysis.solver == "highs")),
    )
