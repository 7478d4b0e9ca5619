"""What a rewriting is."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from benchmarks.hunt.shapes import Tables

Rewrite = Callable[[Tables, np.random.Generator], Tables | None]


@dataclass(frozen=True)
class Rewriting:
    """It is given tables that it may alter, and gives None for any whose answer it might change.

    `chance` is how often it is tried: nearly always, if it seldom applies. Only one that is `staged` is
    tried on a problem with stages.
    """

    name: str
    rewrite: Rewrite
    chance: float
    staged: bool


class Rewritings(list[Rewriting]):
    """A decorator that lists rewritings, in the order in which they are applied."""

    def __call__(self, chance: float, staged: bool = False) -> Callable[[Rewrite], Rewrite]:
        def listed(rewrite: Rewrite) -> Rewrite:
            self.append(Rewriting(rewrite.__name__, rewrite, chance, staged))
            return rewrite

        return listed
