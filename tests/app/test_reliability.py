"""Random numbers, random fields and the probability of failure."""

import json
import sqlite3
import subprocess
import sys
from collections import Counter
from contextlib import closing

import numpy as np
import psutil
import pytest
from problems import (
    RIGHT,
    TOP,
    body_of,
    command,
    layout_of,
    pressure,
    saved,
    solve,
    specimen,
    water,
)
from scipy.stats import norm
from study_samples import dask_cluster, read_csv

import fela
from benchmarks.chance import random_cut
from benchmarks.reinforced import two_blocks
from benchmarks.tables import example
from fela.app.reliability.deciding import decide
from fela.app.reliability.probability import Probability
from fela.app.reliability.random_problem import RandomProblem
from fela.domain.geometry.random_cells import drawn_fields
from fela.problem.sampling import drawn
from fela.problem.tables.random_numbers import Random

COHESION, FRICTION = "materials.soil.cohesion", "materials.soil.friction_angle"
FIELD = {"correlation_length": [0.8, 0.3]}


def block(*random, **tables):
    """It fails under a pressure of 1 if its uniaxial strength, 1.5 on average, is less."""
    return specimen({"cohesion": 0.525, "friction_angle": 20}, random=random, **tables)


def outcomes(problem, count, seed=0):
    sampled = RandomProblem(repr((problem, seed)), seed, problem, None)
    return [decide(sampled, number) for number in range(count)]


def test_one_random_cohesion_has_the_closed_form_probability_and_needs_few_solves():
    problem, exact = random_cut()
    found = outcomes(problem, 200)
    low, high = Probability.of(Counter(each.outcome for each in found)).interval
    assert low <= exact <= high < low + 0.14 and sum(each.solves > 0 for each in found) < 5
    for each in found:
        assert each.outcome in ("undecided", "fell" if each.values[0] * 3.7765 < 1 else "stood")


@pytest.mark.parametrize("kind", ["limit", "safety"])
def test_each_outcome_is_the_exact_one(kind):
    random = [
        {"key": COHESION, "cov": 0.3},
        {"key": FRICTION, "cov": 0.2},
        {"key": "loads.0.value", "cov": 0.2},
    ]
    found = outcomes(block(*random, analysis={"type": kind}), 30)
    for each in found:
        cohesion, angle, load = each.values
        assert each.outcome == (
            "fell" if 2 * cohesion * np.tan(np.radians(45 + angle / 2)) < load else "stood"
        )
    assert {each.outcome for each in found} == {"fell", "stood"}


def test_a_number_that_moves_a_line_gets_a_layout_of_its_own():
    water = {"table": [[0, 0.5], [1, 0.5]], "unit_weight": 1}
    problem = block({"key": "water.table.1.1", "cov": 0.3}, {"key": COHESION, "cov": 0.4}, water=water)
    for number, each in enumerate(outcomes(problem, 8)):
        result = solve(problem.sample(number))
        assert result.upper >= 1 if each.outcome == "stood" else each.outcome == "fell" and result.lower < 1


@pytest.mark.parametrize("distribution", ["lognormal", "normal", "uniform"])
def test_variables_have_their_mean_variance_and_correlation(distribution):
    random = [{"key": key, "cov": 0.1, "distribution": distribution} for key in (COHESION, FRICTION)]
    problem = block(*random, correlations=[{"between": [COHESION, FRICTION], "value": -0.6}])
    values = np.array([list(drawn(problem, number, 3).values.values()) for number in range(1500)]) / [
        0.525,
        20,
    ]
    assert values.mean(axis=0) == pytest.approx([1, 1], abs=0.008)
    assert values.std(axis=0) == pytest.approx([0.1, 0.1], rel=0.06)
    assert np.corrcoef(values.T)[0, 1] == pytest.approx(-0.6, abs=0.05)


@pytest.mark.parametrize("distribution", ["lognormal", "normal", "uniform"])
def test_a_std_draws_as_its_cov_does_and_rises_with_its_normal_at_any_mean(distribution):
    def cohesion(**spread):
        problem = block({"key": COHESION, "distribution": distribution} | spread)
        return problem.sample(3).materials["soil"].cohesion

    assert cohesion(std=0.105) == pytest.approx(cohesion(cov=0.2), rel=1e-12) != 0.525
    normals = norm.ppf((np.arange(9999) + 0.5) / 9999)
    for mean in (-2.0, 5.0, *[0.0] * (distribution != "lognormal")):
        values = Random(key="level", std=0.5, distribution=distribution).values(mean, normals)
        assert (values.mean(), values.std()) == pytest.approx((mean, 0.5), abs=1e-3)
        assert (np.diff(values) > 0).all()


