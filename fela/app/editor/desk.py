"""Running one long job at a time beside the live solve, with its progress and a way to stop it."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from functools import partial
from pathlib import Path
from typing import Any

from fela.app.editor.board import Board
from fela.app.studies.workers import KILLED, reason_for
from fela.base.errors import InputError
from fela.base.process.child import Child, DiedError

Data = dict[str, Any]
# The page shows only the last few lines of progress.
_LINES = 8


class Desk:
    """It posts the "job". Only the `files` that its jobs have made can be fetched."""

    def __init__(self, folder: Path, board: Board) -> None:
        self.files: dict[str, Path] = {}
        self._folder, self._board = folder, board
        self._worker, self._lock = Child(), threading.RLock()
        self._job: Data = {}

    @property
    def busy(self) -> bool:
        return self._job.get("state") == "working"

    def start(self, kind: str, revision: int, task: Callable[[], Data]) -> None:
        with self._lock:
            if self.busy:
                raise InputError("wait for the job that is running, or stop it")
            self._job = job = {"kind": kind, "revision": revision, "state": "working", "progress": []}
            self._board.post("job", job)
            self._worker.submit(task, partial(self._hear, job)).add_done_callback(partial(self._end, job))

    def stop(self) -> None:
        """Each case is saved whole as it ends, so killing the worker loses only those in hand."""
        with self._lock:
            self._update(self._job, state="stopped")
            self._worker.stop()

    def forget(self) -> None:
        with self._lock:
            if self.busy:
                raise InputError("a study of this file is running; stop it first")
            self._board.post("job", None)

    def _update(self, job: Data, **news: Any) -> None:
        with self._lock:
            if job is self._job and self.busy:
                job |= news
                self._board.post("job", job)

    def _hear(self, job: Data, line: str) -> None:
        self._update(job, progress=[*job["progress"], line][-_LINES:])

    def _end(self, job: Data, pending: Future[Data]) -> None:
        if error := pending.exception():
            self._update(
                job, state="failed", text=KILLED.reason if isinstance(error, DiedError) else reason_for(error)
            )
            return
        done = pending.result()
        made = {it.relative_to(self._folder).as_posix(): it for it in done["files"] if it and it.is_file()}
        self.files |= made
        self._update(job, **done | {"state": "done", "files": list(made), "folder": done["folder"].name})
