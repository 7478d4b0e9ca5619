"""The limit of alternating plasticity under a round contact.

The residual stress is free at each site, so enough pressure keeps any friction or cut-off from yielding.
Only ground with no friction has this limit, and only its shear counts.
"""

from dataclasses import replace

import numpy as np

from fela.analysis.formulations.wheel import STRESSES, Passage
from fela.analysis.refinement.job import Plan
from fela.analysis.searches.positions import first_positions, with_violated
from fela.analysis.searches.wheel_bounds import admissible
from fela.base.arrays import largest, norm
from fela.domain.body.cross_section import CrossSection
from fela.domain.body.evidence import Evidence
from fela.domain.elements.tensors import SOLID
from fela.problem.criteria import MohrCoulomb

# It is found to within this share, in at most so many solves.
_CLOSE, _MOST_SOLVES = 1e-4, 8
# The sites whose stress swings by this share of the most, for their strength, are solved for first.
_SUSPECT = 0.8


def alternating_limit(section: CrossSection, plan: Plan) -> Evidence | None:
    """At most sites it is enough for the residual stress to be minus the middle of the elastic range."""
    sites = section.controls
    friction = np.array([each.friction if each.surfaces() else np.inf for each in sites.criteria])
    if not (smooth := friction[sites.material] == 0).any():
        return None
    middle = (sites.passing.max(axis=1) + sites.passing.min(axis=1)) / 2
    uncut = tuple(replace(it, cutoff=None) if isinstance(it, MohrCoulomb) else it for it in sites.criteria)
    about = replace(sites, criteria=uncut, steady=0 * middle, passing=sites.passing - middle[:, None])
    swing = smooth * norm(about.passing).max(axis=1) / (sites.cohesion + 1e-9 * section.track.typical)
    first, active = first_positions(sites), swing >= _SUSPECT * swing.max()
    held = first & active[:, None]
    for _ in range(_MOST_SOLVES):
        program = Passage(section, about[active], held[active]).program
        solution = plan.static.solve(program, replace(plan.accuracy, gap=_CLOSE))
        if solution.status != "optimal":
            return None
        value, residual = max(solution.multiplier, 0), np.zeros_like(middle)
        residual[active] = solution.values[:, :STRESSES]
        excess = np.where(smooth[:, None], about.excess(about.stress(value, residual)), -1.0)
        if (excess <= _CLOSE * sites.cohesion[:, None]).all():
            break
        active = active | (excess > 0).any(axis=1)
        held = with_violated(held | (first & active[:, None]), excess)
    pressure = (
        10 * (value * largest(sites.passing) + largest(residual)) / friction[friction > 0].min(initial=1)
    )
    safe = -sites.steady - pressure * SOLID.unit_tension
    residual += safe - value * middle
    return admissible(section, value, residual, safe, sites.excess(sites.stress(value, residual)))
