"""Photograph the editor: python -m docs.pictures.editor"""

from pathlib import Path
from tempfile import TemporaryDirectory

from tests.editing import Editor, Server, chromium

HERE = Path(__file__).parent
# Each picture's example, and what is selected in it and which tab is open.
PICTURES = {
    "editor": ("slope-wet", "Water", "Properties"),
    "editor-design": ("quay-wall", "sheet", "Results"),
}

with TemporaryDirectory() as folder, chromium() as browser, Server(folder) as server:
    for name, (example, selected, tab) in PICTURES.items():
        server.do("start", example=example)
        server.do("save")
        with Editor(browser, server) as editor:
            editor.select(selected)
            editor.tab(tab)
            editor.solved()
            editor.page.wait_for_timeout(1500)
            editor.page.screenshot(path=HERE / f"{name}.png")
