"""The seepage of a problem with times is followed once, for all its situations."""

from collections.abc import Callable
from dataclasses import dataclass, field
from math import inf

from fela.analysis.refinement.job import Job, Step
from fela.analysis.searches.seepage import Moment, course_of
from fela.analysis.warnings.seepage import SEEPAGE_CUT_SHORT
from fela.app.studies.cases import Case
from fela.base.errors import InputError, OutOfTime
from fela.base.process.deadline import deadline
from fela.domain.ground import ground_of, in_plane
from fela.domain.seepage.course import Course
from fela.proof.quantities.piezometers import require_in_ground

# A design search comes back to its last few values.
_MOST_KEPT = 8


@dataclass
class Courses:
    """The latest courses, by the name of their whole problem."""

    _known: dict[str, Course | None] = field(default_factory=dict)

    def of(self, whole: Case, on_step: Callable[[Step], None] | None) -> Course | None:
        """It is None if `time_limit` ran out in its first run."""
        if whole.name not in self._known:
            if len(self._known) == _MOST_KEPT:
                del self._known[next(iter(self._known))]
            self._known[whole.name] = _followed(whole, on_step)
        return self._known[whole.name]


def moment_in(course: Course | None, time: float) -> Moment:
    return Moment.of(course, time) if course else Moment(None, "time_limit", (SEEPAGE_CUT_SHORT,))


def _followed(whole: Case, on_step: Callable[[Step], None] | None) -> Course | None:
    problem = whole.problem
    try:
        layout = in_plane(ground_of(problem, whole.source))
    except InputError as error:
        raise InputError.of(problem._at_stated_keys(error.faults)) from None
    require_in_ground(problem, layout)
    try:
        with deadline(problem.analysis.time_limit or inf):
            return course_of(Job(problem, layout, source=whole.source, on_step=on_step))
    except OutOfTime:
        return None
