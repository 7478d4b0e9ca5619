"""Cone programs and their solvers. Nothing here knows any mechanics."""
