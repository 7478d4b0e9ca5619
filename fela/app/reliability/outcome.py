"""What came of one sample."""

from dataclasses import dataclass

from fela.base.version import __version__

STOOD, FELL, UNDECIDED = "stood", "fell", "undecided"
# The usual reason for an undecided sample, and the only one that is no sign of trouble.
WITHIN_GAP = "it is within the gap of failing"


@dataclass(frozen=True)
class SampleOutcome:
    """Whether a sample stood or fell, or the `reason` why it is undecided, and the programs that it took.

    `values` are its random numbers, and `clipped` says that one was moved into the range that the model
    takes. If it fell, `moved` marks the ground that moves, as `moving_ground` packs it.
    """

    outcome: str
    solves: int = 0
    clipped: bool = False
    values: tuple[float, ...] = ()
    reason: str | None = None
    moved: bytes | None = None
    version: str = __version__
