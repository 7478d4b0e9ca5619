"""One change to a TOML text touches only the characters that it must.

A library that parses the text and writes it back won't do: tomlkit gathers a list of tables that others
split, takes a third of a second over a surveyed surface, and can't read what only `mended` can.
Paths are spelt as the file spells them, and each text ends with a line feed.
"""

from collections.abc import Iterable, Iterator
from typing import Any

from fela.app.editor import spans, styling
from fela.app.editor.plain import Key, dotted, same
from fela.app.editor.spans import Entry, line_end, line_start
from fela.base.errors import InputError

_ONLY_TABLES = "an entry of this list must be a table"
# A start, an end, and what takes their place.
Splice = tuple[int, int, str]


def replaced(text: str, path: Key, old: Any, new: Any) -> str:
    """Change a value that is there."""
    entry = next((it for it in spans.level(text, path)[1] if it.path == path), None)
    if entry is not None and entry.value is not None:
        return _spliced(text, _differences(text, entry, old, new))
    if isinstance(path[-1], int):
        raise InputError(_ONLY_TABLES, key=dotted(path))
    return added(removed(text, path), path, new)


def _differences(text: str, entry: Entry, old: Any, new: Any) -> Iterator[Splice]:
    assert entry.value is not None
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for child, was, now in zip(spans.children(text, entry), old, new, strict=True):
            if not same(was, now):
                yield from _differences(text, child, was, now)
    elif isinstance(new, list):
        column = entry.value - line_start(text, entry.value)
        yield entry.value, entry.end, styling.value_text(new, column, spans.indent(text, entry.value))
    else:
        # JSON doesn't tell 25.0 from 25, so it is written as the number before it was.
        pointed = type(new) is int and text.endswith(".0", 0, entry.end)
        yield entry.value, entry.end, styling.inline(float(new) if pointed else new)


def added(text: str, path: Key, value: Any) -> str:
    """Add a key, and any tables that are missing on the way to it."""
    holder, entries = spans.level(text, path)
    while len(path) > len(holder.path if holder else ()) + 1:
        if any(it.is_under(path[:-1]) for it in entries):
            break
        path, value = path[:-1], {path[-1]: value}
    if holder:
        pair = f"{styling.key_text(path[len(holder.path) :])} = {styling.inline(value)}"
        if entries:
            return _spliced(text, [(entries[-1].end, entries[-1].end, f", {pair}")])
        return _spliced(text, [(holder.value or 0, holder.end, f"{{ {pair} }}")])
    table = path[:-1]
    pairs = [
        it for it in entries if it.value is not None and it.is_under(table) and min(it.words) <= len(table)
    ]
    tables = spans.blocks(text, entries, table)
    inline_siblings = table and pairs and (isinstance(value, dict) or min(pairs[-1].words) < len(table))
    if styling.takes_header(path, value) and not inline_siblings:
        return _with_block(text, tables[-1][1] if table else len(text), styling.table_text(path, value))
    if last := next(reversed(pairs), None) or next((it for it in entries if it.path == table), None):
        steps = path[min(last.words) if pairs else len(table) :]
        place = line_end(text, last.end)
        return _spliced(
            text, [(place, place, styling.pair_text(steps, value, spans.indent(text, last.start)))]
        )
    pair = styling.pair_text(path[-1:], value)
    if table:
        return _with_block(text, tables[0][0], f"[{styling.key_text(table)}]\n{pair}")
    return _with_block(text, spans.lead(text, entries, 0) if entries else len(text), pair)


def removed(text: str, path: Key) -> str:
    holder, entries = spans.level(text, path)
    if holder:
        at = next(at for at, it in enumerate(entries) if it.is_under(path))
        text = _spliced(text, _without_item(text, holder, entries, at))
        # Dotted keys may give one table in several items.
        return removed(text, path) if sum(it.is_under(path) for it in entries) > 1 else text
    lines = [
        (line_start(text, it.start), line_end(text, it.end))
        for it in entries
        if it.value is not None and it.is_under(path) and min(it.words) < len(path)
    ]
    for start, end in sorted(lines + spans.blocks(text, entries, path), reverse=True):
        before, after = text[:start], text[end:]
        if before.endswith("\n\n") or not before:
            after = after.lstrip("\n")
            before = before if after else before[:-1]
        text = before + after
    return text


