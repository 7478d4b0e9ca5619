"""What a rolling load can be combined with."""

from collections.abc import Iterator

from fela.base.errors import Fault
from fela.problem.definition import Definition
from fela.problem.tables.loads import Pressure


def rolling_faults(problem: Definition) -> Iterator[Fault]:
    for index, load in enumerate(problem.loads):
        if load is problem.rolling:
            if load.fixed or load.range != (0, 1) or problem.load_domain:
                yield Fault(
                    f"loads.{index}", "a rolling load is always multiplied, and takes no range or load domain"
                )
        elif not (load.fixed and isinstance(load, Pressure) and isinstance(load.value, float)):
            yield Fault(f"loads.{index}", "beside a rolling load there can only be a fixed, uniform pressure")
    if problem.seismic:
        yield Fault("seismic", "can't be combined with a rolling load")
    if problem.rolling and problem.rolling.is_round:
        yield from _under_a_circle(problem)


def _under_a_circle(problem: Definition) -> Iterator[Fault]:
    analysis, wheel = problem.analysis, "a rolling load of shape 'circle'"
    for name, material in problem.used_materials.items():
        if material.orthotropic:
            yield Fault(
                f"materials.{name}.orthotropic", f"{wheel} needs isotropic layers; give 'young' and 'poisson'"
            )
    if analysis.solver == "highs" and analysis.kind.plastic:
        yield Fault("analysis.solver", f"'highs' has no polygons for {wheel}; use 'cone' or 'clarabel'")
    if analysis.plane == "stress":
        yield Fault("analysis.plane", f"{wheel} stresses the ground in three dimensions; leave this out")
    if not analysis.out_of_plane:
        yield Fault("analysis.out_of_plane", f"under {wheel} every stress takes part in yield")
