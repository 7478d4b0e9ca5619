"""A parent can cancel its child's task. The task stops at its next look, so nothing is left broken."""

import threading

from fela.base.errors import Cancelled

CANCELLED = threading.Event()


def heed_cancel() -> None:
    if CANCELLED.is_set():
        raise Cancelled
