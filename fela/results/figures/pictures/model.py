"""The picture of a problem's model, which needs no mesh."""

from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from fela.base.arrays import Array
from fela.domain.geometry.layout import Layout, lay_out
from fela.domain.ground import Ground
from fela.domain.solid.solid import Solid
from fela.problem.model import Problem
from fela.proof.quantities.overall import SetAside
from fela.results.figures.palette import material_colour
from fela.results.figures.pictures.load_symbols import load_colour
from fela.results.figures.pictures.page import section_page
from fela.results.figures.pictures.section import SectionAxes, SectionCanvas
from fela.results.figures.pictures.symbols import (
    DRAIN,
    HELD_GROUND,
    JOINT,
    REINFORCEMENT,
    SEEPAGE_BOUNDARIES,
    draw_free_water,
    draw_symbols,
    endless_keys,
)
from fela.results.figures.style import BLUE, GREEN, INK
from fela.results.figures.user_text import one_line
from fela.results.text.descriptions import (
    describe_joint,
    describe_load,
    describe_member,
    describe_tie,
    describe_wall,
    load_name,
    tie_name,
)
from fela.results.text.factors import factors_used
from fela.results.text.numbers import box_text, short_upper
from fela.results.text.units import labels_of

# A line of the legend: its symbol, and its words.
Entry = tuple[Artist, str]
# A longer legend would be taller than its picture.
_MOST_ENTRIES = 24


def draw_model(
    problem: Problem, layout: Layout, set_aside: Sequence[SetAside] = (), stage: str | None = None
) -> Figure:
    """The section with its materials and symbols. The legend lists those, or any slips `set_aside`."""
    if layout.box and not set_aside:
        # Endless ground is shown as it was drawn, and not in the box that it grew to.
        layout = lay_out(problem)
    entries, model = (
        list(_slip_entries(set_aside) if set_aside else entries_of(problem, layout)),
        title_of(stage),
    )
    caption, symbol_size = "Local slips that were set aside" if set_aside else model, symbol_size_of(layout)
    frame = frame_of(problem, layout, symbol_size)
    figure, axes = section_page(problem, caption, frame, tallest=4.8, below=0.7 + legend_height(entries))

    draw_section(SectionAxes(axes, layout, symbol_size), problem)
    leader = {"arrowstyle": "-", "color": HELD_GROUND, "shrinkA": 0}
    for number, slip in enumerate(set_aside, 1):
        axes.annotate(
            str(number), (sum(slip.box[::2]) / 2, slip.box[1]), (0, -17), textcoords="offset points",
            color=HELD_GROUND, ha="center", arrowprops=leader,
        )  # fmt: skip
    draw_legend(figure, entries)
    return figure


def title_of(stage: str | None) -> str:
    return "Model" if stage is None else one_line(f"Model at the stage '{stage}'")


def legend_height(entries: list[Entry]) -> float:
    """The inches that a legend takes at the foot of a page."""
    return 0.21 * min(len(entries), _MOST_ENTRIES + 1)


def draw_legend(figure: Figure, entries: list[Entry]) -> None:
    if len(entries) > _MOST_ENTRIES:
        entries = [
            *entries[:_MOST_ENTRIES],
            (Patch(visible=False), f"and {len(entries) - _MOST_ENTRIES} more"),
        ]
    handles, labels = zip(*entries, strict=True)
    figure.legend(handles, [one_line(label, 115) for label in labels], loc="lower center", frameon=False)


def draw_section(section: SectionCanvas, problem: Problem) -> None:
    """Draw the free water, the ground and the symbols."""
    draw_free_water(section)
    colours, names = colours_of(problem), list(problem.used_materials)
    for key, region, at in zip(problem.parts, section.layout.regions, problem.region_materials, strict=True):
        section.ground(region, colours[names[at]], key, names[at])
    draw_symbols(section, problem)


def symbol_size_of(layout: Layout) -> float:
    return layout.extent / 20


def colours_of(problem: Problem) -> dict[str, str]:
    listed = enumerate(problem.materials.items())
    return {name: material_colour(index, each.colour, not each.yields) for index, (name, each) in listed}


def frame_of(problem: Problem, layout: Layout, symbol_size: float) -> Array:
    """A box round the ground, the structures and the free water, with room for the symbols."""
    ends = (path[:, 1] for path in layout.paths.values())
    points = np.vstack([np.reshape(layout.whole.bounds, (2, 2)), *ends])
    low, high = points.min(axis=0) - 1.5 * symbol_size, points.max(axis=0) + 1.6 * symbol_size
    levels = [y for pool in layout.pools for y in pool.surface[:, 1]]
    if problem.water and problem.water.drawdown_from:
        levels += [y - layout.origin[1] for _, y in problem.water.drawdown_from]
    high[1] = max(high[1], max(levels, default=-np.inf) + symbol_size)
    return np.array([low, high]) + layout.origin


