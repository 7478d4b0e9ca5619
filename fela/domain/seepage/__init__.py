"""Steady seepage with a free surface, on a mesh of its own."""
