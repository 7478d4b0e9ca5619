"""The lower bound.

    maximise λ  such that  div σ + b = 0 in every element,
                           σ n is continuous across every side, and equals the load on the boundary,
                           σ + u I is within yield at every control value,
                           σ n + u n is within the strength of each joint and contact,

where b, the boundary load and the pore pressure u are each fixed + λ × multiplied. The stress is a
tension-positive Bernstein polynomial of the given degree in each element, and may jump between them.
Equilibrium is imposed on every control value of the divergence and of the traction, so it is exact.
In each element the cohesion is linear and no more than the true one, and u is linear and no less. The
yield set is convex, so yield at the controls is yield everywhere. By the static theorem, the body carries
any such λ.

In axisymmetry, with x the radius r, the Bernstein field is S = r σ, and equilibrium is

    ∂Sxy/∂x + ∂Sy/∂y + r by = 0,     r (∂Sx/∂x + ∂Sxy/∂y) − Sθ = 0.

Both are polynomial, as is yield with r c and r u, so the same argument holds. See `elements/rings.py`.
In endless ground the field must also go on past the mesh, as `beyond.py` says.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from fela.analysis.formulations import structures
from fela.analysis.formulations.base import Formulation
from fela.analysis.formulations.beyond import Extension
from fela.analysis.formulations.pins import likely_rays, pins
from fela.analysis.formulations.solid_pins import unstressed_planes
from fela.analysis.formulations.strength import INSIDE, Points, constrain, constrain_line
from fela.base.arrays import Array
from fela.conic.assembly import Assembly
from fela.conic.dependence import with_hidden_rows
from fela.conic.program import Program, Solution
from fela.domain.body.body import FIXED, FREE, Body, Face
from fela.domain.body.evidence import Stresses
from fela.domain.body.loading import Loading
from fela.domain.body.measure import Divergence
from fela.domain.body.scales import ambient, net_intensity, typical_stress
from fela.domain.body.structures import Structure
from fela.domain.body.weak import WeakLine
from fela.domain.elements import bernstein, rings
from fela.proof.check.swings import Swing

# A cone whose axis is under this share of the typical stress is at its apex, to the solver's accuracy.
_NO_ROOM = 1e-5


class Equilibrium(Formulation):
    """The rows that put a stress field in equilibrium with each of several loadings."""

    def __init__(
        self, body: Body, degree: int, loadings: Sequence[Loading], varying: Sequence[Swing] = ()
    ) -> None:
        super().__init__(body, degree, loadings, varying)
        self.columns = self.assembly.points(len(body.mesh), self.per_element)
        self._traces = self.traces(self.columns[..., : self.stress_layout.acting])
        self._places, self._weights = body.measure.at_controls(degree)
        for equations in body.measure.divergence(degree):
            self._interior(equations)
        self._between_elements()
        self._boundary()
        self.contacts = [self._contact(structure) for structure in body.structures]
        self.slips = [self._contact(line) for line in body.weak]
        self._faces = [self._contact(face) for face in body.faces]
        self._ties = [
            structures.balance(structure, self, columns)
            for structure, columns in zip(body.structures, self.contacts, strict=True)
        ]
        self.extension = Extension(self, self.columns, body.beyond) if body.beyond else None

    def applied(self, sides: Array) -> list[Array]:
        """[side, control, direction]: each loading's traction."""
        places = self.body.measure.at_controls(self.degree, sides)[0]
        return [places @ loading.traction[sides] for loading in self.loadings]

    @cached_property
    def _pins(self) -> Array:
        return pins(self.body, self.degree, self.loadings)

    def unstressed(self, sides: Array) -> Array:
        return (self.traces(self._pins)[sides] == 0).all(axis=-1)

    def _real(self, sides: Array) -> Array:
        """[side, control]: whether it is off the axis."""
        return self.body.measure.at_controls(self.degree, sides)[1] > 0

    def _interior(self, equations: Divergence) -> None:
        """−div σ = b."""
        directions, controls, coefficients, weights, real = equations
        rows = self.assembly.rows(len(self.columns), real.shape[1], len(directions), where=real[..., None])
        columns = self.columns[:, controls, : coefficients.shape[-1]]
        self.assembly.add(rows[..., None, None], columns[:, :, None], -coefficients)
        self.assembly.load(
            rows, [weights[..., None] * it.weight[:, None, directions] for it in self.loadings]
        )

    def _traction_rows(self, sides: Array, where: Array | bool = True) -> Array:
        """New rows [side, control, axis], which hold the traction in each side's own frame."""
        shape = len(sides), self.per_side, self.simplex.dimension
        rows = self.assembly.rows(*shape, where=self._real(sides)[..., None] & where)
        operator = self.stress_layout.traction_operator(self.body.mesh.frames[sides])
        self.assembly.add(rows[..., None], self._traces[sides, :, None], operator[:, None])
        return rows

    def _between_elements(self) -> None:
        """The stress across each side puts the same traction on it."""
        mesh, sides = self.body.mesh, self.body.joined
        rows, operator = self._traction_rows(sides), self.stress_layout.traction_operator(mesh.frames[sides])
        self.assembly.add(rows[..., None], mesh.across(self._traces, sides)[:, :, None], -operator[:, None])

    def _boundary(self) -> None:
        """The traction is the load, except that a roller takes any normal stress."""
        body, mesh = self.body, self.body.mesh
        sides = np.flatnonzero((mesh.twins < 0) & (body.support != FIXED) & ~body.covered)
        shear = self.stress_layout.traction.unit_tension == 0
        rows = self._traction_rows(sides, where=(body.support[sides, None, None] == FREE) | shear)
        self.assembly.load(rows, [traction @ mesh.frames[sides].mT for traction in self.applied(sides)])

    def _contact(self, structure: Structure | Face | WeakLine) -> Array:
        """Points that hold the traction between the ground and a structure or face, or across a weak line."""
        columns, traction = (
            self.assembly.points(len(structure.sides), self.per_side),
            self.stress_layout.traction,
        )
        rows = self._traction_rows(structure.sides)
        self.assembly.add(
            rows, columns[..., : traction.components], -traction.shear_times(structure.roughness)
        )
        return columns

    def constrain(self, balanced: bool = True) -> None:
        """Add yield: once, or with λ times each of the `varying` stresses added.

        A stress that needn't be `balanced` isn't pinned by the surface.
        """
        varying = self.varying
        body, layout, elements = self.body, self.stress_layout, np.arange(len(self.columns))
        loadings = [*self.loadings, *(body.loads if varying else ())]
        pinned = pins(body, self.degree, loadings) * (1 if balanced else np.nan)
        points = Points(layout, self.columns, elements, self._places, pinned, self._weights > 0)
        if body.extra_unknowns and balanced:
            planes = unstressed_planes(body, self.degree, loadings)
            points = replace(points, pins=None, unstressed=planes)
            # A contact beside a point with no stress has none either.
            pinned[np.isclose(np.trace(planes, axis1=2, axis2=3), 3)] = 0
        constrain(self.assembly, body, INSIDE, points, [stresses.stress for stresses in varying])
        if self.extension:
            self.extension.constrain(pinned)

        def along(sides: Array, columns: Array) -> Points:
            unstressed = (self.traces(pinned)[sides] == 0).all(axis=-1, keepdims=True)
            known = np.where(unstressed, np.zeros(layout.traction.components), np.nan)
            places = body.measure.at_controls(self.degree, sides)[0]
            return Points(layout.traction, columns, sides, places, known, self._real(sides))

        def on(contact: Structure | Face | WeakLine) -> list[Array]:
            sides = contact.sides
            return [self.tractions(self.traces(it.stress)[sides], sides, contact.roughness) for it in varying]

        for line, columns in zip(body.weak, self.slips, strict=True):
            constrain_line(
                self.assembly, body, line, replace(along(line.sides, columns), pins=None), on(line)
            )
        for contact, columns in zip(body.contacts, self.contacts + self._faces, strict=True):
            constrain(
                self.assembly, body, INSIDE, along(contact.sides, columns), on(contact), contact.separation
            )

    def stresses(self, values: Array) -> Stresses:
        """The field that a solution's values stand for."""
        flat, stress = values.ravel(), self.columns[..., : self.stress_layout.components]
        ties = tuple(flat[columns] * scales for columns, scales in self._ties)
        deep = self.extension.deep(flat) if self.extension else 0.0
        return Stresses(self.body.mesh, rings.filled(flat[stress], self._weights), ties, deep)

    def unused(self, program: Program, solution: Solution) -> Array:
        """[element]: the work lost to strength that the stress leaves unused between its control values."""
        values, means = solution.values.copy(), self.body.measure.means(self.degree, self.degree)
        values.ravel()[self.columns] = means @ values.ravel()[self.columns]
        inner = program.cones.point < self.columns[..., 0].size
        # The cones of one point share its extra unknowns, so none can be left out by itself.
        flows = solution.flows[inner] if self.body.extra_unknowns else self.plastic_flows(program, solution)
        lost = np.einsum("cm,cm->c", flows, program.cones.slack(values, solution.multiplier)[inner])
        return np.bincount(program.cones.point[inner] // self.columns.shape[1], lost, len(self.columns))

    def plastic_rates(self, program: Program, solution: Solution) -> Array:
        """[element]: the plastic multipliers, which show where yield holds λ down."""
        rates = np.bincount(program.cones.point, solution.flows[:, 0], program.points)
        return np.maximum(rates[self.assembly.point_of(self.columns)].sum(axis=1), 0)

    def share_in_ground(self, program: Program, solution: Solution) -> float:
        """The share of the program's own plastic work that is done in the ground and its contacts."""
        work = solution.flows[:, 0] * program.cones.slack(solution.values, solution.multiplier)[:, 0].clip(0)
        last = max(self.assembly.point_of(each).max(initial=0) for each in (*self.contacts, *self.slips))
        return float(work[program.cones.point <= last].sum() / (work.sum() or 1))

    def plastic_flows(self, program: Program, solution: Solution) -> Array:
        """[cone, component]: the multipliers of the elements' cones, in the same order in both bounds.

        Where a free surface leaves the stress no room, its multiplier can be anything, and is left out.
        That is at a cone's apex, as in cohesionless ground, and on a tension cut-off.
        """
        body, mesh = self.body, self.body.mesh
        surface = mesh.side_nodes[body.surface]
        buried = ~np.isin(mesh.elements, surface) @ bernstein.lattice(self.degree, self.simplex).T > 0
        uncut = np.array([len(criterion.surfaces()) == 1 for criterion in body.criteria])[body.material, None]
        inner = program.cones.point < buried.size
        slack = program.cones.slack(solution.values, solution.multiplier)[inner, 0]
        room = (buried | uncut).ravel()[program.cones.point[inner]] & (slack > _NO_ROOM * program.stress)
        return solution.flows[inner] * room[:, None]


def scaled_program(assembly: Assembly, body: Body, varying: Sequence[Swing] = ()) -> Program:
    """The assembled program, with the scales that the body suggests."""
    stress = typical_stress(body)
    growth = max(net_intensity(body, body.multiplied), 0, *(each.size for each in varying))
    program = assembly.program(
        stress, stress / (growth or stress), [ambient(body, body.fixed), ambient(body, body.multiplied)]
    )
    if body.multiplied.weakening.any():
        # λ = 1 takes about all the strength away, and nothing is learnt by going far past it.
        program = replace(program, multiplier=1.0).capped(2.0)
    return replace(program, applied=net_intensity(body, body.fixed) / stress)


def static(
    body: Body, degree: int, varying: Sequence[Swing] = (), balanced: bool = True
) -> tuple[Equilibrium, Program]:
    """The program for a stress of this degree."""
    body = body.safe(-1)
    equilibrium = Equilibrium(body, degree, [body.fixed, body.multiplied], varying)
    equilibrium.constrain(balanced)
    program = replace(scaled_program(equilibrium.assembly, body, varying), rays=likely_rays(body))
    return equilibrium, with_hidden_rows(program) if body.mesh.simplex.dimension == 3 else program
