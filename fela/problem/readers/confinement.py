"""Linux's Landlock is a second guard on scripts, for the faults in Gmsh that no screening can foresee."""

import ctypes
import os
import struct
import sys
from pathlib import Path

# From <linux/landlock.h> and <linux/prctl.h>. The calls have these numbers on x86 and ARM alike.
_CREATE_RULESET, _ADD_RULE, _RESTRICT_SELF = 444, 445, 446
_ASK_VERSION, _PATH_BENEATH, _PR_SET_NO_NEW_PRIVS = 1, 1, 38
_EXECUTE, _WRITE_FILE, _REMOVE_OR_MAKE, _TRUNCATE = 1, 1 << 1, 0x1FF0, 1 << 14
_FIRST_VERSION_WITH_TRUNCATE = 3


def confine(folder: Path) -> bool:
    """Stop this thread, for good, from running programs or writing outside a folder. Tell if that worked."""
    if sys.platform != "linux":
        return False
    version = _call("syscall", _CREATE_RULESET, 0, 0, _ASK_VERSION)
    if version < 1:
        return False
    writing = _WRITE_FILE | _REMOVE_OR_MAKE | (_TRUNCATE if version >= _FIRST_VERSION_WITH_TRUNCATE else 0)
    denied = struct.pack("=Q", writing | _EXECUTE)
    rules = _call("syscall", _CREATE_RULESET, denied, len(denied), 0)
    allowed = struct.pack("=Qi", writing, os.open(folder, os.O_PATH))
    return (
        _call("syscall", _ADD_RULE, rules, _PATH_BENEATH, allowed, 0) == 0
        and _call("prctl", _PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0
        and _call("syscall", _RESTRICT_SELF, rules, 0) == 0
    )


def _call(function: str, *arguments: int | bytes) -> int:
    words = (ctypes.c_long(each) if isinstance(each, int) else each for each in arguments)
    return int(ctypes.CDLL(None)[function](*words))
