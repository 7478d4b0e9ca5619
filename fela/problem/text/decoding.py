"""A file becomes text, in whichever encoding an editor saved it."""

import codecs
import re
from pathlib import Path

from fela.base.errors import InputError
from fela.problem.text.one_folder import refuse_outside

UNREADABLE = "\N{REPLACEMENT CHARACTER}"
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
    refuse_outside(path)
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
    """Take off any byte-order mark, and turn UTF-16 or UTF-32 into UTF-8."""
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


def decode(content: bytes) -> str:
    """Decode Unicode, or the Japanese or Western code page. `UNREADABLE` stands for anything else."""
    content = without_mark(content)
    text = content.decode(errors="replace")
    faults = text.count(UNREADABLE)
    if not faults:
        return text
    if _is_japanese(content):
        return content.decode("cp932")
    # It is UTF-8 with a few damaged bytes if most of its other characters came out whole.
    if len(re.findall(r"[^\0-\x7f]", text)) > 3 * faults:
        return text
    western = content.decode("cp1252", errors="replace")
    # Western words have an accent here and there; other scripts come out as nothing but accents.
    if re.search(r"[^\0-\x7f\xa0]{4}", western):
        return content.decode("ascii", errors="replace")
    return western


def decode_names(content: bytes) -> str:
    """Do as `decode` does, but keep names in an unknown code page distinct, as Latin-1."""
    text = decode(content)
    return without_mark(content).decode("latin-1") if UNREADABLE in text else text


def _is_japanese(content: bytes) -> bool:
    """A Western accent and the next letter also read as a kanji, but as a rare one, or inside a word."""
    try:
        text = content.decode("cp932")
    except UnicodeError:
        return False
    votes = []
    for run in re.finditer(r"[^\0-\x7f]+", text):
        common = any(b"\x81" <= character.encode("cp932", "replace") < b"\x99" for character in run[0])
        neighbours = text[max(run.start() - 1, 0) : run.end() + 1]
        votes.append(common and (len(run[0]) > 1 or not re.search("[a-z]", neighbours)))
    return 2 * sum(votes) >= len(votes)
