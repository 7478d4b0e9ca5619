"""The rows that each kind of structure adds to the two bounds. A kind is one module, listed here."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from fela.arrays import Array
from fela.body.structures import Beam, Block, Structure
from fela.formulations.structures import footing, wall

if TYPE_CHECKING:
    from fela.formulations.kinematic import VirtualPower
    from fela.formulations.static import Equilibrium

_KINDS = {Block: footing, Beam: wall}


def balance(structure: Structure, static: Equilibrium, contact: Array) -> tuple[Array, Array]:
    """Put a structure in equilibrium. Gives its ties' columns, and the force per unit of each."""
    mesh = static.body.mesh
    on_ground = mesh.frames[structure.sides].mT * [1, structure.roughness]
    kind = _KINDS[type(structure)]
    columns, forces = kind.balance(structure, static, contact[:, :, None, :2], on_ground[:, None])
    return columns, forces


def move(structure: Structure, power: VirtualPower, contact: Array, pulls: Array) -> Callable[[Array], Array]:
    """Give a structure its velocities. Gives the way to read its motion from the rows' multipliers."""
    read: Callable[[Array], Array] = _KINDS[type(structure)].move(structure, power, contact, pulls)
    return read
