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
from itertools import count
from urllib.parse import urlsplit

import psutil
from playwright.sync_api import expect, sync_playwright

# Nothing here is timed. This only ends a test that would otherwise hang.
PATIENCE = 90
_QUIET = "--disable-gpu", "--disable-background-networking", "--disable-component-update", "--disable-sync"
_NUMBERS = count()
# A change reaches the panels in one frame, and the canvas in the next.
_FRAMES = "for (const _ of [1, 2, 3]) await new Promise(requestAnimationFrame);"

BANK = """\
# A bank, as surveyed.
format = 1
units = { length = "m", force = "kN" }

[analysis]
type = "safety"
gap = 0.3

[materials.soil]
cohesion = 10  # from the lab
friction_angle = 30
unit_weight = 20

[section]
surface = [[0, 0], [15, 0], [25, 5], [40, 5]]
bottom = -8

[[section.layers]]
material = "soil"
"""
SURFACE = "[[0, 0], [15, 0], [25, 5], [40, 5]]"
# No mesh reaches this gap, so its solve is still going whenever a test looks.
ENDLESS = BANK.replace("gap = 0.3", "gap = 0.00001")
# A square of clay that is pressed on top. It carries twice its cohesion, and solves at once.
BLOCK = """\
format = 1
analysis = { type = "limit", gap = 0.3 }
mesh = { size = 1 }
materials.clay = { cohesion = 5 }
regions = [{ material = "clay", polygon = [[0, 0], [1, 0], [1, 1], [0, 1]] }]
supports = [{ type = "roller", path = [[0, 1], [0, 0], [1, 0]] }]
loads = [{ type = "pressure", path = [[0, 1], [1, 1]], value = 2 }]
"""


def block_for(kind):
    """The block, with whatever else a kind of analysis needs for its answer to be 5."""
    text = BLOCK.replace("limit", kind)
    if kind in ("shakedown", "elastic"):
        text = text.replace("value = 2", "value = 2, range = [0, 1]")
        return text.replace("cohesion = 5", "cohesion = 5, young = 1000, poisson = 0.3")
    if kind == "seepage":
        side = '{{ type = "head", path = [[{0}, 0], [{0}, 1]], value = {1} }}'
        heads = f"{side.format(0, 7)}, {side.format(1, 2)}"
        text += f"water.unit_weight = 10\nseepage.boundaries = [{heads}]\n"
        return text.replace("cohesion = 5", "cohesion = 5, permeability = 1")
    return text


class Server:
    """One run of `fela edit`, in a folder."""

    def __init__(self, folder, *arguments, python=sys.executable, patience=PATIENCE):
        self.folder, self.patience = folder, patience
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
        connection = HTTPConnection("127.0.0.1", self.port, timeout=self.patience)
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

    def open(self, text, solves=False):
        """Open a new file that has this text, and give its path."""
        path = self.folder / f"problem-{next(_NUMBERS)}.toml"
        path.write_bytes(text.encode())
        self.do("set-solving", solves=False)
        self.do("open", name=path.name)
        self.do("set-solving", solves=solves)
        return path

    def rest(self):
        """Stop whatever is running. An idle job's worker is left, since it is slow to start."""
        self.do("stop")
        parts = self.until(lambda parts: "job" in parts)
        if parts["job"] and parts["job"]["state"] == "working":
            self.do("stop-job")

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

    def open(self, text, solves=False):
        """Show a new file that has this text, and give its path. It is much quicker than a new page."""
        path = self.server.open(text, solves)
        script = """async () => (await import("./state.js")).update(
            { snaps: true, wanted: { name: "", quantity: "" }, dialog: null, notice: null }
        )"""
        self.page.evaluate(script)
        self.page.get_by_role("heading", name=path.name).wait_for()
        return path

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
        self.frames()

    def frames(self):
        """Wait until whatever has been done is drawn."""
        self.page.evaluate(f"async () => {{ {_FRAMES} }}")

    def pixels(self, *points):
        script = f"""async () => {{
            {_FRAMES}
            const canvas = document.querySelector("canvas[data-camera]");
            return [JSON.parse(canvas.dataset.camera), canvas.getBoundingClientRect().toJSON()];
        }}"""
        self.canvas.wait_for()
        camera, box = self.page.evaluate(script)
        left, top = box["x"] + camera["width"] / 2, box["y"] + camera["height"] / 2
        return [
            (
                left + (x - camera["x"]) * camera["scale"],
                top - (y - camera["y"]) * camera["scale"] * camera["up"],
            )
            for x, y in points
        ]

    def pixel(self, x, y):
        return self.pixels((x, y))[0]

    def click(self, *points):
        for pixel in self.pixels(*points):
            self.page.mouse.click(*pixel)

    def drag(self, start, end, release=True):
        start, end = self.pixels(start, end)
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
