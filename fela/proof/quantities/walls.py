"""What each wall carries in the stress field, and where it hinges in the mechanism."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fela.base.arrays import Array, largest, norm
from fela.domain.body.body import Body
from fela.domain.body.evidence import Mechanism, Stresses
from fela.domain.body.loading import Loading
from fela.domain.body.structures import Member
from fela.domain.elements import bernstein
from fela.domain.simplex import LINE
from fela.proof.check.stresses import tractions
from fela.proof.check.structures.member import deformation, sections, velocities
from fela.proof.quantities.findings import Findings
from fela.proof.quantities.shown import ShownCycle, one_state, shown_cycle, shown_mechanism

# A diagram is a polynomial in each span, and is given at these places along it.
_ALONG_A_SPAN = bernstein.lattice(8, LINE)
# A hinge takes at least this share of a wall's bending, which is itself this share of its movement.
_NOTICEABLE = 0.05
# A speed or a rotation under this share of the greatest is the solver's noise.
_NOISE = 1e-2
# The diagrams that the walls.json of every release has.
_ALWAYS_STORED = "height", "moment", "shear", "axial", "pressure_left", "pressure_right"
_OF_A_CYCLE = "least_moment", "most_moment", "residual_moment"


def _nothing() -> Array:
    return np.empty(0)


@dataclass(frozen=True, eq=False)
class WallResult:
    """A wall at collapse. Its diagrams are arrays against `height`, the distance along it from its toe.

    Left and right are as seen facing from toe to head. `moment` is positive with the right face in
    tension, `shear` is the leftward force on the wall beyond a section, and `axial` is tension. The
    pressures push, and are total unless named effective. `net_pressure` is all the leftward load that is
    spread along it, free water's too. `hinges` are heights, and `tie_forces` follow the order of the ties.

    Under varying loads they are at the load vertex with the largest moment, and each tie has its greatest
    force. `least_moment` and `most_moment` are over all the vertices, and `residual_moment` is what yielding
    has locked in.
    """

    name: str
    hinges: tuple[float, ...] = ()
    tie_forces: tuple[float, ...] = ()
    height: Array = field(default_factory=_nothing, repr=False)
    moment: Array = field(default_factory=_nothing, repr=False)
    shear: Array = field(default_factory=_nothing, repr=False)
    axial: Array = field(default_factory=_nothing, repr=False)
    pressure_left: Array = field(default_factory=_nothing, repr=False)
    pressure_right: Array = field(default_factory=_nothing, repr=False)
    level: Array = field(default_factory=_nothing, repr=False)
    effective_left: Array = field(default_factory=_nothing, repr=False)
    effective_right: Array = field(default_factory=_nothing, repr=False)
    net_pressure: Array = field(default_factory=_nothing, repr=False)
    tie_names: tuple[str | None, ...] = field(default=(), repr=False)
    least_moment: Array = field(default_factory=_nothing, repr=False)
    most_moment: Array = field(default_factory=_nothing, repr=False)
    residual_moment: Array = field(default_factory=_nothing, repr=False)
    residual_tie_forces: tuple[float, ...] = field(default=(), repr=False)

    def level_at(self, height: float) -> float:
        """The y at a distance from the toe. The result must have a stress field."""
        return float(np.interp(height, self.height, self.level))

    @property
    def largest_moment(self) -> float | None:
        """The greatest magnitude, or None if the result has no stress field."""
        return largest(self.moment) if len(self.moment) else None


def wall_summary(wall: WallResult) -> dict[str, Any]:
    """A wall's entry in result.json."""
    return (
        {
            "name": wall.name,
            "largest_moment": wall.largest_moment,
            "tie_forces": list(wall.tie_forces),
            "hinges": list(wall.hinges),
        }
        | ({"tie_names": list(wall.tie_names)} if any(wall.tie_names) else {})
        | _residual_summary(wall)
    )


def _residual_summary(wall: WallResult) -> dict[str, Any]:
    if not len(wall.residual_moment):
        return {}
    return {
        "largest_residual_moment": largest(wall.residual_moment),
        "residual_tie_forces": list(wall.residual_tie_forces),
    }


def wall_record(wall: WallResult, whole: bool = False) -> dict[str, Any]:
    """A wall's entry in walls.json: the `whole` of it, or the part that any release's must have."""
    arrays = {name: each for name, each in vars(wall).items() if isinstance(each, np.ndarray)}
    cyclic = [name for name in _OF_A_CYCLE if len(arrays[name])]
    names = [name for name in arrays if name not in _OF_A_CYCLE] if whole else _ALWAYS_STORED
    return wall_summary(wall) | {name: arrays[name].tolist() for name in (*names, *cyclic)}


