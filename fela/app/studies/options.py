"""How a study is run, whatever it asks."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from fela.base import limits
from fela.base.errors import InputError


@dataclass(frozen=True)
class Options:
    """`home` is the folder that a case's relative `mesh.file` starts from."""

    out: Path
    jobs: int | None = None
    scheduler: str | None = None
    plots: bool = True
    allow_shell: bool = False
    progress: Callable[[str], None] | None = None
    home: Path = Path()

    def __post_init__(self) -> None:
        if self.jobs is not None and self.jobs < 1:
            raise InputError(f"jobs: expected at least 1, not {self.jobs}")
        if self.scheduler is not None and not self.scheduler.strip():
            raise InputError("scheduler: the address is empty")

    def say(self, line: str) -> None:
        if self.progress:
            self.progress(line)


def require_points(points: int, least: int) -> None:
    if not least <= points <= limits.SWEEP_CASES:
        raise InputError(f"points: expected from {least} to {limits.SWEEP_CASES:,}, not {points:,}")
