"""The rows that each kind of structure adds to the two bounds. A kind is one module, listed here."""

from collections.abc import Callable
from typing import Any, Protocol

from fela.analysis.formulations.base import Formulation, Moving
from fela.analysis.formulations.structures.bar import BarRows
from fela.analysis.formulations.structures.footing import FootingRows
from fela.analysis.formulations.structures.member import MemberRows
from fela.base.arrays import Array
from fela.domain.body.bars import Bar
from fela.domain.body.structures import Member, RigidFooting, Structure


class StructureRows(Protocol):
    """One structure's part in one formulation.

    `contact` has the columns of the normal and shear traction at each control value along its sides.
    `on_ground` and `pulls` turn those into directions: as a traction, and as a force on each control value.
    """

    def balance(self, contact: Array, on_ground: Array) -> tuple[Array, Array]: ...

    def move(self, contact: Array, pulls: Array) -> Moving: ...


_KINDS: dict[type[Structure], Callable[[Any, Formulation], StructureRows]] = {
    RigidFooting: FootingRows,
    Member: MemberRows,
    Bar: BarRows,
}


def balance(structure: Structure, static: Formulation, contact: Array) -> tuple[Array, Array]:
    """Put a structure in equilibrium, and give its links' columns and the force per unit of each."""
    traction = static.stress_layout.traction
    on_ground = static.body.mesh.frames[structure.sides].mT * traction.shear_times(structure.roughness)
    contact = contact[:, :, None, : traction.components]
    return _KINDS[type(structure)](structure, static).balance(contact, on_ground[:, None])


def move(structure: Structure, power: Formulation, contact: Array, pulls: Array) -> Moving:
    """Give a structure its velocities."""
    return _KINDS[type(structure)](structure, power).move(contact, pulls)
