"""A layout is a problem's geometry, noded and checked, about a nearby origin."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from shapely.affinity import translate

from fela.base.arrays import Array
from fela.base.errors import InputError
from fela.domain.geometry.carried import remembering, same_ground, surcharges
from fela.domain.geometry.conventions import USUAL, Conventions
from fela.domain.geometry.drafting import Draft, in_words
from fela.domain.geometry.endless import Box, first_box, widened
from fela.domain.geometry.guides import free_boundary, history_lines
from fela.domain.geometry.outlines.groups import unused_areas
from fela.domain.geometry.outlines.outline import Outline
from fela.domain.geometry.plane.areas import rings_of
from fela.domain.geometry.plane.columns import Columns
from fela.domain.geometry.plane.graph import distinct_edges
from fela.domain.geometry.plane.vertical_strips import endless
from fela.domain.geometry.random_cells import CellGrid
from fela.domain.geometry.water.pools import Pool
from fela.domain.geometry.water.pore_pressure import Heads, PorePressure
from fela.domain.mesh import Mesh
from fela.problem.history import earlier_problems
from fela.problem.model import Problem
from fela.problem.readers.source import Source


@dataclass(frozen=True, eq=False)
class Hold:
    """A hold is cohesion that is added to the ground in an area, to keep a local slip from governing."""

    area: Any
    cohesion: float


@dataclass(frozen=True, eq=False)
class Layout:
    """A layout is a planar graph that holds every boundary, interface, path and guide line.

    All coordinates are relative to `origin`, so that survey coordinates lose no precision.
    `paths` gives the segments of each entry, under keys such as "loads.0". `holes` are the dry voids.
    `drawn` is the geometry before any points were joined. Ground outside the `focus` can't fail.
    `heads` are those of the seepage, and `pores` has each material's pressure, if piecewise linear.
    `saturated_ground` is the saturated ground, where that isn't just what is under the `table`.
    `cells` are those of each random field, and the `pools` are the free water.
    A stage with a history has the `earlier` stages, and the `surcharges` of its permanent loads.
    Of endless ground, it has the part in the `box`.
    """

    origin: Array
    extent: float
    vertices: Array
    edges: Array
    regions: list[Any]
    holes: Any
    paths: dict[str, Array]
    table: Array
    drawn: Outline
    warnings: tuple[str, ...]
    conventions: Conventions = USUAL
    focus: Any = None
    holds: tuple[Hold, ...] = ()
    heads: Heads | None = None
    pores: tuple[PorePressure, ...] = ()
    saturated_ground: Any = None
    cells: tuple[CellGrid, ...] = ()
    pools: tuple[Pool, ...] = ()
    earlier: tuple["Phase", ...] = ()
    surcharges: dict[str, Array] = field(default_factory=dict)
    box: Box | None = None

    @property
    def given(self) -> Mesh | None:
        """The user's mesh, if there is one."""
        return self.drawn.mesh

    @property
    def tolerance(self) -> float:
        """A node may lie this far from a line and still be on it."""
        return 2e-8 * self.extent

    @cached_property
    def whole(self) -> Any:
        return shapely.union_all(self.regions)

    @cached_property
    def columns(self) -> Columns:
        return Columns.of(self.whole, self.holes)

    @cached_property
    def surface(self) -> Any:
        """The boundary that has no support."""
        return free_boundary(self.regions, {key: list(path) for key, path in self.paths.items()}, self.extent)

    @cached_property
    def water_line(self) -> Array:
        return self.across(self.table)

    def across(self, line: Array) -> Array:
        """Cut an endless line to run from one side of the ground to the other, with its steps."""
        left, _, right, _ = self.whole.bounds
        x, y = line.T
        inner = [left + self.tolerance, right - self.tolerance]
        ends = np.column_stack([[left, right], np.interp(inner, np.maximum.accumulate(x), y)])
        return np.vstack([ends[:1], line[(inner[0] < x) & (x < inner[1])], ends[1:]])

    def region_at(self, points: Array) -> Array:
        """Give the region at each point, or -1."""
        found = np.full(len(points), -1)
        for index, region in enumerate(self.regions):
            shapely.prepare(region)
            found[shapely.contains_xy(region, points)] = index
        return found

    def where(self, point: Array) -> str:
        return in_words(point, self.origin, self.extent)


