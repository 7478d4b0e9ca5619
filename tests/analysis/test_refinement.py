"""Meshes of the size and shape asked for, and the factor of safety steered within one solve."""

from dataclasses import replace

import numpy as np
import pytest
from problems import coarse, example, layout_of

from fela.analysis.refinement.job import Job
from fela.analysis.searches.limit import upper_bound
from fela.analysis.searches.spare_strength import falling, standing
from fela.conic.solvers import cone
from fela.domain.meshing.fit import fits
from fela.domain.meshing.generate import generate_to
from fela.domain.meshing.metric import Metric, forms, shapes, squared
from fela.domain.meshing.sizing import uniform


def job_of(problem):
    return Job(problem, layout_of(problem))


@pytest.mark.parametrize(("name", "count", "angle"), [("slope-wet", 900, 0.4), ("anchored-wall", 1500, 2.0)])
def test_a_mesh_has_the_size_and_the_stretch_asked_for(name, count, angle):
    job = job_of(example(name))
    mesh, along = job.first_mesh, np.array([np.cos(angle), np.sin(angle)])
    logs = np.tile(shapes(np.eye(2) - np.outer(along, along), 6), (len(mesh.nodes), 1))
    logs[:, 0] = np.log(count / mesh.areas.sum() / 3)
    fans = uniform(job.mesher.corners, mesh.areas.sum(), job.layout.extent / 20).fans
    made = generate_to(job.layout, fans, Metric(mesh, logs), count)
    assert fits(made, job.layout)
    assert len(made) == pytest.approx(count, rel=0.15)
    steps = made.ends[:, 1] - made.ends[:, 0]
    assert np.median(np.abs(steps @ along)) > 4 * np.median(np.abs(steps @ [-along[1], along[0]]))
    quartiles = np.sqrt(np.quantile(squared(forms(logs[0]), steps), [0.25, 0.75]))
    assert quartiles[1] < 1.8 * quartiles[0]


def test_fewer_slip_lines_never_lower_the_upper_bound():
    job = job_of(example("footing-friction"))
    plan = job.plan(0, timed=False)
    few, every = (upper_bound(job.first_body, each).estimate for each in (plan, replace(plan, slipping=None)))
    assert every < few < 1.05 * every


@pytest.mark.parametrize(("trial", "side"), [(standing, -1), (falling, 1)])
@pytest.mark.parametrize("start", [0.7, 2.0])
def test_one_steered_solve_ends_just_on_the_safe_side_of_the_mesh_s_factor(trial, side, start):
    job = job_of(coarse("slope", 5))
    body, plan = job.first_body, job.plan(0, timed=False)
    steered = trial(body.reduced(start), replace(plan, accuracy=replace(plan.accuracy, reserve=-side * 1e-3)))
    factor = start * steered.factor
    assert steered.claims
    assert trial(body.reduced(factor), plan).claims
    assert not trial(body.reduced(factor * (1 - side * 3e-3)), plan).claims


def test_a_steered_solve_that_jams_starts_afresh_at_the_strength_it_reached(monkeypatch):
    job, advance = job_of(coarse("slope", 5)), cone._Iterate.advance

    def jamming(method, residuals):
        if method.reduction != 1:
            raise ArithmeticError
        advance(method, residuals)

    monkeypatch.setattr(cone._Iterate, "advance", jamming)
    body, plan = job.first_body, job.plan(0, timed=False)
    steered = falling(body, replace(plan, accuracy=replace(plan.accuracy, reserve=-1e-3)))
    assert steered.factor != 1 and not steered.notes
    assert steered.estimate == pytest.approx(falling(body.reduced(steered.factor), plan).estimate, rel=1e-3)
