"""Melan's and Koiter's theorems for a round contact that rolls without end.

Every cross-section has the same history, so the residual stress ρ depends on y and z alone. Melan's is

    maximise λ  such that  ∂ρiy/∂y + ∂ρiz/∂z = 0 for i = x, y and z, with the tractions continuous,
                           the surface is free, the two sides carry no shear, and nor does a roller,
                           σ_steady + λ σ_passing(x) + ρ  is within yield at every control value and x.

Stress is tension-positive. ρx is in no equation, so it is free at each point. One side is the plane of
symmetry, and beyond the other ρ goes on unchanged. Each stress is a weighted mean of its control values, so
it is within yield everywhere, and the ground shakes down at λ.

Koiter's program is the dual of the same statement, with equilibrium asked only as no work on a space of
velocities v(y, z), and yield only of the mean stress under each basis function of their strain. Its
multipliers are a v, and plastic strains at positions of the wheel that add up to the strain of v. No
residual stress does work on that sum, so none lets the ground shake down beyond λ.

Only the `chosen` positions [site, position] of the wheel are in a program. Leaving some out raises its
optimum, which is safe for Koiter's bound. Melan's must be tested against the rest.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fela.base.arrays import Array, largest
from fela.conic.assembly import Assembly
from fela.conic.cones.blocks import ConeKind
from fela.conic.program import Program, Solution
from fela.domain.body.cross_section import CrossSection, in_space, numbered
from fela.domain.body.evidence import Mechanism
from fela.domain.body.sites import Sites
from fela.domain.elements import bernstein
from fela.domain.elements.tensors import SOLID
from fela.domain.simplex import TRIANGLE
from fela.problem.criteria import Criterion, SolidMohrCoulomb, Surface

STRESSES = SOLID.components
# A traction under this share of the typical stress is none.
_NO_TRACTION = 1e-13


def _surfaces(criterion: Criterion) -> list[Surface]:
    """A criterion's cones, on a stress and one more unknown a. Any cut-off comes last.

    Mohr–Coulomb is  a I ⪰ σ ⪰ b I,  where b is the least principal stress that a greatest of a allows.
    """
    if not (isinstance(criterion, SolidMohrCoulomb) and criterion.extra_unknowns):
        return [replace(each, matrix=np.pad(each.matrix, ((0, 0), (0, 1)))) for each in criterion.surfaces()]
    above, below = (each.matrix for each in criterion.surfaces()[:2])
    less = 1 - criterion.sine
    least = np.column_stack([below[:, :STRESSES], below[:, -1] * (1 + criterion.sine) / less])
    found = [Surface(above[:, :-1]), Surface(least * less, weight=2 * criterion.cosine)]
    if criterion.cutoff is not None:
        found.append(Surface(above[:, :-1] * (np.arange(STRESSES + 1) < STRESSES), constant=criterion.cutoff))
    return [replace(each, semidefinite=True) for each in found]


class Passage:
    """A program whose points are sites, each held within yield at its chosen positions of the wheel.

    A point has a residual stress, and then one more unknown for each of those positions. With no rows
    added, its optimum is the limit of alternating plasticity.
    """

    def __init__(self, section: CrossSection, sites: Sites, chosen: Array) -> None:
        self.section, self.sites, self.chosen = section, sites, chosen
        self.stress = section.track.typical
        self.assembly = Assembly(2, STRESSES + max(int(chosen.sum(axis=1).max()), 1))
        self.columns = self.assembly.points(len(sites))[:, :STRESSES]
        self.on_surface = np.zeros(len(sites), dtype=bool)
        # A program needs a row, even if it has no equilibrium.
        self.assembly.rows(1)
        # Which of the chosen pairs of a site and a position each cone is for.
        self._pairs: list[Array] = []

    @cached_property
    def program(self) -> Program:
        """The rows so far, with yield. A bare surface has σy = 0, so a cut-off there leaves it out."""
        sites, (places, positions) = self.sites, np.nonzero(self.chosen)
        slots = STRESSES + (np.cumsum(self.chosen, axis=1) - 1)[places, positions]
        steady, passing = sites.steady[places], sites.passing[places, positions]
        bare = self.on_surface[places] & (np.abs(steady[:, 1]) <= _NO_TRACTION * self.stress)
        bare &= np.abs(passing[:, 1]) <= _NO_TRACTION * self.section.wheel.peak
        for index, criterion in enumerate(sites.criteria):
            mine = np.flatnonzero(sites.material[places] == index)
            for surface in _surfaces(criterion) if len(mine) else ():
                on_stress, on_extra = surface.matrix[:, :STRESSES], surface.matrix[:, STRESSES]
                matrix = np.zeros((len(mine), len(on_stress), self.assembly.stress_components))
                matrix[..., :STRESSES], matrix[np.arange(len(mine)), :, slots[mine]] = on_stress, on_extra
                strength = -steady[mine] @ on_stress.T
                strength[:, 0] += surface.constant + surface.weight * sites.cohesion[places[mine]]
                if surface.semidefinite and not on_extra.any():
                    strength[bare[mine]] += self.stress * on_stress[:, 1]
                kind = ConeKind.SEMIDEFINITE if surface.semidefinite else ConeKind.SECOND_ORDER
                loads = (passing[mine] @ on_stress.T)[None]
                self.assembly.cones(self.columns[places[mine]], matrix, strength, loads, kind=kind)
                self._pairs.append(mine)
        return self.assembly.program(self.stress, self.stress / largest(sites.passing))

    def parts(self, solution: Solution) -> tuple[Array, Array]:
        """Each chosen pair, and its plastic strain times the area or length that the site stands for."""
        own = np.einsum("cm,cms->cs", solution.flows, self.program.cones.matrix[..., :STRESSES])
        strains = np.zeros((self.chosen.sum(), STRESSES))
        np.add.at(strains, np.concatenate(self._pairs), own)
        return np.argwhere(self.chosen), strains


def melan(section: CrossSection, chosen: Array) -> Passage:
    """The residual stress is a polynomial in each triangle, and may jump between them."""
    passage, mesh, degree = Passage(section, section.controls, chosen), section.mesh, section.degree
    assembly, columns = passage.assembly, passage.columns.reshape(len(mesh), -1, STRESSES)
    # [element, control of the divergence, corner, direction, stress]
    rows = assembly.rows(len(mesh), TRIANGLE.count(degree - 1), 1, 3, 1)
    slopes = SOLID.acting_on(in_space(mesh.gradients))[:, None]
    assembly.add(rows, columns[:, bernstein.raised(degree, TRIANGLE), None], slopes)

    traces, operator = bernstein.traces(columns, TRIANGLE), SOLID.acting_on(in_space(mesh.normals))[:, None]

    def tractions(sides: Array, directions: list[bool]) -> Array:
        rows = assembly.rows(len(sides), degree + 1, 3, 1, where=np.array(directions)[:, None])
        assembly.add(rows, traces[sides, :, None], operator[sides])
        return rows

    inner = np.flatnonzero(mesh.twins > np.arange(mesh.side_count))
    assembly.add(tractions(inner, [True] * 3), mesh.across(traces, inner)[:, :, None], -operator[inner])
    tractions(surface := section.boundary(0, 1), [True] * 3)
    tractions(np.append(section.boundary(-1, 0), section.boundary(1, 0)), [True, True, False])
    if section.wheel.base == "roller":
        tractions(section.boundary(0, -1), [True, False, True])
    passage.on_surface[assembly.point_of(traces[surface])] = True
    return passage


@dataclass(frozen=True, eq=False)
class Koiter:
    """Koiter's program, with the rows of the triangles' `velocity` and of that `beyond` each skin."""

    passage: Passage
    velocity: Array
    beyond: Array

    def mechanism(self, solution: Solution) -> Mechanism:
        # A velocity that is held has the row -1.
        velocities, mesh = np.append(solution.velocities, 0), self.passage.section.mesh
        parts = self.passage.parts(solution)
        return Mechanism(mesh, velocities[self.velocity], velocities[self.beyond], (), parts)


def alternating_cycle(passage: Passage, places: Array, solution: Solution) -> Mechanism:
    """Koiter's cycle with no velocity, from a program with no rows whose sites are the means at `places`.

    Such ground has no friction, so each strain is made to keep its volume, and their sum to vanish.
    """
    section, (pairs, strains) = passage.section, passage.parts(solution)
    strains -= np.outer(strains @ SOLID.unit_tension / 3, SOLID.unit_tension)
    own = pairs[:, :1] == pairs[:, 0]
    strains -= own @ strains / own.sum(axis=1, keepdims=True)
    velocity = np.zeros((len(section.mesh), TRIANGLE.count(section.degree + 1), 3))
    beyond = np.zeros((len(section.skins), section.degree + 2, 3))
    parts = np.column_stack([places[pairs[:, 0]], pairs[:, 1]]), strains
    return Mechanism(section.mesh, velocity, beyond, (), parts)


def koiter(section: CrossSection, chosen: Array) -> Koiter:
    """The velocity is continuous within each layer, and still at the far side and under the bottom."""
    passage, mesh, degree = Passage(section, section.means, chosen), section.mesh, section.degree + 1
    assembly, skins, count = passage.assembly, section.skins, TRIANGLE.count(section.degree)
    numbers = numbered(mesh, degree, section.layer)
    free, on_sides = np.ones((numbers.max() + 1, 3), dtype=bool), bernstein.traces(numbers, TRIANGLE)
    free[on_sides[section.boundary(1, 0)]] = free[on_sides[section.boundary(-1, 0)], 2] = False
    if section.wheel.base == "roller":
        free[on_sides[section.boundary(0, -1)], 1] = False
    velocity = assembly.rows(*free.shape, where=free)[numbers]
    inside = passage.columns[: count * len(mesh)].reshape(len(mesh), count, 1, 1, STRESSES)
    slopes = SOLID.acting_on(in_space(mesh.gradients * mesh.areas[:, None, None])) * degree / count
    assembly.add(velocity[:, bernstein.raised(degree, TRIANGLE), :, None], inside, slopes[:, None])

    # Two skins at an interface share the velocity between them, which is numbered on the upper face.
    upward = skins[mesh.normals[skins, 1] > 0]
    beyond = np.full((mesh.side_count, degree + 1, 3), -1)
    beyond[upward] = assembly.rows(len(upward), degree + 1, 3)
    downward = mesh.twins[upward][mesh.twins[upward] >= 0]
    beyond[downward] = mesh.across(beyond, downward)
    along = passage.columns[count * len(mesh) :].reshape(len(skins), degree + 1, 1, STRESSES)
    jumps = SOLID.acting_on(in_space(mesh.normals * mesh.lengths[:, None]))[skins, None] / (degree + 1)
    assembly.add(beyond[skins, ..., None], along, jumps)
    assembly.add(bernstein.traces(velocity, TRIANGLE)[skins, ..., None], along, -jumps)
    passage.on_surface[assembly.point_of(along[np.isin(skins, section.boundary(0, 1))])] = True
    return Koiter(passage, velocity, beyond[skins])
