"""A section that is drawn out along z, with regions and digs laid over it.

`sketch` tidies what was given into `prisms`, `slices` cuts those into convex cells, and `facets` joins their
faces. These are the exact solid, which `flaws` checks, `patches` lays loads on and `columns` weighs. Gmsh has
a part only in `filling`, and `fitting` checks any mesh against the facets. `extrusion` takes the steps.
"""
