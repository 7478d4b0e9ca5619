"""A stage's state points and state lines give the yield stress, which is the preconsolidation stress.

A point holds in its whole layer, and goes before any line. A yield stress stands for the POP that it gives
at its own place. Later stages keep the yield stress itself, or raise it, so their POP is another.
"""

import numpy as np

from fela.app.importers.lines import between_lines, level, profile
from fela.app.importers.records import Index, Record
from fela.app.importers.stresses import StressColumns
from fela.app.importers.words import Notes
from fela.base.arrays import Array


def state_positions(states: Record) -> list[float]:
    """Return the x of each state, where a column is needed."""
    values = [value for line in states.each("StateLines") for value in line.each("Values")]
    return [each.number("X") for each in values + [each.part("Point") for each in states.each("StatePoints")]]


class States:
    """The states of one stage.

    Each is (OCR, POP, most), and its yield stress is the lesser of OCR × σ′ + POP and σ′ + most.

    The two differ only for an OCR, which may be meant at every depth, or for the POP at its own place.
    """

    def __init__(self, states: Record, geometry: Record, columns: StressColumns, notes: Notes) -> None:
        self._columns, self._notes = columns, notes
        layers = Index(geometry.each("Layers"), "layer")
        self._points: dict[str, Array] = {}
        for name, point in states.named("StatePoints", "state point"):
            if (link := layers.linked(point, "LayerId").link("Id")) in self._points:
                notes.left_out.append(f"The {name}, whose layer has a state point already.")
            else:
                self._points[link] = self._state(point.part("Stress"), *point.point("Point"))

        lines = []
        for name, record in states.named("StateLines", "state line"):
            if not (values := sorted(record.each("Values"), key=lambda value: value.number("X"))):
                notes.left_out.append(f"The {name}, which has no values.")
                continue
            line, x = profile(record, name, notes), [value.number("X") for value in values]
            rows = [np.interp(columns.x, line[:, 0], line[:, 1], np.nan, np.nan)]
            for side in ("Above", "Below"):
                given = [
                    self._state(it.part(side), at, float(level(line, at)))
                    for it, at in zip(values, x, strict=True)
                ]
                rows += [np.interp(columns.x, x, each) for each in np.transpose(given)]
            lines.append(rows)
        # [row, line, column]. The 7 rows are the line's level, and the three numbers of each side's state.
        self._lines = np.reshape(lines, (-1, 7, len(columns.x))).swapaxes(0, 1)

    def _state(self, stress: Record, x: float, y: float) -> Array:
        columns, kind = self._columns, stress.text("StateType")
        point = np.array([np.abs(columns.x - x).argmin()]), np.array([y])
        if kind == "Pop":
            return np.array([1, pop := stress.number("Pop", 0), pop])
        if kind not in ("Ocr", "YieldStress"):
            raise stress.fault("StateType", f"expected Pop, Ocr or YieldStress, not '{kind}'")
        there = columns.loaded(columns.ground.layers[columns.layer_at(*point)[0]], *point)[0]
        if kind == "YieldStress":
            return np.array([1, pop := max(stress.number("YieldStress", 0) - there, 0), pop])
        ocr = stress.number("Ocr", 1)
        if ocr > 1:
            self._notes.changed.append(
                f"The OCR of {ocr:g} at ({x:g}, {y:g}) may mean that ratio at every depth, or the POP of "
                f"{(ocr - 1) * there:.4g} kPa that it gives there. Each point has the weaker of the two."
            )
        return np.array([ocr, 0, (ocr - 1) * there])

    def soils(self, column: Array, y: Array) -> Array:
        """Return the Id of the soil at each point, which is empty outside the ground."""
        links = [layer.soil.link("Id") for layer in self._columns.ground.layers]
        return np.array([*links, ""])[self._columns.layer_at(column, y)]

    def at(self, column: Array, y: Array) -> tuple[Array, Array]:
        """Return σ′v, which is 0 outside the ground, and the yield stress, NaN where none is given."""
        stress, yield_stress = np.zeros(len(y)), np.full(len(y), np.nan)
        within = self._columns.layer_at(column, y)
        for at in np.unique(within[within >= 0]):
            layer, mine = self._columns.ground.layers[at], within == at
            stress[mine] = self._columns.loaded(layer, column[mine], y[mine])
            if layer.link in self._points:
                ocr, pop, most = self._points[layer.link]
            elif self._lines.size:
                levels, *values = self._lines[:, :, column[mine]]
                ocr, pop, most = (between_lines(y[mine], levels, *values[kind::3]) for kind in range(3))
                self._notes.changed.append(
                    f"In {layer.name} the state is taken as linear in y between the nearest state lines "
                    "above and below, or as that of the nearest if there is only one."
                )
            else:
                continue
            yield_stress[mine] = np.minimum(ocr * stress[mine] + pop, stress[mine] + most)
        return stress, yield_stress
