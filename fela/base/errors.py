"""The errors that fela raises on purpose. Code reads their attributes, and never their text."""

from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from difflib import get_close_matches
from pathlib import Path
from typing import Self


@dataclass(frozen=True)
class Fault:
    """A fault is one thing wrong with an input. It reads "file: line 3: key: cause", less what isn't known.

    The `key` is dotted, such as `loads.0.path`, and is empty if no one key is at fault. An `aspect`, such as
    "along x", says what about that key's value is meant.
    """

    key: str
    cause: str
    _: KW_ONLY
    aspect: str = ""
    file: Path | str | None = None
    line: int | None = None

    def __str__(self) -> str:
        subject = f"{self.key}, {self.aspect}" if self.aspect else self.key
        place = filter(None, [self.file, self.line and f"line {self.line}", subject])
        return ": ".join(map(str, [*place, self.cause]))


class FelaError(Exception):
    """Something went wrong that the message explains in the user's terms."""


class InputError(FelaError, ValueError):
    """A problem, mesh or stored result can't be used as given. The message has a line for each fault."""

    faults: tuple[Fault, ...]

    def __init__(
        self, cause: str = "", *, key: str = "", file: Path | str | None = None, line: int | None = None
    ) -> None:
        # Pickle calls this with the whole message as the cause, and then puts the faults back.
        self.faults = (Fault(key, cause, file=file, line=line),)
        super().__init__(str(self.faults[0]))

    @classmethod
    def of(cls, faults: Sequence[Fault], shown: int | None = None) -> Self:
        """Make one error of several faults. Its message only counts those after the first `shown`."""
        lines = list(faults[:shown])
        if hidden := len(faults) - len(lines):
            lines.append(Fault("", f"and {hidden:,} more", file=faults[-1].file))
        error = cls("\n".join(map(str, lines)))
        error.faults = tuple(faults)
        return error

    def in_file(self, file: Path | str) -> Self:
        """Give the same faults, placed in a file. One in a file that this one names keeps its own place."""
        nested = [Fault("", str(each)) if each.file else each for each in self.faults]
        return self.of([replace(each, file=file) for each in nested])


class MissingLibraryError(FelaError):
    """A system library or optional package is absent. The message says what to install."""


class CrossedBoundsError(FelaError):
    """A lower bound came out above an upper one, so one of them is false."""


class TooLargeError(FelaError):
    """A program needs more memory than is available to it. Both figures are in GB, and for one bound."""

    def __init__(self, needed: float, available: float) -> None:
        super().__init__(needed, available)
        self.needed, self.available = needed, available

    def __str__(self) -> str:
        return f"a bound needs {self.needed:.1f} GB of memory, and each can have {self.available:.1f} GB"


class OutOfTime(BaseException):
    """A run's deadline has passed. Like Ctrl-C it isn't a failure, so no handler of failures catches it."""


class Cancelled(BaseException):
    """Nobody wants a task's answer any more. It isn't a failure either."""


def suggestion(word: str, known: Iterable[str]) -> str:
    """Give a clause that offers the nearest known word, or lists them all."""
    names = sorted(known)
    if nearest := get_close_matches(word, names, n=1):
        return f"did you mean '{nearest[0]}'?"
    return "expected one of: " + ", ".join(names) if names else "none is defined"
