"""What the benchmarks share: the examples, expectations, and the pages that show the tables."""

from collections.abc import Callable, Iterable, Iterator
from importlib.resources import files
from pathlib import Path
from typing import Any

import loky

import fela
from fela.base.process.child import ONE_THREAD
from fela.results.text import numbers

ROOT = Path(__file__).parent.parent
Rows = Iterator[tuple[object, ...]]
MISSES: list[str] = []


def example(name: str, changes: dict[str, Any] | None = None) -> fela.Problem:
    return fela.load(str(files("fela") / "examples" / f"{name}.toml"), changes)


def boxed_file(name: str) -> Path:
    """An example's file. Those on endless ground are in a fixed box, which releases and solids can take."""
    own = ROOT / "benchmarks" / "boxed" / f"{name}.toml"
    return own if own.is_file() else Path(str(files("fela") / "examples" / f"{name}.toml"))


def boxed(name: str, changes: dict[str, Any] | None = None) -> fela.Problem:
    return fela.load(boxed_file(name), changes)


def expect(holds: bool, what: str) -> None:
    """A miss doesn't stop the run, but is listed at its end and fails it."""
    if not holds:
        MISSES.append(what)
        print(f"MISSED: {what}", flush=True)


def bracket(result: Any) -> str:
    ends = ((result.lower, numbers.DOWN), (result.upper, numbers.UP))
    return " – ".join("none" if end is None else numbers.rounded(end, side) for end, side in ends)


def percent(share: float | None) -> str:
    return "none" if share is None else numbers.percent(share)


def each(function: Callable[[Any], Any], cases: Iterable[Any]) -> Iterator[Any]:
    """Cases side by side, a core each, for tables that report no time."""
    return loky.get_reusable_executor(env=ONE_THREAD).map(function, cases)


def publish(name: str, rows: Rows) -> None:
    """Put a table, whose first row is its heading, between its two comments in the page that shows it."""
    lines = []
    for row in rows:
        lines.append("| " + " | ".join(map(str, row)) + " |")
        print(lines[-1], flush=True)
        if len(lines) == 1:
            lines.append("|" + "---|" * len(row))
    start, end = f"<!-- {name} -->", "<!-- end -->"
    candidates = *(ROOT / "docs").glob("*.md"), ROOT / "benchmarks" / "README.md"
    pages = [page for page in candidates if start in page.read_text(encoding="utf-8")]
    expect(bool(pages), f"no page shows the table {name}")
    for page in pages:
        before, _, rest = page.read_text(encoding="utf-8").partition(start)
        parts = before + start, "\n".join(lines), end + rest.partition(end)[2]
        page.write_text("\n\n".join(parts), encoding="utf-8")
