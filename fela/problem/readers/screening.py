"""Screening copies a Gmsh script, and all that it reads, into a form that can't reach outside Gmsh.

Gmsh doesn't always split a script as it reads. It skips a false `If` by rougher rules that can lose a
quote, it carries on after an error if told to, and a `Call` or an `Include` joins the rest of its line to
a line from elsewhere. So Gmsh runs only the copies, which are harmless wherever it starts or jumps:

- They have no comments, and no forbidden word even inside a string.
- A word that is harmful only in some statements is replaced by one that never is.
- A word that reads a file has the name of another copy directly after it.
- No line is so long that Gmsh would take it in pieces, and could join two halves into a word.
"""

import re
import shutil
from pathlib import Path

from fela.base import limits
from fela.base.errors import InputError
from fela.problem.text.decoding import check_size, decode_names, read_bytes
from fela.problem.text.one_folder import may_read, refuse_outside

# These come from Gmsh 4.15's grammar, its options and its size fields.
_FORBIDDEN = {
    "runs other programs": r"System|SystemCall|NonBlockingSystemCall|Onelab\w+|Solver|ExternalProcess"
    r"|CommandLine|SendToServer",
    "can write or delete files": r"Save|Print|CreateDir|DeleteFile|RenameFile|Plugin|AutomaticMeshSizeField"
    r"|(?:Log|Error|Tmp|Options|Session|Default)FileName",
    "opens Gmsh's window": r"SetCurrentWindow|SplitCurrentWindow(?:Horizontal|Vertical)|UnsplitWindow",
    "reads from outside the script": r"GetEnv|ListFromFile|(?<!General\.)FileName",
    "can spell any command": "StringToName|S2N",
}
_READERS = "Include|Merge|MergeWithBoundingBox|ShapeFromFile|FileExists"
_SCRIPTS = (".geo", ".geo_unrolled", ".opt", ".pos")
_SHAPES = (".brep", ".step", ".stp", ".iges", ".igs")
# More includes than this are a loop.
_MOST_FILES = 200
# Gmsh ends a string after this many bytes, and takes the rest as commands.
_LONGEST_STRING = 1023
# Gmsh takes a line 8,192 bytes at a time, and a character has up to four.
_LONGEST_LINE = 2000
# Put inside watched words in strings, and taken out of the groups' names afterwards.
BREAK = "\x7f"


def _word(pattern: str) -> re.Pattern[str]:
    # A digit may come first, since Gmsh ends a number where the letters start.
    return re.compile(rf"(?<![A-Za-z_])(?:{pattern})(?!\w)", re.ASCII)


_STRING = r""""[^"]*"|'[^']*'"""
_COMMENT_OR_STRING = re.compile(rf"//[^\n]*|/\*.*?(?:\*/|\Z)|{_STRING}", re.DOTALL)
_WATCHED = _word("|".join([*_FORBIDDEN.values(), _READERS, "Printf", "SetName"]))
_FILE_NAME = re.compile(rf"""\s*(?:([(\[])\s*)?({_STRING})(?=\s*[;)\],])""", re.ASCII)
_HARMLESS = (
    # The same statement, except that it has no form that writes a file.
    (_word("Printf"), "Warning"),
    # Some meshers write files named after the model, so its new name goes to a variable.
    (_word(r"""SetName(?=\s*["']|\s+[A-Z])"""), "Set_Name ="),
    (_word("SetName"), "Set_Name"),
)


class UnsafeScriptError(InputError):
    """A script does something that only the user may allow."""


