"""A second process, so that the two bounds are solved at once. CHOLMOD holds the interpreter's lock."""

import importlib
import multiprocessing
import pickle
import signal
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, TypeVar

import loky

First = TypeVar("First")
Second = TypeVar("Second")
ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}
_IDLE_SECONDS = 30


def ignore_interrupts() -> None:
    """Ctrl-C reaches every process of the terminal's group, and is the parent's to handle."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def _prepare() -> None:
    importlib.import_module("fela.analysis.limit")
    importlib.import_module("fela.solvers.cone")


def _call(pickled: bytes) -> Any:
    return pickle.loads(pickled)()


class _Partner:
    def __init__(self) -> None:
        self._pool: Any = None
        self._ready: Future[None] | None = None
        self.lock = threading.Lock()

    def ready(self) -> bool:
        """Whether the process is up and idle. If it isn't, it is started and not waited for."""
        if loky.cpu_count() < 2 or multiprocessing.parent_process() is not None:
            return False
        if self._ready is None:
            self._pool = loky.ProcessPoolExecutor(
                1, timeout=_IDLE_SECONDS, initializer=ignore_interrupts, env=ONE_THREAD
            )
            self._ready = self._pool.submit(_prepare)
        return self._ready.done() and self._ready.exception() is None

    def share(self, first: Callable[[], First], second: Callable[[], Second]) -> tuple[First, Second]:
        try:
            # The pool would pickle in another thread, while `second` fills the caches that the two share.
            pending, here = self._pool.submit(_call, pickle.dumps(first)), second()
            return pending.result(), here
        except loky.BrokenProcessPool:
            self._stop()
            return first(), second()
        except BaseException:
            self._stop()
            raise

    def _stop(self) -> None:
        self._pool.shutdown(wait=False, kill_workers=True)
        self._ready = None


_PARTNER = _Partner()


def both(first: Callable[[], First], second: Callable[[], Second], parallel: bool) -> tuple[First, Second]:
    """Both results. `first` runs in the other process when that is free, so it must pickle."""
    if parallel and _PARTNER.lock.acquire(blocking=False):
        try:
            if _PARTNER.ready():
                return _PARTNER.share(first, second)
        finally:
            _PARTNER.lock.release()
    return first(), second()
