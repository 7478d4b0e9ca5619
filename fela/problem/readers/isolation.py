"""A reader's failure, even a crash, reaches the caller only as an error with a message."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

from fela.base import limits
from fela.base.errors import FelaError, InputError
from fela.base.process.child import Child, DiedError
from fela.problem.readers.cells import Cells
from fela.problem.text.one_folder import confined, only_folder

# Several times what the largest mesh allowed needs.
_MEMORY_BYTES = 4 * 2**30
_TOO_LARGE = "reading it takes too much memory; it is damaged, or its mesh is far too fine"


@contextmanager
def as_input_error() -> Iterator[None]:
    """Turn any exception into an `InputError`, since parsers meet damage with every kind."""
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
    task = partial(_limited, reader, path.absolute(), only_folder())
    with Child() as child:
        try:
            return child.submit(task).result(limits.SCRIPT_SECONDS)
        except TimeoutError:
            raise InputError(f"reading it took over the limit of {limits.SCRIPT_SECONDS:g} seconds") from None
        except DiedError as death:
            if death.status:
                raise InputError("its reader crashed; it is damaged, or its mesh is far too fine") from None
            raise InputError("the script ends Gmsh before the mesh can be taken; remove its 'Exit'") from None


def _limited(reader: Callable[[Path], Cells], path: Path, folder: Path | None) -> Cells:
    # Windows has no such limit, and a tighter one that is already set can't be raised.
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY_BYTES, _MEMORY_BYTES))
    with as_input_error(), confined(folder):
        return reader(path)
