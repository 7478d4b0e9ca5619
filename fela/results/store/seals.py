"""Digests that files carry of themselves, so that an edit shows. They don't stop a forger."""

import hashlib
import json
import re
import zlib
from typing import Any

SEAL = "seal"
_WORDS = b"fela sha256 "
_SEALED = re.compile(_WORDS + b"([0-9a-f]{64})")


def seal_of(record: dict[str, Any]) -> str:
    """The digest of a result's record. Its files are left out, since a picture may be drawn again."""
    kept = {key: value for key, value in record.items() if key not in (SEAL, "files")}
    # Other programs that copy JSON may write 1.0 as 1.
    kept = json.loads(json.dumps(kept), parse_int=float)
    return hashlib.sha256(json.dumps(kept, sort_keys=True).encode()).hexdigest()


def sealed(content: bytes) -> bytes:
    """A PNG, PDF, SVG, HTML or DXF file, with its digest in a comment."""
    end, comment = _comment(content, hashlib.sha256(content).hexdigest().encode())
    before, found, after = content.rpartition(end)
    return before + comment + found + after


def intact(content: bytes) -> bool | None:
    """Whether a file is as it was when sealed, or None if it has no seal."""
    if not (found := _SEALED.search(content)):
        return None
    return sealed(content.replace(_comment(content, found[1])[1], b"", 1)) == content


def _comment(content: bytes, digest: bytes) -> tuple[bytes, bytes]:
    """What the comment goes before, and the comment."""
    if content.startswith(b"\x89PNG"):
        text = b"Comment\0" + _WORDS + digest
        chunk = b"tEXt" + text
        return b"\0\0\0\0IEND", len(text).to_bytes(4) + chunk + zlib.crc32(chunk).to_bytes(4)
    if content.startswith(b"%PDF"):
        return b"startxref", b"% " + _WORDS + digest + b"\n"
    if content.endswith(b"\n  0\nEOF\n"):
        return b"  0\nSECTION\n  2\nHEADER\n", b"999\n" + _WORDS + digest + b"\n"
    return b"</", b"<!-- " + _WORDS + digest + b" -->"
