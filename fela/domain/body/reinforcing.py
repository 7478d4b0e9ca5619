"""Each reinforcement is laid on a mesh here, with its strengths per unit length of the slope."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from fela.base.arrays import Array, largest
from fela.base.errors import InputError
from fela.domain.body.bars import Bar, ItoMatsui, evenly
from fela.domain.body.structures import HELD_MOTIONS, HostNode, Link, Member, Structure
from fela.domain.enclosures.enclosure import Enclosed
from fela.domain.enclosures.materials import cohesions, effective_stresses, laid, zones_of
from fela.domain.geometry.layout import Layout
from fela.domain.geometry.outlines.symmetry import mirrored_ends
from fela.domain.geometry.plane.tolerances import ROUNDING
from fela.domain.mesh import Mesh
from fela.problem.model import Problem
from fela.problem.tables.reinforcements import Pile, Strip, Tensile
from fela.problem.text.names import match

# A stress under this share of the greatest is rounding, as it is at the ground's surface.
_ROUNDING = 1e-12


@dataclass(frozen=True, eq=False)
class Reinforcer:
    """A reinforcer makes a `Bar` of each line that has its place on the mesh, but no strength yet.

    `hosts` has the walls and the plates, by their keys. A grip that follows from the ground is that of the
    ground as given, whatever holds a local slip.
    """

    problem: Problem
    layout: Layout
    mesh: Mesh
    hosts: Mapping[str, Structure]

    def bar(self, line: Member, given: Pile | Tensile) -> Bar:
        placed = {each.name: getattr(line, each.name) for each in fields(line)}
        own = self._pile(line, given) if isinstance(given, Pile) else self._tensile(line, given)
        return Bar(**placed | own, factored=given.factored)

    def _pile(self, line: Member, pile: Pile) -> dict[str, Any]:
        """The attributes of a row of piles, which only bends."""
        if pile.lateral_capacity is None:
            ground = self._ground(line, pile)
            grip = ground.push
        else:
            ground, grip = None, evenly(np.full(len(line.lengths), pile.lateral_capacity / pile.spacing))
        wrench = {"pinned": np.append(line.chord[1], 0), "unrotated": np.eye(3)[2]}.get(pile.head)
        return {
            "across": True,
            "moment": None if pile.plastic_moment is None else pile.plastic_moment / pile.spacing,
            "held": HELD_MOTIONS[pile.toe],
            "grip": grip,
            "ground": ground,
            "head": () if wrench is None else (Link(len(line.lengths), wrench),),
        }

    def _tensile(self, line: Member, given: Tensile) -> dict[str, Any]:
        """The attributes of a member that only pulls."""
        problem, layout, last = self.problem, self.layout, len(line.lengths)
        grip, outwards = self._bond(line, given), np.append(line.chord[0], 0)
        tension, at_head = given.capacity / given.spacing, given.at_head / given.spacing
        mirrored = mirrored_ends(problem, given, line.nodes[[-1, 0]], layout.paths, ROUNDING * layout.extent)
        ends = Link(last, outwards, 0.0, at_head or tension), Link(0, -outwards, 0.0, tension)
        fixings = [end for end, held in zip(ends, mirrored, strict=True) if held and tension]
        borne = at_head and not mirrored[0]
        head = [Link(last, outwards, 0.0, at_head, self._host(line, given))] if borne else []
        # With no grip and a free end it carries nothing, and a capacity would leave its cones no interior.
        if not (given.contact_roughness and grip.any()) and len(head) + len(fixings) < 2:
            tension, fixings, head = 0.0, [], []
        return {
            "across": False,
            "tension": tension,
            "roughness": given.contact_roughness,
            "grip": grip,
            "head": tuple(head),
            "fixings": tuple(fixings),
        }

    def _host(self, line: Member, given: Tensile) -> HostNode:
        """The node of the plate or wall that a head pulls on."""
        plate = line.key.replace("reinforcements", "plates")
        host = self.hosts[plate if given.wall is None else f"walls.{self.problem.wall_index(given.wall)}"]
        return HostNode(host.key, host.node_near(line.nodes[-1]))

    def _bond(self, line: Member, given: Tensile) -> Array:
        """[(least, most), span, end]: the pull-out force per length."""
        if isinstance(given, Strip):
            faces = _positive_part(*self._beside(line, self._stresses))
            return faces.sum(axis=1) * given.width * given.friction / given.spacing
        free = line.size - (line.heights[:-1] + line.lengths / 2) < given.unbonded_length
        bond = np.inf if given.pull_out is None else given.pull_out
        bonds = self._by_material(line, bond, free) if isinstance(bond, dict) else bond
        return evenly(np.where(free, 0.0, bonds / given.spacing))

    def _by_material(self, line: Member, bond: dict[str, float], free: Array) -> Array:
        """[span]: the lesser bond of the ground on its two faces. A span that is `free` needs none."""
        names, used = list(self.problem.materials), list(self.problem.used_materials)
        given = {match(name, names): value for name, value in bond.items()}
        materials = self.problem.region_materials[self.mesh.region[self.mesh.owner(line.sides)]]
        faces = np.array([given.get(names.index(name), np.nan) for name in used])[materials]
        for face in np.flatnonzero(np.isnan(faces) & ~free[line.spans])[:1]:
            where = self.layout.where(self.mesh.ends[line.sides[face]].mean(axis=0))
            cause = f"has no value for '{used[materials[face]]}', which it touches at {where}"
            raise InputError(cause, key=f"{line.key}.bond")
        found = np.full(len(line.lengths), np.inf)
        np.fmin.at(found, line.spans, faces)
        return found

    def _ground(self, line: Member, pile: Pile) -> ItoMatsui:
        problem, layout, elements = self.problem, self.layout, self.mesh.owner(line.sides)
        by_zone = [each for _, each in problem.zones]
        strengths = [each.strength("strain", problem.partial_factors) for each in by_zone]
        materials = [by_zone[zone] for zone in self._zones[elements]]
        for model in sorted(each.model for each in materials if not each.flows_past_piles):
            raise InputError(f"is required in ground of model '{model}'", key=f"{line.key}.lateral_capacity")
        rigid = np.array([not each.yields for each in materials])
        if layout.focus:
            rigid |= ~shapely.contains_xy(layout.focus, self.mesh.centres[elements])
        friction = np.zeros((2, len(line.lengths)))
        friction[line.forward.astype(int), line.spans] = np.where(
            rigid, np.inf, np.array([it.criterion.friction for it in strengths])[self._zones[elements]]
        )
        sources = cohesions(problem, layout, strengths), self._stresses
        cohesion, stress = (_positive_part(*self._beside(line, each)) for each in sources)
        return ItoMatsui(pile.diameter or 0.0, pile.spacing, friction, cohesion, stress)

    @cached_property
    def _zones(self) -> Array:
        return zones_of(self.problem, self.layout, self.mesh)

    @cached_property
    def _stresses(self) -> Sequence[Enclosed]:
        return effective_stresses(self.problem, self.layout)

    def _beside(self, line: Member, by_zone: Sequence[Enclosed]) -> Array:
        """[(least, most), face, span, end]: a quantity in the ground on each face of a member."""
        beside = np.isin(np.arange(len(self.mesh)), self.mesh.owner(line.sides))
        found = laid(by_zone, self.mesh, np.where(beside, self._zones, -1), np.empty(0))
        ends = np.zeros((2, 2, len(line.lengths), 2))
        for bound, values in zip(ends, (found.low, found.high), strict=True):
            at_sides = self.mesh.at_side_corners(values)[line.sides]
            bound[line.forward.astype(int), line.spans] = line.towards_head(at_sides)
        return ends


def _positive_part(low: Array, high: Array) -> Array:
    """Enclose a quantity's positive part, given the lines that enclose it along each span.

    Where the lower line changes sign, one between its clipped ends would be over it, so it becomes zero.
    """
    positive = (low >= -_ROUNDING * largest(high)).all(axis=-1, keepdims=True)
    return np.array([low * positive, high]).clip(0)
