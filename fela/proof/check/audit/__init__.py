"""Whether the body that a field was proved on is the problem as given.

The programs and the proofs take their strengths, supports and loads from one `Body`. Here each of those is
worked out again from the problem, at sample points, and compared. So a slip in laying one on the mesh
fails the check, and so does a triangle in which it leaves its margin.

The audit reads the problem's keys for itself, and asks which class each table and structure is. The
methods by which those tell the model how to treat them are what it is there to doubt.
"""

from fela.domain.body.body import Body
from fela.domain.geometry.endless import widened
from fela.domain.geometry.layout import Layout
from fela.domain.solid.solid import Solid
from fela.problem.model import Problem
from fela.problem.readers.source import Source
from fela.proof.check.audit import endless, ground, loads, solid, structures
from fela.proof.check.audit.piles import is_ito_matsui_force
from fela.proof.check.audit.samples import Samples

_DIFFERS = "the {} on its mesh isn't the problem's"


def audit(problem: Problem, layout: Layout, body: Body) -> list[str]:
    """A clause for each thing that differs."""
    samples = Samples(widened(problem, layout.box), layout, body)
    # The loads can only be looked for on the right structures.
    faults = [*ground.faults(samples), *endless.faults(problem, samples), *structures.faults(samples)]
    faults = faults or list(loads.faults(samples))
    return [_DIFFERS.format(fault) for fault in dict.fromkeys(faults)]


def audit_solid(problem: Problem, source: Source | None, given: Solid, body: Body) -> list[str]:
    """The same for a body of tetrahedra."""
    return [_DIFFERS.format(fault) for fault in dict.fromkeys(solid.faults(problem, source, given, body))]


def audit_reduced(body: Body, reduced: Body, factor: float) -> list[str]:
    """The same for an audited body's `reduced` copy. A pile's grip isn't in proportion to the strength."""
    sound = all(
        is_ito_matsui_force(weaker.grip, bar.ground, factor)
        for bar, weaker in zip(body.bars, reduced.bars, strict=True)
        if bar.ground
    )
    return [] if sound else [_DIFFERS.format("reinforcement")]
