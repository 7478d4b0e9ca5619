"""The picture of the stress path at one point through one cycle of the loads."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fela.problem.criteria import MohrCoulomb, SpatialMises
from fela.problem.criteria.solid import SolidMises
from fela.problem.criteria.spatial import mises_circle
from fela.proof.quantities.findings import Findings
from fela.results.figures.pictures.page import graph_page
from fela.results.figures.style import BLUE, INK, RED
from fela.results.views.stress_path import StressPath, path_at


def draw_stress_path(findings: Findings, at: Sequence[float] | None = None) -> Figure:
    """The path with and without residual stress, as shear against pressure and in the deviatoric plane."""
    path = path_at(findings, at)
    # Rounding to a millionth of the model's size shows a point on an axis as 0.
    point = path.point.round(6 - int(np.log10(findings.ground.extent))) + 0.0
    place = ", ".join(f"{each:.5g}" for each in point)
    caption = f"One load cycle at ({place}), at a multiplier of {path.multiplier:.5g}"
    figure = graph_page(findings.problem, caption, 1, 2, 4.2)
    meridian, deviatoric = figure.axes
    criterion = path.criterion if isinstance(path.criterion, MohrCoulomb) else SpatialMises()
    lines = (
        (path.elastic, RED, "--", "elastic stress alone"),
        (path.elastic + path.residual, BLUE, "-", "with the residual stress"),
    )
    for stress, colour, style, label in lines:
        (centre, radius), difference = criterion.circle(stress), (stress[:, 0] - stress[:, 1]) / 2
        meridian.plot(-centre, radius, style, color=colour, label=label, marker="o", markevery=[0])
        deviatoric.plot(difference, stress[:, 2], style, color=colour, marker="o", markevery=[0])
    if path.criterion.surfaces():
        _draw_yield(meridian, deviatoric, criterion, path)

    if criterion.circle is mises_circle or isinstance(criterion, SolidMises):
        meridian.set(xlabel="mean effective pressure", ylabel="√J₂")
    else:
        meridian.set(xlabel="effective pressure at the Mohr circle's centre", ylabel="greatest shear stress")
    meridian.set_ylim(0, 1.3 * meridian.get_ylim()[1])
    meridian.legend(frameon=False, loc="upper left")
    deviatoric.set(xlabel="(σx − σy) / 2", ylabel="τxy")
    deviatoric.set_aspect("equal", adjustable="datalim")
    deviatoric.set_title(
        f"In the {'x–y ' * bool(findings.solid)}plane, with yield at the greatest pressure", size=9.5
    )
    return figure


def _draw_yield(meridian: Axes, deviatoric: Axes, criterion: MohrCoulomb, path: StressPath) -> None:
    """Draw the yield line, and the yield circle at the greatest pressure on the path."""
    pressures = np.linspace(*meridian.get_xlim(), 200)
    strength = path.cohesion * criterion.cosine + pressures * criterion.sine
    if criterion.cutoff is not None:
        strength = np.minimum(strength, criterion.cutoff + pressures)
    meridian.plot(pressures, strength, color=INK, label="yield")
    radius = np.interp(-criterion.circle(path.elastic + path.residual)[0].min(), pressures, strength)
    angles = np.linspace(0, 2 * np.pi, 200)
    deviatoric.plot(radius * np.cos(angles), radius * np.sin(angles), color=INK)
