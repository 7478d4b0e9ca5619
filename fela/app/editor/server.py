"""Serving the editor on loopback, until it is interrupted."""

import asyncio
import socket
import sys
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path
from secrets import token_urlsafe

import uvicorn
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.routing import Mount

from fela.app.editor.guards import Guards
from fela.app.editor.routes import Routes, refusal
from fela.app.editor.session import Session
from fela.base.errors import FelaError, InputError

# The disk is looked at after every so many seconds, which is before anyone can switch windows and type.
_WATCH = 0.5


def serve(file: Path | None, port: int, announce: Callable[[str], None]) -> None:
    """Edit a file, or start in a folder. `announce` is given the address as soon as it will answer."""
    with _listening(port) as listener, closing(Session(file)) as session:
        token = token_urlsafe(24)
        app = Starlette(
            routes=[Mount(f"/{token}", routes=Routes(session).table)],
            exception_handlers={FelaError: refusal, OSError: refusal},
        )
        config = uvicorn.Config(
            Guards(app, token), http="h11", ws="none", lifespan="off", log_level="error", proxy_headers=False
        )
        announce(f"http://127.0.0.1:{listener.getsockname()[1]}/{token}/")
        with suppress(KeyboardInterrupt):
            asyncio.run(_Server(config, session).serve([listener]))


def _listening(port: int) -> socket.socket:
    # Naming the protocol is what makes asyncio send each small answer at once.
    listener = socket.socket(socket.AF_INET, socket.SOCK_STREAM, socket.IPPROTO_TCP)
    try:
        if sys.platform != "win32":
            # An editor that has just been killed mustn't hold its port.
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind(("127.0.0.1", port))
        listener.listen()
    except OSError as error:
        listener.close()
        raise InputError(f"port {port} can't be used ({error.strerror}); 0 takes a free one") from None
    return listener


class _Server(uvicorn.Server):
    """It watches the disk while it serves, and ends the pages' streams so that it can stop at once."""

    def __init__(self, config: uvicorn.Config, session: Session) -> None:
        super().__init__(config)
        self._session = session

    async def main_loop(self) -> None:
        watching = asyncio.create_task(self._watch())
        await super().main_loop()
        watching.cancel()
        self._session.board.close()

    async def _watch(self) -> None:
        while True:
            await asyncio.sleep(_WATCH)
            await run_in_threadpool(self._look)

    def _look(self) -> None:
        with self._session.lock, suppress(FelaError, OSError):
            self._session.look_at_disk()
