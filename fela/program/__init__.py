"""The solver-neutral conic program, and its yield polygons."""
