"""Strength and pore pressure as functions of position, whatever the mesh."""
