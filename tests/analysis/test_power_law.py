"""The power-law strength, against circles that are fitted under its curve by brute force."""

import math

import numpy as np
import pytest
from problems import RIGHT, TOP, body_of, encloses, layout_of, pressure, solve, specimen, water
from scipy.optimize import brentq

import fela
from fela.problem.materials.power_law import PowerLaw, PowerLawMaterial
from fela.problem.rules.idle import idle
from fela.proof.check.audit import audit
from fela.proof.check.bare_slips import bare_slips


def law(a, b, c=0.0, d=0.0, **more):
    return {"model": "power-law", "a": a, "b": b, "c": c, "d": d} | more


LAWS = [
    law(1.1, 0.86),
    law(2, 0.5),
    law(3, 0.3),
    law(2, 0.55, d=0.4),
    law(1.5, 0.7, c=2),
    law(2, 0.4, c=1, d=2),
    law(1.5, 0.75, d=3, tension_cutoff=0.5),
]
EACH = pytest.mark.parametrize("soil", LAWS, ids=lambda soil: " ".join(map(str, list(soil.values())[1:])))


def outline(soil, factor=1.0):
    """The pressures and shears of many points on the curve."""
    x = np.geomspace(1e-9, 1e4, 30_000)
    return x - soil["d"], (soil["a"] * x ** soil["b"] + soil["c"]) / factor


def tension(soil):
    return min(soil["d"], soil.get("tension_cutoff", math.inf))


def radii(soil, centres, factor=1.0):
    """The largest circle about each pressure. The nearest of many points is sought again, more finely."""
    x, rows = np.tile(np.geomspace(1e-9, 1e4, 500), (len(centres), 1)), np.arange(len(centres))
    for _ in range(2):
        distances = np.hypot(
            x - soil["d"] - centres[:, None], (soil["a"] * x ** soil["b"] + soil["c"]) / factor
        )
        x = np.outer(x[rows, distances.argmin(axis=1)], np.linspace(0.93, 1.07, 500))
    return np.minimum(distances.min(axis=1), centres + tension(soil))


def deviator(soil, confining, factor=1.0):
    """The diameter of the largest circle from a confining pressure that no point of the curve is inside."""
    pressures, shears = outline(soil, factor)
    beyond = pressures > confining
    return (pressures[beyond] - confining + shears[beyond] ** 2 / (pressures[beyond] - confining)).min()


def criterion_of(soil, factor=1.0):
    problem = specimen(soil)
    strength = problem.materials["soil"].strength("strain", problem.partial_factors)
    return strength.criterion.about(5.0).reduced(factor), np.array(strength.cohesion / factor)


def circles(centres, sizes):
    return np.column_stack([-centres + 0.6 * sizes, -centres - 0.6 * sizes, 0.8 * sizes])


@EACH
@pytest.mark.parametrize("factor", [0.5, 3])
def test_the_checker_admits_just_the_circles_that_fit_and_the_cones_lie_either_side(soil, factor):
    (curve, cohesion), centres = criterion_of(soil, factor), np.geomspace(1e-3, 300, 40) - tension(soil)
    sizes = radii(soil, centres, factor)
    at_yield, cohesion = circles(centres, sizes), np.full(40, cohesion)
    assert (np.abs(curve.excess(at_yield, cohesion)) < 1e-5 * sizes).all()
    assert (curve.near(None, -1, 0).excess(at_yield, cohesion) > -1e-9 * sizes).all()
    assert (curve.near(None, 1, 0).excess(at_yield, cohesion) < 1e-5 * sizes).all()
    tractions = np.transpose(outline(soil, factor))[15_000::500] * [-1, 1]
    tractions = tractions[tractions[:, 0] < tension(soil)]
    assert (curve.slip_excess(tractions * [1, 1 + 1e-9], cohesion[0]) > 0).all()
    assert (curve.slip_excess(tractions * [1, 1 - 1e-9], cohesion[0]) < 0).all()


@EACH
def test_dissipation_is_the_most_power_of_what_fits(soil):
    (curve, cohesion), centres = (
        criterion_of(soil),
        np.append(0, np.geomspace(0.01, 100, 1500)) - tension(soil),
    )
    dilations, ones = np.array([0.55, 0.7, 0.9, 0.99, 1, 3]), np.ones(6)
    most = (radii(soil, centres) - dilations[:, None] * centres).max(axis=1)
    flow = curve.flow(np.column_stack([dilations / 2, dilations / 2, ones]), cohesion * ones)
    assert (flow.dissipation > most - 1e-5).all() and not flow.violation.any()
    assert flow.dissipation == pytest.approx(most, rel=0.01, abs=1e-3)
    pressures, shears = outline(soil)
    carried = pressures >= -tension(soil)
    most = (shears[carried] - dilations[:, None] * pressures[carried]).max(axis=1)
    slips = curve.slip_flow(np.column_stack([dilations, ones]), cohesion * ones)
    assert slips.dissipation == pytest.approx(most, rel=2e-3)
    assert curve.slip_flow(np.array([[0.0, 1.0]]), cohesion[None]).violation > 1e-6


def confined(stress):
    return [pressure(TOP), pressure([[0, 1], [1, 1], [1, 0]], stress, fixed=True)]


@pytest.mark.parametrize(
    ("soil", "confining"), [(LAWS[0], 10), *((soil, 0) for soil in LAWS[1:5]), (LAWS[5], -1.5)]
)
def test_both_bounds_close_on_an_element_test(soil, confining):
    problem = specimen(soil, loads=confined(confining), mesh={"size": 1})
    result = solve(problem, {"analysis.refine": True, "analysis.gap": 1e-3, "analysis.degree": 1})
    assert encloses(result, deviator(soil, confining), 1e-3, slack=1e-5)


