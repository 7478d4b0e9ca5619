"""Solving problems in other processes, so that no case can take the study down with it."""

import os
import threading
from concurrent.futures import Future
from contextlib import suppress
from multiprocessing import Pipe
from typing import Any, Protocol

import loky

from fela.analysis.findings import Findings, analyse
from fela.analysis.partner import ONE_THREAD, ignore_interrupts
from fela.errors import FelaError
from fela.mesh.source import Source
from fela.model.problem import Problem

Answer = Findings | str
KILLED = "its worker was killed or crashed, perhaps for want of memory"


def reason(error: BaseException) -> str:
    """Why a case failed, on one line."""
    text = str(error) if isinstance(error, FelaError) else f"{type(error).__name__}: {error}"
    return "; ".join(text.splitlines())


def attempt(problem: Problem, source: Source | None) -> Answer:
    """A worker's whole task. A failure comes back as words, since not every exception can be pickled."""
    try:
        return analyse(problem, source, None, False)
    except Exception as error:
        return reason(error)


class Workers(Protocol):
    @property
    def room(self) -> int:
        """How many cases may be under way at once."""

    def submit(self, problem: Problem, source: Source | None) -> Future[Answer]: ...

    def collect(self, future: Future[Answer]) -> Answer:
        """The answer of a future that is done."""

    def close(self) -> None: ...


def _start(lifeline: Any) -> None:
    """Nothing is ever sent down the lifeline. It ends when the parent does, however that happens."""

    def follow() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv_bytes()
        os._exit(1)

    ignore_interrupts()
    threading.Thread(target=follow, daemon=True).start()


class Processes:
    """Local workers. Each is a pool of one, because a death fails every task in its pool."""

    def __init__(self, jobs: int | None) -> None:
        self.room: int = jobs or loky.cpu_count()
        self._lifeline, self._held = Pipe(duplex=False)
        self._idle: list[Any] = []
        self._busy: dict[Future[Answer], Any] = {}

    def submit(self, problem: Problem, source: Source | None) -> Future[Answer]:
        pool = self._idle.pop() if self._idle else self._new_pool()
        try:
            future: Future[Answer] = pool.submit(attempt, problem, source)
        except loky.BrokenProcessPool:
            pool.shutdown(kill_workers=True)
            pool = self._new_pool()
            future = pool.submit(attempt, problem, source)
        self._busy[future] = pool
        return future

    def collect(self, future: Future[Answer]) -> Answer:
        self._idle.append(self._busy.pop(future))
        if error := future.exception():
            return KILLED if isinstance(error, loky.BrokenProcessPool) else reason(error)
        return future.result()

    def close(self) -> None:
        for pool in (*self._busy.values(), *self._idle):
            pool.shutdown(kill_workers=True)
        self._held.close()
        self._lifeline.close()

    def _new_pool(self) -> Any:
        return loky.ProcessPoolExecutor(1, initializer=_start, initargs=(self._lifeline,), env=ONE_THREAD)
