"""This module reads XDMF through meshio."""

from contextlib import chdir
from pathlib import Path
from xml.etree import ElementTree

from fela.base.errors import InputError
from fela.problem.readers.cells import Cells
from fela.problem.readers.hdf5 import refuse_links
from fela.problem.readers.xml_meshes.grid import from_meshio
from fela.problem.text.one_folder import OUTSIDE, may_read, only_folder

# Attributes that change what the numbers mean, but that meshio ignores; and the values that change nothing.
_IGNORED = {
    "BaseOffset": {"0"},
    "Order": set(),
    "Origin": {"0"},
    "Seek": {"0"},
    "Endian": {"Native", "Little"},
    "Compression": {"Raw"},
}


def read_xdmf(path: Path) -> Cells:
    import meshio

    path, root = path.absolute(), ElementTree.parse(path).getroot()
    _refuse_ignored(root)
    # meshio looks for HDF5 files beside the mesh, but for raw ones in the current folder.
    raw = _files(root, "Binary")
    beside = only_folder() or all((path.parent / name).exists() for name in raw)
    folder, hdf = (
        path.parent if beside else Path.cwd(),
        [path.resolve().parent / it for it in _files(root, "HDF")],
    )
    files = [folder / name for name in raw] + hdf
    if outside := [file for file in files if not may_read(file)]:
        raise InputError(f"the data file {outside[0].name}: {OUTSIDE}")
    for file in set(hdf):
        refuse_links(file)
    try:
        with chdir(folder):
            mesh = meshio.xdmf.read(path)
    except FileNotFoundError:
        raise InputError(
            f"the {'raw' if raw else '.h5'} file that holds its numbers isn't beside it"
        ) from None
    except meshio.ReadError as error:
        raise InputError(f"expected XDMF with one unstructured grid. {error}".strip()) from None
    cells = from_meshio(mesh)
    for file in map(Path.resolve, files):
        if not file.is_relative_to(path.resolve().parent):
            cells.warnings.append(f"The mesh takes its numbers from {file}, which is outside its folder.")
    return cells


def _files(root: ElementTree.Element, form: str) -> list[str]:
    """Return the names of the data files, of one format, that the XML refers to."""
    texts = [(item.text or "").strip() for item in root.iter("DataItem") if item.get("Format") == form]
    return [text.partition(":")[0] if form == "HDF" else text for text in texts]


def _refuse_ignored(root: ElementTree.Element) -> None:
    for element in root.iter():
        # How bytes are laid out matters only in a raw file.
        if element.tag != "DataItem" or element.get("Format") == "Binary":
            for name, harmless in _IGNORED.items():
                if not harmless.issuperset(element.get(name, "").split()):
                    raise InputError(f"the {name} of a {element.tag} isn't read; save the mesh without it")
    if sum(1 for _ in root.iter("Geometry")) > 1:
        raise InputError("expected XDMF with one unstructured grid, but it has several sets of points")
