"""Axisymmetry against exact and published values, and its cost beside plane strain."""

from math import log, pi

import fela
from benchmarks.release import TODAY, yardstick
from benchmarks.tables import Rows, boxed, bracket, expect, percent


def circular_footing(angle: float, roughness: float, gap: float, plane: str = "axisymmetric") -> fela.Problem:
    """Its multiplier is the mean pressure. The domain grows with the mechanism."""
    width = 5 + angle / 3
    outline = [[0, 0], [0, -width / 2], [width, -width / 2], [width, 0]]
    changes = {
        "analysis.gap": gap,
        "analysis.plane": plane,
        "materials.clay": {"cohesion": 1, "friction_angle": angle},
        "regions.0.polygon": outline,
        "supports": [{"type": "fixed", "path": outline[1:]}, {"type": "roller", "path": outline[:2]}],
        "loads.0.roughness": roughness,
        "loads.0.force": [0, -pi if plane == "axisymmetric" else -1],
    }
    return boxed("circular-footing", changes)


def hollow_sphere(gap: float, plane: str = "axisymmetric", segments: int = 48) -> fela.Problem:
    """With radii of 1 and 2. In plane strain it is a cylinder."""

    def arc(radius: float, *angles: float) -> dict[str, object]:
        return {"centre": [0, 0], "radius": radius, "angles": angles, "segments": segments}

    return fela.Problem(
        analysis={"plane": plane, "gap": gap},
        materials={"metal": {"cohesion": 1, "young": 1000, "poisson": 0.3}},
        regions=[{"material": "metal", "polygon": [arc(2, 0, 90), arc(1, 90, 0)]}],
        supports=[{"type": "roller", "path": path} for path in ([[1, 0], [2, 0]], [[0, 1], [0, 2]])],
        loads=[{"type": "pressure", "path": [arc(1, 0, 90)], "value": 1}],
    )


def _on_sand(gap: float, plane: str) -> fela.Problem:
    sand = {"friction_angle": 30, "unit_weight": 1}
    return circular_footing(10, 0, gap, plane).changed({"materials.clay": sand})


def _mudmat(gap: float, plane: str) -> fela.Problem:
    """A mudmat of 40 m², as a disc, after a case from groundhog. Its multiplier is Nc."""
    radius = 3.568
    force = 10 * (pi * radius**2 if plane == "axisymmetric" else radius)
    return fela.Problem(
        analysis={"plane": plane, "gap": gap},
        materials={"clay": {"cohesion": 10, "cohesion_gradient": 1, "cohesion_datum": 0, "unit_weight": 15}},
        section={
            "surface": [[0, 0], [15, 0]],
            "bottom": -8,
            "sides": "roller",
            "layers": [{"material": "clay"}],
        },
        loads=[{"type": "footing", "between": [0, radius], "force": [0, -force]}],
    )


def axisymmetry() -> Rows:
    yield "problem", "reference", "bounds", "gap", "triangles", "seconds"
    # Each reference is good to the share beside it: its last figure, or what the chords of a circle change.
    cases = {
        "smooth circular footing, φ = 0": (lambda plane: circular_footing(0, 0, 0.005, plane), 5.689, 1e-4),
        "rough circular footing, φ = 0": (lambda plane: circular_footing(0, 1, 0.005, plane), 6.05, 1e-3),
        "smooth circular footing, φ = 30°": (lambda plane: circular_footing(30, 0, 0.02, plane), 49.29, 1e-4),
        "smooth circular Nγ, φ = 30°": (lambda plane: _on_sand(0.05, plane), 7.11, 1e-3),
        "rough mudmat, kD/su = 0.71": (lambda plane: _mudmat(0.01, plane), 6.7, 1e-2),
        "hollow sphere, b/a = 2": (lambda plane: hollow_sphere(0.005, plane), 4 * log(2), 5e-4),
    }
    with yardstick() as release:
        planes = [release.usual_seconds(make("strain")) for make, *_ in cases.values()]
    TODAY.warm()
    for (name, (make, reference, slack)), plane in zip(cases.items(), planes, strict=True):
        ring = fela.solve(make("axisymmetric"))
        encloses = ring.status == "converged" and ring.lower * (1 - slack) <= reference <= ring.upper * (
            1 + slack
        )
        expect(encloses, f"{name} isn't bracketed")
        expect(ring.seconds <= 4 * plane, f"{name} takes over 4 times as long as plane strain in 0.2")
        print(f"{name}: {ring.seconds / plane:.1f} times plane strain in 0.2")
        yield (
            name,
            f"{reference:.4g}",
            bracket(ring),
            percent(ring.gap),
            f"{ring.elements:,}",
            f"{ring.seconds:.1f}",
        )


TABLES = (axisymmetry,)
