"""A problem's tables, each valid by itself, must also agree with each other."""

from collections.abc import Iterator

from fela.base import limits
from fela.base.errors import Fault
from fela.problem.definition import Definition
from fela.problem.rules.cyclic import cyclic_faults
from fela.problem.rules.design import design_faults
from fela.problem.rules.endless import endless_faults
from fela.problem.rules.loading import loading_faults
from fela.problem.rules.names import name_faults
from fela.problem.rules.plane import plane_faults
from fela.problem.rules.random_numbers import random_faults
from fela.problem.rules.roughness import roughness_faults
from fela.problem.rules.solids import dimension_faults
from fela.problem.rules.stages import stage_faults
from fela.problem.rules.time import time_faults
from fela.problem.rules.water import water_faults


def faults(problem: Definition) -> list[Fault]:
    """List every fault that lies between the tables. It needs no geometry."""
    found = [*name_faults(problem), *_placement(problem), *plane_faults(problem), *dimension_faults(problem)]
    if problem.analysis.kind.mechanical:
        found += loading_faults(problem)
    found += [
        *water_faults(problem),
        *time_faults(problem),
        *random_faults(problem),
        *roughness_faults(problem),
        *stage_faults(problem),
        *design_faults(problem),
        *endless_faults(problem),
    ]
    if problem.analysis.kind.cyclic:
        found += cyclic_faults(problem)
    return found


def _placement(problem: Definition) -> Iterator[Fault]:
    points = sum(
        len(region.polygon or region.plan or ()) + sum(map(len, region.holes)) for region in problem.regions
    )
    unmade = [at for at, region in enumerate(problem.regions) if region.material is None]
    for index in () if problem.stages else unmade:
        yield Fault(f"regions.{index}.material", "is required, unless the region is for a stage to remove")
    if not problem.regions and not problem.section:
        yield Fault("regions", "is required, unless there is a [section]")
    elif not problem.parts and (problem.stages or not unmade):
        yield Fault("regions", "none of them has a material, so there is no ground")
    for index in problem.digs if problem.mesh.file else ():
        yield Fault(f"regions.{index}", "ground from 'mesh.file' can't be dug; draw it as it is once dug")
    if problem.section and problem.mesh.file:
        yield Fault("section", "can't be combined with 'mesh.file', which gives the ground itself")
    if points > limits.VERTICES:
        yield Fault("regions", f"{points:,} vertices is over the limit of {limits.VERTICES:,}")
    for index, region in enumerate(problem.regions):
        whole_mesh = problem.mesh.file and len(problem.regions) == 1
        if not (region.polygon or region.plan or whole_mesh) and region.group is None:
            yield Fault(f"regions.{index}", "needs either 'polygon' or 'group'")
    if problem.mesh.file is None:
        regions = {f"regions.{index}": region for index, region in enumerate(problem.regions)}
        for key, entry in (regions | problem.placed).items():
            if getattr(entry, "group", None) is not None:
                yield Fault(f"{key}.group", "a group needs 'mesh.file'")
