"""A solid refuses what only a plane section has, and a section what only a solid has."""

from collections.abc import Iterator
from itertools import chain

from fela.base.errors import Fault
from fela.problem.definition import Definition
from fela.problem.materials import models_for
from fela.problem.tables.loads import Footing, SurfaceLoad
from fela.problem.tables.table import Table

# Each is a key, whether it is given, what of it is refused if not all, and any remedy.
Cases = Iterator[tuple[str, object, str, str]]

_NEEDS = "needs a [solid], or a 'mesh.file' of tetrahedra"
_REFUSED = "can't be used in a solid"
# A formula for an end of the solid may miss it by this share of the width.
_ROUNDING = 1e-12


def dimension_faults(problem: Definition) -> Iterator[Fault]:
    """A mesh file's dimensions aren't known until it is read, so its reader asks for the rest."""
    if problem.mesh.file is None:
        yield from solid_faults(problem) if problem.solid else plane_only_faults(problem)
    elif problem.solid:
        yield Fault("solid", "can't be combined with 'mesh.file'; a mesh of tetrahedra is a solid by itself")
    else:
        yield from (
            Fault(key, "needs a [solid]; with 'mesh.file', name a group") for key in _extents(problem)
        )


def plane_only_faults(problem: Definition) -> Iterator[Fault]:
    """Give the faults of a problem whose ground is plane: whatever it says of z."""
    yield from (Fault(key, "needs a [solid]") for key in _extents(problem))
    for index, load in enumerate(problem.loads):
        key = "force" if hasattr(load, "force") else "value"
        if isinstance(given := getattr(load, key), tuple) and len(given) == 3:
            cause = "expected two numbers, not 3; is a comma standing for a decimal point?"
            yield Fault(f"loads.{index}.{key}", f"{cause} A third {_NEEDS}")
        if isinstance(getattr(load, "moment", None), tuple):
            yield Fault(f"loads.{index}.moment", f"expected one number; a list of three {_NEEDS}")
    if problem.seismic and problem.seismic.kz:
        yield Fault("seismic.kz", _NEEDS)


def solid_faults(problem: Definition) -> Iterator[Fault]:
    """Give the faults of a problem whose ground is a solid."""
    for key, given, what, remedy in chain(_settings(problem), _ground(problem), _loads(problem)):
        if given:
            yield Fault(key, f"{what} {_REFUSED}".lstrip() + f"; {remedy}" * bool(remedy))
    yield from _within(problem, problem.solid.width) if problem.solid else ()


def _settings(problem: Definition) -> Cases:
    analysis = problem.analysis
    yield "analysis.type", not analysis.kind.mechanical, f"'{analysis.type}'", ""
    yield "analysis.plane", analysis.plane != "strain", f"'{analysis.plane}'", "leave it out"
    yield "analysis.out_of_plane", not analysis.out_of_plane, "false", "every stress takes part in yield"
    yield "analysis.solver", analysis.solver == "highs", "'highs'", "use 'cone' or 'clarabel'"
    yield from ((f"analysis.{key}", getattr(analysis, key) is not None, "", "") for key in ("times", "time"))
    for index, stage in enumerate(problem.stages):
        yield f"stages.{index}.time", stage.time is not None, "", ""
    yield "analysis.focus", analysis.focus, "", ""
    yield "analysis.min_depth", analysis.min_depth, "", "no slip is set aside"
    for index, entry in enumerate(problem.random):
        yield f"random.{index}.correlation_length", entry.correlation_length, "a random field", ""
    yield "realisation", problem.realisation, "", ""


def _ground(problem: Definition) -> Cases:
    for table in ("walls", "ties", "joints", "reinforcements", "seepage", "drains", "piezometers"):
        yield table, getattr(problem, table), "", ""
    initial = problem.initial_stress
    yield (
        "initial_stress",
        initial and initial.k0 is None,
        "a uniform one",
        "give its tractions as fixed loads",
    )
    for key in ("heads", "grid", "drawdown_from") if problem.water else ():
        yield f"water.{key}", getattr(problem.water, key), "", "use a 'table', or a material's 'ru'"
    for index, region in enumerate(problem.regions):
        yield f"regions.{index}.roughness", region.roughness != 1, "", "a rigid region is fully bonded"
    for name, material in problem.used_materials.items():
        key, models = f"materials.{name}", f"use {models_for('solid')}"
        yield f"{key}.model", "solid" not in material.planes, f"'{material.model}'", models
        yield f"{key}.dry", material.dry, "", ""
        yield f"{key}.suction", material.has_suction, "", ""
        yield f"{key}.orthotropic", material.orthotropic, "", ""
        remedy = "with 'b_bar = 0' it is fully consolidated in every stage"
        yield key, problem.stages and material.undrained_share, "ground that consolidates in stages", remedy
    remedy = "give 'b_bar = 0' to ground that consolidates"
    yield "history", problem.history is not None, "ground that remembers earlier stages", remedy


def _loads(problem: Definition) -> Cases:
    for index, load in enumerate(problem.loads):
        yield f"loads.{index}.type", not isinstance(load, SurfaceLoad | Footing), f"a {load.type} load", ""


def _within(problem: Definition, width: float) -> Iterator[Fault]:
    for key, entry in _entries(problem):
        across = getattr(entry, "across", None)
        if across and (across[0] < -_ROUNDING * width or across[1] > (1 + _ROUNDING) * width):
            yield Fault(f"{key}.across", f"must lie between z = 0 and solid.width, which is {width:.12g}")
        along = [z for _, z in getattr(entry, "plan", None) or ()]
        if along and (max(along) <= 0 or min(along) >= width):
            yield Fault(f"{key}.plan", f"is all outside the solid, whose z is from 0 to {width:.12g}")


def _entries(problem: Definition) -> Iterator[tuple[str, Table]]:
    for table in ("regions", "supports", "loads"):
        yield from ((f"{table}.{index}", entry) for index, entry in enumerate(getattr(problem, table)))


def _extents(problem: Definition) -> Iterator[str]:
    for key, entry in _entries(problem):
        yield from (f"{key}.{own}" for own in ("across", "plan") if getattr(entry, own, None))
