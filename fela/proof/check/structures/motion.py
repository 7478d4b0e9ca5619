"""A structure's part in a mechanism."""

from dataclasses import dataclass

from fela.base.arrays import Array


@dataclass(frozen=True)
class Motion:
    """`faces` is the velocity along each side, and `nodes` each joint's (vx, vy, spin).

    `swept` is the power of a unit of each entry of a loading's `spread`.
    `violation` is the motion that its restraints or an unlimited capacity forbid, times its size.
    `lever` is how many times over an error in its velocities may show in that.
    """

    faces: Array
    nodes: Array
    swept: Array
    dissipation: float
    violation: float
    lever: float = 1.0