@dataclass(frozen=True, eq=False)
class Phase:
    """A phase is one stage as a later one sees it. Adding `shift` moves its points to that one's origin.

    `kept` says which of that one's undrained regions have been there since.
    """

    problem: Problem
    layout: Layout
    shift: Array
    kept: Array

    @property
    def water_lines(self) -> list[Array]:
        """Its table and its head lines, about its own origin."""
        layout, heads = self.layout, self.problem.water.heads if self.problem.water else ()
        lines = [layout.table, *(endless(head.line, layout.origin, layout.extent) for head in heads)]
        return [line for line in lines if len(line)]


def phases(problem: Problem, layout: Layout) -> list[Phase]:
    """The earlier stages, and then this one."""
    return [*layout.earlier, Phase(problem, layout, np.zeros(2), remembering(problem))]


def lay_out(
    problem: Problem,
    source: Source | None = None,
    holds: tuple[Hold, ...] = (),
    heads: Heads | None = None,
    conventions: Conventions = USUAL,
    box: Box | None = None,
) -> Layout:
    """Lay a problem out, with any `holds` on its local slips and the `heads` of its seepage.

    Endless ground fills the `box`, which by default is a little larger than what is drawn.
    """
    if problem.stages:
        raise InputError("each has its own ground, so only one stage can be laid out at a time", key="stages")
    box = (box or first_box(problem)) if problem.endless else None
    draft = Draft(widened(problem, box), source, conventions)
    # What is added first moves least, and a stored mesh follows the result, so this order must stay.
    draft.add_kinks_and_struts()
    focus = draft.add_focus()
    draft.add_head_lines()
    dry, pools, water_warnings = draft.add_free_water()
    pores, saturated_ground = draft.add_pore_water(dry, heads)
    cells = draft.add_random_cells()
    earlier, loads = _add_history(draft, dry, box)
    draft.add_rungs()
    # Holds come last, so that a mesh of the held ground is also one of the ground as given.
    draft.add_borders([hold.area for hold in holds])

    regions = draft.noded_areas()[0]
    # Digging may well take a whole layer.
    empty = [key for key, it in zip(problem.parts, regions, strict=True) if it.is_empty and not problem.digs]
    warnings = (
        *(source.warnings if source else ()),
        *unused_areas(problem, source),
        *draft.joining.warnings,
        *water_warnings,
        *(f"{key} has no area, so its material is nowhere." for key in empty),
    )
    return Layout(
        origin=draft.origin,
        extent=draft.extent,
        vertices=draft.graph.vertices,
        edges=distinct_edges(draft.graph.chains),
        regions=regions,
        holes=dry,
        paths=draft.joining.segments,
        table=draft.table,
        drawn=draft.drawn,
        warnings=warnings,
        conventions=conventions,
        focus=focus,
        holds=holds,
        heads=heads,
        pores=pores,
        saturated_ground=saturated_ground,
        cells=cells,
        pools=pools,
        earlier=earlier,
        surcharges=loads,
        box=box,
    )


def _add_history(draft: Draft, dry: Any, box: Box | None) -> tuple[tuple[Phase, ...], dict[str, Array]]:
    """Add the verticals across which a remembered stress jumps, and give the phases and the surcharges."""
    problem = draft.problem
    if problem.history is None:
        return (), {}
    earlier, kept = [], remembering(problem)
    for at, before in reversed(list(enumerate(earlier_problems(problem)))):
        try:
            old = lay_out(before, conventions=draft.conventions, box=box)
            old = replace(old, surcharges=surcharges(before, old.paths, old.columns, old.extent))
        except InputError as error:
            faults = [replace(each, key=f"history.{at}.tables.{each.key}") for each in error.faults]
            raise InputError.of(faults) from None
        shift = old.origin - draft.origin
        areas = [translate(each, *shift) for each in old.regions]
        kept = kept & same_ground(problem, draft.regions, before, areas, draft.extent)
        earlier.append(Phase(before, old, shift, kept))
    loads = surcharges(problem, draft.joining.segments, Columns.of(draft.ground, dry), draft.extent)
    lines, loaded = [*rings_of(draft.regions), draft.table], list(loads.values())
    for each in earlier:
        lines += [line + each.shift for line in (*rings_of(each.layout.regions), *each.water_lines)]
        loaded += [it + np.append(each.shift, 0) for it in each.layout.surcharges.values()]
    draft.graph.add(history_lines(problem, draft.regions, lines, loaded, draft.extent))
    return tuple(earlier[::-1]), loads
