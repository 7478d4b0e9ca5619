"""Ground in three dimensions: a section that is drawn out, or the tetrahedra of a mesh file."""
