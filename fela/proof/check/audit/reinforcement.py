"""The audit of each reinforcement: its place, its strength, what holds its head, and the ground's grip."""

import numpy as np
import shapely

from fela.base.arrays import Array, largest, norm
from fela.domain.body.bars import Bar, ItoMatsui
from fela.domain.body.body import FIXED, ROLLER
from fela.domain.body.structures import Link, RigidFooting
from fela.domain.geometry.outlines.outline import tolerance_of
from fela.domain.geometry.outlines.symmetry import SQUARE
from fela.domain.geometry.plane.tolerances import ROUNDING
from fela.problem.criteria import Rigid
from fela.problem.tables.reinforcements import (
    Anchor,
    Geogrid,
    Nail,
    Pile,
    Reinforcement,
    Reinforcing,
    Strip,
    Tensile,
)
from fela.problem.text.names import match
from fela.proof.check.audit.piles import is_ito_matsui_force
from fela.proof.check.audit.samples import ALONG, SAME, Samples

# Samples lie just off the bar, so they may miss its enclosure by this share of the greatest value.
_OUTSIDE = 1e-5


def _is_per_length(laid: float | None, given: float | None, member: Reinforcing) -> bool:
    """Whether a strength per unit length of the slope is that given for one member. None is unlimited."""
    if laid is None or given is None:
        return laid is given
    return abs(laid * member.spacing - given) <= SAME * given


def needs_plate(samples: Samples, key: str, member: Tensile) -> bool:
    """Whether its head takes a force, and has neither a wall nor a mirror image to pass it to."""
    return bool(member.at_head) and member.wall is None and not _goes_on(samples, key, member)[0]


def is_plate(samples: Samples, plate: RigidFooting, head: Array, member: Tensile) -> bool:
    """Whether the plate is centred on the head, as wide as was given, rough, and free to move."""
    line, width = samples.line(plate.key), samples.mesh.lengths[plate.sides].sum()
    middle = shapely.get_coordinates(line.interpolate(0.5, normalized=True))
    return bool(
        max(largest(middle - head), abs(width - (member.plate_width or width))) <= samples.joined
        and largest(plate.nodes - head) <= samples.survey.give
        and (plate.roughness, plate.separation) == (1, True)
        and np.array_equal(plate.freedom, np.eye(3))
    )


def is_reinforcement(samples: Samples, bar: Bar, member: Reinforcement) -> bool:
    """Whether a bar is this member, laid from its tail to its head."""
    layout, given = samples.layout, member.ends - samples.layout.origin
    faces = bar.towards_head(samples.mesh.ends[bar.sides]) - bar.nodes[bar.spans[:, None] + [0, 1]]
    placed = (
        norm(bar.nodes[[-1, 0]] - given).max()
        <= tolerance_of(samples.problem, layout.extent) + samples.joined
        and largest(faces) <= samples.survey.give
        and (np.diff(bar.nodes @ (given[0] - given[1])) > 0).all()
        and (bar.factored, bar.separation, bar.compression, bar.ties) == (member.factored, False, 0, ())
        and bar.roughness == (member.roughness if isinstance(member, Geogrid) else 1)
        and bar.across == bar.slip_axis == isinstance(member, Pile)
        and bar.links == [*bar.head, *bar.fixings]
        and all(link.node == len(bar.lengths) for link in bar.head)
    )
    return bool(
        placed
        and (
            _is_pile(samples, bar, member) if isinstance(member, Pile) else _is_tensile(samples, bar, member)
        )
    )


