"""Meshes, scripts and drawings, each read into a checked `Source`."""

from fela.mesh.formats.reading import read_source
from fela.mesh.formats.writing import as_msh

__all__ = ["as_msh", "read_source"]
