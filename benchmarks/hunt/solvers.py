"""Warm processes that solve problems with the working tree, or with a release."""

import json
import os
import subprocess
import sys
import threading
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

from benchmarks.hunt import worker
from benchmarks.hunt.features import TODAY
from benchmarks.hunt.shapes import Tables
from benchmarks.release import RELEASES, unpacked
from benchmarks.tables import ROOT
from fela.base.process.child import ONE_THREAD

# CPU seconds for one problem. Most take well under one.
CAP = 8.0


@dataclass(frozen=True)
class Answer:
    """A result's status, or else "refused", "error", "traceback" or "capped". `words` are its messages."""

    status: str
    lower: float | None = None
    upper: float | None = None
    words: Sequence[str] = ()
    seconds: float = 0.0

    def __str__(self) -> str:
        ends = " – ".join("none" if end is None else f"{end:.6g}" for end in (self.lower, self.upper))
        return self.status if self.lower is None and self.upper is None else ends


class Solvers(ExitStack):
    """Each thread has a process of its own for each version, started when it is first asked."""

    def __init__(self, cap: float = CAP) -> None:
        super().__init__()
        self._cap, self._lock = cap, threading.Lock()
        self._trees: dict[str, Path] = {TODAY: ROOT}
        self._processes: dict[tuple[int, str], subprocess.Popen[str]] = {}

    def solve(self, tables: Tables, version: str = TODAY) -> Answer:
        key = threading.get_ident(), version
        if key not in self._processes:
            self._processes[key] = self._start(version)
        process = self._processes[key]
        print(json.dumps(tables), file=process.stdin, flush=True)
        if line := process.stdout.readline():
            return Answer(**json.loads(line))
        del self._processes[key]
        return Answer("traceback", words=[f"its process died, with status {process.wait()}"])

    def _start(self, version: str) -> subprocess.Popen[str]:
        with self._lock:
            if version not in self._trees:
                self._trees[version] = self.enter_context(unpacked(RELEASES[version]))
            process = subprocess.Popen(
                [sys.executable, "-P", worker.__file__, str(self._cap)],
                env=os.environ | ONE_THREAD | {"PYTHONPATH": str(self._trees[version])},
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                text=True,
            )
            return self.enter_context(process)
