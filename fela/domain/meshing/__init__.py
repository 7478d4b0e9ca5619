"""A layout is meshed here. An analysis uses only the `Mesher` protocol, which `triangles` implements."""
