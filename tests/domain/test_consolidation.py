"""Undrained ground gains strength as it consolidates under one stage, and keeps it in the next."""

import numpy as np
import pytest
from problems import body_of

import fela
from fela.analysis.warnings.stages import stage_warnings
from fela.base.errors import InputError
from fela.domain.body.build import build
from fela.domain.enclosures.materials import pore_pressures
from fela.domain.geometry.layout import lay_out
from fela.problem.files import as_toml, load
from fela.problem.model import Problem
from fela.problem.staging import staged
from fela.proof.check.audit import audit

CLAY = {"model": "shansep", "strength_ratio": 0.25, "exponent": 0.8}
SILT = {"cohesion": 5, "friction_angle": 25, "unit_weight": 20, "b_bar": 0.5}
PRELOAD = {"name": "preload", "type": "pressure", "between": [-4, 4], "value": 100, "fixed": True}
FOOTING = {"name": "footing", "type": "footing", "between": [-0.5, 0.5], "force": [0, -1]}
FILL = {"name": "fill", "material": "soil", "polygon": [[-3, 0], [2, 0], [2, 1], [-1, 1]]}


def last(soil, *stages, **tables):
    site = {
        "analysis": {"gap": 0.05},
        "materials": {"soil": soil},
        "section": {"surface": [[-4, 0], [4, 0]], "bottom": -2, "layers": [{"material": "soil"}]},
        "loads": [PRELOAD, FOOTING],
    }
    earlier = [each | {"solve": False} for each in stages[:-1]]
    (found,) = staged(Problem(**site | tables, stages=[*earlier, stages[-1]])).values()
    return found


OFF = {"remove": ["preload"], "add": ["footing"]}


@pytest.mark.parametrize(
    ("stages", "strength"),
    [
        ([{}, {"add": ["preload"]}, OFF | {"consolidation": 0.6}], 0.25 * 60),
        (
            [{}, {"add": ["preload"]}, {"consolidation": 0.5}, OFF | {"consolidation": {"soil": 0.5}}],
            0.25 * 75,
        ),
        ([{}, {"remove": ["preload"]}, {"add": ["footing"], "consolidation": 0.75}], 0.25 * 25 * 4**0.8),
    ],
)
def test_a_preload_leaves_the_strength_of_the_stress_that_it_reached(stages, strength, tmp_path):
    result = fela.solve(last(CLAY, *stages))
    assert 0.94 * result.upper < result.lower <= (2 + np.pi) * strength <= result.upper
    result.save(tmp_path, plots=False)
    assert not fela.check_result(tmp_path)


def test_the_excess_is_a_share_of_the_change_and_new_fill_starts_from_nothing():
    stages = {}, {"add": ["fill"]}, {"add": ["preload"], "consolidation": 0.25}
    loads = [PRELOAD | {"between": [3, 4], "factor": 1.35}]
    water = {"unit_weight": 10, "table": [[-4, -1], [4, -1]]}
    problem = last(SILT, *stages, regions=[FILL], loads=loads, water=water, analysis={"type": "safety"})
    layout = lay_out(problem)
    points = np.array([[0, -1.5], [0, 0.5], [3.5, -0.5], [2.5, -0.5]]) - layout.origin
    found = pore_pressures(problem, layout)[0].at(points[:, None], points)[:, 0]
    assert found == pytest.approx([5 + 0.75 * 0.5 * 20, 0.75 * 0.5 * 10, 50, 0])


@pytest.mark.parametrize(
    "soil", [SILT, CLAY | {"unit_weight": 18, "saturated_weight": 20, "pop": 20, "minimum": 9}]
)
def test_the_audit_agrees_with_a_crooked_history_and_it_survives_a_file(soil, tmp_path):
    loads = [
        PRELOAD | {"between": [-3.5, 0], "value": [4, 12]},
        {"name": "skid", "type": "traction", "between": [-2.5, 1], "value": [1, -3], "fixed": True},
        FOOTING | {"between": [2.5, 3.2], "force": [0, -5], "fixed": True},
    ]
    stages = (
        {},
        {"add": ["fill", "footing"], "set": {"water.table": [[-4, -1.5], [4, -0.7]]}},
        {"consolidation": 0.7, "add": ["skid"], "remove": ["preload"]},
    )
    water = {"unit_weight": 10, "table": [[-4, -0.3], [4, -0.3]]}
    analysis = {"type": "safety", "gap": 0.3}
    problem = last(soil, *stages, regions=[FILL], loads=loads, water=water, analysis=analysis)
    (tmp_path / "stage.toml").write_text(as_toml(problem))
    assert load(tmp_path / "stage.toml").model_dump_json() == problem.model_dump_json()
    fela.solve(problem).save(tmp_path / "result", plots=False)
    assert not fela.check_result(tmp_path / "result")


@pytest.mark.parametrize(("soil", "fault"), [(CLAY, "strength"), (SILT, "pore pressure")])
def test_the_audit_refuses_ground_that_consolidated_further(soil, fault):
    problem, other = (last(soil, {}, {"add": ["preload"]}, {"consolidation": it}) for it in (0.5, 0.51))
    layout, mesh = lay_out(problem), body_of(problem).mesh
    assert not audit(problem, layout, build(problem, layout, mesh))
    assert fault in " ".join(audit(problem, layout, build(other, layout, mesh)))


def test_what_cant_be_remembered_is_refused():
    with pytest.raises(InputError, match=r"section\.layers\.0: grows"):
        lay_out(last(CLAY, {}, {"set": {"section.surface": [[-4, 1], [4, 1]]}}))
    water = {"unit_weight": 10, "table": [[-4, -1], [4, -1]]}
    with pytest.raises(InputError, match="drawdown_from: can't be used in stages"):
        last(SILT, {}, {"set": {"water.drawdown_from": [[-4, 0], [4, 0]]}}, water=water)
    drag = {"type": "traction", "path": [[2, 0], [2, 1]], "value": [0, -1], "action": "permanent"}
    with pytest.raises(InputError, match="isn't all on top"):
        lay_out(last(CLAY, {}, regions=[FILL], loads=[drag]))


def warned(problem):
    return " ".join(stage_warnings(problem, lay_out(problem)))


def test_fill_on_shansep_ground_is_warned_of_unless_it_has_stages():
    materials = {"soil": CLAY | {"unit_weight": 16}, "sand": {"friction_angle": 30, "unit_weight": 20}}
    problem = last(CLAY, {}, materials=materials, regions=[FILL | {"material": "sand"}], loads=[FOOTING])
    assert not warned(problem)
    assert "[[stages]]" in warned(problem.changed({"history": None}))
    assert not warned(problem.changed({"history": None, "regions": []}))


def test_a_narrow_permanent_load_is_warned_of_after_it_has_gone():
    assert not warned(last(CLAY, {}, OFF))
    assert "'preload' is 1 wide" in warned(
        last(CLAY, {}, OFF, loads=[PRELOAD | {"between": [1, 2]}, FOOTING])
    )


@pytest.mark.parametrize(("level", "floods"), [(-0.5, True), (0, True), (-1, False), (1, False)])
def test_a_dig_under_the_table_is_warned_of_unless_it_was_under_water(level, floods):
    pit = {"name": "pit", "polygon": [[1, 0], [1, -1], [3, -1], [3, 0]]}
    water = {"unit_weight": 10, "table": [[-4, level], [4, level]]}
    problem = last(SILT, {}, {"remove": ["pit"]}, regions=[pit], water=water, loads=[FOOTING])
    assert ("floods" in warned(problem)) == floods
