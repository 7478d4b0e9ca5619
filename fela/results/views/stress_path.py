"""The stress path at one point through one cycle of the loads, with and without the residual stress."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fela.base.arrays import Array
from fela.base.errors import InputError
from fela.problem.criteria import Criterion
from fela.proof.claims import RESIDUAL, SHAKEDOWN, Claim
from fela.proof.quantities.findings import Findings
from fela.proof.quantities.shown import first_of
from fela.results.views.cyclic import vertex_states
from fela.results.views.field_view import evaluate, interpolate, positions
from fela.results.views.rolling import residual_of, track_of

# Invariants are curved along a straight path in stress, so each leg is drawn in so many steps.
_STEPS = 24


@dataclass(frozen=True, eq=False)
class StressPath:
    """A point's strength, its `elastic` effective stress [step, stress], and its `residual` stress."""

    point: Array
    multiplier: float
    criterion: Criterion
    cohesion: float
    elastic: Array
    residual: Array


@dataclass(frozen=True, eq=False)
class _Candidates:
    """The paths at several points, of which one is drawn. Each array's first axis is the point."""

    criteria: tuple[Criterion, ...]
    points: Array
    material: Array
    cohesion: Array
    elastic: Array
    residual: Array

    def furthest_past_yield(self) -> int:
        excess = np.full(len(self.points), -np.inf)
        for index, criterion in enumerate(self.criteria):
            chosen = self.material == index
            excess[chosen] = criterion.excess(self.elastic[chosen], self.cohesion[chosen, None]).max(axis=1)
        return int(excess.argmax())


def path_at(findings: Findings, at: Sequence[float] | None) -> StressPath:
    """The path at a point, or with none given, where the elastic stress alone is furthest past yield."""
    claim = first_of(findings, RESIDUAL, SHAKEDOWN)
    assert claim is not None
    evidence, origin = findings.claims[claim], findings.ground.origin
    mesh = track_of(findings).body.mesh if findings.problem.rolling else evidence.mesh
    if at is not None and (
        len(at) != len(origin) or not np.isfinite(at).all() or mesh.locate(np.array([at]) - origin)[0][0] < 0
    ):
        raise InputError(
            f"expected a point ({', '.join('xyz'[: len(origin)])}) in the body, not {tuple(at)}", key="at"
        )
    paths = (_under_the_wheel if findings.problem.rolling else _round_the_domain)(findings, claim, at)
    worst = paths.furthest_past_yield()
    return StressPath(
        paths.points[worst] + origin,
        evidence.value,
        paths.criteria[paths.material[worst]],
        float(paths.cohesion[worst]),
        paths.elastic[worst],
        paths.residual[worst],
    )


def _under_the_wheel(findings: Findings, claim: Claim, at: Sequence[float] | None) -> _Candidates:
    """The paths as a rolling load passes, at every sampled depth or at the one nearest to a point."""
    track, evidence = track_of(findings), findings.claims[claim]
    points = track.sampled(track.body.mesh.corners) * [0, 1]
    elastic = track.effective[:, None] + evidence.value * np.roll(track.passing, 1, axis=1)
    arrays = points, track.material, track.cohesion, elastic, residual_of(track, evidence)
    levels = points[:, 1] + findings.ground.origin[1]
    chosen = np.arange(len(points)) if at is None else np.abs(levels - at[1]).argmin(keepdims=True)
    return _Candidates(track.body.criteria, *(array[chosen] for array in arrays))


def _round_the_domain(findings: Findings, claim: Claim, at: Sequence[float] | None) -> _Candidates:
    """The paths as the loads go once round their domain, at every element's centre or at one point."""
    evidence, states = findings.claims[claim], vertex_states(findings, claim)
    mesh, first = evidence.mesh, states[0]
    where = mesh.locate(mesh.centres if at is None else np.array([at]) - findings.ground.origin)
    residual = evaluate(evidence.stresses[-1].stress, *where, first.measure)
    totals = np.stack([evaluate(state.stresses.stress, *where, state.measure) for state in states], axis=1)
    pore = interpolate(first.pore, *where)[:, None] * first.stresses.stress_layout.unit_tension
    elastic = _tour(findings.problem.load_vertices()) @ totals + (pore - residual)[:, None]
    material, cohesion = first.material[where[0]], interpolate(first.cohesion, *where)
    return _Candidates(first.criteria, positions(mesh, *where), material, cohesion, elastic, residual)


def _tour(vertices: Array) -> Array:
    """Weights [step, vertex] that go once round the load domain. A single vertex is reached from itself."""
    # The vertices are put in order of their angle, in the plane of the domain's two longest axes.
    offsets = vertices - vertices.mean(axis=0)
    flat = np.pad(offsets @ np.linalg.svd(offsets)[2].T, ((0, 0), (0, 1)))
    corners = np.eye(len(vertices))[np.argsort(np.arctan2(flat[:, 1], flat[:, 0]))]
    legs = np.linspace(corners, np.roll(corners, -1, axis=0), _STEPS, axis=1)
    return legs.reshape(-1, len(vertices))
