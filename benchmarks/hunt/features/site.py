"""What a feature is, and the site that it adds itself to."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from benchmarks.hunt.shapes import Points, Tables


@dataclass
class Site:
    """High ground on the left, and low ground at y = 0 on the right. Units are m and kPa.

    x = 0   strip  edge
      ┌──────▼▼▼────╮  y = height
      │              ╲ toe      width
      │               ╰──────────┐  y = 0
      └──────────────────────────┘  y = −depth
    """

    random: np.random.Generator
    names: frozenset[str]
    tables: Tables = field(default_factory=lambda: {"analysis": {}, "materials": {}})
    height: float = 0.0
    edge: float = 0.0
    toe: float = 0.0
    width: float = 0.0
    depth: float = 0.0
    strip: tuple[float, float] = (0.0, 0.0)
    # The cohesion that it takes to stand. With little more than that, water and weight matter.
    cohesion: float = 0.0
    # The x of each wall that stands clear of the ground, and the height along the wall at which to push it.
    posts: tuple[float, ...] = ()
    push: float = 0.0

    def has(self, *names: str) -> bool:
        return not self.names.isdisjoint(names)

    def between(self, low: float, high: float) -> float:
        """In steps of 0.05, so that lines either meet or miss by more than tidying would close."""
        return round(self.random.uniform(low, high) * 20) / 20

    def one_of(self, *options: Any) -> Any:
        return options[self.random.integers(len(options))]

    def add(self, table: str, **keys: Any) -> None:
        self.tables.setdefault(table, []).append(keys)

    @property
    def surface(self) -> Points:
        return self.tables["section"]["surface"]

    @property
    def soil(self) -> Tables:
        return self.tables["materials"]["soil"]


@dataclass(frozen=True)
class Feature:
    """A problem has at most one feature of each `group`. The other words name features, or whole groups.

    Each of `needs` must be met, where "a|b" is met by either. It can't be with what it `bars`, and what it
    `likes` usually comes too, because it matters most then. `weight` is its odds when a need is to be met,
    and `since` the first version that has it.
    """

    name: str
    apply: Callable[[Site], None]
    group: str = ""
    needs: str = ""
    bars: str = ""
    likes: str = ""
    weight: float = 1.0
    since: str = "0.1"

    @property
    def words(self) -> set[str]:
        return {self.name, self.group or self.name}

    def goes_with(self, other: "Feature") -> bool:
        return self.words.isdisjoint([*other.words, *other.bars.split()]) and other.words.isdisjoint(
            self.bars.split()
        )


class Features(list[Feature]):
    """A decorator that lists features, in the order in which they are applied."""

    def __call__(self, group: str = "", **keys: Any) -> Callable[[Callable[[Site], None]], Any]:
        def listed(apply: Callable[[Site], None]) -> Callable[[Site], None]:
            self.append(Feature(apply.__name__, apply, group, **keys))
            return apply

        return listed
