"""These tables say how a problem is to be analysed and meshed."""

from itertools import pairwise
from pathlib import Path
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from fela.base import limits
from fela.problem.kinds import KINDS, Kind, KindName
from fela.problem.tables.table import Count, Keyword, NonNegative, Polygon, Positive, Table


class YieldPolygon(Table):
    """The solver `highs` replaces each yield circle by a polygon."""

    sides: Annotated[Count, Field(ge=3, le=1024)] = 24
    """The number of its sides. A vertex lies on the axis of vertical compression."""
    fit: Annotated[Literal["bounding", "inscribed", "circumscribed"], Keyword] = "bounding"
    """`bounding` is inscribed for the lower bound and circumscribed for the upper. With `inscribed` there is
    no `upper`, and with `circumscribed` no `lower`.
    """


class TimeSpan(Table):
    """In place of a list of times, this has fela [look for the worst](time.md#the-worst-time)."""

    end: Positive
    """The last time to look at. The first is 0."""


def _increasing(times: tuple[float, ...]) -> tuple[float, ...]:
    for before, after in pairwise(times):
        if after <= before:
            raise ValueError(f"must increase, but {after:.12g} comes after {before:.12g}")
    return times


Times = Annotated[
    tuple[NonNegative, ...], Field(min_length=1, max_length=limits.TIMES), AfterValidator(_increasing)
]


class Analysis(Table):
    """The analysis is the question asked, and the accuracy wanted."""

    type: Annotated[KindName, Keyword] = "limit"
    """What is sought. `limit`: the multiplier at collapse. `safety`: the factor on shear strength, with all
    loads at their stated values. `shakedown`: Melan's multiplier. `elastic`: the multiplier at first yield.
    `seepage`: the flow alone.
    """
    multiply: Annotated[Literal["loads", "gravity", "seismic"], Keyword] = "loads"
    """What a `limit` analysis multiplies: the `loads`; `gravity`, which is the weight of ground and water,
    and seismic forces with it; or the `seismic` forces. With the last two, the loads stay at their stated
    values.
    """
    plane: Annotated[Literal["strain", "stress", "axisymmetric"], Keyword] = "strain"
    """Plane `strain`; plane `stress`, for von Mises; or [`axisymmetric`](reference.md#axisymmetry)."""
    out_of_plane: bool = True
    """For `shakedown` and `elastic` in plane strain: whether σz takes part in yield. False takes it for the
    middle principal stress, which may be unsafe.
    """
    gap: Annotated[Positive, Field(lt=2)] = 0.01
    """Refinement goes on until (upper − lower) / their mean is at most this. For `shakedown` and `elastic`,
    until the estimated error is.
    """
    refine: bool = True
    """Whether to refine the first mesh at all."""
    max_elements: Annotated[Count, Field(ge=1, le=limits.ELEMENTS)] | None = None
    """The largest mesh that refinement makes. Default: 20,000; 6,000 with `clarabel`; with `highs`, 400 for
    `limit` and otherwise 200; in a solid 12,000, or 1,000 with `clarabel`.
    """
    time_limit: Positive | None = None
    """The seconds after which the run [stops](performance.md#stopping-early), with the bounds that it has so
    far. Default: unlimited.
    """
    degree: Annotated[Count, Field(ge=1, le=3)] = 2
    """The polynomial degree of the stress field, from 1 to 3. The velocity's is one more."""
    solver: Annotated[Literal["cone", "highs", "clarabel"], Keyword] = "cone"
    """`cone` and `clarabel` work on the exact yield surface, and `highs` on yield polygons."""
    polygon: YieldPolygon = YieldPolygon()
    """The yield polygons of `highs`."""
    focus: Polygon | None = None
    """A polygon. Ground outside it keeps its weight and can't fail, so the bounds are for slips within it."""
    min_depth: NonNegative | None = None
    """For `safety`: a shallower mechanism is a [local slip](sections.md#local-slips) (length). 0 turns that
    off. Default: a twentieth of the ground's relief.
    """
    times: Times | TimeSpan | None = None
    """The [times](time.md) at which to solve, each as a situation; or `{ end }`, to look for the worst."""
    time: NonNegative | None = None
    """One time alone, as each situation's own problem has it."""

    @property
    def kind(self) -> Kind:
        return KINDS[self.type]

    @property
    def multiplied(self) -> str | None:
        """What the multiplier acts on, or None if this kind of analysis has none."""
        return self.multiply if self.multiply in self.kind.multiplies else None

    @property
    def axisymmetric(self) -> bool:
        return self.plane == "axisymmetric"

    @property
    def order(self) -> int:
        """The stress's degree. On a ring, it takes 2 to carry any weight."""
        return max(self.degree, 2) if self.axisymmetric else self.degree

    @property
    def bounding(self) -> bool:
        """Whether both programs err on their own safe side."""
        return self.solver != "highs" or self.polygon.fit == "bounding"


class MeshSettings(Table):
    """The first mesh is made to a size, or read from a file."""

    size: Positive | None = None
    """The first mesh's element size (length). Default: chosen to suit the model."""
    file: Path | None = None
    """A [mesh, `.geo` or `.dxf`](meshes.md), relative to the problem file. With it, `group` can stand for any
    `polygon` or `path`.
    """
    tolerance: NonNegative | None = None
    """How far [tidying](sections.md#tidying) may move a typed point (length). Default: 0.015, kept between
    1e-4 and 1e-3 of the extent.
    """