class ScreenedCopies:
    """These copies lie in one folder. `originals` holds the file that each copy's name stands for."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.originals: dict[str, Path] = {}
        self._names: dict[tuple[Path, str], str] = {}

    def script(self, path: Path) -> str:
        """Screen a script and all that it reads, and return its copy's name."""
        return self._copy(path, ".geo")

    def _copy(self, path: Path, suffix: str) -> str:
        """Copy a file, and return the copy's name.

        The suffix tells Gmsh how to read a copy, so a file that is read in two ways gets two.
        """
        key = path.resolve(), suffix
        if key not in self._names:
            name = self._names[key] = f"copy{len(self._names)}{suffix}"
            if len(self._names) > _MOST_FILES:
                raise InputError(f"the script reads over the limit of {_MOST_FILES} files")
            self.originals[name] = path
            if suffix == ".geo":
                self._screen(path, name)
            else:
                shutil.copyfile(path, self.folder / name)
            # After any file, Gmsh runs the options that lie beside it.
            while not may_read(path := path.with_name(path.name + ".opt")) or path.exists():
                self._screen(path, name := name + ".opt")
        return self._names[key]

    def _screen(self, path: Path, name: str) -> None:
        text = re.sub(r"\r\n?", "\n", decode_names(read_bytes(path, limits.PROBLEM_BYTES)))
        text = _COMMENT_OR_STRING.sub(_without_comment, text.replace("\0", " "))
        _refuse_forbidden(path, text)
        text = re.sub(_STRING, _with_words_broken, self._redirected(path, text))
        for word, harmless in _HARMLESS:
            text = word.sub(harmless, text)
        # Meshing is left to the caller, who can first see how large the mesh would be.
        text = re.sub(r"(?<=;)\s*(?:Mesh\s+[123]\s*;\s*)?(?:Exit\s*;\s*)?\Z", "", text.rstrip())
        (self.folder / name).write_bytes(_folded(path, text).encode() + b"\n")

    def _redirected(self, path: Path, text: str) -> str:
        """Return a script's text with a copy's name in place of each file's."""
        pieces, done = [], 0
        for reader in _word(_READERS).finditer(_code(text)):
            command, argument = reader[0], _FILE_NAME.match(text, reader.end())
            if argument is None:
                reason = f"'{command}' computes its file's name, which can't be checked"
                raise _refusal(path, text, reader.start(), reason)
            target = path.parent / argument[2][1:-1].replace("\\", "/")
            copy = self._read(command, target)
            if copy is None:
                reason = f"'{command}' opens {target.name}, which can't be checked"
                raise _refusal(path, text, reader.start(), reason)
            lines = "\n" * argument[0].count("\n")
            pieces += [text[done : reader.end()], argument[1] or "", f'"{copy}"', lines]
            done = argument.end()
        return "".join([*pieces, text[done:]])

    def _read(self, command: str, path: Path) -> str | None:
        """Copy a file that a script reads, unless it is of a kind that Gmsh might run."""
        try:
            refuse_outside(path)
            if command == "FileExists":
                return "." if path.exists() else "absent"
            check_size(path, limits.MESH_BYTES)
        except InputError as error:
            raise InputError(f"{command} {path}: {error}") from None
        suffix = path.suffix.lower()
        if suffix == ".msh":
            with path.open("rb") as file:
                if command == "Include" or file.read(11) != b"$MeshFormat":
                    raise InputError(
                        f"{path.name} is named as a mesh, but {command} would run it as a script"
                    )
        elif command == "Include" or suffix in _SCRIPTS:
            return self.script(path)
        elif suffix not in _SHAPES:
            return None
        return self._copy(path, suffix)


def _refusal(path: Path, text: str, position: int, reason: str) -> UnsafeScriptError:
    line = text.count("\n", 0, position) + 1
    return UnsafeScriptError(
        f"line {line} of {path.name}: {reason}; remove it, or trust the script with --allow-shell"
    )


def _refuse_forbidden(path: Path, text: str) -> None:
    for string in re.finditer(_STRING, text):
        if len(string[0][1:-1].encode()) > _LONGEST_STRING:
            reason = f"a string has over {_LONGEST_STRING:,} bytes, and Gmsh would run the rest of it"
            raise _refusal(path, text, string.start(), reason)
    code = _code(text)
    for reason, words in _FORBIDDEN.items():
        if found := _word(words).search(code):
            raise _refusal(path, text, found.start(), f"'{found[0]}' {reason}")
    if quote := re.search("[\"']", code):
        raise _refusal(path, text, quote.start(), "a quote is never closed, so what follows can't be checked")
    for statement in re.finditer("Printf[^;]*", code):
        if re.search(r"[)\]]\s*>", statement[0]):
            raise _refusal(path, text, statement.start(), "'Printf' with '>' writes a file")


def _folded(path: Path, text: str) -> str:
    """Cut long lines between words with a carriage return, which Gmsh doesn't count as a new line."""
    code, pieces, done = _code(text), [], 0
    for line in re.finditer(rf"^.{{{_LONGEST_LINE + 1},}}", code, re.MULTILINE):
        start = line.start()
        while line.end() - start > _LONGEST_LINE:
            gap = max(code.rfind(mark, start, start + _LONGEST_LINE) for mark in ",;) \t")
            if gap < 0:
                raise _refusal(path, text, start, "so long a stretch with no space or comma can't be checked")
            start = gap + 1
            pieces.append(text[done:start])
            done = start
    return "\r".join([*pieces, text[done:]])


def _code(text: str) -> str:
    """Return a script's text with its strings blotted out."""
    return re.sub(_STRING, lambda string: re.sub(".", "~", string[0]), text)


def _without_comment(found: re.Match[str]) -> str:
    return " " + "\n" * found[0].count("\n") if found[0][0] == "/" else found[0]


def _with_words_broken(string: re.Match[str]) -> str:
    """Return a string with `BREAK` between the letters of each watched word."""
    return _WATCHED.sub(lambda word: BREAK.join(word[0]), string[0])
