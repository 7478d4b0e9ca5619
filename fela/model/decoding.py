"""Text from files, in whichever encoding an editor saved it."""

import codecs
import re
import unicodedata
from pathlib import Path

from fela.errors import InputError

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def read_bytes(path: Path, limit: int) -> bytes:
    check_size(path, limit)
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"can't be read: {error.strerror}") from None


def check_size(path: Path, limit: int) -> None:
    """Refuse what is missing, too large, or a pipe or device, whose reading might never end."""
    try:
        size = path.stat().st_size
    except FileNotFoundError:
        raise InputError("there is no such file") from None
    except (OSError, ValueError) as error:
        raise InputError(f"can't be read: {getattr(error, 'strerror', error)}") from None
    if not path.is_file():
        raise InputError("this is a folder, not a file" if path.is_dir() else "this isn't an ordinary file")
    if size > limit:
        raise InputError(f"{size:,} bytes is over the limit of {limit:,}")


def without_mark(content: bytes) -> bytes:
    """The content with no byte-order mark, and in UTF-8 if it was in UTF-16 or UTF-32."""
    encoding = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    if encoding is None:
        # With no mark, the zero bytes of the ASCII characters give UTF-16 away.
        start = content[:16]
        even, odd = start[::2].count(0), start[1::2].count(0)
        if max(even, odd) >= 2 and even != odd:
            encoding = "utf-16-be" if even > odd else "utf-16-le"
    if encoding:
        try:
            content = content.decode(encoding).encode()
        except UnicodeError:
            raise InputError(f"this is neither plain text nor whole {encoding.upper()} text") from None
    while content.startswith(codecs.BOM_UTF8):
        content = content.removeprefix(codecs.BOM_UTF8)
    return content


def decode_names(content: bytes) -> str:
    try:
        return content.decode()
    except UnicodeError:
        return content.decode("latin-1")
