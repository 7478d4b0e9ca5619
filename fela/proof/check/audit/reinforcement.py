"""Each reinforcement: where it is, how strong, what holds its head, and how the ground grips it."""

import numpy as np
import shapely

from fela.base.arrays import Array, largest, norm
from fela.domain.body.bars import Bar, ItoMatsui
from fela.domain.body.body import FIXED, ROLLER
from fela.domain.body.structures import Link, RigidFooting
from fela.domain.geometry.mirrors import SQUARE
from fela.domain.geometry.moves import ROUNDING
from fela.domain.geometry.outline import tolerance_of
from fela.problem.model.reinforcements import (
    Anchor,
    Geogrid,
    Pile,
    Reinforcement,
    Reinforcing,
    Strip,
    Tensile,
)
from fela.proof.check.audit.piles import is_ito_matsui_force
from fela.proof.check.audit.samples import ALONG, SAME, Samples


def _is(laid: float | None, given: float | None, member: Reinforcing) -> bool:
    if laid is None or given is None:
        return laid is given
    return abs(laid * member.spacing - given) <= SAME * given


def is_plate(samples: Samples, plate: RigidFooting, head: Array, member: Tensile) -> bool:
    line, width = samples.line(plate.key), samples.mesh.lengths[plate.sides].sum()
    middle = shapely.get_coordinates(line.interpolate(0.5, normalized=True))
    return bool(
        max(largest(middle - head), abs(width - (member.plate_width or width))) <= samples.joined
        and largest(plate.nodes - head) <= samples.survey.give
        and (plate.roughness, plate.separation) == (1, True)
        and np.array_equal(plate.freedom, np.eye(3))
    )


def is_reinforcement(samples: Samples, bar: Bar, member: Reinforcement) -> bool:
    layout, given = samples.layout, member.ends - samples.layout.origin
    faces = bar.towards_head(samples.mesh.ends[bar.sides]) - bar.nodes[bar.spans[:, None] + [0, 1]]
    placed = (
        norm(bar.nodes[[-1, 0]] - given).max()
        <= tolerance_of(samples.problem, layout.extent) + samples.joined
        and largest(faces) <= samples.survey.give
        and (np.diff(bar.nodes @ (given[0] - given[1])) > 0).all()
        and (bar.factored, bar.separation, bar.compression, bar.ties) == (member.factored, False, 0, ())
        and bar.roughness == (member.roughness if isinstance(member, Geogrid) else 1)
        and bar.across == isinstance(member, Pile)
        and all(link.joint == len(bar.lengths) for link in bar.head)
    )
    return bool(
        placed
        and (_is_pile(samples, bar, member) if isinstance(member, Pile) else _pulls(samples, bar, member))
    )


def goes_on(samples: Samples, key: str, member: Tensile) -> list[bool]:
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


def _pulls(samples: Samples, bar: Bar, member: Tensile) -> bool:
    if isinstance(bar.bond, ItoMatsui) or not _is_bonded(samples, bar, bar.bond, member):
        return False
    last, (head, tail) = len(bar.lengths), goes_on(samples, bar.key, member)
    carries = bool(bar.roughness and bar.bond.any()) or (tail and (head or bool(member.at_head)))
    if not (_is(bar.tension, carries * member.capacity, member) and (bar.moment, bar.held) == (0, 0)):
        return False

    def holds(link: Link, joint: int, capacity: float) -> bool:
        outwards = bar.nodes[joint] - bar.nodes[last - joint]
        return (
            (link.joint, link.below) == (joint, 0)
            and largest(link.wrench * bar.size - [*outwards, 0]) <= samples.joined
            and _is(link.above, capacity, member)
        )

    ends = [(last, member.at_head or member.capacity)] * head + [(0, member.capacity)] * tail
    ends *= bool(bar.tension)
    if len(bar.fixings) != len(ends) or not all(
        link.host is None and holds(link, *end) for link, end in zip(bar.fixings, ends, strict=True)
    ):
        return False
    if head or not (carries and member.at_head):
        return not bar.head
    if len(bar.head) != 1:
        return False
    (link,), own = bar.head, bar.key.replace("reinforcements", "plates")
    wall = None if member.wall is None else samples.problem.wall_index(member.wall)
    host = samples.structure(own if wall is None else f"walls.{wall}")
    return bool(
        host
        and link.host
        and link.host[0] == host.key
        and norm(host.nodes[link.host[1]] - bar.nodes[-1]) <= samples.joined
        and holds(link, last, member.at_head)
    )


