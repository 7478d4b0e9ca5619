"""A section that is drawn out along z, with regions and digs laid over it.

`prisms` tidies what was given, `slices` cuts that into convex cells, and `facets` joins their faces. These
are the exact solid, which `flaws` checks and `patches` lays loads on. Gmsh has a part only in `filling`, and
`fitting` checks any mesh against the facets. `extrusion` puts the steps together.
"""
