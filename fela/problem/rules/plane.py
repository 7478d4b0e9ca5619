"""Plane stress and axisymmetry each refuse what has no meaning in them."""

from collections.abc import Iterator

from fela.base.errors import Fault
from fela.problem.definition import Definition
from fela.problem.materials import models_for
from fela.problem.tables.loads import Rolling


def plane_faults(problem: Definition) -> Iterator[Fault]:
    if problem.analysis.plane == "stress":
        for table in (table for table in ("joints", "seepage", "reinforcements") if getattr(problem, table)):
            yield Fault(table, "can't be combined with analysis.plane 'stress'")
        for name, material in problem.used_materials.items():
            if "stress" not in material.planes or material.dry:
                yield Fault(
                    f"materials.{name}.model", f"analysis.plane 'stress' needs {models_for('stress')}"
                )
    if problem.analysis.axisymmetric:
        yield from _axisymmetric(problem)


def _axisymmetric(problem: Definition) -> Iterator[Fault]:
    initial, mechanical = problem.initial_stress, problem.analysis.kind.mechanical
    if initial and initial.third != initial.uniform[0]:
        yield Fault(
            "initial_stress.pressure_z", "an even hoop stress is in equilibrium only if it is pressure_x"
        )
    # Whether each key, or each aspect of one, is given although a ring can't have it.
    refused: dict[tuple[str, str], object] = {
        # A wall that only seals needs no hoop force.
        ("walls", ""): problem.walls and mechanical,
        ("reinforcements", ""): problem.reinforcements and mechanical,
        ("seismic.kh", ""): problem.seismic and problem.seismic.kh,
        ("initial_stress.shear", ""): initial and initial.shear,
    }
    names = list(problem.used_materials)
    for host, material in problem.zones:
        refused[f"materials.{names[host]}", f"model '{material.model}'"] = (
            "axisymmetric" not in material.planes
        )
    for index, load in enumerate(problem.loads):
        refused[f"loads.{index}", "a rolling load"] = isinstance(load, Rolling)
        if footing := problem.footings.get(index):
            refused[f"loads.{index}.force", "along x"] = footing.force[0]
            refused[f"loads.{index}.moment", ""] = footing.moment
    for (key, aspect), given in refused.items():
        if given:
            yield Fault(key, "can't be combined with analysis.plane 'axisymmetric'", aspect=aspect)
