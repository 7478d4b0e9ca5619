"""Warnings about what a solid's correct result might still not mean."""

from collections.abc import Iterator

import numpy as np

from fela.analysis.warnings import general
from fela.analysis.warnings.idle import idle_in_solid
from fela.analysis.warnings.solid_boundaries import guiding_floors, reached_faces, unsupported_faces
from fela.analysis.warnings.solid_water import water_in_solid
from fela.base.arrays import norm
from fela.domain.body.body import Body
from fela.domain.body.build import build
from fela.domain.body.evidence import Mechanism
from fela.domain.body.solids.ground import SolidGround
from fela.domain.body.solids.placing import SolidPlacement
from fela.domain.solid.solid import Solid
from fela.problem.model import Problem
from fela.proof.check.bare_slips import bare_slips
from fela.proof.numbers import Quantities
from fela.proof.proof import Proof
from fela.proof.quantities.extent import moving
from fela.proof.quantities.solid_extent import solid_extent_of

# A slip is local if it is shallower than this share of the ground's relief, as by default in the plane.
_LOCAL = 1 / 20
_NOT_HELD = "In a solid no such slip is set aside, so give the surface some cohesion to see a deeper one."


def solid_warnings(
    problem: Problem, solid: Solid, proof: Proof, found: Quantities, body: Body | None
) -> Iterator[str]:
    """Every warning that follows from a solid, its fields, and its `body` on any mesh, if it has one."""
    if (mechanism := general.governing(proof)) and found.status != "unstable":
        yield from reached_faces(problem, solid, build(problem, solid, mechanism.mesh), mechanism)
        weights = SolidGround(SolidPlacement(problem, solid, mechanism.mesh)).unit_weights
        yield from general.steadying_earthquake(problem, weights, mechanism)
    if body:
        ground = SolidGround(SolidPlacement(problem, solid, body.mesh))
        yield from unsupported_faces(problem, solid, body)
        yield from guiding_floors(problem, solid, body)
        yield from _local_slip(problem, solid, body, mechanism, found)
        yield from general.bare_load_edge(problem, solid, body)
        yield from water_in_solid(ground)
        yield from idle_in_solid(ground)
    yield from _plane_forces(problem)
    yield from general.fluids(problem)
    yield from general.unmultiplied_strengths(problem)
    yield from general.doubtful_bounds(problem, found)


def _local_slip(
    problem: Problem, solid: Solid, body: Body, mechanism: Mechanism | None, found: Quantities
) -> Iterator[str]:
    """A warning if what fails is only skin deep. Under a multiplied load it may rightly be."""
    if problem.analysis.multiplied == "loads" or not mechanism:
        return
    if problem.analysis.kind.divides_strength:
        # A coarse mesh can't show how thin this slip is, but its factor is known.
        slips = bare_slips(body)
        factors = np.where(slips.load > 0, np.inf, slips.factors)
        if factors.min(initial=np.inf) <= (found.upper or 0) * (1 + problem.analysis.gap):
            yield (
                f"The bare face at {solid.where(slips.ends[factors.argmin()].mean(axis=0))} has no cohesion, "
                f"so its very surface slides at a factor of {factors.min():.3g}. {_NOT_HELD}"
            )
            return
    levels = body.mesh.side_corners[body.surface, :, 1]
    if (
        len(levels)
        and (extent := solid_extent_of(solid, mechanism))
        and extent.depth < _LOCAL * np.ptp(levels)
    ):
        points, moves = moving(mechanism)
        points = points[moves]
        place = solid.where(points[norm(points - np.median(points, axis=0)).argmin()])
        yield (
            f"The mechanism is a local slip at {place}, only {extent.depth:.2g} deep. Its bounds say only "
            f"that the rest of the ground is no weaker. {_NOT_HELD}"
        )


def _plane_forces(problem: Problem) -> Iterator[str]:
    """A warning for each footing that is loaded as a section's would be."""
    for index, load in problem.footings.items():
        turns = not any(load.force) and not isinstance(load.moment, tuple) and load.moment
        if turns or (len(load.force) == 2 and any(load.force)):
            key, given = ("moment", "is one number") if turns else ("force", "has two components")
            yield (
                f"loads.{index}.{key} {given}, as in a section. In a solid it is the total on the part that "
                "is modelled, and no longer per length. Give three components to confirm that."
            )
