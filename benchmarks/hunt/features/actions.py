"""The loads, the factors on them, and the question that is asked."""

import shapely

from benchmarks.hunt.features.site import Features, Site
from benchmarks.hunt.shapes import Points, area, as_regions, box

feature = Features()
# A safety analysis takes the load as it is stated, so this is about half of what the ground bears.
_PRESSURE = 50.0


def _strip(site: Site) -> Points:
    return [[x, site.height] for x in site.strip]


def _pressure(site: Site) -> float:
    return _PRESSURE * site.between(0.5, 1.5) / (5 if site.has("gravity", "seismic_limit") else 1)


def _lean(site: Site) -> float:
    return 0.0 if site.has("rings", "on_the_axis") else site.one_of(0.0, site.between(-0.2, 0.2))


@feature("load", bars="sand", weight=2)
def pressure(site):
    value = _pressure(site)
    site.add("loads", type="pressure", path=_strip(site), value=site.one_of(value, value, [value / 2, value]))


@feature("load", bars="sand", weight=0.5)
def traction(site):
    value = _pressure(site)
    site.add("loads", type="traction", path=_strip(site), value=[value * site.between(-0.2, 0.2), -value])


@feature("load", bars="sand on_the_axis", weight=0.5, since="0.2")
def line_load(site):
    force, at = _pressure(site), [sum(site.strip) / 2, site.height]
    site.add("loads", type="line", at=at, force=[force * _lean(site), -force], width=site.between(0.8, 1.4))


@feature("load", weight=2)
def footing(site):
    force = _pressure(site) * (20 if site.has("rings") else 2)
    keys = {"force": [force * _lean(site), -force], "moment": force * _lean(site)}
    contact = {"roughness": site.one_of(1.0, 0.7), "separation": site.one_of(True, True, False)}
    site.add("loads", type="footing", path=_strip(site), **keys, **contact)


@feature("load", needs="wall", bars="on_the_axis", weight=2)
def point_load(site):
    """Beside a culvert it pushes the wall in."""
    force = [(-1 if site.has("culvert") else site.one_of(-1, 1)) * _pressure(site) / 10, 0.0]
    site.add("loads", type="point", wall="wall", height=site.push, force=force)


@feature(
    "load",
    needs="level_ground cyclic",
    bars="cavity lens dipping_layer sloping_table surcharge seismic temperature "
    "rings plane_stress on_the_axis",
    weight=0.5,
)
def rolling(site):
    path = site.one_of(site.surface, _strip(site))
    keys = {"value": _PRESSURE, "half_width": site.between(0.5, 1), "friction": site.between(0, 0.3)}
    site.add("loads", type="rolling", path=path, **keys)


@feature()
def surcharge(site):
    path = [[site.toe + 1, 0.0], [site.width, 0.0]]
    site.add("loads", type="pressure", path=path, value=site.between(5, 20), fixed=True)


@feature(needs="cyclic", since="0.2")
def temperature(site):
    site.add("loads", type="temperature", value=site.between(20, 80))
    for material in site.tables["materials"].values():
        material["expansion"] = 0.0 if material.get("model") == "rigid" else 1e-5


@feature()
def seismic(site):
    kh = 0.0 if site.has("rings") else site.one_of(-1, 1, 1) * site.between(0.05, 0.15)
    site.tables["seismic"] = {"kh": kh, "kv": site.one_of(-0.1, 0.05)}


@feature("initial")
def confinement(site):
    pressure = site.between(10, 30)
    site.tables["initial_stress"] = {"pressure_x": pressure, "pressure_y": pressure + site.between(0, 3)}


@feature("initial", likes="cyclic")
def k0(site):
    site.tables["initial_stress"] = {"k0": site.between(0.7, 1)}


def _factors(site: Site, **factors: float) -> None:
    site.tables.setdefault("partial_factors", {}).update(factors)


