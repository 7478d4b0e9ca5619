"""The rows that each kind of structure adds to the two bounds. A kind is one module, listed here."""

from fela.analysis.formulations.base import Formulation, Moving
from fela.analysis.formulations.structures import footing, member
from fela.base.arrays import Array
from fela.domain.body.bars import Bar
from fela.domain.body.structures import Member, RigidFooting, Structure

_KINDS = {RigidFooting: footing, Member: member, Bar: member}


def balance(structure: Structure, static: Formulation, contact: Array) -> tuple[Array, Array]:
    """Put a structure in equilibrium. Gives its ties' columns, and the force per unit of each."""
    mesh = static.body.mesh
    on_ground = mesh.frames[structure.sides].mT * [1, structure.roughness]
    kind = _KINDS[type(structure)]
    columns, forces = kind.balance(structure, static, contact[:, :, None, :2], on_ground[:, None])
    return columns, forces


def move(structure: Structure, power: Formulation, contact: Array, pulls: Array) -> Moving:
    """Give a structure its velocities."""
    moving: Moving = _KINDS[type(structure)].move(structure, power, contact, pulls)
    return moving
