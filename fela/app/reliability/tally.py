"""Counting the samples, and what the counts say of the probability of failure."""

from collections import Counter
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from scipy.special import betaincinv

from fela.app.reliability.trial import FELL, STOOD, UNDECIDED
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
        total, tail = counts.total(), (1 - _CONFIDENCE) / 2
        fell, stood = (
            float(betaincinv(it, total - it + 1, tail)) if it else 0.0 for it in (counts[FELL], counts[STOOD])
        )
        return cls(counts[FELL] / total, 1 - counts[STOOD] / total, (fell, 1 - stood))

    def __str__(self) -> str:
        return f"{100 * self.interval[0]:.3g} % to {100 * self.interval[1]:.3g} %"


def counted(counts: Counter[str]) -> str:
    return f"{counts[FELL]:,} fell, {counts[STOOD]:,} stood, {counts[UNDECIDED]:,} undecided"


@dataclass(frozen=True)
class Reliability:
    """`solves` counts the programs that the samples took, and `clipped` those in which a draw was moved."""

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
        found = self.probability
        return [
            f"The probability of failure is {found}, with 95 % confidence.",
            f"Of {self.samples:,} samples, {self.fell:,} are proved to fall and {self.stood:,} to stand, so "
            f"between {100 * found.lower:.3g} % and {100 * found.upper:.3g} % of them fail. They took "
            f"{self.solves:,} solves.",
        ]

    def __str__(self) -> str:
        return "\n".join([*self.sentences, *(f"Warning: {warning}" for warning in self.warnings)])
