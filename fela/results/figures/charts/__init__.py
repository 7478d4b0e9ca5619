"""Drawings of the mechanisms. Each is a Matplotlib figure that needs no display."""
