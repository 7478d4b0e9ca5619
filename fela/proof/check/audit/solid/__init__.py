"""The audit of a body of tetrahedra. Of the solid it takes only the origin and the extent on trust."""

from collections.abc import Iterator

from fela.domain.body.body import Body
from fela.domain.solid.solid import Solid
from fela.problem.model import Problem
from fela.problem.readers.source import Source
from fela.proof.check.audit.faces import are_as_rough
from fela.proof.check.audit.history import share_taken
from fela.proof.check.audit.solid import actions, holding, shape
from fela.proof.check.audit.solid.patches import Patches
from fela.proof.check.audit.solid.site import Site
from fela.proof.check.audit.solid.soundings import Soundings


def faults(problem: Problem, source: Source | None, solid: Solid, body: Body) -> Iterator[str]:
    """The name of each thing that differs. Each step relies on those before it, so a fault there ends it."""
    if unread := list(_unread(problem)):
        yield from unread
        return
    site = Site(problem, source, body, solid.origin, solid.extent)
    if not shape.is_as_given(site):
        yield "ground"
        return
    patches = Patches(site)
    if misplaced := list(holding.faults(site, patches)):
        yield from misplaced
        return
    soundings = Soundings(site)
    if not soundings.is_as_strong:
        yield "strength"
    if not are_as_rough(problem, body):
        yield "roughness of a rigid region"
    yield from actions.faults(site, patches, soundings)


def _unread(problem: Problem) -> Iterator[str]:
    """What a problem may state and this audit doesn't read, so that no bound could be trusted with it."""
    water, materials = problem.water, problem.used_materials.values()
    stated = {
        "wall": problem.walls,
        "joint": problem.joints,
        "reinforcement": problem.reinforcements,
        "pore pressure": problem.seepage or (water and (water.heads or water.grid or water.drawdown_from)),
        "suction": any(each.suction != "none" for each in materials),
        "consolidation": problem.history and any(map(share_taken, materials)),
        "random field": problem.realisation,
        "strength when dry": any(each.dry for each in materials),
        "initial stress": problem.initial_stress and problem.initial_stress.k0 is None,
        "focus": problem.analysis.focus,
        "plane": problem.analysis.plane != "strain",
    }
    yield from (name for name, given in stated.items() if given)
