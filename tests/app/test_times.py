"""Times as situations: the worst one, their folder, and searches over them."""

import json
import xml.etree.ElementTree as ET

import pytest

import fela
from benchmarks.tables import example
from benchmarks.water_cases import confined_step
from fela.results.report.writing import write_any_report
from fela.results.store import record

ROUGH = {"analysis.gap": 0.08}


@pytest.fixture(scope="module")
def drawn_down():
    return fela.solve(example("drawdown", ROUGH), parallel=False)


def test_the_worst_of_a_drawdown_is_near_its_end(drawn_down):
    times = [row.time for row in drawn_down.situations]
    assert (times[0], times[-1]) == (0, 20)
    assert 7 <= drawn_down.governing.problem.analysis.time <= 12
    assert drawn_down.upper < drawn_down.situations[0].lower
    assert drawn_down.piezometers[0].times == times
    assert "no proof that none is worse" in str(drawn_down)


def test_the_folder_checks_plays_and_tells_a_forgery(drawn_down, tmp_path):
    drawn_down.save(tmp_path, plots=False)
    assert fela.check_result(tmp_path) == []
    assert fela.load_result(tmp_path).to_dict() == drawn_down.to_dict()
    series = list(ET.parse(tmp_path / "seepage.pvd").iter("DataSet"))
    assert [float(each.get("timestep")) for each in series] == [row.time for row in drawn_down.situations]
    assert all((tmp_path / each.get("file")).is_file() for each in series)
    fela.load_result(tmp_path).plot("time", save=tmp_path / "mine.png")
    assert (tmp_path / "mine.png").stat().st_size > 10_000

    stored = json.loads((tmp_path / "result.json").read_text())
    stored["situations"][1]["time"] += 0.01
    stored["piezometers"][0]["head"][0] += 1
    (tmp_path / "result.json").write_text(json.dumps(record.with_seal(stored)))
    faults = " ".join(fela.check_result(tmp_path))
    assert "another problem" in faults
    assert "piezometers" in faults


def test_a_case_is_a_problem_that_can_be_solved_alone(drawn_down):
    alone = fela.solve((case := drawn_down.governing).problem, parallel=False)
    assert alone.lower <= 1.01 * case.upper
    assert case.lower <= 1.01 * alone.upper


def test_seepage_alone_has_no_verdict_and_shows_its_last_time(tmp_path):
    result = fela.solve(confined_step().problem, parallel=False).save(tmp_path)
    assert (result.verdict, result.status, result.warnings) == (None, "converged", ())
    assert result.governing.problem.analysis.time == 2
    assert (tmp_path / "time.png").is_file()
    report, faults, warnings = write_any_report(tmp_path)
    assert (faults, warnings) == ([], [])
    assert "Against time" in report.read_text(encoding="utf-8")


def test_a_users_file_is_not_replaced_by_the_series(drawn_down, tmp_path):
    (tmp_path / "seepage-000.vtu").write_text("mine")
    with pytest.raises(fela.InputError, match="didn't write this file"):
        drawn_down.save(tmp_path, plots=False)


def test_a_piezometer_in_the_air_is_refused():
    with pytest.raises(fela.InputError, match=r"piezometers\.0\.at: isn't in the ground"):
        fela.solve(example("storm", {"piezometers.0.at": [0, 5]}))


def test_a_search_finds_how_fast_a_pool_may_fall():
    problem = example("drawdown", ROUGH | {"design": {"target": 1.4}})
    found = fela.design(problem, {"parameters.days": (2, 200)}, tolerance=1, jobs=1)
    assert 2 <= found.falls < found.stands <= 200
    assert found.governing["time"] > 0
