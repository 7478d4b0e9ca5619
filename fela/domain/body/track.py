"""Horizontal layers under a rolling load, sampled over depth and over the load's passage.

Nothing varies along the track, so the body is a single column: two triangles to each row of depths.
The layers go on without end to both sides, and downwards too unless the bottom is supported.
Under a round contact the column lies in the wheel's own plane, and `cross_section.py` has the rest.
"""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import shapely

from fela.base.arrays import Array
from fela.base.errors import InputError
from fela.domain.body.body import FIXED, ROLLER, Body
from fela.domain.body.build import build
from fela.domain.body.elastic import compliances, cycled, with_third
from fela.domain.body.loading import initial_stress
from fela.domain.body.scales import typical_stress
from fela.domain.body.sites import Sites
from fela.domain.elements.hankel import RoundHertz
from fela.domain.elements.layered import Hertz, Layers
from fela.domain.elements.tensors import PLANE_WITH_Z
from fela.domain.enclosures.materials import weight_above
from fela.domain.geometry.layout import Layout
from fela.domain.geometry.plane.segments import segments_of
from fela.domain.mesh import Mesh
from fela.problem.criteria import Criterion
from fela.problem.model import Problem
from fela.problem.tables.loads import Rolling

# The positions of the load that `_positions` gives at each depth.
PASSAGE = 121


@dataclass(frozen=True, eq=False)
class Wheel:
    """A round contact, whose elastic stress is `peak` times that of `hertz` for each unit of multiplier.

    `criteria` are on all six stresses. The ground changes at the depths `breaks`, which include its top and
    bottom, and the stress has faded at a distance of `width` from the track.
    """

    hertz: RoundHertz
    peak: float
    base: str
    criteria: tuple[Criterion, ...]
    breaks: Array
    width: float


@dataclass(frozen=True, eq=False)
class Track:
    """Samples are at the top and then the bottom of each row, so both sides of an interface have one.

    `body` is the one that was `laid`, with σz in its criteria if that counts.
    `steady` is the total stress with no load [sample, stress], and `passing` the elastic stress per unit
    multiplier [sample, position, stress] as the load passes at `offsets`, its last position being far away.
    `shallow` says that the ground goes on below the samples, and the stress hasn't faded there.
    `wheel` is None for a line contact.
    """

    laid: Body
    body: Body
    depths: Array
    material: Array
    cohesion: Array
    pore: Array
    steady: Array
    offsets: Array
    passing: Array
    shallow: bool
    wheel: Wheel | None = None

    @property
    def layer(self) -> Array:
        """[sample]: its elastic layer, counted from the top."""
        return _layers(self.material)

    @property
    def bare_of_tension(self) -> bool:
        """Whether the surface has a cut-off of zero, and no fixed pressure to keep it from that."""
        return bool(self.body.criteria[self.material[0]].cutoff == 0 and self.effective[0, 1] >= 0)

    @property
    def typical(self) -> float:
        """A stress of the size that the solution will have."""
        return typical_stress(self.body)

    @property
    def sites(self) -> Sites:
        return Sites(self.body.criteria, self.material, self.cohesion, self.effective, self.passing)

    @property
    def effective(self) -> Array:
        """The steady stress, less the pore pressure."""
        return self.steady + self.pore[:, None] * self.body.stress_layout.unit_tension

    @property
    def horizontal(self) -> Array:
        """[stress]: whether it is one that a residual stress can have."""
        return np.isin(np.arange(self.body.stress_components), (0, 3))

    @staticmethod
    def sampled(corner_values: Array) -> Array:
        """[sample, ...] from the values at the corners of the column's triangles."""
        return corner_values[::2, :2].reshape(-1, *corner_values.shape[2:])

    @staticmethod
    def spread(samples: Array) -> Array:
        """The corner values of a field that depends on depth alone."""
        return samples.reshape(-1, 2, *samples.shape[1:])[:, [[0, 1, 1], [0, 1, 0]]].reshape(
            -1, 3, *samples.shape[1:]
        )


def _layers(material: Array) -> Array:
    return np.cumsum(np.diff(material, prepend=-1) != 0) - 1


def _breaks(layout: Layout) -> Array:
    """The depth of every vertex of the layout."""
    _, bottom, _, top = layout.whole.bounds
    inside = layout.vertices[:, 1].clip(bottom, top)
    return np.unique((top - inside).round(12 - int(np.log10(layout.extent))))


def _column(layout: Layout, half_width: float) -> Mesh:
    """The column, from the top down. Each row has its lower left triangle first."""
    left, _, right, top = layout.whole.bounds
    areas = [
        region.area / (right - left) - (region.bounds[3] - region.bounds[1]) for region in layout.regions
    ]
    level = np.ptp(layout.table[:, 1]) if len(layout.table) else 0
    if max(*np.abs(areas), level) > layout.tolerance:
        raise InputError(
            "a rolling load needs full-width rectangular layers, and any water table level", key="regions"
        )
    # Rows grow with depth, as the stress smooths out.
    stretched = np.arcsinh(_breaks(layout) / half_width * 2)
    rows = [np.linspace(a, b, int((b - a) * 40) + 3)[:-1] for a, b in pairwise(stretched)]
    levels = top - np.sinh(np.append(np.concatenate(rows), stretched[-1])) * half_width / 2
    nodes = np.column_stack([np.tile([left, right], len(levels)), np.repeat(levels, 2)])
    firsts: Array = 2 * np.arange(len(levels) - 1)
    triangles = (firsts[:, None, None] + np.array([[0, 2, 3], [0, 3, 1]])).reshape(-1, 3)
    return Mesh(nodes, triangles, layout.region_at(nodes[triangles].mean(axis=1)))


