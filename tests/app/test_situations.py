"""Verdicts under codes and combinations, by exact values, and what their check covers."""

import json
import shutil
from math import pi

import pytest

import fela
from fela.problem.situations import situations_of
from fela.results.store.record import as_json, with_seal

NC = 2 + pi


def strip(width=3.0, design=None, **analysis):
    """A footing on weightless clay of su = 50, whose permanent load is multiplied too."""
    footing = {"type": "footing", "between": ["=-B/2", "=B/2"]}
    return fela.Problem(
        parameters={"B": width},
        analysis={"gap": 0.02} | analysis,
        design={"code": "ec7-da1"} if design is None else design,
        materials={"clay": {"cohesion": 50}},
        section={"surface": [[-15, 0], [15, 0]], "bottom": -8, "layers": [{"material": "clay"}]},
        loads=[
            footing | {"name": "G", "force": [0, -400], "action": "permanent"},
            footing | {"name": "Q", "force": [0, -150]},
        ],
    )


def beside_a_surcharge(surcharge, pressure, **factors):
    """Half of a strip load on clay of su = 1."""
    return fela.Problem(
        analysis={"gap": 0.03},
        design={"combinations": [{"name": "own"} | factors]},
        materials={"clay": {"cohesion": 1}},
        section={
            "surface": [[0, 0], [6, 0]],
            "bottom": -3,
            "sides": "roller",
            "layers": [{"material": "clay"}],
        },
        loads=[
            {"name": "beside", "type": "pressure", "between": [1, 6], "value": surcharge, "fixed": True},
            {"name": "strip", "type": "pressure", "between": [0, 1], "value": pressure},
        ],
    )


def cut(factor, **design):
    return fela.Problem(
        analysis={"type": "safety", "gap": 0.03},
        design=design,
        materials={"clay": {"cohesion": factor / 3.7765, "unit_weight": 1}},
        regions=[{"material": "clay", "polygon": [[0, 0], [3, 0], [3, 1], [0, 1]]}],
        supports=[{"type": "fixed", "path": [[0, 0], [3, 0], [3, 1]]}],
    )


@pytest.mark.parametrize(
    ("design", "demands"),
    [
        ({"code": "ec7-da1"}, [1.35 * 400 + 1.5 * 150, 1.4 * (400 + 1.3 * 150)]),
        ({"code": "ec7-da2"}, [1.4 * (1.35 * 400 + 1.5 * 150)]),
        ({"code": "ec7-da3"}, [1.4 * (1.35 * 400 + 1.5 * 150)]),
        ({"code": "ec7-2024", "consequence_class": 3}, [1.1 * 765, 1.1 * 1.4 * (400 + 1.3 * 150)]),
    ],
)
def test_each_code_gives_prandtl_s_value_over_its_demand(design, demands):
    result = fela.solve(strip(3.4, design))
    for row, demand in zip(result.situations, demands, strict=True):
        assert row.lower <= NC * 50 * 3.4 / demand <= row.upper <= 1.021 * row.lower
    assert result.verdict == ("stands" if max(demands) < NC * 50 * 3.4 else "falls")
    assert result.upper == min(row.upper for row in result.situations)


def test_a_load_that_helps_takes_its_favourable_factor_with_no_label():
    """A surcharge beside a strip adds its own pressure to the capacity."""
    problem = beside_a_surcharge(2, 3, permanent=[0.8, 1.2], variable=[0, 2])
    (row,) = fela.solve(problem).situations
    assert row.factors == {"beside": 0.8, "strip": 2}
    assert row.lower <= (NC + 0.8 * 2) / 6 <= row.upper
    assert row.verdict == "stands"


@pytest.mark.parametrize(("action", "verdict"), [("variable", "falls"), ("permanent", "stands")])
def test_ground_that_needs_its_load_falls_if_that_may_be_absent(action, verdict):
    """Under a surcharge of 7, the bare strip heaves. It carries from 7 − Nc to 7 + Nc."""
    problem = beside_a_surcharge(7, 5).changed({"loads.strip.action": action})
    assert fela.solve(problem).verdict == verdict
    # This little doesn't hold it down, though twelve times as much is carried.
    assert fela.solve(problem.changed({"loads.1.value": 1})).verdict != "stands"


def test_the_factor_on_gravity_takes_the_water_with_it():
    """Under water and in sand, neither weight changes the factor, unless they are factored apart."""
    problem = fela.Problem(
        analysis={"type": "safety", "gap": 0.02, "min_depth": 0},
        materials={"soil": {"friction_angle": 25, "cohesion": 6, "unit_weight": 20}},
        section={
            "surface": [[0, 0], [8, 0], [14, 5], [26, 5]],
            "bottom": -4,
            "layers": [{"material": "soil"}],
        },
        water={"unit_weight": 10, "table": [[0, 2], [26, 4]]},
    )
    factored = fela.solve(problem.changed({"partial_factors.gravity": 1.35}))
    weaker = fela.solve(problem.changed({"materials.soil.cohesion": 6 / 1.35}))
    assert max(factored.lower, weaker.lower) <= min(factored.upper, weaker.upper)


@pytest.mark.parametrize(("factor", "verdict"), [(1.5, "stands"), (1.1, "falls"), (1.3, "undecided")])
def test_a_target_alone_gives_a_verdict(factor, verdict):
    result = fela.solve(cut(factor, target=1.3))
    assert result.verdict == verdict
    assert ("a smaller analysis.gap" in str(result)) == (verdict == "undecided")


