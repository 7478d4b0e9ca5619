"""The picture of shakedown under a rolling load. Under a line contact, all of it depends on depth alone."""

import numpy as np
from matplotlib.figure import Figure

from fela.proof.quantities.findings import Findings
from fela.results.figures.pictures.across_track import draw_across_the_track
from fela.results.figures.pictures.page import graph_page, shaded_diagram
from fela.results.figures.style import BLUE, GREEN, GREY, INK, RED
from fela.results.views.field_view import FieldView
from fela.results.views.rolling import critical_depth


def draw_depth_profiles(findings: Findings, stress: FieldView, residual: FieldView) -> Figure:
    """The residual stress and the greatest utilisation against depth, with the layers marked.

    Those under a round contact are drawn across its track.
    """
    if (wheel := findings.problem.rolling) and wheel.is_round:
        return draw_across_the_track(findings, residual, wheel.half_width)
    layout = findings.layout
    top = layout.whole.bounds[3]
    figure = graph_page(findings.problem, residual.caption, 1, 2, 4.4, share_y=True)
    left, right = figure.axes
    # The mesh is one column, and the first two corners of every other triangle span one row of it.
    rows = np.arange(0, len(residual.mesh), 2)[:, None]
    depths = top - residual.mesh.corners[::2, :2, 1].ravel()
    found = residual.sample(rows, np.eye(3)[None, :2])
    shaded_diagram(left, found["residual_xx"].ravel(), depths, BLUE)
    if "residual_zz" in found:
        left.plot(found["residual_zz"].ravel(), depths, "--", color=GREEN, label="σz, across the track")
        left.legend(frameon=False, loc="lower left")
    # [row, position along the track, triangle of the pair, corner]
    utilisation = stress.values["utilisation"].reshape(len(rows), -1, 2, 3)
    shaded_diagram(right, utilisation[:, :, 0, :2].max(axis=1).ravel(), depths, RED)
    if (critical := critical_depth(findings)) is not None:
        right.plot(1, critical, "o", color=INK, mfc="none", clip_on=False, label="Koiter's cycle of flow")
        right.legend(frameon=False, loc="lower right")
    left.set(xlabel="residual σx (tension positive)", ylabel="depth", ylim=(depths[-1], 0))
    right.set(xlabel="greatest utilisation as the wheel passes: 1 is yield", xlim=(0, 1.05))
    for depth in {top - region.bounds[1] for region in layout.regions}:
        for axes in figure.axes:
            axes.axhline(depth, color=GREY, ls="--", lw=0.9)
    return figure
