"""Seepage in time and consolidation, against closed forms and the balance of their water."""

import numpy as np
import pytest

import fela
from benchmarks.in_time import followed, hourly_rain, random_storm, soil
from benchmarks.tables import example
from benchmarks.water_cases import KNOWN, WATER, box, confined_step, exponential_column, piezometers, terzaghi
from fela.domain.seepage import course
from fela.domain.seepage.richards import Richards

ALONE = {"analysis.type": "seepage", "analysis.refine": False}


def solved(problem):
    return fela.solve(problem, parallel=False)


@pytest.mark.parametrize("name", KNOWN)
def test_a_closed_form_holds_to_one_percent(name):
    assert KNOWN[name]().misses().max() < 0.01


def test_the_column_has_the_values_of_finite_differences():
    assert exponential_column().pressures.ravel() == pytest.approx([-0.191, -0.618, -1.419, -1.650], abs=1e-3)


@pytest.mark.parametrize("seed", [0, 3, 4])
def test_a_cloudburst_on_dry_ground_ends_in_balance(seed):
    found = followed(random_storm(seed).changed(ALONE))
    assert list(found.states) == list(found.network.problem.analysis.times)
    assert max(each.imbalance for each in found.states.values()) < 1e-4


def test_rain_falls_on_the_plan_and_what_is_not_taken_runs_off():
    problem = fela.Problem(
        analysis={"type": "seepage", "times": [0.01], "refine": False},
        materials={"soil": soil("loam")},
        regions=[{"material": "soil", "polygon": [[0, 0], [2, 0], [2, 3], [0, 2]]}],
        water=WATER,
        seepage={
            "boundaries": [
                {"type": "head", "path": [[0, 0], [2, 0]], "value": 0},
                {"type": "rain", "between": [0, 2], "value": [[0, 0], [0.01, 40]]},
            ]
        },
    )
    volumes = solved(problem).seepage.volumes
    assert volumes["inflow"] + volumes["runoff"] == pytest.approx(2 * 20 * 0.01, rel=1e-3)
    assert volumes["runoff"] > volumes["inflow"] > 0


def test_a_long_run_ends_at_the_steady_heads():
    keys = {"analysis.type": "seepage", "analysis.gap": 0.01, "piezometers": piezometers([[14, 2], [24, 7]])}
    late = example(
        "drawdown", keys | {"analysis.times": [1e5], "seepage.boundaries.0.value": [[0, 8], [1, 6]]}
    )
    steady = example("drawdown", keys | {"analysis.times": None, "seepage.boundaries.0.value": 6})
    one, other = ([each.head[0] for each in solved(it).piezometers] for it in (late, steady))
    assert one == pytest.approx(other, rel=0.01)


def test_a_ring_follows_theis():
    from scipy.special import exp1

    radii = np.array([2.0, 5])
    problem = fela.Problem(
        analysis={"type": "seepage", "plane": "axisymmetric", "times": [1]},
        materials={"soil": {"permeability": 0.1, "storage": 1e-3}},
        regions=[{"material": "soil", "polygon": [[0.2, 0], [80, 0], [80, 2], [0.2, 2]]}],
        water=WATER,
        seepage={
            "confined": True,
            "boundaries": [
                {"type": "head", "path": [[80, 0], [80, 2]], "value": 1},
                {"type": "flux", "path": [[0.2, 0], [0.2, 2]], "value": [[0, 0], [0, 1]]},
            ],
        },
        piezometers=piezometers([each, 1] for each in radii),
    )
    heads = [each.head[0] - 1 for each in solved(problem).piezometers]
    assert heads == pytest.approx(exp1(radii**2 / 400), rel=0.015)


@pytest.mark.parametrize("keys", [{}, {"retention": {"alpha": 2, "n": 2, "saturated": 0.4}}])
def test_a_drain_holds_the_table_at_its_level(keys):
    rain = {"type": "rain", "path": [[0, 4], [2, 4]], "value": 0.1}
    problem = fela.Problem(
        analysis={"type": "seepage", "gap": 0.05},
        materials={"soil": {"permeability": 1} | keys},
        regions=box(2, 4),
        water=WATER,
        seepage={"boundaries": [rain]},
        drains=[{"path": [[-1, 1.5], [3, 1.5]]}],
        piezometers=piezometers([[1, 0.5]]),
    )
    result = solved(problem)
    assert result.piezometers[0].pore_pressure == pytest.approx([10], rel=1e-3)
    assert np.array(result.seepage.table)[:, 1] == pytest.approx(1.5, abs=1e-3)
    assert result.seepage.flow == pytest.approx(0.2, rel=1e-3)


def test_a_line_drain_halves_the_path_of_consolidation():
    known = terzaghi()
    twice = {"section.bottom": -10, "drains": [{"path": [[0, -10], [2, -10]]}]}
    assert known._replace(problem=known.problem.changed(twice)).misses().max() < 0.01


def test_clay_gains_the_strength_that_its_consolidation_gives():
    """Long after a wide preload q, su = S q, and a strip on that carries (2 + π) su."""
    clay = {"model": "shansep", "strength_ratio": 0.25, "consolidation_coefficient": 1}
    problem = fela.Problem(
        analysis={"gap": 0.03},
        materials={"clay": clay},
        section={
            "surface": [[0, 0], [4, 0]],
            "bottom": -2,
            "sides": "roller",
            "layers": [{"material": "clay"}],
        },
        loads=[
            {"name": "fill", "type": "pressure", "between": [0, 4], "value": 40, "fixed": True},
            {"type": "pressure", "between": [0, 1], "value": 10},
        ],
        stages=[{"solve": False}, {"add": ["fill"], "solve": False}, {"time": 100}],
    )
    result = solved(problem)
    assert 5 < result.lower <= 2 + np.pi <= result.upper


def test_a_step_that_fails_leaves_later_times_with_no_result(monkeypatch, tmp_path):
    problem, solve = confined_step().problem, Richards.solve

    def failing(self, guess, *rest):
        found = solve(self, guess, *rest)
        # The head at x = 10 passes this between the two times.
        far = self.network.points[:, 0] + self.network.layout.origin[0] >= 10
        return None if found and (found.head[far] > 0.9).any() else found

    monkeypatch.setattr(Richards, "solve", failing)
    result = solved(problem)
    assert [row.status == "not_proved" for row in result.situations] == [False, True]
    assert result.status == "not_proved"
    assert result.piezometers[0].head[1] is None
    assert any("didn't converge after time" in each for each in result.warnings)
    result.save(tmp_path, plots=False)
    assert fela.check_result(tmp_path) == []


def test_a_long_record_keeps_few_states_and_the_wettest(monkeypatch, tmp_path):
    (tmp_path / "rain.csv").write_text(hourly_rain(6))
    record = {"file": str(tmp_path / "rain.csv"), "scale": 0.024}
    problem = example("storm", ALONE | {"seepage.boundaries.0.value": record, "analysis.times.end": 6})
    monkeypatch.setattr(course, "_MOST_KEPT", 1000)
    every = followed(problem)
    monkeypatch.setattr(course, "_MOST_KEPT", 5)
    wettest = max(every.states.values(), key=lambda state: every.felt(state.head) @ every.weights)
    assert len(every.states) > 10
    assert {0, wettest.time, 6} <= (kept := followed(problem).states.keys())
    assert len(kept) == 5
