"""This module finds a stage's layers as they are after its excavations, and their supports."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from fela.app.importers.lines import profile
from fela.app.importers.records import Index, Record
from fela.app.importers.stages import StixStage
from fela.app.importers.words import Notes
from fela.base import limits
from fela.base.arrays import Array
from fela.domain.geometry.plane.areas import polygons_of
from fela.domain.geometry.plane.columns import skyline

# D-Stability keeps coordinates to the millimetre, so anything finer is rounding.
ROUNDING = 1e-3
# An end of the model that leans by less than this is a side that was drawn by hand, and not a slope.
_LEAN = 0.1


@dataclass(frozen=True, eq=False)
class StixLayer:
    """A layer is an area of one soil. `link` is its Id in the file, and `name` is what a note calls it."""

    link: str
    name: str
    soil: Record
    area: Any

    @property
    def weights(self) -> tuple[float, float]:
        """The soil's unit weights above the phreatic line and below it."""
        dry, wet = (
            self.soil.number(f"VolumetricWeight{side}PhreaticLevel", 0) for side in ("Above", "Below")
        )
        return dry, wet


@dataclass(frozen=True, eq=False)
class StixGround:
    """The ground is all the layers of one stage."""

    layers: list[StixLayer]

    @cached_property
    def whole(self) -> Any:
        return shapely.union_all([layer.area for layer in self.layers])

    @cached_property
    def surface(self) -> Array:
        return skyline(self.whole)

    @property
    def ends(self) -> tuple[float, float]:
        """The least and the greatest x."""
        return self.whole.bounds[::2]


def ground_of(stage: StixStage, soils: Index, notes: Notes) -> StixGround:
    geometry, decorations = stage.part("Geometry"), stage.part("Decorations")
    named = geometry.named("Layers", "layer")
    drawn = Index((record for _, record in named), "layer")
    pairs = Index(stage.part("SoilLayers").each("SoilLayers"), "soil", "LayerId")
    for name, fill in decorations.named("Elevations", "fill"):
        if fill.link("AddedLayerId") not in drawn.records:
            notes.left_out.append(f"The {name}, which has no layer and so no soil.")

    areas = _without_overlaps([name for name, _ in named], _polygons(geometry), notes)
    for name, record in decorations.named("Excavations", "excavation"):
        pit = _above(profile(record, name, notes), shapely.total_bounds(areas)[3])
        if not shapely.intersects(areas, pit).any():
            notes.left_out.append(f"The {name}, which misses the ground.")
        areas = [polygons_of(area - pit) for area in areas]
    layers = []
    for (name, record), area in zip(named, areas, strict=True):
        soil = soils.linked(pairs.linked(record, "Id"), "SoilId")
        if area := without_slivers(area):
            layers.append(StixLayer(record.link("Id"), f"{name} ({soil.text('Name')})", soil, area))
        else:
            notes.left_out.append(f"The {name}, of which nothing is left.")
    if not layers:
        raise geometry.fault("Layers", "there is no ground in this stage")
    return StixGround(layers)


def without_slivers(area: Any) -> Any:
    """Return an area's polygons, without the slivers that a cut leaves along a rounded line."""
    parts = shapely.get_parts(polygons_of(area))
    return shapely.MultiPolygon([part for part in parts if part.area > ROUNDING / 4 * part.length])


def _polygons(geometry: Record) -> list[Any]:
    records = geometry.each("Layers")
    rings = [record.points() for record in records]
    if not rings:
        raise geometry.fault("Layers", "there is no ground in this stage")
    if (count := sum(map(len, rings))) > limits.STAGE_POINTS:
        raise geometry.fault("Layers", f"{count:,} points is over the limit of {limits.STAGE_POINTS:,}")
    for record, ring in zip(records, rings, strict=True):
        if len(np.unique(ring, axis=0)) < 3:
            raise record.fault("Points", "a layer needs at least three")
        if "Self-intersection" in (reason := shapely.is_valid_reason(shapely.Polygon(ring))).split("[")[:1]:
            raise record.fault("Points", f"the outline crosses itself at [{reason.partition('[')[2]}")
    # An outline may touch itself.
    return [polygons_of(shapely.make_valid(shapely.Polygon(ring))) for ring in rings]


def _without_overlaps(names: list[str], drawn: list[Any], notes: Notes) -> list[Any]:
    """Return the layers with no overlaps. The smaller of two holds, since that is how a lens is drawn."""
    areas = list(drawn)
    for large, small in shapely.STRtree(drawn).query(drawn, "intersects").T:
        if (drawn[small].area, small) < (drawn[large].area, large) and (
            shared := polygons_of(areas[large] & drawn[small])
        ):
            areas[large] = polygons_of(areas[large] - drawn[small])
            if without_slivers(shared) and without_slivers(drawn[small] - drawn[large]):
                notes.changed.append(
                    f"The {names[large]} overlaps {names[small]} by {shared.area:.3g} m², and gives way."
                )
    return areas


def _above(line: Array, top: float) -> Any:
    """Return the area that an excavation removes: all that is above its line, to beyond the level `top`."""
    sky = max(top, line[:, 1].max()) + 1
    return polygons_of(shapely.make_valid(shapely.Polygon([*line, (line[-1, 0], sky), (line[0, 0], sky)])))


def supports(ground: StixGround) -> list[dict[str, Any]]:
    """Return fixed supports on the base and the sides, through which no slip of D-Stability's may pass."""
    found = []
    for part in shapely.get_parts(shapely.orient_polygons(ground.whole)):
        ring = shapely.get_coordinates(shapely.remove_repeated_points(part.exterior))[:-1]
        left, right = _corner(ring, -1), _corner(ring, 1)
        path = np.roll(ring, -left, axis=0)[: (right - left) % len(ring) + 1]
        found.append({"type": "fixed", "path": path})
    return found


def _corner(ring: Array, way: int) -> int:
    """Return the place, on an anticlockwise ring, of the top of the left (−1) or right (1) side."""
    at = int((way * ring[:, 0]).argmax())
    while True:
        across, up = ring[following := (at + way) % len(ring)] - ring[at]
        if abs(across) >= _LEAN * up:
            return at
        at = following
