"""The picture of a problem, which needs no mesh."""

from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from fela.domain.geometry.layout import Layout
from fela.problem.model.problem import Problem
from fela.proof.quantities.overall import SetAside
from fela.results.figures.pictures.paper import HEADING, WIDTH, plain, sheet
from fela.results.figures.pictures.symbols import BOUNDARIES, HELD, INK, JOINT, MEMBER, Symbols, load_colour
from fela.results.figures.style import BLUE, GREEN, GROUND
from fela.results.views.labels import (
    describe_joint,
    describe_load,
    describe_material,
    describe_member,
    describe_tie,
    describe_wall,
)
from fela.results.views.summary import brief, place

_FILLS = (GROUND, "#cbb994", "#cfe0c3", "#e8c4b0", "#d5cfe6", "#f3e59a", "#b9cfc9", "#d9b8c8")
_RIGID, _MOST_ENTRIES = "#bbbbbb", 24


def draw_model(problem: Problem, layout: Layout, set_aside: Sequence[SetAside] = ()) -> Figure:
    size = layout.extent / 20
    reach = np.vstack(
        [np.reshape(layout.whole.bounds, (2, 2)), *(path[:, 1] for path in layout.paths.values())]
    )
    low, high = reach.min(axis=0) - 1.5 * size, reach.max(axis=0) + 1.6 * size
    before = problem.water.drawdown_from or () if problem.water else ()
    levels = [
        *(y for pool in layout.pools for y in pool.surface[:, 1]),
        *(y - layout.origin[1] for _, y in before),
    ]
    high[1] = max(high[1], max(levels, default=-np.inf) + size)
    fills = [
        _RIGID if material.model == "rigid" else _FILLS[index % len(_FILLS)]
        for index, material in enumerate(problem.used_materials.values())
    ]
    entries = list(_slips(set_aside) if set_aside else _legend(problem, layout, fills))
    if len(entries) > _MOST_ENTRIES:
        entries[_MOST_ENTRIES:] = [(Patch(visible=False), f"and {len(entries) - _MOST_ENTRIES} more")]
    drawing, below = min(4.8, 7.8 * (high - low)[1] / (high - low)[0]), 0.7 + 0.21 * len(entries)
    height = HEADING + drawing + below
    figure = sheet(problem, "Local slips that were set aside" if set_aside else "Model", height)
    axes = figure.add_axes((0.9 / WIDTH, below / height, 7.8 / WIDTH, drawing / height))
    symbols = Symbols(axes, problem, layout, size)
    symbols.ponds()
    for region, material in zip(layout.regions, problem.region_materials, strict=True):
        symbols.fill(region, fc=fills[material], lw=0)
    symbols.draw()
    for number, slip in enumerate(set_aside, 1):
        axes.annotate(
            str(number), (sum(slip.box[::2]) / 2, slip.box[1]), (0, -17), textcoords="offset points",
            color=HELD, ha="center", arrowprops={"arrowstyle": "-", "color": HELD, "shrinkA": 0},
        )  # fmt: skip
    (left, bottom), (right, top) = low + layout.origin, high + layout.origin
    axes.set(xlim=(left, right), ylim=(bottom, top), aspect="equal", xlabel="x", ylabel="y")
    handles, labels = zip(*entries, strict=True)
    figure.legend(handles, [plain(label, 115) for label in labels], loc="lower center", frameon=False)
    return figure


def _slips(set_aside: Sequence[SetAside]) -> Iterator[tuple[Artist, str]]:
    for number, slip in enumerate(set_aside, 1):
        own = f"; as given, F is at most {brief(slip.upper)}" if slip.upper else ""
        words = f"{number}: {place(slip.box)}; cohesion raised by {slip.cohesion:.3g}{own}"
        yield Patch(fc="white", ec=HELD, hatch="xxxx"), words


def _legend(problem: Problem, layout: Layout, fills: list[str]) -> Iterator[tuple[Artist, str]]:
    for (name, material), fill in zip(problem.used_materials.items(), fills, strict=True):
        yield Patch(fc=fill, ec=INK, lw=0.7), f"{name}: {describe_material(material)}"
    kinds = set(problem.support_types(layout.paths.keys() - {"supports.axis"}).values())
    if problem.analysis.axisymmetric:
        yield Line2D([], [], color=INK, lw=0.9, ls="-."), "axis of symmetry: x is the radius"
    if "fixed" in kinds:
        yield Patch(fc="white", ec=INK, lw=0, hatch="/////"), "fixed support"
    if "roller" in kinds:
        yield Line2D([], [], color=INK, marker="o", ms=4, mfc="white"), "roller support"
    for index, load in enumerate(problem.loads):
        arrow = Line2D([], [], color=load_colour(load), marker=">", ms=4, visible=not problem.heated[index])
        yield arrow, f"{load.name or f'loads.{index}'}: {describe_load(problem, load)}"
    if problem.analysis.focus:
        yield Line2D([], [], color=HELD, ls="-."), "focus: ground outside it can't fail"
    yield from _water(problem, layout)
    for index, joint in enumerate(problem.joints):
        yield Line2D([], [], color=JOINT, lw=2), f"{joint.name or f'joints.{index}'}: {describe_joint(joint)}"
    if seismic := problem.seismic:
        yield Patch(visible=False), f"seismic coefficients: kh = {seismic.kh:g}, kv = {seismic.kv:g}"
    for index, wall in enumerate(problem.walls):
        yield Line2D([], [], color=INK, lw=3), f"{wall.name or f'walls.{index}'}: {describe_wall(wall)}"
    alike: dict[str, list[str]] = {}
    for index, member in enumerate(problem.reinforcements):
        alike.setdefault(describe_member(member), []).append(member.name or f"reinforcements.{index}")
    for words, names in alike.items():
        yield (
            Line2D([], [], color=MEMBER, lw=1.6),
            names[0] + f" and {len(names) - 1} more" * (len(names) > 1) + f": {words}",
        )
    for index, tie in enumerate(problem.ties):
        yield Line2D([], [], color=GREEN, lw=1.8), f"ties.{index}: {describe_tie(tie)}"


def _water(problem: Problem, layout: Layout) -> Iterator[tuple[Artist, str]]:
    if (water := problem.water) is None:
        return
    weight = f": unit weight {water.unit_weight:g}"
    lines = [
        (water.table, "--", "water table" + weight),
        (
            not (water.table or problem.confined) and layout.soaked,
            "--",
            "top of the water in the ground" + weight,
        ),
        (water.drawdown_from, ":", "water table before the drawdown"),
        (water.heads, "-.", "head lines"),
        (water.references, ":", "reference lines"),
    ]
    yield from ((Line2D([], [], color=BLUE, ls=style), words) for given, style, words in lines if given)
    for key, boundary in problem.boundaries.items():
        words = "seepage face" if boundary.value is None else f"{boundary.type} {boundary.value:g}"
        yield Line2D([], [], color=BOUNDARIES[boundary.type], lw=2.2), f"{key}: {words}"
