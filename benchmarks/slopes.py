"""Published slopes. Each file in published/ opens with its source and its published values."""

import re
from pathlib import Path

import fela
from benchmarks.tables import Rows, bracket, each, expect, percent

FOLDER = Path(__file__).parent / "published"
LOUKIDIS_BOUNDS = 0.126, 0.145


def published_slopes() -> Rows:
    yield "slope", "factor of safety", "published"
    paths = sorted(FOLDER.glob("*.toml"))
    for path, result in zip(paths, each(fela.solve, map(fela.load, paths)), strict=True):
        expect(result.status == "converged", f"{path.name} didn't reach its gap")
        if path.name.startswith("chen-shao"):
            expect(result.lower <= 1 <= result.upper, "Chen and Shao's bracket misses 1")
        yield result.problem.title, bracket(result), published(path)


def published_rows(folder: Path, gap: float) -> Rows:
    """Each problem of a folder to a gap, as given or with its local slips held."""
    yield "problem", "factor of safety", "published"
    paths = sorted(folder.glob("*.toml"))
    problems = [fela.load(path, {"analysis.gap": gap}) for path in paths]
    problems = [it.changed({"analysis.time_limit": it.analysis.time_limit or 600}) for it in problems]
    for path, result in zip(paths, map(fela.solve, problems), strict=True):
        found = result.overall or result
        expect(found.gap is not None and found.gap <= gap, f"{path.name} didn't reach its gap")
        if path.name.startswith("priest"):
            expect(
                found.lower <= 1.049 <= found.upper and found.gap <= 0.005, "Priest's 1.049 isn't enclosed"
            )
        yield result.problem.title, bracket(found) + " overall" * bool(result.overall), published(path)


def published(path: Path) -> str:
    values = re.findall(r"^#   (?!kc)(.*?): (.*)$", path.read_text(encoding="utf-8"), re.MULTILINE)
    return "<br>".join(f"{source}: {value}" for source, value in values)


def critical_seismic() -> Rows:
    changes = {
        "analysis.type": "limit",
        "analysis.multiply": "seismic",
        "seismic.kh": -1,
        "analysis.gap": 0.015,
    }
    result = fela.solve(fela.load(FOLDER / "loukidis-homogeneous-ru-seismic.toml", changes))
    low, high = LOUKIDIS_BOUNDS
    tighter = (high - low) / (result.upper - result.lower)
    expect(low <= result.lower and result.upper <= high and tighter >= 5, "Loukidis's bounds aren't bettered")
    yield "published bounds", "fela", "gap", "times tighter"
    yield f"{low} – {high}", bracket(result), percent(result.gap), f"{tighter:.0f}"


TABLES = published_slopes, critical_seismic
