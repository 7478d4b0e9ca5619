"""The work balance of a mechanism, and whether it obeys the flow rule and the supports."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fela.base.arrays import Array, largest, norm
from fela.domain.body.body import FIXED, ROLLER, Body
from fela.domain.body.evidence import Mechanism
from fela.domain.body.loading import Loading
from fela.domain.body.measure import sampled
from fela.domain.body.weak import WeakLine
from fela.domain.elements import bernstein
from fela.domain.elements.tensors import widened
from fela.problem.criteria import Criterion, PlasticFlow
from fela.proof.check import structures
from fela.proof.check.calculus import across, calculus, identity, matched, strain
from fela.proof.check.structures.motion import Motion

Rule = Callable[[Array, Array], PlasticFlow]

# Ground that stands still is judged against this share of the greatest speed.
_STILL = 1e-2


def strain_rates(mechanism: Mechanism) -> Array:
    """[element, control, component]: the strain rate, without a ring's hoop strain."""
    return strain(mechanism.mesh, mechanism.velocity)


def weighted_strain_rates(body: Body, mechanism: Mechanism) -> Array:
    """The whole strain rate. On a ring it is multiplied by r², and has one degree more."""
    return calculus(body.measure).strain_rates(mechanism.velocity)


def _gripped(jump: Array, roughness: float) -> Array:
    """The opening, and the sliding times the roughness: what the ground's own flow rule applies to."""
    return np.concatenate([jump[..., :1], jump[..., 1:] * roughness], axis=-1)


@dataclass(frozen=True)
class PlasticZone:
    """A zone is a set of elements, or of `sides` that slip.

    Its arrays are [element or side, control], each integrated over the control's share. `flows` has, along
    a first axis, the strain rate or jump at each load vertex, if there are several.
    """

    elements: Array
    dissipation: Array
    violation: Array
    straining: Array
    dilation: Array
    places: Array
    flows: Array
    sides: Array | None = None
    roughness: float = 1.0
    line: WeakLine | None = None


