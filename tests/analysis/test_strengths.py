"""SHANSEP, Hoek–Brown, curved envelopes, anisotropic clay, and a strength for dry ground."""

import math

import numpy as np
import pytest
from problems import RIGHT, TOP, body_of, encloses, pressure, solve, specimen

import fela
from benchmarks.reinforced import footings

ROCK = {"model": "hoek-brown", "ucs": 50, "gsi": 50, "mi": 10}
CLAY = {"model": "anisotropic-tresca", "active": 1.6, "passive": 0.6, "shear": 1}
CURVE = {"model": "envelope", "points": [[0, 1], [4, 5], [20, 9]]}
SIDEWAYS = {"loads": [pressure(RIGHT)]}


def confined(stress):
    return {"loads": [pressure(TOP), pressure([[0, 1], [1, 1], [1, 0]], stress, fixed=True)]}


def rock_strength(confining):
    power = 0.5 + (math.exp(-50 / 15) - math.exp(-20 / 3)) / 6
    return 50 * (10 * math.exp(-50 / 28) * confining / 50 + math.exp(-50 / 9)) ** power


@pytest.mark.parametrize("solver", ["cone", "clarabel", "highs"])
@pytest.mark.parametrize(
    ("material", "tables", "exact"),
    [
        (CLAY, {}, 3.2),
        (CLAY, SIDEWAYS, 1.2),
        (CURVE, {}, 2 * (1 + math.sqrt(2))),
        (CURVE, confined(30), 18),
        (ROCK, confined(5), rock_strength(5)),
    ],
)
def test_element_tests(material, tables, exact, solver):
    result = solve(specimen(material, **tables), {"analysis.solver": solver, "mesh.size": 1})
    assert encloses(result, exact, 0.04 if solver == "highs" else 0.01)


def test_cones_close_in_on_the_curve_as_it_refines():
    result = solve(specimen(ROCK), {"analysis.refine": True, "analysis.gap": 2e-4})
    assert encloses(result, rock_strength(0), 2e-4)


@pytest.mark.parametrize("case", list(footings())[::3], ids=lambda case: case[0])
def test_footings(case):
    assert encloses(solve(case[1], {"analysis.gap": 0.02}), case[2], 0.02)


@pytest.mark.parametrize("factor", [0.5, 1, 4])
def test_chords_are_inside_the_rocks_curve_and_tangents_outside(factor):
    problem, random = specimen(ROCK), np.random.default_rng(0)
    rock = problem.materials["soil"].strength("strain", problem.partial_factors).criterion.reduced(factor)
    stress = -np.exp(random.uniform(-4, 3, (2000, 1))) * (
        np.array([1, 1, 0]) + random.normal(0, 0.4, (2000, 3))
    )
    cohesion, strain = np.full(2000, rock.intercept), random.normal(0.5, 1, (2000, 3))
    inner, curve, outer = rock.near(None, -1, 0), rock, rock.near(None, 1, 0)
    inside = [each.excess(stress, cohesion) <= 0 for each in (inner, curve, outer)]
    assert (inside[0] <= inside[1]).all() and (inside[1] <= inside[2]).all() and 0 < inside[1].mean() < 1
    flows = [each.flow(strain, cohesion) for each in (inner, curve, outer)]
    sound = flows[2].violation == 0
    least, power, most = (each.dissipation[sound] for each in flows)
    assert (least <= power * (1 + 1e-9)).all() and (power <= most * (1 + 1e-9)).all()


def slope(soil, **tables):
    return fela.Problem(
        **{"analysis": {"type": "safety", "gap": 0.03}, "materials": {"soil": {"unit_weight": 18} | soil}}
        | tables,
        section={
            "surface": [[0, 0], [8, 0], [18, 5], [30, 5]],
            "bottom": -4,
            "layers": [{"material": "soil"}],
        },
    )


def test_a_straight_envelope_is_mohr_coulomb():
    one, other = (
        solve(slope({"model": "envelope", "points": [[0, 5], [100.1, 55], [1000, 505]]})),
        solve(slope({"cohesion": 5, "friction_angle": math.degrees(math.atan(0.5))})),
    )
    assert one.status == "converged" and one.lower <= other.upper and other.lower <= one.upper


