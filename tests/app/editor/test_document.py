"""An open problem file loses nothing: not unsaved work, another program's changes, or the file's own form."""

import errno
import os
from pathlib import Path

import pytest

from fela.app.editor import document as module
from fela.app.editor.document import Document, drafts, free_path
from fela.base import limits
from fela.base.errors import InputError

ONE, TWO, THREE = "a = 1\n", "a = 2\n", "a = 3\n"
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions and links")


@pytest.fixture
def path(tmp_path):
    (tmp_path / "a.toml").write_bytes(ONE.encode())
    return tmp_path / "a.toml"


def changed(path, text=TWO):
    document = Document(path)
    document.change(text)
    return document


def names(path):
    return sorted(each.name for each in path.parent.iterdir())


def test_a_drag_is_one_step(path):
    document = Document(path)
    document.change(ONE)
    assert (document.revision, document.can_undo, document.unsaved) == (0, False, False)
    document.change(TWO, "drag")
    document.change(THREE, "drag")
    document.undo()
    assert (document.text, document.revision, document.can_undo, names(path)) == (ONE, 3, False, ["a.toml"])
    document.redo()
    document.change(TWO, "drag")
    document.undo()
    assert (document.text, document.can_redo, document.unsaved) == (THREE, True, True)


def test_history_is_bounded(path, monkeypatch):
    monkeypatch.setattr(module, "_UNDO_CHARACTERS", len(ONE))
    document = changed(path)
    document.change(THREE)
    document.undo()
    assert (document.text, document.can_undo) == (TWO, False)


