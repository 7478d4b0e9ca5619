"""Series, records and the other keys of water in time: what they mean, and what is refused."""

import pytest

import fela
from benchmarks.tables import example
from fela.problem.files import as_toml, from_text
from fela.problem.tables.series import turning_times, value_at

RAIN = "seepage.boundaries.0.value"


@pytest.fixture
def record(tmp_path):
    def read(text, units=None, **keys):
        (tmp_path / "rain.csv").write_text(text, encoding="utf-8")
        changes = {RAIN: {"file": str(tmp_path / "rain.csv"), **keys}} | (
            {} if units is None else {"units": units}
        )
        return example("storm", changes).seepage.boundaries[0].value

    return read


def test_a_series_is_linear_level_past_its_ends_and_steps_just_after():
    series = (1.0, 2.0), (3.0, 6.0), (3.0, 0.0), (5.0, 0.0), (7.0, 0.0)
    assert [value_at(series, time) for time in (0, 2, 3, 3.001, 9)] == [2, 4, 6, 0, 0]
    assert turning_times(series).tolist() == [1, 3]


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("time (days),rain (m/day)\n0,0.1\n0.5,0.2\n", {}),
        ("0 0.1\n0.5 0.2\n", {}),
        ("rain,time\n0.1,0\n0.2,0.5\n", {}),
        ('rain,when\n0.1,1 Mar 2026 0:00\n0.2,"March 1, 2026 12:00"\n', {}),
        ("Gauge 7\ndate,rain\n2026-03-01,0.1\n2026-03-01T12:00,0.2\n", {}),
        ("Datum;Zeit;Regen\n01.03.2026;00:00;0,1\n01.03.2026;12:00;0,2\n", {}),
        ("date\train\n3/13/2026 12:00 AM\t0.1\n3/13/2026 12:00 PM\t0.2\n", {}),
        ("date,rain\n2026-03-29T00:00+01:00,0.1\n2026-03-29T13:00+02:00,0.2\n", {}),
        (
            "date,air,rain (mm/d)\n2026-03-01 12:00,5,100\n2026-03-01 24:00,6,200\n",
            {"value": "rain", "scale": 0.001},
        ),
        ("date,rain\n2026-02-28 12:00,0\n2026-03-01 12:00,0.2\n", {"start": "2026-03-01"}),
        ("t,rain\n0,0.1\n0.25,n/a\n0.5,0.2\n", {"gaps": "bridge"}),
    ],
)
def test_one_record_however_it_is_written(record, text, keys):
    assert [each for point in record(text, **keys) for each in point] == pytest.approx([0, 0.1, 0.5, 0.2])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("t,rain\n0,1\n2,1\n1,1\n", "line 4.*out of order: 1 comes after 2"),
        ("t,rain\n0,1\n1,\n2,1\n", "line 3.*gap, with no value at 1"),
        ("t,rain\n0,1\n1,-9999\n2,1\n", "gap, with no value"),
        (
            "date,rain\n" + "".join(f"2026-01-01 {at:02}:00,1\n" for at in (0, 1, 2, 3, 4, 8, 9)),
            "no row between.*04:00 and",
        ),
        ("date,rain\n01/02/2026,1\n02/02/2026,1\n", "either the day or the month"),
        ("date,rain\n2026-02-28,1\n2026-02-30,1\n", "line 3.*expected a date"),
        ("t,rain (mm)\n0,1\n1,1\n", "says mm.*scale"),
        ("t,rain (m/h)\n0,1\n1,1\n", "in hours, and the problem is in days"),
        ("time (h),rain\n0,1\n1,1\n", "in hours, and the problem is in days"),
        ("date,rain\n46094,1\n46095,1\n", "bare numbers"),
        ("t,rain\nn/a,1\n1,1\n2,1\n", "line 2.*expected a time"),
        ("t,a,b\n0,1,2\n1,1,2\n", "2 columns of numbers"),
        ("t,rain\n0,1\n1,<0.2\n", "line 3.*expected a number"),
    ],
)
def test_a_faulty_record_is_refused_with_its_cause(record, text, words):
    with pytest.raises(fela.InputError, match=words):
        record(text)


def test_dates_count_in_the_problem_s_unit_which_it_must_have(record):
    text = "2026-03-01,1\n2026-03-02,1\n"
    assert record(text, units="m, kPa, s")[1][0] == 86_400
    with pytest.raises(fela.InputError, match="needs a unit of time"):
        record(text, units="m, kPa")


@pytest.mark.parametrize(
    ("name", "changes", "words"),
    [
        ("storm", {"analysis.times": None}, "follows time, so it needs analysis.times"),
        ("storm", {"analysis.times": [2, 1]}, "must increase"),
        ("storm", {RAIN: [[2, 1], [1, 1]]}, "comes after"),
        ("storm", {RAIN: [[0, -1]]}, "can't be negative"),
        ("storm", {"stages": [{}]}, "can't be combined with stages"),
        ("storm", {"materials.silt.retention": None}, "no ground holds any water"),
        ("storm", {"materials.silt.retention.n": None}, "needs 'n'"),
        ("storm", {"materials.silt.suction": 35}, "can't exceed"),
        ("storm", {"materials.silt.suction": "saturated"}, "saturation"),
        ("storm", {"solid": {"width": 2}}, "suction: can't be used in a solid"),
        (
            "drawdown",
            {"seepage.boundaries": [{"type": "rain", "between": [0, 9], "value": [[0, 0], [1, 1]]}]},
            "at time 0",
        ),
        ("slope", {"analysis.times": [1]}, "needs ..seepage"),
        ("slope-wet", {"drains": [{"path": [[0, 0], [9, 0]]}]}, "can't lower"),
        ("drained-embankment", {"stages.3.time": 1}, "before the last stage's"),
        ("drained-embankment", {"stages.2.consolidation": 0.5}, "times give this"),
        (
            "drained-embankment",
            {"materials.clay.consolidation_coefficient": None},
            "stages with times need it",
        ),
        ("drained-embankment", {"drains.0.diameter": 50}, "under 'spacing'"),
    ],
)
def test_what_cannot_be_followed_is_refused(name, changes, words):
    with pytest.raises(fela.InputError, match=words):
        example(name, changes)


@pytest.mark.parametrize("name", ["storm", "drawdown", "drained-embankment"])
def test_a_problem_is_written_and_read_again_unchanged(name, tmp_path):
    assert from_text(as_toml(problem := example(name)), tmp_path) == problem
