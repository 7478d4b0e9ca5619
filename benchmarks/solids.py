"""Three dimensions: exact values, plane sections between rollers, shape factors, and the time to a gap."""

import json
from dataclasses import replace
from math import log, pi
from pathlib import Path
from tempfile import TemporaryDirectory
from types import SimpleNamespace

import fela
from benchmarks import solid_meshes
from benchmarks.release import yardstick
from benchmarks.solid_meshes import KnownSolid
from benchmarks.tables import ROOT, Rows, boxed, bracket, each, example, expect, percent
from benchmarks.timing import run_python
from fela.problem.files import as_toml

# These tables ask whether a bracket is right, and not how narrow it can be.
_MODEST = {"analysis.gap": 0.05, "analysis.max_elements": 1500}
_BETWEEN_ROLLERS = "footing", "footing-friction", "slope", "slope-wet", "slope-seismic"
# It gives the result, and the most memory that it and its second process have had.
_MEASURE = """
import json, sys, time, fela, psutil
fela.solve(fela.load(sys.argv[1]))
time.sleep(2)
result = fela.solve(fela.load(sys.argv[2]))
processes = psutil.Process(), *psutil.Process().children()
peaks = [line for it in processes for line in open(f"/proc/{it.pid}/status") if line.startswith("VmHWM")]
print(json.dumps(result.to_dict() | {"bytes": 1024 * sum(int(line.split()[1]) for line in peaks)}))
"""


def _solved(problem: fela.Problem) -> fela.Result:
    return fela.solve(problem, parallel=False)


def _overlaps(result: fela.Result, least: float, most: float) -> bool:
    return None not in (result.lower, result.upper) and result.lower <= most and least <= result.upper


def _known(folder: Path) -> dict[str, KnownSolid]:
    def own(name: str) -> Path:
        (folder / name).mkdir()
        return folder / name

    blocks = {0.0: "at σ₃", 0.5: "midway", 1.0: "at σ₁"}
    rough = example("square-footing")
    return {
        **{
            f"A block, turned askew, with σ₂ {words}": solid_meshes.turned_block(own(words), middle)
            for middle, words in blocks.items()
        },
        "A hollow sphere, Tresca": solid_meshes.sphere_eighth(own("tresca"), 0),
        "A hollow sphere, φ = 30°": solid_meshes.sphere_eighth(own("friction"), 30),
        "A sector of a rough circular footing": solid_meshes.footing_sector(own("sector")),
        "A prism in torsion": solid_meshes.twisted_prism(own("prism")),
        "A rough square footing, Nc": KnownSolid(rough, 5.68, 5.81),
        "A smooth one": KnownSolid(rough.changed({"loads.0.roughness": 0}), 2 + pi, 5.71),
    }


def solid_values() -> Rows:
    yield "problem", "known", "bounds", "gap", "tetrahedra"
    with TemporaryDirectory() as folder:
        known = _known(Path(folder))
        results = each(_solved, [it.problem.changed(_MODEST) for it in known.values()])
        for (name, case), result in zip(known.items(), results, strict=True):
            expect(_overlaps(result, case.least, case.most), f"{name} misses its known value")
            ends = " – ".join(dict.fromkeys(f"{end:.5g}" for end in (case.least, case.most)))
            yield name, ends, bracket(result), percent(result.gap), f"{result.elements:,}"


def sphere_shakedown() -> Rows:
    yield "model", "value", "Melan and Koiter", "error", "tetrahedra"
    metal = {"model": "tresca", "cohesion": 1, "young": 1000, "poisson": 0.3}
    changes = {"materials.soil": metal, "analysis": {"type": "shakedown", "refine": False}}
    sources = {
        "A pyramid of 1°, between rollers": solid_meshes.sphere_spike(),
        "An eighth, with facets of 15°": solid_meshes.sphere_mesh(6, 2),
        "An eighth, with facets of 22.5°, refined": solid_meshes.sphere_mesh(4, 3),
    }
    for name, source in sources.items():
        with TemporaryDirectory() as folder:
            problem = solid_meshes.hollow_sphere(Path(folder), source).problem.changed(changes)
            result = fela.solve(problem.changed(_MODEST | {"analysis.refine": name.endswith("refined")}))
        miss = result.value / (exact := min(4 * log(2), 8 / 3 * (1 - 2**-3))) - 1
        expect(_overlaps(result.shakedown, exact, exact), f"{name}: the sphere's shakedown isn't enclosed")
        yield name, f"{result.value:.4g}", bracket(result.shakedown), percent(miss), f"{result.elements:,}"


