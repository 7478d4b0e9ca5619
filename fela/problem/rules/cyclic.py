"""A shakedown or elastic analysis needs an elastic stress everywhere, and a load domain."""

from collections.abc import Iterator

import numpy as np

from fela.base import limits
from fela.base.errors import Fault
from fela.problem.definition import Definition
from fela.problem.rules.names import name_faults
from fela.problem.rules.rolling import rolling_faults


def cyclic_faults(problem: Definition) -> Iterator[Fault]:
    kind = problem.analysis.type
    if problem.analysis.focus:
        yield Fault(
            "analysis.focus", f"{kind} analysis can't take one; use analysis.type 'limit' or 'safety'"
        )
    yield from _members(problem)
    yield from _materials(problem)
    if problem.heated.any() and not any(each.expansion for each in problem.used_materials.values()):
        yield Fault(
            f"loads.{problem.heated.argmax()}", "no material has an 'expansion' for a temperature to act on"
        )
    if problem.rolling:
        yield from rolling_faults(problem)
    yield from _load_domain(problem)


def _members(problem: Definition) -> Iterator[Fault]:
    kind = problem.analysis.type
    for table in ("walls", "joints", "reinforcements") if problem.rolling else ():
        if getattr(problem, table):
            yield Fault(table, "can't be combined with a rolling load")
    for table in ("walls", "reinforcements"):
        for index, member in enumerate(getattr(problem, table)):
            key, name = ("stiffness", "EI") if hasattr(member, "stiffness") else ("axial_stiffness", "EA")
            if getattr(member, key) is None:
                yield Fault(f"{table}.{index}.{key}", f"{kind} analysis needs its {name}")
            if problem.heated.any():
                yield Fault(f"{table}.{index}", "can't be combined with a temperature")


def _materials(problem: Definition) -> Iterator[Fault]:
    kind = problem.analysis.type
    for name, material in problem.used_materials.items():
        if not material.takes_cycles or material.dry:
            what = "dry" if material.dry else "model"
            yield Fault(f"materials.{name}.{what}", f"{kind} analysis can't take '{getattr(material, what)}'")
        elif material.elasticity is None:
            if not material.yields and not material.expansion:
                continue
            missing = "young" if material.young is None else "poisson"
            yield Fault(
                f"materials.{name}.{missing}",
                f"{kind} analysis needs 'young' and 'poisson', or 'orthotropic'",
            )
        elif np.linalg.eigvalsh(material.elasticity.compliance(problem.analysis.plane))[0] <= 0:
            yield Fault(
                f"materials.{name}.orthotropic",
                "the constants aren't positive definite in plane strain, so "
                "some stress would store negative energy; lower poisson_xy, or give young_z, poisson_xz "
                "and poisson_zy, which default to young_x and poisson_xy",
            )
        elif problem.heated.any() and material.expansion is None:
            yield Fault(f"materials.{name}.expansion", "a temperature needs it, though it may be 0")
        if not material.associated:
            yield Fault(
                f"materials.{name}.dilation_angle", "Davis's reduction is for 'limit' and 'safety' only"
            )


def _load_domain(problem: Definition) -> Iterator[Fault]:
    ranging = sum(not load.fixed and load.range[0] < load.range[1] for load in problem.loads)
    if problem.load_domain is None and 2**ranging > limits.LOAD_VERTICES:
        yield Fault(
            "loads",
            f"{ranging} independent ranges make more than the limit of {limits.LOAD_VERTICES} load "
            "vertices; list the ones that matter in load_domain.vertices",
        )
    elif (
        not list(name_faults(problem))
        and any(not load.fixed for load in problem.loads)
        and not problem.load_vertices().any()
    ):
        yield Fault("loads", "every factor in the load domain is zero, so there is nothing to multiply")
