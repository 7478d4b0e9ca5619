"""What a reliability study gives back: its counts, and what they say of the probability of failure."""

from collections import Counter
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from scipy.special import betaincinv

from fela.app.reliability.outcome import FELL, STOOD
from fela.app.studies.folder import FORMAT
from fela.base.version import __version__

_CONFIDENCE = 0.95


@dataclass(frozen=True)
class Probability:
    """The share of the samples that fail is between `lower` and `upper`.

    `interval` widens those for sampling, by Clopper and Pearson's exact method, at 95 %.
    """

    lower: float
    upper: float
    interval: tuple[float, float]

    @classmethod
    def of(cls, counts: Counter[str]) -> "Probability":
        """The probability from the count of each outcome. An undecided sample may have gone either way."""
        total, fell, stood = counts.total(), counts[FELL], counts[STOOD]
        return cls(
            fell / total, 1 - stood / total, (_least_share(fell, total), 1 - _least_share(stood, total))
        )

    def __str__(self) -> str:
        return f"{100 * self.interval[0]:.3g} % to {100 * self.interval[1]:.3g} %"


@dataclass(frozen=True)
class Reliability:
    """A finished reliability study.

    `solves` counts the programs that the samples took, and `clipped` the samples in which a draw was moved.
    """

    samples: int
    seed: int
    fell: int
    stood: int
    undecided: int
    solves: int
    clipped: int
    probability: Probability
    warnings: tuple[str, ...]
    table: Path = field(repr=False)
    report: Path = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        """The study as plain data, as `--json` prints it."""
        data: dict[str, Any] = {"format": FORMAT, "version": __version__} | asdict(self)
        data["probability"]["interval"] = list(self.probability.interval)
        return data | {"warnings": list(self.warnings), "table": str(self.table), "report": str(self.report)}

    @property
    def sentences(self) -> list[str]:
        """The probability in a sentence, and the counts in another."""
        found = self.probability
        return [
            f"The probability of failure is {found}, with 95 % confidence.",
            f"Of {self.samples:,} samples, {self.fell:,} are proved to fall and {self.stood:,} to stand, so "
            f"between {100 * found.lower:.3g} % and {100 * found.upper:.3g} % of them fail. They took "
            f"{self.solves:,} solves.",
        ]

    def __str__(self) -> str:
        return "\n".join([*self.sentences, *(f"Warning: {warning}" for warning in self.warnings)])


def _least_share(count: int, total: int) -> float:
    """The lower end of Clopper and Pearson's interval, for an event seen in `count` of `total` samples."""
    return float(betaincinv(count, total - count + 1, (1 - _CONFIDENCE) / 2)) if count else 0.0
