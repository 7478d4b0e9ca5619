"""Carrying a lower bound's stress on through endless ground.

Beside the box, the stress depends on the level alone:

    σx is the flank's own,   and  (τ, σy) is the traction of the load and the weight above.

Under the box, at a depth d below its base and with γ the weight there,

    σy is the base's own at that x, less γ d,   σx = H − γ d,   τ = 0,

where H is one more unknown. Under a flank σy is that flank's overburden, less γ d. In axisymmetry the hoop
stress is σx. Each part is in equilibrium, and tractions match where they meet. Going down only adds an even
pressure, which is no less than the pore water gains, to ground that is no weaker. So yield holds everywhere
if it holds at the control values along the box's edges.
"""

from dataclasses import replace

import numpy as np

from fela.analysis.formulations.base import Formulation
from fela.analysis.formulations.pins import along
from fela.analysis.formulations.strength import INSIDE, Points, constrain
from fela.base.arrays import Array
from fela.conic.program import Program, Solution
from fela.domain.body.beyond import Beyond, Flank
from fela.domain.body.measure import sampled
from fela.domain.body.scales import intensity

_X, _Y, _SHEAR, _HOOP = range(4)
# An effective stress under this share of its loading's largest is what rounding left of none.
_NONE = 1e-13


class Extension:
    """This has a stress point beyond each control along an endless edge, and the rows that set it."""

    def __init__(self, field: Formulation, columns: Array, beyond: Beyond) -> None:
        self._field, self._inner = field, field.traces(columns)
        places, weights = field.body.measure.at_controls(field.degree)
        self._places = field.traces(np.broadcast_to(places, (*columns.shape[:2], 3)))
        self._real = field.traces(np.broadcast_to(weights, columns.shape[:2])) > 0
        # Each group of points, with its vertical stress under each loading if that is known.
        self._points: list[tuple[Points, list[Array]]] = []
        # For each edge: its sides, and the rows [side, control, row] through which it holds the field back.
        self._edges: dict[str, tuple[Array, Array]] = {}
        self._deep = self._under(beyond.base) if len(beyond.base) else None
        for flank in beyond.flanks:
            self._beside(flank)

    def _new(self, sides: Array, places: Array, real: Array, vertical: list[Array]) -> Array:
        field, columns = self._field, self._field.assembly.points(*places.shape[:2])
        owners = field.body.mesh.owner(sides)
        self._points.append((Points(field.stress_layout, columns, owners, places, real=real), vertical))
        if field.body.axis is not None:
            self._equal(columns[..., _HOOP], columns[..., _X], real)
        return columns

    def _equal(self, these: Array, those: Array, where: Array | bool = True) -> Array:
        rows = self._field.assembly.rows(*these.shape, where=where)
        self._field.assembly.add(rows, these, 1.0)
        self._field.assembly.add(rows, those, -1.0)
        return rows

    def _given(self, columns: Array, values: list[Array], where: Array | bool = True) -> Array:
        rows = self._field.assembly.rows(*columns.shape, where=where)
        self._field.assembly.add(rows, columns, 1.0)
        self._field.assembly.load(rows, values)
        return rows

    def _under(self, sides: Array) -> Array:
        """Add the points under the base, and give the column of H."""
        inner, real = self._inner[sides], self._real[sides]
        columns, none = (
            self._new(sides, self._places[sides], real, []),
            [np.zeros(1)] * len(self._field.loadings),
        )
        # A chain keeps the rows sparse.
        chain = columns[real][:, _X]
        self._equal(chain[1:], chain[:-1])
        self._given(columns[..., _SHEAR], none, real)
        rows = (
            self._equal(columns[..., _Y], inner[..., _Y], real),
            self._given(inner[..., _SHEAR], none, real),
        )
        self._edges["base"] = sides, np.stack(rows, axis=-1)
        return chain[:1]

    def _beside(self, flank: Flank) -> None:
        """Add the points beside a flank, and the one under it."""
        field, sides, mesh = self._field, flank.sides, self._field.body.mesh
        between, inner = field.body.measure.at_controls(field.degree, sides)[0], self._inner[sides]
        shear, vertical = np.moveaxis(
            between @ np.array([flank.overburden(mesh, it) for it in field.loadings]), -1, 0
        )
        columns = self._new(sides, self._places[sides], self._real[sides], list(vertical))
        self._given(columns[..., _Y], list(vertical))
        self._given(columns[..., _SHEAR], list(shear))
        rows = self._equal(columns[..., _X], inner[..., _X]), self._given(inner[..., _SHEAR], list(shear))
        self._edges[flank.name] = sides, np.stack(rows, axis=-1)
        if self._deep is not None:
            foot = slice(-1, None), [-int(mesh.ends[sides[-1], :, 1].argmin())]
            lowest = [each[foot] for each in vertical]
            corner = self._new(sides[-1:], self._places[sides][foot], np.ones((1, 1), dtype=bool), lowest)
            self._given(corner[..., _Y], lowest)
            self._given(corner[..., _SHEAR], [0 * each for each in lowest])
            self._equal(corner[..., _X], self._deep)

    def constrain(self, pinned: Array) -> None:
        """Add yield. `pinned` says where the stress inside the box has no room."""
        self._pinned = ~np.isnan(self._field.traces(pinned)[..., 0])
        for points, vertical in self._points:
            pins = self._pins(points, vertical) if vertical else None
            constrain(self._field.assembly, self._field.body, INSIDE, replace(points, pins=pins))

    def _pins(self, points: Points, vertical: list[Array]) -> Array:
        """With nothing above it, ground that takes no tension is pinned as it is at a free surface."""
        body, owners, loadings = self._field.body, points.owners, self._field.loadings

        def sample(values: Array) -> Array:
            return sampled(values[owners], points.places)

        effective = (np.abs(it + sample(each.pore)) for it, each in zip(vertical, loadings, strict=True))
        bare = np.all(
            [it <= _NONE * intensity(body, each) for it, each in zip(effective, loadings, strict=True)], 0
        )
        strength = np.abs([sample(each) for each in (body.cohesion, *(it.weakening for it in loadings))])
        loose = body.crumbles[owners, None] & ~strength.any(axis=0)
        brittle = np.array([each.cutoff == 0 for each in body.criteria])[body.material[owners], None]
        states = along(np.array([1.0, 0.0])) * ~loose[..., None]
        return np.where((bare & (loose | brittle))[..., None], states, np.nan)

    def deep(self, values: Array) -> float:
        """H, among a solution's flattened values."""
        return 0.0 if self._deep is None else float(values[self._deep[0]])

    def shares(self, program: Program, solution: Solution) -> dict[str, float]:
        """The work that the program's own mechanism does at each edge, as a share of all its work.

        The rows' multipliers are its movement there, and the ground's strength is the most that a larger box
        could resist that with. So the share is about the most that the box can be costing the bound.
        """
        cones, assembly = program.cones, self._field.assembly
        solved = solution.status == "optimal"
        radii = cones.slack(solution.values, solution.multiplier)[:, 0] if solved else np.ones(len(cones))
        least = np.full(program.points, np.inf)
        np.minimum.at(least, cones.point, radii.clip(0))
        # Rigid ground has no cones, and would resist with any stress.
        least[np.isinf(least)] = radii.max(initial=0)
        work, moves = solution.flows[:, 0] @ least[cones.point], np.abs(np.append(solution.velocities, 0))
        found = {}
        for edge, (sides, rows) in self._edges.items():
            strength = least[assembly.point_of(self._inner[sides])] * ~self._pinned[sides]
            found[edge] = float(np.vdot(moves[rows].sum(axis=-1), strength) / (work or 1))
        return found
