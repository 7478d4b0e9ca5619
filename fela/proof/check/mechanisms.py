"""The work balance of a mechanism, and whether it obeys the flow rule and the supports."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fela.base.arrays import Array, largest, norm
from fela.domain.body.body import FIXED, ROLLER, Body
from fela.domain.body.evidence import Mechanism
from fela.domain.body.loading import Loading
from fela.domain.body.measure import Axisymmetric, sampled
from fela.domain.body.structures import Member
from fela.domain.body.weak import WeakLine
from fela.domain.elements import bernstein
from fela.domain.elements.tensors import unit_tension, widened
from fela.problem.criteria import Criterion, Flow
from fela.proof.check import structures
from fela.proof.check.structures.motion import Motion

Rule = Callable[[Array, Array], Flow]

# Ground that stands still is judged against this share of the greatest speed.
_STILL = 1e-2


def strain_rates(mechanism: Mechanism) -> Array:
    """[element, control, (εx, εy, γ)]"""
    slopes = bernstein.gradient(mechanism.velocity, mechanism.mesh.gradients)
    return np.stack([slopes[..., 0, 0], slopes[..., 1, 1], slopes[..., 0, 1] + slopes[..., 1, 0]], axis=-1)


def ring_strains(measure: Axisymmetric, field: Array) -> Array:
    """r times the strain (εx, εy, γ, εθ) of a Bernstein displacement, which has its degree."""
    degree = bernstein.degree_of(field.shape[1])
    lattice, plane = bernstein.lattice(degree), strain_rates(Mechanism(measure.mesh, field, field[:0]))
    values = (measure.radii() @ lattice.T)[..., None] * (bernstein.basis(degree - 1, lattice) @ plane)
    return np.concatenate([bernstein.through(values), field[..., :1] / measure.radius], axis=-1)


def weighted_strain_rates(body: Body, mechanism: Mechanism) -> Array:
    """On a ring they are multiplied by r², have one degree more, and include the hoop's."""
    if not isinstance(measure := body.measure, Axisymmetric):
        return strain_rates(mechanism)
    weighted = mechanism.velocity * measure.at_controls(mechanism.degree)[1][..., None]
    strains = ring_strains(measure, weighted)
    strains[..., [0, 2]] -= weighted / measure.radius
    return strains


