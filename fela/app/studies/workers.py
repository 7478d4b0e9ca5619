"""Solving problems in other processes, so that no case can take the study down with it."""

from collections.abc import Callable
from concurrent.futures import Future
from functools import partial
from typing import Any, Protocol, TypeVar

import loky

from fela.base.errors import FelaError
from fela.base.process.child import Child, DiedError


class Versioned(Protocol):
    @property
    def version(self) -> str:
        """That of the fela that made it."""


Answer = TypeVar("Answer", bound=Versioned)
KILLED = "its worker was killed or crashed, perhaps for want of memory"


def reason(error: BaseException) -> str:
    """Why a case failed, on one line."""
    text = str(error) if isinstance(error, FelaError) else f"{type(error).__name__}: {error}"
    return "; ".join(text.splitlines())


def attempt(task: Callable[[], Answer]) -> Answer | str:
    """A worker's whole job. A failure comes back as words, since not every exception can be pickled."""
    try:
        return task()
    except Exception as error:
        return reason(error)


class Workers(Protocol):
    @property
    def room(self) -> int:
        """How many cases may be under way at once."""

    def submit(self, task: Callable[[], Answer]) -> Future[Answer | str]: ...

    def collect(self, future: Future[Answer | str]) -> Answer | str:
        """The answer of a future that is done."""

    def close(self) -> None: ...


class Processes:
    """Local workers, each with one case at a time, so that a death fails no other."""

    def __init__(self, jobs: int | None) -> None:
        self.room: int = jobs or loky.cpu_count()
        self._idle: list[Child] = []
        self._busy: dict[Future[Any], Child] = {}

    def submit(self, task: Callable[[], Answer]) -> Future[Answer | str]:
        child = self._idle.pop() if self._idle else Child()
        future = child.submit(partial(attempt, task))
        self._busy[future] = child
        return future

    def collect(self, future: Future[Answer | str]) -> Answer | str:
        self._idle.append(self._busy.pop(future))
        if error := future.exception():
            return KILLED if isinstance(error, DiedError) else reason(error)
        return future.result()

    def close(self) -> None:
        for child in (*self._busy.values(), *self._idle):
            child.stop()
