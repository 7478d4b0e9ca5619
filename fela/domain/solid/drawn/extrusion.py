"""An extrusion is the solid of a problem that has a `[solid]`."""

from dataclasses import dataclass
from functools import partial
from itertools import islice

import numpy as np

from fela.base.arrays import Array, norm
from fela.base.errors import FelaError, InputError
from fela.base.process.gmsh_session import where_gmsh_is_free
from fela.domain.geometry.plane.segments import project, segments_of
from fela.domain.mesh import Mesh, tidy
from fela.domain.solid.drawn import flaws
from fela.domain.solid.drawn.columns import Overhead, creases, datums, table_over
from fela.domain.solid.drawn.facets import Facet, facets_of
from fela.domain.solid.drawn.filling import flattened, tetrahedra
from fela.domain.solid.drawn.fitting import covering, fills, lying_on
from fela.domain.solid.drawn.patches import Patching
from fela.domain.solid.drawn.prisms import AIR, NEAR, THINNEST, Prism
from fela.domain.solid.drawn.sketch import Sketch
from fela.domain.solid.drawn.slices import Slices
from fela.domain.solid.solid import Grading, Solid
from fela.problem.model import Problem

# Gmsh's algorithms for faces. MeshAdapt leads to a third fewer elements, and the frontal one is the fallback.
_ALGORITHMS = 1, 6
# Gmsh takes about a second over so many facets, or so many cubes of the elements' size.
_MANY_FACETS, _MANY_CUBES = 150, 3000


@dataclass(frozen=True, eq=False, kw_only=True)
class Extrusion(Solid):
    """It is made of `prisms`, each laid over those before it.

    Its `facets` are its boundary and the faces between its regions. Every mesh also follows the `guides`
    inside them, and the `steps` of the water table down upright faces. The `patches` are parts of the
    boundary, and some are drawn out from `paths` in (x, y).
    """

    prisms: tuple[Prism, ...]
    facets: tuple[Facet, ...]
    guides: tuple[Facet, ...]
    steps: tuple[Facet, ...]
    patches: dict[str, list[Facet]]
    paths: dict[str, Array]
    slices: Slices
    overhead: Overhead

    @property
    def volumes(self) -> Array:
        """[region]"""
        count = self.overhead.terms.shape[3]
        return np.bincount(self.slices.region.ravel() - AIR, self.slices.volumes.ravel(), count + 1)[1:]

    @property
    def _near(self) -> float:
        return NEAR * self.extent

    @property
    def _marked(self) -> list[Facet]:
        """The parts of the boundary that a mesh must cover with whole sides."""
        return [*self.steps, *(facet for patch in self.patches.values() for facet in patch)]

    def mesh(self, grading: Grading) -> Mesh:
        parts = [it for it in self._marked if it not in self.facets]
        sheets, cause = [*self.guides, *parts], "the mesh doesn't fit it"
        long = (
            len(self.facets) + len(sheets) > _MANY_FACETS
            or self.volumes.sum() > _MANY_CUBES * grading.size**3
        )
        for algorithm in _ALGORITHMS:
            task = partial(tetrahedra, self.prisms, sheets, self.extent, grading, algorithm)
            try:
                # What has failed once may well crash Gmsh, and so is tried in another process.
                nodes, elements = where_gmsh_is_free(task, long or algorithm != _ALGORITHMS[0])
            except FelaError:
                raise
            except Exception as error:  # Gmsh raises nothing more specific.
                cause = str(error)
                continue
            mesh = tidy(nodes, elements, self.region_at(nodes[elements].mean(axis=1)))
            if len(mesh) and (mesh.volumes > 0).all():
                # Where rounding keeps planes from meeting, the guides give way.
                mesh = flattened(
                    flattened(mesh, self.facets + self.guides, self._near), self.facets, self._near
                )
                if self.fits(mesh):
                    return mesh
        advice = "Try another mesh.size."
        for place in islice(
            flaws.near_misses([*self.facets, *sheets], self._near / 100, THINNEST * self.extent), 1
        ):
            advice = f"Faces, loads or water just miss each other at {self.where(place)}; make them meet."
        raise FelaError(f"Gmsh couldn't mesh the solid: {cause}. {advice}")

    def fits(self, mesh: Mesh) -> bool:
        if not fills(mesh, self.facets, self.volumes, self._near):
            return False
        outer, inner = np.flatnonzero(mesh.twins < 0), np.flatnonzero(mesh.twins >= 0)
        wanted = (outer, self._marked), (inner, self.guides)
        return all(covering(mesh, sides, facets, self._near) is not None for sides, facets in wanted)

    def region_at(self, points: Array) -> Array:
        return self.slices.region[self.slices.holding(points)]

    def sides_on(self, mesh: Mesh, key: str) -> Array:
        return np.unique(lying_on(mesh, np.flatnonzero(mesh.twins < 0), self.patches[key], self._near)[0])

    def followed(self, mesh: Mesh) -> Array:
        return lying_on(mesh, np.flatnonzero(mesh.twins >= 0), self.guides, self._near)[0]

    def along(self, key: str, points: Array, beside: Array) -> Array:
        if key not in self.paths:
            return np.zeros(points.shape[:-1])
        segments, centres = segments_of(self.paths[key]), beside[:, None, :2]
        own = norm(project(centres, segments)[1] - centres).argmin(axis=1)[:, None]
        lengths = norm(segments[:, 1] - segments[:, 0])
        shares = project(points[..., :2], segments[own])[0]
        return (lengths.cumsum()[own] - (1 - shares) * lengths[own]) / lengths.sum()

    def above(self, points: Array, beside: Array) -> Array:
        return self.overhead.at(points, beside)