def test_a_number_whose_mean_is_zero_takes_a_std():
    """Pressed from the side by q, a block of c = 0.5 carries a pressure of 1 + q."""
    loads = [pressure(TOP), pressure(RIGHT, 0.0, fixed=True)]
    random = [{"key": "loads.1.value", "std": 0.3, "distribution": "uniform"}]
    found = outcomes(specimen({"cohesion": 0.5}, loads=loads, random=random), 6)
    assert [each.outcome for each in found] == ["stood" if each.values[0] > 0 else "fell" for each in found]
    assert {each.outcome for each in found} == {"stood", "fell"}


def test_an_earlier_release_s_wet_samples_are_decided_again_and_an_edited_table_is_kept(tmp_path):
    def study():
        problem = block({"key": COHESION, "cov": 0.01}, water=water(0.01))
        return fela.reliability(problem, tmp_path, samples=2, jobs=1, plots=False)

    first = study()
    with closing(sqlite3.connect(tmp_path / "samples.sqlite")) as ledger:
        ledger.executescript("update samples set outcome = 'fell'; pragma user_version = 0")
    second = study()
    assert second.stood == first.stood == 2 and "decided again" in " ".join(second.warnings)
    assert study().warnings == first.warnings
    first.table.write_text("mine")
    with pytest.raises(fela.InputError, match=r"samples\.csv: it has changed"):
        study()


def test_fields_have_their_mean_variance_and_correlation():
    random = [
        {"key": COHESION, "cov": 0.3, "name": "c"} | FIELD,
        {"key": FRICTION, "cov": 0.1, "name": "phi"} | FIELD,
    ]
    problem = block(*random, correlations=[{"between": ["c", "phi"], "value": -0.5}])
    cells = layout_of(problem.sample(0)).cells
    fields = np.array(
        [[it for it, _ in drawn_fields(problem.sample(number), cells)] for number in range(1500)]
    )
    assert fields.mean(axis=(0, 2, 3)) == pytest.approx([0.525, 20], rel=0.015)
    assert fields.std(axis=(0, 2, 3)) == pytest.approx([0.1575, 2], rel=0.04)
    logs = np.log(fields)

    def correlation(one, other):
        return np.corrcoef(one.ravel(), other.ravel())[0, 1]

    for across, up in ((1, 0), (0, 1), (4, 2)):
        found = correlation(logs[:, 0, across:, up:], logs[:, 0, : 10 - across, : 10 - up])
        assert found == pytest.approx(np.exp(-across / 8 - up / 3), abs=0.03)
    assert correlation(logs[:, 0], logs[:, 1]) == pytest.approx(-0.5, abs=0.03)


def test_a_draw_depends_only_on_its_seed_and_number():
    """Stored studies are made again from these, so they must never change."""
    problem = block({"key": COHESION, "cov": 0.3})
    assert problem.sample(7, 1) == problem.sample(7, 1) != problem.sample(7, 2)
    assert problem.sample(7, 1).materials["soil"].cohesion == pytest.approx(0.761849772001, rel=1e-9)


def test_a_negative_strength_is_taken_as_none_and_counted(tmp_path):
    found = fela.reliability(
        block({"key": COHESION, "cov": 1.5, "distribution": "normal"}),
        tmp_path,
        samples=20,
        jobs=1,
        plots=False,
    )
    rows = read_csv(found.table)
    assert (
        0 < found.clipped == sum(float(row[COHESION]) == 0 for row in rows)
        and "can't take" in found.warnings[0]
    )
    assert all(row["outcome"] == "fell" for row in rows if row["clipped"] == "true")


def test_a_member_that_is_drawn_with_no_strength_is_decided():
    nail = {"type": "nail", "capacity": 100, "bond": 10, "head_capacity": 3, "plate_width": 1}
    random = [{"key": "reinforcements.0.bond", "cov": 2, "distribution": "normal"}]
    found = [each for each in outcomes(two_blocks(nail).changed({"random": random}), 6) if each.clipped]
    assert found and all(each.outcome == "fell" for each in found)


