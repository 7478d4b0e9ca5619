import shutil

import pytest
from editing import Editor, Server, chromium


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("editor").resolve()) as server:
        yield server


@pytest.fixture(scope="module")
def browser():
    if not shutil.which("chromium"):
        pytest.skip("there is no chromium on PATH")
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def _shared_editor(browser, server):
    with Editor(browser, server) as editor:
        yield editor


@pytest.fixture
def editor(_shared_editor):
    """One page serves a whole module, and each test starts by opening its own file."""
    yield _shared_editor
    _shared_editor.server.rest()
    errors = _shared_editor.errors.copy()
    _shared_editor.errors.clear()
    assert not errors
