"""Gmsh has one session to a process. These functions use it without the calling program noticing."""

import locale
import os
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

from fela.base.errors import FelaError, MissingLibraryError
from fela.base.process.child import DiedError
from fela.base.process.deadline import heed_deadline, killably
from fela.base.process.host import environment_kept, locale_kept, stack_limit_kept

Answer = TypeVar("Answer")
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


def where_gmsh_is_free(task: Callable[[], Answer], long: bool = False) -> Answer:
    """Do a task that uses `gmsh_model`: here if that can be, and otherwise in a child, so it must pickle.

    A session of the caller's has more state than could be set aside and put back, and Gmsh misreads
    numbers under a locale with a decimal comma. Nothing could interrupt a `long` task here.
    """
    gmsh = import_gmsh()
    heed_deadline()
    with _LOCK:
        if not (long or gmsh.isInitialized()) and locale.localeconv()["decimal_point"] == ".":
            return task()
    try:
        return killably(task)
    except DiedError:
        raise FelaError("Gmsh's process was killed or crashed") from None


@contextmanager
def gmsh_model(options: dict[str, float]) -> Iterator[Any]:
    """Open an empty, silent model in a new session. No other session may be open."""
    gmsh = import_gmsh()
    with stack_limit_kept():
        try:
            with locale_kept(), environment_kept("PATH", "PYTHONPATH", "PETSC_OPTIONS"):
                # Gmsh starts PETSc, which would reset the handlers of SIGPIPE, SIGTERM and others.
                os.putenv("PETSC_OPTIONS", "-no_signal_handler")
                gmsh.initialize(interruptible=False, readConfigFiles=False)
            for name, value in ({"General.Terminal": 0} | options).items():
                gmsh.option.setNumber(name, value)
            gmsh.model.add("fela")
            yield gmsh
        finally:
            if gmsh.isInitialized():
                gmsh.finalize()


def through_meshio(gmsh: Any) -> Any:
    """Give the current mesh, as meshio reads it. Each cell's physical group is in "CellEntityIds"."""
    import meshio

    with tempfile.TemporaryDirectory() as folder:
        # Of the formats that keep every digit, this is the one that meshio doesn't read cell by cell.
        gmsh.option.setNumber("Mesh.Binary", 1)
        gmsh.write(str(path := Path(folder) / "mesh.vtk"))
        with path.open("ab") as file:
            # Gmsh leaves the last line open, which meshio refuses.
            file.write(b"\n")
        return meshio.vtk.read(path)
