"""What each reinforcement carries in the stress field, and how it gives way in the mechanism."""

from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from fela.base.arrays import Array, largest, norm
from fela.domain.body.bars import Bar
from fela.domain.body.body import Body
from fela.domain.body.evidence import Mechanism
from fela.domain.elements import bernstein
from fela.proof.check.structures import motions
from fela.proof.check.structures.member import deformation, link_rates, slips
from fela.proof.quantities.findings import Findings
from fela.proof.quantities.shown import one_state, shown_cycle, shown_mechanism
from fela.proof.quantities.walls import drawn_in

# A member gives way only if that is by this share of the speed of the ground that moves.
_NOTICEABLE = 0.05
# The ground's motion is read this share of a member's length to each side, beyond what the member drags.
_ASIDE = 0.03
_EMPTY = partial(np.empty, 0)


@dataclass(frozen=True, eq=False)
class ReinforcementResult:
    """One admissible set of forces in one member at collapse, against the `distance` from its head.

    `force` is its tension, or a pile's shear force. `mode` is "rupture", "pull-out", "head", "bending" or
    "flow", or None if the mechanism leaves it whole.
    """

    name: str
    mode: str | None = None
    distance: Array = field(default_factory=_EMPTY, repr=False)
    force: Array = field(default_factory=_EMPTY, repr=False)
    moment: Array = field(default_factory=_EMPTY, repr=False)

    @property
    def largest_force(self) -> float | None:
        return largest(self.force) if len(self.force) else None

    @property
    def largest_moment(self) -> float | None:
        return largest(self.moment) if len(self.moment) else None


def reinforcement_summary(member: ReinforcementResult) -> dict[str, Any]:
    """A reinforcement's entry in result.json."""
    return {name: getattr(member, name) for name in ("name", "largest_force", "largest_moment", "mode")}


def reinforcements_of(findings: Findings) -> tuple[ReinforcementResult, ...]:
    """Each reinforcement's forces and mode of failure, in the problem's order."""
    if not findings.problem.reinforcements:
        return ()
    cycle, kinematic, found = shown_cycle(findings) or one_state(findings), shown_mechanism(findings), []
    for index, member in enumerate(findings.problem.reinforcements):
        key, parts = f"reinforcements.{index}", dict[str, Any]()
        if cycle:
            bar = cycle.body.bars[index]
            every = [drawn_in(cycle.body, bar, *state) for state in cycle.states]
            drawn = max(every, key=lambda each: largest(each["shear" if bar.across else "axial"]))
            force = drawn["shear"] if bar.across else drawn["axial"].clip(0)
            parts = {"distance": bar.size - drawn["height"][::-1], "force": member.spacing * force[::-1]}
            parts |= {"moment": member.spacing * drawn["moment"][::-1]} if bar.across else {}
        if kinematic:
            by_slower_side = findings.layout.conventions.reads_slower_side
            parts["mode"] = _mode(kinematic.body, kinematic.mechanism, index, by_slower_side)
        found.append(ReinforcementResult(member.name or key, **parts))
    return tuple(found)


def _mode(body: Body, mechanism: Mechanism, index: int, by_slower_side: bool) -> str | None:
    """The way of giving that takes up most of the ground's movement along a member, or across a pile."""
    bar = body.bars[index]
    values = mechanism.motions[body.place_of(bar.key)]
    stretch, rotation = deformation(bar, values, mechanism.degree)
    if bar.across:
        past = np.abs(slips(bar, values, mechanism.degree)).mean(axis=1) * (bar.grip[1].max(axis=1) > 0)
        # Each is scaled to the speed of the ground that would cause it.
        amounts = {
            "bending": np.abs(rotation).sum() * bar.size / 4 * bool(bar.moment),
            "flow": 4 * bar.lengths @ past / bar.size,
        }
    else:
        moved = motions(body.structures, mechanism)
        drawn = np.clip(link_rates(bar, moved[bar.key].nodes, moved), 0, None)
        amounts = {
            "rupture": stretch.clip(0).sum() + drawn[len(bar.head) :].sum(),
            "head": drawn[: len(bar.head)].sum(),
        }
        amounts["pull-out"] = _extension(mechanism, bar, by_slower_side) - sum(amounts.values())
    speeds = norm(mechanism.velocity).mean(axis=1)
    bulk = np.average(speeds, weights=speeds * body.mesh.areas + 1e-300)
    mode = max(amounts, key=amounts.__getitem__)
    carries = bar.grip[1].any() and (bar.moment != 0 if bar.across else bar.tension)
    return mode if carries and amounts[mode] > _NOTICEABLE * bulk else None


def _extension(mechanism: Mechanism, bar: Bar, by_slower_side: bool) -> float:
    """The most by which ground nearer the head draws away from ground nearer the tail.

    A slip on one side alone passes the member by, so it is best read `by_slower_side`, and not by the mean.
    """
    along, left = bar.frames[0]
    points = np.linspace(bar.nodes[0], bar.nodes[-1], 101)[:, None] + _ASIDE * bar.size * np.outer(
        [-1, 1], left
    )
    elements, places = mechanism.mesh.locate(points.reshape(-1, 2))
    speeds = (bernstein.basis(mechanism.degree, places) * (mechanism.velocity[elements] @ along)).sum(axis=1)
    inside = (elements >= 0).reshape(-1, 2)
    pairs = np.where(inside, speeds.reshape(-1, 2), np.nan)[inside.any(axis=1)]
    slower = pairs[np.arange(len(pairs)), np.nanargmin(np.abs(pairs), axis=1)]
    speeds = slower if by_slower_side else np.nanmean(pairs, axis=1)
    return largest(speeds - np.minimum.accumulate(speeds))
