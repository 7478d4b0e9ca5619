"""This module makes the materials and regions of a stage."""

from dataclasses import dataclass, field

import numpy as np
import shapely

from fela.app.importers.fitting import shansep_strength
from fela.app.importers.ground import StixLayer
from fela.app.importers.records import Record
from fela.app.importers.soils import MaterialKeys, Undrained, strength_of
from fela.app.importers.states import States
from fela.app.importers.stresses import StressColumns
from fela.app.importers.words import Notes, key_for
from fela.app.importers.writing import TomlTable
from fela.app.importers.zones import SAMPLE, StrengthZone
from fela.base.arrays import Array

# Points down each run of a column. From one column to the next they shift by the golden ratio of their
# spacing, or a zone could lie between two rows of them unseen.
_DEPTHS, _SHIFT = 8, 0.618034
# A misfit under this is the rounding of the keys to four figures.
_EXACT = 1e-3
# The stress in kPa under less than 10 cm of ground. A load can't be proved to stand on a skin of no strength.
_SKIN = 1.0
# A yield stress that an earlier stage raises by more than this factor adds strength enough to mention.
_RAISED = 1.05


def sample_layer(at: int, columns: StressColumns, history: list[States], notes: Notes) -> StrengthZone:
    """Return a layer as one zone, with D-Stability's stresses all over it. `history` ends with this stage."""
    layer, sides = columns.ground.layers[at], ("Below", "Above") if columns.water else ("Above",)
    models = [strength_of(layer.soil, side, notes) for side in sides]
    models = models[:1] if models[0] == models[-1] else models
    runs = np.flatnonzero(columns.layer == at)
    heights = (columns.top - columns.bottom)[runs]
    runs, heights = runs[heights > 0], heights[heights > 0]
    column = np.repeat(columns.column[runs], _DEPTHS)
    shares = (np.arange(_DEPTHS) + (0.5 + _SHIFT * columns.column[runs, None]) % 1) / _DEPTHS
    y = (columns.top[runs, None] - heights[:, None] * shares).ravel()
    points = np.zeros(len(y), SAMPLE)
    points["x"], points["y"] = columns.x[column], y
    points["area"] = np.repeat(heights, _DEPTHS) * np.gradient(columns.x)[column] / _DEPTHS
    points["model"] = np.where(columns.wet(column, y), 0, len(models) - 1)
    if any(isinstance(model, Undrained) for model in models) and len(points):
        points["stress"], points["loaded"] = columns.unloaded(column, y), columns.loaded(layer, column, y)
    if any(isinstance(model, Undrained) and not model.table for model in models) and len(points):
        points["yield_stress"] = _yield_stress(layer, column, y, history, notes)
    return StrengthZone(layer, layer.area, models, points)


def _yield_stress(layer: StixLayer, column: Array, y: Array, history: list[States], notes: Notes) -> Array:
    """Return the yield stress at points of a layer: the last that was given, or the greatest stress since.

    Soil that is dug out takes its own with it.
    """
    yield_stress, stated = np.zeros(len(y)), np.zeros(len(y), dtype=bool)
    for number, states in enumerate(history, 1):
        stress, given = states.at(column, y)
        there = states.soils(column, y) == layer.soil.link("Id")
        if (stress[~there] > 0).any():
            notes.changed.append(
                f"Where the scenario's stage {number} has another soil, {layer.name} is taken as new, and "
                "has none of that soil's yield stress."
            )
        if (
            number < len(history)
            and (np.isnan(given) & (stress > _RAISED * yield_stress) & stated & there).any()
        ):
            notes.changed.append(
                f"The scenario's stage {number} loads some ground past its yield stress, which stays raised."
            )
        yield_stress = there * np.where(np.isnan(given), np.maximum(yield_stress, stress), given)
        stated = there & (stated | ~np.isnan(given))
    if not stated.all():
        notes.changed.append(
            f"{'Part of' if stated.any() else 'The'} {layer.name} has no state, so its yield stress is the "
            "greatest stress that the stages have given it."
        )
    return yield_stress


