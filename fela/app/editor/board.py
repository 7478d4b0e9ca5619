"""The board holds the latest of all that the page shows, in named parts, and tells each page what changes."""

import asyncio
import json
import threading
from collections.abc import AsyncIterator, Callable
from contextlib import suppress
from functools import partial


class Board:
    """Any thread may post. A page that is slow misses the parts that were replaced meanwhile."""

    def __init__(self) -> None:
        self._parts: dict[str, str] = {}
        self._wakers: set[Callable[[], object]] = set()
        self._lock = threading.Lock()
        self._closed = False

    def post(self, name: str, data: object) -> None:
        text = json.dumps(data, allow_nan=False, separators=(",", ":"))
        with self._lock:
            self._parts[name] = text
        self._wake()

    def close(self) -> None:
        self._closed = True
        self._wake()

    def _wake(self) -> None:
        for wake in list(self._wakers):
            # Its loop may just have ended.
            with suppress(RuntimeError):
                wake()

    async def events(self) -> AsyncIterator[str]:
        """Give every part and then each change, as server-sent events."""
        changed, sent = asyncio.Event(), dict[str, str]()
        self._wakers.add(wake := partial(asyncio.get_running_loop().call_soon_threadsafe, changed.set))
        try:
            while not self._closed:
                changed.clear()
                with self._lock:
                    news = {name: text for name, text in self._parts.items() if sent.get(name) is not text}
                sent |= news
                if news:
                    yield "".join(f"event: {name}\ndata: {text}\n\n" for name, text in news.items())
                await changed.wait()
        finally:
            self._wakers.discard(wake)
