"""A structure's part in a mechanism."""

from dataclasses import dataclass

from fela.base.arrays import Array


@dataclass(frozen=True)
class Motion:
    """How a structure moves, and what that costs.

    faces        [side, control, direction]: the velocity that the ground meets along each of its sides
    nodes        [node, (vx, vy, spin)]
    swept        the power of a unit of each entry of a loading's `spread`
    dissipation  the power of its capacities
    violation    the motion that its restraints or an unlimited capacity forbid, times its size
    lever        how many times over an error in its velocities may show in that violation
    """

    faces: Array
    nodes: Array
    swept: Array
    dissipation: float
    violation: float
    lever: float = 1.0
