"""The stress about a rolling load, as it passes the middle of the model."""

from weakref import WeakKeyDictionary

import numpy as np

from fela.base.arrays import Array
from fela.domain.body.evidence import Stresses
from fela.domain.body.track import PASSAGE, Track, track
from fela.domain.geometry.layout import Layout
from fela.domain.mesh import Mesh
from fela.proof.quantities.findings import Findings
from fela.results.views.stress import StressState

# A track takes seconds to work out, and the field files and the pictures both need it.
_TRACKS: WeakKeyDictionary[Layout, Track] = WeakKeyDictionary()


def track_of(findings: Findings) -> Track:
    """The elastic stress at each sampled depth as a result's wheel passes."""
    layout = findings.layout
    if layout not in _TRACKS:
        _TRACKS[layout] = track(findings.problem, layout)
    return _TRACKS[layout]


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
