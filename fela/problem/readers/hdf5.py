"""An HDF5 file can keep its numbers in other files, which its library opens unasked."""

from pathlib import Path
from typing import Any

from fela.base.errors import InputError
from fela.problem.text.one_folder import only_folder


def refuse_links(path: Path) -> None:
    """Refuse a file that refers to any other, if reading is confined to a folder."""
    import h5py

    def refers(_: str, item: Any) -> bool | None:
        if isinstance(item, h5py.Group):
            return any(isinstance(item.get(name, getlink=True), h5py.ExternalLink) for name in item) or None
        return (isinstance(item, h5py.Dataset) and bool(item.external or item.is_virtual)) or None

    if only_folder() and path.is_file():
        with h5py.File(path, "r") as file:
            if refers("/", file) or file.visititems(refers):
                raise InputError(
                    f"{path.name} keeps numbers in other files, which the editor doesn't read; use `fela run`"
                )
