"""Borrowing Gmsh's one global session."""

import os
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from fela.errors import MissingLibraryError

SYSTEM_PACKAGES = "libglu1-mesa libgl1 libegl1 libxcursor1 libxft2 libxinerama1 libxrender1 libgomp1"
_LOCK = threading.Lock()


def import_gmsh() -> Any:
    try:
        import gmsh
    except ImportError as error:
        raise MissingLibraryError(f"Meshing needs Gmsh ({error}). Run: pip install gmsh") from None
    except OSError as error:
        raise MissingLibraryError(
            f"Gmsh can't load a system library ({error}). "
            f"On Debian or Ubuntu, run: sudo apt-get install {SYSTEM_PACKAGES}"
        ) from None
    return gmsh


@contextmanager
def gmsh_model(options: dict[str, float]) -> Iterator[Any]:
    """An empty, silent model. A session that the caller has open keeps its model and options."""
    gmsh = import_gmsh()
    with _LOCK:
        borrowed = gmsh.isInitialized()
        if not borrowed:
            gmsh.initialize(interruptible=False, readConfigFiles=False)
        options = {"General.Terminal": 0} | options
        before = {name: gmsh.option.getNumber(name) for name in options}
        current, views = gmsh.model.getCurrent(), set(gmsh.view.getTags())
        try:
            for name, value in options.items():
                gmsh.option.setNumber(name, value)
            gmsh.model.add(f"fela-{os.getpid()}")
            yield gmsh
        finally:
            if borrowed:
                for view in set(gmsh.view.getTags()) - views:
                    gmsh.view.remove(view)
                gmsh.model.remove()
                gmsh.model.setCurrent(current)
                for name, value in before.items():
                    gmsh.option.setNumber(name, value)
            else:
                gmsh.finalize()


def through_meshio(gmsh: Any) -> Any:
    """The current mesh, as meshio reads it."""
    import meshio

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "mesh.msh"
        gmsh.write(str(path))
        return meshio.gmsh.read(path)
