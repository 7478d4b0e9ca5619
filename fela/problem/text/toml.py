"""People mistype TOML. What has one meaning is mended, and the rest is explained, with its line."""

import json
import re
import tomllib
import unicodedata
from collections.abc import Iterator
from typing import Any

from fela.base.errors import Fault, InputError
from fela.problem.text.decoding import UNREADABLE

_TOKEN = re.compile(
    r"""(?P<comment>\#[^\n]*)
    |(?P<string>"{3}(?:\\.|[^\\])*?(?:"{3,5}|\Z) | '{3}.*?(?:'{3,5}|\Z)
        | "(?:\\[^\n]|[^"\\\n])*"? | '[^'\n]*'?)
    |(?P<curly>[“”„][^“”"\n]*[“”"]? | [‘’][^‘’'\n]*[‘’']?)
    |(?P<blank>(?:[^\S\n]|[\u200b\ufeff])+)
    |(?P<word>[^\s\u200b\ufeff\#"'“”„‘’=,.\[\]{}]+)
    |(?P<mark>.)""",
    re.VERBOSE | re.DOTALL,
)
# A long line of points is most of some files. It needs no mending, and is far quicker read as one token.
_POINT = r"\[[-0-9.]+(?:,[ ]?[-0-9.]+)+\]"
_WITH_POINTS, _WITH_RUNS = (
    re.compile(f"(?P<points>{points})|{_TOKEN.pattern}", _TOKEN.flags)
    for points in (_POINT, f"{_POINT}(?:,[ ]?{_POINT})*")
)
_HINTS = {
    r"=\s*[-+]?[\d.]+,\d": "a number can't hold a comma; write a decimal point, and no separators",
    r"(?<![\w.])\.\d|\d\.(?!\w)": "a decimal point needs a digit on each side, as in 0.5 or 5.0",
    r'=\s*"[^"]*\\': "in double quotes a backslash starts an escape; use 'single quotes'",
    r"=\s*(?!true|false)[^\W\d]": 'text needs "quotes", and a switch is true or false',
    r"=\s*[-+]?[\d.]+\s*(?![eE][-+]?\d)[A-Za-z°%]": "a number takes no unit",
}
# Past so many, most follow from the first.
_MOST_FAULTS = 20


def parse(text: str) -> dict[str, Any]:
    """Read the tables in a mended text. Each fault has its line, and no key."""
    lines = text.split("\n")
    faults = [
        Fault("", "the text isn't in a known encoding; save the file as UTF-8", line=number)
        for number, line in enumerate(lines, 1)
        if UNREADABLE in line
    ][:1]
    while len(faults) < _MOST_FAULTS:
        try:
            data = tomllib.loads("\n".join(lines))
        except tomllib.TOMLDecodeError as error:
            # Before Python 3.14, tomllib gives the place only in its message.
            reason, _, place = str(error).rpartition(" (at ")
            found = re.match(r"line (\d+), column (\d+)", place)
            number, column = map(int, found.groups()) if found else (text.rstrip().count("\n") + 1, 0)
            line = lines[number - 1]
            faults.append(Fault("", f"{_explained(reason, line, column)}: {line.strip()[:80]}", line=number))
            # The search goes on only past a line that stands alone, lest one fault be told as many.
            alone = "=" in line and line.count("[") == line.count("]") and '"""' not in line
            if not (found and alone) or reason.startswith("Unclosed"):
                break
            lines[number - 1] = ""
        except (RecursionError, ValueError):
            raise InputError("a value is nested too deeply, or has too many digits") from None
        else:
            if not faults:
                return data
            break
    raise InputError.of(faults)


def _explained(reason: str, line: str, column: int) -> str:
    character = line[column - 1 : column]
    if not character.isascii() and not character.isalpha():
        return f"'{character}' ({unicodedata.name(character, 'unnamed').lower()}) isn't allowed here"
    if reason.startswith(("Cannot overwrite", "Cannot declare")):
        return "this is given twice (a repeated table needs [[double brackets]])"
    if reason.startswith("Unclosed array"):
        return "a comma or a closing bracket is missing here, or just before"
    hints = (hint for pattern, hint in _HINTS.items() if re.search(pattern, line[:1000]))
    return next(hints, reason[:1].lower() + reason[1:])


def _tokens(text: str, pattern: re.Pattern[str] = _TOKEN) -> Iterator[tuple[str, str]]:
    return ((token.lastgroup or "", token[0]) for token in pattern.finditer(text))


def placed_tokens(text: str, start: int, end: int, runs: bool) -> Iterator[re.Match[str]]:
    """Each token's kind is its `lastgroup`. A plain point is one token, or with `runs` a row of them is."""
    return (_WITH_RUNS if runs else _WITH_POINTS).finditer(text, start, end)


def with_newlines(text: str) -> str:
    """End each line with a line feed, and drop DOS's end-of-file mark."""
    return re.sub(r"\r*\n|\r", "\n", text.rstrip("\x1a")) if "\r" in text else text.rstrip("\x1a")


def mended(text: str) -> str:
    """Make strict TOML with the same lines, wherever the text can mean only one thing."""
    pieces: list[str] = []
    brackets: list[str] = []
    in_value, key = False, ""
    for kind, token in _tokens(with_newlines(text), _WITH_RUNS):
        if kind == "curly" and len(token) > 1 and token[-1] in "“”‘’\"'":
            kind, token = "string", json.dumps(token[1:-1], ensure_ascii=False)
        if kind == "comment":
            token = ""
        elif kind == "blank":
            token = " "
        elif kind == "mark":
            if token in "[{":
                brackets.append(token if in_value else "header")
            elif token in "]}" and brackets:
                brackets.pop()
            if token in "=[]{},\n":
                in_value = token == "=" or brackets[-1:] == ["["] or (in_value and token in "]}")
        elif not in_value:
            key = token.strip("\"'").lower()
            if kind == "word" and not token.isascii() and re.fullmatch(r"[^＝：]+", token):
                token = json.dumps(token, ensure_ascii=False)
        elif kind == "word":
            token = token.lower() if token.lower() in ("true", "false") else re.sub("[−–]", "-", token)
        elif key == "file" and token.startswith('"'):
            # In a Windows path, \n and \t start names, and aren't escapes.
            token = re.sub(r'\\\\|\\(?!u[0-9a-fA-F]{4}|")', r"\\\\", token)
        pieces.append(token)
    return "".join(pieces)


def key_lines(text: str) -> dict[str, int]:
    """Find the line of each table, key and list entry in valid TOML, by its dotted key in lower case."""
    lines: dict[str, int] = {}
    repeats: dict[str, int] = {}
    table, key, number, depth, entry = "", "", 1, 0, 0
    words: list[str] = []
    in_value, header = False, 0
    for kind, token in _tokens(text):
        if token == "\n" and depth == 0:
            if header:
                table = ".".join(words)
                if header == 2:
                    lines.setdefault(table, number)
                    repeats[table] = repeats.get(table, -1) + 1
                    table += f".{repeats[table]}"
                lines.setdefault(table, number)
            words, in_value, header = [], False, 0
        elif in_value:
            if depth == 1 and kind != "blank" and token not in ",]\n":
                lines.setdefault(f"{key}.{entry}", number)
            depth += (token in "[{") - (token in "]}")
            entry += depth == 1 and token == ","
        elif token == "=":
            key, in_value, entry = ".".join(filter(None, [table, *words])), True, 0
            lines.setdefault(key, number)
        elif kind in ("word", "string"):
            words.append(token.strip("\"'").lower())
        else:
            header += token == "["
        number += token.count("\n")
    return lines
