"""The stress about a rolling load as it passes the middle of the model, and the ground across its track."""

from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from fela.base.arrays import Array, largest
from fela.domain.body.cross_section import CrossSection
from fela.domain.body.evidence import Evidence, Stresses
from fela.domain.body.track import PASSAGE, Track, track
from fela.domain.geometry.layout import Layout
from fela.domain.mesh import Mesh
from fela.proof.claims import KOITER
from fela.proof.quantities.findings import Findings
from fela.results.views.field_view import FieldView, Values, evaluate
from fela.results.views.stress import StressState

# A track takes seconds to work out, and the field files and the pictures both need it.
_TRACKS: WeakKeyDictionary[Layout, Track] = WeakKeyDictionary()


def track_of(findings: Findings) -> Track:
    """The elastic stress at each sampled depth as a result's wheel passes."""
    layout = findings.layout
    if layout not in _TRACKS:
        _TRACKS[layout] = track(findings.problem, layout)
    return _TRACKS[layout]


def residual_of(track: Track, evidence: Evidence) -> Array:
    """[sample, stress]: the residual stress in the wheel's own plane."""
    mesh, field = evidence.mesh, evidence.stresses[-1].stress
    if track.wheel is None:
        return track.sampled(field)
    # Each sample is taken from just inside its own row, as the stress may jump there.
    rows = track.depths.reshape(-1, 2)
    levels = track.body.mesh.nodes[0, 1] - (rows + 1e-3 * (rows[:, ::-1] - rows)).ravel()
    points = np.column_stack([np.full(len(levels), 1e-9 * track.wheel.hertz.radius), levels])
    return evaluate(field, *mesh.locate(points))[:, : track.body.stress_components]


def across_the_track(findings: Findings, evidence: Evidence, residual: FieldView) -> FieldView:
    """A wheel's residual stress, with the greatest utilisation as it passes and any movement in each pass."""
    section = CrossSection(track_of(findings), evidence.mesh, findings.problem.analysis.degree)
    sites, shape = section.controls, evidence.stresses[-1].stress.shape
    stress = sites.stress(evidence.value, evidence.stresses[-1].stress.reshape(len(sites), -1))
    stress, cohesion = stress.reshape(*shape[:2], -1), sites.cohesion.reshape(*shape[:2], 1)
    cycle = findings.claims[KOITER].mechanism if KOITER in findings.claims else None

    def sample(elements: Array, barycentric: Array) -> Values:
        total, strength = (evaluate(each, elements, barycentric) for each in (stress, cohesion))
        total, utilisation = total.reshape(*total.shape[:-1], -1, shape[-1]), np.zeros(total.shape[:-1])
        for index, criterion in enumerate(sites.criteria):
            mine = np.broadcast_to(section.material[elements] == index, utilisation.shape)
            utilisation[mine] = criterion.utilisation(total[mine], strength[mine]).max(axis=-1)
        found = residual.sample(elements, barycentric) | {"utilisation": utilisation}
        if cycle and findings.mode == "ratcheting":
            moved = evaluate(cycle.velocity, elements, barycentric)
            found["movement"] = moved / (max(largest(cycle.velocity), largest(cycle.interfaces)) or 1)
        return found

    return replace(residual, material=section.material, sample=sample)


def critical_depth(findings: Findings) -> float | None:
    """The depth of Koiter's cycle under a line contact."""
    cycle = findings.claims[KOITER].mechanism if KOITER in findings.claims else None
    return float(track_of(findings).depths[cycle.parts[0][0, 0]]) if cycle else None


def state_about_wheel(track: Track, multiplier: float, residual: Array) -> StressState:
    """The total stress on a mesh that joins a track's samples. `residual` is [sample, stress]."""
    column = track.body.mesh
    levels = np.broadcast_to(column.nodes[0, 1] - track.depths[:, None], track.offsets.shape)
    nodes = np.stack([track.offsets, levels], axis=-1).reshape(-1, 2)
    # The depths come in pairs, the top and bottom of a row, and each cell of a row is cut in two.
    top_left = np.arange(len(nodes)).reshape(-1, PASSAGE)[::2, :-1]
    halves = np.array([[0, PASSAGE, PASSAGE + 1], [0, PASSAGE + 1, 1]])
    triangles = (top_left[..., None, None] + halves).reshape(-1, 3)
    samples = triangles // PASSAGE
    mesh = Mesh(nodes, triangles, column.region[samples[:, 0]])
    stress = (track.steady + residual)[:, None] + multiplier * track.passing[:, :-1]
    return StressState(
        Stresses(mesh, stress.reshape(len(nodes), -1)[triangles]),
        track.body.criteria,
        track.material[samples[:, 0]],
        track.cohesion[samples],
        track.pore[samples],
    )
