"""The picture of one load cycle at a point."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from fela.problem.criteria import MohrCoulomb, SpatialMises
from fela.problem.criteria.spatial import mises_circle
from fela.proof.quantities.findings import Findings
from fela.results.figures.pictures.graphs import graphs
from fela.results.figures.pictures.symbols import INK
from fela.results.figures.style import BLUE, RED
from fela.results.views.cycle import path_at


def draw_cycle(findings: Findings, at: Sequence[float] | None = None) -> Figure:
    path = path_at(findings, at)
    criterion, (x, y) = path.criterion, path.point.round(6 - int(np.log10(findings.layout.extent)))
    caption = f"One load cycle at ({x + 0.0:.5g}, {y + 0.0:.5g}), at a multiplier of {path.multiplier:.5g}"
    figure = graphs(findings, caption, 1, 2, 4.2)
    meridian, plane = figure.axes
    coulomb = criterion if isinstance(criterion, MohrCoulomb) else SpatialMises()
    lines = (
        (path.elastic, RED, "--", "elastic stress alone"),
        (path.elastic + path.residual, BLUE, "-", "with the residual stress"),
    )
    for stress, colour, style, label in lines:
        centre, radius = coulomb.circle(stress)
        meridian.plot(-centre, radius, style, color=colour, label=label, marker="o", markevery=[0])
        plane.plot(
            (stress[:, 0] - stress[:, 1]) / 2, stress[:, 2], style, color=colour, marker="o", markevery=[0]
        )

    if criterion.surfaces():
        pressures = np.linspace(*meridian.get_xlim(), 200)
        strength = path.cohesion * coulomb.cosine + pressures * coulomb.sine
        strength = strength if coulomb.cutoff is None else np.minimum(strength, coulomb.cutoff + pressures)
        meridian.plot(pressures, strength, color=INK, label="yield")
        widest = np.interp(-coulomb.circle(path.elastic + path.residual)[0].min(), pressures, strength)
        turns = np.linspace(0, 2 * np.pi, 200)
        plane.plot(widest * np.cos(turns), widest * np.sin(turns), color=INK)
    mises = coulomb.circle is mises_circle
    meridian.set_xlabel(
        "mean effective pressure" if mises else "effective pressure at the Mohr circle's centre"
    )
    meridian.set_ylabel("√J₂" if mises else "greatest shear stress")
    meridian.set_ylim(0, 1.3 * meridian.get_ylim()[1])
    meridian.legend(frameon=False, loc="upper left")
    plane.set(xlabel="(σx − σy) / 2", ylabel="τxy")
    plane.set_aspect("equal", adjustable="datalim")
    plane.set_title("In the plane, with yield at the greatest pressure", size=9.5)
    return figure
