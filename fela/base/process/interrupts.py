"""A short step may finish after Ctrl-C, where stopping it would lose a long one's work."""

import signal
import threading
from typing import Self


class Grace:
    """From `begin` to the end of the block, one Ctrl-C only sets `pressed`. A second one acts at once."""

    def __init__(self) -> None:
        self.pressed = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if signal.getsignal(signal.SIGINT) == self._press:
            signal.signal(signal.SIGINT, signal.default_int_handler)

    def begin(self) -> None:
        """A caller's own handler is left in charge."""
        usual = signal.getsignal(signal.SIGINT) is signal.default_int_handler
        if usual and threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGINT, self._press)

    def _press(self, *_: object) -> None:
        if self.pressed:
            raise KeyboardInterrupt
        self.pressed = True