def test_text_that_no_file_could_hold_is_refused(path):
    document = Document(path)
    for text, cause in ("\ud800", "half"), ("é" * (limits.PROBLEM_BYTES // 2 + 1), "limit"):
        with pytest.raises(InputError, match=cause):
            document.change(text)
    assert document.text == ONE


@pytest.mark.parametrize(
    ("text", "codec"),
    [
        ("\ufeff# é\r\na = 1\r\n", "utf-8"),
        ("\ufeff# é\ra = 1", "utf-16-be"),
        ("# é\na = 1\n", "utf-16-le"),
        ("\ufeff# é\na = 1\n", "utf-32-le"),
        ("# café\r\n\r\na = 1\n\n\r\n", "cp1252"),
        ("# 粘土の斜面\r\na = 1\r\n", "cp932"),
    ],
)
def test_saving_keeps_the_form_of_the_file(path, text, codec):
    path.write_bytes(text.encode(codec))
    document = Document(path)
    assert "\r" not in document.text
    document.change(document.text.replace("1", "2"))
    document.save()
    assert path.read_bytes() == text.replace("1", "2").encode(codec)
    assert (document.unsaved, document.notice_disk(), names(path)) == (False, False, ["a.toml"])


def test_a_new_line_takes_the_commonest_end(path):
    path.write_bytes(b"#\n#\r\n#\r\n#\r\n#\n")
    changed(path, "#\n#\na = 1\n#\n#\n#\n").save()
    assert path.read_bytes() == b"#\n#\r\na = 1\r\n#\r\n#\r\n#\n"


def test_text_beyond_a_code_page_is_saved_as_unicode(path):
    path.write_bytes("# café\n".encode("cp1252"))
    changed(path, "# café φ\n").save()
    assert path.read_bytes() == "# café φ\n".encode()


def test_bytes_that_could_not_be_read_are_not_lost(path):
    path.write_bytes(content := "a = 1\n# глина\n".encode("cp1251"))
    document = Document(path)
    document.change(document.text.replace("1", "2"))
    with pytest.raises(InputError, match="line 2: saving would lose"):
        document.save()
    document.undo()
    document.save()
    assert path.read_bytes() == content


@posix
def test_permissions_and_links_are_kept(path):
    path.chmod(0o640)
    (link := path.with_name("link.toml")).symlink_to(path)
    document = changed(link)
    assert {each.stat().st_mode & 0o777 for each in path.parent.iterdir()} == {0o640}
    document.save()
    assert (link.is_symlink(), path.read_text(), path.stat().st_mode & 0o777) == (True, TWO, 0o640)


def test_a_read_only_file_is_saved_only_under_a_new_name(path):
    path.chmod(0o444)
    document = changed(path)
    with pytest.raises(InputError, match="read-only"):
        document.save()
    with pytest.raises(InputError, match="already"):
        document.save_as(path)
    document.save_as(other := path.with_name("b.toml"))
    assert (other.read_text(), names(path)) == (TWO, ["a.toml", "b.toml"])
    document.change(THREE)
    document.save()
    assert (path.read_text(), other.read_text()) == (ONE, THREE)


def test_the_disk_is_followed_when_nothing_is_unsaved(path):
    document = Document(path)
    path.write_text(TWO)
    assert (document.notice_disk(), document.notice_disk()) == (True, False)
    assert (document.text, document.unsaved, document.can_undo) == (TWO, False, True)
    path.unlink()
    assert (document.notice_disk(), document.unsaved, document.on_disk) == (True, True, False)
    assert Document(path).text == TWO
    document.save()
    assert path.read_text() == TWO


@pytest.mark.parametrize("noticed", [True, False])
def test_a_change_on_the_disk_is_never_saved_over(path, noticed):
    document = changed(path)
    path.write_text(THREE)
    assert not noticed or (document.notice_disk() and document.conflict)
    with pytest.raises(InputError, match="changed on the disk"):
        document.save()
    assert (document.conflict, document.text, path.read_text()) == (True, TWO, THREE)
    document.take_disk()
    assert (document.conflict, document.text, names(path)) == (False, THREE, ["a.toml"])
    document.undo()
    document.save()
    assert path.read_text() == TWO


def test_a_change_during_a_save_is_not_saved_over(path, monkeypatch):
    document = changed(path)
    monkeypatch.setattr(os, "fsync", lambda _: path.write_text(THREE))
    with pytest.raises(InputError, match="changed on the disk"):
        document.save()
    assert (path.read_text(), names(path)) == (THREE, [".a.toml.fela-draft", "a.toml"])


def test_unsaved_work_is_restored(path):
    changed(path)
    assert drafts(path.parent) == ["a.toml"]
    document = Document(path)
    assert (document.text, document.restored, document.conflict) == (TWO, True, False)
    path.write_text(THREE)
    assert Document(path).conflict
    document = Document(path)
    assert (document.text, document.conflict) == (TWO, True)
    document.undo()
    assert (document.text, document.conflict, drafts(path.parent)) == (THREE, False, [])


def test_a_new_text_has_a_draft_and_no_file(path):
    new = free_path(path.parent, "a.toml")
    with pytest.raises(InputError, match="no such file"):
        Document(new)
    document = Document.new(new, TWO)
    assert (new.name, document.on_disk, document.unsaved) == ("a-2.toml", False, True)
    assert (Document(new).text, Document(new).can_undo) == (TWO, False)
    assert free_path(path.parent, "a.toml").name == "a-3.toml"
    new.write_text(THREE)
    assert document.notice_disk() and document.conflict


@pytest.mark.parametrize("content", [b"", b'{"text": "a', b'{"text": 1, "base": ""}', b"\xff\xfe\x00"])
def test_a_damaged_draft_is_set_aside(path, content):
    path.with_name(".a.toml.fela-draft").write_bytes(content)
    document = Document(path)
    assert (document.text, document.restored, drafts(path.parent)) == (ONE, False, [])
    assert path.with_name(document.draft_fault.split()[-1]).read_bytes() == content


def test_a_folder_that_cannot_be_written_does_not_stop_editing(path, monkeypatch):
    def refuse(*_):
        raise OSError(errno.EROFS, "Read-only file system")

    monkeypatch.setattr(Path, "replace", refuse)
    document = changed(path)
    assert document.text == TWO and "Read-only file system" in document.draft_fault
    with pytest.raises(InputError, match="can't be saved"):
        document.save()
    assert (path.read_text(), names(path)) == (ONE, ["a.toml"])