@dataclass(frozen=True)
class Zone:
    """Triangles or slip lines. Arrays are [member, control], each integrated over the control's share.

    `flows` [vertex, member, control, component] is what flows at each load vertex, if there are several.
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
    """What a mechanism dissipates, and the power that any loading does on it."""

    def __init__(self, body: Body, mechanism: Mechanism) -> None:
        self.body, self.mechanism, mesh = body, mechanism, body.mesh
        self._cohesion = body.cohesion + body.cohesion_margin
        self._traces = traces = bernstein.traces(mechanism.velocity)
        plain, interfaces = body.plain, body.interfaces
        fixed, rollers = np.flatnonzero(body.support == FIXED), np.flatnonzero(body.support == ROLLER)
        self.interior = self._triangles()
        self.supports = [
            self._slip(fixed, -traces[fixed]),
            self._slip(rollers, -traces[rollers], roughness=0),
        ]
        self.zones = [
            self.interior,
            *self.supports,
            self._slip(plain, traces[mesh.twins[plain], ::-1] - traces[plain]),
            self._slip(interfaces, mechanism.interfaces - traces[interfaces]),
            self._slip(
                mesh.twins[interfaces], mechanism.interfaces[:, ::-1] - traces[mesh.twins[interfaces]]
            ),
            *map(self._along, body.weak),
        ]
        self._motions = list(structures.motions(body.structures, mechanism).values())
        self._loaded = traces.copy()
        for structure, motion in zip(body.structures, self._motions, strict=True):
            sides = structure.sides
            self.zones.append(
                self._slip(sides, motion.faces - traces[sides], structure.roughness, structure.separation)
            )
            self._loaded[sides] = motion.faces
        parts: list[Zone | Motion] = [*self.zones, *self._motions]
        self.dissipation = float(sum(np.sum(part.dissipation) for part in parts))
        self.violation = float(sum(np.sum(part.violation) for part in parts))
        self.straining = float(sum(zone.straining.sum() for zone in self.zones))
        # A body that falls as one piece has no strain, nor has the ground when only a wall gives way.
        speeds = [
            mesh.areas
            * body.measure.weight(mesh.centres)
            @ norm(mechanism.velocity).mean(axis=1)
            / mesh.extent
        ]
        speeds += [
            largest(motion.nodes * [1, 1, each.size]) * each.size
            for each, motion in zip(body.structures, self._motions, strict=True)
        ]
        self.activity = float(np.max([self.straining, *speeds])) or 1.0

    def _triangles(self) -> Zone:
        body, strain = self.body, weighted_strain_rates(self.body, self.mechanism)
        places, weights = body.measure.at_strains(bernstein.degree_of(strain.shape[1]))
        strain = strain * (body.mesh.areas[:, None] * weights / strain.shape[1])[..., None]
        cohesion, elements = sampled(self._cohesion, places), np.arange(len(body.mesh))
        strain = widened(strain, body.stress_components)
        parts = self.mechanism.parts[0] if self.mechanism.parts else strain[None]
        spent = self._spent(elements, strain, parts, cohesion, lambda criterion, _: criterion.flow)
        straining = norm(parts).sum(axis=0)
        return Zone(elements, *spent, straining, strain @ unit_tension(body.stress_components), places, parts)

    def _spent(
        self,
        elements: Array,
        whole: Array,
        parts: Array,
        cohesion: Array,
        rule: Callable[[Criterion, Array], Rule],
    ) -> tuple[Array, Array]:
        """The parts' dissipation, and their error: in the flow rule, and in adding up to the whole."""

        def measure(criterion: Criterion, mine: Array) -> Array:
            flows = [rule(criterion, mine)(part[mine], cohesion[mine]) for part in parts]
            return np.sum([np.stack([flow.dissipation, flow.violation], axis=-1) for flow in flows], axis=0)

        found = self.body.by_material(elements, measure, (*cohesion.shape, 2))
        return found[..., 0], found[..., 1] + norm(parts.sum(axis=0) - whole)

    def _local(self, sides: Array, jump: Array) -> Array:
        """The opening and the sliding, each times its control's share of the side."""
        mesh, weights = self.body.mesh, self.body.measure.at_controls(self.mechanism.degree, sides)[1]
        return jump @ mesh.frames[sides].mT * (mesh.lengths[sides, None] * weights / jump.shape[1])[..., None]

    def _along(self, line: WeakLine) -> Zone:
        sides, places = line.sides, bernstein.centroids(self.mechanism.degree, 2)
        local = self._local(sides, self._traces[self.body.mesh.twins[sides], ::-1] - self._traces[sides])
        whole = local * [1, line.roughness]
        flow = line.criterion.slip_flow(whole, np.full(local.shape[:2], line.cohesion))
        found = flow.dissipation, flow.violation, norm(local), local[..., 0]
        return Zone(sides // 3, *found, places, whole[None], sides, line.roughness, line)

    def _slip(self, sides: Array, jump: Array, roughness: float = 1.0, separation: bool = False) -> Zone:
        mesh, places = self.body.mesh, bernstein.centroids(self.mechanism.degree, 2)
        local = self._local(sides, jump)
        cohesion = sampled(mesh.at_side_ends(self._cohesion)[sides], places)
        whole = local * [1, roughness]
        parts = self.mechanism.parts[1][:, sides] if self.mechanism.parts else whole[None]
        spent = self._spent(
            sides // 3,
            whole,
            parts,
            cohesion,
            lambda it, mine: (
                (it.parting() if separation else it).facing(mesh.normals[sides[mine], None]).slip_flow
            ),
        )
        straining = np.maximum(norm(local), norm(parts).sum(axis=0))
        return Zone(sides // 3, *spent, straining, local[..., 0], places, parts, sides, roughness)

    def power(self, loading: Loading) -> float:
        """The least that it may be. Pore pressure counts as a load, which works on the dilation."""
        mesh, degree = self.body.mesh, self.mechanism.degree
        measure, outer = self.body.measure, np.flatnonzero(loading.traction.any(axis=(1, 2)))
        moved = (self.mechanism.velocity * measure.at_controls(degree)[1][..., None]).mean(axis=1)
        total = np.einsum("e,ed,ed", mesh.areas, loading.weight, moved)
        places, weights = bernstein.centroids(degree, 2), measure.at_controls(degree, outer)[1]
        shares = mesh.lengths[outer, None] * weights / (degree + 1)
        total += np.vdot(shares[..., None] * (places @ loading.traction[outer]), self._loaded[outer])
        for structure, motion in zip(self.body.structures, self._motions, strict=True):
            weights = measure.weight(structure.nodes)[:, None]
            total += np.vdot(weights * loading.forces[structure.node_places], motion.nodes)
            total += np.vdot(loading.spread[structure.node_places], motion.swept)
        least = loading.pore - loading.pore_margin
        for zone in self.zones:
            pore = least if zone.sides is None else mesh.at_side_ends(least)[zone.sides]
            if zone.line:
                pore = (loading.joint_pressure - loading.joint_pressure_margin)[zone.line.places]
            total += np.vdot(sampled(pore, zone.places), zone.dilation)
        return float(total)

    def worst_errors(self) -> dict[str, float]:
        """The largest flow-rule error anywhere, and at a support, as a share of the speed where it is.

        Across a triangle that is the error in its strain rate times its thickness.
        """
        mesh, speeds = self.body.mesh, norm(self.mechanism.velocity).max(axis=1)
        pairs = list(zip(self.body.structures, self._motions, strict=True))
        own = [largest(motion.nodes * [1, 1, each.size]) for each, motion in pairs]
        weights = self.body.measure.weight(mesh.corners).max(axis=1)
        widths = weights * mesh.lengths.reshape(-1, 3).max(axis=1) / 2
        # Ground that yields back and forth has no velocity to show for it.
        for zone in self.zones if self.mechanism.parts else ():
            np.maximum.at(speeds, zone.elements, zone.straining.sum(axis=1) / widths[zone.elements])
        speeds += _STILL * (np.max([speeds.max(), *own]) or 1)

        def worst(zone: Zone) -> float:
            if zone.sides is None:
                sizes = widths * speeds
            else:
                across = np.where(mesh.twins[zone.sides] < 0, zone.sides, mesh.twins[zone.sides]) // 3
                sizes = mesh.lengths[zone.sides] * np.maximum(speeds[zone.elements], speeds[across])
                sizes *= weights[zone.elements]
            return largest(zone.violation * zone.violation.shape[1] / sizes[:, None])

        errors = list(map(worst, self.zones))
        for (each, motion), speed in zip(pairs, own, strict=True):
            # A wall's bending is a second difference of its velocity, summed over its spans.
            lever = (each.size / each.lengths).sum() if isinstance(each, Member) else 1
            errors.append(
                motion.violation / (lever * each.size * max(speed, speeds[each.bearing // 3].max()))
            )
        return {
            "flow_rule": float(np.max(errors)),
            "supports": float(np.max(list(map(worst, self.supports)))),
        }

    def summed_errors(self) -> dict[str, float]:
        """Flow-rule errors summed over the body, and over its supports, as shares of all its activity."""
        at_supports = sum(zone.violation.sum() for zone in self.supports)
        return {"flow_rule": self.violation / self.activity, "supports": float(at_supports / self.activity)}
