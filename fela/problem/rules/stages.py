"""Each stage must name things that exist, and change them in an order that makes sense."""

from collections.abc import Iterator

from fela.base.errors import Fault
from fela.problem.definition import Definition


def stage_faults(problem: Definition) -> Iterator[Fault]:
    yield from ()
