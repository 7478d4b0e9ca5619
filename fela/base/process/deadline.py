"""A deadline is the moment at which a run gives up whatever it is doing.

Long loops call `heed_deadline`. A long call to a library, which heeds neither that nor Ctrl-C, is made in a
process that can be killed.
"""

import atexit
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import wait
from contextlib import contextmanager
from contextvars import ContextVar
from math import inf
from time import monotonic
from typing import TypeVar

from fela.base.errors import OutOfTime
from fela.base.process.cancelling import heed_cancel
from fela.base.process.child import Child

Answer = TypeVar("Answer")
_END = ContextVar("end", default=inf)
_THIS_THREAD = threading.local()
# A wait is cut into spells of so many seconds, since Ctrl-C doesn't end one on Windows.
_SPELL = 0.2


@contextmanager
def deadline(seconds: float) -> Iterator[None]:
    """Set this thread's deadline so many seconds from now, for the block."""
    before = _END.set(monotonic() + seconds)
    try:
        yield
    finally:
        _END.reset(before)


def seconds_left() -> float:
    return _END.get() - monotonic()


def heed_deadline() -> None:
    heed_cancel()
    if seconds_left() <= 0:
        raise OutOfTime


def within(seconds: float, task: Callable[[], Answer]) -> Answer:
    """Do a task under a deadline. This is how another process is given one."""
    with deadline(seconds):
        return task()


def killably(task: Callable[[], Answer]) -> Answer:
    """Do a task, which must pickle, in a child that is killed at the deadline or by Ctrl-C."""
    heed_deadline()
    if not hasattr(_THIS_THREAD, "child"):
        _THIS_THREAD.child = Child()
        atexit.register(_THIS_THREAD.child.stop)
    child: Child = _THIS_THREAD.child
    try:
        pending = child.submit(task)
        while not wait([pending], _SPELL).done:
            heed_deadline()
    except BaseException:
        child.stop()
        raise
    return pending.result()
