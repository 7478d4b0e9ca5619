"""The partner is a second process for a second task. A thread would share Python's lock."""

import atexit
import importlib
import multiprocessing
import os
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from functools import partial
from typing import TypeVar

from fela.base.errors import Cancelled
from fela.base.process.cancelling import heed_cancel
from fela.base.process.child import Child, DiedError
from fela.base.process.deadline import seconds_left, within

First = TypeVar("First")
Second = TypeVar("Second")
# A wait is cut into spells of so many seconds, so that a cancel is heeded as soon as a solver would heed it.
_SPELL = 0.02
# A cancelled partner has so many seconds to stop. Its next task would wait for it, and can do without it.
_PATIENCE = 0.1


def _import(*modules: str) -> None:
    for module in modules:
        importlib.import_module(module)


def _has_a_core() -> bool:
    """A worker of some pool leaves the other cores to that pool."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return cores > 1 and multiprocessing.parent_process() is None


class _Partner:
    """The partner is one child for the whole program. Whoever holds its `lock` may give it work."""

    def __init__(self) -> None:
        self._child = Child()
        self._ready: Future[None] | None = None
        self._modules: set[str] = set()
        self.lock = threading.Lock()
        atexit.register(self._child.stop)

    def prepare(self, *modules: str) -> bool:
        """Whether the process is up and idle. If not, it is started on these imports, and not awaited."""
        if not _has_a_core():
            return False
        if self._ready is None or (self._prepared and not self._child.running):
            self._modules, self._ready = set(modules), self._child.submit(partial(_import, *modules))
        return self._prepared

    def started_on(self, module: str) -> bool:
        return module in self._modules

    @property
    def _prepared(self) -> bool:
        return self._ready is not None and self._ready.done() and self._ready.exception() is None

    def share(self, first: Callable[[], First], second: Callable[[], Second]) -> tuple[First, Second]:
        """Do `first` there and `second` here. If the process dies, `first` is done here too."""
        try:
            pending = self._child.submit(partial(within, seconds_left(), first))
            here = second()
            while not wait([pending], _SPELL).done:
                heed_cancel()
            return pending.result(), here
        except Cancelled:
            self._child.cancel(pending, _PATIENCE)
            raise
        except DiedError:
            return first(), here
        except BaseException:
            self._child.stop()
            raise


PARTNER = _Partner()


def both(first: "partial[First]", second: Callable[[], Second], parallel: bool) -> tuple[First, Second]:
    """Give both results. `first` runs in the other process when that is free, so it must pickle."""
    if parallel and PARTNER.lock.acquire(blocking=False):
        try:
            if PARTNER.prepare(first.func.__module__):
                return PARTNER.share(first, second)
        finally:
            PARTNER.lock.release()
    return first(), second()