@feature()
def strength_factors(site):
    _factors(site, cohesion=site.between(1.1, 1.5), friction=site.between(1.1, 1.3))
    if site.one_of(True, False):
        _factors(site, undrained_strength=site.between(1.2, 1.6))


@feature(likes="surcharge|confinement")
def load_factors(site):
    _factors(site, fixed_loads=site.one_of(0.5, 1.35), variable_loads=site.between(1.3, 1.6))


@feature()
def weight_factor(site):
    _factors(site, unit_weight=site.one_of(0.8, 1.35))


@feature(bars="cyclic", likes="surcharge", since="0.4")
def own_factors(site):
    for load in site.tables["loads"]:
        load["factor"] = site.one_of(0.7, 1.5)


@feature(bars="cyclic", since="0.4")
def gravity_factor(site):
    _factors(site, gravity=site.one_of(0.8, 1.35))


@feature(
    needs="shansep|mohr_coulomb",
    bars="cyclic seepage drained_rain aquifer grid drawdown overhang",
    likes="shansep",
    since="0.4",
)
def preloaded(site):
    """A preload has partly consolidated the ground, and comes off as the water rises to its level."""
    if not site.has("shansep"):
        site.soil["b_bar"] = site.between(0.1, 0.3)
    path = [[site.strip[0] / 2, site.height], [site.edge, site.height]]
    values = [site.between(20, 40), site.between(20, 60)]
    site.add("loads", name="preload", type="pressure", path=path, value=values, fixed=True)
    first = {"solve": False}
    last = {"consolidation": site.between(0.3, 0.9), "remove": ["preload"]}
    if table := site.tables.get("water", {}).get("table"):
        first["set"] = {"water": {"table": [[x, y - 0.45] for x, y in table]}}
        last["set"] = {"water": {"table": table}}
    site.tables["stages"] = [first, {"add": ["preload"], "solve": False}, last]


@feature(bars="cyclic", since="0.2")
def focus(site):
    site.tables["analysis"]["focus"] = box(-1.0, -site.between(1, 2.5), site.toe + site.between(1, 3), 9.0)


@feature("plane", since="0.2")
def rings(site):
    site.tables["analysis"]["plane"] = "axisymmetric"


@feature("plane", needs="von_mises", bars="crust dipping_layer lens dry joint flooded_crack")
def plane_stress(site):
    site.tables["analysis"]["plane"] = "stress"


@feature("analysis", weight=8)
def limit(site):
    site.tables["analysis"]["type"] = "limit"


@feature("analysis", weight=2)
def safety(site):
    site.tables["analysis"]["type"] = "safety"


@feature("analysis", bars="level_ground sand", weight=0.5)
def gravity(site):
    site.tables["analysis"].update(type="limit", multiply="gravity")


@feature("analysis", needs="seismic", bars="rings", weight=0.3)
def seismic_limit(site):
    site.tables["analysis"].update(type="limit", multiply="seismic")


@feature("analysis", weight=0.1)
def cyclic(site):
    site.tables["analysis"]["type"] = site.one_of("shakedown", "shakedown", "elastic")
    for material in site.tables["materials"].values():
        if material.get("model") != "rigid":
            material.update(young=site.one_of(1e4, 5e4), poisson=0.3)


@feature(needs="safety", bars="hoek_brown power_law shansep", since="0.2")
def local_slips(site):
    site.tables["analysis"].update(min_depth=site.between(0.5, 1.5), gap=0.1, max_elements=400)


@feature(bars="cyclic")
def refinement(site):
    site.tables["analysis"].update(refine=True, gap=0.05, max_elements=400)


@feature("form", weight=2, since="0.2")
def section(site):
    """Every site is first drawn as one."""


@feature("form")
def regions(site):
    site.tables = as_regions(site.tables)
    if corners := site.tables.pop("cavity", None):
        cavity, parts = shapely.Polygon(corners), site.tables["regions"]
        for part in parts:
            if (area(part) & cavity).area:
                part["holes"] = [corners]
