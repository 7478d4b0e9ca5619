"""These checks refuse an argument that is out of range. Each comparison is written so that NaN fails it."""

from collections.abc import Collection

from fela.base.errors import InputError, suggestion

# Wide enough for any system of units, and narrow enough that no formula overflows.
_SMALLEST, _LARGEST = 1e-30, 1e30


def require_between(name: str, value: float, low: float, high: float) -> None:
    if not low <= value <= high:
        raise InputError(f"{name} must be from {low:g} to {high:g}, not {value:g}")


def require_below(name: str, value: float, limit: float) -> None:
    if not 0 <= value < limit:
        raise InputError(f"{name} must be at least 0 and less than {limit:g}, not {value:g}")


def require_non_negative(name: str, value: float) -> None:
    if not value >= 0:
        raise InputError(f"{name} must be zero or positive, not {value:g}")
    require_between(name, value, 0, _LARGEST)


def require_positive(name: str, value: float) -> None:
    if not value > 0:
        raise InputError(f"{name} must be positive, not {value:g}")
    require_between(name, value, _SMALLEST, _LARGEST)


def require_choice(name: str, word: str, known: Collection[str]) -> None:
    if word not in known:
        raise InputError(f"unknown {name} '{word}'; {suggestion(word, known)}")
