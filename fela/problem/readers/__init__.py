"""The readers turn a mesh file, a Gmsh script or a drawing into a checked `Source`."""

from fela.problem.readers.reading import read_source
from fela.problem.readers.writing import as_msh

__all__ = ["as_msh", "read_source"]
