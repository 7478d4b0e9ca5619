"""A problem's ground is a plane layout or a solid. This is where the two part ways."""

from fela.base.errors import InputError
from fela.domain.geometry.conventions import USUAL, Conventions
from fela.domain.geometry.endless import Box
from fela.domain.geometry.layout import Layout, lay_out
from fela.domain.solid.drawn.extrusion import extrude
from fela.domain.solid.meshed import meshed_solid
from fela.domain.solid.solid import Solid
from fela.problem.model import Problem
from fela.problem.readers.source import Source
from fela.problem.rules.solids import plane_only_faults

Ground = Layout | Solid


def ground_of(
    problem: Problem, source: Source | None = None, conventions: Conventions = USUAL, box: Box | None = None
) -> Ground:
    """Lay a problem out, in as many dimensions as it has."""
    if problem.solid:
        return extrude(problem)
    if source and source.dimension == 3:
        return meshed_solid(problem, source)
    if source and (faults := list(plane_only_faults(problem))):
        raise InputError.of(faults)
    return lay_out(problem, source, conventions=conventions, box=box)


def in_plane(ground: Ground) -> Layout:
    """Give the ground as a layout. A solid is refused, so that plane code can't misread it."""
    if isinstance(ground, Solid):
        raise TypeError("this needs a plane section, and the ground is a solid")
    return ground