def _unbroken(path: Array, layout: Layout) -> Array:
    """The segments of a path, with those that are in line made one."""
    lines = shapely.simplify(
        shapely.line_merge(shapely.multilinestrings(path), directed=True), layout.tolerance
    )
    return np.concatenate([segments_of(shapely.get_coordinates(line)) for line in shapely.get_parts(lines)])


def _refuse_other_loads(problem: Problem, layout: Layout, level: float, width: float) -> None:
    """Any load besides the rolling one must be the same all along the surface, which is at this level."""
    for index, load in enumerate(problem.loads):
        if (path := layout.paths.get(f"loads.{index}")) is None:
            continue
        key = f"loads.{index}.path"
        if (path[..., 1] < level - layout.tolerance).any():
            raise InputError("with a rolling load it must lie on the top surface", key=key)
        if load.fixed and np.ptp(path[..., 0]) < width - layout.tolerance:
            raise InputError("beside a rolling load, a pressure must cover the whole surface", key=key)


def track(problem: Problem, layout: Layout) -> Track:
    """The column of a problem that has a rolling load, with the stresses at its samples."""
    load = problem.rolling
    assert load is not None
    mesh = _column(layout, load.half_width)
    top, bottom = np.flatnonzero((mesh.twins < 0) & (mesh.normals[:, 0] == 0))
    _refuse_other_loads(problem, layout, mesh.nodes[0, 1], mesh.lengths[top])
    # The column's top and bottom are one side each, so no path may break along them.
    unbroken = replace(layout, paths={key: _unbroken(path, layout) for key, path in layout.paths.items()})
    body = cycled(problem, layout, laid := build(problem, unbroken, mesh))

    depths = mesh.nodes[0, 1] - Track.sampled(mesh.corners)[:, 1]
    material = np.repeat(body.material[::2], 2)
    changes = np.diff(material, prepend=-1) != 0
    base = {FIXED: "fixed", ROLLER: "roller"}.get(body.support[bottom], "half-space")
    compliance = compliances(problem)
    layers = Layers(np.append(depths[changes], depths[-1]), compliance[material[changes]], base)
    offsets = np.array([_positions(load.half_width, depth, layers.depths[-2]) for depth in depths])
    peak, wheel = load.value * problem.partial_factors.variable_loads, None
    passing = np.zeros((len(depths), PASSAGE + 1, 4 if load.is_round else 3))
    if load.is_round:
        layers = replace(layers, compliances=compliances(problem, 4)[material[changes]])
        wheel = _wheel(problem, load, layers, peak, _breaks(layout))
        for layer in range(changes.sum()):
            mine = _layers(material) == layer
            found = wheel.hertz.stress(layer, offsets[mine], depths[mine, None], np.zeros(1))
            passing[mine, :-1] = found[..., :4]
    else:
        hertz = Hertz(layers, load.half_width, load.friction)
        for sample, layer in enumerate(_layers(material)):
            passing[sample, :-1] = hertz.stress(layer, depths[sample], offsets[sample])
    passing *= peak

    pore = Track.sampled(body.fixed.pore)
    above = weight_above(problem, layout).at(mesh.corners, mesh.centres)
    vertical = body.fixed.traction[top, 0, 1] - Track.sampled(above)
    steady = _at_rest(problem, vertical, pore, -compliance[material, 0, 1] / compliance[material, 0, 0])
    if body.stress_components > 3:
        full, initial = compliances(problem, 4)[material], problem.initial_stress
        start = -pore[:, None] * PLANE_WITH_Z.unit_tension + initial_stress(problem)
        start = steady[:, [0, 1, 2, 0]] if initial and initial.k0 is not None else start
        steady = with_third(steady[:, None], start[:, None], full)[:, 0]
        passing = with_third(passing, np.zeros(4), full)
    shallow = base == "half-space" and depths[-1] < 2 * load.half_width
    cohesion = Track.sampled(body.cohesion)
    return Track(laid, body, depths, material, cohesion, pore, steady, offsets, passing, shallow, wheel)


def _wheel(problem: Problem, load: Rolling, layers: Layers, peak: float, breaks: Array) -> Wheel:
    # A stiff layer may bend over many times its depth.
    width = 8 * load.half_width + 25 * layers.depths[-2]
    # No position of the wheel is further than this from a point of the cross-section.
    reach = 10 * (width + layers.depths[-1])
    hertz = RoundHertz(layers, load.half_width, load.friction, reach)
    strengths = (each.strength("solid", problem.partial_factors) for each in problem.used_materials.values())
    return Wheel(hertz, peak, layers.base, tuple(each.criterion for each in strengths), breaks, width)


def _positions(half_width: float, depth: float, interface: float) -> Array:
    """Close together under the contact and at its edges, and thinning out to where the stress has faded."""
    inner = half_width * np.sin(np.linspace(0, np.pi / 2, 21))
    fine = 0.02 * half_width + 0.3 * depth
    outer = half_width + fine * np.sinh(
        np.linspace(0, np.arcsinh((3 * half_width + 5 * max(depth, interface)) / fine), 41)
    )
    half = np.append(inner[1:], outer[1:])
    return np.concatenate([-half[::-1], [0], half])


def _at_rest(problem: Problem, vertical: Array, pore: Array, elastic_ratio: Array) -> Array:
    """The layers can't strain sideways, which sets the horizontal stress unless K0 does."""
    initial = problem.initial_stress
    x, y, shear, _ = initial_stress(problem)
    ratio = elastic_ratio if initial is None or initial.k0 is None else initial.k0
    return np.column_stack([x + ratio * (vertical + pore - y) - pore, vertical, np.full(len(pore), shear)])
