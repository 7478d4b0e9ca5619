"""The ground's shape, its strength and its layers."""

import numpy as np

from benchmarks.hunt.features.site import Features, Site
from benchmarks.hunt.shapes import box

feature = Features()


def _shape(site: Site, height: float, run: float, cohesion: float) -> None:
    site.height, site.depth = height, site.between(4, 5)
    site.edge = site.between(3, 4) if site.has("on_the_axis") else site.between(5, 7)
    site.toe = site.edge + run
    site.width = site.toe + site.between(5, 7)
    end = site.edge - site.between(0.3, 1)
    site.strip = 0.0 if site.has("on_the_axis") else end - site.between(1.5, 2.5), end
    site.cohesion = cohesion + 25 * site.has("cavity", "overhang")
    bank = [[site.edge, height], [site.toe, 0.0]] if height else []
    site.tables["section"] = {
        "surface": [[0.0, height], *bank, [site.width, 0.0]],
        "bottom": -site.depth,
        "layers": [{"material": "soil"}],
    }


@feature("shape", weight=1.5)
def level_ground(site):
    _shape(site, 0.0, 0.0, site.between(2, 6))


@feature("shape")
def slope(site):
    _shape(site, site.between(2.5, 4), site.between(6, 8) if site.has("sand") else site.between(3, 6), 10)


@feature("shape")
def cut(site):
    _shape(site, site.between(2.5, 4), 0.0, 22)


@feature(needs="slope", bars="sand")
def survey(site):
    """The slope's face is rough."""
    shares = np.linspace(0, 1, 7)[1:-1]
    site.surface[2:2] = [
        [site.edge + share * (site.toe - site.edge), (1 - share) * site.height + site.between(-0.3, 0.3)]
        for share in shares.tolist()
    ]


@feature(needs="cut", bars="wall sand shansep", likes="pond pores")
def overhang(site):
    ledge = box(
        site.edge, site.height - site.between(0.9, 1.2), site.edge + site.between(0.5, 1), site.height
    )
    site.add("regions", material="soil", polygon=ledge)


@feature(bars="level_ground sand shansep ru surcharge rings", since="0.3")
def on_its_base(site):
    site.surface[-1][1] = -site.depth


@feature()
def rollers(site):
    site.tables["section"]["sides"] = "roller"


@feature(needs="rollers|rings")
def on_the_axis(site):
    """The load starts at x = 0."""


def _soil(site: Site, **keys: object) -> None:
    site.tables["materials"]["soil"] = keys | {"unit_weight": site.between(16, 20)}


def _undrained(site: Site) -> float:
    return 15 + site.cohesion * site.between(1, 1.5)


@feature("strength", weight=3)
def mohr_coulomb(site):
    _soil(site, cohesion=site.cohesion * site.between(1, 1.5), friction_angle=site.between(15, 28))


@feature("strength", bars="cut cavity", weight=0.5)
def sand(site):
    _soil(site, friction_angle=site.between(33, 38))


@feature("strength", weight=3)
def tresca(site):
    _soil(site, model="tresca", cohesion=_undrained(site))


@feature("strength", weight=0.3)
def von_mises(site):
    _soil(site, model="von-mises", yield_stress=2 * _undrained(site))


@feature("strength", bars="cyclic", likes="crust", since="0.2")
def shansep(site):
    history = site.one_of({}, {"ocr": site.between(1, 3)}, {"pop": site.between(5, 30)})
    least = 1.5 * site.cohesion if site.height or site.has("cavity") else 1.0
    _soil(
        site, model="shansep", strength_ratio=site.between(0.2, 0.4), exponent=0.8, minimum=least, **history
    )


@feature(needs="shansep section slope|cut", since="0.4")
def young_bank(site):
    """Its clay is normally consolidated, so it can also be built in stages."""
    site.soil.pop("pop", None)
    site.soil.pop("ocr", None)


@feature("strength", bars="cyclic rings", weight=0.3, since="0.2")
def hoek_brown(site):
    _soil(site, model="hoek-brown", ucs=250 * site.cohesion, gsi=site.between(35, 50), mi=site.between(5, 10))


@feature("strength", bars="cyclic rings", weight=0.3, since="0.2")
def envelope(site):
    rises = (0, 0), (30, site.between(18, 22)), (120, site.between(55, 65)), (400, 130)
    _soil(site, model="envelope", points=[[pressure, site.cohesion + rise] for pressure, rise in rises])


@feature("strength", bars="cyclic rings", weight=0.3, since="0.3")
def power_law(site):
    """It gains 30 over the first 50 from its tip, and takes its cohesion from c, d or both."""
    b = site.one_of(0.4, 0.5, 0.7, 0.9)
    a, share = 30 / 50**b, site.one_of(0.0, 0.5) if site.has("cavity", "overhang") else site.one_of(0, 0.5, 1)
    cohesion = site.cohesion * site.between(1, 1.5)
    _soil(site, model="power-law", a=a, b=b, c=share * cohesion, d=((1 - share) * cohesion / a) ** (1 / b))


