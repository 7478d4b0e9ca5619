"""Warnings about walls and reinforcement that may not be what was meant."""

from collections.abc import Iterator

from fela.geometry.layout import Layout
from fela.model.problem import Problem
from fela.model.reinforcements import Geogrid

# Sheets grip with at least this share of the ground's strength. Less is usually meant for strips with gaps.
_SLIPPERY = 0.5


def member_remarks(problem: Problem, layout: Layout) -> Iterator[str]:
    yield from _slippery(problem)


def _slippery(problem: Problem) -> Iterator[str]:
    sheets = [
        (each.roughness, each.name or f"reinforcements.{index}")
        for index, each in enumerate(problem.reinforcements)
        if isinstance(each, Geogrid) and each.roughness < _SLIPPERY
    ]
    if sheets:
        roughness, name = min(sheets)
        others = f" (and {len(sheets) - 1} more are under {_SLIPPERY:g})" * (len(sheets) > 1)
        yield (
            f"The geogrid {name} has a roughness of only {roughness:g}{others}. A geogrid is a whole sheet, "
            'so all the ground over it can slide on it. For strips with ground between, use type = "strip".'
        )
