"""Copying a Gmsh script, and all that it reads, into a form that can't reach outside Gmsh.

Gmsh runs only the copies. They have no comments, and no forbidden word even inside a string, so nothing
rests on splitting the text exactly as Gmsh does.
"""

import re
import shutil
from pathlib import Path

from fela import limits
from fela.errors import InputError
from fela.model.decoding import check_size, decode_names, read_bytes

_FORBIDDEN = {
    "runs other programs": r"System|SystemCall|NonBlockingSystemCall|Onelab\w+|Solver|ExternalProcess"
    r"|CommandLine|SendToServer",
    "can write or delete files": r"Save|Print|CreateDir|DeleteFile|RenameFile|Plugin"
    r"|(?:Log|Error|Tmp|Options|Session|Default)FileName",
    "reads from outside the script": r"GetEnv|ListFromFile|(?<!General\.)FileName",
    "can spell any command": "StringToName|S2N",
}
_READERS = "Include|Merge|MergeWithBoundingBox|ShapeFromFile"
_SCRIPTS = (".geo", ".geo_unrolled", ".opt", ".pos")
_SHAPES = (".brep", ".step", ".stp", ".iges", ".igs")
_MOST_FILES = 200
# Put inside forbidden words in strings, and taken out of the groups' names afterwards.
BREAK = "\x7f"


def _word(pattern: str) -> re.Pattern[str]:
    # A digit may come first, since Gmsh ends a number where the letters start.
    return re.compile(rf"(?<![A-Za-z_])(?:{pattern})(?!\w)", re.ASCII)


_STRING = r""""[^"]*"|'[^']*'"""
_COMMENT_OR_STRING = re.compile(rf"//[^\n]*|/\*.*?(?:\*/|\Z)|{_STRING}", re.DOTALL)
_WATCHED = _word("|".join([*_FORBIDDEN.values(), _READERS, "Printf"]))
_FILE_NAME = re.compile(rf"""\s*(?:[(\[]\s*)?({_STRING})\s*[;)\],]""")


class UnsafeScriptError(InputError):
    """A script does something that only the user may allow."""


class Stage:
    """A folder of screened copies. `copies` holds the name there of each original."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.copies: dict[Path, str] = {}

    def script(self, path: Path) -> str:
        """Copy a script, and the options that Gmsh would read from beside it."""
        if path.resolve() not in self.copies:
            name = self._name(path, ".geo")
            self._screen(path, name)
            if (options := path.with_name(path.name + ".opt")).exists():
                self._screen(options, name + ".opt")
        return self.copies[path.resolve()]

    def _name(self, path: Path, suffix: str) -> str:
        if len(self.copies) >= _MOST_FILES:
            raise InputError(f"the script reads over the limit of {_MOST_FILES} files")
        return self.copies.setdefault(path.resolve(), f"copy{len(self.copies)}{suffix}")

    def _screen(self, path: Path, name: str) -> None:
        text = re.sub(r"\r\n?", "\n", decode_names(read_bytes(path, limits.PROBLEM_BYTES)))
        text = _COMMENT_OR_STRING.sub(_without_comment, text.replace("\0", " "))
        code = re.sub(_STRING, lambda string: re.sub(".", "~", string[0]), text)

        def refuse(position: int, reason: str) -> UnsafeScriptError:
            line = code.count("\n", 0, position) + 1
            return UnsafeScriptError(
                f"line {line} of {path.name}: {reason}; remove it, or trust the script with --allow-shell"
            )

        for reason, words in _FORBIDDEN.items():
            if found := _word(words).search(code):
                raise refuse(found.start(), f"'{found[0]}' {reason}")
        for statement in re.finditer("Printf[^;]*", code):
            if re.search(r"[)\]]\s*>", statement[0]):
                raise refuse(statement.start(), "'Printf' with '>' writes a file")
        pieces, done = [], 0
        for reader in _word(_READERS).finditer(code):
            argument = _FILE_NAME.match(text, reader.end())
            if argument is None:
                raise refuse(
                    reader.start(), f"'{reader[0]}' computes its file's name, which can't be checked"
                )
            target = path.parent / argument[1][1:-1].replace("\\", "/")
            copy = self._read(reader[0], target)
            if copy is None:
                raise refuse(reader.start(), f"'{reader[0]}' opens {target.name}, which can't be checked")
            pieces += [text[done : argument.start(1)], f'"{copy}"']
            done = argument.end(1)
        text = re.sub(_STRING, _broken, "".join([*pieces, text[done:]]))
        # Meshing is left to the caller, who can first see how large the mesh would be.
        text = re.sub(r"(?<=;)\s*(?:Mesh\s+[123]\s*;\s*)?(?:Exit\s*;\s*)?\Z", "", text.rstrip())
        (self.folder / name).write_bytes(text.encode() + b"\n")

    def _read(self, command: str, path: Path) -> str | None:
        """Copy a file that a script reads, unless it is of a kind that Gmsh might run."""
        try:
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
        return shutil.copyfile(path, self.folder / self._name(path, suffix)).name


def _without_comment(found: re.Match[str]) -> str:
    return " " + "\n" * found[0].count("\n") if found[0][0] == "/" else found[0]


def _broken(string: re.Match[str]) -> str:
    return _WATCHED.sub(lambda word: BREAK.join(word[0]), string[0])
