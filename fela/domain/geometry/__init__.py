"""From polygons or a file's groups to a noded, checked layout; and the triangles that may fill it."""
