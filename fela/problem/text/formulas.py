"""A formula is text such as "=2*toe + 1". It is read as arithmetic, and never run as code."""

import math
import operator
import re
from collections.abc import Callable, Mapping
from typing import Any, TypeGuard

from fela.base.errors import suggestion
from fela.problem.text.names import match

NAME = re.compile(r"[^\W\d]\w*")
_NUMBER = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_TOKEN = re.compile(rf"{_NUMBER.pattern}|{NAME.pattern}|\*\*|\S")
# Both are far beyond what anyone types, and keep reading quick and well within Python's stack.
_LONGEST, _DEEPEST = 1_000, 40


def _sine(degrees: float, ahead: float = 0.0) -> float:
    """It is exact at right angles, so that an upright line is upright, and tan(90) is refused."""
    turned = math.fmod(degrees, 360) + ahead
    value = math.sin(math.radians(turned))
    return value if turned % 90 else float(round(value))


_OF_ONE: dict[str, Callable[[float], float]] = {
    "abs": abs,
    "sqrt": math.sqrt,
    "sin": _sine,
    "cos": lambda degrees: _sine(degrees, 90),
    "tan": lambda degrees: _sine(degrees) / _sine(degrees, 90),
}
_OF_SEVERAL: dict[str, Callable[..., float]] = {"min": min, "max": max}
_FUNCTIONS = _OF_ONE | _OF_SEVERAL
_OPERATORS: dict[str, Callable[[float, float], float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": math.pow,
}
RESERVED = frozenset({"pi", *_FUNCTIONS})


def is_formula(value: Any) -> TypeGuard[str]:
    return isinstance(value, str) and value.startswith("=")


def names_in(formula: str) -> list[str]:
    """Give the parameters that it mentions, as it spells them."""
    tokens = _TOKEN.findall(formula[:_LONGEST])
    return [token for token in tokens if NAME.match(token) and token.casefold() not in RESERVED]


def value_of(formula: str, parameters: Mapping[str, float]) -> float:
    """Work it out, or raise a ValueError that says why it has no value."""
    if len(formula) > _LONGEST:
        raise ValueError(f"a formula has at most {_LONGEST:,} characters, not {len(formula):,}")
    try:
        # Adding zero takes the sign off a negative one.
        return _Reader(formula, parameters).whole() + 0.0
    except ValueError as error:
        shown = formula if len(formula) <= 60 else f"{formula[:57]}..."
        raise ValueError(f"in {shown!r}, {error}") from None


def _applied(name: str, *numbers: float) -> float:
    try:
        return _finite((_OPERATORS.get(name) or _FUNCTIONS[name])(*numbers))
    except OverflowError:
        cause = "is too large"
    except ZeroDivisionError:
        cause = "divides by zero"
    except ValueError:
        cause = "has no real value" if numbers[0] else "divides by zero"
    words = [f"{each:g}" for each in numbers]
    raise ValueError(f"{f' {name} '.join(words) if name in _OPERATORS else f'{name}({words[0]})'} {cause}")


def _finite(number: float) -> float:
    if not math.isfinite(number):
        raise OverflowError
    return number


class _Reader:
    """This works a formula out as it reads it. Each method reads what binds tighter than the one before."""

    def __init__(self, formula: str, parameters: Mapping[str, float]) -> None:
        self._ahead: list[str] = ["", *reversed(_TOKEN.findall(re.sub("[−–]", "-", formula[1:])))]
        self._parameters, self._depth = parameters, 0

    def whole(self) -> float:
        value = self._sum()
        if self._ahead[-1]:
            raise self._unexpected("one of + - * / ^")
        return value

    def _sum(self) -> float:
        value = self._product()
        while sign := self._take("+", "-"):
            value = _applied(sign, value, self._product())
        return value

    def _product(self) -> float:
        value = self._signed()
        while sign := self._take("*", "/"):
            value = _applied(sign, value, self._signed())
        return value

    def _signed(self) -> float:
        self._depth += 1
        if self._depth > _DEEPEST:
            raise ValueError(f"brackets, signs and powers are nested more than {_DEEPEST} deep")
        sign = self._take("+", "-")
        value = _applied(sign, 0.0, self._signed()) if sign else self._power()
        self._depth -= 1
        return value

    def _power(self) -> float:
        base = self._term()
        return _applied("^", base, self._signed()) if self._take("^") else base

    def _term(self) -> float:
        if self._take("("):
            return self._closed(self._sum())
        if _NUMBER.match(self._ahead[-1]):
            if math.isinf(number := float(self._ahead[-1])):
                raise ValueError(f"{self._ahead[-1][:20]} is too large")
            self._ahead.pop()
            return number
        if not NAME.match(self._ahead[-1]):
            raise self._unexpected("a number, a name or '('")
        name = self._ahead.pop()
        return self._call(name.casefold()) if self._take("(") else self._named(name)

    def _call(self, name: str) -> float:
        if name not in _FUNCTIONS:
            raise ValueError(f"no function is named '{name}'; {suggestion(name, _FUNCTIONS)}")
        numbers = [self._sum()]
        while self._take(","):
            numbers.append(self._sum())
        if (len(numbers) == 1) != (name in _OF_ONE):
            raise ValueError(f"{name} takes {'one number' if name in _OF_ONE else 'two numbers or more'}")
        return self._closed(_applied(name, *numbers))

    def _named(self, name: str) -> float:
        if name.casefold() in _FUNCTIONS:
            raise ValueError(f"{name} needs brackets, as in {name}(x)")
        if name.casefold() == "pi":
            return math.pi
        names = list(self._parameters)
        if (at := match(name, names)) is None:
            raise ValueError(f"no parameter is named '{name}'; {suggestion(name, names)}")
        return self._parameters[names[at]]

    def _closed(self, value: float) -> float:
        if not self._take(")"):
            raise self._unexpected("')'")
        return value

    def _take(self, *tokens: str) -> str:
        return self._ahead.pop() if self._ahead[-1] in tokens else ""

    def _unexpected(self, wanted: str) -> ValueError:
        token = self._ahead[-1]
        return ValueError(f"expected {wanted}, not {repr(token) if token else 'the end'}")
