"""The cone solver's inner loops, in C, and their compiling and calling.

They need no library and allocate nothing: every array is NumPy's. The `ziglang` package, which pip installs,
compiles them for this processor when they are first used. That takes a moment, and the result is kept.
"""

import ctypes
import hashlib
import os
import platform
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from fela.base.arrays import Array
from fela.base.errors import MissingLibraryError

_FOLDER = Path(__file__).parent
_FLAGS = ["-O3", "-march=native", "-fno-math-errno", "-ffp-contract=fast", "-ffreestanding", "-shared", "-s"]
# Elsewhere a library needs its system's start-up code, which takes some seconds more to compile.
_FLAGS += ["-nostdlib", "-fPIC"] if sys.platform == "linux" else []
_SUFFIX = {"win32": ".dll", "darwin": ".dylib"}.get(sys.platform, ".so")
_BYTES: Any = ctypes.c_char * 0


def call(name: str, *arguments: Any) -> int:
    """Call a kernel. Whole numbers go as 64 bits, and None as 0. Each array must be of its exact type."""
    return int(_function(name)(*map(_argument, arguments)))


def numbers(values: Array) -> Array:
    """The values as a kernel takes an array of `double`."""
    return np.ascontiguousarray(values, dtype=float)


def indices(values: Array) -> Array:
    """The values as a kernel takes an array of `index`."""
    return np.ascontiguousarray(values, dtype=np.int32)


class Struct:
    """A C `struct` of whole numbers and arrays, in the order given. It keeps the arrays alive."""

    def __init__(self, **fields: Any) -> None:
        self.fields = fields
        words = (
            ctypes.addressof(_argument(each)) if isinstance(each, np.ndarray) else each
            for each in fields.values()
        )
        self.words = (ctypes.c_int64 * len(fields))(*words)


def _argument(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        # This refuses an array that isn't contiguous, and is several times quicker than `value.ctypes`.
        return _BYTES.from_buffer(value)
    if isinstance(value, Struct):
        return value.words
    return ctypes.c_double(value) if isinstance(value, float) else ctypes.c_int64(value or 0)


@cache
def _function(name: str) -> Callable[..., int]:
    function = getattr(library(), name)
    function.restype = ctypes.c_int64
    return function


@cache
def library() -> ctypes.CDLL:
    """The compiled kernels, which are kept beside the package, or in the user's cache, or not at all."""
    name = f"kernels-{_fingerprint()}{_SUFFIX}"
    user = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))  # noqa: PTH111
    folders = _FOLDER / "__pycache__", user / "fela"
    for folder in folders:
        with suppress(OSError):
            return ctypes.CDLL(str(folder / name))
    for folder in folders:
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            return _compiled(folder / name)
    with TemporaryDirectory(ignore_cleanup_errors=True) as private:
        return _compiled(Path(private) / name)


def _fingerprint() -> str:
    """Computers that share a disk may have different processors, so each kind has its own library."""
    features = np._core._multiarray_umath.__cpu_features__  # type: ignore[attr-defined]
    digest = hashlib.sha256(repr((_FLAGS, platform.machine(), features)).encode())
    for source in sorted(_FOLDER.glob("*.[ch]")):
        digest.update(source.read_bytes())
    return digest.hexdigest()[:16]


def _compiled(path: Path) -> ctypes.CDLL:
    """Several processes may compile at once, so each finishes its own copy and then renames it."""
    with TemporaryDirectory(dir=path.parent) as work:
        sources, made = sorted(_FOLDER.glob("*.c")), Path(work) / path.name
        ran = subprocess.run(
            [sys.executable, "-m", "ziglang", "cc", *_FLAGS, *map(str, sources), "-o", str(made)],
            cwd=work,
            env=os.environ | {"ZIG_GLOBAL_CACHE_DIR": work, "ZIG_LOCAL_CACHE_DIR": work},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
            check=False,
        )
        if ran.returncode:
            raise MissingLibraryError(
                f"The cone solver couldn't be compiled; try `pip install ziglang`. {ran.stderr[-1000:]}"
            )
        made.replace(path)
    return ctypes.CDLL(str(path))
