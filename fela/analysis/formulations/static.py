"""The lower bound.

    maximise λ  such that  div σ + b = 0 in every triangle,
                           σ n is continuous across every edge, and equals the load on the boundary,
                           σ + u I is within yield at every control value,
                           σ n + u n is within the strength of each joint,

where b, the boundary load and the pore pressure u are each fixed + λ × multiplied. The stress is a
tension-positive Bernstein polynomial of the given degree in each triangle, and may jump between them.
Equilibrium is imposed on every control value of the divergence and of the traction, so it is exact.
In each triangle the cohesion is linear and no more than the true one, and u is linear and no less. The
yield set is convex, so yield at the controls is yield everywhere. By the static theorem, the body carries
any such λ.

In axisymmetry, with x the radius r, the Bernstein field is S = r σ, and equilibrium is

    ∂Sxy/∂x + ∂Sy/∂y + r by = 0,     r (∂Sx/∂x + ∂Sxy/∂y) − Sθ = 0.

Both are polynomial, as is yield with r c and r u, so the same argument holds. See `elements/rings.py`.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from fela.analysis.formulations import structures
from fela.analysis.formulations.base import Formulation
from fela.analysis.formulations.pins import likely_rays, pins
from fela.analysis.formulations.strength import Points, constrain, constrain_line
from fela.base.arrays import Array, largest
from fela.conic.assembly import Assembly
from fela.conic.program import Program, Solution
from fela.domain.body.body import FIXED, FREE, Body
from fela.domain.body.evidence import Stresses
from fela.domain.body.loading import Loading
from fela.domain.body.measure import Axisymmetric, sampled
from fela.domain.body.structures import Structure
from fela.domain.body.weak import WeakLine
from fela.domain.elements import bernstein, rings
from fela.domain.elements.tensors import acting_on, traction_operator


class Equilibrium(Formulation):
    """The rows that put a stress field in equilibrium with each of several loadings."""

    def __init__(self, body: Body, degree: int, loadings: Sequence[Loading]) -> None:
        super().__init__(body, degree, loadings)
        self.columns = self.assembly.points(len(body.mesh), bernstein.count(degree))
        self._traces = bernstein.traces(self.columns[..., :3])
        self._places, self._weights = body.measure.at_controls(degree)
        self._rings(body.measure) if isinstance(body.measure, Axisymmetric) else self._interior()
        self._edges()
        self.contacts = [self._contact(structure) for structure in body.structures]
        self._weak = [self._contact(line) for line in body.weak]
        self._ties = [
            structures.balance(structure, self, columns)
            for structure, columns in zip(body.structures, self.contacts, strict=True)
        ]

    def applied(self, sides: Array) -> list[Array]:
        """[side, control, direction]: each loading's traction."""
        places = self.body.measure.at_controls(self.degree, sides)[0]
        return [places @ loading.traction[sides] for loading in self.loadings]

    @cached_property
    def _pins(self) -> Array:
        return pins(self.body, self.degree, self.loadings)

    def unstressed(self, sides: Array) -> Array:
        return (bernstein.traces(self._pins)[sides] == 0).all(axis=-1)

    def _real(self, sides: Array) -> Array:
        """[side, control]: whether it is off the axis."""
        return self.body.measure.at_controls(self.degree, sides)[1] > 0

    def _interior(self) -> None:
        mesh, raised = self.body.mesh, bernstein.raised(self.degree)
        rows = self.assembly.rows(len(mesh), len(raised), 2)
        divergence = self.degree * acting_on(mesh.gradients)[:, None]
        self.assembly.add(rows[:, :, None, :, None], self.columns[:, raised, None, :3], -divergence)
        self.assembly.load(rows, [loading.weight[:, None] for loading in self.loadings])

    def _rings(self, measure: Axisymmetric) -> None:
        radii, columns, weights = measure.radii(), self.columns[:, None], self._weights
        slopes = rings.derivatives(measure.mesh.gradients, self.degree) * weights[:, None, None]
        rows = self.assembly.rows(len(radii), slopes.shape[2])
        for direction, component in enumerate((2, 1)):
            self.assembly.add(rows[..., None], columns[..., component], -slopes[:, direction])
        lower = sampled(radii, bernstein.lattice(self.degree - 1))
        self.assembly.load(rows, [lower * loading.weight[:, 1:] for loading in self.loadings])

        rows = self.assembly.rows(*weights.shape, where=weights > 0)
        slopes = rings.times_linear(radii, self.degree)[:, None] @ slopes
        for direction, component in enumerate((0, 2)):
            self.assembly.add(rows[..., None], columns[..., component], -slopes[:, direction])
        self.assembly.add(rows, self.columns[..., 3], weights / measure.radius)

    def _tractions(self, rows: Array, sides: Array, sign: float = 1.0) -> None:
        operator = traction_operator(self.body.mesh.frames[sides])[:, None]
        self.assembly.add(rows[..., None], self._traces[sides, :, None], sign * operator)

    def _edges(self) -> None:
        body, mesh = self.body, self.body.mesh
        rows = self.assembly.rows(
            len(body.joined), self.degree + 1, 2, where=self._real(body.joined)[..., None]
        )
        self._tractions(rows, body.joined)
        self._tractions(rows[:, ::-1], mesh.twins[body.joined], -1)

        sides = np.flatnonzero((mesh.twins < 0) & (body.support != FIXED) & ~body.covered)
        prescribed = np.column_stack([body.support[sides] == FREE, np.ones(len(sides), dtype=bool)])
        prescribed = prescribed[:, None] & self._real(sides)[..., None]
        rows = self.assembly.rows(len(sides), self.degree + 1, 2, where=prescribed)
        self._tractions(rows, sides)
        self.assembly.load(rows, [traction @ mesh.frames[sides].mT for traction in self.applied(sides)])

    def _contact(self, structure: Structure | WeakLine) -> Array:
        """Points that hold the traction between the ground and a structure, or across a weak line."""
        shape = len(structure.sides), self.degree + 1
        columns = self.assembly.points(*shape)
        rows = self.assembly.rows(*shape, 2, where=self._real(structure.sides)[..., None])
        self._tractions(rows, structure.sides)
        self.assembly.add(rows, columns[..., :2], -np.array([1, structure.roughness]))
        return columns

    def constrain(self, varying: Sequence[Stresses] = (), balanced: bool = True) -> None:
        """Add yield: once, or with λ times each of the `varying` stresses added.

        A stress that needn't be `balanced` isn't pinned by the surface.
        """
        body = self.body
        pinned = pins(body, self.degree, [*self.loadings, *(body.loads if varying else ())])
        pinned *= 1 if balanced else np.nan
        points = Points(self.columns, np.arange(len(body.mesh)), self._places, pinned, self._weights > 0)
        constrain(self.assembly, body, points, [stresses.stress for stresses in varying])

        def along(sides: Array, columns: Array) -> Points:
            unstressed = (bernstein.traces(pinned)[sides] == 0).all(axis=-1, keepdims=True)
            places = body.measure.at_controls(self.degree, sides)[0]
            return Points(
                columns, sides, places, np.where(unstressed, np.zeros(2), np.nan), self._real(sides)
            )

        for line, columns in zip(body.weak, self._weak, strict=True):
            constrain_line(self.assembly, body, line, replace(along(line.sides, columns), pins=None))
        for structure, columns in zip(body.structures, self.contacts, strict=True):
            sides, shear = structure.sides, 1 / structure.roughness if structure.roughness else 0
            operator = traction_operator(body.mesh.frames[sides]).mT * [1, shear]
            tractions = [bernstein.traces(stresses.in_plane)[sides] @ operator for stresses in varying]
            constrain(self.assembly, body, along(sides, columns), tractions, structure.separation)

    def stresses(self, values: Array) -> Stresses:
        flat = values.ravel()
        ties = tuple(flat[columns] * scales for columns, scales in self._ties)
        return Stresses(self.body.mesh, rings.filled(flat[self.columns], self._weights), ties)

    def unused(self, program: Program, solution: Solution) -> Array:
        """[element]: the work lost to strength that the stress leaves unused between its control values."""
        values, means = solution.values.copy(), self.body.measure.means(self.degree, self.degree)
        values.ravel()[self.columns] = means @ values.ravel()[self.columns]
        flows = self.plastic_flows(program, solution)
        inner = program.cones.point < self.columns[..., 0].size
        lost = np.einsum("cm,cm->c", flows, program.cones.slack(values, solution.multiplier)[inner])
        return np.bincount(program.cones.point[inner] // self.columns.shape[1], lost, len(self.columns))

    def plastic_rates(self, program: Program, solution: Solution) -> Array:
        """[element]: the plastic multipliers, which show where yield holds λ down."""
        rates = np.bincount(program.cones.point, solution.flows[:, 0], program.points)
        return np.maximum(rates[self.assembly.point_of(self.columns)].sum(axis=1), 0)

    def plastic_flows(self, program: Program, solution: Solution) -> Array:
        """[cone, component]: the multipliers of the triangles' cones, in the same order in both bounds.

        Where a free surface leaves the stress no room, its multiplier can be anything, and is left out.
        That is at a cone's apex, as in cohesionless ground, and on a tension cut-off.
        """
        body, mesh = self.body, self.body.mesh
        surface = mesh.side_nodes[body.surface]
        buried = ~np.isin(mesh.triangles, surface) @ bernstein.lattice(self.degree).T > 0
        uncut = np.array([len(criterion.surfaces()) == 1 for criterion in body.criteria])[body.material, None]
        inner = program.cones.point < buried.size
        slack = program.cones.slack(solution.values, solution.multiplier)[inner, 0]
        room = (buried | uncut).ravel()[program.cones.point[inner]] & (slack > 1e-5 * program.stress)
        return solution.flows[inner] * room[:, None]


def scaled_program(assembly: Assembly, body: Body, varying: Sequence[Stresses] = ()) -> Program:
    """The assembled program, with the scales that the body suggests."""
    stress = body.typical_stress()
    growth = max(body.net_intensity(body.multiplied), 0, *(largest(each.stress) for each in varying))
    program = assembly.program(
        stress, stress / (growth or stress), [body.ambient(body.fixed), body.ambient(body.multiplied)]
    )
    if body.multiplied.weakening.any():
        # λ = 1 takes about all the strength away, and nothing is learnt by going far past it.
        program = replace(program, multiplier=1.0).capped(2.0)
    return replace(program, applied=body.net_intensity(body.fixed) / stress)


def static(
    body: Body, degree: int, varying: Sequence[Stresses] = (), balanced: bool = True
) -> tuple[Equilibrium, Program]:
    body = body.safe(-1)
    equilibrium = Equilibrium(body, degree, [body.fixed, body.multiplied])
    equilibrium.constrain(varying, balanced)
    return equilibrium, replace(scaled_program(equilibrium.assembly, body, varying), rays=likely_rays(body))
