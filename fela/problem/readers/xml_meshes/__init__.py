"""This package reads VTU and XDMF, each of which holds an unstructured grid."""

from fela.problem.readers.xml_meshes.vtu import read_vtu
from fela.problem.readers.xml_meshes.xdmf import read_xdmf

__all__ = ["read_vtu", "read_xdmf"]