@pytest.mark.parametrize("soil", [LAWS[4], LAWS[5]])
def test_the_factor_of_safety_and_a_partial_factor_divide_the_shear_strength(soil):
    loads = [pressure(TOP, 9), pressure(RIGHT, 3)]
    tables = {"analysis": {"type": "safety", "degree": 1}, "partial_factors": {"friction": 1.25}}
    exact = brentq(lambda factor: deviator(soil, 3, 1.25 * factor) - 6, 0.1, 10)
    assert encloses(solve(specimen(soil, loads=loads, mesh={"size": 1}, **tables)), exact, 0.01)


def test_a_table_of_points_on_the_curve_is_just_weaker():
    points = [[x, 1.1 * x**0.86] for x in (0, *np.geomspace(1, 100, 20))]
    table, curve = (
        solve(specimen(soil, loads=confined(10), mesh={"size": 1}))
        for soil in ({"model": "envelope", "points": points}, LAWS[0])
    )
    assert table.lower <= curve.upper <= 1.005 * table.lower


def test_it_is_in_effective_stress():
    """Ground as heavy as the water that it stands in has the strength of dry, weightless ground."""
    soil = LAWS[4] | {"unit_weight": 10}
    assert encloses(solve(specimen(soil, loads=confined(4), water=water(3))), deviator(soil, 4), 0.01)


@pytest.mark.parametrize(("soil", "exact"), [(LAWS[5], 2), (LAWS[6], 0.5), (law(0.5, 1, c=9, d=1), 1)])
def test_tension_stops_at_the_tip_or_the_cutoff(soil, exact):
    assert encloses(solve(specimen(soil, loads=[pressure(TOP, -1)], mesh={"size": 1})), exact, 1e-3)


@pytest.mark.parametrize(("cutoff", "warned"), [(None, False), (0.5, False), (1, False), (3, True)])
def test_a_cutoff_beyond_the_tip_gets_a_warning(cutoff, warned):
    words = "materials.soil.tension_cutoff has no effect, since a power law's tension stops at d = 1."
    assert list(idle(specimen(law(1, 0.8, c=5, d=1, tension_cutoff=cutoff)))) == [words] * warned


@pytest.mark.parametrize("b", [1, 1 - 1e-9])
def test_a_power_of_one_is_mohr_coulomb(b):
    root = math.tan(math.pi / 4 + math.atan(0.5) / 2)
    exact = 4 * (root**2 - 1) + 2 * (0.5 * 2 + 3) * root
    assert encloses(solve(specimen(law(0.5, b, c=3, d=2), loads=confined(4), mesh={"size": 1})), exact, 1e-4)


def slope(soil, **tables):
    layers = [{"material": "soil"}]
    section = {"surface": [[-4, 0], [0, 0], [6.43, 6], [12, 6]], "bottom": -2, "layers": layers}
    analysis = {"type": "safety", "refine": False, "degree": 1, "min_depth": 0}
    materials = {"soil": soil | {"unit_weight": 18}}
    return fela.Problem(analysis=analysis, materials=materials, section=section, mesh={"size": 3}, **tables)


def test_it_has_none_of_the_closed_form_slips_of_sand():
    loads = [pressure([[8, 6], [10, 6]], 5)]
    sand, clay = (bare_slips(body_of(slope(soil, loads=loads))) for soil in (law(0.8, 1), LAWS[0]))
    assert sand.factors.min() == 0 and sand.factors.max() == pytest.approx(0.8 * 6.43 / 6, rel=1e-4)
    assert not len(clay.factors)


def wrong_curve(slip):
    right = PowerLaw._curve
    return PowerLaw, "_curve", lambda self, log: slip(*right(self, log))


def wrong_key(**changes):
    right = PowerLawMaterial.strength
    return PowerLawMaterial, "strength", lambda self, *given: right(self.model_copy(update=changes), *given)


MISTAKES = {
    "a": wrong_key(a=2.001),
    "b": wrong_key(b=0.401),
    "c for d": wrong_key(c=2, d=1),
    "no cut-off": wrong_key(tension_cutoff=None),
    "undrained": (PowerLawMaterial, "drained", False),
    "a stronger curve": wrong_curve(lambda pressure, shear, slope: (pressure, 1.001 * shear, slope)),
    "a shifted curve": wrong_curve(lambda pressure, shear, slope: (pressure - 0.01, shear, slope)),
    "not divided": (PowerLaw, "reduced", lambda self, factor: self),
}


@pytest.mark.parametrize("mistake", MISTAKES)
def test_the_audit_catches_a_mistake_that_the_programs_and_the_checker_share(mistake, monkeypatch):
    problem = specimen(LAWS[5] | {"tension_cutoff": 1, "unit_weight": 20}, water=water(1), mesh={"size": 1})
    assert not audit(problem, layout_of(problem), body_of(problem))
    monkeypatch.setattr(*MISTAKES[mistake])
    assert audit(problem, layout_of(problem), body_of(problem))


@pytest.mark.parametrize(
    ("soil", "changes", "words"),
    [
        (law(1, 1.01), {}, "materials.soil.b: can't exceed 1"),
        ({"model": "power-law", "a": 1}, {}, "needs 'b'"),
        (law(1, 0.8, cohesion=5), {}, "would ignore 'cohesion'"),
        (law(1, 0.8), {"analysis.plane": "axisymmetric"}, "power-law"),
        (law(1, 0.8), {"analysis.type": "shakedown"}, "can't take 'power-law'"),
    ],
)
def test_what_it_cannot_prove_is_refused(soil, changes, words):
    with pytest.raises(fela.InputError, match=words):
        specimen(soil).changed(changes)
