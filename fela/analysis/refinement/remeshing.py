"""How much larger the next mesh should be is decided here. The mesher decides where its elements go."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fela.analysis.refinement.job import Job
from fela.base.arrays import Array
from fela.domain.mesh import Mesh
from fela.domain.meshing.mesher import ErrorEstimate, Mesher
from fela.domain.simplex import TETRAHEDRON
from fela.proof.numbers import relative_gap
from fela.proof.quantities.findings import Round

# Each mesh is shaped by the last, so a larger step than this costs more in fit than it saves in rounds. The
# second is for an estimate that says nothing of the shapes that are needed.
_MOST_GROWTH, _MOST_BLIND_GROWTH = 4.0, 2.8
# The last mesh aims this far inside the gap, since just missing it costs a whole round. A gap between bounds
# scatters by about 40 % from one mesh to the next, and an estimated error much less.
_AIM, _BLIND_AIM = 0.75, 0.85
# The gap falls as about this power of the elements. However slowly it last fell, the second is expected.
_RATE, _LEAST_RATE = 1.1, 0.7
# From under the first times the gap asked for, elements are divided to reach the second. Dividing one removes
# about the third share of its error.
_NEAR, _NEAR_AIM, _DIVISION_GAIN = 1.8, 0.85, 0.6
# A solid's gap falls as a power of its elements that is between these. Its last mesh aims this far inside.
_SOLID_RATES, _SOLID_AIM = (0.55, 0.75), 0.95
# It grows by at most the first, or to the second: halving edges follows one estimate only so far.
_MOST_SOLID_GROWTH, _SOLID_START = 2.0, 500
# The logarithm of the growth still needed is cut off here, since it is infinite with no bracket.
_FAR_OFF = 20.0
# The mesher only comes near the count asked for. It is asked for this share of the most, up to so many times.
HEADROOM, _MOST_TRIES = 0.95, 4


class Guide(NamedTuple):
    """A guide is a mesh that has been solved, and where on it the error lies."""

    mesh: Mesh
    errors: ErrorEstimate

    @property
    def is_solid(self) -> bool:
        return self.mesh.simplex == TETRAHEDRON


def growth(history: Sequence[Round], gap: float, wanted: float, errors: ErrorEstimate) -> float:
    """Give the ratio of elements for even steps from a gap to the one `wanted`."""
    if errors.changes is None or not errors.error.any():
        return _even_step(np.log(gap / (_BLIND_AIM * wanted)), _MOST_BLIND_GROWTH)
    rate = _last_rate(history)
    # Where the gap has fallen slowly, the last remeshing gained nothing by itself, and nor will the next.
    left = gap * _left_by_remeshing(errors.error) if rate >= _RATE else gap
    return _even_step(np.log(left / (_AIM * wanted)) / np.clip(rate, _LEAST_RATE, _RATE), _MOST_GROWTH)


def growth_of_solid(history: Sequence[Round], gap: float, wanted: float) -> float:
    """The same for tetrahedra, whose meshes are nested, so that their gap falls steadily."""
    rate = np.clip(_last_rate(history), *_SOLID_RATES)
    most = max(_MOST_SOLID_GROWTH, _SOLID_START / history[-1].elements)
    return _even_step(np.log(gap / (_SOLID_AIM * wanted)) / rate, most)


def _even_step(needed: float, most: float) -> float:
    """Give the ratio of the fewest equal steps, of at `most` this one, whose logarithms sum to `needed`."""
    needed = min(needed, _FAR_OFF)
    return float(np.exp(needed / max(np.ceil(needed / np.log(most)), 1)))


def _last_rate(history: Sequence[Round]) -> float:
    """Give the power of the elements by which the gap last fell, or the usual one if that isn't known."""
    *_, before, last = history[0], *history
    gaps = [relative_gap(row.lower, row.upper) for row in (before, last)]
    if not (np.isfinite(gaps).all() and min(gaps) > 0 and last.elements > before.elements):
        return _RATE
    return float(np.log(gaps[0] / gaps[1]) / np.log(last.elements / before.elements))


def _left_by_remeshing(error: Array) -> float:
    """Give the share of the error that would be left by as many elements, better placed.

    If each part of the error fell as its elements grew, spreading them ideally would leave the square of
    this. Real meshes gain half as much, in logarithms.
    """
    return float(np.sqrt(error / error.mean()).mean())


def last_step(mesher: Mesher, guide: Guide, gap: float, wanted: float) -> Mesh | None:
    """The guide's mesh with its worst elements divided, if the gap is near enough for that to close it.

    A new mesh would gain less than the scatter between meshes. Within the old one, neither bound can lose.
    """
    error = guide.errors.error
    if guide.errors.changes is None or not error.any() or gap > _NEAR * wanted or guide.is_solid:
        return None
    return worst_divided(mesher, guide, (1 - _NEAR_AIM * wanted / gap) / _DIVISION_GAIN)


def worst_divided(mesher: Mesher, guide: Guide, share: float) -> Mesh:
    """Divide the fewest of the guide's elements that hold this share of its error."""
    order = np.argsort(-(error := guide.errors.error))
    worst = order[: 1 + np.searchsorted(error[order].cumsum(), share * error.sum())]
    return mesher.divided(guide.mesh, np.isin(np.arange(len(error)), worst))


def finer_mesh(job: Job, mesher: Mesher, guide: Guide, history: Sequence[Round], ratio: float) -> Mesh | None:
    """Make a mesh with about `ratio` times the last round's elements, or None if there is no room for one."""
    last, most = history[-1].elements, job.most_elements
    forced = mesher.forced(last)
    wanted = min(forced + ratio * (last - forced), HEADROOM * most)
    for _ in range(_MOST_TRIES):
        finer, warnings = mesher.finer(*guide, wanted)
        job.warn(*warnings)
        if len(finer) <= most:
            return finer if len(finer) > last or wanted < HEADROOM * most else None
        wanted *= HEADROOM * most / len(finer)
    return None
