"""The checks on a reinforcement: those on any line member, and the ground's grip on it."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from fela.base.arrays import Array
from fela.domain.body.bars import Bar
from fela.domain.body.loading import Loading
from fela.domain.elements import bernstein
from fela.domain.mesh import Mesh
from fela.domain.simplex import LINE
from fela.proof.check.structures import member
from fela.proof.check.structures.motion import Motion

# Its grip is a limit on its load, and no force of its own.
imbalance = member.imbalance


def overstress(bar: Bar, mesh: Mesh, pulls: Array, loading: Loading, ties: Array, scale: float) -> float:
    """The largest relative excess over a capacity, or over the least that the grip may be."""
    found = member.sections(bar, pulls, loading, ties)
    limits = bar.grip[0, bar.slips] @ bernstein.lattice(pulls.shape[1] - 1, LINE).T
    shares = (np.abs(found.load[bar.slips, :, bar.slip_axis]) - limits) / (limits + scale)
    return float(np.max(np.append(shares, member.excess(bar, found, ties, scale))))


def motion(bar: Bar, mesh: Mesh, values: Array, degree: int, hosts: Mapping[str, Motion]) -> Motion:
    """Its motion, with the ground slipping past it against the most that the grip may be."""
    own, past = member.motion(bar, mesh, values, degree, hosts), member.slips(bar, values, degree)
    amounts = np.abs(past) * bar.lengths[:, None] / (degree + 1)
    limits = bar.grip[1, bar.slips] @ bernstein.centroids(degree, LINE).T
    return replace(
        own,
        faces=own.faces + bar.towards_head(past[bar.spans])[..., None] * bar.frames[0, bar.slip_axis],
        dissipation=own.dissipation + float(np.vdot(amounts[bar.slips], limits)),
        violation=own.violation + float(amounts[~bar.slips].sum()),
    )
