"""This module meshes a Gmsh script, in a child process."""

import os
import tempfile
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from fela.base import limits
from fela.base.errors import InputError
from fela.base.process.gmsh_session import gmsh_model
from fela.problem.readers.cells import Cells
from fela.problem.readers.confinement import confine
from fela.problem.readers.isolation import isolated
from fela.problem.readers.msh import read_msh
from fela.problem.readers.screening import BREAK, ScreenedCopies, UnsafeScriptError
from fela.problem.text.one_folder import confined, only_folder

# Fewer new elements than this in a coarse trial say more about the outline than about the size.
_TELLING_ELEMENTS = 500


def read_geo(path: Path, allow_shell: bool) -> Cells:
    """Mesh a screened copy of a script. One that fails the screening runs only with `allow_shell`."""
    # Windows can't remove the folder while a child that was killed in it is still ending.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        copies = ScreenedCopies(Path(folder))
        try:
            script = copies.folder / copies.script(path)
        except UnsafeScriptError:
            # Nothing says which files an unscreened script reads.
            if not allow_shell or only_folder():
                raise
            script = path
        try:
            return isolated(partial(_mesh, folder=copies.folder, trusted=script == path), script)
        except InputError as error:
            message = str(error).replace(folder + os.sep, "")
            for copy, original in copies.originals.items():
                message = message.replace(copy, original.name)
            raise InputError(message) from None


def _mesh(script: Path, folder: Path, trusted: bool) -> Cells:
    """Run a script, which only a child process may do. The parent removes `folder`."""
    os.chdir(script.parent)
    # Each retry at an outline that crosses itself costs several times as much as the last.
    with gmsh_model({"Mesh.MaxRetries": 5}) as gmsh:
        if not trusted:
            confine(folder)
        mesh = folder / "mesh.msh"
        try:
            gmsh.merge(str(script))
            top = 3 if gmsh.model.getEntities(3) else 2
            if not gmsh.model.getEntities(top):
                raise InputError("the script makes no surface; add a Plane Surface")
            if not len(gmsh.model.mesh.getElementTypes(top)):
                _refuse_enormous(gmsh, top)
                gmsh.model.mesh.generate(top)
            if empty := _unmeshed(gmsh, 2):
                raise InputError(f"surface {empty[0]} got no elements; does its outline cross itself?")
            if empty := _unmeshed(gmsh, 3):
                raise InputError(f"volume {empty[0]} got no elements; do its surfaces close it?")
            # With no physical group of the ground, Gmsh would save those of its boundary alone.
            everything = not gmsh.model.getPhysicalGroups(top)
            for option, value in {"MshFileVersion": 4.1, "Binary": 1, "SaveAll": everything}.items():
                gmsh.option.setNumber(f"Mesh.{option}", value)
            gmsh.write(str(mesh))
        except InputError:
            raise
        except Exception as error:
            raise InputError(f"Gmsh stopped: {error}") from None
        finally:
            os.chdir(folder.parent)
        with confined(folder):
            cells = read_msh(mesh)
    cells.numbers = {key: name.replace(BREAK, "") for key, name in cells.numbers.items()}
    cells.groups = {
        (dimension, name.replace(BREAK, "")): parts for (dimension, name), parts in cells.groups.items()
    }
    return cells


def _unmeshed(gmsh: Any, dimension: int) -> list[int]:
    """Return the surfaces or volumes that Gmsh has left empty, which it can do without raising an error."""
    drawn = (key for key in gmsh.model.getEntities(dimension) if "Discrete" not in gmsh.model.getType(*key))
    return [tag for _, tag in drawn if not len(gmsh.model.mesh.getElementTypes(dimension, tag))]


def _refuse_enormous(gmsh: Any, dimension: int) -> None:
    """Foretell the mesh's size from ever finer trials: the count grows as a power of the fineness."""
    trial = {"Mesh.MeshSizeFactor": 1, "Mesh.FlexibleTransfinite": 1, "Mesh.MaxRetries": 1}
    options = {name: gmsh.option.getNumber(name) for name in trial}
    for name, value in trial.items():
        gmsh.option.setNumber(name, value)
    counts = []
    # The first trial is a billion times too coarse, so that even an absurd size gives a small mesh.
    # Each has 64 times the elements of the last.
    for coarseness in (2.0**power for power in range(30, 0, -6 // dimension)):
        gmsh.option.setNumber("Mesh.MeshSizeFactor", coarseness * options["Mesh.MeshSizeFactor"])
        # A trial may be too coarse for its outline, where the real mesh isn't.
        with suppress(Exception):
            gmsh.model.mesh.generate(dimension)
            if not _unmeshed(gmsh, dimension):
                counts.append(sum(map(len, gmsh.model.mesh.getElements(dimension)[1])))
        gmsh.model.mesh.clear()
        if counts and (added := counts[-1] - counts[0]) >= max(_TELLING_ELEMENTS, counts[0]):
            if (implied := added * coarseness**dimension) > 2 * limits.MESH_ELEMENTS:
                raise InputError(
                    f"its mesh sizes imply about {implied:.0e} elements, over the limit of "
                    f"{limits.MESH_ELEMENTS:,}; make them larger"
                )
            break
    for name, value in options.items():
        gmsh.option.setNumber(name, value)
