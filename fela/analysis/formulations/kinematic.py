"""The upper bound.

    minimise dissipation − power of the fixed loads  such that  the multiplied loads do unit power
                                                                and the flow rule holds,

posed as its dual, which has the lower bound's form: maximise λ such that stresses within yield do the
same power as the loads on every velocity field of the mesh. The rows' multipliers are the velocities.

Velocity is a Bernstein polynomial of one degree more than the stress in each element. Supports, structures
and the edges between materials are slip lines. Any other edge is one too, or the velocity is continuous
across it. A stress point stands for each control value of the strain rate, and a traction point for each
control value of a jump. The flow rule is a convex cone, so it holds everywhere once it holds at the
controls; dissipation is convex, so its sum over the controls is no less than its integral. In each
element the cohesion is linear and no less than the true one, and the pore pressure linear and no more.
By the kinematic theorem, the body can't carry more than λ.

In axisymmetry, with x the radius r, the Bernstein field is U = r v, which doesn't lock. Then r² times the
strain rate is a polynomial of U's own degree, and each of its controls dissipates with a weight of 1 / r.

A line between two materials has a velocity of its own, against which each material slips by its own
criterion. Imposing both criteria on one stress would be unsafe, since the normal stress along the line
may differ between its sides. A joint slips by its own criterion alone, which holds every traction that
it and the ground together allow. On a rigid region's face, the ground slips with that region's roughness.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from fela.analysis.formulations import structures
from fela.analysis.formulations.base import ForceColumns, Formulation
from fela.analysis.formulations.locking import nearly_flat
from fela.analysis.formulations.static import scaled_program
from fela.analysis.formulations.strength import OUTSIDE, Points, constrain, constrain_line
from fela.base.arrays import Array, largest
from fela.conic.program import Program, Solution
from fela.domain.body.body import FIXED, ROLLER, Body
from fela.domain.body.evidence import Mechanism, Stresses
from fela.domain.body.weak import WeakLine
from fela.domain.elements import bernstein, rings
from fela.proof.check.swings import Swing


class VirtualPower(Formulation):
    """The equation of virtual power has a row for each velocity control value.

    The velocity has this `degree`. It may jump across the sides marked in `slips`, by default all of them.
    With `varying` stresses, yield is imposed with λ times each of them added, as in Koiter's theorem.
    """

    def __init__(
        self, body: Body, degree: int, varying: Sequence[Swing] = (), slips: Array | None = None
    ) -> None:
        super().__init__(body, degree, (body.fixed, body.multiplied), varying)
        self._points: list[tuple[Points, float]] = []
        plain = body.plain
        slipping = (
            np.ones(len(plain), dtype=bool) if slips is None else slips[plain] | slips[body.mesh.twins[plain]]
        )
        self.rows = self._velocities(plain[~slipping])
        shape = len(body.interfaces), self.per_side, self.simplex.dimension
        self.interfaces = self.assembly.rows(*shape, where=self._weights(body.interfaces)[..., None] > 0)
        self._traces = self.traces(self.rows)
        self._interior()
        self._sides(plain[slipping])
        self._motions = []
        for structure in body.structures:
            columns, pulls = self._slip(structure.sides, structure.roughness, structure.separation)
            self._motions.append(structures.move(structure, self, columns, pulls))

    def applied(self, sides: Array) -> list[Array]:
        """[side, control, direction]: the force that each loading puts on each velocity control."""
        places, weights = bernstein.centroids(self.degree, self.simplex.facet), self._weights(sides)
        shares = self.body.mesh.side_areas[sides, None] * weights / self.per_side
        return [shares[..., None] * (places @ each.traction[sides]) for each in self.loadings]

    def _weights(self, sides: Array | None = None) -> Array:
        return self.body.measure.at_controls(self.degree, sides)[1]

    def _velocities(self, bonded: Array) -> Array:
        """Rows [element, control, direction], which the elements beside each `bonded` side share."""
        mesh, count = self.body.mesh, len(self.body.mesh) * self.per_element
        along = self.traces(np.arange(count).reshape(len(mesh), -1))
        pairs = along[bonded].ravel(), mesh.across(along, bonded).ravel()
        distinct, labels = connected_components(
            coo_array((np.ones(len(pairs[0])), pairs), (count, count)), False
        )
        real = np.zeros((distinct, 1), dtype=bool)
        real[labels.reshape(len(mesh), -1), 0] = self._weights() > 0
        return self.assembly.rows(distinct, self.simplex.dimension, where=real)[labels.reshape(len(mesh), -1)]

    def _interior(self) -> None:
        """Stress points that work on the strain rate, and the power of the body forces."""
        mesh, measure = self.body.mesh, self.body.measure
        places, weights = measure.at_strains(measure.strain_degree(self.degree))
        self.interior = self.assembly.points(len(mesh), places.shape[-2])
        controls, power = measure.internal_power(self.degree)
        columns = self.interior[:, :, None, None, : power.shape[-1]]
        self.assembly.add(self.rows[:, controls, :, None], columns, power)
        shares = mesh.volumes[:, None] * self._weights() / self.per_element
        self.assembly.load(self.rows, [shares[..., None] * each.weight[:, None] for each in self.loadings])
        self._constrain(
            Points(self.stress_layout, self.interior, np.arange(len(mesh)), places, real=weights > 0)
        )

    def _constrain(self, points: Points, roughness: float = 1.0, separation: bool = False) -> None:
        self._points.append((points, roughness))
        varying = [self._sample(stresses, points, roughness) for stresses in self.varying]
        constrain(self.assembly, self.body, OUTSIDE, points, varying, separation)

    def _sample(self, stresses: Stresses, points: Points, roughness: float) -> Array:
        """The values at the points that do the same power as a stress field."""
        measure = self.body.measure
        if not points.layout.on_sides:
            return measure.means(measure.strain_degree(self.degree), stresses.degree) @ stresses.stress
        along = self.traces(stresses.stress[..., : self.stress_layout.acting])[points.owners]
        means = measure.means(self.degree, stresses.degree, points.owners) @ along
        return self.tractions(means, points.owners, roughness)

    def _slip(
        self, sides: Array, roughness: float = 1.0, separation: bool = False, line: WeakLine | None = None
    ) -> tuple[Array, Array]:
        """Traction points that work on the jump from these sides to whatever lies across them.

        Gives their columns [side, control, 1, (σn, τ)], and the force per unit of each that the far
        side must supply, [side, control or 1, direction, (σn, τ)].
        """
        mesh, weights, traction = self.body.mesh, self._weights(sides), self.stress_layout.traction
        places = bernstein.centroids(self.degree, self.simplex.facet)
        points = Points(
            traction, self.assembly.points(len(sides), self.per_side), sides, places, real=weights > 0
        )
        if line:
            self._points.append((points, roughness))
            varying = [self._sample(stresses, points, roughness) for stresses in self.varying]
            constrain_line(self.assembly, self.body, line, points, varying)
        else:
            self._constrain(points, roughness, separation)
        shares = mesh.side_areas[sides, None, None] / self.per_side
        pulls = (mesh.frames[sides].mT * traction.shear_times(roughness) * shares)[:, None]
        pulls, columns = pulls * weights[..., None, None], points.columns[:, :, None, : traction.components]
        self.assembly.add(self._traces[sides, ..., None], columns, -pulls)
        return columns, pulls

    def _sides(self, plain: Array) -> None:
        """Slip on these plain sides, and on interfaces, weak lines and supports; and the surface loads."""
        body, mesh = self.body, self.body.mesh
        far_sides = mesh.twins[body.interfaces]
        across = (
            (plain, mesh.across(self._traces, plain)),
            (body.interfaces, self.interfaces),
            (far_sides, mesh.from_twins(self.interfaces, far_sides)),
        )
        for sides, rows in across:
            for mine, roughness in body.by_roughness(sides):
                self.assembly.add(rows[mine, ..., None], *self._slip(sides[mine], roughness))
        for line in body.weak:
            rows = mesh.across(self._traces, line.sides)
            self.assembly.add(rows[..., None], *self._slip(line.sides, line.roughness, line=line))
        self._slip(np.flatnonzero(body.support == FIXED))
        self._slip(np.flatnonzero(body.support == ROLLER), roughness=0.0)
        loaded = np.flatnonzero((mesh.twins < 0) & ~body.covered)
        self.assembly.load(self._traces[loaded], self.applied(loaded))

    def slack_at(self, program: Program, stresses: Stresses, multiplier: float) -> Array:
        """[cone, component]: the room that a stress field on the same mesh leaves at each point."""
        values = np.zeros((program.points, program.stress_components))
        for points, roughness in self._points:
            sampled = self._sample(stresses, points, roughness)
            values.ravel()[points.columns[..., : sampled.shape[-1]]] = sampled
        return program.cones.slack(values, multiplier)

    def by_element(self, program: Program, at_cones: Array) -> Array:
        """Sum over each element's cones. A slip line's are shared by the elements beside it."""
        mesh = self.body.mesh
        at_points, sums = np.bincount(program.cones.point, at_cones, program.points), np.zeros(len(mesh))
        for points, _ in self._points:
            total, owners = at_points[self.assembly.point_of(points.columns)].sum(axis=1), points.owners
            for elements in mesh.either_side(owners) if points.layout.on_sides else (owners, owners):
                sums += np.bincount(elements, total / 2, len(mesh))
        return sums

    def beside_hinges(self, program: Program, solution: Solution) -> Array:
        """[element]: the dissipation in the walls, laid on the elements beside each span and the next."""
        body, spent = self.body, solution.flows[:, 0] * program.cones.strength[:, 0]
        at_points, sums = np.bincount(program.cones.point, spent, program.points), np.zeros(len(body.mesh))
        for wall in body.walls:
            if (hinges := self._motions[body.place_of(wall.key)].hinges) is not None:
                in_spans = at_points[hinges // program.stress_components].sum(axis=1)
                near = np.convolve(in_spans, np.ones(3) / 3)[1:-1]
                sums += np.bincount(body.mesh.owner(wall.sides), near[wall.spans], len(sums))
        return sums

    def mechanism(self, velocities: Array) -> Mechanism:
        """The mechanism, scaled to a largest velocity of about 1."""
        scaled = np.append(velocities, 0.0)
        scaled /= largest(scaled) or 1
        motions = tuple(moving.read(scaled) for moving in self._motions)
        velocity = rings.filled(scaled[self.rows], self._weights())
        return Mechanism(self.body.mesh, velocity, scaled[self.interfaces], motions)

    def cycle(self, program: Program, solution: Solution) -> Mechanism:
        """The mechanism of one cycle, with what flows at each load vertex."""
        cones, count = program.cones, len(self.varying)
        vertex = np.empty(len(cones), dtype=int)
        vertex[np.argsort(cones.surface, kind="stable")] = np.arange(len(cones)) % count
        flows = np.zeros((count, program.points, program.stress_components))
        np.add.at(flows, (vertex, cones.point), np.einsum("cmd,cm->cd", cones.matrix, solution.flows))
        flows = flows.reshape(count, -1) / (largest(solution.velocities) or 1)
        jumps = np.zeros((count, len(self._traces), self.per_side, self.simplex.dimension))
        for points, _ in self._points[1:]:
            jumps[:, points.owners] = flows[:, points.columns[..., : points.layout.components]]
        strains = flows[:, self.interior[..., : self.body.stress_components]]
        reversals = (_reversals(flows, moving.forces) for moving in self._motions if moving.forces)
        return replace(self.mechanism(solution.velocities), parts=(strains, jumps, *reversals))


def _reversals(flows: Array, forces: Sequence[ForceColumns]) -> Array:
    """How far each of a member's rates goes both there and back, from the `flows` [vertex, column]."""
    rates = np.hstack(
        [(flows[:, it] / np.where(scale, scale, np.inf)).reshape(len(flows), -1) for it, scale in forces]
    )
    return np.minimum(rates.clip(0).sum(axis=0), (-rates).clip(0).sum(axis=0))


def kinematic(
    body: Body, degree: int, varying: Sequence[Swing] = (), slips: Array | None = None
) -> tuple[VirtualPower, Program]:
    """The program for a strain rate of this degree."""
    body = body.safe(1)
    if (
        slips is not None
        and body.mesh.simplex.dimension == 3
        and not all(it.friction for it in body.criteria)
    ):
        slips = slips | nearly_flat(body.mesh)
    power = VirtualPower(body, degree + 1, varying, slips)
    # Taken point by point, an element's velocities are ordered with up to half as much arithmetic again.
    return power, replace(scaled_program(power.assembly, body, varying), runs=power.interior.shape[:2])
