"""The discrete problem that the formulations solve and the checker proves."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from fela.base.arrays import Array
from fela.domain.body.bars import Bar
from fela.domain.body.beyond import Beyond
from fela.domain.body.loading import Loading
from fela.domain.body.measure import Axisymmetric, Cartesian, Measure
from fela.domain.body.structures import Member, RigidFooting, Structure, of_kind
from fela.domain.body.weak import WeakLine
from fela.domain.elements.tensors import StressLayout
from fela.domain.mesh import Mesh
from fela.problem.criteria import Criterion, Rigid

# What holds a side: nothing, a support along its normal, or one in every direction.
FREE, ROLLER, FIXED = range(3)


@dataclass(frozen=True, eq=False)
class Guess:
    """A guess says where cones should fit a curved criterion, and what share of its strength they may lose.

    `stress` is the effective stress that is expected, [element, corner, component]. See `Criterion.near`.
    """

    stress: Array | None = None
    loss: float = 0.0


@dataclass(frozen=True, eq=False)
class Face:
    """Sides of the ground against rigid regions, where it has only this share of its shear strength.

    It takes the tension that the ground does, as it would at a roughness of 1.
    """

    sides: Array
    roughness: float
    separation: bool = False


@dataclass(frozen=True, eq=False)
class Body:
    """A body is a mesh with its strength and restraints. It carries `fixed` plus λ times `multiplied`.

    material  [element]          a place in `criteria`
    cohesion  [element, corner]  to within `cohesion_margin`
    support   [side]             FREE, ROLLER or FIXED
    loads                        each of the problem's loads alone
    locked    [load, element, corner, stress]  what each causes at zero strain, in an elastic analysis
    axis                         the x of the axis, if it is a body of revolution
    weak                         joints and cracks, along some of the sides in `joined`
    roughness [region]           of its faces, if it is rigid. With none given, all are fully rough
    beyond                       the FIXED sides past which endless ground must carry the stress on
    guess                        for the programs alone: nothing that is proved depends on it
    """

    mesh: Mesh
    criteria: tuple[Criterion, ...]
    material: Array
    cohesion: Array
    cohesion_margin: Array
    support: Array
    structures: tuple[Structure, ...]
    fixed: Loading
    multiplied: Loading
    loads: tuple[Loading, ...]
    locked: Array = field(default_factory=lambda: np.zeros((0, 0, 3, 3)))
    axis: float | None = None
    weak: tuple[WeakLine, ...] = ()
    roughness: tuple[float, ...] = ()
    beyond: Beyond | None = None
    guess: Guess = Guess()

    @cached_property
    def measure(self) -> Measure:
        return Cartesian(self.mesh) if self.axis is None else Axisymmetric(self.mesh, self.axis)

    @cached_property
    def stress_layout(self) -> StressLayout:
        """The stresses at a point: those that equilibrium involves, and any more that a criterion needs."""
        least = self.measure.stress_layout
        if any(each.stress_components < least.acting and each.surfaces() for each in self.criteria):
            raise ValueError("a criterion for plane stresses can't hold those of a solid")
        needed = max(least.components, *(each.stress_components for each in self.criteria))
        return StressLayout.of(least.dimension, needed)

    @property
    def stress_components(self) -> int:
        return self.stress_layout.components

    @property
    def extra_unknowns(self) -> int:
        return max(each.extra_unknowns for each in self.criteria)

    @cached_property
    def friction(self) -> Array:
        """[element]: the shear strength gained per unit of pressure."""
        return np.array([criterion.friction for criterion in self.criteria])[self.material]

    @cached_property
    def crumbles(self) -> Array:
        """[element]: whether, without cohesion, it bears no stress beside a plane that has no traction."""
        return np.array([criterion.crumbles for criterion in self.criteria])[self.material]

    @cached_property
    def footings(self) -> tuple[RigidFooting, ...]:
        """The rigid footings, and the plates of reinforcement."""
        return of_kind(self.structures, RigidFooting)

    @cached_property
    def walls(self) -> tuple[Member, ...]:
        return of_kind(self.structures, Member)

    @cached_property
    def bars(self) -> tuple[Bar, ...]:
        return of_kind(self.structures, Bar)

    @property
    def members(self) -> tuple[Member, ...]:
        return *self.walls, *self.bars

    @cached_property
    def covered(self) -> Array:
        """[side]: whether a structure touches it."""
        covered = np.zeros(self.mesh.side_count, dtype=bool)
        for structure in self.structures:
            covered[structure.sides] = True
        return covered

    @cached_property
    def joined(self) -> Array:
        """One of each pair of twins across which ground meets ground."""
        return np.flatnonzero((self.mesh.twins > np.arange(self.mesh.side_count)) & ~self.covered)

    @cached_property
    def surface(self) -> Array:
        """[side]: whether it is on the boundary, with no support."""
        return (self.mesh.twins < 0) & (self.support == FREE)

    @cached_property
    def exposed(self) -> Array:
        """The boundary sides that touch neither a support nor a structure."""
        return np.flatnonzero(self.surface & ~self.covered)

    @cached_property
    def interfaces(self) -> Array:
        """The sides in `joined` that have another material across them, and no weak line."""
        whole = np.setdiff1d(self.joined, self.weak_sides)
        return whole[self.material[self.mesh.owner(whole)] != self.material[self.mesh.neighbour(whole)]]

    @cached_property
    def side_roughness(self) -> Array:
        """[side]: the share of its shear strength that its owner has along an interface, and elsewhere 1."""
        mesh, found = self.mesh, np.ones(self.mesh.side_count)
        if min(self.roughness, default=1) < 1:
            rigid = np.array([isinstance(each, Rigid) for each in self.criteria])[self.material]
            sides = np.append(self.interfaces, mesh.twins[self.interfaces])
            sides = sides[~rigid[mesh.owner(sides)] & rigid[mesh.neighbour(sides)]]
            found[sides] = np.array(self.roughness)[mesh.region[mesh.neighbour(sides)]]
        return found

    @cached_property
    def faces(self) -> tuple[Face, ...]:
        """The faces of rigid regions that are weaker than the ground, one for each roughness."""
        shares = self.side_roughness
        return tuple(Face(np.flatnonzero(shares == it), float(it)) for it in np.unique(shares[shares < 1]))

    @property
    def contacts(self) -> tuple[Structure | Face, ...]:
        """All that the ground grips with a share of its own strength."""
        return *self.structures, *self.faces

    def by_roughness(self, sides: Array) -> list[tuple[Array, float]]:
        """Each roughness that an interface may have, after the mask of its share of these sides."""
        shares = 1.0, *(face.roughness for face in self.faces)
        return [(self.side_roughness[sides] == share, share) for share in shares]

    @cached_property
    def weak_sides(self) -> Array:
        return np.concatenate([np.empty(0, dtype=int), *(line.sides for line in self.weak)])

    @cached_property
    def bonded(self) -> Array:
        """The sides in `joined` along which elastic ground doesn't slide, as it does along a crack."""
        cracks = (line.sides for line in self.weak if not line.roughness)
        return np.setdiff1d(self.joined, np.concatenate([np.empty(0, dtype=int), *cracks]))

    @cached_property
    def plain(self) -> Array:
        """The sides in `joined` that are neither interfaces nor weak."""
        return np.setdiff1d(self.joined, np.append(self.interfaces, self.weak_sides))

    def by_material(
        self, elements: Array, evaluate: Callable[[Criterion, Array], Array], shape: tuple[int, ...]
    ) -> Array:
        """What `evaluate` gives for each criterion, and the mask of its share of a list of elements."""
        result = np.zeros(shape)
        for index, criterion in enumerate(self.criteria):
            if (mine := self.material[elements] == index).any():
                result[mine] = evaluate(criterion, mine)
        return result

    def place_of(self, key: str) -> int:
        """A structure's place in `structures`."""
        return [each.key for each in self.structures].index(key)

    @property
    def narrows(self) -> bool:
        """Whether dividing its strength only narrows its cones. Those of σz with friction change shape."""
        return all(each.narrows for each in self.structures) and all(
            it.narrows and (self.stress_components != 4 or not it.friction) for it in self.criteria
        )

    def with_reactions(self, loading: Loading, ties: Sequence[Array]) -> Loading:
        """The loading, with the pull of each member on the plate or wall that it is joined to."""
        forces = loading.forces.copy()
        for structure, sizes in zip(self.structures, ties, strict=True):
            for link, size in structure.pulled(sizes):
                if link.host:
                    key, node = link.host
                    forces[self.structures[self.place_of(key)].first_node + node] -= size * link.wrench
        return replace(loading, forces=forces)

    def reduced(self, factor: float) -> "Body":
        """The body with c and tan φ divided by a factor."""
        criteria = tuple(criterion.reduced(factor) for criterion in self.criteria)
        cohesion, margin = self.cohesion / factor, self.cohesion_margin / factor
        weak = tuple(line.reduced(factor) for line in self.weak)
        return replace(
            self,
            criteria=criteria,
            cohesion=cohesion,
            cohesion_margin=margin,
            weak=weak,
            structures=tuple(each.reduced(factor) for each in self.structures),
        )

    def safe(self, side: int) -> "Body":
        """The body as weak as its margins allow for the lower bound, -1, or as strong for the upper, 1."""
        both = self.fixed, self.multiplied
        if not (
            self.cohesion_margin.any()
            or any(it.pore_margin.any() or it.joint_pressure_margin.any() for it in both)
        ):
            return self
        fixed, multiplied = (each.safe(side) for each in both)
        cohesion = self.cohesion + side * self.cohesion_margin
        return replace(
            self, cohesion=cohesion, cohesion_margin=0 * cohesion, fixed=fixed, multiplied=multiplied
        )

    def at(self, multiplier: float) -> Loading:
        """The loading at a multiplier."""
        return self.fixed + self.multiplied * multiplier

    def combined(self, factors: Array) -> Loading:
        """The problem's loads, each times its factor."""
        return sum(
            (load * factor for load, factor in zip(self.loads, factors, strict=True) if factor),
            self.fixed * 0,
        )