def _goes_on(samples: Samples, key: str, member: Tensile) -> list[bool]:
    """Whether its head, and its tail, are on sides of the mesh that mirror it."""
    mesh, ends = samples.mesh, samples.layout.paths[key][[0, -1], [0, 1]]
    along, held = np.diff(ends, axis=0)[0] / norm(ends[1] - ends[0]), np.flatnonzero(samples.support)
    weightless = not any(each.wet_weight for each in samples.problem.used_materials.values())
    lines, found = shapely.linestrings(mesh.ends[held]), []
    for end, may in zip(shapely.points(ends), member.may_go_on, strict=True):
        sides = held[shapely.dwithin(lines, end, ROUNDING * samples.layout.extent)]
        square = (samples.support[sides] == ROLLER) & (np.abs(mesh.frames[sides, 1] @ along) < SQUARE)
        mirror = square.any() and FIXED not in samples.support[sides]
        found.append(bool(may and mirror and (weightless or abs(along[1]) < SQUARE)))
    return found


def _is_tensile(samples: Samples, bar: Bar, member: Tensile) -> bool:
    if bar.ground or (bar.moment, bar.held) != (0, 0) or not _is_bonded(samples, bar, member):
        return False
    last, (head, tail) = len(bar.lengths), _goes_on(samples, bar.key, member)
    carries = bool(bar.roughness and bar.grip.any()) or (tail and (head or bool(member.at_head)))
    mirrored = [(last, member.at_head or member.capacity)] * head + [(0, member.capacity)] * tail
    mirrored *= bool(bar.tension)
    return (
        _is_per_length(bar.tension, carries * member.capacity, member)
        and len(bar.fixings) == len(mirrored)
        and all(
            link.host is None and _holds_end(samples, bar, member, link, *end)
            for link, end in zip(bar.fixings, mirrored, strict=True)
        )
        and (_is_borne(samples, bar, member) if carries and member.at_head and not head else not bar.head)
    )


def _holds_end(samples: Samples, bar: Bar, member: Tensile, link: Link, node: int, capacity: float) -> bool:
    """Whether a link only pulls, outwards along the bar from this end, with up to this capacity."""
    outwards = bar.nodes[node] - bar.nodes[len(bar.lengths) - node]
    return (
        (link.node, link.below) == (node, 0)
        and largest(link.wrench * bar.size - [*outwards, 0]) <= samples.joined
        and _is_per_length(link.above, capacity, member)
    )


def _is_borne(samples: Samples, bar: Bar, member: Tensile) -> bool:
    """Whether one link holds its head to its own plate, or to its wall, just where the head is."""
    if len(bar.head) != 1:
        return False
    (link,), plate = bar.head, bar.key.replace("reinforcements", "plates")
    host = samples.structure(plate, RigidFooting) if member.wall is None else samples.wall(member.wall)
    return bool(
        host
        and link.host
        and link.host.key == host.key
        and norm(host.nodes[link.host.node] - bar.nodes[-1]) <= samples.joined
        and _holds_end(samples, bar, member, link, len(bar.lengths), member.at_head)
    )


def _is_bonded(samples: Samples, bar: Bar, member: Tensile) -> bool:
    if isinstance(member, Strip):
        points, regions = _beside(samples, bar), samples.mesh.region[samples.mesh.owner(bar.sides)]
        pressed = np.zeros((2, *points.shape[:2]))
        for region in np.unique(regions):
            pressed[:, regions == region] = samples.survey.effective_stress(region, points[regions == region])
        faces = pressed.clip(0)[:, np.argsort(bar.spans)].reshape(2, len(bar.lengths), 2, -1)
        return _encloses(bar.grip, *faces.sum(axis=2) * member.width * member.friction / member.spacing)
    given = member.bond if isinstance(member, Nail | Anchor) else None
    bond = _least_bonds(samples, bar, given)[:, None] if isinstance(given, dict) else given
    from_head = bar.size - bar.heights[:-1, None] - bar.lengths[:, None] * ALONG[:, 1]
    free = from_head < (member.free_length if isinstance(member, Anchor) else 0)
    expected = np.where(free, 0, np.inf if bond is None else bond / member.spacing)
    return np.allclose(bar.grip[..., None], expected[:, None], SAME, 0)