def walls_of(findings: Findings) -> tuple[WallResult, ...]:
    """Each wall's diagrams, tie forces and hinges, in the problem's order."""
    problem, walls = findings.problem, findings.problem.walls
    if not walls:
        return ()
    cycle, kinematic = shown_cycle(findings) or one_state(findings), shown_mechanism(findings)
    found = []
    for index, wall in enumerate(walls):
        ties = [tie for tie in problem.ties if problem.wall_index(tie.wall) == index]
        parts: dict[str, Any] = {"tie_names": tuple(tie.name for tie in ties)}
        if cycle:
            body = cycle.body
            parts |= _in_cycle(cycle, body.walls[index])
            levels = body.walls[index].nodes[:, 1] + findings.layout.origin[1]
            parts["level"] = np.interp(parts["height"], body.walls[index].heights, levels)
        if kinematic:
            _, body, mechanism = kinematic
            place = body.place_of(f"walls.{index}")
            parts["hinges"] = _hinges(body.walls[index], mechanism, mechanism.motions[place])
        found.append(WallResult(wall.name or f"walls.{index}", **parts))
    return tuple(found)


def drawn_in(body: Body, member: Member, loading: Loading, stresses: Stresses) -> dict[str, Any]:
    """A member's `diagrams`, with the pull of whatever is joined to it."""
    ties = stresses.ties[body.place_of(member.key)]
    return diagrams(member, body.with_reactions(loading, stresses.ties), stresses, ties)


def _in_cycle(cycle: ShownCycle, wall: Member) -> dict[str, Any]:
    """A wall's diagrams where its moment is largest, with their range and any that are residual."""
    body, every = cycle.body, [drawn_in(cycle.body, wall, *state) for state in cycle.states]
    moments = np.array([each["moment"] for each in every])
    found = every[int(np.abs(moments).max(axis=1).argmax())]
    if len(every) > 1:
        found |= {"least_moment": moments.min(axis=0), "most_moment": moments.max(axis=0)}
        found["tie_forces"] = tuple(np.max([each["tie_forces"] for each in every], axis=0).tolist())
    if residual := cycle.residual:
        found["residual_moment"] = drawn_in(body, wall, body.fixed * 0, residual)["moment"]
        found["residual_tie_forces"] = tuple(
            residual.ties[body.place_of(wall.key)][: len(wall.ties)].tolist()
        )
    return found


def _along(controls: Array) -> Array:
    """Values from toe to head, from the control values [span, control]."""
    return (controls @ bernstein.basis(controls.shape[1] - 1, _ALONG_A_SPAN).T).ravel()


def _span_ends(member: Member) -> Array:
    return np.column_stack([member.heights[:-1], member.heights[1:]])


def diagrams(member: Member, loading: Loading, stresses: Stresses, ties: Array) -> dict[str, Any]:
    """A member's forces and pressures in a stress field, under the names of a `WallResult`."""
    on_ground = tractions(stresses)[member.sides]
    applied = bernstein.lattice(stresses.degree, LINE) @ loading.traction[member.sides]
    found = sections(member, applied - on_ground, loading, ties)
    total = -(on_ground * stresses.mesh.normals[member.sides, None]).sum(axis=-1)
    pore = (
        stresses.mesh.at_side_corners(loading.pore)[member.sides] @ bernstein.lattice(stresses.degree, LINE).T
    )
    # A triangle is on the left of its own sides.
    faces, effective = np.zeros((2, 2, len(member.lengths), stresses.degree + 1))
    faces[np.where(member.forward, 0, 1), member.spans] = member.towards_head(total)
    effective[np.where(member.forward, 0, 1), member.spans] = member.towards_head(total - pore)
    # The shear falls by the load on each length of the wall.
    net = (1 - found.shear.shape[1]) * np.diff(found.shear) / member.lengths[:, None]
    return {
        "tie_forces": tuple(np.maximum(ties[: len(member.ties)], 0.0).tolist()),
        "height": _along(_span_ends(member)),
        "moment": _along(found.moment),
        "shear": _along(found.shear),
        "axial": _along(found.axial),
        "pressure_left": _along(faces[0]),
        "pressure_right": _along(faces[1]),
        "effective_left": _along(effective[0]),
        "effective_right": _along(effective[1]),
        "net_pressure": _along(net),
    }


def _hinges(member: Member, mechanism: Mechanism, motion: Array) -> tuple[float, ...]:
    """The centre of each stretch of the wall that bends one way."""
    rotation = deformation(member, motion, mechanism.degree)[1].ravel()
    heights = (_span_ends(member) @ bernstein.lattice(mechanism.degree, LINE).T).ravel()
    speed = max(
        largest(norm(velocities(member, motion, mechanism.degree)[0])), _NOISE * largest(mechanism.velocity)
    )
    total = np.abs(rotation).sum()
    if member.moment is None or total * member.size <= _NOTICEABLE * speed:
        return ()
    bends = np.abs(rotation) > _NOISE * largest(rotation)
    rotation, heights = rotation[bends], heights[bends]
    # A new hinge starts where the bending changes sign, or after a straight tenth of the wall.
    breaks = (np.diff(np.sign(rotation)) != 0) | (np.diff(heights) > member.size / 10)
    stretches = np.split(np.arange(len(heights)), np.flatnonzero(breaks) + 1)
    return tuple(
        float(np.average(heights[each], weights=np.abs(rotation[each])))
        for each in stretches
        if np.abs(rotation[each]).sum() >= _NOTICEABLE * total
    )
