"""Collapse loads against exact values, and against closed-form mechanisms that no lower bound may exceed."""

from itertools import pairwise, product

import fela
from benchmarks.tables import ROOT, Rows, boxed, bracket, each, expect, percent
from fela.mechanisms import inclined_load, log_spiral, plane_wedge, prandtl

VERTICAL_CUT = 3.7765
# By the method of characteristics, to the figures given.
N_GAMMA = {
    0: {10: 0.2809, 20: 1.579, 30: 7.653, 40: 43.19},
    1: {10: 0.4332, 20: 2.839, 30: 14.754, 40: 85.57},
}
GRADIENT = {0: {2: 6.66, 4: 7.82, 10: 10.67}, 1: {2: 7.60, 4: 9.13, 10: 12.66}}

Case = tuple[str, fela.Problem, float | None, float]


def _enclosures(cases: list[Case], steadily: bool = False) -> Rows:
    """Each case is a name, a problem, the reference value if there is one, and that value's rounding."""
    yield "problem", "reference", "bounds", "gap", "triangles"
    for (name, _, exact, rounding), result in zip(
        cases, each(fela.solve, (case[1] for case in cases)), strict=True
    ):
        expect(result.status == "converged", f"{name} didn't reach its gap")
        expect(
            exact is None or result.lower - rounding <= exact <= result.upper + rounding,
            f"{name} isn't enclosed",
        )
        gaps = [row.upper - row.lower for row in result.history]
        falling = all(after < before for before, after in pairwise(gaps))
        expect(falling or not steadily, f"{name} had a round with no gain")
        yield (
            name,
            f"{exact:.6g}" if exact else "",
            bracket(result),
            percent(result.gap),
            f"{result.elements:,}",
        )


def exact_values() -> Rows:
    def at(name: str, gap: float) -> fela.Problem:
        return boxed(name, {"analysis.gap": gap})

    cases = [
        ("strip load, φ = 0", at("footing", 5e-4), prandtl(0).nc, 0),
        ("strip load, φ = 30°", at("footing-friction", 2.5e-3), prandtl(30).nc, 0),
        ("strip load at a 45° crest", at("slope-crest", 5e-4), prandtl(0, 45).nc, 0),
        ("vertical cut", at("vertical-cut", 5e-4), VERTICAL_CUT, 5e-5),
        ("tunnel, cover of 2 diameters", at("tunnel", 2e-3), None, 0),
        ("two layers of clay", at("two-layer-clay", 2e-3), None, 0),
    ]
    for shear in (0.25, 0.5, 0.9):
        problem = boxed("footing-inclined", {"loads.1.force": [shear, 0]})
        cases.append((f"inclined load, H/Bc = {shear}", problem, inclined_load(shear), 0))
    return _enclosures(cases, steadily=True)


def rigid_footings() -> Rows:
    cases: list[Case] = []
    for roughness, word in enumerate(("smooth", "rough")):
        for angle, exact in N_GAMMA[roughness].items():
            problem = boxed(
                "footing-sand", {"materials.sand.friction_angle": angle, "loads.0.roughness": roughness}
            )
            cases.append((f"Nγ, {word}, φ = {angle}°", problem, exact, 2e-4 * exact))
        for ratio, exact in GRADIENT[roughness].items():
            problem = boxed(
                "footing-gradient",
                {"materials.clay.cohesion_gradient": ratio / 2, "loads.0.roughness": roughness},
            )
            cases.append((f"q/c₀, {word}, kB/c₀ = {ratio}", problem, exact, 5e-3))
    return _enclosures(cases)


def mechanisms() -> Rows:
    yield "face", "φ", "plane wedge", "log-spiral", "bounds on γH/c"
    cases = [(90, angle) for angle in (0, 10, 20, 30)] + [(45, angle) for angle in (10, 20, 30)]
    problems = [
        boxed(
            "vertical-cut", {"materials.clay.model": "mohr-coulomb", "materials.clay.friction_angle": angle}
        )
        if face == 90
        else boxed(
            "slope",
            {
                "analysis.type": "limit",
                "materials.soil.friction_angle": angle,
                "materials.soil.cohesion": 200,
            },
        )
        for face, angle in cases
    ]
    for (face, angle), result in zip(cases, each(fela.solve, problems), strict=True):
        wedge, spiral = (mechanism(face, angle).stability_number for mechanism in (plane_wedge, log_spiral))
        expect(
            result.lower <= min(wedge, spiral), f"a lower bound exceeds a mechanism at {face}°, φ = {angle}°"
        )
        yield f"{face}°", f"{angle}°", f"{wedge:.4g}", f"{spiral:.4g}", bracket(result)


def fixed_meshes() -> Rows:
    yield "mesh", "triangles", "degree", "bounds", "gap"
    cases = list(product(("footing", "slope"), (1, 2, 3)))
    problems = [
        fela.load(ROOT / "meshes" / f"{name}.toml", {"analysis.degree": degree}) for name, degree in cases
    ]
    for (name, degree), result in zip(cases, each(fela.solve, problems), strict=True):
        mechanism = prandtl(0).nc if name == "footing" else log_spiral(45, 20).stability_number
        expect(result.lower <= mechanism, f"the lower bound on {name}.msh exceeds its mechanism")
        yield f"`meshes/{name}.msh`", result.elements, degree, bracket(result), percent(result.gap)


TABLES = exact_values, rigid_footings, mechanisms, fixed_meshes
