"""Water in time, where it meets other features and awkward inputs."""

import pytest

import fela
from benchmarks.tables import example
from fela.problem.rules.idle_water import whole_time_warnings

ROUGH = {"analysis.gap": 0.2}
RAIN = {"type": "rain", "between": [-10, 28], "value": [[0, 0.001], [0.5, 0.12], [2, 0.12], [2.5, 0]]}


def solved(name, changes):
    return fela.solve(example(name, ROUGH | changes), parallel=False)


def test_ground_stays_wet_once_its_only_rain_stops():
    result = solved("storm", {"analysis.times": [4], "seepage.boundaries": [RAIN]})
    assert result.lower < 1.49 < result.upper
    assert result.piezometers[1].pore_pressure == pytest.approx([11.8], abs=0.5)


def test_ground_stays_wet_once_its_pool_empties():
    result = solved("drawdown", {"analysis.times": [2], "seepage.boundaries.0.value": [[0, 8], [1, -1]]})
    assert result.lower < 1.22 < result.upper


def test_a_flux_that_dry_ground_cannot_feed_gives_no_bound():
    pump = {"type": "flux", "path": [[28, -5], [28, 2]], "value": [[0, 0], [1, -0.5]]}
    result = solved("storm", {"analysis.times": [2], "seepage.boundaries": [RAIN, pump]})
    assert result.lower is None
    assert "More may be drawn off" in str(result)


def test_a_drain_into_a_pool_is_blamed_itself():
    with pytest.raises(fela.InputError, match="drains: one meets the water"):
        solved("drawdown", {"drains.0.path": [[11, 5], [20, 5]]})


def recorded(tmp_path, text, **keys):
    (file := tmp_path / "record.csv").write_text(text)
    problem = example("storm", {"seepage.boundaries.1.value": {"file": str(file), **keys}})
    return problem.seepage.boundaries[1].value


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("n,date,level\n1,2026-01-01 00:00,1\n2,2026-01-01 12:00,2\n", {"value": "level"}),
        ("level,time\n1,0\n2,0.5\n", {}),
        ("date,level,hour\n2026-01-01,1,00:00\n2026-01-01,2,12:00\n", {}),
        ("t,h\n0,1\n0.5,2\n", {}),
    ],
)
def test_a_records_time_is_found_in_any_column(tmp_path, text, keys):
    assert recorded(tmp_path, text, **keys) == ((0, 1), (0.5, 2))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("date,hour,level\n2026-01-01,0,1\n2026-01-01,12,2\n", "comes twice"),
        ("time,n,pressure (kPa)\n0,1,10\n1,2,20\n", "a head is a level"),
    ],
)
def test_a_record_that_would_be_misread_is_refused(tmp_path, text, words):
    with pytest.raises(fela.InputError, match=words):
        recorded(tmp_path, text, value=3)


def test_a_series_that_starts_after_the_last_time_is_warned_of():
    late = {"analysis.times": [2], "seepage.boundaries.0.value": [[46023, 0], [46024, 0.1]]}
    assert "doesn't change until time 46023" in str(solved("storm", late))


def test_a_search_over_a_sudden_drop_is_warned_of():
    changes = {"analysis.times": {"end": 1000}, "seepage.boundaries.0.value": [[100, 8], [100, 1]]}
    (warning,) = whole_time_warnings(example("drawdown", changes))
    assert "drops at once at time 100." in warning


def test_tight_ground_that_is_taken_as_a_drain_is_warned_of():
    changes = {
        "materials.clay.permeability": 1e-4,
        "materials.sand.permeability": 1e-6,
        "stages": [{"solve": False}, {"add": ["first lift", "second lift"], "time": 0}],
    }
    assert "materials.sand doesn't consolidate" in str(solved("drained-embankment", changes))


def test_consolidation_that_does_nothing_is_warned_of():
    changes = {
        "materials.clay": {"cohesion": 20, "unit_weight": 16, "consolidation_coefficient": 0.01},
        "drains.0.polygon": [[0, 0], [24, 0], [24, 8], [0, 8]],
        "stages": [{"add": ["first lift"], "time": 0, "solve": False}, {"add": ["second lift"], "time": 9}],
    }
    said = str(solved("drained-embankment", changes))
    for words in ("stages.0.add raises no excess", "Waiting adds no strength", "drains.0 has no effect"):
        assert words in said
