"""A solid refuses what only a plane section has, and a section what only a solid has."""

from collections.abc import Iterator

from fela.base.errors import Fault
from fela.problem.definition import Definition

_NEEDS = "needs a [solid], or a 'mesh.file' of tetrahedra"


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
        for key in ("force", "value"):
            if isinstance(given := getattr(load, key, None), tuple) and len(given) == 3:
                cause = "expected two numbers, not 3; is a comma standing for a decimal point?"
                yield Fault(f"loads.{index}.{key}", f"{cause} A third {_NEEDS}")
        if isinstance(getattr(load, "moment", None), tuple):
            yield Fault(f"loads.{index}.moment", f"expected one number; a list of three {_NEEDS}")
    if problem.seismic and problem.seismic.kz:
        yield Fault("seismic.kz", _NEEDS)


def solid_faults(problem: Definition) -> Iterator[Fault]:
    """Give the faults of a problem whose ground is a solid."""
    for table in ("walls", "ties", "joints", "reinforcements", "seepage", "initial_stress"):
        if getattr(problem, table):
            yield Fault(table, "isn't available in a solid")


def _extents(problem: Definition) -> Iterator[str]:
    for table in ("regions", "supports", "loads"):
        for index, entry in enumerate(getattr(problem, table)):
            yield from (f"{table}.{index}.{key}" for key in ("across", "plan") if getattr(entry, key, None))
