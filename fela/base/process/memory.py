"""The memory that a solve may take. Past it, the system would swap for hours or kill the process."""

import ctypes
import os
import re
import sys
from contextlib import suppress
from math import inf
from pathlib import Path, PurePosixPath

from fela.base.errors import TooLargeError

_ROOT = Path("/")
# Any computer has so many bytes to spare, and asking takes longer than a small solve.
_LITTLE = 10**8
# The controllers in a line of /proc/self/cgroup, and the file of the limit, for each version of cgroups.
_LIMITS = {"": "memory.max", "memory": "memory.limit_in_bytes"}


def require_memory(needed: float) -> None:
    """Raise `TooLargeError` unless so many bytes are free, and leave as many again for the other bound."""
    if needed > _LITTLE and needed > (available := min(_free(), _installed() / 2, _allowed() / 2)):
        raise TooLargeError(needed / 1e9, available / 1e9)


def _installed() -> float:
    if sys.platform == "win32":
        kilobytes = ctypes.c_ulonglong()
        ctypes.windll.kernel32.GetPhysicallyInstalledSystemMemory(ctypes.byref(kilobytes))
        return 1024 * kilobytes.value or inf
    return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")


def _free() -> float:
    """Only Linux says."""
    found = re.search(r"MemAvailable:\s*(\d+)", _text(_ROOT / "proc/meminfo"))
    return 1024 * int(found[1]) if found else inf


def _allowed() -> float:
    """The least limit on this process's control group and those above it, as in a container."""
    limits = []
    for controllers, group in re.findall(
        r"^\d+:(|memory):/(.*)", _text(_ROOT / "proc/self/cgroup"), re.MULTILINE
    ):
        for each in PurePosixPath(group), *PurePosixPath(group).parents:
            limits.append(_text(_ROOT / "sys/fs/cgroup" / controllers / each / _LIMITS[controllers]).strip())
    return min((int(limit) for limit in limits if limit.isdigit()), default=inf)


def _text(path: Path) -> str:
    with suppress(OSError):
        return path.read_text(encoding="utf-8", errors="replace")
    return ""
