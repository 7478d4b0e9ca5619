"""The level of each head boundary."""

from fela.geometry import pools
from fela.geometry.layout import Layout
from fela.model.problem import Problem


def reservoir_levels(problem: Problem, layout: Layout) -> dict[str, float]:
    return pools.reservoir_levels(problem, layout.origin)