def extrude(problem: Problem) -> Extrusion:
    """Draw a problem's section out, and lay its other regions, its supports and its loads on that."""
    if problem.stages:
        raise InputError("each has its own ground, so only one stage can be laid out at a time", key="stages")
    sketch = Sketch(problem)
    extent, near = sketch.extent, sketch.near
    levels = [level for level in set(datums(problem, sketch.origin)) if abs(level) < 2 * extent]
    lines = [np.array([[-2 * extent, level], [2 * extent, level]]) for level in sorted(levels)]
    slices = Slices(sketch.prisms, lines + [sketch.table] * bool(len(sketch.table)), extent, near)
    back, front = slices.region.ravel()[slices.faces.cells].T
    borders = slices.faces.turned(back < front)[back != front]
    facets = facets_of(borders, slices.region, near)
    flaws.refuse_flaws(sketch, slices, facets)
    patching, wet = Patching(sketch, slices, facets), table_over(slices, sketch.table)[1]
    cavities = flaws.cavities(sketch, slices, patching)
    flaws.refuse_flooding(sketch, slices, patching, cavities, wet)
    overhead = Overhead.of(slices, len(problem.parts), wet, cavities)
    guides = facets_of(creases(sketch, overhead), slices.region, near)
    flaws.refuse_grazing(sketch, facets, guides, patching.patches)
    banks = (slices.region.ravel()[borders.cells[:, 1]] == AIR) & (
        wet.ravel()[borders.cells].sum(axis=1) == 1
    )
    banks &= np.abs(borders.normals[:, 0]) == 1
    return Extrusion(
        origin=sketch.origin,
        extent=extent,
        supports=patching.supports,
        warnings=(*sketch.warnings, *sketch.joined, *flaws.idle(sketch, slices), *patching.warnings),
        prisms=tuple(sketch.prisms),
        facets=tuple(facets),
        guides=tuple(guides),
        steps=tuple(facets_of(borders[banks], slices.region, near)),
        patches=patching.patches,
        paths=patching.paths,
        slices=slices,
        overhead=overhead,
    )