def note_misfits(zones: list[StrengthZone], notes: Notes) -> None:
    """Note how far each layer's fitted strength is from D-Stability's."""
    for layer in dict.fromkeys(zone.layer for zone in zones):
        mine = [zone for zone in zones if zone.layer is layer]
        errors, points = np.hstack([each.errors for each in mine]), np.hstack([each.points for each in mine])
        if len(mine) == 1 and np.abs(errors).max(initial=0) <= _EXACT:
            continue
        undrained = np.array([isinstance(model, Undrained) for model in mine[0].models])[points["model"]]
        mean = np.average(np.abs(errors), weights=points["area"] * undrained)
        worst = np.abs(errors).argmax()
        notes.changed.append(
            f"The undrained strength of {layer.name} is fitted to this stage's stresses, loads and history, "
            f"in {len(mine)} zone{'s' * (len(mine) > 1)}. It is off by {100 * mean:.1f} % on average, and at "
            f"worst {100 * abs(errors[worst]):.0f} % too {'high' if errors[worst] > 0 else 'low'}, near "
            f"({points['x'][worst]:.1f}, {points['y'][worst]:.1f})."
        )


def _with_minimum(keys: MaterialKeys, notes: Notes) -> MaterialKeys:
    if keys.get("model") != "shansep":
        return keys
    notes.changed.append(
        f"SHANSEP gives the very surface no strength, so each such material has a 'minimum': its strength at "
        f"σ′v = {_SKIN:g} kPa."
    )
    return keys | {"minimum": float(f"{shansep_strength(keys, np.array(_SKIN)):.3g}")}


def _weights(layer: StixLayer, wet: bool, notes: Notes) -> MaterialKeys:
    above, below = layer.weights
    if wet and below < above:
        notes.changed.append(
            f"The soil '{layer.soil.text('Name')}' weighs less below the phreatic line ({below:g}) than "
            f"above it ({above:g}), which fela can't take. It has {below:g} throughout."
        )
        return {"unit_weight": below}
    return {"unit_weight": above} | ({"saturated_weight": below} if wet and below > above else {})


@dataclass
class Materials:
    """The materials' tables so far, by name. Zones of one soil with the same keys share one."""

    tables: dict[str, TomlTable] = field(default_factory=dict)
    _known: dict[tuple[str, str], str] = field(default_factory=dict)

    def name(self, soil: Record, keys: MaterialKeys, side: str = "") -> str:
        if (same := (soil.link("Id"), repr(keys))) not in self._known:
            name = self._known[same] = key_for(f"{soil.text('Name')} {side}", self.tables)
            comment = f"Soil '{soil.text('Name')}'" + ", above the phreatic line" * bool(side)
            self.tables[name] = TomlTable(f"[materials.{name}]", keys, comment)
        return self._known[same]


def tables(zones: list[StrengthZone], wet: bool, materials: Materials, notes: Notes) -> list[TomlTable]:
    """Return the tables of the regions, after those of all the `materials`, to which it adds its own."""
    regions = []
    for zone in zones:
        layer, (own, *dry) = zone.layer, [_with_minimum(each, notes) for each in zone.strengths]
        keys = own | _weights(layer, wet, notes)
        if dry:
            keys["dry"] = materials.name(layer.soil, dry[0], "dry")
        name = materials.name(layer.soil, keys)
        for part in shapely.get_parts(zone.area):
            outline, *holes = (shapely.get_coordinates(ring)[:-1] for ring in shapely.get_rings(part))
            keys = {"material": name, "polygon": outline} | ({"holes": holes} if holes else {})
            regions.append(TomlTable("[[regions]]", keys, f"From {layer.name}"))
    return [*materials.tables.values(), *regions]
