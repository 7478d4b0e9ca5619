"""Warnings that the order of the works may matter more than the problem says."""

from collections.abc import Iterator

import numpy as np
import shapely
from shapely.affinity import translate

from fela.domain.geometry.carried import remembering
from fela.domain.geometry.layout import Layout, phases
from fela.domain.geometry.plane.columns import skyline
from fela.domain.geometry.plane.vertical_strips import below
from fela.problem.model import Problem

# A rise or a depth of water under this share of the ground's height is only uneven ground, or a puddle.
SLIGHT = 0.02
# An embankment stands on the clay, and not on a crust, if its foot is within this share of its height of it.
CRUST = 0.5


def stage_warnings(problem: Problem, layout: Layout) -> Iterator[str]:
    if problem.history is None:
        yield from _new_fill(problem, layout)
    else:
        yield from dict.fromkeys(_narrow_loads(problem, layout))
    if problem.digs and len(layout.table):
        yield from _flooded_pit(problem, layout)


def _new_fill(problem: Problem, layout: Layout) -> Iterator[str]:
    """A warning if SHANSEP ground with no excess pore pressure lies under a bank of drained ground."""
    water, (names, materials) = problem.water, zip(*problem.used_materials.items(), strict=True)
    clays = [at for at, it in enumerate(materials) if it.follows_overburden and not layout.pores[at]]
    if not clays or (water and water.drawdown_from):
        return
    line, (_, bottom, _, top) = skyline(layout.whole), layout.whole.bounds
    # Half of an embankment has its crest on the line of symmetry.
    halved = "roller" in problem.support_types(layout.paths).values()
    ends = [y for x, y in line[[0, -1]] if not halved or abs(x + layout.origin[0]) > layout.tolerance]
    foot, parts = max(ends), list(zip(layout.regions, problem.region_materials, strict=True))
    bank = shapely.union_all(
        [area for area, at in parts if materials[at].drained and materials[at].unit_weight]
    )
    if bank.is_empty or (height := bank.bounds[3] - foot) < SLIGHT * (top - bottom):
        return
    for area, at in parts:
        if at in clays and area.area and abs(area.bounds[3] - foot) <= CRUST * height:
            yield (
                f"'{names[at]}' is taken as fully consolidated under the bank that stands {height:.3g} above "
                "the ground beside it, and has the strength of that weight. If the bank is new fill, add it "
                "in [[stages]], which leave its weight on the pore water until the clay consolidates."
            )
            return


def _narrow_loads(problem: Problem, layout: Layout) -> Iterator[str]:
    """A warning for each permanent load that is narrower than the undrained ground under it is deep."""
    slow = shapely.union_all([layout.regions[at] for at in np.flatnonzero(remembering(problem))])
    for phase in phases(problem, layout):
        for key, load in phase.layout.surcharges.items():
            x, y = (load[..., :2] + phase.shift).reshape(-1, 2).T
            under = slow & shapely.box(x.min(), -layout.extent, x.max(), y.max())
            if under.area and np.ptp(x) < (depth := y.min() - under.bounds[1]):
                name = phase.problem.loads[int(key.partition(".")[2])].name
                called = f" '{name}'" if name else ""
                yield (
                    f"The permanent load{called} is {np.ptp(x):.3g} wide, over ground that consolidates to a "
                    f"depth of {depth:.3g}. It is carried straight down, which overstates its stress at "
                    "depth and leaves none beside it."
                )


def _flooded_pit(problem: Problem, layout: Layout) -> Iterator[str]:
    """A warning if a dig lets free water into ground that stood above the table."""
    outlines = [each.polygon for each in problem.fills.values()]
    if section := problem.section:
        (first, _), (last, _) = section.surface[0], section.surface[-1]
        outlines.append((*section.surface, (last, section.bottom), (first, section.bottom)))
    was, dug = (
        translate(
            shapely.union_all([shapely.make_valid(shapely.Polygon(it)) for it in each]), *-layout.origin
        )
        for each in (outlines, [it.polygon for it in problem.digs.values()])
    )
    _, bottom, _, top = layout.whole.bounds
    water = (was & dug & below(layout.table, layout.extent)) - layout.whole - layout.holes
    for pit in shapely.get_parts(water):
        deep = not pit.buffer(-SLIGHT * (top - bottom) / 2).is_empty
        if deep and shapely.dwithin(pit, shapely.LineString(layout.table), 10 * layout.tolerance):
            yield (
                f"The dig at {layout.where(np.array(pit.point_on_surface().coords[0]))} is under the table, "
                "so it floods, and water holds up its sides. If it is pumped dry, lower water.table there."
            )
            return
