"""Warnings about the ground under a rolling load."""

from collections.abc import Iterator

from fela.analysis.warnings.elastic import TRACK_TOO_SHALLOW
from fela.domain.body.track import Track
from fela.problem.model import Problem

_PULLED_UP = (
    "Drag pulls the ground upwards just behind the contact, and a tension_cutoff of 0 at the surface can't "
    "bear that. The limit tends to zero with finer samples; give the top layer some tensile strength."
)


def track_warnings(problem: Problem, track: Track) -> Iterator[str]:
    if track.shallow:
        yield TRACK_TOO_SHALLOW
    if (
        track.bare_of_tension
        and problem.rolling
        and problem.rolling.friction
        and problem.analysis.kind.plastic
    ):
        yield _PULLED_UP
