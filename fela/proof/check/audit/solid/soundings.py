"""What the problem says of the strength, weight and water at the sample points of a solid."""

from functools import cached_property

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from fela.base.arrays import Array
from fela.domain.body.body import FIXED, FREE
from fela.problem.materials import Material
from fela.proof.check.audit.given import level_at
from fela.proof.check.audit.ground import same_criterion
from fela.proof.check.audit.samples import SAME
from fela.proof.check.audit.solid import plumb
from fela.proof.check.audit.solid.site import IN_ELEMENT, Site
from fela.proof.check.audit.strengths import expected_strength, is_drained

# The models whose audits know of solids.
_MODELS = "mohr-coulomb", "tresca", "von-mises", "rigid", "shansep"


class Soundings:
    """These are taken through a mesh whose regions and supports have been found right.

    A pair of values is the least and the most that something may be. No weight here has a partial factor.
    """

    def __init__(self, site: Site) -> None:
        self.site, problem = site, site.problem
        used = list(problem.used_materials.values())
        self.materials = [used[at] for at in problem.region_materials]
        self.table = problem.water.table if problem.water else None
        # [region, (dry, wet)]
        self.weights = np.array(
            [
                [it.unit_weight, it.unit_weight if it.saturated_weight is None else it.saturated_weight]
                for it in self.materials
            ]
        )
        self._slack = 3 * site.give * max(self.weights.max(), problem.water_weight)

    def _level(self, x: Array) -> Array:
        """The level of the water table, which is under everything if there is none."""
        origin = self.site.origin
        return level_at(self.table, x + origin[0]) - origin[1] if self.table else np.full(x.shape, -np.inf)

    def depths(self, points: Array) -> Array:
        """[2, …]: the depth under the table. A step in that may have been joined to a face."""
        site, x = self.site, points[..., 0]
        stepped = (
            self.table and np.abs(np.diff(np.array(self.table)[:, 0])).min(initial=np.inf) <= site.joined
        )
        reach = site.joined if stepped else site.give
        levels = np.array([self._level(x + step) for step in (-reach, 0, reach)])
        return np.array([levels.min(axis=0) - site.give, levels.max(axis=0) + site.give]) - points[..., 1]

    @cached_property
    def wetness(self) -> Array:
        """[2, element]: whether some of it is surely under the table, and whether all of it may be."""
        least, most = self.depths(self.site.inside)
        return np.array([(least > 0).any(axis=1), (most > 0).all(axis=1)])

    @cached_property
    def in_cavity(self) -> Array:
        """[outer]: whether it faces a space that ground, rollers and ends close, which stays dry.

        The free sides round such a space have as much roof as floor, and the roof is the higher.
        """
        site = self.site
        free = np.flatnonzero(site.body.support[site.outer] == FREE)
        count = len(site.outer) + site.edges.max() + 1
        links = free.repeat(3), len(site.outer) + site.edges[free].ravel()
        graph = coo_array((np.ones(len(links[0])), links), (count, count))
        piece = connected_components(graph, directed=False)[1][: len(site.outer)]
        floors = site.areas * site.normals[:, 1]
        net, gross, volume = (
            np.bincount(piece, each) for each in (floors, np.abs(floors), floors * site.on_sides[:, -1, 1])
        )
        beyond = (site.body.support[site.outer] == FIXED) & ~(site.end(0) | site.end(1))
        leaks = np.bincount(piece, np.isin(site.edges, site.edges[beyond]).any(axis=1))
        return ((np.abs(net) < 1e-6 * gross) & (volume < 0) & (leaks == 0))[piece]

    def _column(self, points: Array) -> tuple[Array, Array]:
        """The weight of the ground in the column above each point, and that of the free water on it."""
        site, mesh, flat = self.site, self.site.mesh, points.reshape(-1, 3)
        sides = plumb.skin(mesh)
        point, met, level = plumb.crossings(mesh.side_corners[sides], flat)
        above = level > flat[point, 1]
        point, met, level = point[above], sides[met[above]], level[above]
        leaves, top = np.sign(mesh.normals[met, 1]), np.full(len(flat), np.inf)
        in_the_open = np.isin(met, site.outer[~self.in_cavity]) & (leaves > 0)
        np.minimum.at(top, point[in_the_open], level[in_the_open])
        # Each region's thickness is the levels at which the line leaves it, less those at which it enters.
        table, y, level = self._level(flat[:, 0]), flat[point, 1], np.minimum(level, top[point])
        dry, wet = self.weights[mesh.region[mesh.owner(met)]].T
        weights = dry * (level - y) + (wet - dry) * (np.minimum(level, table[point]) - y).clip(0)
        ground = np.bincount(point, leaves * weights, len(flat))
        pond = site.problem.water_weight * (table - top).clip(0)
        return ground.reshape(points.shape[:-1]), pond.reshape(points.shape[:-1])

    def _pore(self, material: Material, points: Array, factor: float) -> Array:
        """[2, …]: the pore pressure, when the ground's weight has this factor."""
        if material.ru is None:
            return self.site.problem.water_weight * self.depths(points).clip(0)
        return factor * np.add.outer([-self._slack, self._slack], material.ru * self._column(points)[0])

    @cached_property
    def _zones(self) -> list[tuple[Material, Array]]:
        """The material and the elements of each region."""
        region = self.site.mesh.region
        return [(self.materials[at], np.flatnonzero(region == at)) for at in np.unique(region)]

    @property
    def pore(self) -> Array:
        """[2, element, sample]: the pore pressure, where it weakens the ground."""
        site = self.site
        found = np.zeros((2, *site.inside.shape[:2]))
        for own, mine in self._zones:
            if is_drained(own):
                found[:, mine] = self._pore(own, site.inside[mine], site.problem.partial_factors.unit_weight)
        return found

    @property
    def is_as_strong(self) -> bool:
        """Whether every element has its material's criterion, and its cohesion to within the margin."""
        return all(self._has_strength(*each) for each in self._zones)

    def _has_strength(self, own: Material, mine: Array) -> bool:
        site, body, points = self.site, self.site.body, self.site.inside[mine]
        factors = site.problem.partial_factors
        if own.model not in _MODELS or not (expected := expected_strength(own, "solid", factors)):
            return False
        if expected.of_stress:
            total, (low, high) = sum(self._column(points)), self._pore(own, points, 1.0)
            least, most = map(expected.of_stress, (total - high - self._slack, total - low + self._slack))
        else:
            datum = -np.inf if expected.datum is None else expected.datum - site.origin[1]
            depths = np.add.outer([-site.give, site.give], datum - points[..., 1]).clip(0)
            least, most = expected.cohesion + expected.gain * depths
        middle, margin = (each[mine] @ IN_ELEMENT.T for each in (body.cohesion, body.cohesion_margin))
        margin += SAME * np.abs(middle)
        laid = [body.criteria[at] for at in np.unique(body.material[mine])]
        return all(same_criterion(each, expected.criterion) for each in laid) and bool(
            ((middle - margin <= most) & (middle + margin >= least)).all()
        )
