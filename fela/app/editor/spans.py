"""Where each table, key and value stands in a text that fela can read."""

import re
import tomllib
from collections.abc import Iterator
from typing import NamedTuple

from fela.app.editor.plain import Key
from fela.problem.text.toml import mended, placed_tokens

Span = tuple[int, int]


class Entry(NamedTuple):
    """A header, a key with its value, or an item of a list, with no space or comment round it."""

    path: Key
    start: int
    end: int
    # Where its value starts. A header has none.
    value: int | None
    # Where it spells each step of its path, by that step's depth.
    words: dict[int, Span]

    def is_under(self, path: Key) -> bool:
        return self.path[: len(path)] == path


def statements(text: str) -> list[Entry]:
    """Give the headers, and the keys that start a line."""
    entries: list[Entry] = []
    table: Key = ()
    counts: dict[Key, int] = {}
    for start, end in _pieces(text, 0, len(text), "\n"):
        if text[start] != "[":
            entries.append(_pair(text, start, end, table))
            continue
        names, _ = _names(text, start, end)
        table, words = (), {}
        for name, span in names:
            words[len(table)] = span
            table += (name,)
            if span == names[-1][1] and text.startswith("[[", start):
                counts[table] = counts.get(table, -1) + 1
            if table in counts:
                table += (counts[table],)
        entries.append(Entry(table, start, end, None, words))
    return entries


def children(text: str, holder: Entry) -> list[Entry]:
    """Give what is in a list or an inline table."""
    assert holder.value is not None
    pieces = _pieces(text, holder.value + 1, holder.end - 1, ",")
    if text[holder.value] == "{":
        return [_pair(text, start, end, holder.path) for start, end in pieces]
    return [Entry((*holder.path, at), start, end, start, {}) for at, (start, end) in enumerate(pieces)]


def level(text: str, path: Key) -> tuple[Entry | None, list[Entry]]:
    """Give the innermost list or inline table round a path, and what is in it; or else the statements."""
    holder, entries = None, statements(text)
    while True:
        inner = (it for it in entries if it.path == path[: len(it.path)] != path and it.value is not None)
        if (entry := next(inner, None)) is None:
            return holder, entries
        holder, entries = entry, children(text, entry)


def blocks(text: str, entries: list[Entry], path: Key) -> list[Span]:
    """Give the lines of each table that has a header under a path, with the comments that are its own."""
    spans = []
    for at, entry in enumerate(entries):
        if entry.value is None and entry.is_under(path):
            after = next((it for it in range(at + 1, len(entries)) if entries[it].value is None), None)
            end = line_end(text, entries[-1 if after is None else after - 1].end)
            limit = len(text) if after is None else lead(text, entries, after)
            while end < limit and text[end : line_end(text, end)].lstrip().startswith("#"):
                end = line_end(text, end)
            # A comment that opens the file is about the whole file.
            spans.append((lead(text, entries, at) or line_start(text, entry.start), end))
    return spans


def lead(text: str, entries: list[Entry], at: int) -> int:
    """Find where an entry's line starts, or the comments right above it."""
    start = line_start(text, entries[at].start)
    limit = line_end(text, entries[at - 1].end) if at else 0
    while start > limit and text[line_start(text, start - 1) : start].lstrip().startswith("#"):
        start = line_start(text, start - 1)
    return start


def line_start(text: str, place: int) -> int:
    return text.rfind("\n", 0, place) + 1


def line_end(text: str, place: int) -> int:
    return text.find("\n", place) + 1 or len(text)


def indent(text: str, place: int) -> str:
    line = text[line_start(text, place) : place]
    return line[: len(line) - len(line.lstrip())]


def has_comment(text: str, start: int, end: int) -> bool:
    return any(token.lastgroup == "comment" for token in placed_tokens(text, start, end, runs=True))


def comma_after(text: str, item: Entry, holder: Entry) -> int | None:
    tokens = placed_tokens(text, item.end, holder.end, runs=True)
    return next((token.start() for token in tokens if token[0] == ","), None)


def remark(text: str, item: Entry) -> Span | None:
    """If an item of a list has its line to itself, give the place for its comment."""
    rest = re.compile(r"(?:[ \t]*,)?([ \t]*(?:#.*)?)\n").match(text, item.end)
    return rest.span(1) if rest and not text[line_start(text, item.start) : item.start].strip() else None


def _pieces(text: str, start: int, end: int, separator: str) -> Iterator[Span]:
    depth, first, last = 0, -1, -1
    for token in placed_tokens(text, start, end, runs=separator == "\n"):
        kind = token.lastgroup
        if kind == "mark":
            mark = token[0]
            if mark == separator and not depth:
                if first >= 0:
                    yield first, last
                first = -1
                continue
            if mark == "\n":
                continue
            depth += (mark in "[{") - (mark in "]}")
        elif kind in ("blank", "comment"):
            continue
        first, last = token.start() if first < 0 else first, token.end()
    if first >= 0:
        yield first, last


def _pair(text: str, start: int, end: int, table: Key) -> Entry:
    names, value = _names(text, start, end)
    words = {depth: span for depth, (_, span) in enumerate(names, len(table))}
    return Entry((*table, *(name for name, _ in names)), start, end, value, words)


def _names(text: str, start: int, end: int) -> tuple[list[tuple[str, Span]], int]:
    """Give the steps of a header or a key, and where any value starts."""
    names: list[tuple[str, Span]] = []
    tokens = (token for token in placed_tokens(text, start, end, runs=False) if token.lastgroup != "blank")
    for token in tokens:
        if token[0] == "=":
            return names, next(tokens).start()
        if token.lastgroup == "word":
            names.append((token[0], token.span()))
        elif token.lastgroup != "mark":
            names.append((next(iter(tomllib.loads(mended(f"{token[0]} = 0")))), token.span()))
    return names, end
