"""A run that serves a verdict may stop as soon as its bounds settle that."""

from dataclasses import dataclass
from math import inf


@dataclass(frozen=True)
class Goal:
    """The factor or multiplier that is `needed`. A lower bound that is `enough` ends the run.

    So does an upper bound under what is needed, if it `ends_by_falling`. A local slip's does only if the
    ground is judged `as_given`. It must stand `unloaded` too, if that says so, with a multiplier of 0.
    """

    needed: float
    enough: float = inf
    ends_by_falling: bool = False
    as_given: bool = False
    unloaded: bool = False

    def is_met(self, lower: float | None, upper: float | None) -> bool:
        falls = self.ends_by_falling and upper is not None and upper < self.needed
        return falls or (lower is not None and lower >= self.enough)
