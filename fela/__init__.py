"""Finite-element limit and shakedown analysis."""
