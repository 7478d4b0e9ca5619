"""Free water, and each source of pore pressure."""

from benchmarks.hunt.features.site import Features, Site
from benchmarks.hunt.shapes import WATER, Points, Tables, level

feature = Features()
_STANDING = "standing_wall|flood_wall|flume"
_TABLES = "table|sloping_table|pond|held_back"


def _water(site: Site, **keys: object) -> None:
    site.tables.setdefault("water", {"unit_weight": WATER}).update(keys)


def _raised(site: Site, rise: float) -> Points:
    return [[x, y + rise] for x, y in site.tables["water"]["table"]]


@feature("water")
def table(site):
    """After a drawdown it is low enough for some ground to have drained."""
    low = -site.between(1, 1.5)
    _water(site, table=level(low if site.has("drawdown") else site.one_of(0.0, low, -site.between(0.3, 3))))


@feature("water", weight=0.5)
def sloping_table(site):
    start = [0.0, site.height - site.between(0.2, 1)]
    _water(site, table=[start, [site.toe, -site.between(0, 0.5)], [site.width, -site.between(0.5, 1)]])


@feature("water", weight=1.5)
def pond(site):
    over = site.height + site.between(1, 5)
    _water(site, table=level(site.one_of(over, over, site.between(0.5, 2))))


def _levels(site: Site) -> list[float]:
    """To the left of the walls, between them, and to their right."""
    high, low = site.height + site.between(1.5, 2.5), site.one_of(-1.0, site.between(0.3, 0.8))
    levels = [high, *[-0.5] * (len(site.posts) - 1), low]
    on_the_right = site.has("flood_wall") or (site.has("standing_wall") and site.one_of(True, False))
    return levels[::-1] if on_the_right else levels


@feature("water", needs=_STANDING, likes="point_load rigid|tresca", weight=0.3)
def held_back(site):
    """The table steps at each wall."""
    levels, ends = _levels(site), [0.0, *site.posts, site.width]
    _water(site, table=[[x, y] for index, y in enumerate(levels) for x in ends[index : index + 2]])


def _seeping(site: Site, boundaries: list[Tables]) -> None:
    _water(site)
    site.tables["seepage"] = {"boundaries": boundaries}
    for material in site.tables["materials"].values():
        across = site.one_of(1e-6, 1e-5)
        material["permeability"] = site.one_of(across, [4 * across, across])


@feature("water", bars="cyclic plane_stress overhang", weight=0.5, since="0.2")
def seepage(site):
    """Water rises from the base, or comes in at the side, to a pool on the low ground."""
    pool, bottom = site.between(0, 1.5), -site.depth
    inlets = [[0.0, bottom], [site.width, bottom]], [[0.0, bottom], [0.0, -1.0]]
    inlet = inlets[0] if site.has("rings") else inlets[1] if site.has("on_its_base") else site.one_of(*inlets)
    wet = site.surface[1:] if site.has("rain") else site.surface
    boundaries = [
        {"type": "head", "path": inlet, "value": pool + site.between(0.5, 1.5)},
        {"type": "head", "path": wet, "value": pool},
    ]
    if site.posts and site.has("level_ground"):
        stretches, levels = [(0.0, site.posts[0]), (site.posts[-1], site.width)], _levels(site)
        boundaries = [
            {"type": "head", "path": [[x, 0.0] for x in stretch], "value": max(head, 0.0)}
            for stretch, head in zip(stretches, (levels[0], levels[-1]), strict=True)
        ]
    _seeping(site, boundaries)


@feature(needs="seepage", bars="rain", since="0.3")
def confined(site):
    site.tables["seepage"]["confined"] = True


@feature("water", bars="cyclic plane_stress pores wall overhang on_its_base", weight=0.1, since="0.3")
def drained_rain(site):
    """It trickles down to a drain at the base."""
    base = [[0.0, -site.depth], [site.width, -site.depth]]
    drain = site.one_of({"type": "face"}, {"type": "head", "value": -site.depth})
    _seeping(site, [{"type": "flux", "path": site.surface, "value": 2e-7}, drain | {"path": base}])


@feature(needs="seepage", bars="level_ground", since="0.2")
def rain(site):
    crest = site.surface[:2]
    site.tables["seepage"]["boundaries"] += [
        {"type": "flux", "path": crest, "value": site.one_of(2e-7, 3e-6)},
        {"type": "face", "path": crest},
    ]


@feature("pores", needs=_TABLES, bars="cyclic", likes="pond mohr_coulomb", since="0.2")
def aquifer(site):
    """It is pumped, or a little artesian."""
    rise = site.one_of(site.between(-6, -3), site.between(-6, -3), site.between(0.3, 1))
    _water(site, heads=[{"line": _raised(site, rise), "along": level(-site.between(2, 3.5))}])


@feature("pores", bars="cyclic seepage", since="0.2")
def head_line(site):
    line = [[0.0, site.height - site.between(0.5, 1.5)], [site.toe, -site.between(0, 1)]]
    _water(site, heads=[{"line": line, "materials": ["soil"]}])


@feature("pores", bars="cyclic seepage", since="0.2")
def grid(site):
    """Its rows are uneven, since a rectangle has two sets of Delaunay's triangles."""
    rows = -site.depth - 1, -2.0, site.height + 1
    points = [(x, y + site.random.uniform(-0.5, 0.5)) for x in (0.0, site.toe, site.width) for y in rows]
    _water(site, grid=[[x, y, WATER * max(-y, 0) * site.between(0.6, 1.1)] for x, y in points])


@feature("pores", needs=_TABLES, bars="cyclic", likes="crust table", since="0.2")
def drawdown(site):
    _water(site, drawdown_from=_raised(site, site.between(1.5, 2.5)))
    site.soil["b_bar"] = site.one_of(1.0, 1.0, site.between(0.4, 0.9))


@feature(needs="level_ground shansep crust table drawdown", since="0.2")
def drained_crust(site):
    """Five features that matter most together, and that pairs would seldom bring together."""


@feature(needs="flume held_back point_load", likes="rigid|tresca")
def flume_in_flood(site):
    """Likewise: each leg has its own level, and one is pushed over."""


@feature("pores", needs="mohr_coulomb|sand|hoek_brown|envelope|power_law", bars="pond held_back seepage")
def ru(site):
    site.soil["ru"] = site.between(0.1, 0.35)
