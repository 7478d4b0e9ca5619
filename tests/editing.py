"""Running `fela edit` as a user does, and working its page in a browser."""

import json
import re
import shutil
import subprocess
import sys
import time
import tomllib
from contextlib import contextmanager, suppress
from http.client import HTTPConnection
from urllib.parse import urlsplit

import psutil
from playwright.sync_api import expect, sync_playwright

# Nothing here is timed. This only ends a test that would otherwise hang.
PATIENCE = 90
_QUIET = "--disable-gpu", "--disable-background-networking", "--disable-component-update", "--disable-sync"


class Server:
    """One run of `fela edit`, in a folder."""

    def __init__(self, folder, *arguments, python=sys.executable):
        self.folder = folder
        command = [python, "-m", "fela", "edit", *map(str, arguments), "--no-browser"]
        self.process = subprocess.Popen(
            command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
        )
        self.address = self.process.stdout.readline().strip()
        assert self.address, self.process.stderr.read()
        self.port, self.root = urlsplit(self.address).port, urlsplit(self.address).path

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        assert "Traceback" not in (said := self.process.communicate()[1]), said

    @property
    def workers(self):
        return psutil.Process(self.process.pid).children(recursive=True)

    @contextmanager
    def _response(self, path, body=None, headers=None):
        connection = HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)
        path = path if path.startswith("/") else self.root + path
        connection.request("GET" if body is None else "POST", path, body, headers or {})
        try:
            yield connection.getresponse()
        finally:
            connection.close()

    def ask(self, path, body=None, headers=None):
        """The status and the body of a request, under the token unless its path starts with a slash."""
        with self._response(path, body, headers) as response:
            return response.status, response.read()

    def do(self, command, **arguments):
        """Give a command that must succeed, and give the document after it."""
        status, body = self.ask(f"do/{command}", json.dumps(arguments))
        assert status == 200, body
        return json.loads(body)["document"]

    def until(self, holds):
        """Follow what the server posts until `holds` is true of its parts, and give those."""
        parts = {}
        with self._response("events") as events:
            while True:
                name, data, _ = (events.readline().decode().partition(": ")[2] for _ in range(3))
                parts[name.strip()] = json.loads(data)
                with suppress(KeyError, TypeError):
                    if holds(parts):
                        return parts

    def settled(self):
        """The parts, once the work on the latest text has ended."""

        def ended(parts):
            revision, state = parts["document"]["revision"], parts["work"]["state"]
            solved = state != "done" or (parts["result"]["revision"] == revision and parts["result"]["final"])
            return parts["work"]["revision"] == revision and state != "working" and solved

        return self.until(ended)


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=list(_QUIET))
        expect.set_options(timeout=1000 * PATIENCE)
        yield browser
        browser.close()


class Editor:
    """The page of a server, on a laptop's screen. Its points are in the problem's coordinates."""

    def __init__(self, browser, server):
        self.server, self.errors = server, []
        self.page = browser.new_page(viewport={"width": 1280, "height": 720})
        self.page.set_default_timeout(1000 * PATIENCE)
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.page.goto(server.address)
        self.canvas = self.page.get_by_role("application")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.page.close()
        assert not self.errors

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def tool(self, name):
        self.page.get_by_role("toolbar").get_by_role("button", name=name).click()

    def select(self, title):
        self.page.get_by_role("navigation").get_by_title(title, exact=True).click()

    def tab(self, name):
        self.page.get_by_role("tab", name=name).click()

    def field(self, key):
        return self.page.get_by_label(key, exact=True)

    def type(self, key, text):
        self.field(key).fill(text)
        self.field(key).press("Enter")

    def frames(self):
        """Wait until whatever has been done is drawn."""
        for _ in range(3):
            self.page.evaluate("new Promise(requestAnimationFrame)")

    def pixel(self, x, y):
        self.canvas.wait_for()
        self.frames()
        camera, box = json.loads(self.canvas.get_attribute("data-camera")), self.canvas.bounding_box()
        return (
            box["x"] + camera["width"] / 2 + (x - camera["x"]) * camera["scale"],
            box["y"] + camera["height"] / 2 - (y - camera["y"]) * camera["scale"],
        )

    def click(self, *points):
        for point in points:
            self.page.mouse.click(*self.pixel(*point))

    def drag(self, start, end, release=True):
        start, end = self.pixel(*start), self.pixel(*end)
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=4)
        if release:
            self.page.mouse.up()

    def drop(self, name, content):
        script = """([name, bytes]) => {
            const dataTransfer = new DataTransfer();
            dataTransfer.items.add(new File([Uint8Array.from(bytes)], name));
            document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
        }"""
        self.page.locator(".start, .sheet").wait_for()
        self.page.evaluate(script, [name, list(content)])

    def paste(self, field, text):
        field.evaluate(
            """(field, text) => {
                const clipboardData = new DataTransfer();
                clipboardData.setData("text/plain", text);
                field.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
            }""",
            text,
        )

    @property
    def text(self):
        """The file's text, once every edit has reached it."""
        script = """async () => {
            const { state } = await import("./state.js");
            return state.file && !state.unsent && state.typed === null ? state.file.text : null;
        }"""
        self.frames()
        return eventually(lambda: self.page.evaluate(script))

    @property
    def data(self):
        return tomllib.loads(self.text)

    def solved(self):
        """The first bracket on show, once it is final and up to date."""
        self.frames()
        self.page.locator(".bracket[data-state=final]").wait_for()
        words = " ".join(self.page.locator(".bounds strong").all_inner_texts()[:1])
        return [float(each) for each in re.findall(r"[\d.]+", words)]


def eventually(found):
    """Wait for something that is true, and give it."""
    end = time.monotonic() + PATIENCE
    while not (value := found()):
        assert time.monotonic() < end, "it never happened"
        time.sleep(0.02)
    return value
