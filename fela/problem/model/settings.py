"""How a problem is to be analysed."""

from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field

from fela.base import limits
from fela.problem.kinds import KINDS, Kind, KindName
from fela.problem.model.table import Count, Keyword, NonNegative, Polygon, Positive, Table


class YieldPolygon(Table):
    """How the HiGHS route replaces each yield circle."""

    sides: Annotated[Count, Field(ge=3, le=1024)] = 24
    fit: Annotated[Literal["bounding", "inscribed", "circumscribed"], Keyword] = "bounding"


class Analysis(Table):
    """The question asked, and the accuracy wanted."""

    type: Annotated[KindName, Keyword] = "limit"
    multiply: Annotated[Literal["loads", "gravity", "seismic"], Keyword] = "loads"
    plane: Annotated[Literal["strain", "stress", "axisymmetric"], Keyword] = "strain"
    out_of_plane: bool = True
    gap: Annotated[Positive, Field(lt=2)] = 0.01
    refine: bool = True
    max_elements: Annotated[Count, Field(ge=1, le=limits.ELEMENTS)] | None = None
    time_limit: Positive | None = None
    degree: Annotated[Count, Field(ge=1, le=3)] = 2
    solver: Annotated[Literal["cone", "highs", "clarabel"], Keyword] = "cone"
    polygon: YieldPolygon = YieldPolygon()
    focus: Polygon | None = None
    min_depth: NonNegative | None = None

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
    """The starting element size, or a mesh, script or drawing to read; and how far points may be joined."""

    size: Positive | None = None
    file: Path | None = None
    tolerance: NonNegative | None = None
