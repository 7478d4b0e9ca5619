"""Result folders: writing, opening and checking them."""

from fela.results.store.folder import DAMAGED, MESH, PROBLEM, PROOF, digest, load, read_record
from fela.results.store.saving import add_pictures, make_way, save

__all__ = [
    "DAMAGED",
    "MESH",
    "PROBLEM",
    "PROOF",
    "add_pictures",
    "digest",
    "load",
    "make_way",
    "read_record",
    "save",
]
