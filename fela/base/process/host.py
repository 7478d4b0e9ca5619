"""These contexts put back what a library changes in the calling program's process."""

import ctypes
import locale
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def environment_kept(*names: str) -> Iterator[None]:
    """Keep these variables both in `os.environ` and in the C library, whose copy child processes get."""
    before = {name: (os.environ.get(name), _getenv(name)) for name in names}
    try:
        yield
    finally:
        for name, (in_python, in_c) in before.items():
            if in_python is None:
                os.environ.pop(name, None)
            else:
                os.environ[name] = in_python
            if in_c is None:
                os.unsetenv(name)
            else:
                os.putenv(name, in_c)


def _getenv(name: str) -> str | None:
    if sys.platform == "win32":
        return os.environ.get(name)
    getenv = ctypes.CDLL(None).getenv
    getenv.restype = ctypes.c_char_p
    value = getenv(name.encode())
    return None if value is None else os.fsdecode(value)


@contextmanager
def locale_kept() -> Iterator[None]:
    before = locale.setlocale(locale.LC_ALL)
    try:
        yield
    finally:
        locale.setlocale(locale.LC_ALL, before)


@contextmanager
def stack_limit_kept() -> Iterator[None]:
    if sys.platform == "win32":
        yield
        return
    import resource

    before = resource.getrlimit(resource.RLIMIT_STACK)
    try:
        yield
    finally:
        if resource.getrlimit(resource.RLIMIT_STACK) != before:
            resource.setrlimit(resource.RLIMIT_STACK, before)