class Balance:
    """A balance holds what a mechanism dissipates, and the power that any loading does on it."""

    def __init__(self, body: Body, mechanism: Mechanism) -> None:
        self.body, self.mechanism = body, mechanism
        self._cohesion = body.cohesion + body.cohesion_margin
        self._traces = traces = bernstein.traces(mechanism.velocity, body.mesh.simplex)
        self._side_places = bernstein.centroids(mechanism.degree, body.mesh.simplex.facet)
        fixed, rollers = np.flatnonzero(body.support == FIXED), np.flatnonzero(body.support == ROLLER)
        self.interior = self._elements()
        self.supports = [
            self._slip(fixed, -traces[fixed]),
            self._slip(rollers, -traces[rollers], roughness=0),
        ]
        self.zones = [self.interior, *self.supports, *self._between_elements()]
        self.motions = structures.motions(body.structures, mechanism)
        self._motions = list(self.motions.values())
        # A load on a side that a structure covers moves with the structure.
        self._loaded = traces.copy()
        for structure, motion in zip(body.structures, self._motions, strict=True):
            sides = structure.sides
            jump, self._loaded[sides] = motion.faces - traces[sides], motion.faces
            self.zones.append(self._slip(sides, jump, structure.roughness, structure.separation))
        parts: list[PlasticZone | Motion] = [*self.zones, *self._motions]
        self.dissipation = float(sum(np.sum(part.dissipation) for part in parts))
        self.violation = float(sum(np.sum(part.violation) for part in parts))
        self.straining = float(sum(zone.straining.sum() for zone in self.zones))
        self.activity = self._activity()

    def _activity(self) -> float:
        """The size of the motion, as a speed times an area.

        A body that falls as one piece has no strain, nor has the ground when only a wall gives way.
        """
        body, mesh = self.body, self.body.mesh
        volumes, speeds = mesh.volumes * body.measure.weight(mesh.centres), norm(self.mechanism.velocity)
        of_structures = [
            largest(motion.nodes * each.levers) * each.area
            for each, motion in zip(body.structures, self._motions, strict=True)
        ]
        return (
            float(np.max([self.straining, volumes @ speeds.mean(axis=1) / mesh.extent, *of_structures]))
            or 1.0
        )

    def _elements(self) -> PlasticZone:
        body, rates = self.body, weighted_strain_rates(self.body, self.mechanism)
        places, weights = body.measure.at_strains(body.mesh.simplex.degree_of(rates.shape[1]))
        rates = rates * (body.mesh.volumes[:, None] * weights / rates.shape[1])[..., None]
        cohesion, elements = sampled(self._cohesion, places), np.arange(len(body.mesh))
        rates = widened(rates, body.stress_components)
        parts = self.mechanism.parts[0] if self.mechanism.parts else rates[None]
        spent = self._spent(elements, rates, parts, cohesion, lambda criterion, _: criterion.flow)
        straining, dilation = norm(parts).sum(axis=0), rates @ identity(body.stress_components)
        return PlasticZone(elements, *spent, straining, dilation, places, parts)

    def _between_elements(self) -> list[PlasticZone]:
        """The slip on plain sides, on both faces of each interface, and along each weak line."""
        body, mesh, traces, middle = self.body, self.body.mesh, self._traces, self.mechanism.interfaces
        near, far = body.interfaces, mesh.twins[body.interfaces]
        faces = (near, middle - traces[near]), (far, matched(mesh, middle, far) - traces[far])
        return [
            self._slip(body.plain, across(mesh, traces, body.plain) - traces[body.plain]),
            *(
                self._slip(sides[mine], jump[mine], roughness)
                for sides, jump in faces
                for mine, roughness in body.by_roughness(sides)
            ),
            *map(self._along, body.weak),
        ]

    def _spent(
        self,
        elements: Array,
        whole: Array,
        parts: Array,
        cohesion: Array,
        rule: Callable[[Criterion, Array], Rule],
    ) -> tuple[Array, Array]:
        """The parts' dissipation, and their error: in the flow rule, and in adding up to the whole."""

        def summed(criterion: Criterion, mine: Array) -> Array:
            flows = [rule(criterion, mine)(part[mine], cohesion[mine]) for part in parts]
            return np.sum([np.stack([flow.dissipation, flow.violation], axis=-1) for flow in flows], axis=0)

        found = self.body.by_material(elements, summed, (*cohesion.shape, 2))
        return found[..., 0], found[..., 1] + norm(parts.sum(axis=0) - whole)

    def _local(self, sides: Array, jump: Array) -> Array:
        """The opening and the sliding, each times its control's share of the side."""
        mesh, weights = self.body.mesh, self.body.measure.at_controls(self.mechanism.degree, sides)[1]
        return (
            jump @ mesh.frames[sides].mT * (mesh.side_areas[sides, None] * weights / jump.shape[1])[..., None]
        )

    def _along(self, line: WeakLine) -> PlasticZone:
        mesh, sides = self.body.mesh, line.sides
        local = self._local(sides, across(mesh, self._traces, sides) - self._traces[sides])
        whole = _gripped(local, line.roughness)
        parts = self.mechanism.parts[1][:, sides] if self.mechanism.parts else whole[None]
        flows = [line.criterion.slip_flow(part, np.full(local.shape[:2], line.cohesion)) for part in parts]
        dissipation, violation = np.sum([(flow.dissipation, flow.violation) for flow in flows], axis=0)
        violation += norm(parts.sum(axis=0) - whole)
        straining = np.maximum(norm(local), norm(parts).sum(axis=0))
        found = dissipation, violation, straining, local[..., 0], self._side_places, parts
        return PlasticZone(mesh.owner(sides), *found, sides, line.roughness, line)

    def _slip(
        self, sides: Array, jump: Array, roughness: float = 1.0, separation: bool = False
    ) -> PlasticZone:
        """The zone of a jump from these sides to whatever lies across them, by their own material's rule."""
        mesh, places, local = self.body.mesh, self._side_places, self._local(sides, jump)

        def rule(criterion: Criterion, mine: Array) -> Rule:
            criterion = criterion.parting() if separation else criterion
            return criterion.facing(mesh.normals[sides[mine], None]).slip_flow

        cohesion = sampled(mesh.at_side_corners(self._cohesion)[sides], places)
        elements, whole = mesh.owner(sides), _gripped(local, roughness)
        parts = self.mechanism.parts[1][:, sides] if self.mechanism.parts else whole[None]
        spent = self._spent(elements, whole, parts, cohesion, rule)
        straining = np.maximum(norm(local), norm(parts).sum(axis=0))
        return PlasticZone(elements, *spent, straining, local[..., 0], places, parts, sides, roughness)

    def power(self, loading: Loading) -> float:
        """The least power that a loading may do. Pore pressure is a load, which works on the dilation."""
        mesh, degree = self.body.mesh, self.mechanism.degree
        measure, outer = self.body.measure, np.flatnonzero(loading.traction.any(axis=(1, 2)))
        moved = (self.mechanism.velocity * measure.at_controls(degree)[1][..., None]).mean(axis=1)
        total = np.einsum("e,ed,ed", mesh.volumes, loading.weight, moved)
        places, weights = self._side_places, measure.at_controls(degree, outer)[1]
        shares = mesh.side_areas[outer, None] * weights / len(places)
        total += np.vdot(shares[..., None] * (places @ loading.traction[outer]), self._loaded[outer])
        for structure, motion in zip(self.body.structures, self._motions, strict=True):
            weights = measure.weight(structure.nodes)[:, None]
            total += np.vdot(weights * loading.forces[structure.node_places], motion.nodes)
            total += np.vdot(loading.spread[structure.node_places], motion.swept)
        least = loading.pore - loading.pore_margin
        for zone in self.zones:
            pore = least if zone.sides is None else mesh.at_side_corners(least)[zone.sides]
            if zone.line:
                pore = (loading.joint_pressure - loading.joint_pressure_margin)[zone.line.places]
            total += np.vdot(sampled(pore, zone.places), zone.dilation)
        return float(total)

    def worst_errors(self) -> dict[str, float]:
        """The largest flow-rule error anywhere, and at a support, as a share of the speed where it is.

        Across an element that is the error in its strain rate times its thickness.
        """
        mesh, speeds = self.body.mesh, norm(self.mechanism.velocity).max(axis=1)
        pairs = list(zip(self.body.structures, self._motions, strict=True))
        own = [largest(motion.nodes * each.levers) for each, motion in pairs]
        weights = self.body.measure.weight(mesh.corners).max(axis=1)
        widths = weights * mesh.side_areas.reshape(len(mesh), -1).max(axis=1) / mesh.simplex.dimension
        # Ground that yields back and forth has no velocity to show for it.
        for zone in self.zones if self.mechanism.parts else ():
            np.maximum.at(speeds, zone.elements, zone.straining.sum(axis=1) / widths[zone.elements])
        speeds += _STILL * (np.max([speeds.max(), *own]) or 1)

        def worst(zone: PlasticZone) -> float:
            if zone.sides is None:
                sizes = widths * speeds
            else:
                near, far = mesh.either_side(zone.sides)
                sizes = mesh.side_areas[zone.sides] * np.maximum(speeds[near], speeds[far])
                sizes *= weights[zone.elements]
            return largest(zone.violation * zone.violation.shape[1] / sizes[:, None])

        errors = list(map(worst, self.zones))
        for (each, motion), speed in zip(pairs, own, strict=True):
            fastest = max(speed, speeds[mesh.owner(each.bearing)].max())
            errors.append(motion.violation / (motion.lever * each.area * fastest))
        return {
            "flow_rule": float(np.max(errors)),
            "supports": float(np.max(list(map(worst, self.supports)))),
        }

    def summed_errors(self) -> dict[str, float]:
        """Flow-rule errors summed over the body, and over its supports, as shares of all its activity."""
        at_supports = sum(zone.violation.sum() for zone in self.supports)
        return {"flow_rule": self.violation / self.activity, "supports": float(at_supports / self.activity)}
