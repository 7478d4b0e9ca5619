"""Meshing a Gmsh script."""

import os
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

from fela import limits
from fela.errors import InputError
from fela.mesh.formats.cells import Cells
from fela.mesh.formats.isolation import isolated
from fela.mesh.formats.msh import read_msh
from fela.mesh.formats.screening import BREAK, Stage, UnsafeScriptError
from fela.mesh.session import gmsh_model

# Fewer new elements than this in a coarse trial say more about the outline than about the size.
_TELLING_ELEMENTS = 500


def read_geo(path: Path, allow_shell: bool) -> Cells:
    with tempfile.TemporaryDirectory() as folder:
        stage = Stage(Path(folder))
        try:
            script = stage.folder / stage.script(path)
        except UnsafeScriptError:
            if not allow_shell:
                raise
            script = path
        try:
            return isolated(_mesh, script)
        except InputError as error:
            message = str(error).replace(folder + os.sep, "")
            for original, copy in stage.copies.items():
                message = message.replace(copy, original.name)
            raise InputError(message) from None


def _mesh(script: Path) -> Cells:
    """Run a script, which only a child process may do."""
    os.chdir(script.parent)
    with gmsh_model({}) as gmsh, tempfile.TemporaryDirectory() as folder:
        mesh = Path(folder) / "mesh.msh"
        try:
            gmsh.merge(str(script))
            if gmsh.model.getEntities(3):
                raise InputError("this is a 3D model, with volumes; fela needs a plane section")
            if not len(gmsh.model.mesh.getElementTypes(2)):
                _refuse_enormous(gmsh)
                gmsh.model.mesh.generate(2)
            # With no physical surface, Gmsh would save the physical curves alone.
            everything = not gmsh.model.getPhysicalGroups(2)
            for option, value in {"MshFileVersion": 4.1, "Binary": 1, "SaveAll": everything}.items():
                gmsh.option.setNumber(f"Mesh.{option}", value)
            gmsh.write(str(mesh))
        except InputError:
            raise
        except Exception as error:
            raise InputError(f"Gmsh stopped: {error}") from None
        cells = read_msh(mesh)
    cells.numbers = {key: name.replace(BREAK, "") for key, name in cells.numbers.items()}
    cells.groups = {
        (dimension, name.replace(BREAK, "")): parts for (dimension, name), parts in cells.groups.items()
    }
    return cells


def _refuse_enormous(gmsh: Any) -> None:
    """Foretell the mesh's size from ever finer trials: the count grows as the square of the fineness."""
    options = {
        name: gmsh.option.getNumber(name) for name in ("Mesh.MeshSizeFactor", "Mesh.FlexibleTransfinite")
    }
    gmsh.option.setNumber("Mesh.FlexibleTransfinite", 1)
    counts = []
    for coarseness in (8.0**power for power in range(10, 0, -1)):
        gmsh.option.setNumber("Mesh.MeshSizeFactor", coarseness * options["Mesh.MeshSizeFactor"])
        # A trial may be too coarse for its outline, where the real mesh isn't.
        with suppress(Exception):
            gmsh.model.mesh.generate(2)
            counts.append(sum(map(len, gmsh.model.mesh.getElements(2)[1])))
        gmsh.model.mesh.clear()
        if counts and (added := counts[-1] - counts[0]) >= max(_TELLING_ELEMENTS, counts[0]):
            if added * coarseness**2 > 2 * limits.MESH_ELEMENTS:
                raise InputError(
                    f"its mesh sizes imply about {added * coarseness**2:.0e} elements, over the limit of "
                    f"{limits.MESH_ELEMENTS:,}; make them larger"
                )
            break
    for name, value in options.items():
        gmsh.option.setNumber(name, value)
