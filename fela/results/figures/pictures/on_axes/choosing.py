"""Which of a result's pictures a caller means to draw on axes, and why the others can't be."""

from fela.base.errors import InputError
from fela.proof.quantities.findings import Findings
from fela.results.figures.pictures.on_axes.drawing import AxesPlot
from fela.results.figures.pictures.on_axes.options import PlotOptions
from fela.results.figures.pictures.plot_set import PlotSet
from fela.results.views.cuts import cut_named

# What to draw in place of a picture that is no contour plot.
_INSTEAD = {
    "seepage": "draw 'head' or 'pore_pressure'",
    "residual": "under a rolling load, plot the numbers of result.profile(start, end, 'residual')",
    "walls": "plot the numbers of result.walls",
    "reinforcements": "plot the numbers of result.reinforcements",
    "convergence": "plot the numbers of result.history",
    "time": "plot the numbers of result.situations",
}


def axes_plot(
    findings: Findings, field: str | None, cut: str | None, options: PlotOptions, key: str
) -> AxesPlot:
    """The contour plot with this name, or the one that says most. `key` is the argument that needs one."""
    plots = PlotSet(findings)
    name = plots.choose(field) if field else plots.most_telling_contours()
    if name not in plots.contours:
        raise no_field(name, key)
    plot, solid = plots.contours[name](), findings.solid
    if findings.problem.rolling and options.mesh:
        raise InputError("a rolling load is solved at sample points, with no mesh", key="mesh")
    if solid is None and cut is not None:
        raise InputError("only a solid can be cut", key="cut")
    if solid and cut is None:
        hint = "give one, such as cut='z=0', or take the whole mesh from result.fields"
        raise InputError(f"a solid's field needs a plane to be drawn on; {hint}", key=key)
    return AxesPlot(plot, options, cut_named(cut, solid, plot.panels[0].field.mesh) if solid else None)


def no_field(name: str, key: str) -> InputError:
    """The error for an argument that a picture with no contours can't take."""
    instead = f"; {_INSTEAD[name]}" if name in _INSTEAD else ""
    return InputError(f"is only for contours of a field, and '{name}' is a page of its own{instead}", key=key)
