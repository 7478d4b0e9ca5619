"""Meshing a layout, with the fans and the sizes that it needs."""
