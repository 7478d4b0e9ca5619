"""Keeping a result in step with the text. One warm worker solves the latest, and gives up any before it."""

import pickle
import threading
from concurrent.futures import Future
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import count
from pathlib import Path
from typing import Any

from fela.app.editor import faults
from fela.app.editor.board import Board
from fela.app.editor.solving import draw_and_solve
from fela.app.editor.views import Views
from fela.app.studies.workers import KILLED, reason_for
from fela.base.errors import InputError
from fela.base.process.child import Child, DiedError
from fela.proof.quantities.findings import Findings

# A worker that won't stop within so many seconds is replaced, which takes about as long.
_PATIENCE = 1.5


@dataclass(frozen=True, eq=False)
class Order:
    """An order asks for one revision's text to be drawn, and perhaps solved. With no text it only cancels."""

    revision: int
    text: str | None
    solves: bool


@dataclass(eq=False)
class Shown:
    """The latest result, whose `number` is how the page asks for its fields."""

    number: int
    revision: int
    outcome: dict[str, Any]
    pickled: bytes = field(repr=False)

    @cached_property
    def views(self) -> Views:
        findings: Findings = pickle.loads(self.pickled)
        return Views(findings)


class Live:
    """It posts the "scene", the "work" in hand with any faults, and the "result", each with its revision."""

    def __init__(self, folder: Path, board: Board) -> None:
        self.shown: Shown | None = None
        self._folder, self._board, self._numbers = folder, board, count(1)
        self._worker = Child(stays=True)
        self._order: Order | None = None
        self._changed = threading.Condition()
        self._closed = self._started = False
        threading.Thread(target=self._work, daemon=True).start()

    def order(self, order: Order, idle: str = "waiting") -> None:
        with self._changed:
            self._order = order
            self._post(order, idle if order.text is None else "working", doing="Reading")
            self._changed.notify_all()

    def forget(self) -> None:
        """Drop what is known of one file, before another is opened."""
        with self._changed:
            self._order = self.shown = None
            for part in ("scene", "result"):
                self._board.post(part, None)

    def close(self) -> None:
        with self._changed:
            self._closed, self._order = True, None
            self._worker.stop()
            self._changed.notify_all()

    def warm_up(self, text: str) -> None:
        """Draw something that nobody sees, so that the first real order finds everything loaded."""
        self._worker.submit(partial(draw_and_solve, text, self._folder, False))

    def _work(self) -> None:
        order, pending = None, Future[None]()
        pending.set_result(None)
        while True:
            with self._changed:
                while self._order is order and not self._closed:
                    self._changed.wait()
            # Killing a worker that is still starting would only start it again.
            self._worker.cancel(pending, _PATIENCE if self._started else 20 * _PATIENCE)
            with self._changed:
                if self._closed:
                    return
                if (order := self._order) and order.text is not None:
                    self._started &= self._worker.running
                    task = partial(draw_and_solve, order.text, self._folder, order.solves)
                    pending = self._worker.submit(task, partial(self._hear, order))
                    pending.add_done_callback(partial(self._end, order))

    def _hear(self, order: Order, news: tuple[str, Any]) -> None:
        with self._changed:
            self._started = True
            match news if order is self._order else None:
                case "scene", scene:
                    self._board.post("scene", scene | {"revision": order.revision})
                case "step", doing:
                    self._post(order, "working", doing=doing)
                case "result", (outcome, pickled):
                    self.shown = Shown(next(self._numbers), order.revision, outcome, pickled)
                    self._board.post(
                        "result", outcome | {"revision": order.revision, "number": self.shown.number}
                    )

    def _end(self, order: Order, pending: Future[None]) -> None:
        with self._changed:
            if order is not self._order:
                return
            match pending.exception():
                case None:
                    self._post(order, "done" if order.solves else "waiting")
                case InputError() as error:
                    self._post(order, "faulty", faults=faults.as_data(error.faults))
                case DiedError():
                    self._post(order, "failed", reason=KILLED.reason)
                case error:
                    self._post(order, "failed", reason=reason_for(error))

    def _post(self, order: Order, state: str, **more: Any) -> None:
        self._board.post("work", {"revision": order.revision, "state": state, "faults": []} | more)
