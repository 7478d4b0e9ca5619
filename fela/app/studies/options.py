"""How a study is run, whatever it asks."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from fela.base import limits
from fela.base.errors import InputError

if TYPE_CHECKING:
    from fela.problem.model import Problem


@dataclass(frozen=True)
class RunOptions:
    """The study's folder, its workers and its progress. A relative `mesh.file` starts from `mesh_folder`."""

    out: Path
    jobs: int | None = None
    scheduler: str | None = None
    plots: bool = True
    allow_shell: bool = False
    progress: Callable[[str], None] | None = None
    mesh_folder: Path = Path()

    def __post_init__(self) -> None:
        if self.jobs is not None and self.jobs < 1:
            raise InputError(f"expected at least 1, not {self.jobs}", key="jobs")
        if self.scheduler is not None and not self.scheduler.strip():
            raise InputError("the address is empty", key="scheduler")

    def say(self, line: str) -> None:
        """Tell a line of progress, if anyone is listening."""
        if self.progress:
            self.progress(line)


def require_ordinary(problem: "Problem", study: str) -> None:
    """Refuse stages or a design, in a study that has no verdict."""
    if problem.has_situations:
        key = "stages" if problem.stages else "design"
        raise InputError(f"{study} takes one state of the ground, with no stages and no [design]", key=key)


def require_points(points: int, least: int) -> None:
    """Refuse too few rays, or too many."""
    if not least <= points <= limits.SWEEP_CASES:
        raise InputError(f"expected from {least} to {limits.SWEEP_CASES:,}, not {points:,}", key="points")
