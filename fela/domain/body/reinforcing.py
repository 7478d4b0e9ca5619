"""Laying each reinforcement on a mesh, with its strengths per unit length of the slope."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from fela.base.arrays import Array, norm
from fela.base.errors import InputError
from fela.domain.body.bars import Bar, ItoMatsui, evenly
from fela.domain.body.structures import Link, Member, Structure
from fela.domain.enclosures.field import Enclosed
from fela.domain.enclosures.materials import cohesions, effective_stresses, laid, zones_of
from fela.domain.geometry.layout import Layout
from fela.domain.geometry.mirrors import mirrored_ends
from fela.domain.geometry.moves import ROUNDING
from fela.domain.mesh import Mesh
from fela.problem.model.problem import Problem
from fela.problem.model.reinforcements import Anchor, Geogrid, Nail, Pile, Strip, Tensile


@dataclass(frozen=True, eq=False)
class Reinforcer:
    """A grip that follows from the ground is that of the ground as given, whatever holds a local slip."""

    problem: Problem
    layout: Layout
    mesh: Mesh

    def bar(self, line: Member, structures: dict[str, Structure]) -> Bar:
        """`line` has its place on the mesh, and `structures` has the walls and the plates."""
        member = self.problem.reinforcements[int(line.key.partition(".")[2])]
        own = self._pile(line, member) if isinstance(member, Pile) else self._rod(line, member, structures)
        placed = {each.name: getattr(line, each.name) for each in fields(line)}
        return Bar(**placed | own, across=isinstance(member, Pile), factored=member.factored)

    def _pile(self, line: Member, pile: Pile) -> dict[str, Any]:
        wrench = {"pinned": np.append(_chord(line)[1], 0), "unrotated": np.eye(3)[2]}.get(pile.head)
        return {
            "moment": None if pile.plastic_moment is None else pile.plastic_moment / pile.spacing,
            "held": {"free": 0, "pinned": 2, "clamped": 3}[pile.toe],
            "bond": self._squeeze(line, pile)
            if pile.lateral_capacity is None
            else evenly(np.full(len(line.lengths), pile.lateral_capacity / pile.spacing)),
            "head": () if wrench is None else (Link(len(line.lengths), wrench, None, None),),
        }

    def _rod(self, line: Member, member: Tensile, structures: dict[str, Structure]) -> dict[str, Any]:
        problem, layout, last = self.problem, self.layout, len(line.lengths)
        bond, roughness = self._bond(line, member), member.roughness if isinstance(member, Geogrid) else 1.0
        outwards = np.append(_chord(line)[0], 0)
        tension, at_head = member.capacity / member.spacing, member.at_head / member.spacing
        mirrored = mirrored_ends(problem, member, line.nodes[[-1, 0]], layout.paths, ROUNDING * layout.extent)
        ends = Link(last, outwards, 0.0, at_head or tension), Link(0, -outwards, 0.0, tension)
        fixings, head = tuple(end for end, held in zip(ends, mirrored, strict=True) if held and tension), []
        if at_head and not mirrored[0]:
            plate = line.key.replace("reinforcements", "plates")
            host = structures[plate if member.wall is None else f"walls.{problem.wall_index(member.wall)}"]
            joint = int(norm(host.nodes - line.nodes[-1]).argmin())
            head.append(Link(last, outwards, 0.0, at_head, (host.key, joint)))
        # With no grip and a free end it carries nothing, and a capacity would leave its cones no interior.
        if not (roughness and bond.any()) and len(head) + len(fixings) < 2:
            tension, fixings, head = 0.0, (), []
        return {
            "tension": tension,
            "roughness": roughness,
            "bond": bond,
            "head": (*head,),
            "fixings": fixings,
        }

    def _bond(self, line: Member, member: Tensile) -> Array:
        if isinstance(member, Strip):
            low, high = self._along(line, self._stresses)
            # Where the stress changes sign, a line between its clipped ends would be over it.
            faces = np.array([low * (low >= 0).all(axis=-1, keepdims=True), high.clip(0)])
            return faces.sum(axis=1) * member.width * member.friction / member.spacing
        given = member.bond if isinstance(member, Nail | Anchor) else None
        bond = np.full(len(line.lengths), np.inf if given is None else given / member.spacing)
        if isinstance(member, Anchor):
            bond[line.size - (line.heights[:-1] + line.lengths / 2) < member.free_length] = 0
        return evenly(bond)

    def _squeeze(self, line: Member, pile: Pile) -> ItoMatsui:
        problem, layout, elements = self.problem, self.layout, line.sides // 3
        strengths = [each.strength("strain", problem.partial_factors) for _, each in problem.zones]
        models = np.array([each.model for _, each in problem.zones])[self._zones[elements]]
        for model in np.intersect1d(models, ["hoek-brown", "envelope", "anisotropic-tresca"]):
            raise InputError(f"{line.key}.lateral_capacity: is required in ground of model '{model}'")
        rigid = models == "rigid"
        if layout.focus:
            rigid |= ~shapely.contains_xy(layout.focus, self.mesh.centres[elements])
        friction = np.zeros((2, len(line.lengths)))
        friction[line.forward.astype(int), line.spans] = np.where(
            rigid, np.inf, np.array([it.criterion.friction for it in strengths])[self._zones[elements]]
        )
        sources = cohesions(problem, layout, strengths), self._stresses
        cohesion, stress = (self._along(line, each).clip(0) for each in sources)
        return ItoMatsui(pile.diameter or 0.0, pile.spacing, friction, cohesion, stress)

    @cached_property
    def _zones(self) -> Array:
        return zones_of(self.problem, self.layout, self.mesh)

    @cached_property
    def _stresses(self) -> Sequence[Enclosed]:
        return effective_stresses(self.problem, self.layout)

    def _along(self, line: Member, by_zone: Sequence[Enclosed]) -> Array:
        """[(least, most), face, span, end]: a field in the ground beside a member."""
        beside = np.isin(np.arange(len(self.mesh)), line.sides // 3)
        found = laid(by_zone, self.mesh, np.where(beside, self._zones, -1), np.empty(0))
        ends = np.zeros((2, 2, len(line.lengths), 2))
        for side, values in zip(ends, (found.low, found.high), strict=True):
            at_sides = self.mesh.at_side_ends(values)[line.sides]
            side[line.forward.astype(int), line.spans] = line.towards_head(at_sides)
        return ends


def _chord(line: Member) -> Array:
    x, y = (line.nodes[-1] - line.nodes[0]) / norm(line.nodes[-1] - line.nodes[0])
    return np.array([[x, y], [-y, x]])
