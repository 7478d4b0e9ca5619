"""Finding the load that a user names."""

from fela.base.errors import InputError, suggestion
from fela.problem.model import Problem
from fela.problem.text.names import match


def find_load(problem: Problem, name: str | int) -> int:
    """The index of the load with this name, or else with this index."""
    names = [load.name for load in problem.loads]
    if isinstance(name, str) and (found := match(name, names)) is not None:
        return found
    if str(name).isdecimal() and int(name) < len(names):
        return int(name)
    known = [each or str(index) for index, each in enumerate(names)]
    raise InputError(f"no load is named '{name}'; {suggestion(str(name), known)}", key="loads")
