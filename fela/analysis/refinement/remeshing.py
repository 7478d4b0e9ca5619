"""How much larger the next mesh should be is decided here. The mesher decides where its elements go."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fela.analysis.refinement.job import Job
from fela.domain.mesh import Mesh
from fela.domain.meshing.mesher import ErrorEstimate, Mesher
from fela.proof.numbers import relative_gap
from fela.proof.quantities.findings import Round

# Each mesh is shaped by the last, so a larger step than this costs more in fit than it saves in rounds.
_MOST_GROWTH = 2.8
# The last mesh aims this far inside the gap, since just missing it costs a whole round.
_AIM = 0.85
# A round that leaves over this share of the gap was too small a step, and shows that a large one is needed.
_LITTLE_GAIN = 0.9
# The logarithm of the growth still needed is cut off here, since it is infinite with no bracket.
_FAR_OFF = 20.0
# The lower bound's share of the gap is taken to be in this range, so that neither field is ever left out.
_LOWER_SHARES = 0.35, 0.85
# The mesher only comes near the count asked for. It is asked for this share of the most, up to so many times.
_HEADROOM, _MOST_TRIES = 0.95, 4


class Guide(NamedTuple):
    """A guide is a mesh that has been solved, and where on it the error lies."""

    mesh: Mesh
    errors: ErrorEstimate


def growth(history: Sequence[Round], gap: float, wanted: float) -> float:
    """Give the ratio of elements for even steps from a gap to the one `wanted`, at the rate it last fell."""
    rate, (*_, before, last) = 1.0, [history[0], *history]
    gaps = [relative_gap(row.lower, row.upper) for row in (before, last)]
    if np.isfinite(gaps).all() and min(gaps) > 0 and last.elements > before.elements:
        if gaps[1] > _LITTLE_GAIN * gaps[0]:
            return _MOST_GROWTH
        # It falls as the elements grow, and up to twice as fast while they are finding their shape.
        rate = np.clip(np.log(gaps[0] / gaps[1]) / np.log(last.elements / before.elements), 1, 2)
    needed = min(np.log(gap / (_AIM * wanted)) / rate, _FAR_OFF)
    steps = max(np.ceil(needed / np.log(_MOST_GROWTH)), 1)
    return float(np.exp(needed / steps))


def finer_mesh(job: Job, mesher: Mesher, guide: Guide, history: Sequence[Round], ratio: float) -> Mesh | None:
    """Make a mesh with about `ratio` times the last round's elements, or None if there is no room for one."""
    last, most = history[-1].elements, job.most_elements
    forced = mesher.forced(last)
    wanted = min(forced + ratio * (last - forced), _HEADROOM * most)
    for _ in range(_MOST_TRIES):
        finer, warnings = mesher.finer(*guide, wanted, _lower_share(history))
        job.warn(*warnings)
        if len(finer) <= most:
            return finer if len(finer) > last or wanted < _HEADROOM * most else None
        wanted *= _HEADROOM * most / len(finer)
    return None


def _lower_share(history: Sequence[Round]) -> float:
    """Judge the lower bound's share of the gap by how far each bound last moved."""
    ends = np.array([(row.lower, row.upper) for row in history[-2:]], dtype=float)
    rise, fall = np.abs(ends[-1] - ends[0])
    return float(np.clip(rise / (rise + fall), *_LOWER_SHARES)) if rise + fall > 0 else 0.5
