"""The errors that fela raises on purpose."""

from collections.abc import Iterable
from difflib import get_close_matches


class FelaError(Exception):
    """Something went wrong that the message explains in the user's terms."""


class InputError(FelaError, ValueError):
    """A problem, mesh or stored result can't be used as given."""


class MissingLibraryError(FelaError):
    """A system library or optional package is absent. The message says what to install."""


def suggestion(word: str, known: Iterable[str]) -> str:
    """A clause offering the nearest known word, or listing them all."""
    names = sorted(known)
    if nearest := get_close_matches(word, names, n=1):
        return f"did you mean '{nearest[0]}'?"
    return "expected one of: " + ", ".join(names) if names else "none is defined"