def _without_item(text: str, holder: Entry, items: list[Entry], at: int) -> list[Splice]:
    item, inside = items[at], (holder.value or 0) + 1
    if len(items) == 1 and not spans.has_comment(text, inside, holder.end):
        return [(inside, holder.end - 1, "")]
    if at + 1 < len(items) and "\n" not in text[item.end : items[at + 1].start]:
        return [(item.start, items[at + 1].start, "")]
    if at and "\n" not in text[items[at - 1].end : item.start]:
        return [(items[at - 1].end, item.end, "")]
    end, comma = item.end, spans.comma_after(text, item, holder)
    start = item.start
    if spans.remark(text, item):
        start, end = line_start(text, start), line_end(text, end)
    return [(start, end, ""), *([(comma, comma + 1, "")] if comma and comma >= end else [])]


def inserted(text: str, path: Key, value: Any) -> str:
    """Put an item in a list that is there, at the index that ends the path."""
    holder, items = spans.level(text, path)
    if holder is None:
        if not isinstance(value, dict):
            raise InputError(_ONLY_TABLES, key=dotted(path))
        return _with_entry(text, items, path, styling.table_text(path, value))
    at, new, inside = int(path[-1]), styling.inline(value), (holder.value or 0) + 1
    if not items:
        return _spliced(text, [(inside, inside, new)])
    near = items[max(at - 1, 0)]
    if spans.remark(text, near) and spans.remark(text, items[0]):
        place = line_end(text, near.end) if at else spans.lead(text, items, 0)
        comma, line = spans.comma_after(text, near, holder), spans.indent(text, near.start) + new
        if not at or (comma and comma < place):
            return _spliced(text, [(place, place, f"{line},\n")])
        return _spliced(text, [(near.end, near.end, ","), (place, place, line + ("\n" if comma else ",\n"))])
    width = line_end(text, near.end) - line_start(text, near.end) - 1
    if width <= styling.WIDTH < width + len(new) + 2 and not spans.has_comment(text, inside, holder.end):
        texts = [text[it.start : it.end] for it in items]
        whole = styling.wrapped([*texts[:at], new, *texts[at:]], spans.indent(text, inside - 1))
        return _spliced(text, [(inside - 1, holder.end, whole)])
    return _spliced(text, [(near.end, near.end, f", {new}") if at else (near.start, near.start, f"{new}, ")])


def moved(text: str, path: Key, to: int) -> str:
    """Move an item of a list, with its comments."""
    holder, items = spans.level(text, path)
    if holder is None:
        block = "\n".join(text[start:end] for start, end in spans.blocks(text, items, path))
        text = removed(text, path)
        return _with_entry(text, spans.statements(text), (*path[:-1], to), block)
    at = int(path[-1])
    items = items[min(at, to) : max(at, to) + 1]
    remarks = [span for it in items if (span := spans.remark(text, it))]
    splices = []
    for slots in [(it.start, it.end) for it in items], remarks if len(remarks) == len(items) else []:
        turned = slots[1:] + slots[:1] if at < to else slots[-1:] + slots[:-1]
        splices += [(*slot, text[start:end]) for slot, (start, end) in zip(slots, turned, strict=True)]
    return _spliced(text, splices)


def renamed(text: str, path: Key, name: str, steps: int = 1) -> str:
    """Put one name for a path's last `steps`, wherever they are spelt together."""
    first, last = len(path) - steps, len(path) - 1
    entries = [it for it in spans.level(text, path)[1] if it.is_under(path) and first in it.words]
    new = styling.key_text((name,))
    return _spliced(
        text, [(it.words[first][0], it.words[last][1], new) for it in entries if last in it.words]
    )


def _with_entry(text: str, entries: list[Entry], path: Key, block: str) -> str:
    """Put a block in a list of tables: after the one before it, or else before the first."""
    if path[-1]:
        return _with_block(text, spans.blocks(text, entries, (*path[:-1], int(path[-1]) - 1))[-1][1], block)
    return _with_block(text, spans.blocks(text, entries, path)[0][0], block)


def _with_block(text: str, place: int, block: str) -> str:
    """Put lines in, with a blank one on each side."""
    before, after = text[:place], text[place:]
    above = "\n" if before and not before.endswith("\n\n") else ""
    below = "\n" if after and not after.startswith("\n") else ""
    return before + above + block + below + after


def _spliced(text: str, splices: Iterable[Splice]) -> str:
    pieces, done = [], 0
    for start, end, new in sorted(splices, key=lambda splice: splice[:2]):
        pieces += [text[done:start], new]
        done = end
    return "".join(pieces) + text[done:]
