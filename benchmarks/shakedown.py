"""Shakedown against closed forms, and the studies of Yamada, Ohtsuka and Matsuo."""

from functools import partial
from math import cos, log, pi, radians, sin

import numpy as np

import fela
from benchmarks.tables import Rows, bracket, each, example, expect, percent
from fela.domain.elements import bernstein
from fela.problem.tables.table import Arc
from fela.proof.claims import RESIDUAL
from fela.proof.numbers import relative_gap

# Their Tables 3 and 4: c, φ, initial σx and σy, and the published rise in σy.
ELEMENT_TESTS = [
    (10, 0, 0, 0, 20.346),
    (10, 0, 5, 5, 20.346),
    (10, 0, 2.5, 5, 17.846),
    (19.6, 20, 0, 0, 57.471),
    (19.6, 20, 5, 5, 62.807),
    (19.6, 20, 2.5, 5, 57.639),
    (19.6, 20, 5, 10, 57.807),
    (19.6, 40, 0, 0, 88.272),
    (19.6, 40, 5, 5, 107.167),
    (19.6, 40, 2.5, 5, 95.220),
    (19.6, 40, 5, 10, 102.167),
]
# Their Table 1: E, ν and the published capacity.
ISOTROPIC = [
    (10, 0.33333, 53.170),
    (1000, 0.33333, 53.170),
    (100000, 0.33333, 53.170),
    (1000, 0.1, 52.997),
    (1000, 0.45, 53.795),
    (1000, 0.49, 56.224),
    (1000, 0.499, 72.991),
    (1000, 0.4999, 276.480),
    (1000, 0.49999, 2324.537),
]
# Their Table 2: E₁, ν₁₂, E₂ and the published capacity.
ORTHOTROPIC = [
    (1000, 0.33333, 3333.33, 52.795),
    (1000, 0.33333, 2000, 52.879),
    (1000, 0.33333, 740.73, 53.200),
    (1000, 0.33333, 680.27, 52.247),
    (1000, 0.33333, 666.79, 53.259),
    (3333.33, 0.1, 1000, 53.574),
    (2000, 0.16667, 1000, 53.295),
    (740.73, 0.45, 1000, 53.009),
    (680.27, 0.49, 1000, 52.998),
    (666.79, 0.4999, 1000, 52.995),
]
# Peak pressure / c on a half-space, by surface friction and φ, from Melan's theorem on the closed-form field.
ROLLING = {
    0: {0: 4.000, 10: 5.447, 20: 7.562, 30: 10.82, 40: 16.24},
    0.3: {0: 2.900, 10: 3.385, 20: 3.548, 30: 3.849, 40: 4.352},
}
_STRIPS = ("reversed", pi, [-1, 1]), ("repeated", 2 + pi, [0, 1])


def element_test(cohesion: float, angle: float, across: float, down: float, solver: str) -> fela.Problem:
    strength = {"materials.soil.cohesion": cohesion, "materials.soil.friction_angle": angle}
    initial = {"initial_stress.pressure_x": across, "initial_stress.pressure_y": down}
    return example("element-test", strength | initial | {"analysis.solver": solver})


def exact_rise(cohesion: float, angle: float, across: float, down: float) -> float:
    sine = sin(radians(angle))
    return (2 * cohesion * cos(radians(angle)) + across * (1 + sine)) / (1 - sine) - down


def cylinder(radius: float) -> fela.Problem:
    outer = {"centre": [0, 0], "radius": radius, "angles": [0, 3], "segments": 6}
    inner = {"centre": [0, 0], "radius": 1, "angles": [3, 0], "segments": 24}
    side = [Arc(**inner).points()[0], Arc(**outer).points()[-1]]
    return example(
        "thick-cylinder",
        {
            "regions.0.polygon": [outer, inner],
            "supports.0.path": [[1, 0], [radius, 0]],
            "supports.1.path": side,
        },
    )


def half_space(angle: float, friction: float) -> fela.Problem:
    surface = [[-5, 0], [5, 0]]
    return fela.Problem(
        analysis={"type": "shakedown"},
        materials={"soil": {"cohesion": 1, "friction_angle": angle, "young": 1000, "poisson": 0.3}},
        regions=[{"material": "soil", "polygon": [*surface, [5, -5], [-5, -5]]}],
        loads=[{"type": "rolling", "path": surface, "value": 1, "half_width": 1, "friction": friction}],
    )


def two_spans() -> fela.Problem:
    """A beam with a load at the middle of each span. Ties hold it both ways, on ground that does nothing."""
    ground = [[-1, 0], [-1, -0.5], [1, -0.5], [1, 0]]
    return fela.Problem(
        analysis={"type": "shakedown", "max_elements": 200},
        materials={"foam": {"cohesion": 1e-4, "young": 1e-6, "poisson": 0.3}},
        regions=[{"material": "foam", "polygon": ground}],
        supports=[{"type": "fixed", "path": ground[1:3]}],
        walls=[
            {
                "name": "beam",
                "path": [[-1, 0], [1, 0]],
                "plastic_moment": 1,
                "stiffness": 1,
                "toe": "pinned",
                "roughness": 0,
            }
        ],
        ties=[{"wall": "beam", "height": height, "angle": angle} for height in (1, 2) for angle in (90, -90)],
        loads=[
            {"type": "point", "wall": "beam", "height": height, "force": [0, -1]} for height in (0.5, 1.5)
        ],
    )


