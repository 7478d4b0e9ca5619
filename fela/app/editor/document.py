"""The open problem file: its text, its history, and how it stands with the disk."""

import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from hashlib import sha256
from pathlib import Path
from typing import Self

from fela.app.editor import storage
from fela.app.editor.encoding import encoded_like, text_of
from fela.app.editor.storage import UnsavedWork, drafts, free_path
from fela.base import limits
from fela.base.errors import InputError
from fela.problem.text.decoding import UNREADABLE
from fela.problem.text.toml import with_newlines

__all__ = ["Document", "drafts", "free_path"]

# More steps than anyone undoes, and enough characters for a few of the largest files.
_UNDO_STEPS, _UNDO_CHARACTERS = 1_000, 4 * limits.PROBLEM_BYTES
# FAT keeps times to two seconds, so a file written that lately may change again and look the same.
_TICK_SECONDS = 2.0


class Document:
    """A problem file that is open. Whatever is unsaved is also in a draft, which opening it again restores.

    `revision` rises with each change of text. `draft_fault` says what is wrong with the draft, if anything.
    """

    def _start(self, path: Path) -> None:
        self.path, self.text, self.revision = path, "", 0
        self.restored, self.draft_fault = False, ""
        self._past: list[str] = []
        self._future: list[str] = []
        self._merge = ""
        # The file as it was last seen. Its content outlasts it, for the sake of its encoding.
        self._content, self._digest = b"", ""
        self._disk_text: str | None = None
        self._stamp: tuple[int, ...] | None = None
        # The file that the text was made from.
        self._base = ""
        self._base_text: str | None = None

    def __init__(self, path: Path) -> None:
        self._start(path)
        self._look()
        try:
            draft = storage.read_draft(path)
        except InputError as error:
            draft, self.draft_fault = None, str(error)
        if self._disk_text is None and draft is None:
            raise InputError(self.draft_fault or "there is no such file", file=path)
        self.text = self._disk_text or ""
        self._rebase()
        if draft is not None:
            self.restored = draft.text != self._disk_text
            self._past = [self.text] * (self.restored and self.on_disk)
            if draft.base != self._base:
                self._base, self._base_text = draft.base, None
            self.text = with_newlines(draft.text)
            self._settle()

    @classmethod
    def new(cls, path: Path, text: str) -> Self:
        """Open a text that has no file yet."""
        _check_free(path)
        document = cls.__new__(cls)
        document._start(path)
        document._show(_accepted(text))
        return document

    @property
    def on_disk(self) -> bool:
        return self._disk_text is not None

    @property
    def unsaved(self) -> bool:
        return self.text != self._disk_text

    @property
    def conflict(self) -> bool:
        """Whether saving would replace a file other than the one that the text was made from."""
        return self.on_disk and self._digest != self._base

    @property
    def can_undo(self) -> bool:
        return bool(self._past)

    @property
    def can_redo(self) -> bool:
        return bool(self._future)

    def change(self, text: str, merge: str = "") -> None:
        """Take a new text. Successive changes with the same `merge` tag are undone as one."""
        if (text := _accepted(text)) != self.text:
            self._step(text, merge)

    def undo(self) -> None:
        self._travel(self._past, self._future)

    def redo(self) -> None:
        self._travel(self._future, self._past)

    def save(self) -> None:
        self._check_disk()
        if not self.unsaved:
            return
        if UNREADABLE in self.text and UNREADABLE in text_of(self._content):
            raise InputError(
                f"saving would lose what isn't in a known encoding; retype or delete each {UNREADABLE}",
                file=self.path,
                line=self.text.count("\n", 0, self.text.index(UNREADABLE)) + 1,
            )
        content = self._encoded()
        with _writing(self.path):
            # A link stays a link.
            target = self.path.resolve()
            if self.on_disk and not (os.access(target, os.W_OK) and target.stat().st_mode & 0o222):
                raise InputError("this file is read-only; save it under another name", file=self.path)
            with storage.replacing(target, content, like=target):
                self._check_disk()
        self._saved(content)

    def save_as(self, path: Path) -> None:
        """Save to a new file, which is the document's from then on."""
        if path == self.path and not os.path.lexists(path):
            return self.save()
        _check_free(path)
        content = self._encoded()
        with _writing(path), storage.replacing(path, content, like=self.path):
            # Taking the name first fails if another file has just appeared there.
            path.touch(exist_ok=False)
        self._keep_draft(None)
        self.path = path
        self._saved(content)

    def notice_disk(self) -> bool:
        """Follow the file if it has changed, and tell whether it has. Unsaved work is never replaced."""
        try:
            status = self.path.stat()
            stamp = (status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino)
            fresh = abs(time.time() - status.st_mtime) < _TICK_SECONDS
        except OSError:
            stamp, fresh = None, True
        if stamp == self._stamp and not fresh:
            return False
        self._stamp = None if fresh else stamp
        try:
            changed = self._look()
        except InputError:
            # It may be half written. If it stays so, saving says why.
            self._stamp = None
            return False
        if changed and self.on_disk and self.text == self._base_text:
            self._take()
        elif changed:
            self._settle()
        return changed

    def take_disk(self) -> None:
        """Take the file's text. Undoing that and saving puts the unsaved work in its place."""
        self._look()
        if not self.on_disk:
            raise InputError("there is no such file", file=self.path)
        self._take()

    def _take(self) -> None:
        if self._disk_text is not None and self.unsaved:
            self._step(self._disk_text, "")
        self._settle()

    def _look(self) -> bool:
        """Read the file, and tell whether it isn't as it was last seen."""
        try:
            content = storage.read_file(self.path)
            if (digest := "" if content is None else sha256(content).hexdigest()) == self._digest:
                return False
            self._disk_text = None if content is None else text_of(content)
        except InputError as error:
            raise error.in_file(self.path) from None
        self._content, self._digest = self._content if content is None else content, digest
        return True

    def _check_disk(self) -> None:
        if self._look():
            self._settle()
        if self.conflict:
            raise InputError(
                "the file has changed on the disk; take its text, or save under another name", file=self.path
            )

    def _encoded(self) -> bytes:
        content = encoded_like(self.text, self._content)
        _check_size(content)
        return content

    def _saved(self, content: bytes) -> None:
        self._content, self._digest, self._disk_text = content, sha256(content).hexdigest(), self.text
        self._stamp, self._merge = None, ""
        self._settle()

    def _step(self, text: str, merge: str) -> None:
        if not merge or merge != self._merge:
            self._past.append(self.text)
            while len(self._past) > _UNDO_STEPS or sum(map(len, self._past)) > _UNDO_CHARACTERS:
                del self._past[0]
        elif self._past[-1] == text:
            # A drag that ends where it began leaves nothing to undo.
            self._past.pop()
            merge = ""
        self._future, self._merge = [], merge
        self._show(text)

    def _travel(self, source: list[str], other: list[str]) -> None:
        if source:
            other.append(self.text)
            self._merge = ""
            self._show(source.pop())

    def _show(self, text: str) -> None:
        self.text = text
        self.revision += 1
        self._settle()

    def _settle(self) -> None:
        if not self.unsaved:
            self._rebase()
        self._keep_draft(UnsavedWork(self.text, self._base) if self.unsaved else None)

    def _rebase(self) -> None:
        self._base, self._base_text = self._digest, self._disk_text

    def _keep_draft(self, draft: UnsavedWork | None) -> None:
        self.draft_fault = ""
        try:
            if draft is not None:
                storage.write_draft(self.path, draft)
            elif os.path.lexists(storage.draft_path(self.path)):
                storage.draft_path(self.path).unlink()
        except OSError as error:
            what = "unsaved work can't be kept in a draft" if draft else "an old draft can't be removed"
            self.draft_fault = f"{what} beside the file: {error.strerror}"


def _accepted(text: str) -> str:
    try:
        _check_size(text.encode())
    except UnicodeError:
        raise InputError("the text has half of a character in it") from None
    return with_newlines(text)


def _check_size(content: bytes) -> None:
    if len(content) > limits.PROBLEM_BYTES:
        raise InputError(f"{len(content):,} bytes is over the limit of {limits.PROBLEM_BYTES:,}")


def _check_free(path: Path) -> None:
    if not storage.is_free(path):
        raise InputError("a file or an unsaved draft already has this name; choose another", file=path)


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"can't be saved: {error.strerror}", file=path) from None