def _slip_entries(set_aside: Sequence[SetAside]) -> Iterator[Entry]:
    for number, slip in enumerate(set_aside, 1):
        factor = f"; as given, F is at most {short_upper(slip.upper)}" if slip.upper else ""
        words = f"{number}: {box_text(slip.box)}; cohesion raised by {slip.cohesion:.3g}{factor}"
        yield Patch(fc="white", ec=HELD_GROUND, hatch="xxxx"), words


def entries_of(problem: Problem, ground: Ground) -> Iterator[Entry]:
    """The legend of a model."""
    colours, solid = colours_of(problem), isinstance(ground, Solid)
    for name, material in problem.used_materials.items():
        yield Patch(fc=colours[name], ec=INK, lw=0.7), f"{name}: {material.description()}"
    yield from _support_entries(problem, ground)
    for index, load in enumerate(problem.loads):
        arrow = Line2D([], [], color=load_colour(load), marker=">", ms=4, visible=not problem.heated[index])
        yield arrow, f"{load_name(problem, index)}: {describe_load(problem, load, solid)}"
    if problem.analysis.focus:
        yield Line2D([], [], color=HELD_GROUND, ls="-."), "focus: ground outside it can't fail"
    yield from _water_entries(problem, ground)
    for index, joint in enumerate(problem.joints):
        yield Line2D([], [], color=JOINT, lw=2), f"{joint.name or f'joints.{index}'}: {describe_joint(joint)}"
    if seismic := problem.seismic:
        along = f", kz = {seismic.kz:g}" * solid
        yield Patch(visible=False), f"seismic coefficients: kh = {seismic.kh:g}, kv = {seismic.kv:g}{along}"
    yield from _structure_entries(problem)
    if used := factors_used(problem):
        yield Patch(visible=False), f"partial factors: {used}"


def _support_entries(problem: Problem, ground: Ground) -> Iterator[Entry]:
    if isinstance(ground, Solid):
        kinds = set(ground.supports.values())
    else:
        kinds = set(
            problem.support_types(ground.paths.keys() - {"supports.axis"} - endless_keys(problem)).values()
        )
    if problem.analysis.axisymmetric:
        yield Line2D([], [], color=INK, lw=0.9, ls="-."), "axis of symmetry: x is the radius"
    if problem.endless:
        yield Line2D([], [], color=INK, lw=1.0, ls=":"), "the ground goes on without end"
    if "fixed" in kinds:
        yield Patch(fc="white", ec=INK, lw=0, hatch="/////"), "fixed support"
    if "roller" in kinds:
        yield Line2D([], [], color=INK, marker="o", ms=4, mfc="white"), "roller support"


def _water_entries(problem: Problem, ground: Ground) -> Iterator[Entry]:
    for at, drain in enumerate(problem.drains):
        words = f"vertical drains, {drain.spacing:g} apart" if drain.polygon else "drain"
        yield Line2D([], [], color=DRAIN, lw=1.8, ls="--"), f"{drain.name or f'drains.{at}'}: {words}"
    if problem.piezometers:
        names = ", ".join(each.name for each in problem.piezometers)
        yield Line2D([], [], ls="", marker="v", mec=INK, mfc=BLUE), f"piezometers: {names}"
    if (water := problem.water) is None:
        return
    weight = f": unit weight {water.unit_weight:g}"
    phreatic_line = (
        not (water.table or problem.confined or isinstance(ground, Solid)) and ground.saturated_ground
    )
    lines = [
        (water.table, "--", "water table" + weight),
        (phreatic_line, "--", "top of the water in the ground" + weight),
        (water.drawdown_from, ":", "water table before the drawdown"),
        (water.heads, "-.", "head lines"),
        (water.references, ":", "reference lines"),
    ]
    yield from ((Line2D([], [], color=BLUE, ls=style), words) for given, style, words in lines if given)
    for key, boundary in problem.boundaries.items():
        words = (
            "seepage face"
            if boundary.value is None
            else f"{boundary.type} {boundary.value_at(problem.time):g}"
        )
        words += f" at time {problem.time:.12g}" * isinstance(boundary.value, tuple)
        yield Line2D([], [], color=SEEPAGE_BOUNDARIES[boundary.type], lw=2.2), f"{key}: {words}"


def _structure_entries(problem: Problem) -> Iterator[Entry]:
    """An entry for each wall and tie, and one for each set of reinforcements that are alike."""
    units = labels_of(problem)
    for index, wall in enumerate(problem.walls):
        yield (
            Line2D([], [], color=INK, lw=3),
            f"{wall.name or f'walls.{index}'}: {describe_wall(wall, units)}",
        )
    alike: dict[str, list[str]] = {}
    for index, member in enumerate(problem.reinforcements):
        alike.setdefault(describe_member(member), []).append(member.name or f"reinforcements.{index}")
    for words, (first, *rest) in alike.items():
        names = f"{first} and {len(rest)} more" if rest else first
        yield Line2D([], [], color=REINFORCEMENT, lw=1.6), f"{names}: {words}"
    for index, tie in enumerate(problem.ties):
        yield Line2D([], [], color=GREEN, lw=1.8), f"{tie_name(problem, index)}: {describe_tie(tie, units)}"
