"""The stress at one point through one cycle of the loads, with and without the residual stress."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fela.base.arrays import Array
from fela.base.errors import InputError
from fela.domain.elements.tensors import unit_tension
from fela.problem.criteria import Criterion
from fela.proof.claims import RESIDUAL, SHAKEDOWN
from fela.proof.quantities.findings import Findings
from fela.proof.quantities.shown import first_of
from fela.results.views.field import evaluate
from fela.results.views.fields import vertex_states
from fela.results.views.rolling import track_of

# Invariants are curved along a straight path in stress, so each leg is drawn in so many steps.
_STEPS = 24


@dataclass(frozen=True, eq=False)
class StressPath:
    """`elastic` is the effective stress [step, stress] with no `residual` one."""

    point: Array
    multiplier: float
    criterion: Criterion
    cohesion: float
    elastic: Array
    residual: Array


def path_at(findings: Findings, at: Sequence[float] | None) -> StressPath:
    """With no point given, it is where the elastic stress alone would be furthest past yield."""
    claim = first_of(findings, RESIDUAL, SHAKEDOWN)
    assert claim is not None
    evidence, origin = findings.claims[claim], findings.layout.origin
    mesh, residual = evidence.mesh, evidence.stresses[-1].stress
    if at is not None and (
        len(at) != 2 or not np.isfinite(at).all() or mesh.locate(np.array([at]) - origin)[0][0] < 0
    ):
        raise InputError(f"at: expected a point (x, y) in the body, not {tuple(at)}")
    if findings.problem.rolling:
        track = track_of(findings)
        points, criteria, material = track.sampled(mesh.corners) * [0, 1], track.body.criteria, track.material
        elastic = track.effective[:, None] + evidence.value * np.roll(track.passing, 1, axis=1)
        cohesion, residual = track.cohesion, track.sampled(residual)
        choices = np.arange(len(points)) if at is None else np.abs(points[:, 1] + origin[1] - at[1]).argmin()
        points, elastic, cohesion, residual, material = (
            each[np.atleast_1d(choices)] for each in (points, elastic, cohesion, residual, material)
        )
    else:
        elements, places = mesh.locate(mesh.centres if at is None else np.array([at]) - origin)
        states = vertex_states(findings, claim)
        first, residual = states[0], evaluate(residual, elements, places, states[0].measure)
        points = (places[:, None] @ mesh.corners[elements])[:, 0]
        pore, cohesion = ((each[elements] * places).sum(axis=1) for each in (first.pore, first.cohesion))
        totals = np.stack(
            [evaluate(each.stresses.stress, elements, places, each.measure) for each in states], axis=1
        )
        steady = pore[:, None] * unit_tension(residual.shape[1]) - residual
        elastic = _tour(findings.problem.load_vertices()) @ totals + steady[:, None]
        criteria, material = first.criteria, first.material[elements]
    excess = np.full(len(points), -np.inf)
    for index, criterion in enumerate(criteria):
        mine = material == index
        excess[mine] = criterion.excess(elastic[mine], cohesion[mine, None]).max(axis=1)
    worst = int(excess.argmax())
    found = criteria[material[worst]], float(cohesion[worst]), elastic[worst], residual[worst]
    return StressPath(points[worst] + origin, evidence.value, *found)


def _tour(vertices: Array) -> Array:
    """[step, vertex]: weights that go once round the load domain. A single vertex is reached from itself."""
    offsets = vertices - vertices.mean(axis=0)
    flat = np.pad(offsets @ np.linalg.svd(offsets)[2].T, ((0, 0), (0, 1)))
    corners = np.eye(len(vertices))[np.argsort(np.arctan2(flat[:, 1], flat[:, 0]))]
    legs = np.linspace(corners, np.roll(corners, -1, axis=0), _STEPS, axis=1)
    return legs.reshape(-1, len(vertices))
