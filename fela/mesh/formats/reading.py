"""Choosing a file's reader, and naming the file in whatever goes wrong."""

from pathlib import Path

import numpy as np

from fela import limits
from fela.errors import InputError, MissingLibraryError
from fela.mesh.formats.cells import as_source
from fela.mesh.formats.msh import read_msh
from fela.mesh.formats.soundness import check
from fela.mesh.source import Source
from fela.model.decoding import read_bytes


def read_source(path: Path, *, allow_shell: bool = False) -> Source:
    """Read a mesh, a Gmsh script or a drawing. Only with `allow_shell` may a script reach outside Gmsh."""
    try:
        with np.errstate(all="ignore"):
            source = as_source(read_msh(read_bytes(Path(path), limits.MESH_BYTES)))
            if not source.drawn:
                check(source)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except MissingLibraryError:
        raise
    except Exception as error:
        # Parsers meet damage with every kind of exception.
        raise InputError(f"{path}: the file is damaged ({type(error).__name__}: {error})") from error
    return source
