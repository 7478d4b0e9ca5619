"""This package reads Gmsh's MSH 2, 4.0 and 4.1, text or binary.

Gmsh itself would run a script found in such a file. meshio allocates whatever a count or a node label
asks for, fails on Gmsh's own 4.0, and loses groups that overlap unnamed or share a name.
"""

from fela.problem.readers.msh.sections import read_msh

__all__ = ["read_msh"]
