"""A .stix file is a zip of JSON members, which are read only when wanted, and only up to a size."""

import io
import json
import zipfile
import zlib
from pathlib import Path
from typing import Any

from fela.app.importers.records import Index, Record
from fela.app.importers.words import printable
from fela.base import limits
from fela.base.errors import InputError
from fela.problem.text.decoding import decode, read_bytes

# What zipfile raises for damaged, encrypted or unusual archives.
_DAMAGE = zipfile.BadZipFile, zlib.error, EOFError, OSError, OverflowError, RuntimeError, ValueError


class Archive:
    """An archive gives a .stix file's members as records, and counts what it has unpacked."""

    def __init__(self, path: Path) -> None:
        content = read_bytes(path, limits.ARCHIVE_BYTES)
        # Counted by the mark on each entry of the directory, since zipfile lists them all as it opens.
        if content.count(b"PK\x01\x02") > limits.ARCHIVE_MEMBERS:
            raise InputError(f"it has more than the limit of {limits.ARCHIVE_MEMBERS:,} members")
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(content))
        except _DAMAGE:
            if content.startswith(b"PK"):
                raise InputError("the archive is damaged or cut short") from None
            raise InputError("this isn't a D-Stability .stix file, which is a zip archive") from None
        self._members: dict[str, zipfile.ZipInfo] = {}
        for member in self._zip.infolist():
            name = member.filename.replace("\\", "/").lower()
            if name.endswith(".json") and self._members.setdefault(name, member) is not member:
                raise InputError(f"it has two members named {printable(name)}")
        self._unpacked = 0
        self._folders: dict[str, Index] = {}

    def names(self, folder: str) -> list[str]:
        """Return a folder's members in the order of their numbers: a.json, a_1.json, … a_10.json."""
        found = (name for name in self._members if name.startswith(f"{folder}/"))
        return sorted(found, key=lambda name: (len(name), name))

    def folder(self, folder: str) -> Index:
        """Return the records of a folder's members, by their Id."""
        if folder not in self._folders:
            self._folders[folder] = Index(map(self.read, self.names(folder)), f"member of {folder}/")
        return self._folders[folder]

    def read(self, name: str) -> Record:
        try:
            return Record(_parsed(self._content(name)), f"{printable(name)}: ")
        except InputError as error:
            raise error.in_file(printable(name)) from None

    def _content(self, name: str) -> bytes:
        if (member := self._members.get(name)) is None:
            raise InputError("is missing from the archive")
        if member.file_size > limits.MEMBER_BYTES:
            raise InputError(f"{member.file_size:,} bytes is over the limit of {limits.MEMBER_BYTES:,}")
        self._unpacked += member.file_size
        if self._unpacked > limits.UNPACKED_BYTES:
            raise InputError(f"the archive unpacks to more than the limit of {limits.UNPACKED_BYTES:,} bytes")
        # Other methods can't be stopped at the size that the directory states.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InputError("is compressed in a way that D-Stability doesn't use")
        try:
            with self._zip.open(member) as stream:
                return stream.read(member.file_size + 1)
        except _DAMAGE:
            raise InputError("is damaged or encrypted") from None


def _distinct(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(values := dict(pairs)) < len(pairs):
        raise ValueError("an object has the same key twice")
    return values


def _parsed(content: bytes) -> dict[str, Any]:
    try:
        values = json.loads(decode(content), object_pairs_hook=_distinct)
    except RecursionError:
        raise InputError("is nested too deeply") from None
    except ValueError as error:
        raise InputError(f"isn't valid JSON: {printable(str(error))}") from None
    if not isinstance(values, dict):
        raise InputError("expected a JSON object")
    return values
