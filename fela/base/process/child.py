"""A child is a second Python process that works in silence, and ends with its parent however that ends.

The usual pools outlive a killed parent, or leave a tracker that then warns of their semaphores. This has two
pipes and nothing else. Unlike multiprocessing, it neither forks threads nor runs the caller's script.
"""

import ctypes
import gc
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import IO, Any, Self, TypeVar

from fela.base.errors import OutOfTime

Answer = TypeVar("Answer")
Process = subprocess.Popen[bytes]
Tasks = SimpleQueue[tuple[bytes, Future[Any]] | None]

ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
# Long enough to last from one solve of a script to the next, which then needn't wait for a start.
_IDLE_SECONDS = 30.0
# This line opens each answer, since a site's start-up hooks may have printed before the first.
_MARKER = b"fela answers\n"
# From Linux's prctl.h: which signal a process gets when its parent dies.
_PR_SET_PDEATHSIG = 1


class DiedError(Exception):
    """The process ended before it answered."""

    def __init__(self, status: int) -> None:
        super().__init__(status)
        self.status = status


class Child:
    """A child does tasks in turn. Its process starts with the first, and again after dying or idling."""

    def __init__(self) -> None:
        self.process: Process | None = None
        self._lock = threading.Lock()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    @property
    def running(self) -> bool:
        """Whether its process is alive. In a fork of the parent it isn't, so a fork starts its own."""
        return self.process is not None and self.process.poll() is None

    def submit(self, task: Callable[[], Answer]) -> Future[Answer]:
        """The task is pickled at once, so the caller is free to change what it refers to."""
        request = pickle.dumps(task)
        future: Future[Answer] = Future()
        with self._lock:
            if not self.running:
                self._start()
            self._tasks.put((request, future))
        return future

    def stop(self) -> None:
        """Kill the process, which fails any task that isn't done."""
        if self.process is not None:
            self._tasks.put(None)
            self.process.kill()
            self.process.wait()

    def _start(self) -> None:
        self.stop()
        self._tasks: Tasks = SimpleQueue()
        started: Future[Process] = Future()
        threading.Thread(target=self._attend, args=(started, self._tasks), daemon=True).start()
        self.process = started.result()

    def _attend(self, started: Future[Process], tasks: Tasks) -> None:
        """Start the process and pass it tasks. Linux ties a process to the thread that starts it."""
        try:
            process = _spawn()
        except Exception as error:
            started.set_exception(error)
            return
        started.set_result(process)
        if sys.platform != "win32":
            # Writing to a dead child mustn't kill a caller that doesn't ignore this signal.
            signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGPIPE])
        with suppress(OSError), process:
            while task := self._next(tasks, process):
                request, future = task
                try:
                    future.set_result(_exchange(process, request))
                except BaseException as error:
                    future.set_exception(error)

    def _next(self, tasks: Tasks, process: Process) -> tuple[bytes, Future[Any]] | None:
        with suppress(Empty):
            return tasks.get(timeout=_IDLE_SECONDS)
        with self._lock:
            with suppress(Empty):
                return tasks.get_nowait()
            process.kill()
            process.wait()
        return None


def _spawn() -> Process:
    search_path = os.pathsep.join([*map(str, filter(None, sys.path)), str(Path(__file__).parents[3])])
    return subprocess.Popen(
        [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | ONE_THREAD | {"PYTHONPATH": search_path},
    )


def _exchange(process: Any, request: bytes) -> Any:
    try:
        pickle.dump(request, process.stdin)
        process.stdin.flush()
        any(line.endswith(_MARKER) for line in process.stdout)
        answer = pickle.load(process.stdout)
    except (OSError, EOFError, pickle.UnpicklingError):
        raise DiedError(process.wait()) from None
    returned, error = pickle.loads(answer)
    if error is not None:
        raise error
    return returned


def serve() -> None:
    """Do the child's work. The pipes are moved aside, so that no task can read or print into them."""
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    null = os.open(os.devnull, os.O_RDWR)
    os.dup2(null, 0)
    os.dup2(null, 1)
    # Ctrl-C reaches every process of the terminal's group, and is the parent's to handle.
    signal.signal(signal.SIGINT, lambda *_: None)
    with suppress(ImportError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    if sys.platform == "linux":
        # Unlike `_listen`, this works even while a library holds the interpreter's lock.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))
    gc.set_threshold(100_000)  # Its first task is imports, which make no garbage.
    waiting: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_listen, args=(requests, waiting), daemon=True).start()
    try:
        while True:
            answer = _attempt(pickle.loads(waiting.get()))
            answers.write(_MARKER)
            pickle.dump(answer, answers)
            answers.flush()
    finally:
        os._exit(1)


def _listen(requests: IO[bytes], waiting: SimpleQueue[bytes]) -> None:
    """The pipe ends when the parent does."""
    try:
        while True:
            waiting.put(pickle.load(requests))
    finally:
        os._exit(1)


def _attempt(task: Callable[[], object]) -> bytes:
    try:
        return pickle.dumps((task(), None))
    except (Exception, OutOfTime) as error:
        return pickle.dumps((None, error))
