"""A design search's trials against its key, or the curve of pairs that just stand."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fela.results.figures.style import GREEN, GREY, INK, RED, new_figure
from fela.results.figures.user_text import wrapped
from fela.results.store.releases import Record

_COLOURS = {"stands": GREEN, "falls": RED, "undecided": GREY}


def draw_search(title: str, stored: Record) -> Figure:
    figure = new_figure(7.5, 4.8, wrapped(title or "Design search", 140))
    axes = figure.subplots()
    (_draw_curve if stored.get("curve") else _draw_trials)(axes, stored)
    axes.grid(color=GREY, alpha=0.25)
    if axes.get_legend_handles_labels()[0]:
        axes.legend(frameon=False)
    return figure


def _draw_trials(axes: Axes, stored: Record) -> None:
    for verdict, colour in _COLOURS.items():
        rows = [it for it in stored["trials"] if it["verdict"] == verdict and (it["lower"] or it["upper"])]
        ends = [(it["value"], it["lower"] or it["upper"], it["upper"] or it["lower"]) for it in rows]
        for x, low, high in ends:
            axes.plot([x, x], [low, high], color=colour, marker="_", markersize=9, linewidth=2)
        if (proved := stored.get(verdict)) is not None:
            axes.axvline(proved, color=colour, linewidth=0.8, label=f"{verdict} at {proved:.9g}")
    axes.axhline(stored["target"], color=INK, linestyle="--", linewidth=0.8, label="target")
    axes.set(xlabel=wrapped(stored["key"]), ylabel=stored["quantity"])
    axes.set_title("Each bar is the proved bracket of one trial.", fontsize="small", color="#555555")


def _draw_curve(axes: Axes, stored: Record) -> None:
    for end, marker in (("stands", "o"), ("falls", "x")):
        if pairs := [(point["at"], point[end]) for point in stored["curve"] if point[end] is not None]:
            line = "-" if end == "stands" else ""
            axes.plot(
                *zip(*pairs, strict=True), marker + line, color=_COLOURS[end], label=f"proved: it {end}"
            )
    axes.set(xlabel=wrapped(stored["along"]), ylabel=wrapped(stored["key"]))
    axes.set_title("Only the marked pairs are proved.", fontsize="small", color="#555555")
