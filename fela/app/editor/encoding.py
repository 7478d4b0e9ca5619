"""Edited text goes back to its file with the encoding, byte-order mark and line ends that the file had."""

import re
from collections import Counter
from contextlib import suppress
from itertools import takewhile

from fela.base.errors import InputError
from fela.problem.text.decoding import decode
from fela.problem.text.toml import with_newlines

_CODECS = ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be", "cp1252", "cp932")
_MARK = "\N{BYTE ORDER MARK}"


def text_of(content: bytes) -> str:
    return with_newlines(decode(content))


def encoded_like(text: str, content: bytes) -> bytes:
    """Encode a text as other content is, or else as UTF-8 if fela wouldn't read that back the same."""
    old = decode(content)
    if text == with_newlines(old):
        return content
    text = _with_line_ends(text, old)
    for codec in _CODECS:
        for mark in ("", _MARK):
            with suppress(UnicodeError, InputError):
                if content.decode(codec) == mark + old and decode(new := (mark + text).encode(codec)) == text:
                    return new
    return (_MARK * content.startswith(_MARK.encode()) + text).encode()


def _with_line_ends(text: str, old: str) -> str:
    """Lines keep their own ends, but the part that gained or lost lines takes the commonest."""
    pieces = re.split(r"(\r*\n|\r)", old)
    was, ends, lines = pieces[::2], pieces[1::2], text.split("\n")
    if len(set(ends)) < 2:
        return text.replace("\n", ends[0]) if ends else text
    if len(lines) == len(was):
        return "".join(map(str.__add__, lines, [*ends, ""]))
    count = min(len(was), len(lines)) - 1
    head = sum(takewhile(bool, map(str.__eq__, was[:count], lines)))
    tail = min(sum(takewhile(bool, map(str.__eq__, was[-2::-1], lines[-2::-1]))), count - head)
    usual = Counter(ends).most_common(1)[0][0]
    ends = [*ends[:head], *[usual] * (len(lines) - 1 - head - tail), *ends[len(ends) - tail :], ""]
    return "".join(map(str.__add__, lines, ends))
