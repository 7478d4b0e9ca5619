"""In a DXF drawing, closed curves bound areas, other curves are lines, and layers are groups."""

from fela.problem.readers.dxf.drawing import read_dxf

__all__ = ["read_dxf"]
