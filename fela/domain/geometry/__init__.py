"""A problem's regions and paths become a noded, checked layout here.

`layout.lay_out` lists the steps. `outlines` reads and tidies what was given, `joining` and `alignment` node
it, and `guides`, `water` and `random_cells` add the lines that every mesh must follow. All stand on `plane`.
"""