def strip_loads() -> Rows:
    yield "load", "gap asked", "exact", "value", "difference", "Melan and Koiter", "triangles"
    cases = [(words, exact, gap, ends) for words, exact, ends in _STRIPS for gap in (0.01, 0.004)]
    problems = [
        example("reversing-footing", {"analysis.gap": gap, "loads.0.range": ends}) for *_, gap, ends in cases
    ]
    last: dict[str, float] = {}
    for (words, exact, gap, _), result in zip(
        cases, each(partial(fela.solve, parallel=False), problems), strict=True
    ):
        miss, ends = result.value / exact - 1, result.shakedown
        expect(
            abs(miss) < min(0.003, last.get(words, 1)), f"the {words} strip is {percent(miss)} out at {gap}"
        )
        expect(ends.lower <= exact <= ends.upper, f"the {words} strip's bracket misses its exact value")
        last[words] = abs(miss)
        yield (
            words,
            percent(gap),
            f"{exact:.5g}",
            f"{result.value:.5g}",
            percent(miss),
            bracket(ends),
            f"{result.elements:,}",
        )


def shakedown_values() -> Rows:
    yield "problem", "reference", "value", "difference", "Melan and Koiter", "mode", "seconds"
    cases = [
        (f"thick cylinder, b/a = {ratio}", cylinder(ratio), 2 * min(log(ratio), 1 - ratio**-2))
        for ratio in (1.5, 2, 2.5, 3)
    ]
    for share, exact in ((1, 0.430), (0.5, 0.499), (0, 0.595)):
        cases.append(
            (f"holed plate, p₂/p₁ = {share}", example("holed-plate", {"loads.1.range": [0, share]}), exact)
        )
    cases.append(("a beam over two spans", two_spans(), 96 / 19))
    cases += [
        (
            f"Bree's problem, Y = {swing} X",
            example("bree", {"loads.1.range": [0, swing]}),
            min(2 / swing, 1 / (1 + swing / 4)),
        )
        for swing in (0.5, 2, 4, 8)
    ]
    for friction, row in ROLLING.items():
        cases += [
            (f"rolling, friction {friction}, φ = {angle}°", half_space(angle, friction), exact)
            for angle, exact in row.items()
        ]
    for name, problem, exact in cases:
        result = fela.solve(problem)
        expect(abs(result.value / exact - 1) < 0.01, f"{name} is more than 1 % out")
        if ends := result.shakedown:
            expect(
                relative_gap(ends.lower, ends.upper) <= 0.01, f"{name}: Melan and Koiter are over 1 % apart"
            )
        yield (
            name,
            f"{exact:.4g}",
            f"{result.value:.5g}",
            percent(result.value / exact - 1),
            bracket(ends) if ends else "",
            result.mode,
            f"{result.seconds:.0f}",
        )


def element_tests() -> Rows:
    yield "c", "φ", "σx0", "σy0", "published", "`highs`, 17-gon", "exact", "`cone`"
    for *case, published in ELEMENT_TESTS:
        polygon, cone = (fela.solve(element_test(*case, solver)).value for solver in ("highs", "cone"))
        exact = exact_rise(*case)
        expect(abs(polygon - published) < 1e-3 and abs(cone - exact) < 1e-3, f"element test {case}")
        yield *case, f"{published:.3f}", f"{polygon:.4f}", f"{exact:.4f}", f"{cone:.4f}"


def elastic_constants() -> Rows:
    yield "constants", "published capacity", "capacity", "first yield"
    cases = [
        (f"E = {young}, ν = {poisson}", {"young": young, "poisson": poisson}, value)
        for young, poisson, value in ISOTROPIC
    ]
    for first, ratio, second, value in ORTHOTROPIC:
        # The paper's E₁ ν₁₂ = E₂ ν₂₁ makes its ν₂₁ the contraction along y under σx.
        constants = {
            "young_x": first,
            "young_y": second,
            "poisson_xy": first * ratio / second,
            "shear_modulus": 375,
        }
        cases.append((f"E₁ = {first}, ν₁₂ = {ratio}, E₂ = {second}", {"orthotropic": constants}, value))
    problems = [
        example("elastic-constants", {"materials.clay": {"cohesion": 10} | constants})
        for _, constants, _ in cases
    ]
    results = list(each(fela.solve, problems))
    expect(
        np.ptp([result.value for result in results]) < 1e-4 * results[0].value,
        "the capacity depends on the constants",
    )
    for (name, _, published), result in zip(cases, results, strict=True):
        yield name, f"{published:.3f}", f"{result.value:.3f}", f"{result.elastic_limit:.1f}"


def initial_stress() -> Rows:
    yield "initial stress", "first yield", "shakedown", "collapse", "residual σx, 1 m under the centre"
    cases = {f"K0 = {k0}": {"k0": k0} for k0 in (0.5, 0.75, 1, 1.5)}
    cases |= {f"uniform confinement of {size}": {"pressure_x": size, "pressure_y": size} for size in (10, 20)}
    problems = [
        example("initial-stress", {"initial_stress": initial, "analysis.refine": False, "mesh.size": 0.35})
        for initial in cases.values()
    ]
    for name, result in zip(cases, each(fela.solve, problems), strict=True):
        residual = result.claims[RESIDUAL].stresses[-1]
        (element,), (place,) = residual.mesh.locate(np.array([[0.0, -1.0]]) - result.layout.origin)
        horizontal = bernstein.basis(residual.degree, place) @ residual.stress[element, :, 0]
        yield (
            name,
            f"{result.elastic_limit:.1f}",
            f"{result.value:.2f}",
            bracket(result.collapse),
            f"{horizontal:.1f}",
        )


TABLES = strip_loads, shakedown_values, element_tests, elastic_constants, initial_stress