@feature("strength", bars="cyclic rings", weight=0.3, since="0.2")
def anisotropic(site):
    active = 1.3 * _undrained(site)
    passive, shear = active * site.between(0.4, 0.7), active * site.between(0.6, 0.8)
    _soil(site, model="anisotropic-tresca", active=active, passive=passive, shear=shear)


@feature(
    "strength",
    needs="point_load limit standing_wall|flood_wall|flume|culvert",
    bars="reinforcement",
    weight=2,
)
def rigid(site):
    """Only the wall can yield, so the bracket is tight."""
    _soil(site, model="rigid")


@feature(needs="mohr_coulomb|tresca")
def gradient(site):
    site.soil.update(cohesion_gradient=site.between(1, 6), cohesion_datum=site.height - site.between(0, 1))


@feature(needs="mohr_coulomb|tresca|shansep|envelope|power_law")
def cutoff(site):
    site.soil["tension_cutoff"] = site.between(8, 12) if site.has("cavity", "overhang") else site.one_of(0, 2)


@feature(needs="water", since="0.2")
def saturated_weight(site):
    site.soil["saturated_weight"] = site.soil["unit_weight"] + 1
    site.soil["unit_weight"] -= site.between(2, 5)


@feature(needs="water", bars="cyclic", since="0.2")
def dry(site):
    site.soil["dry"] = "dried"
    site.tables["materials"]["dried"] = {
        "cohesion": 2 * site.cohesion,
        "friction_angle": site.between(20, 30),
    }


def _layer(site: Site, name: str, top: object, **material: object) -> None:
    site.tables["materials"][name] = material | {"unit_weight": site.between(16, 21)}
    site.tables["section"]["layers"].append({"material": name, "top": top})


@feature(likes="level_ground shansep drawdown", since="0.2")
def crust(site):
    """A light fill, which holds much water, over the soil."""
    weights = {"unit_weight": site.between(6, 12), "saturated_weight": site.between(18, 20)}
    site.tables["materials"]["crust"] = {"cohesion": 20 + site.cohesion} | weights
    top = site.height - site.between(0.8, 1.2)
    site.tables["section"]["layers"] = [{"material": "crust"}, {"material": "soil", "top": top}]


@feature()
def dipping_layer(site):
    top = [[0.0, site.height - site.between(1.6, 2.5)], [site.width, site.between(-2.5, 0.5)]]
    drained = {"cohesion": site.cohesion, "friction_angle": site.between(12, 25)}
    _layer(site, "stratum", top, **site.one_of(drained, {"cohesion": _undrained(site)}))


@feature()
def bedrock(site):
    _layer(site, "rock", site.between(0.5, 1.2) - site.depth, model="rigid")


@feature(bars="cavity")
def lens(site):
    x, y = site.edge - site.between(1.5, 2.5), site.height - site.between(1.1, 1.4)
    site.tables["materials"]["peat"] = {"cohesion": 0.6 * _undrained(site), "unit_weight": 12.0}
    site.add("regions", material="peat", polygon=[[x - 1, y], [x, y - 0.5], [x + 1, y], [x, y + 0.4]])


@feature("cavity", needs="regions", bars="reinforcement")
def hole(site):
    x, y = site.edge - site.between(2.3, 2.8), site.height - site.between(2.6, 3)
    site.tables["cavity"] = box(x, y, x + 1.2, y + site.between(0.7, 1.2))


@feature(
    "cavity", needs="regions sheet_pile|standing_wall", bars="cut reinforcement", likes="pond point_load"
)
def culvert(site):
    """A dry hole, with the wall for one side."""
    top = site.height - site.between(1, 1.3)
    site.tables["cavity"] = box(site.edge - site.between(0.8, 1.2), top - 2, site.edge, top)
    site.push = top - 1 + site.depth - 0.5


@feature(bars="cyclic cavity", likes="reinforcement", since="0.2")
def joint(site):
    path = [[site.edge - site.between(2.5, 2.9), site.height - 0.2], [site.edge - 0.2, site.height - 2.2]]
    if site.has("cut") and not site.has("wall", "overhang"):
        path = [[site.strip[0] + 0.25, site.height], [site.edge, site.between(0.2, 0.6)]]
    site.add("joints", path=path, cohesion=site.cohesion / 2, friction_angle=site.between(15, 25))


@feature(bars="cyclic", since="0.2")
def flooded_crack(site):
    x = site.strip[1] + 0.15
    site.add("joints", path=[[x, site.height], [x, site.height - 0.9]], water_level=site.height - 0.1)
    site.tables["water"] = {"unit_weight": 10.0}
