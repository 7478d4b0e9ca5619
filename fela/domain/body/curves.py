"""Curved boundaries, which reach fela as runs of short chords.

Elastic stress peaks at the end of every chord, by a share of about its turning angle, and the true
curve has no such peaks. They vanish if each chord is given the shear that the curve's own stress would
put on it: (σn − σt) α, where α is the angle from the chord's normal to the curve's.
"""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from fela.base.arrays import Array, cross, norm
from fela.domain.body.body import Body
from fela.domain.body.evidence import Stresses
from fela.domain.body.loading import Loading
from fela.domain.body.solids.facets import Facets, facets
from fela.domain.elements import bernstein
from fela.domain.geometry.plane.segments import project, segments_of
from fela.domain.ground import Ground
from fela.domain.meshing.corners import RE_ENTRANT
from fela.domain.solid.solid import Solid

# Chords of one curve differ from the next in the logarithm of their length, and in the share of their
# curvature, by less than these. That allows for an ellipse or a graded arc, and leaves out a true corner.
_EVEN_LENGTHS, _EVEN_CURVATURE = 1.0, 0.3


@dataclass(frozen=True, eq=False)
class Curves:
    """The exposed `sides` that lie on a chord, which `chord` each is on, and [side, end] its `tilt` α."""

    sides: Array
    chord: Array
    tilt: Array

    def rounded(self, loading: Loading, stresses: Stresses) -> Loading:
        """The loading with the shear that rounds off the corners, for the stress that it causes."""
        mesh = stresses.mesh
        x, y, shear = bernstein.traces(stresses.in_plane, mesh.simplex)[self.sides].mean(axis=1).T
        (nx, ny), lengths = mesh.normals[self.sides].T, mesh.lengths[self.sides]
        difference = (x - y) * (nx * nx - ny * ny) + 4 * shear * nx * ny
        # The peaks average out over a whole chord.
        means = (
            np.bincount(self.chord, difference * lengths)[self.chord]
            / np.bincount(self.chord, lengths)[self.chord]
        )
        traction = loading.traction.copy()
        traction[self.sides] += (means[:, None] * self.tilt)[..., None] * mesh.frames[self.sides, 1, None]
        return replace(loading, traction=traction)


def _chords(ring: Array) -> tuple[Array, Array]:
    """The segments of a ring that belong to an even run of gentle turns, and the tilt at their ends."""
    segments = segments_of(ring)
    steps = segments[:, 1] - segments[:, 0]
    before, lengths = np.roll(steps, 1, axis=0), norm(steps)
    turns = np.arctan2(cross(before, steps), (before * steps).sum(axis=1))
    gentle = (np.abs(turns) < RE_ENTRANT - np.pi) & (np.abs(np.log(lengths / norm(before))) < _EVEN_LENGTHS)
    curvature = np.where(gentle, 2 * turns / (lengths + norm(before)), np.nan)
    like_next = np.abs(curvature / np.roll(curvature, -1) - 1) < _EVEN_CURVATURE
    middle = like_next & np.roll(like_next, 1)
    curvature[~(middle | np.roll(middle, 1) | np.roll(middle, -1))] = np.nan
    ends = np.column_stack([curvature, np.roll(curvature, -1)])
    ends = np.where(np.isnan(ends), ends[:, ::-1], ends)
    # A long straight side that a curve runs into is no chord of it.
    kept = np.abs(ends[:, 0] * lengths) < 2 * (RE_ENTRANT - np.pi)
    return segments[kept], (ends * lengths[:, None] * [-0.5, 0.5])[kept]


def curves(ground: Ground, body: Body) -> Curves | Facets:
    """The body's exposed sides that stand for a curve."""
    if isinstance(ground, Solid):
        return facets(body)
    outline = shapely.orient_polygons(shapely.simplify(ground.whole, 1e-10 * ground.extent))
    found = [_chords(shapely.get_coordinates(ring)) for ring in shapely.get_rings(shapely.get_parts(outline))]
    chords, tilts = map(np.concatenate, zip(*found, strict=True))
    if not len(chords):
        return Curves(np.empty(0, dtype=int), np.empty(0, dtype=int), np.empty((0, 2)))
    sides, chord = body.mesh.sides_on(chords, ground.tolerance)
    exposed = np.isin(sides, body.exposed)
    sides, chord = sides[exposed], chord[exposed]
    along = project(body.mesh.ends[sides], chords[chord, None])[0]
    return Curves(sides, chord, (1 - along) * tilts[chord, :1] + along * tilts[chord, 1:])
