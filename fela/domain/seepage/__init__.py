"""Steady seepage with a free surface is solved here, on a mesh of its own."""
