"""Result folders: writing, opening and checking them."""

from fela.results.store.folder import DAMAGED, MESH, PROBLEM, PROOF, digest, load, read_record
from fela.results.store.saving import add, make_way, save

__all__ = ["DAMAGED", "MESH", "PROBLEM", "PROOF", "add", "digest", "load", "make_way", "read_record", "save"]