@pytest.mark.parametrize(("judged", "verdict"), [("set-aside", "stands"), ("count", "falls")])
def test_a_local_slip_falls_only_if_it_counts(judged, verdict):
    surface = [[0, 0], [6, 0], [6.1, 0.2], [9, 0.2], [29, 6], [45, 6]]
    problem = fela.Problem(
        analysis={"type": "safety", "gap": 0.05, "min_depth": 1.5},
        design={"local_slips": judged},
        materials={"sand": {"friction_angle": 35, "unit_weight": 19}},
        section={"surface": surface, "bottom": -5, "layers": [{"material": "sand"}]},
    )
    result = fela.solve(problem)
    assert result.upper < 1
    assert result.verdict == verdict


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"partial_factors.cohesion": 1.2}, "partial_factors: the combinations"),
        ({"loads.G.factor": 2}, "loads.0.factor"),
        ({"analysis.type": "shakedown"}, "only 'limit' and 'safety'"),
        ({"design.consequence_class": 1}, "only for the code 'ec7-2024'"),
        ({"design.code": "ec7-da2", "walls": [{"path": [[5, -2], [5, 0]]}]}, "passive force"),
        (
            {"design": {"combinations": [{"name": "a", "variable": [1.5, 0]}]}},
            "the smaller factor comes first",
        ),
    ],
)
def test_what_has_no_meaning_is_refused(changes, words):
    with pytest.raises(fela.InputError, match=words):
        strip().changed(changes)


def test_too_many_corners_are_refused():
    loads = [{"type": "pressure", "between": [at, at + 1], "value": 1} for at in range(9)]
    with pytest.raises(fela.InputError, match="9 actions"):
        _ = situations_of(strip().changed({"loads": loads}))[0].corners


def test_other_studies_refuse_situations(tmp_path):
    with pytest.raises(fela.InputError, match="no stages and no"):
        fela.envelope(strip(), tmp_path, kind="vh")


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("strip")
    return fela.solve(strip(3.1, gap=0.03)).save(folder, plots=False), folder


def test_a_stored_verdict_opens_and_holds(saved):
    result, folder = saved
    opened = fela.load_result(folder)
    assert fela.check_result(folder) == []
    assert (opened.verdict, opened.situations, opened.upper) == ("falls", result.situations, result.upper)
    assert opened.mechanism == fela.load_result(folder / result.situations[1].folder).mechanism


def _drop_a_situation(stored, _):
    del stored["situations"][1]


def _drop_a_corner(stored, _):
    del stored["situations"][1]["corners"][0]


def _forget_the_worst_corner(stored, _):
    stored["situations"][1]["corners"][0]["folder"] = None


def _swap_in_a_milder_case(stored, _):
    first, second = (row["corners"] for row in stored["situations"])
    second[0]["folder"] = first[-1]["folder"]


def _say_that_it_stands(stored, _):
    stored["verdict"] = "stands"


def _lose_a_case(stored, folder):
    shutil.rmtree(folder / stored["situations"][0]["corners"][-1]["folder"])


def _strengthen_a_case(stored, folder):
    path = folder / stored["situations"][1]["folder"] / "problem.toml"
    path.write_text(path.read_text().replace("cohesion = 50", "cohesion = 20"))


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (_drop_a_situation, "every situation and corner"),
        (_drop_a_corner, "every situation and corner"),
        (_forget_the_worst_corner, "verdict"),
        (_swap_in_a_milder_case, "another problem"),
        (_say_that_it_stands, "verdict"),
        (_lose_a_case, "isn't a result folder"),
        (_strengthen_a_case, "lower field doesn't hold"),
    ],
)
def test_the_check_covers_the_verdict_and_every_case(saved, tmp_path, edit, words):
    """Each edit is sealed again, so that only the proof can catch it."""
    folder = shutil.copytree(saved[1], tmp_path / "copy")
    edit(stored := json.loads((folder / "result.json").read_text()), folder)
    (folder / "result.json").write_text(as_json(with_seal(stored)))
    assert words in " ".join(fela.check_result(folder))


def test_a_sweep_gives_each_value_its_verdict_and_resumes(tmp_path):
    lines = []
    for _ in range(2):
        study = fela.sweep(
            strip(gap=0.05), {"parameters.B": [3, 3.6]}, tmp_path, plots=False, progress=lines.append
        )
        assert [row["verdict"] for row in study.rows] == ["falls", "stands"]
    assert ["already solved" in line for line in lines] == [False, False, True, True]
    assert fela.check_result(tmp_path / study.rows[0]["folder"]) == []


def test_combinations_that_share_a_corner_share_its_case(tmp_path):
    own = [{"name": "a", "variable": [0, 1.5]}, {"name": "b", "variable": [0, 0.1], "resistance": 1.2}]
    result = fela.solve(strip(design={"combinations": own}, gap=0.05)).save(tmp_path, plots=False)
    assert len({row.corners[-1]["folder"] for row in result.situations}) == 1
    assert fela.check_result(tmp_path) == []


@pytest.mark.parametrize(("target", "verdict"), [(0.8, "stands"), (1.0, "falls")])
def test_a_deep_slip_s_upper_bound_is_never_told_as_a_lower_one(target, verdict):
    problem = fela.Problem(
        analysis={"type": "safety"},
        design={"target": target},
        materials={"sand": {"friction_angle": 24, "unit_weight": 19}},
        section={
            "surface": [[0, 0], [15, 0], [25, 5], [40, 5]],
            "bottom": -8,
            "layers": [{"material": "sand"}],
        },
    )
    result = fela.solve(problem)
    first = str(result).splitlines()[0]
    assert result.verdict == verdict
    assert "local slips set aside" in first
    # Sand's own face fails at tan φ / tan β, and only held ground is proved to do better.
    assert ("between" in first) == (result.overall.deep.upper >= result.overall.lower)
    assert verdict == "stands" or "at most" in first
