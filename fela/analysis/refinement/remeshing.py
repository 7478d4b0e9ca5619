"""Making the next mesh: how much larger it should be, and where its triangles and fans should go."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fela.analysis.refinement.job import Job
from fela.analysis.warnings.searching import split_instead
from fela.base.errors import FelaError
from fela.domain.mesh import Mesh
from fela.domain.meshing.fans import Corner, with_promoted
from fela.domain.meshing.generate import generate_to
from fela.domain.meshing.sizing import Errors, adapted, children
from fela.domain.meshing.subdivide import bisect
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
# About so many triangles meet at each vertex on the coarsest mesh, and they are at most this share of any.
_FORCED, _MOSTLY = 3, 0.7
# A section that is drawn and not surveyed has up to so many vertices, and they are where things happen.
_DRAWN = 30
# The mesher only comes near the count asked for. It is asked for this share of the most, up to so many times.
_HEADROOM, _MOST_TRIES = 0.95, 4


class Guide(NamedTuple):
    """A mesh that has been solved, and where on it the error lies."""

    mesh: Mesh
    errors: Errors


def growth(history: Sequence[Round], gap: float, wanted: float) -> float:
    """The ratio of triangles for even steps from a gap to the one `wanted`, at the rate that it last fell."""
    rate, (*_, before, last) = 1.0, [history[0], *history]
    gaps = [relative_gap(row.lower, row.upper) for row in (before, last)]
    if np.isfinite(gaps).all() and min(gaps) > 0 and last.elements > before.elements:
        if gaps[1] > _LITTLE_GAIN * gaps[0]:
            return _MOST_GROWTH
        # It falls as the triangles grow, and up to twice as fast while they are finding their shape.
        rate = np.clip(np.log(gaps[0] / gaps[1]) / np.log(last.elements / before.elements), 1, 2)
    needed = min(np.log(gap / (_AIM * wanted)) / rate, _FAR_OFF)
    steps = max(np.ceil(needed / np.log(_MOST_GROWTH)), 1)
    return float(np.exp(needed / steps))


def promoted(job: Job, corners: list[Corner], guide: Guide) -> list[Corner]:
    """The corners, and any vertex that has earned a fan. Only a stress at collapse turns about a point."""
    if not job.problem.analysis.kind.bounds_collapse:
        return corners
    return with_promoted(job.layout, corners, guide.mesh, guide.errors.error)


def finer_mesh(
    job: Job, corners: list[Corner], guide: Guide, history: Sequence[Round], ratio: float
) -> Mesh | None:
    """A mesh with about `ratio` times the last round's triangles, or None if there is no room for one."""
    last, most = history[-1].elements, job.most_elements
    # The triangles that a survey's vertices force are mostly where they do no good, and needn't grow.
    forced = np.clip(_FORCED * (len(job.layout.vertices) - _DRAWN), 0, _MOSTLY * last)
    wanted = min(forced + ratio * (last - forced), _HEADROOM * most)
    for _ in range(_MOST_TRIES):
        try:
            fans, metric = adapted(guide.mesh, corners, guide.errors, wanted, _lower_share(history))
            finer = job.with_room(generate_to(job.layout, fans, metric, wanted))
        except FelaError as failure:
            job.warn(split_instead(failure))
            finer = _split(guide, corners, wanted)
        if len(finer) <= most:
            return finer if len(finer) > last or wanted < _HEADROOM * most else None
        wanted *= _HEADROOM * most / len(finer)
    return None


def _lower_share(history: Sequence[Round]) -> float:
    """The lower bound's share of the gap, judged by how far each bound last moved."""
    ends = np.array([(row.lower, row.upper) for row in history[-2:]], dtype=float)
    rise, fall = np.abs(ends[-1] - ends[0])
    return float(np.clip(rise / (rise + fall), *_LOWER_SHARES)) if rise + fall > 0 else 0.5


def _split(guide: Guide, corners: list[Corner], wanted: float) -> Mesh:
    """The guide's mesh with its worst triangles halved. Each split adds about two."""
    mesh, errors = guide
    worst = np.argsort(-children(errors.error, wanted))[: max(int(wanted - len(mesh)) // 2, 1)]
    centres = np.array([corner.point for corner in corners]).reshape(-1, 2)
    return bisect(mesh, np.isin(np.arange(len(mesh)), worst), centres)
