"""Keeping a reader's failures from reaching the caller as anything but an error with a message."""

import os
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from fela import limits
from fela.errors import FelaError, InputError
from fela.mesh.formats.cells import Cells

_MEMORY_BYTES = 4 * 2**30
_TOO_LARGE = "reading it takes too much memory; it is damaged, or its mesh is far too fine"


@contextmanager
def as_input_error() -> Iterator[None]:
    """Parsers meet damage with every kind of exception."""
    try:
        yield
    except FelaError:
        raise
    except MemoryError:
        raise InputError(_TOO_LARGE) from None
    except Exception as error:
        detail = f"{type(error).__name__}: {str(error)[:200]}".removesuffix(": ")
        raise InputError(f"the file is damaged, or isn't what its name says ({detail})") from error


def isolated(reader: Callable[[Path], Cells], path: Path) -> Cells:
    """Run a reader in a silent child process, with limited time and memory."""
    # A fresh interpreter, unlike multiprocessing, neither forks threads nor runs the caller's script again.
    command = [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"]
    search_path = os.pathsep.join([*filter(None, sys.path), str(Path(__file__).parents[3])])
    with tempfile.TemporaryDirectory() as folder:
        answer = Path(folder) / "answer"
        try:
            subprocess.run(
                command,
                input=pickle.dumps((reader, path.absolute(), answer)),
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                env=os.environ | {"PYTHONPATH": search_path, "OPENBLAS_NUM_THREADS": "1"},
                timeout=limits.SCRIPT_SECONDS,
                check=True,
            )
        except subprocess.TimeoutExpired:
            raise InputError(f"reading it took over the limit of {limits.SCRIPT_SECONDS:g} seconds") from None
        except subprocess.CalledProcessError:
            raise InputError("its reader crashed; it is damaged, or its mesh is far too fine") from None
        if not answer.exists():
            raise InputError("the script ends Gmsh before the mesh can be taken; remove its 'Exit'")
        outcome: Cells | FelaError = pickle.loads(answer.read_bytes())
    if isinstance(outcome, FelaError):
        raise outcome
    return outcome


def serve() -> None:
    """The child's side of `isolated`."""
    # Windows has no such limit, and a tighter one that is already set can't be raised.
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY_BYTES, _MEMORY_BYTES))
        # This ends an endless script even if the parent has been killed.
        resource.setrlimit(resource.RLIMIT_CPU, (10 * int(limits.SCRIPT_SECONDS),) * 2)
    reader, path, answer = pickle.load(sys.stdin.buffer)
    try:
        with as_input_error():
            outcome = reader(path)
    except FelaError as error:
        outcome = error
    answer.write_bytes(pickle.dumps(outcome))