def between_rollers() -> Rows:
    yield "example", "in plane strain", "drawn out between rollers", "tetrahedra"
    planes = [boxed(name) for name in _BETWEEN_ROLLERS]
    solids = [it.changed(_MODEST | {"solid": {"width": 1, "ends": "roller"}}) for it in planes]
    results = list(each(_solved, planes + solids))
    for name, plane, solid in zip(_BETWEEN_ROLLERS, results, results[len(planes) :], strict=False):
        expect(_overlaps(solid, plane.lower, plane.upper), f"{name} differs between rollers")
        yield f"`{name}`", bracket(plane), bracket(solid), f"{solid.elements:,}"


def rectangle(length: float) -> fela.Problem:
    """A quarter of a rough footing, 2 wide and so many times that long, under a pressure of 1."""
    plan = [[0, 0], [1, 0], [1, length], [0, length]]
    changes = {"solid.width": length + 2.2, "loads.0.plan": plan, "loads.0.force": [0, -length, 0]}
    return example("square-footing", changes)


def shape_factors() -> Rows:
    yield "length ÷ breadth", "Nc", "Nc ÷ (2 + π)", "1 + 0.2 B / L", "tetrahedra"
    lengths = 1, 1.5, 2, 3, 5
    for length, result in zip(lengths, each(_solved, map(rectangle, lengths)), strict=True):
        expect(result.status == "converged", f"the rectangle {length} long didn't reach its gap")
        shares = replace(result, lower=result.lower / (2 + pi), upper=result.upper / (2 + pi))
        yield (
            f"{length:g}",
            bracket(result),
            bracket(shares),
            f"{1 + 0.2 / length:.3f}",
            f"{result.elements:,}",
        )


def vertical_cut() -> fela.Problem:
    """Half of a cut that is 1 high and 2 wide, between fixed ends. The multiplier is γH/c."""
    return fela.Problem(
        analysis={"multiply": "gravity", "gap": 0.06},
        solid={"width": 1, "ends": ["roller", "fixed"]},
        materials={"soil": {"cohesion": 1, "friction_angle": 30, "unit_weight": 1}},
        section={
            "surface": [[-0.6, 0], [0, 0], [0, 1], [1.4, 1]],
            "bottom": -0.5,
            "layers": [{"material": "soil"}],
        },
    )


def _measured(problem: fela.Problem) -> dict:
    with TemporaryDirectory() as folder:
        (path := Path(folder) / "problem.toml").write_text(as_toml(problem), encoding="utf-8")
        return json.loads(run_python(ROOT, "-c", _MEASURE, ROOT / "fela/examples/footing.toml", path))


def solid_times() -> Rows:
    yield "problem", "gap asked", "bounds", "tetrahedra", "seconds", "GB"
    with yardstick() as release:
        unit = release.usual_seconds(boxed("footing"))
    # Each has the most times `footing` that it may take, and the most GB.
    cases = [
        ("`square-footing`", example("square-footing"), 100, None),
        ("`square-footing`", example("square-footing", {"analysis.gap": 0.025}), None, 6),
        ("Half a vertical cut at φ = 30°, twice as wide as it is high", vertical_cut(), None, None),
    ]
    for name, problem, most_times, most_memory in cases:
        found, gap = _measured(problem), problem.analysis.gap
        times, memory = found["seconds"] / unit, found["bytes"] / 1e9
        expect(found["status"] == "converged", f"{name} didn't reach {percent(gap)}")
        expect(times <= (most_times or times), f"{name} takes {times:.0f} times `footing`")
        expect(memory < (most_memory or memory + 1), f"{name} takes {memory:.1f} GB")
        print(f"{times:.0f} times `footing` in 0.2", flush=True)
        ends = bracket(SimpleNamespace(**found))
        yield name, percent(gap), ends, f"{found['elements']:,}", f"{found['seconds']:.0f}", f"{memory:.1f}"


def pad_design() -> Rows:
    """The example's pad, beside the endless strip with the same load on each metre."""
    yield "model", "combination", "multiplier on the design loads", "verdict"
    pad = example("pad-near-crest")
    # The half pad's loads are on 1.5 m of its length.
    loads = {"loads.0.force": [0, -200], "loads.1.force": [-15, -100], "loads.1.moment": 15}
    strip = pad.changed(
        loads | {"solid": None, "regions.0.across": None, "loads.*.across": None, "analysis.gap": 0.03}
    )
    for name, result in zip(("The pad", "An endless strip"), each(_solved, (pad, strip)), strict=True):
        expect(result.verdict == "stands" or name != "The pad", "the pad isn't proved to stand")
        yield from ((name, row.combination, bracket(row), row.verdict) for row in result.situations)


TABLES = solid_values, sphere_shakedown, between_rollers, shape_factors, solid_times, pad_design
