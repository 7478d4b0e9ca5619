"""Some settings change nothing, or aren't taken quite as typed. They are allowed, with a warning."""

from collections.abc import Iterator

from fela.problem.definition import Definition
from fela.problem.rules.idle_water import water_cases
from fela.problem.tables.settings import YieldPolygon

# By key: whether it has no effect, and why that would be.
Cases = dict[str, tuple[object, str]]


def idle(problem: Definition) -> Iterator[str]:
    """Give a warning for each, which starts with its key."""
    cases = _settings(problem) | _unanalysed(problem)
    cases |= {key: (holds, reason) for key, holds, reason in water_cases(problem) if holds}
    yield from (f"{key} has no effect, since {reason}." for key, (holds, reason) in cases.items() if holds)
    for name, material in problem.materials.items():
        if any(material is each for _, each in problem.zones):
            yield from (f"materials.{name}.{words}" for words in material.remarks())


def _settings(problem: Definition) -> Cases:
    analysis, cyclic = problem.analysis, problem.analysis.kind.cyclic
    polygon = next(iter(analysis.polygon.model_dump(exclude_defaults=True)), "")
    return {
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
            problem.mesh.tolerance and not all(region.polygon or region.plan for region in problem.regions),
            "ground from a mesh file is never tidied",
        ),
    }


def _unanalysed(problem: Definition) -> Cases:
    """Find what is given although this kind of analysis, or this member, leaves it out."""
    analysis, cyclic = problem.analysis, problem.analysis.kind.cyclic
    cases: Cases = {}
    for index, heated in enumerate(problem.heated):
        cases[f"loads.{index}"] = heated and not cyclic, "collapse doesn't depend on temperature"
    if not analysis.kind.mechanical:
        unused = ("multiply", "degree", "solver", "focus", *["gap"] * (not problem.holds_water))
        for key in sorted(analysis.model_dump(exclude_defaults=True).keys() & unused):
            cases[f"analysis.{key}"] = True, "only the seepage is analysed"
        cases["joints"] = problem.joints, "a joint neither seals nor carries water"
    for index, member in enumerate(problem.reinforcements):
        key = f"reinforcements.{index}"
        cases[key] = not analysis.kind.mechanical, "only the seepage is analysed"
        cases |= {f"{key}.{own}": (True, reason) for own, reason in member.idle_keys().items()}
    return cases
