"""The editor, worked in Chromium as a user works it."""

import statistics
import tempfile
import time
from pathlib import Path

import numpy as np

import fela
from benchmarks.tables import expect
from fela.app.gallery import examples
from tests.editing import Editor, Server, chromium

_DRAGS = 15
# A solid's last round takes minutes, and the server posts nothing until it ends.
_LONGEST_ROUND = 900
# From the release of the button, the milliseconds until a frame has a bracket and then a mechanism of the
# new problem, and until the last one.
_WATCH = """async () => {
    const { state, isCurrent, watch } = await import("./state.js");
    addEventListener("pointerup", (event) => (window.seen = { released: event.timeStamp }), true);
    watch(() => {
        const { seen } = window;
        if (!seen || !isCurrent(state.result)) return;
        const now = performance.now() - seen.released;
        seen.bracket ??= now;
        if (state.view && isCurrent(state.view.result)) seen.mechanism ??= now;
        if (state.result.final) seen.final ??= now;
    });
}"""
# The milliseconds between frames, while the pointer moves once in each.
_SWEEP = """async ([x, y]) => {
    const canvas = document.querySelector("canvas");
    const times = [];
    for (let step = 0; step <= 120; step++) {
        const place = { clientX: x + 30 * Math.sin(step / 9), clientY: y - 10 - step / 3 };
        canvas.dispatchEvent(new PointerEvent("pointermove", place));
        times.push(await new Promise(requestAnimationFrame));
    }
    return times.slice(1).map((time, at) => time - times[at]);
}"""


def _solving_seconds(text):
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "problem.toml").write_text(text, encoding="utf-8")
        problem, started = fela.load(path), time.perf_counter()
    fela.solve(problem)
    return time.perf_counter() - started


def editor_drag():
    """The crest of `slope` is dragged to and fro, and each problem is then solved by `fela.solve` too."""
    with tempfile.TemporaryDirectory() as folder, chromium() as browser, Server(folder) as server:
        server.do("start", example="slope")
        with Editor(browser, server) as editor:
            editor.solved()
            editor.page.evaluate(_WATCH)
            _solving_seconds(editor.text)
            runs, crest = [], 10
            for drag in range(_DRAGS + 1):
                editor.drag((crest, 10), (crest := (10, 11, 9, 12)[(drag + 1) % 4], 10))
                # Nothing asks the page anything while it is being timed.
                time.sleep(1.5)
                seen = editor.page.evaluate("window.seen")
                runs.append(
                    [
                        *(seen[each] / 1000 for each in ("bracket", "mechanism", "final")),
                        _solving_seconds(editor.text),
                    ]
                )
    times = np.array(runs[1:])
    shares = np.median(times / times[:, -1:], axis=0)
    yield "until", "seconds", "share of `fela.solve`'s time"
    names = "the first bracket", "its mechanism", "a gap of 1 %", "`fela.solve` returns, in a warm process"
    yield from (
        (name, f"{np.median(each):.2f}", f"{share:.2f}")
        for name, each, share in zip(names, times.T, shares, strict=True)
    )
    expect(shares[0] <= 0.5, f"the first bracket after a drag takes {shares[0]:.2f} of a solve")


def _survey(count):
    x = np.linspace(0, 80, count)
    y = np.interp(x, [0, 25, 45, 80], [0, 0, 8, 8]) + np.random.default_rng(0).normal(0, 0.01, count)
    return np.column_stack([x, y]).round(3)


def editor_survey():
    """A point of a survey is dragged, with a result on show, and moves once in each frame."""
    yield "points", "median frame, ms", "95 % of frames are within, ms", "the edit is in the file after, ms"
    frames = {}
    for count in (40, 4000):
        points = _survey(count)
        with tempfile.TemporaryDirectory() as folder, chromium() as browser, Server(folder) as server:
            edits = [{"do": "set", "key": ["section", "surface"], "value": points.tolist()}]
            server.do("import-ground", name="survey", edits=edits)
            with Editor(browser, server) as editor:
                editor.solved()
                editor.page.mouse.move(*(pixel := editor.pixel(*points[count // 4])))
                editor.page.mouse.down()
                frames[count], before = editor.page.evaluate(_SWEEP, pixel), editor.text
                started = time.perf_counter()
                editor.page.mouse.up()
                expect(editor.text != before, f"a point of {count} wasn't dragged")
                taken = 1000 * (time.perf_counter() - started)
        yield (
            f"{count:,}",
            f"{statistics.median(frames[count]):.0f}",
            f"{np.quantile(frames[count], 0.95):.0f}",
            f"{taken:.0f}",
        )
    ratio = np.mean(frames[4000]) / np.mean(frames[40])
    expect(ratio <= 1.25, f"a frame takes {ratio:.2f} times as long with 4,000 points as with 40")


def editor_examples():
    """Each example is opened from its file, solved, seen in every view and form, and saved."""
    counts = dict.fromkeys(("examples", "solved", "views", "forms", "unchanged by saving"), 0)
    with (
        tempfile.TemporaryDirectory() as folder,
        chromium() as browser,
        Server(folder, patience=_LONGEST_ROUND) as server,
    ):
        for name, text in examples().items():
            (path := Path(folder) / f"{name}.toml").write_bytes(text.encode())
            server.do("open", name=path.name)
            with Editor(browser, server) as editor:
                parts = server.settled()
                expect(solved := parts["work"]["state"] == "done", f"{name} wasn't solved in the editor")
                views, forms = _look_at_everything(editor)
                editor.button("Save").click()
                editor.page.get_by_text(f"Saved {path.name}.").wait_for()
            expect(unchanged := path.read_bytes() == text.encode(), f"saving changed {name}")
            counts = {
                key: counts[key] + more
                for key, more in zip(counts, (1, solved, views, forms, unchanged), strict=True)
            }
    yield tuple(counts)
    yield tuple(counts.values())


def _look_at_everything(editor):
    editor.solved()
    menu = editor.field("View")
    menu.locator("option").nth(1).wait_for(state="attached")
    names = [each.get_attribute("value") for each in menu.locator("option").all()][1:]
    for name in names:
        menu.select_option(name)
        editor.page.locator(f".viewbar[data-view={name}]").wait_for()
    items = editor.page.locator(".outline .part, .outline .entry").all()
    for item in items:
        item.click()
    editor.frames()
    return len(names), len(items)


TABLES = editor_drag, editor_survey, editor_examples
