"""This module chooses a file's reader, and names the file in whatever goes wrong."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from fela.base import limits
from fela.base.errors import InputError
from fela.problem.readers.abaqus import read_abaqus
from fela.problem.readers.cells import Cells
from fela.problem.readers.dxf import read_dxf
from fela.problem.readers.geo import read_geo
from fela.problem.readers.isolation import as_input_error, isolated
from fela.problem.readers.med import read_med
from fela.problem.readers.msh import read_msh
from fela.problem.readers.solid_soundness import check_packing
from fela.problem.readers.soundness import check_tiling
from fela.problem.readers.source import Source
from fela.problem.readers.tetrahedra import as_solid_source
from fela.problem.readers.triangulation import as_source
from fela.problem.readers.xml_meshes import read_vtu, read_xdmf
from fela.problem.text.decoding import check_size
from fela.problem.text.one_folder import only_folder

_OWN_READERS = {".msh": read_msh, ".msh2": read_msh, ".msh4": read_msh, ".inp": read_abaqus}
# The libraries behind these can print, crash or inflate without bound on a damaged file.
_ISOLATED_READERS = {
    ".med": read_med,
    ".vtu": read_vtu,
    ".xdmf": read_xdmf,
    ".xmf": read_xdmf,
    ".dxf": read_dxf,
}


def read_source(path: Path, *, allow_shell: bool = False) -> Source:
    """Read a mesh, a Gmsh script or a drawing. Only with `allow_shell` may a script reach outside Gmsh."""
    try:
        with as_input_error(), np.errstate(all="ignore"):
            source = checked_source(_read(Path(path), allow_shell))
    except InputError as error:
        faults = error.in_file(path).faults
        # The editor shows each fault at a key, and only this one names a mesh.
        faults = tuple(replace(each, key="mesh.file") for each in faults) if only_folder() else faults
        raise type(error).of(faults) from error.__cause__
    return source


def checked_source(cells: Cells) -> Source:
    if cells.dimension == 3:
        source = as_solid_source(cells)
        check_packing(source.nodes, source.elements)
    elif not (source := as_source(cells)).drawn:
        check_tiling(source)
    return source


def _read(path: Path, allow_shell: bool) -> Cells:
    check_size(path, limits.MESH_BYTES)
    if not path.stat().st_size:
        raise InputError("the file is empty")
    suffix = path.suffix.lower()
    if suffix == ".geo":
        return read_geo(path, allow_shell)
    if suffix in _OWN_READERS:
        return _OWN_READERS[suffix](path)
    if suffix in _ISOLATED_READERS:
        return isolated(_ISOLATED_READERS[suffix], path)
    known = ", ".join(sorted([".geo", *_OWN_READERS, *_ISOLATED_READERS]))
    raise InputError(f"the name of a mesh or drawing must end in one of: {known}")
