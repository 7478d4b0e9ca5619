"""Settings that change nothing, or aren't taken quite as typed. Each sentence starts with its key."""

from collections.abc import Iterator

from fela.problem.model.envelopes import sags
from fela.problem.model.idle_water import water_cases
from fela.problem.model.reinforcements import Pile, Tensile
from fela.problem.model.settings import YieldPolygon
from fela.problem.model.statement import Statement


def idle(problem: Statement) -> Iterator[str]:
    analysis, cyclic = problem.analysis, problem.analysis.kind.cyclic
    polygon = next(iter(analysis.polygon.model_dump(exclude_defaults=True)), "")
    cases: dict[str, tuple[object, str]] = {
        f"analysis.polygon.{polygon}": (
            analysis.polygon != YieldPolygon() and analysis.solver != "highs",
            'only solver = "highs" uses polygons',
        ),
        "analysis.multiply": (
            analysis.kind.divides_strength and analysis.multiply == "seismic",
            "a safety analysis multiplies nothing",
        ),
        "analysis.min_depth": (
            analysis.min_depth and not analysis.kind.holds_local_slips,
            "only a safety analysis sets local slips aside",
        ),
        "initial_stress.k0": (
            problem.initial_stress and problem.initial_stress.k0 is not None and not cyclic,
            "collapse doesn't depend on the initial stress",
        ),
        "analysis.degree": (
            analysis.degree != analysis.order,
            "an axisymmetric stress has at least degree 2",
        ),
        "analysis.out_of_plane": (
            not analysis.out_of_plane and not (cyclic and analysis.plane == "strain"),
            "it is for shakedown and elastic analyses in plane strain",
        ),
        "initial_stress.pressure_z": (
            problem.initial_stress
            and problem.initial_stress.pressure_z is not None
            and not (
                cyclic and (analysis.axisymmetric or (analysis.plane == "strain" and analysis.out_of_plane))
            ),
            "this analysis doesn't depend on it",
        ),
        "mesh.tolerance": (
            problem.mesh.tolerance and any(region.polygon is None for region in problem.regions),
            "ground from a mesh file is never tidied",
        ),
    }
    for index, heated in enumerate(problem.heated):
        cases[f"loads.{index}"] = heated and not cyclic, "collapse doesn't depend on temperature"
    if not analysis.kind.mechanical:
        unused = ("multiply", "gap", "degree", "solver", "focus")
        for key in sorted(analysis.model_dump(exclude_defaults=True).keys() & unused):
            cases[f"analysis.{key}"] = True, "only the seepage is analysed"
        cases["joints"] = problem.joints, "a joint neither seals nor carries water"
    for index, member in enumerate(problem.reinforcements):
        key = f"reinforcements.{index}"
        cases[key] = not analysis.kind.mechanical, "only the seepage is analysed"
        if isinstance(member, Tensile) and member.capacity:
            cases[f"{key}.plate_width"] = member.plate_width and not member.at_head, "its head_capacity is 0"
        elif isinstance(member, Pile):
            given = member.diameter and member.lateral_capacity is not None
            cases[f"{key}.diameter"] = given, "its lateral_capacity is given"
    cases |= {key: (holds, reason) for key, holds, reason in water_cases(problem) if holds}
    yield from (f"{key} has no effect, since {reason}." for key, (holds, reason) in cases.items() if holds)
    for name, material in problem.materials.items():
        used = any(material is each for _, each in problem.zones)
        if used and material.points and (sag := sags(material.points).max()) > 1e-9:
            yield (
                f"materials.{name}.points aren't quite concave, so the bounds are for a concave line that is "
                f"nowhere above them, and at most {100 * sag:.2g} % under them."
            )