@pytest.mark.parametrize(
    ("history", "ratio"),
    [
        ({"ocr": 2}, lambda stress: 2),
        ({"pop": 20}, lambda stress: 1 + 20 / stress),
        ({"preconsolidation": 40}, lambda stress: (40 / stress).clip(1)),
    ],
)
@pytest.mark.parametrize("minimum", [0, 2])
def test_shansep_is_enclosed_all_over_each_triangle(history, ratio, minimum):
    clay = {"model": "shansep", "strength_ratio": 0.3, "exponent": 0.8, "minimum": minimum} | history
    body = body_of(slope(clay, water={"table": [[0, 2], [30, 2]], "unit_weight": 10}))
    places = np.random.default_rng(0).dirichlet(np.ones(3), 30)
    x, y = np.moveaxis(places @ body.mesh.corners + [15, 0.5], -1, 0)
    top = np.interp(x, [8, 18], [0, 5])
    stress = 18 * (top - y) + 10 * (2 - top).clip(0) - 10 * (2 - y).clip(0)
    exact = (0.3 * stress * ratio(stress) ** 0.8).clip(minimum)
    assert (np.abs(body.cohesion @ places.T - exact) <= body.cohesion_margin @ places.T + 1e-9).all()
    # Keeping some of the minimum at the surface costs the triangles there some strength.
    assert body.cohesion_margin.mean() < (0.08 if minimum else 0.05) * body.cohesion.mean()


def test_dry_ground_takes_the_other_strength():
    water = {"table": [[0, 1], [30, 1]], "unit_weight": 10}
    crust, clay = (
        {"cohesion": 3, "friction_angle": 30, "unit_weight": 18},
        {"cohesion": 20, "unit_weight": 18},
    )
    one = slope(
        {}, materials={"soil": clay | {"dry": "crust"}, "crust": crust | {"unit_weight": 1}}, water=water
    )
    layers = [{"material": "crust"}, {"material": "soil", "top": 1}]
    one, other = (
        solve(one),
        solve(one, {"materials": {"soil": clay, "crust": crust}, "section.layers": layers}),
    )
    assert one.status == "converged" and one.lower <= other.upper and other.lower <= one.upper


@pytest.mark.parametrize(
    ("soil", "changes", "words"),
    [
        (CURVE | {"points": [[0, 1], [4, 2], [8, 9]]}, {}, "isn't concave"),
        (CURVE | {"points": [[0, 1], [4, 5], [8, 4]]}, {}, "falls to"),
        (CURVE | {"points": [[0, 1], [-4, 5]]}, {}, "must rise"),
        ({"model": "shansep", "strength_ratio": 0.3, "pop": 9}, {}, "needs an 'exponent'"),
        ({"model": "shansep", "strength_ratio": 0.3, "pop": 9, "ocr": 2}, {}, "either"),
        ({"model": "hoek-brown", "ucs": 5}, {}, "needs 'gsi'"),
        (ROCK | {"cohesion": 5}, {}, "would ignore"),
        (ROCK, {"analysis.plane": "axisymmetric"}, "hoek-brown"),
        (CLAY, {"analysis.type": "shakedown"}, "can't take"),
        (CLAY | {"dry": "nothing"}, {}, "no material is named"),
    ],
)
def test_bad_strengths_are_refused(soil, changes, words):
    with pytest.raises(fela.InputError, match=words):
        slope(soil).changed(changes)


def envelope(points):
    return {"model": "envelope", "points": points}


@pytest.mark.parametrize("factors", [{"friction": 1.25}, {"cohesion": 1.25, "friction": 1.1}])
def test_the_greater_partial_factor_divides_all_of_an_envelope(factors):
    fill = envelope([[0, 0], [20, 24], [100, 90], [400, 290], [1000, 620]])
    loads = [pressure(TOP), pressure(RIGHT, 100, fixed=True)]
    assert encloses(solve(specimen(fill, loads=loads, partial_factors=factors)), 340, 1e-4)


def test_an_envelope_that_steepens_little_by_little_is_refused():
    with pytest.raises(fela.InputError, match="isn't concave"):
        specimen(envelope([[x, 10 + 0.5 * x + 0.00015 * x**2] for x in range(0, 400, 10)]))


@pytest.mark.parametrize("seed", range(20))
def test_a_rounded_envelope_is_nowhere_stronger_than_typed(seed):
    random = np.random.default_rng(seed)
    x = np.sort(random.uniform(0, 300, 30))
    y = (10 + x ** random.uniform(0.8, 1)) * random.uniform(0.996, 1.004, 30)
    y = np.maximum.accumulate(y)
    problem = specimen(envelope(np.column_stack([x, y]).tolist()))
    strength = problem.materials["soil"].strength("strain", problem.partial_factors)
    taken = strength.cohesion + (strength.criterion.rises + np.outer(x, strength.criterion.slopes)).min(
        axis=1
    )
    assert (taken <= y * (1 + 1e-12)).all() and (taken >= 0.99 * y).all()


def test_a_sag_in_an_envelope_is_kept_and_named():
    result = solve(specimen(envelope([[0, 10], [5, 9.95], [100, 10]])))
    assert encloses(result, 19.9, 1e-4) and "at most 0.5 % under them" in result.warnings[0]
