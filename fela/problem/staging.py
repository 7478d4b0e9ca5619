"""Collapse doesn't depend on history, so each stage of the works is an ordinary problem."""

from fela.problem.model import Problem


def staged(problem: Problem) -> dict[str | None, Problem]:
    """The problem of each stage that is solved, by its name. With no stages, it is the one under None."""
    if problem.stages:
        raise NotImplementedError
    return {None: problem}
