"""Running tasks in other processes, so that no case can take its study down with it."""

from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass
from functools import partial
from typing import Any, Protocol, TypeVar

import loky

from fela.base.errors import FelaError
from fela.base.process.child import Child, DiedError


class Versioned(Protocol):
    """An answer that says which fela made it, since a cluster's worker may have another."""

    @property
    def version(self) -> str: ...


Answer = TypeVar("Answer", bound=Versioned)


@dataclass(frozen=True)
class Failure:
    """Why a task gave no answer. It stands for the exception, since not every one can be pickled."""

    reason: str
    worker_lost: bool = False
    other_version: bool = False


KILLED = Failure("its worker was killed or crashed, perhaps for want of memory", worker_lost=True)


def reason_for(error: BaseException) -> str:
    """An error's message on one line, with its type if fela didn't raise it on purpose."""
    text = str(error) if isinstance(error, FelaError) else f"{type(error).__name__}: {error}"
    return "; ".join(text.splitlines())


def attempt(task: Callable[[], Answer]) -> Answer | Failure:
    """Run a task on a worker, and give its answer or why it failed."""
    try:
        return task()
    except Exception as error:
        return Failure(reason_for(error))


class Workers(Protocol):
    """Whatever runs a study's tasks: local processes, or a cluster."""

    @property
    def capacity(self) -> int:
        """How many tasks may be under way at once."""

    def submit(self, task: Callable[[], Answer]) -> Future[Answer | Failure]:
        """Start a task, which must pickle."""

    def collect(self, future: Future[Answer | Failure]) -> Answer | Failure:
        """The answer of a future that is done."""

    def close(self) -> None:
        """Give up the workers, and any tasks that they still have."""


class LocalWorkers:
    """Processes on this machine, each with one task at a time, so that a death fails no other."""

    def __init__(self, jobs: int | None) -> None:
        self.capacity: int = jobs or loky.cpu_count()
        self._idle: list[Child] = []
        self._busy: dict[Future[Any], Child] = {}

    def submit(self, task: Callable[[], Answer]) -> Future[Answer | Failure]:
        child = self._idle.pop() if self._idle else Child()
        future = child.submit(partial(attempt, task))
        self._busy[future] = child
        return future

    def collect(self, future: Future[Answer | Failure]) -> Answer | Failure:
        self._idle.append(self._busy.pop(future))
        if error := future.exception():
            return KILLED if isinstance(error, DiedError) else Failure(reason_for(error))
        return future.result()

    def close(self) -> None:
        for child in (*self._busy.values(), *self._idle):
            child.stop()
