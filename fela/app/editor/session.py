"""A session is one run of the editor: its folder, the open document, and what the page asks of them."""

import threading
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from fela.app.editor import faults, jobs, surveys
from fela.app.editor.board import Board
from fela.app.editor.desk import Desk
from fela.app.editor.document import Document, drafts, free_path
from fela.app.editor.edits import data_of, edited
from fela.app.editor.live import Live, Order
from fela.app.editor.numbers import numbers_of
from fela.app.editor.storage import draft_path
from fela.app.gallery import examples
from fela.base.errors import InputError

Data = dict[str, Any]
BLANK = Path(__file__).with_name("blank.toml").read_text(encoding="utf-8")


class Session:
    """It posts the "document". The `revision` rises whenever what would be solved may have changed.

    Whoever calls it holds its `lock`.
    """

    def __init__(self, file: Path | None) -> None:
        file = file and file.resolve()
        self.folder = file.parent if file and not file.is_dir() else file or Path.cwd().resolve()
        if not self.folder.is_dir():
            raise InputError("there is no such folder", file=self.folder)
        self.lock, self.board = threading.Lock(), Board()
        self.live, self.desk = Live(self.folder, self.board), Desk(self.folder, self.board)
        self.revision, self.solves = 0, True
        self._document: Document | None = None
        # A file that was named but isn't there gives its name to whatever is started first.
        self._wanted = file if file != self.folder else None
        self._seen: object = None
        self._stamps: dict[str, object] = {}
        self._reading: Data = {}
        # The revision at which the document was opened, and how often it has been posted.
        self._opened = self._posts = 0
        if file and (file.is_file() or file.name in drafts(self.folder)):
            self._show(Document(file))
            self.publish()
        else:
            self.live.warm_up(BLANK)
            self.board.post("document", None)

    def close(self) -> None:
        self.live.close()
        self.desk.stop()
        self._drop_unused_draft()

    @property
    def document(self) -> Document:
        if self._document is None:
            raise InputError("no file is open")
        return self._document

    def inside(self, name: str) -> Path:
        """The file of this name in the folder. A link mustn't lead out of it."""
        if not name or name[0] == "." or set(name) & set("/\\:\0"):
            raise InputError(f"'{name}' isn't a plain name for a file in {self.folder}")
        if not (path := (self.folder / name).resolve()).is_relative_to(self.folder):
            raise InputError(f"'{name}' leads out of the problem's folder")
        return path

    def listing(self) -> Data:
        """The problem files in the folder, and those of them that have unsaved work."""
        files = sorted(path.name for path in self.folder.glob("[!.]*.toml") if path.is_file())
        return {"folder": str(self.folder), "files": files, "drafts": drafts(self.folder)}

    def open(self, name: str) -> None:
        if self._document and self._document.path == self.inside(name):
            # Opening it afresh would lose its history.
            self._opened = self.revision + 1
            self._seen = None
        else:
            self._show(Document(self.inside(name)))

    def discard(self, name: str) -> None:
        """Throw away a file's unsaved work."""
        if self._document and self._document.path == self.inside(name):
            self._show(None)
        draft_path(self.inside(name)).unlink(missing_ok=True)

    def new(self, name: str, text: str) -> None:
        """Start a document that has no file yet. Unsaved work on the last one stays in its draft."""
        path = self._wanted or self.inside(f"{Path(name).stem}.toml")
        self.desk.forget()
        self._drop_unused_draft()
        self._show(Document.new(free_path(self.folder, path.name), text))

    def start(self, example: str | None) -> None:
        if example is not None and example not in examples():
            raise InputError(f"there is no example '{example}'")
        self.new(example or "section", examples()[example] if example else BLANK)

    def _show(self, document: Document | None) -> None:
        self.desk.forget()
        self.live.forget()
        if document is None or self._document is None or document.path != self._document.path:
            self._drop_unused_draft()
        if document is None:
            self.board.post("document", None)
        self._document, self._wanted, self._seen = document, None, None
        self._opened, self._stamps = self.revision + 1, {}

    def _drop_unused_draft(self) -> None:
        """An example that was only looked at is no unsaved work."""
        document = self._document
        if document and not document.on_disk and document.text in (BLANK, *examples().values()):
            with suppress(OSError):
                draft_path(document.path).unlink()

    def edit(self, revision: int, edits: Sequence[Mapping[str, Any]], merge: str = "") -> list[str]:
        """Make some edits, and give the keys of any lines that had to be copied from their files."""
        if revision != self.revision:
            raise InputError("the file had just changed elsewhere, so that edit wasn't made")
        text, before = edited(self.document.text, edits), self._reading["lines"]
        copies = surveys.orphans(before, surveys.lines_of(data_of(text), self.folder)) if before else []
        self.document.change(edited(text, copies) if copies else text, merge)
        return [".".join(map(str, each["key"])) for each in copies]

    def write(self, text: str, merge: str = "", opened: int | None = None) -> None:
        """Take a whole text, unless it was typed in a file that was `opened` before this one."""
        if opened not in (None, self._opened):
            raise InputError("another page had just opened another file, so that typing wasn't taken")
        self.document.change(text, merge)

    def save(self, name: str | None = None) -> None:
        if name is None or (path := self.inside(name.removesuffix(".toml") + ".toml")) == self.document.path:
            self.document.save()
        else:
            self.document.save_as(path)

    def set_solving(self, solves: bool) -> None:
        """Choose whether each edit is solved, or only drawn."""
        self.solves = solves
        shown = self.live.shown
        if solves and not (shown and shown.revision == self.revision and shown.outcome["final"]):
            self.solve()

    def solve(self) -> None:
        self.live.order(Order(self.revision, self.document.text, True))

    def stop(self) -> None:
        self.live.order(Order(self.revision, None, False), "stopped")

    def save_result(self, number: int) -> None:
        shown = self.live.shown
        if not (
            shown and shown.number == number and shown.revision == self.revision and shown.outcome["final"]
        ):
            raise InputError("only a finished result of the problem as it now is can be saved")
        self.desk.start(
            "result", self.revision, partial(jobs.save_result, shown.pickled, self._out("result"))
        )

    def study(self, kind: str, asked: Mapping[str, Any]) -> None:
        if kind not in jobs.STUDIES:
            raise InputError(f"there is no study '{kind}'")
        task = partial(jobs.run_study, kind, asked, self.document.text, self._out(kind))
        self.desk.start(kind, self.revision, task)

    def _out(self, kind: str) -> Path:
        return self.inside(f"{self.document.path.stem}.{kind}")

    def look_at_disk(self) -> None:
        """Notice a change to the file, or to a survey or a mesh that it names."""
        if any(surveys.stamp_of(self.folder, name) != stamp for name, stamp in self._stamps.items()):
            self._seen = None
        if self._document and (self._document.notice_disk() or self._seen is None):
            self.publish()

    def publish(self) -> Data | None:
        """Set the worker on the text if that has changed, and tell every page how the document stands."""
        if (document := self._document) is None:
            return None
        if self._seen != document.revision:
            self._seen = document.revision
            self.revision += 1
            self._read(document.text)
            self.live.order(Order(self.revision, document.text, self.solves))
        self._posts += 1
        flags = "text", "unsaved", "on_disk", "conflict", "restored", "can_undo", "can_redo", "draft_fault"
        state = self._reading | {name: getattr(document, name) for name in flags}
        state |= {"name": document.path.name, "solves": self.solves, "revision": self.revision}
        self.board.post("document", state := state | {"opened": self._opened, "number": self._posts})
        return state

    def _read(self, text: str) -> None:
        try:
            data = data_of(text)
        except InputError as error:
            self._reading = {
                "data": None,
                "numbers": None,
                "lines": [],
                "faults": faults.as_data(error.faults),
            }
            return
        lines = surveys.lines_of(data, self.folder)
        self._stamps = {name: surveys.stamp_of(self.folder, name) for name in surveys.inputs_of(data, lines)}
        self._reading = {"data": data, "numbers": numbers_of(data), "lines": lines, "faults": []}
