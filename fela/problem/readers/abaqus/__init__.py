"""This package reads the mesh in an Abaqus or CalculiX input file.

meshio rejects most plane elements, and mixes up the nodes of different parts.
"""

from fela.problem.readers.abaqus.assembly import read_abaqus

__all__ = ["read_abaqus"]
