"""Time to a factor of safety, side by side with xslope's strength reduction and its Spencer search."""

import io
import time
from collections.abc import Callable
from contextlib import redirect_stdout
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from scipy.interpolate import LinearNDInterpolator
from shapely import Polygon
from threadpoolctl import threadpool_limits

import fela
from benchmarks.chance import timed_study
from benchmarks.in_time import DAM, followed
from benchmarks.slopes import FOLDER
from benchmarks.tables import Rows, bracket, expect, percent
from benchmarks.water import DAMS, rectangular_dam
from fela.domain.meshing.sizing import size_for

SLOPES = "griffiths-lane-ex1", "acads-1a"
TRIANGLES = 1_200


def _timed(function: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    """In processor time on one thread, which other work on the machine can't lengthen."""
    with redirect_stdout(io.StringIO()), threadpool_limits(1):
        start = time.process_time()
        return function(*arguments), time.process_time() - start


def _model(xslope: Any, problem: fela.Problem) -> dict[str, Any]:
    """A dry slope of one soil. xslope's default supports are the files' own: a fixed base, and rollers."""
    (region,) = problem.regions
    soil, outline = problem.materials[region.material], Polygon(region.polygon)
    _, base, _, top = outline.bounds
    material = {"name": region.material, "option": "mc", "u": "none", "gamma": soil.unit_weight}
    material |= {"c": soil.cohesion, "phi": soil.friction_angle}
    # The files give no elasticity, and the factor hardly depends on it. This is a stiff soil in any units.
    material |= {"E": 400 * soil.unit_weight * (top - base), "nu": 0.3}
    model = {"materials": [material], "polygons": [{"mat_id": 0, "polygon": outline}]}
    # Required, though nothing here is wet, cracked or shaken. xslope tells the units from water's weight.
    water = 62.4 if soil.unit_weight > 50 else 9.81
    model |= {"gamma_water": water, "tcrack_depth": 0, "tcrack_water": 0, "k_seismic": 0}
    # Through a workbook, which is the documented way to have the rest of a model filled in.
    with TemporaryDirectory() as folder, redirect_stdout(io.StringIO()):
        path = str(Path(folder) / "slope.xlsx")
        xslope.fileio.save_slope_data_to_xlsx(model, path, template=xslope.fileio.default_template_path())
        model = xslope.fileio.load_slope_data(path)
    return model | {"circular": True, "circles": xslope.search.generate_starting_circles(model)}


def _spencer(xslope: Any, model: dict[str, Any]) -> float:
    circles, converged, *_ = xslope.search.circular_search(model, "spencer")
    if not converged:
        raise SystemExit("xslope's Spencer search didn't converge")
    return min(circle["FS"] for circle in circles)


def _mesh(xslope: Any, model: dict[str, Any]) -> dict[str, Any]:
    size = float(size_for(model["domain_polygon"].area, TRIANGLES))
    return xslope.mesh.build_mesh_from_polygons(xslope.mesh.get_material_polygons(model), size, "tri6")


def _reduction(xslope: Any, model: dict[str, Any], estimate: float) -> tuple[float, int]:
    mesh = _mesh(xslope, model)
    result = xslope.fem.solve_ssrm(
        xslope.fem.build_fem_data(model, mesh),
        # Its guide advises −0.3 to +0.4 around a slice method's factor, which it gets here for nothing.
        # A little narrower saves it a seventh halving, which would go well past 1 %.
        F_min=estimate - 0.25,
        F_max=estimate + 0.35,
        tolerance=0.01 * estimate,
        # This extra solve only serves its pictures.
        capture_failure_state=False,
    )
    if not result["converged"]:
        raise SystemExit(f"xslope's strength reduction failed: {result.get('error')}")
    return result["FS"], len(mesh["elements"])


def against_xslope() -> Rows:
    try:
        import xslope.fem
        import xslope.fileio
        import xslope.mesh
        import xslope.search
    except ImportError as error:
        missing = f'xslope is needed for this table ({error}): pip install -e ".[benchmarks]"'
        expect(False, missing)
        raise SystemExit(missing) from error

    yield (
        *("slope", "fela", "seconds"),
        *("xslope's strength reduction", "triangles", "time ÷ fela's"),
        *("xslope's Spencer search", "time ÷ fela's"),
    )
    for result in [fela.solve(fela.load(FOLDER / f"{name}.toml")) for name in SLOPES]:
        problem, seconds, name = result.problem, result.seconds, result.problem.title
        model = _model(xslope, problem)
        spencer, searching = _timed(_spencer, xslope, model)
        (reduced, triangles), reducing = _timed(_reduction, xslope, model, spencer)
        expect(result.status == "converged", f"{name} didn't reach its gap")
        expect(reducing >= 10 * seconds, f"{name} is under 10 times sooner than xslope's strength reduction")
        expect(searching > seconds, f"{name} is no sooner than xslope's Spencer search")
        yield (
            *(problem.title, bracket(result), f"{seconds:.1f}"),
            *(f"{reduced:.3f}", f"{triangles:,}", f"{reducing / seconds:.1f}"),
            *(f"{spencer:.3f}", f"{searching / seconds:.1f}"),
        )


def _their_flow(xslope: Any, length: float, high: float, low: float, triangles: int) -> float:
    """A rectangular dam, whose permeability falls to a thousandth within a suction of 0.5 % of its height."""
    outline, top = Polygon([(0, 0), (length, 0), (length, 1.1 * high), (0, 1.1 * high)]), 1.1 * high
    material = {"name": "fill", "k1": 1.0, "k2": 1.0, "alpha": 0.0, "kr0": 1e-3, "h0": -0.005 * high}
    heads = [
        {"head": high, "coords": [(0, 0), (0, high)]},
        {"head": low, "coords": [(length, 0), (length, low)]},
    ]
    model = {"materials": [material], "gamma_water": 9.81}
    model["seepage_bc"] = {"specified_heads": heads, "exit_face": [(length, low), (length, top)]}
    ring = [(0, 0), (length, 0), (length, low), (length, top), (0, top), (0, high), (0, 0)]
    mesh = xslope.mesh.build_mesh_from_polygons(
        [{"coords": ring, "mat_id": 0}], float(size_for(outline.area, triangles)), "tri3"
    )
    return xslope.seep.run_seepage_analysis(xslope.seep.build_seep_data(mesh, model, check_inputs=False))[
        "flowrate"
    ]


def seepage_against_xslope() -> Rows:
    """xslope gets the coarsest of its meshes that is as accurate as fela's, at no charge for finding it."""
    import xslope.mesh
    import xslope.seep

    yield "dam", "fela's error", "seconds", "xslope's error", "triangles", "time ÷ fela's"
    fela.solve(rectangular_dam(1, 1, 0.5))
    for length, high, low, _ in DAMS:
        exact = (high**2 - low**2) / 2 / length
        result, seconds = _timed(fela.solve, rectangular_dam(length, high, low))
        error = result.seepage.flow / exact - 1
        for triangles in 100 * 2 ** np.arange(9):
            flow, theirs = _timed(_their_flow, xslope, length, high, low, triangles)
            if abs(flow / exact - 1) <= abs(error):
                break
        yield (
            f"{length:g} long",
            percent(error),
            f"{seconds:.2f}",
            percent(flow / exact - 1),
            f"{triangles:,}",
            f"{theirs / seconds:.1f}",
        )


def _their_drawdown(xslope: Any, problem: fela.Problem, points: Any, triangles: int, tolerance: float) -> Any:
    """[point, time]: the pressure heads in the five-day drawdown."""
    materials = [
        {
            "name": name,
            "k1": it.permeability,
            "k2": it.permeability,
            "alpha": 0.0,
            "unsat": "vg",
            "kr0": 1e-3,
            "h0": -1.0,
        }
        | {"vg_a": it.retention.alpha, "vg_n": it.retention.n, "Ss": it.storage or 1e-9}
        | {"Sy": it.retention.saturated - it.retention.residual}
        for name, it in problem.materials.items()
    ]
    (pool, drain), times = problem.seepage.boundaries, problem.analysis.times
    heads = [
        {"head": "pool", "kind": "reservoir", "coords": list(pool.path)},
        {"head": 0.0, "kind": "head", "coords": list(drain.path)},
    ]
    model = {
        "materials": materials,
        "gamma_water": 9.81,
        "seepage_bc": {"specified_heads": heads, "exit_face": []},
    }
    days, levels = zip(*pool.value, strict=True)
    model["tseep"] = {"times": days, "series": {"pool": levels}, "duration": times[-1]}
    model["tseep"] |= {"save_interval": times[-1], "save_times": times[1:]}
    rings = [[(3, 0), (40, 0), (47, 0), (27, 10), (23, 10)], [(40, 0), (40, -1), (50, -1), (50, 0), (47, 0)]]
    polygons = [{"coords": [*ring, ring[0]], "mat_id": at} for at, ring in enumerate(rings)]
    mesh = xslope.mesh.build_mesh_from_polygons(polygons, float(size_for(250, triangles)), "tri3")
    data = xslope.seep.build_seep_data(mesh, model, check_inputs=False)
    found = xslope.seep.run_transient_seepage(
        data, xslope.seep.build_tseep_data(model), verbose=False, time_error_frac=tolerance
    )
    frames = {frame["time"]: frame["head"] for frame in found["frames"]}
    return (
        LinearNDInterpolator(data["nodes"], np.transpose([frames[each] for each in times]))(points)
        - points[:, 1:]
    )


def drawdown_against_xslope() -> Rows:
    import xslope.mesh
    import xslope.seep

    yield "program", "triangles", "error in head", "seconds", "÷ fela's"
    problem = fela.load(DAM)
    points = np.array([(x, share * (x - 3) / 2) for x in (8, 13, 18, 23) for share in (0.2, 0.5, 0.8)])

    def ours(gap: float) -> tuple[Any, int]:
        course = followed(problem.changed({"analysis.gap": gap}))
        return course.pressures(points - course.network.layout.origin).T, len(course.network.mesh)

    def error(found: Any, finest: Any) -> float:
        return float(np.sqrt(np.mean((found - finest) ** 2)))

    finest, gap = ours(5e-4)[0], problem.analysis.gap
    (found, count), seconds = min((_timed(ours, gap) for _ in range(3)), key=lambda run: run[1])
    wanted = error(found, finest)
    yield f"fela, at a gap of {percent(gap)}", f"{count:,}", f"{wanted:.4f}", f"{seconds:.2f}", ""
    for triangles in 200, 400, 800, 1600:
        runs = [_timed(_their_drawdown, xslope, problem, points, triangles, it) for it in (3e-3, 1e-3)]
        rougher, spent, miss = min((error(it, finest) > wanted, took, error(it, finest)) for it, took in runs)
        if not rougher:
            break
    expect(spent >= 5 * seconds, f"the drawdown is only {spent / seconds:.1f} times sooner than xslope's")
    yield "xslope", f"{triangles:,}", f"{miss:.4f}", f"{spent:.2f}", f"{spent / seconds:.1f}"


def reliability_against_xslope() -> Rows:
    """xslope can't vary ru, and its Monte Carlo keeps to the mean's circle."""
    import xslope.fileio
    import xslope.reliability
    import xslope.search

    problem = fela.load(FOLDER / "random" / "li-lumb.toml")
    found, seconds = timed_study(problem, 1000)
    yield "method", "probability of failure", "seconds"
    yield "fela: 1,000 samples, each proved, on two cores", found.probability, f"{seconds:.0f}"
    model, (soil,) = _model(xslope, problem), problem.materials.values()
    # The section is too short for xslope's own starting circles. This one passes through the toe.
    model["circles"] = [{"Xo": 5.0, "Yo": 20.0, "Depth": 5.0, "R": 15.0}]
    spreads = {it.name: it.cov * getattr(soil, it.steps[-1]) for it in problem.random}
    model["materials"][0] |= {"u": "ru", "ru": soil.ru} | {
        f"sigma_{name}": spreads[name] for name in ("c", "phi", "gamma")
    }
    methods = {
        "xslope: Taylor series, Bishop": (xslope.reliability.reliability_taylor, "prob_failure"),
        "xslope: 1,000 samples on one circle, Bishop": (
            partial(xslope.reliability.reliability_mc, n_samples=1000),
            "pf_empirical",
        ),
    }
    for name, (method, key) in methods.items():
        (sound, result), seconds = _timed(method, model, "bishop")
        if not sound:
            raise SystemExit(f"xslope's reliability analysis failed: {result}")
        yield name, percent(result[key]), f"{seconds:.0f}"


TABLES = against_xslope, seepage_against_xslope, drawdown_against_xslope, reliability_against_xslope
