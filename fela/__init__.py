"""Finite-element limit and shakedown analysis, with checked lower and upper bounds.

>>> result = fela.solve(fela.load("footing.toml"))
>>> result.lower, result.upper
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from fela.base.errors import FelaError, InputError
from fela.base.version import __version__

if TYPE_CHECKING:
    from fela.app.api import solve
    from fela.app.design.answer import DesignSearch
    from fela.app.design.api import design
    from fela.app.reliability.api import reliability
    from fela.app.reliability.probability import Reliability
    from fela.app.result import Interrupted, Result, check_result, load_result
    from fela.app.studies.api import envelope, interaction, sweep
    from fela.app.studies.study import Study
    from fela.problem.files import load
    from fela.problem.model import Problem

__all__ = [
    "DesignSearch",
    "FelaError",
    "InputError",
    "Interrupted",
    "Problem",
    "Reliability",
    "Result",
    "Study",
    "__version__",
    "check_result",
    "design",
    "envelope",
    "interaction",
    "load",
    "load_result",
    "reliability",
    "solve",
    "sweep",
]

# Names are imported on first use, so that the command line starts at once, and a check loads no solver.
_HOMES = {
    "fela.app.api": ("solve",),
    "fela.app.design.answer": ("DesignSearch",),
    "fela.app.design.api": ("design",),
    "fela.app.reliability.api": ("reliability",),
    "fela.app.reliability.probability": ("Reliability",),
    "fela.app.result": ("Interrupted", "Result", "check_result", "load_result"),
    "fela.app.studies.api": ("envelope", "interaction", "sweep"),
    "fela.app.studies.study": ("Study",),
    "fela.problem.files": ("load",),
    "fela.problem.model": ("Problem",),
}


def __getattr__(name: str) -> Any:
    if name == "mechanisms":
        return import_module("fela.mechanisms")
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(module), name)
    raise AttributeError(f"module 'fela' has no attribute '{name}'")


def __dir__() -> list[str]:
    return [*__all__, "mechanisms"]
