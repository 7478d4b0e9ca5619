"""Walls, ties and reinforcement."""

from math import dist

from benchmarks.hunt.features.site import Features, Site
from benchmarks.hunt.shapes import Points

feature = Features()
_PLANE = "cyclic rings plane_stress"
# How far a wall stands over the ground.
CLEAR = 3.0


def _wall(site: Site, path: Points, *posts: float, **keys: object) -> None:
    contact = {"roughness": site.one_of(1.0, 1.0, 0.5), "separation": site.one_of(True, True, False)}
    site.add("walls", name="wall", path=path, plastic_moment=site.between(40, 80), **contact, **keys)
    site.posts, site.push = posts, site.push or sum(map(dist, path, path[1:]))


@feature("wall", bars=_PLANE)
def sheet_pile(site):
    _wall(site, [[site.edge, 0.5 - site.depth], [site.edge, site.height]])


@feature("wall", bars=_PLANE, likes="held_back")
def standing_wall(site):
    path = [[site.edge, 0.5 - site.depth], [site.edge, site.height + CLEAR]]
    _wall(site, path, site.edge, toe=site.one_of("free", "free", "pinned"))


@feature("wall", needs="cut", bars=_PLANE, likes="held_back")
def flood_wall(site):
    """It is fixed to the upper part of the face."""
    path = [[site.edge, site.between(0.5, 1.5)], [site.edge, site.height + CLEAR]]
    _wall(site, path, site.edge, toe="clamped")


@feature("wall", needs="level_ground", bars=_PLANE, likes="held_back point_load")
def flume(site):
    left, right, floor = site.edge, site.edge + site.between(2.5, 3.5), -site.between(1, 2)
    _wall(site, [[left, CLEAR], [left, floor], [right, floor], [right, CLEAR]], left, right)


@feature("wall", bars=_PLANE)
def bent_wall(site):
    heel = [site.edge - site.between(1.5, 2.5), -site.between(1, 1.5)]
    _wall(site, [heel, [site.edge, heel[1]], [site.edge, site.height]], axial_capacity=site.between(60, 200))


@feature("wall", bars=_PLANE, since="0.3")
def wall_on_a_base(site):
    foot = [site.edge, -site.between(1, 1.5)]
    _wall(site, [foot, [site.edge, site.height]], fixed_to="base")
    base = [[site.edge - site.between(1.5, 2.5), foot[1]], [site.edge + site.between(0.5, 1), foot[1]]]
    site.add("walls", name="base", path=base, plastic_moment=site.between(40, 80))


@feature(needs="wall")
def tie(site):
    height, angle = site.push - site.between(0.3, 0.7), site.one_of(180.0, 200.0)
    site.add("ties", wall="wall", height=height, capacity=site.between(10, 60), angle=angle)


def _from_the_face(site: Site, fall: float) -> dict:
    """A path back under the load, from the wall if it is there, or else from the face or the ground."""
    y = site.height - site.between(0.8, 1.4) - 0.5 * site.has("overhang")
    on_wall = site.has("wall") and not site.has("flood_wall")
    foot = min(level for _, level in site.tables["walls"][0]["path"]) if on_wall else -site.depth
    # On level ground a shallow wall may end above that.
    y = y if y > foot + 0.01 else foot + 0.2
    on_face = site.has("slope") and not site.has("wall", "survey")
    x = site.edge + (site.toe - site.edge) * (1 - y / site.height) if on_face else site.edge
    plate = {"plate_width": 0.4} if on_face or (site.has("cut") and not site.has("wall")) else {}
    head = {"wall": "wall"} if on_wall else plate and plate | {"head_capacity": site.between(20, 60)}
    return {"path": [[x, y], [site.between(0.3, 1), y - fall]], "factored": site.one_of(True, False)} | head


@feature("reinforcement", bars=_PLANE, since="0.2")
def geogrid(site):
    keys = {"capacity": site.between(30, 120), "roughness": site.between(0.6, 1)}
    site.add("reinforcements", type="geogrid", **keys, **_from_the_face(site, 0.0))


@feature("reinforcement", bars=_PLANE, since="0.2")
def nail(site):
    keys = {"capacity": site.between(80, 200), "bond": site.between(20, 60), "spacing": site.between(1, 2)}
    site.add("reinforcements", type="nail", **keys, **_from_the_face(site, site.between(0.5, 1.2)))


@feature("reinforcement", bars=f"{_PLANE} gravity", since="0.3")
def strip(site):
    keys = {"capacity": site.between(40, 100), "friction": site.between(0.6, 1.5), "spacing": 0.5}
    site.add("reinforcements", type="strip", width=0.1, **keys, **_from_the_face(site, 0.0))


@feature("reinforcement", needs="rollers", bars=_PLANE, likes="on_the_axis", since="0.3")
def sheet_on_the_axis(site):
    y = site.height - site.between(0.6, 0.9)
    path = [[site.edge - 0.25, y], [0.0, y]]
    site.add("reinforcements", type="geogrid", path=path, capacity=site.between(50, 200))


@feature("reinforcement", needs="sheet_pile|standing_wall|bent_wall", since="0.2")
def anchor(site):
    keys = {"capacity": site.between(80, 200), "bond": site.between(40, 90), "free_length": 1.2}
    site.add("reinforcements", type="anchor", **keys, **_from_the_face(site, site.between(0.8, 1.5)))


@feature("reinforcement", bars=_PLANE, since="0.2")
def pile(site):
    x = site.strip[1] + 0.1
    flows = site.has("mohr_coulomb", "sand", "tresca", "shansep") and not site.has("gravity")
    site.add(
        "reinforcements",
        type="pile",
        path=[[x, site.height], [x, 1.5 - site.depth]],
        spacing=site.between(1.5, 2.5),
        plastic_moment=site.between(50, 300),
        head=site.one_of("free", "pinned", "unrotated"),
        **{"diameter": 0.6} if flows else {"lateral_capacity": site.between(50, 150)},
    )