def _least_bonds(samples: Samples, bar: Bar, bond: dict[str, float]) -> Array:
    """[span]: the lesser of the bonds of the regions on its two faces, or NaN if either has none."""
    names, parts = list(samples.problem.materials), samples.problem.parts.values()
    listed = [match(name, names) for name in bond]
    places = [match(part.material or "", names) for part in parts]
    by_region = np.array([[*bond.values()][listed.index(it)] if it in listed else np.nan for it in places])
    faces = by_region[samples.mesh.region[samples.mesh.owner(bar.sides)]]
    return faces[np.argsort(bar.spans)].reshape(-1, 2).min(axis=1)


def _beside(samples: Samples, bar: Bar) -> Array:
    """[side, sample, coordinate]: points just inside the ground along each face, from tail to head."""
    inwards = samples.mesh.centres[samples.mesh.owner(bar.sides)] - samples.along[bar.sides, 1]
    inwards *= samples.survey.give / norm(inwards)[:, None]
    return bar.towards_head(samples.along[bar.sides]) + inwards[:, None]


def _encloses(laid: Array, least: Array, most: Array) -> bool:
    """Whether the (low, high) values at the ends of spans enclose those sampled along them."""
    low, high = laid @ ALONG.T
    slack = _OUTSIDE * largest(high)
    return bool((low <= most.clip(0) + slack).all() and (high >= least - slack).all())


def _is_pile(samples: Samples, bar: Bar, pile: Pile) -> bool:
    x, y = bar.nodes[-1] - bar.nodes[0]
    across = np.array([-y, x, 0]) / np.hypot(x, y)
    wrenches = {"free": [], "pinned": [across], "unrotated": [np.eye(3)[2]]}[pile.head]
    sound = (
        _is_per_length(bar.moment, pile.plastic_moment, pile)
        and not bar.fixings
        and (bar.tension, bar.held) == (0, 2 * (pile.toe != "free") + (pile.toe == "clamped"))
        and [(link.below, link.above, link.host) for link in bar.head] == [(None, None, None)] * len(wrenches)
        and np.allclose([link.wrench for link in bar.head], wrenches, 0, SAME)
    )
    if not sound or (bar.ground is None) != (pile.lateral_capacity is not None):
        return False
    if bar.ground is None:
        return all(_is_per_length(each, pile.lateral_capacity, pile) for each in bar.grip.flat)
    return (
        (bar.ground.diameter, bar.ground.spacing) == (pile.diameter, pile.spacing)
        and _is_its_ground(samples, bar, bar.ground)
        and is_ito_matsui_force(bar.grip, bar.ground)
    )


def _is_its_ground(samples: Samples, bar: Bar, ground: ItoMatsui) -> bool:
    """Whether the friction, cohesion and stress on each face are those of the ground beside it."""
    mesh, survey, elements = samples.mesh, samples.survey, samples.mesh.owner(bar.sides)
    points = _beside(samples, bar)
    fails = samples.layout.focus is None or shapely.contains_xy(samples.layout.focus, mesh.centres[elements])
    for region in np.unique(mesh.region[elements]):
        own = np.flatnonzero(mesh.region[elements] == region)
        for material, chosen in survey.strengths(region, mesh.centres[elements[own]]):
            mine = own[chosen]
            places = bar.forward[mine].astype(int), bar.spans[mine]
            criterion, *cohesion = survey.strength(region, material, points[mine])
            if criterion is None:
                return False
            yields = np.broadcast_to(fails, elements.shape)[mine] & (not isinstance(criterion, Rigid))
            if not np.allclose(
                ground.friction[places], np.where(yields, criterion.friction, np.inf), SAME, 0
            ):
                return False
            stress = survey.effective_stress(region, points[mine])
            for laid, sampled in ((ground.cohesion, cohesion), (ground.stress, stress)):
                if not _encloses(laid[:, *places], *sampled):
                    return False
    return True
