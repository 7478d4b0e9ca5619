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
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import IO, Any, Self, TypeVar

from fela.base.errors import Cancelled, OutOfTime
from fela.base.process.cancelling import CANCELLED

Answer = TypeVar("Answer")
Process = subprocess.Popen[bytes]
Listener = Callable[[Any], None]
Task = tuple[bytes, Future[Any], Listener | None]
Tasks = SimpleQueue[Task | None]

ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
# Long enough to last from one solve of a script to the next, which then needn't wait for a start.
_IDLE_SECONDS = 30.0
# This line opens each answer, since a site's start-up hooks may have printed before the first.
_MARKER = b"fela answers\n"
# From Linux's prctl.h: which signal a process gets when its parent dies.
_PR_SET_PDEATHSIG = 1
# A cancel is repeated after so many seconds, since it may have gone ahead of its task.
_REMINDER = 0.02
# In a child, the pipe to its parent.
_answers: IO[bytes] | None = None


class DiedError(Exception):
    """The process ended before it answered."""

    def __init__(self, status: int) -> None:
        super().__init__(status)
        self.status = status


class Child:
    """A child does tasks in turn. Its process starts with the first, and again after dying or idling."""

    def __init__(self, stays: bool = False) -> None:
        """One that `stays` never idles out."""
        self.process: Process | None = None
        self._stays = stays
        self._lock, self._writing = threading.Lock(), threading.Lock()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    @property
    def running(self) -> bool:
        """Whether its process is alive. In a fork of the parent it isn't, so a fork starts its own."""
        return self.process is not None and self.process.poll() is None

    def submit(self, task: Callable[[], Answer], listener: Listener | None = None) -> Future[Answer]:
        """The task is pickled at once, so the caller is free to change what it refers to.

        The `listener` is called, in another thread, with whatever the task has to `tell`.
        """
        request = pickle.dumps(task)
        future: Future[Answer] = Future()
        with self._lock:
            if not self.running:
                self._start()
            self._tasks.put((request, future, listener))
        return future

    def cancel(self, pending: Future[Any], patience: float) -> None:
        """Ask the task in hand to stop, and kill the process if it hasn't within so many seconds."""
        end = time.monotonic() + patience
        while not pending.done():
            if time.monotonic() > end:
                self.stop()
                return
            with suppress(OSError, ValueError):
                self._write(self.process, None)
            wait([pending], _REMINDER)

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
                request, future, listener = task
                try:
                    future.set_result(self._exchange(process, request, listener))
                except BaseException as error:
                    future.set_exception(error)

    def _next(self, tasks: Tasks, process: Process) -> Task | None:
        with suppress(Empty):
            return tasks.get(timeout=None if self._stays else _IDLE_SECONDS)
        with self._lock:
            with suppress(Empty):
                return tasks.get_nowait()
            process.kill()
            process.wait()
        return None

    def _write(self, process: Any, request: bytes | None) -> None:
        with self._writing:
            pickle.dump(request, process.stdin)
            process.stdin.flush()

    def _exchange(self, process: Any, request: bytes, listener: Listener | None) -> Any:
        try:
            self._write(process, request)
        except OSError:
            raise DiedError(process.wait()) from None
        while isinstance(answer := _read(process), tuple):
            if listener:
                listener(*answer)
        returned, error = pickle.loads(answer)
        if error is not None:
            raise error
        return returned


def _spawn() -> Process:
    search_path = os.pathsep.join([*map(str, filter(None, sys.path)), str(Path(__file__).parents[3])])
    return subprocess.Popen(
        [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | ONE_THREAD | {"PYTHONPATH": search_path},
    )


def _read(process: Any) -> Any:
    """Read a task's answer, as bytes, or what it has told, in a tuple."""
    try:
        any(line.endswith(_MARKER) for line in process.stdout)
        return pickle.load(process.stdout)
    except (OSError, EOFError, pickle.UnpicklingError):
        raise DiedError(process.wait()) from None


def tell(news: object) -> None:
    """From within a child's task, pass plain data to the listener that it was submitted with."""
    _send((news,))


def _send(message: bytes | tuple[object]) -> None:
    assert _answers, "only a child has a parent to tell"
    _answers.write(_MARKER)
    pickle.dump(message, _answers)
    _answers.flush()


def serve() -> None:
    """Do the child's work. The pipes are moved aside, so that no task can read or print into them."""
    global _answers
    requests, _answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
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
            _send(_attempt(pickle.loads(waiting.get())))
    finally:
        os._exit(1)


def _listen(requests: IO[bytes], waiting: SimpleQueue[bytes]) -> None:
    """The pipe ends when the parent does."""
    try:
        while True:
            if (request := pickle.load(requests)) is None:
                CANCELLED.set()
            else:
                CANCELLED.clear()
                waiting.put(request)
    finally:
        os._exit(1)


def _attempt(task: Callable[[], object]) -> bytes:
    try:
        return pickle.dumps((task(), None))
    except (Exception, OutOfTime, Cancelled) as error:
        return pickle.dumps((None, error))