def test_a_sample_with_fields_is_an_ordinary_result_that_checks(tmp_path):
    problem = block({"key": COHESION, "cov": 0.4} | FIELD, {"key": FRICTION, "cov": 0.05} | FIELD)
    found = outcomes(problem, 3, seed=5)
    assert len(np.unique(body_of(problem.sample(2, 5)).cohesion.round(9))) == 100
    saved(problem, tmp_path / "block.toml")
    run = command("run", "block.toml", "--sample", 2, "--seed", 5, "--json", "--no-plots", cwd=tmp_path)
    result = json.loads(run.stdout)
    assert result["upper"] >= 1 if found[2].outcome == "stood" else result["lower"] < 1
    folder = tmp_path / "block.sample-2.result"
    assert not fela.check_result(folder)
    (folder / "problem.toml").write_text(
        (folder / "problem.toml").read_text().replace("sample = 2", "sample = 3")
    )
    assert any("field doesn't hold" in fault for fault in fela.check_result(folder))


@pytest.mark.slow
def test_the_counts_are_the_same_however_it_is_run(tmp_path):
    problem, how = (
        example("random-slope", {"materials.clay.cohesion": 24, "analysis.gap": 0.1}),
        {"samples": 16, "seed": 2},
    )
    one = fela.reliability(problem, tmp_path / "one", jobs=1, **how)
    assert one.fell and one.stood
    assert {"convergence.png", "realisation.png", "movement.png", "report.html"} <= {
        it.name for it in one.table.parent.iterdir()
    }
    with dask_cluster(tmp_path / "remote") as scheduler:
        remote = fela.reliability(
            problem, tmp_path / "dask", scheduler=scheduler.scheduler_address, plots=False, **how
        )

    saved(problem, tmp_path / "slope.toml")
    words = "-m fela reliability slope.toml --seed 2 --out two --jobs 2 --no-plots --json --samples"
    line = [sys.executable, *words.split()]
    with subprocess.Popen([*line, "12"], cwd=tmp_path, stderr=subprocess.PIPE) as run:
        run.stderr.readline()
        run.kill()
    with subprocess.Popen(
        [*line, "16"], cwd=tmp_path, stderr=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as run:
        assert "decided already" in run.stderr.readline()
        run.stderr.readline()
        psutil.Process(run.pid).children()[0].kill()
        resumed = json.loads(run.communicate(timeout=120)[0])
    assert (resumed["fell"], resumed["solves"]) == (one.fell, one.solves)
    assert read_csv(one.table) == read_csv(remote.table) == read_csv(tmp_path / "two" / "samples.csv")
    with pytest.raises(fela.InputError, match="another problem or seed"):
        fela.reliability(problem, tmp_path / "one", samples=16, seed=3)


THREE = [
    {"key": key, "cov": 0.1, "name": name}
    for key, name in ((COHESION, "a"), (FRICTION, "b"), ("loads.0.value", "c"))
]


@pytest.mark.parametrize(
    ("random", "pairs", "words"),
    [
        ([{"key": "materials.soil.cohesoin", "cov": 0.1}], [], "did you mean 'cohesion'"),
        ([{"key": "materials.soil.unit_weight", "cov": 0.1}], [], "share of the mean"),
        ([{"key": COHESION}], [], "either 'cov' or 'std'"),
        ([{"key": COHESION, "cov": 0.1, "std": 0.1}], [], "either 'cov' or 'std'"),
        ([{"key": "materials.soil.unit_weight", "std": 1}], [], "choose the distribution"),
        ([{"key": "materials.soil.ru", "cov": 0.1}], [], "one number"),
        ([{"key": "analysis.gap", "cov": 0.1}], [], "one number"),
        ([THREE[0], THREE[0] | {"name": "d"}], [], "used twice"),
        ([THREE[2] | FIELD], [], "can be a field"),
        (THREE, [("a", "b", 0.9), ("b", "c", 0.9), ("a", "c", -0.9)], "can't hold together"),
        (THREE, [("a", "e", 0.1)], "nothing random is named"),
        ([THREE[0] | FIELD, THREE[1]], [("a", "b", 0.1)], "same lengths"),
        ([THREE[0] | {"correlation_length": [0.001, 0.001]}], [], "over the limit"),
        ([THREE[0] | FIELD | {"cell_size": [1e10, 0.1]}], [], "cell_size"),
        ([], [], "at least one"),
    ],
)
def test_bad_input_is_refused(random, pairs, words, tmp_path):
    correlations = [{"between": [one, other], "value": value} for one, other, value in pairs]
    with pytest.raises(fela.InputError, match=words):
        fela.reliability(block(*random, correlations=correlations), tmp_path, samples=2)