def _is_bonded(samples: Samples, bar: Bar, laid: Array, member: Tensile) -> bool:
    if isinstance(member, Strip):
        points, regions = _beside(samples, bar), samples.mesh.region[bar.sides // 3]
        pressed = np.zeros((2, *points.shape[:2]))
        for region in np.unique(regions):
            pressed[:, regions == region] = samples.survey.effective_stress(region, points[regions == region])
        faces = pressed.clip(0)[:, np.argsort(bar.spans)].reshape(2, len(bar.lengths), 2, -1)
        return _encloses(laid, *faces.sum(axis=2) * member.width * member.friction / member.spacing)
    bond = getattr(member, "bond", None)
    from_head = bar.size - bar.heights[:-1, None] - bar.lengths[:, None] * ALONG[:, 1]
    free = from_head < (member.free_length if isinstance(member, Anchor) else 0)
    expected = np.where(free, 0, np.inf if bond is None else bond / member.spacing)
    return np.allclose(laid[..., None], expected[:, None], SAME, 0)


def _beside(samples: Samples, bar: Bar) -> Array:
    """[side, sample, coordinate]: points just inside the ground along each face, from tail to head."""
    inwards = samples.mesh.centres[bar.sides // 3] - samples.along[bar.sides, 1]
    inwards *= samples.survey.give / norm(inwards)[:, None]
    return bar.towards_head(samples.along[bar.sides]) + inwards[:, None]


def _encloses(laid: Array, least: Array, most: Array) -> bool:
    """Whether the (low, high) values at the ends of spans enclose those sampled along them."""
    low, high = laid @ ALONG.T
    slack = 1e-5 * largest(high)
    return bool((low <= most.clip(0) + slack).all() and (high >= least - slack).all())


def _is_pile(samples: Samples, bar: Bar, pile: Pile) -> bool:
    x, y = bar.nodes[-1] - bar.nodes[0]
    wrenches = {"free": [], "pinned": [np.array([-y, x, 0]) / np.hypot(x, y)], "unrotated": [[0, 0, 1]]}[
        pile.head
    ]
    sound = (
        _is(bar.moment, pile.plastic_moment, pile)
        and not bar.fixings
        and (bar.tension, bar.held) == (0, 2 * (pile.toe != "free") + (pile.toe == "clamped"))
        and [(link.below, link.above, link.host) for link in bar.head] == [(None, None, None)] * len(wrenches)
        and np.allclose([link.wrench for link in bar.head], wrenches, 0, SAME)
    )
    if not isinstance(bar.bond, ItoMatsui):
        return sound and all(_is(each, pile.lateral_capacity, pile) for each in bar.bond.flat)
    sized = (bar.bond.diameter, bar.bond.spacing, None) == (
        pile.diameter,
        pile.spacing,
        pile.lateral_capacity,
    )
    return (
        sound and sized and _is_its_ground(samples, bar, bar.bond) and is_ito_matsui_force(bar.grip, bar.bond)
    )


def _is_its_ground(samples: Samples, bar: Bar, ground: ItoMatsui) -> bool:
    mesh, survey, elements = samples.mesh, samples.survey, bar.sides // 3
    points = _beside(samples, bar)
    fails = samples.layout.focus is None or shapely.contains_xy(samples.layout.focus, mesh.centres[elements])
    for region in np.unique(mesh.region[elements]):
        own = np.flatnonzero(mesh.region[elements] == region)
        for material, chosen in survey.strengths(region, mesh.centres[elements[own]]):
            mine = own[chosen]
            places = bar.forward[mine].astype(int), bar.spans[mine]
            criterion, *cohesion = survey.strength(region, material, points[mine])
            yields = np.broadcast_to(fails, elements.shape)[mine] & (material.model != "rigid")
            if not np.allclose(
                ground.friction[places], np.where(yields, criterion.friction, np.inf), SAME, 0
            ):
                return False
            stress = survey.effective_stress(region, points[mine])
            for laid, sampled in ((ground.cohesion, cohesion), (ground.stress, stress)):
                if not _encloses(laid[:, *places], *sampled):
                    return False
    return True
