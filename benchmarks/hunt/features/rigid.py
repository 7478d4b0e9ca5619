"""Heavy walls, rigid regions with weak faces, and bond by material. These follow ground and members."""

from benchmarks.hunt.features.site import Features
from benchmarks.hunt.shapes import box

feature = Features()


@feature(needs="wall", likes="gravity seismic", since="0.4")
def heavy_wall(site):
    for wall in site.tables["walls"]:
        wall["weight"] = site.between(3, 10)


@feature(bars="cyclic cavity lens rigid", since="0.4")
def rough_block(site):
    """It is buried under the load, where the mechanism has to shear its faces."""
    x, y = site.edge - site.between(1.5, 2.5), site.height - site.between(1.1, 1.4)
    site.tables["materials"]["concrete"] = {"model": "rigid", "unit_weight": 24.0}
    polygon, roughness = box(x - 0.8, y - 0.6, x + 0.8, y + 0.35), site.one_of(0.0, 0.3, 0.7)
    site.add("regions", material="concrete", polygon=polygon, roughness=roughness)


@feature(needs="nail|anchor", likes="lens rough_block", since="0.4")
def bond_by_material(site):
    parts = [*site.tables.get("section", {}).get("layers", ()), *site.tables.get("regions", ())]
    names = [name for name in site.tables["materials"] if any(it.get("material") == name for it in parts)]
    for member in site.tables["reinforcements"]:
        member["bond"] = {name: member["bond"] * site.between(0.3, 1.5) for name in names}
